//! The `tree` method where the tree is not fixed: with switching, blocks or candidates.
//!
//! `routing` bounds all further damage to one state of the switches. `attack` branches on `faults`,
//! and switches again at each branch. `oracle` finds and proves a plan's worst case with it, and
//! remembers the damage that it meets. `plan` searches the plans, by `hitting` sets of that damage.
//! `docs/switching-method.md` has the argument for each bound.

mod answer;
mod attack;
mod chains;
mod choices;
mod faults;
mod hitting;
mod known;
mod laterals;
mod levels;
mod mixture;
mod oracle;
mod outlook;
mod plan;
mod probe;
mod routing;
#[cfg(test)]
mod tests;
mod workspace;

use oracle::Oracle;
use plan::PlanSearch;

use super::monitor::{Found, Monitor};
use crate::dispatch::Evaluator;
use crate::error::Result;
use crate::stop::Stop;
use crate::study::{Plan, Study};

/// The method's state for one network and threat. What it learns serves every plan and budget.
pub(crate) struct SwitchedTree<'a> {
    oracle: Oracle<'a>,
}

impl<'a> SwitchedTree<'a> {
    /// `study` is the evaluator's, with any budget and threat.
    pub(crate) fn new(study: &Study, evaluator: &'a Evaluator) -> Self {
        Self { oracle: Oracle::new(study, evaluator) }
    }

    /// The worst case of `plan`. The bounds are within `tolerance` unless `stop` cuts it short.
    pub(crate) fn assess(&mut self, plan: &Plan, tolerance: f64, stop: &Stop) -> Result<Found> {
        crate::stop::unless_stopped(self.oracle.prove(plan, tolerance, f64::INFINITY, stop))?;
        Ok(self.oracle.found(plan))
    }

    /// The best plan for `study`, starting from one within its budget. With `content`, any plan will
    /// do whose worst case is at most that; if there is none, the lower bound is above it.
    pub(crate) fn solve(
        &mut self,
        study: &Study,
        start: &Found,
        content: Option<f64>,
        monitor: &Monitor,
    ) -> Result<Found> {
        PlanSearch::new(study, &mut self.oracle, monitor, start).run(content)
    }
}
