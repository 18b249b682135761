//! The worst damage that a plan allows: the paper's dual MILP, by branch and bound on its failures.
//!
//! The closer the price bounds of its [relaxation](Relaxation), the fewer branches settle it. With
//! bounds that are too small it understates some sheds. So every damage found is evaluated, a mismatch
//! raises the bounds, and the search counts as proof only where the gates' worths are proved.

pub(super) mod exhaustive;
mod relaxation;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, HashSet};

use relaxation::Relaxation;

use crate::dispatch::{Binding, Evaluator, Gated};
use crate::error::{Error, Result};
use crate::network::{Damage, Item};
use crate::solve::monitor::{Monitor, ROUNDING};
use crate::stop::{Stop, Stoppable, unless_stopped};
use crate::study::{Plan, Study};

/// Each raise multiplies the price bounds by this, up to a size that the solver still copes with.
const RAISE: f64 = 4.0;
const MOST_RAISED: f64 = 1024.0;
/// A search that can prove nothing only looks for a bad damage, in this many branches.
const MOST_UNPROVED_BRANCHES: usize = 30;

/// What is known of one plan's worst case.
#[derive(Clone, Debug)]
pub(super) struct Worst {
    pub plan: Plan,
    /// The worst damage found, which of the study's footprints does it, and its shed.
    pub damage: Damage,
    pub footprint: usize,
    pub shed: f64,
    /// No damage that the plan allows sheds more.
    pub upper: f64,
    /// Whether the search ran to its end with price bounds that may be too small.
    pub unproved: bool,
}

impl Worst {
    /// Before any search, of a study with this demand.
    pub(super) fn unknown(plan: Plan, demand: f64) -> Self {
        let damage = Damage::default();
        Self { plan, damage, footprint: 0, shed: 0.0, upper: demand, unproved: false }
    }

    /// The upper bound, if the search has missed nothing.
    pub(super) fn estimate(&self) -> f64 {
        if self.unproved { self.shed } else { self.upper }
    }
}

/// Whether the search is a proof of few branches, since every price that matters has the same bound.
///
/// Otherwise a small share of a failure already frees the lesser prices, and the relaxation is weak.
pub(super) fn is_tight(study: &Study, gated: &Gated) -> bool {
    let mut loads = study.network.buses().iter().filter(|bus| bus.p_kw > 0.0);
    let weight = loads.next().map(|bus| bus.weight);
    gated.prices_proved
        && gated.binding == Binding::Kw
        && loads.all(|bus| Some(bus.weight) == weight)
}

pub(super) struct Subproblem<'a> {
    evaluator: &'a Evaluator,
    gated: &'a Gated,
    demand: f64,
    /// The factor on every gate's worth.
    raised: f64,
    /// Made once it is needed, and anew after a raise.
    relaxation: Option<Relaxation>,
}

/// The damage in which these items fail or do not. None of it sheds more than `bound`.
struct Branch {
    fixed: HashMap<Item, bool>,
    bound: f64,
}

/// The search in one footprint.
struct Attack {
    footprint: usize,
    targets: [(Vec<Item>, usize); 2],
    open: Vec<Branch>,
    /// The highest bound of a branch that has ended.
    ended: f64,
}

impl<'a> Subproblem<'a> {
    pub(super) fn new(evaluator: &'a Evaluator, gated: &'a Gated) -> Self {
        Self { evaluator, gated, demand: evaluator.total_demand(), raised: 1.0, relaxation: None }
    }

    /// Whether there was room to.
    pub(super) fn raise_prices(&mut self) -> bool {
        let room = self.raised < MOST_RAISED;
        if room {
            (self.raised, self.relaxation) = (self.raised * RAISE, None);
        }
        room
    }

    /// The worst case of `plan`, as far as time allows.
    pub(super) fn solve(&mut self, plan: Plan, monitor: &Monitor) -> Result<Worst> {
        let study = self.evaluator.study();
        let (mut worst, mut bound) = (Worst::unknown(plan, self.demand), 0.0_f64);
        for (index, footprint) in study.footprints().iter().enumerate() {
            let open = vec![Branch { fixed: HashMap::new(), bound: self.demand }];
            let targets = study.targets(&worst.plan, footprint);
            let mut attack = Attack { footprint: index, targets, open, ended: 0.0 };
            unless_stopped(self.search(&mut attack, &mut worst, monitor))?;
            bound =
                attack.open.iter().map(|open| open.bound).fold(bound.max(attack.ended), f64::max);
        }
        if self.gated.prices_proved {
            let is_tight = bound <= worst.shed + rounding(worst.shed);
            worst.upper = if is_tight { worst.shed } else { bound.min(self.demand) };
        } else {
            worst.unproved = !monitor.stop().is_due();
        }
        Ok(worst)
    }

