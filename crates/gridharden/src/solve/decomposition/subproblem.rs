//! The worst damage that a plan allows, as one MILP: the dual of the dispatch in all scenarios.
//!
//! Shutting a gate adds a price to its column's row of the dual, at no cost. That price is bounded
//! by the gate's worth times the binary that shuts it. With bounds that are too small the MILP
//! understates some sheds, so every damage is evaluated by the plain LP, a mismatch raises the
//! bounds, and the MILP's own bound counts as proof only where the gates' worths are proved.

use std::collections::HashMap;

use crate::dispatch::{Gate, Gated, shed_by_lp};
use crate::error::{Error, Result};
use crate::lp::{Column, Program};
use crate::network::{Damage, Item};
use crate::solve::monitor::{Monitor, ROUNDING};
use crate::stop::unless_stopped;
use crate::study::{Footprint, Plan, Study};

/// Each raise multiplies the price bounds by this, up to a size that the solver still copes with.
const RAISE: f64 = 4.0;
const MOST_RAISED: f64 = 1024.0;

/// What is known of one plan's worst case.
#[derive(Clone, Debug)]
pub(super) struct Worst {
    pub plan: Plan,
    /// The worst damage found, which of the study's hazards does it, and its shed.
    pub damage: Damage,
    pub hazard: usize,
    pub shed: f64,
    /// No damage that the plan allows sheds more.
    pub upper: f64,
    /// Whether the search ran to its end with price bounds that may be too small.
    pub unproved: bool,
}

impl Worst {
    /// The upper bound, if the price bounds were large enough.
    pub(super) fn estimate(&self) -> f64 {
        if self.unproved { self.shed } else { self.upper }
    }
}

pub(super) struct Subproblem<'a> {
    study: &'a Study,
    gated: &'a Gated,
    demand: f64,
    /// Of the dispatch with every gate open.
    dual: Program,
    /// The factor on every gate's worth.
    raised: f64,
}

/// The MILP for one plan and hazard, and the binary of each item that may fail.
struct Attack {
    program: Program,
    failures: Vec<(Item, Column)>,
}

impl<'a> Subproblem<'a> {
    pub(super) fn new(study: &'a Study, gated: &'a Gated, demand: f64) -> Self {
        Self { study, gated, demand, dual: gated.program.dual(), raised: 1.0 }
    }

    /// Whether there was room to.
    pub(super) fn raise_prices(&mut self) -> bool {
        let room = self.raised < MOST_RAISED;
        if room {
            self.raised *= RAISE;
        }
        room
    }

    /// The worst case of `plan`, as far as time allows. The damage in `known` gives a start.
    pub(super) fn solve(
        &mut self,
        plan: Plan,
        known: &[Worst],
        monitor: &Monitor,
    ) -> Result<Worst> {
        let (damage, upper) = (Damage::default(), self.demand);
        let mut worst = Worst { plan, damage, hazard: 0, shed: 0.0, upper, unproved: false };
        let mut bound = 0.0_f64;
        for (index, hazard) in self.study.footprints().iter().enumerate() {
            let earlier = known.iter().rev().find(|known| known.hazard == index);
            let start = earlier.map(|known| known.damage.clone()).unwrap_or_default();
            bound = bound.max(self.search(&mut worst, (index, hazard), &start, monitor)?);
        }
        if self.gated.prices_proved {
            let is_tight = bound <= worst.shed + rounding(worst.shed);
            worst.upper = if is_tight { worst.shed } else { bound.min(self.demand) };
        } else {
            worst.unproved = !monitor.stop().is_due();
        }
        Ok(worst)
    }

