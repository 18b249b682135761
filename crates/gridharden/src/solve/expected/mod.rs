//! The plan with the least expected loss in a year.
//!
//! `model` holds what the study says, and picks one of three ways. Where the loss is a sum over paths
//! (`cuts`, `envelope`), `tree` proves the best plan. Where few items can fail (`table`),
//! `enumeration` does. Otherwise `surrogate` chooses one, and `appraisal` estimates it afresh.
//! `builds` tries candidates around each of these. `describe`, `worth` and `doubts` make the result.

mod aim;
mod appraisal;
mod builds;
mod cuts;
mod describe;
mod doubts;
mod draws;
mod enumeration;
mod envelope;
mod everyday;
mod frontier;
mod lost;
mod model;
mod shortcut;
mod surrogate;
mod table;
mod target;
#[cfg(test)]
mod tests;
mod tree;
mod world;
mod worth;

use aim::{Aim, Best};
use appraisal::Appraisal;
use describe::Answer;
use model::{Model, Way};
pub(super) use target::solve_for_target;

use super::monitor::Monitor;
use super::named_plan::named_purchase;
use super::{Method, Options, PREPARATION, intact};
use crate::error::{Error, Result};
use crate::result::Solution;
use crate::stop::{Stop, unless_stopped};
use crate::study::{COST_ROUNDING, Costs, Plan, Purchase, Study};

/// Without a time limit, the search on a tree gives up its proof after this much work.
const EFFORT: usize = 100_000_000;

/// The best plan at each of these budgets. A time limit holds for each on its own.
pub(super) fn solve(study: &Study, budgets: &[f64], options: &Options) -> Result<Vec<Solution>> {
    let mut monitor = Monitor::start(options)?;
    options.in_parallel(|| {
        let mut solver = Solver::new(study, options, &monitor)?;
        let mut solutions = Vec::new();
        for &budget in budgets {
            let best = solver.best(budget, None, &monitor)?;
            solutions.push(solver.answer(budget, &best.purchase, Some(&best), &monitor)?);
            monitor = Monitor::start(options)?;
        }
        Ok(solutions)
    })?
}

/// The expected loss of the plan that these ids name.
pub(super) fn assess(
    study: &Study,
    harden: &[impl AsRef<str>],
    options: &Options,
) -> Result<Solution> {
    let monitor = Monitor::start(options)?;
    let (purchase, notes) = named_purchase(study, harden)?;
    let options = &options.clone().method(Method::Tree);
    let mut solution = options.in_parallel(|| {
        Solver::new(study, options, &monitor)?.answer(study.budget, &purchase, None, &monitor)
    })??;
    solution.warnings.extend(notes);
    Ok(solution)
}

/// By `Network::item_index`: how many storms break it in a year, and the yearly shed of its everyday
/// faults.
pub(super) fn yearly_risks(study: &Study) -> Result<Vec<[f64; 2]>> {
    let model = Model::new(study)?;
    let losses = model.everyday_losses(&Plan::default(), &Stop::default())?;
    let mut risks = vec![[0.0; 2]; study.network.items().count()];
    for storm in &model.storms {
        for (risk, &faults) in risks.iter_mut().zip(&storm.faults) {
            risk[0] += storm.storm.annual_rate * lost::chance(faults);
        }
    }
    for (faults, lost) in model.everyday.iter().zip(losses.iter()) {
        risks[model.index(faults.item)][1] = lost.shed();
    }
    Ok(risks)
}

/// What does not depend on the budget.
struct Solver<'a> {
    model: Model,
    costs: Costs,
    options: &'a Options,
    warnings: Vec<String>,
    /// With nothing bought.
    baseline: Option<Appraisal>,
}

impl<'a> Solver<'a> {
    fn new(study: &Study, options: &'a Options, monitor: &Monitor) -> Result<Self> {
        if options.method != Method::Tree {
            return Err(Error::Input(format!(
                "the method {:?} knows only the worst case; leave the method out, or use the \
                 objective \"worst_case\"",
                options.method.name()
            )));
        }
        let model = Model::new(study)?;
        let mut warnings = [study.warnings.clone(), doubts::warnings(&model)].concat();
        let intact = intact::warnings(&model.evaluator, &monitor.stage(PREPARATION));
        warnings.extend(unless_stopped(intact)?.unwrap_or_default());
        Ok(Self { model, costs: Costs::of(study), options, warnings, baseline: None })
    }

    /// With a `goal`, any plan that sheds at most that much.
    fn best(&self, budget: f64, goal: Option<f64>, monitor: &Monitor) -> Result<Best> {
        let report = |lower, upper| monitor.record(lower, upper);
        let half = 1.0 + COST_ROUNDING / 2.0;
        let aim = Aim {
            limit: self.costs.rounded_down(budget.min(2.0 * self.costs.total) * half) * half,
            gap: self.options.gap,
            goal,
            rival: f64::INFINITY,
            effort: if self.options.time_limit.is_some() { usize::MAX } else { EFFORT },
            // A sample needs its time too.
            stop: &monitor.stage(if self.model.way == Way::Sample { 0.4 } else { 1.0 }),
            report: goal.is_none().then_some(&report),
        };
        builds::best(&self.model, &aim)
    }

    /// The result for `purchase`, which is given unless a search found it as `best`.
    fn answer(
        &mut self,
        budget: f64,
        purchase: &Purchase,
        best: Option<&Best>,
        monitor: &Monitor,
    ) -> Result<Solution> {
        let (model, nothing) = (&self.model, self.model.nothing());
        let known = self.baseline.take().filter(|own| !own.is_cut_short);
        let share = if known.is_none() && *purchase != nothing { 0.6 } else { 1.0 };
        let with_plan = match &known {
            Some(known) if *purchase == nothing => known.clone(),
            _ => Appraisal::of(model, purchase, &monitor.grace().share(share))?,
        };
        let without_plan = match known {
            Some(known) => known,
            None if *purchase == nothing => with_plan.clone(),
            None => Appraisal::of(model, &nothing, &monitor.grace())?,
        };
        let answer = Answer { model, purchase, with_plan: &with_plan, without_plan: &without_plan };
        let mut solution = answer.solution(budget, best, monitor)?;
        solution.warnings.splice(0..0, self.warnings.iter().cloned());
        if self.options.explain {
            answer.explain(&mut solution, self.options, monitor)?;
        }
        self.baseline = Some(without_plan);
        Ok(solution)
    }
}