    /// Updates `worst` with one footprint's damage. A branch stays open until it has been dealt with.
    fn search(
        &mut self,
        attack: &mut Attack,
        worst: &mut Worst,
        monitor: &Monitor,
    ) -> Stoppable<()> {
        let is_settled = |bound: f64, shed: f64| {
            bound <= shed + (monitor.tolerance() * shed).max(rounding(shed))
        };
        let most = if self.gated.prices_proved { usize::MAX } else { MOST_UNPROVED_BRANCHES };
        for _ in 0..most {
            let Some(branch) = attack.open.last() else { break };
            let (mut bound, mut next) = (branch.bound, None);
            if !is_settled(bound, worst.shed) {
                let shares;
                (bound, shares) = self.relax(attack, branch, monitor.stop())?;
                let damage = attack.nearest(&shares);
                let shed = self.evaluator.shed(&damage, monitor.stop())?;
                if shed > worst.shed {
                    (worst.damage, worst.footprint, worst.shed) = (damage, attack.footprint, shed);
                }
                if self.is_understated(bound, shed)? && self.raise_prices() {
                    continue;
                }
                next = attack.least_decided(branch, &shares);
                if next.is_none() {
                    // It is the only damage of this branch.
                    bound = shed;
                }
            }
            let Branch { fixed, .. } = attack.open.pop().expect("it was just looked at");
            let Some(item) = next.filter(|_| !is_settled(bound, worst.shed)) else {
                attack.ended = attack.ended.max(bound);
                continue;
            };
            for fails in [false, true] {
                let mut fixed = fixed.clone();
                fixed.insert(item, fails);
                attack.open.push(Branch { fixed, bound });
            }
        }
        Ok(())
    }

    fn relax(
        &mut self,
        attack: &Attack,
        branch: &Branch,
        stop: &Stop,
    ) -> Stoppable<(f64, HashMap<Item, f64>)> {
        stop.check()?;
        let relaxation = match &mut self.relaxation {
            Some(relaxation) => relaxation,
            none => none.insert(Relaxation::new(self.evaluator.study(), self.gated, self.raised)?),
        };
        relaxation.set_counts(attack.targets.each_ref().map(|targets| targets.1))?;
        let free: HashSet<_> = attack.free(branch).collect();
        let bounds = |item| {
            let fails = branch.fixed.get(&item) == Some(&true);
            [fails, fails || free.contains(&item)].map(f64::from)
        };
        relaxation.solve(bounds, stop)
    }

    /// Whether a damage sheds more than its branch's bound, which proved prices cannot let it.
    fn is_understated(&self, bound: f64, shed: f64) -> Result<bool> {
        let understated = shed > bound + 1e-6 * shed + ROUNDING * self.demand + rounding(0.0);
        if understated && self.gated.prices_proved {
            return Err(Error::Solver(format!(
                "HiGHS bounded the worst case by {bound}, but a damage sheds {shed}; look for \
                 values of extreme size in the study"
            )));
        }
        Ok(understated)
    }
}

/// The kWh by which two computations of `shed` may differ.
fn rounding(shed: f64) -> f64 {
    ROUNDING * shed + 1e-7
}

impl Attack {
    /// The items that may still fail or not in `branch`.
    fn free<'a>(&'a self, branch: &'a Branch) -> impl Iterator<Item = Item> + 'a {
        let has_room = |(items, most): &&(Vec<Item>, usize)| {
            items.iter().filter(|item| branch.fixed.get(item) == Some(&true)).count() < *most
        };
        let items = self.targets.iter().filter(has_room).flat_map(|(items, _)| items).copied();
        items.filter(|item| !branch.fixed.contains_key(item))
    }

    fn least_decided(&self, branch: &Branch, shares: &HashMap<Item, f64>) -> Option<Item> {
        let distance = |item: &Item| (shares[item] - 0.5).abs();
        self.free(branch).min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// The damage that is nearest to these shares.
    fn nearest(&self, shares: &HashMap<Item, f64>) -> Damage {
        let failed = |(items, most): &(Vec<Item>, usize)| {
            let mut failed: Vec<_> = items.iter().copied().filter(|i| shares[i] > 0.5).collect();
            failed.sort_by(|a, b| shares[b].total_cmp(&shares[a]));
            failed.into_iter().take(*most)
        };
        self.targets.iter().flat_map(failed).collect()
    }
}
