//! Getting an optimum out of HiGHS where the numbers are of very different sizes.
//!
//! Its tolerances are absolute: it overlooks tiny costs, and its dual simplex gives up on huge ones.
//! So the costs are scaled first, by a power of two, which rounds nothing. If a solve still ends
//! without an optimum, other ways are tried in turn.

use highs::HighsModelStatus;

use super::Point;
use super::solver::{Solver, failure};
use crate::stop::{Stop, Stoppable};

/// Costs of these sizes need no scaling.
const SMALL: f64 = 1e-2;
const LARGE: f64 = 1e6;
/// Small costs are not lifted so far that another passes this.
const HUGE: f64 = 1e10;
/// Values of HiGHS's `simplex_strategy`.
const DUAL: i32 = 1;
const PRIMAL: i32 = 4;

/// The algorithm, its simplex strategy, and the most that a scaled cost may be, in order of trial.
const WAYS: [(&str, i32, f64); 6] = [
    ("simplex", DUAL, HUGE),
    ("simplex", PRIMAL, HUGE),
    ("ipm", PRIMAL, HUGE),
    ("simplex", DUAL, LARGE),
    ("simplex", PRIMAL, LARGE),
    ("simplex", DUAL, 1.0),
];

impl Solver {
    /// Solves a program that is known to be feasible: from the last basis, or else in other ways.
    pub(crate) fn optimum(&mut self, stop: &Stop) -> Stoppable<Point> {
        if std::mem::take(&mut self.needs_scaling) {
            self.scale_costs(scale(&self.costs, HUGE))?;
        }
        let first = self.run(stop)?;
        if first == HighsModelStatus::Optimal {
            return Ok(self.point()?);
        }
        // HiGHS's presolve has been seen to call feasible programs infeasible.
        self.set_option("presolve", "off")?;
        self.needs_scaling = true;
        for (algorithm, strategy, most) in WAYS {
            self.restart()?;
            self.scale_costs(scale(&self.costs, most))?;
            self.set_option("solver", algorithm)?;
            self.set_option("simplex_strategy", strategy)?;
            let status = self.run(stop);
            self.set_option("solver", "choose")?;
            self.set_option("simplex_strategy", DUAL)?;
            if status? == HighsModelStatus::Optimal {
                return Ok(self.point()?);
            }
        }
        Err(failure("solve", first).into())
    }
}

/// The factor that brings `costs` nearest to the sizes that need none, and none above `most`.
fn scale(costs: &[f64], most: f64) -> f64 {
    let sizes = || costs.iter().map(|cost| cost.abs()).filter(|size| size.is_normal());
    let (Some(least), Some(largest)) = (sizes().reduce(f64::min), sizes().reduce(f64::max)) else {
        return 1.0;
    };
    let factor = (LARGE / largest).min(1.0).max(SMALL / least).min(most / largest);
    factor.log2().floor().exp2()
}
