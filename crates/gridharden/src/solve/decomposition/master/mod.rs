//! The master problem: the plan within the budget that does best against the cuts so far.
//!
//! It has two solvers, which take the same cuts and find the same optimum.

mod dispatches;
mod milp;
mod reply;
mod search;

use super::cuts::Cut;
use super::subproblem::Worst;
use crate::dispatch::{Evaluator, Gated};
use crate::solve::options::Master;
use crate::stop::{Stop, Stoppable};
use crate::study::Plan;

/// A shed is the demand less what is served, so HiGHS may be off by this share of the demand.
const DOUBT: f64 = 1e-7;

pub(super) trait MasterProblem {
    fn add(&mut self, cut: Cut);

    /// Solves to within `gap`. Each of `tried` has had its cut, and `lower` is the bound so far.
    fn solve(&mut self, tried: &[Worst], lower: f64, gap: f64, stop: &Stop) -> Stoppable<Proposal>;
}

pub(super) struct Proposal {
    /// A plan that has not been tried, unless the search was stopped or no such plan can be better.
    pub plan: Option<Plan>,
    /// No plan within the budget has a lesser worst case.
    pub bound: f64,
}

/// A master problem with no cuts.
pub(super) fn new<'a>(
    master: Master,
    evaluator: &'a Evaluator,
    gated: &'a Gated,
    stop: &Stop,
) -> Stoppable<Box<dyn MasterProblem + 'a>> {
    Ok(match master {
        Master::Search => Box::new(search::Search::new(evaluator, gated)),
        Master::Milp => Box::new(milp::Milp::new(evaluator, gated, stop)?),
    })
}

/// The plan that a solver starts from.
fn leader(tried: &[Worst]) -> Plan {
    let leader = tried.iter().min_by(|a, b| a.shed.total_cmp(&b.shed));
    leader.map(|leader| leader.plan.clone()).unwrap_or_default()
}
