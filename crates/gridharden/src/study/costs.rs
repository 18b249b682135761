//! What a feeder's plans can cost. Between two such costs there is nothing to solve.

use super::{COST_ROUNDING, Study};

/// Costs with up to four decimals are seen to have a common unit.
const PARTS: f64 = 1e4;
/// A budget this share below a cost does not buy it, and stands for all that is cheaper. It is as
/// small as rounding allows, since one cent in a billion may decide a share-out.
const HAIR: f64 = 2.0 * COST_ROUNDING;
/// A budget covers costs up to `COST_ROUNDING` above it, so this much may be counted on.
const COVERED: f64 = 1.0 + COST_ROUNDING / 2.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Costs {
    /// Of the projects that cost anything; 0 if there are none.
    pub cheapest: f64,
    /// Of the dearest plan.
    pub total: f64,
    /// Every cost is a whole multiple of this many parts.
    unit: Option<f64>,
}

impl Costs {
    pub(crate) fn of(study: &Study) -> Self {
        let (mut costs, mut total) = (Vec::new(), 0.0);
        for project in study.hardening.projects() {
            // A measure that has no cost for lack of a length is refused when the study is solved.
            let own =
                study.treatments(project).into_iter().flat_map(|own| study.cost_of(project, own));
            let own: Vec<f64> = own.filter(|&cost| cost > 0.0).collect();
            total += own.iter().copied().fold(0.0, f64::max);
            costs.extend(own);
        }
        let unit = costs.iter().try_fold(0, |unit, cost| {
            let (parts, whole) = (cost * PARTS, (cost * PARTS).round());
            let is_whole = (parts - whole).abs() <= COST_ROUNDING / 100.0 * parts && whole < 1e15;
            is_whole.then(|| common_divisor(unit, whole as u64))
        });
        Self {
            cheapest: costs.iter().copied().reduce(f64::min).unwrap_or(0.0),
            total,
            unit: unit.filter(|&unit| unit > 0).map(|unit| unit as f64),
        }
    }

    /// No plan that `budget` cannot buy costs less than this. `None` if it can buy all.
    pub(crate) fn above(&self, budget: f64) -> Option<f64> {
        let least = match self.unit {
            Some(unit) => (units(budget, unit) + 1.0) * unit / PARTS,
            None => budget * COVERED,
        };
        (budget * COVERED < self.total).then_some(least.max(self.cheapest))
    }

    /// A budget that buys the plans that cost less than `cost`, and not that one.
    pub(crate) fn below(&self, cost: f64) -> f64 {
        self.rounded_down(cost * (1.0 - HAIR))
    }

    /// The least budget that buys the same plans as `budget`, as far as the unit tells.
    pub(crate) fn rounded_down(&self, budget: f64) -> f64 {
        self.unit.map_or(budget, |unit| units(budget, unit) * unit / PARTS)
    }
}

fn units(budget: f64, unit: f64) -> f64 {
    (budget * COVERED * PARTS / unit).floor()
}

fn common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { common_divisor(b, a % b) }
}
