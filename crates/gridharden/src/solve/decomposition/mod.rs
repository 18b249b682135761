//! The paper's four methods: one loop of master and subproblem, with four kinds of cut.
//!
//! The master picks the best plan against the cuts so far, which bounds the optimum from below. The
//! subproblem finds that plan's worst damage, which bounds it from above and gives the next cut.
//! Every cut is exact at the plan that it came from, so no plan comes twice before the bounds meet.
//!
//! Nothing here uses the `tree` method, so each checks the other. `docs/paper.md` has the details.

mod cuts;
mod dispatches;
mod exhaustive;
mod master;
mod prices;
mod reply;
mod subproblem;
#[cfg(test)]
mod tests;

use cuts::{Cut, Cutter};
use exhaustive::Exhaustive;
use master::Master;
use subproblem::{Subproblem, Worst};

use super::monitor::{Found, Monitor, ROUNDING};
use super::options::Options;
use crate::dispatch::{Evaluator, Gated};
use crate::error::{Error, Result};
use crate::network::Damage;
use crate::stop::{Halt, Stoppable, unless_stopped};
use crate::study::{Plan, ProjectId, Study};

/// Buses times scenarios times periods. Each cut is a copy of this size, so more would fill memory.
const LARGEST_MODEL: usize = 200_000;
/// So few damages are all tried for every better plan, and more only for the last.
const FEW_DAMAGES: f64 = 50_000.0;

/// The best plan for `study`, by the method in `options`, which is one of the paper's.
pub(super) fn solve(study: &Study, options: &Options, monitor: &Monitor) -> Result<Found> {
    check_size(study)?;
    let (cut, evaluator) = (&Cut::new(study, options)?, &Evaluator::new(study));
    let gated = unless_stopped(Gated::new(evaluator, monitor.stop()))?;
    let master = gated.as_ref().map(|gated| Master::new(evaluator, gated, monitor.stop()));
    let master = master.map(unless_stopped).transpose()?.flatten();
    let (Some(gated), Some(mut master)) = (&gated, master) else {
        let (plan, damage) = (Plan::default(), Damage::default());
        return Ok(Found { plan, damage, lower: 0.0, upper: evaluator.total_demand() });
    };
    let mut search = Search {
        study,
        monitor,
        subproblem: Subproblem::new(study, gated, evaluator.total_demand()),
        exhaustive: Exhaustive::new(study, evaluator),
        tried: Vec::new(),
        lower: 0.0,
    };
    let mut cutter = Cutter::new(cut, gated);
    let finished = unless_stopped(search.close_gap(&mut master, &mut cutter, evaluator))?;
    let mut best = search.best().clone();
    if finished.is_some() {
        unless_stopped(search.drop_waste(&mut best, evaluator))?;
    }
    Ok(Found { plan: best.plan, damage: best.damage, lower: search.lower, upper: best.upper })
}

fn check_size(study: &Study) -> Result<()> {
    let (buses, operation) = (study.network.buses().len(), &study.operation);
    let (scenarios, periods) = (operation.scenarios.len(), operation.periods());
    if buses * scenarios * periods <= LARGEST_MODEL {
        return Ok(());
    }
    Err(Error::Input(format!(
        "{buses} buses times {scenarios} scenarios times {periods} periods is more than the \
         {LARGEST_MODEL} that the paper's methods take; use the method \"tree\", or fewer scenarios"
    )))
}

struct Search<'a> {
    study: &'a Study,
    monitor: &'a Monitor,
    subproblem: Subproblem<'a>,
    exhaustive: Exhaustive<'a>,
    /// Each plan so far, with what is known of its worst case. The first is the empty plan.
    tried: Vec<Worst>,
    lower: f64,
}

