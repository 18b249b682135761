//! The paper's four methods: one loop of master and subproblem, with four kinds of cut.
//!
//! The master picks the best plan against the cuts so far, which bounds the optimum from below. The
//! subproblem finds that plan's worst damage, which bounds it from above and gives the next cut.
//! Every cut is exact at the plan that it came from, so no plan comes twice before the bounds meet.
//!
//! Nothing here uses the `tree` method, so each checks the other. `docs/paper.md` has the details.

mod cuts;
mod master;
mod prices;
mod subproblem;
#[cfg(test)]
mod tests;

use cuts::{Cutter, Kind};
use master::MasterProblem;
use subproblem::{Subproblem, Worst, exhaustive};

use super::monitor::{Found, Monitor, ROUNDING};
use super::options::{Master, Options};
use crate::dispatch::{Evaluator, Gated};
use crate::error::{Error, Result};
use crate::network::Damage;
use crate::stop::{Halt, Stoppable, unless_stopped};
use crate::study::{Plan, ProjectId, Study};

/// Buses times scenarios times periods. The subproblem has this size, and so may each cut of a MILP.
const LARGEST_MODEL: usize = 200_000;
/// Where the subproblem is not tight, so few damages are all tried for every plan instead.
const FEW_DAMAGES: f64 = 500_000.0;

/// The best plan for `study`, by the method in `options`, which is one of the paper's.
pub(super) fn solve(study: &Study, options: &Options, monitor: &Monitor) -> Result<Found> {
    check_size(study)?;
    let (kind, evaluator) = (Kind::new(study, options)?, Evaluator::new(study));
    let master = options.master.unwrap_or_default();
    let found = unless_stopped(run(&evaluator, &kind, master, FEW_DAMAGES, monitor))?;
    Ok(found.unwrap_or_else(|| {
        let (plan, damage) = (Plan::default(), Damage::default());
        Found { plan, damage, lower: 0.0, upper: evaluator.total_demand() }
    }))
}

/// Ends without a result only if it is stopped before the first iteration.
fn run(
    evaluator: &Evaluator,
    kind: &Kind,
    master: Master,
    few_damages: f64,
    monitor: &Monitor,
) -> Stoppable<Found> {
    let gated = &Gated::new(evaluator, monitor.stop())?;
    let mut master = master::new(master, evaluator, gated, monitor.stop())?;
    let mut search = Search {
        evaluator,
        monitor,
        subproblem: Subproblem::new(evaluator, gated),
        few_damages: if subproblem::is_tight(evaluator.study(), gated) { 0.0 } else { few_damages },
        tried: Vec::new(),
        lower: 0.0,
    };
    let mut cutter = Cutter::new(kind, evaluator, gated);
    let finished = unless_stopped(search.close_gap(master.as_mut(), &mut cutter))?;
    let mut best = search.best().clone();
    if finished.is_some() {
        unless_stopped(search.drop_waste(&mut best))?;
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
    evaluator: &'a Evaluator,
    monitor: &'a Monitor,
    subproblem: Subproblem<'a>,
    /// A plan that allows no more damages than this has them all tried.
    few_damages: f64,
    /// Each plan so far, with what is known of its worst case. The first is the empty plan.
    tried: Vec<Worst>,
    lower: f64,
}

impl Search<'_> {
    /// The paper's Algorithm 1. The first master has no cuts, and so gives the empty plan.
    fn close_gap(&mut self, master: &mut dyn MasterProblem, cutter: &mut Cutter) -> Stoppable<()> {
        let (stop, tolerance) = (self.monitor.stop(), self.monitor.tolerance());
        let mut plan = Some(Plan::default());
        loop {
            let mut fresh = Vec::new();
            if let Some(plan) = plan.filter(|_| !self.could_close()) {
                let worst = self.attack(plan)?;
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
                master.add(cutter.cut(&self.tried[index], stop)?);
            }
            let proposal = master.solve(&self.tried, self.lower, tolerance, stop)?;
            self.lower = self.lower.max(proposal.bound);
            stop.check()?;
            plan = proposal.plan;
        }
    }

    /// The worst case of `plan`, as far as time allows.
    fn attack(&mut self, plan: Plan) -> Result<Worst> {
        if exhaustive::count(self.evaluator.study(), &plan) > self.few_damages {
            return self.subproblem.solve(plan, self.monitor);
        }
        let mut worst = Worst::unknown(plan, self.evaluator.total_demand());
        unless_stopped(exhaustive::prove(self.evaluator, &mut worst, self.monitor.stop()))?;
        Ok(worst)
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
            if !self.tried[index].unproved || !self.closes(estimate) {
                return Ok(());
            }
            if exhaustive::prove(self.evaluator, &mut self.tried[index], self.monitor.stop())? {
                self.subproblem.raise_prices();
                if !fresh.contains(&index) {
                    fresh.push(index);
                }
            }
        }
    }

    /// Takes out each project without which the worst case is no worse.
    fn drop_waste(&mut self, best: &mut Worst) -> Stoppable<()> {
        for project in best.plan.clone().projects() {
            let limit = best.shed * (1.0 + ROUNDING);
            if self.is_plainly_needed(best, *project, limit)? {
                continue;
            }
            let plan = best.plan.without(*project);
            let mut trial = self.attack(plan)?;
            if trial.unproved && trial.shed <= limit {
                exhaustive::prove(self.evaluator, &mut trial, self.monitor.stop())?;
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
    fn is_plainly_needed(&self, best: &Worst, project: ProjectId, limit: f64) -> Stoppable<bool> {
        let (study, plan) = (self.evaluator.study(), best.plan.without(project));
        for known in self.tried.iter().filter(|known| known.shed > limit) {
            let items = known.damage.items().iter().copied();
            let left: Damage = items.filter(|&item| !study.hardens(&plan, item)).collect();
            if self.evaluator.shed(&left, self.monitor.stop())? > limit {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