    /// Updates `worst` with one hazard's damage, and returns the MILP's bound on what else it can do.
    fn search(
        &mut self,
        worst: &mut Worst,
        (index, hazard): (usize, &Footprint),
        start: &Damage,
        monitor: &Monitor,
    ) -> Result<f64> {
        let mut attack = self.attack(&worst.plan, hazard);
        loop {
            let start: Vec<_> = attack.failures.iter().map(|own| start.contains(own.0)).collect();
            let outcome = attack.program.minimise(&start, monitor.tolerance(), monitor.stop())?;
            let bound = -outcome.bound * self.gated.kwh;
            let Some(values) = outcome.values else { return Ok(bound) };
            let failed = attack.failures.iter().filter(|own| values[own.1.index()] > 0.5);
            let damage: Damage = failed.map(|own| own.0).collect();
            let shed = unless_stopped(shed_by_lp(self.study, &damage, &monitor.grace()))?;
            let Some(shed) = shed else { return Ok(bound) };
            if shed > worst.shed {
                (worst.damage, worst.hazard, worst.shed) = (damage.clone(), index, shed);
            }
            let understated = shed > bound + 1e-6 * shed + ROUNDING * self.demand + rounding(0.0);
            let slack = (2.0 * monitor.tolerance() * worst.shed).max(rounding(worst.shed));
            if understated && self.gated.prices_proved {
                return Err(Error::Solver(format!(
                    "HiGHS bounded the worst case by {bound}, but a damage sheds {shed}; look for \
                     values of extreme size in the study"
                )));
            } else if !outcome.finished {
                return Ok(bound);
            } else if understated && self.raise_prices() {
                attack = self.attack(&worst.plan, hazard);
            } else if self.gated.prices_proved && bound > worst.shed + slack {
                // A binary that is only nearly 0 has overstated this damage. Its shed is known now.
                attack.exclude(&damage);
            } else {
                return Ok(bound);
            }
        }
    }

    fn attack(&self, plan: &Plan, hazard: &Footprint) -> Attack {
        let mut attack = Attack { program: self.dual.clone(), failures: Vec::new() };
        for (items, most) in self.study.targets(plan, hazard) {
            let columns: Vec<_> = items.iter().map(|_| attack.program.add_binary()).collect();
            let terms = columns.iter().map(|&column| (column, 1.0)).collect();
            attack.program.add_row(0.0, most as f64, terms);
            attack.failures.extend(items.into_iter().zip(columns));
        }
        let failures: HashMap<_, _> = attack.failures.iter().copied().collect();
        for gate in &self.gated.gates {
            attack.add_price(gate, failures.get(&gate.item).copied(), self.raised);
        }
        attack
    }
}

/// The kWh by which two computations of `shed` may differ.
fn rounding(shed: f64) -> f64 {
    ROUNDING * shed + 1e-7
}

impl Attack {
    /// The price of holding the gate's column at zero, which is itself zero while the gate is open.
    fn add_price(&mut self, gate: &Gate, failed: Option<Column>, raised: f64) {
        if failed.is_none() && gate.shut_by_failure {
            return;
        }
        let price = self.program.add_column(0.0, f64::NEG_INFINITY, f64::INFINITY);
        self.program.rows[gate.column.index()].terms.push((price, 1.0));
        let Some(failed) = failed else { return };
        let [below, above] = gate.worth.map(|worth| worth * raised);
        self.program.set_bounds(price, -above, below);
        for (sign, worth) in [(1.0, below), (-1.0, above)].into_iter().filter(|side| side.1 > 0.0) {
            let (most, slope) = if gate.shut_by_failure { (0.0, -worth) } else { (worth, worth) };
            self.program.add_row(f64::NEG_INFINITY, most, vec![(price, sign), (failed, slope)]);
        }
    }

    /// Rules out exactly this damage.
    fn exclude(&mut self, damage: &Damage) {
        let term = |&(item, column)| (column, if damage.contains(item) { -1.0 } else { 1.0 });
        let terms = self.failures.iter().map(term).collect();
        self.program.add_row(1.0 - damage.items().len() as f64, f64::INFINITY, terms);
    }
}