impl Search<'_> {
    /// The paper's Algorithm 1. The first master has no cuts, and so gives the empty plan.
    fn close_gap(
        &mut self,
        master: &mut Master,
        cutter: &mut Cutter,
        evaluator: &Evaluator,
    ) -> Stoppable<()> {
        let (stop, tolerance) = (self.monitor.stop(), self.monitor.tolerance());
        let mut plan = Some(Plan::default());
        loop {
            let mut fresh = Vec::new();
            if let Some(plan) = plan.filter(|_| !self.could_close()) {
                let worst = self.subproblem.solve(plan, &self.tried, self.monitor)?;
                fresh.push(self.tried.len());
                self.tried.push(worst);
                stop.check()?;
            }
            self.prove_leader(&mut fresh)?;
            let upper = self.best().upper;
            self.monitor.record(self.lower, upper);
            if self.closes(upper) {
                return Ok(());
            }
            for index in fresh {
                cutter.add(master, &self.tried[index], evaluator, stop)?;
            }
            let proposal = master.solve(&self.tried, self.lower, tolerance, stop)?;
            self.lower = self.lower.max(proposal.bound);
            stop.check()?;
            plan = proposal.plan;
        }
    }

    fn closes(&self, upper: f64) -> bool {
        self.lower >= self.monitor.sufficient_lower_bound(upper)
    }

    /// Whether the gap is closed, or will be if the worst damage found for some plan is its worst.
    fn could_close(&self) -> bool {
        self.tried.iter().any(|worst| self.closes(worst.estimate()))
    }

    /// The plan with the least upper bound, and among those with none, the most promising.
    fn best(&self) -> &Worst {
        let better = |a: &&Worst, b: &&Worst| {
            a.upper.total_cmp(&b.upper).then(a.estimate().total_cmp(&b.estimate()))
        };
        self.tried.iter().min_by(better).expect("the empty plan is tried first")
    }

    /// Where the subproblem is no proof, proves the most promising plan by trying every damage.
    ///
    /// Adds to `fresh` each plan that turns out to have a worse one.
    fn prove_leader(&mut self, fresh: &mut Vec<usize>) -> Stoppable<()> {
        loop {
            let estimates = self.tried.iter().map(Worst::estimate).enumerate();
            let (index, estimate) = estimates.min_by(|a, b| a.1.total_cmp(&b.1)).expect("one is");
            let leader = &self.tried[index];
            let is_due =
                self.closes(estimate) || self.exhaustive.count(&leader.plan) <= FEW_DAMAGES;
            if !leader.unproved || !is_due {
                return Ok(());
            }
            if self.exhaustive.prove(&mut self.tried[index], self.monitor.stop())? {
                self.subproblem.raise_prices();
                if !fresh.contains(&index) {
                    fresh.push(index);
                }
            }
        }
    }

    /// Takes out each project without which the worst case is no worse.
    fn drop_waste(&mut self, best: &mut Worst, evaluator: &Evaluator) -> Stoppable<()> {
        for project in best.plan.clone().projects() {
            let limit = best.shed * (1.0 + ROUNDING);
            if self.is_plainly_needed(best, *project, limit, evaluator)? {
                continue;
            }
            let plan = best.plan.without(*project);
            let mut trial = self.subproblem.solve(plan, &self.tried, self.monitor)?;
            if trial.unproved && trial.shed <= limit {
                self.exhaustive.prove(&mut trial, self.monitor.stop())?;
            }
            if trial.shed <= limit && self.closes(trial.upper) {
                *best = trial;
            } else if self.monitor.stop().is_due() {
                return Err(Halt::Stopped);
            }
        }
        Ok(())
    }

    /// Whether, without `project`, what is left of a known damage sheds more than `limit`.
    fn is_plainly_needed(
        &self,
        best: &Worst,
        project: ProjectId,
        limit: f64,
        evaluator: &Evaluator,
    ) -> Stoppable<bool> {
        let plan = best.plan.without(project);
        for known in self.tried.iter().filter(|known| known.shed > limit) {
            let items = known.damage.items().iter().copied();
            let left: Damage = items.filter(|&item| !self.study.hardens(&plan, item)).collect();
            if evaluator.shed(&left, self.monitor.stop())? > limit {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
