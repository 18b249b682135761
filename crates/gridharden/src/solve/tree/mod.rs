//! The `tree` method: exact search that leans on the network being radial.
//!
//! `labels` bounds an island's shed by sums, `attack` finds and proves a plan's worst damage with
//! them, and `plan` searches the plans. Start with `docs/method.md`, which has the words used here,
//! the argument for each bound, and an example worked by hand.

mod attack;
mod labels;
mod plan;
#[cfg(test)]
mod tests;

use attack::{Goal, Oracle, WorstCase};
pub(super) use labels::LabelSets;
pub(super) use plan::just_above;
use plan::{Aim, PlanSearch};

use super::monitor::{Found, Monitor};
use crate::dispatch::Evaluator;
use crate::error::Result;
use crate::stop::Stop;
use crate::study::{Plan, Study};

/// The method's state for one network and threat. What it learns serves every plan and budget.
pub(crate) struct Tree<'a> {
    oracle: Oracle<'a>,
}

impl<'a> Tree<'a> {
    #[cfg(test)]
    pub(crate) fn new(study: &Study, evaluator: &'a Evaluator, stop: &Stop) -> Result<Self> {
        Self::with_labels(study, evaluator, &LabelSets::new(evaluator, stop)?)
    }

    /// `study` is the evaluator's, with any budget and threat.
    pub(crate) fn with_labels(
        study: &Study,
        evaluator: &'a Evaluator,
        labels: &LabelSets,
    ) -> Result<Self> {
        Ok(Self { oracle: Oracle::new(study, evaluator, labels)? })
    }

    /// The worst case of `plan`. The bounds are within `tolerance` unless `stop` cuts it short.
    pub(crate) fn assess(&mut self, plan: &Plan, tolerance: f64, stop: &Stop) -> Result<Found> {
        let WorstCase { attack, upper } = self.oracle.prove(plan, Goal::within(tolerance), stop)?;
        Ok(Found { plan: plan.clone(), damage: attack.damage, lower: attack.shed, upper })
    }

    /// The best plan for `study`, starting from one within its budget that has been assessed.
    pub(crate) fn solve(
        &mut self,
        study: &Study,
        start: &Found,
        monitor: &Monitor,
    ) -> Result<Found> {
        PlanSearch::new(study, &mut self.oracle, monitor, start, Aim::Least).run()
    }

    /// The same, but content with any plan whose worst case is at most `shed`. If there is none,
    /// the lower bound is above `shed`.
    pub(crate) fn meet(
        &mut self,
        study: &Study,
        start: &Found,
        shed: f64,
        monitor: &Monitor,
    ) -> Result<Found> {
        PlanSearch::new(study, &mut self.oracle, monitor, start, Aim::AtMost(shed)).run()
    }
}
