//! The cheapest plan that keeps the expected loss under a target, by halving the budget.

use super::Solver;
use super::aim::Best;
use super::model::Way;
use crate::error::Result;
use crate::result::{Solution, Status, TargetResult};
use crate::solve::monitor::{Monitor, ROUNDING};
use crate::solve::names::purchase_result;
use crate::solve::{ABSOLUTE_GAP, Options, PREPARATION, Target};
use crate::study::Study;

/// Where losses are estimates, the cost is sought to this share, and the aim is this much lower.
const ROUGHLY: f64 = 0.03;

pub(in crate::solve) fn solve_for_target(
    study: &Study,
    target: Target,
    options: &Options,
) -> Result<Solution> {
    let monitor = Monitor::start(options)?;
    options.in_parallel(|| cheapest(Solver::new(study, options, &monitor)?, target, &monitor))?
}

fn cheapest(mut solver: Solver, target: Target, monitor: &Monitor) -> Result<Solution> {
    let (study, is_rough) = (solver.model.study.clone(), solver.model.way == Way::Sample);
    let shed = target.kwh(solver.model.evaluator.total_demand())?;
    let most = shed * (1.0 + ROUNDING) + ABSOLUTE_GAP;
    let (goal, gap) = match is_rough {
        true => (most * (1.0 - ROUGHLY), ROUGHLY),
        false => (most, solver.options.gap.max(1e-9)),
    };
    let mut first = solver.options.clone();
    let share = if is_rough { 0.5 } else { 1.0 - PREPARATION };
    first.time_limit = first.time_limit.map(|limit| limit.mul_f64(share));
    let halving = Monitor::start(&first)?;
    let cost = |best: &Best| purchase_result(&study, &best.purchase).map(|plan| plan.cost);

    let total = solver.costs.total;
    let mut best = solver.best(total, Some(goal), &halving)?;
    let (is_met, is_beyond_reach) = (best.shed <= goal, best.shed > goal && best.lower >= most);
    // A budget that found no plan, and one that is proved to have none.
    let (mut too_little, mut proved) = (None, 0.0);
    let mut is_sure = is_met || is_beyond_reach;
    for step in (1..).take_while(|_| is_met) {
        let (cost, low) = (cost(&best)?, too_little.unwrap_or(0.0));
        let just_less = cost * (1.0 - gap);
        if cost == 0.0 || too_little.is_some_and(|budget| budget >= just_less) {
            break;
        } else if halving.stop().is_due() {
            is_sure = false;
            break;
        }
        let budget = if step % 4 == 0 { just_less } else { just_less.min((low + cost) / 2.0) };
        let found = solver.best(budget, Some(goal), &halving)?;
        if found.shed <= goal {
            best = found;
        } else {
            too_little = Some(budget);
            is_sure = found.lower >= most * (1.0 - ROUNDING);
            proved = if is_sure { budget } else { proved };
        }
    }

    let budget = if is_met { cost(&best)? } else { total };
    let last = solver.best(budget, None, monitor)?;
    let best = if last.shed <= best.shed { last } else { Best { lower: last.lower, ..best } };
    let mut solution = solver.answer(budget, &best.purchase, Some(&best), monitor)?;
    if !is_sure && solution.status == Status::Optimal {
        let stop = halving.stop();
        solution.status = match (stop.interrupted(), stop.is_due()) {
            (true, _) => Status::Interrupted,
            (_, true) => Status::TimeLimit,
            _ => Status::Estimated,
        };
        solution.objective_interval = Some([solution.objective; 2]);
    }
    let reachable =
        if solution.objective <= most { Some(true) } else { is_beyond_reach.then_some(false) };
    solution.warnings.extend(target.warning(solution.demand));
    solution.target = Some(TargetResult { shed, reachable, cost_lower_bound: proved });
    Ok(solution)
}
