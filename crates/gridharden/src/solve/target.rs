//! The reverse question: the cheapest plan that keeps the worst case under a target.
//!
//! More money never hurts, so the least budget is found by halving. Each step only asks whether any
//! plan meets the target. The answer is then the best plan for that budget.

use std::str::FromStr;
use std::time::Duration;

use super::monitor::{Found, Monitor};
use super::planner::Planner;
use super::tree::just_above;
use super::{Method, Options, PREPARATION, answer};
use crate::dispatch::Evaluator;
use crate::error::{Error, Result};
use crate::result::{Solution, Status, TargetResult};
use crate::study::{Objective, Plan, Study};

/// The most that the worst case may shed. It parses from text such as `25%` or `3000`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Target {
    /// A share of the demand, from 0 to 1.
    Fraction(f64),
    /// Weighted, expected kWh.
    Kwh(f64),
}

impl FromStr for Target {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        let target = match text.strip_suffix('%') {
            Some(percent) => percent.trim().parse().map(|value: f64| Self::Fraction(value / 100.0)),
            None => text.trim_end_matches("kWh").trim().parse().map(Self::Kwh),
        };
        let target = target.map_err(|_| bad_target(format_args!("{text:?}")))?;
        target.kwh(1.0).map(|_| target)
    }
}

impl Target {
    /// A number of kWh between 0 and 1 was probably meant as a share.
    pub(super) fn warning(self, demand: f64) -> Option<String> {
        let Self::Kwh(shed) = self else { return None };
        let percent = (shed * 1e8).round() / 1e6;
        (shed > 0.0 && shed < 1.0 && demand > 1.0).then(|| {
            format!(
                "the target shed of {shed} is {shed} kWh, not {percent} % of the demand; for that \
                 share, write {percent}%"
            )
        })
    }

    pub(super) fn kwh(self, demand: f64) -> Result<f64> {
        match self {
            Self::Fraction(share) if (0.0..=1.0).contains(&share) => Ok(share * demand),
            Self::Fraction(share) => Err(bad_target(format_args!("{} %", share * 100.0))),
            Self::Kwh(shed) if shed.is_finite() && shed >= 0.0 => Ok(shed),
            Self::Kwh(shed) => Err(bad_target(format_args!("{shed} kWh"))),
        }
    }
}

fn bad_target(value: impl std::fmt::Display) -> Error {
    Error::Input(format!(
        "the target shed is {value}; give a share of demand from 0% to 100%, or kWh such as 3000"
    ))
}

/// Finds the cheapest plan whose worst case is at most `target`, whatever the study's budget.
///
/// The result's `budget` is that least cost, to within the gap, and its plan is the best for that
/// money. If no plan meets the target, it is the best at any cost, and its `target` says so.
/// Under the objective `expected`, the target is for the expected shed in a year.
pub fn solve_for_target(study: &Study, target: Target, options: &Options) -> Result<Solution> {
    if options.method != Method::Tree {
        return Err(Error::Input(format!(
            "a target shed needs the method \"tree\", not {:?}; leave the method out",
            options.method.name()
        )));
    }
    if study.objective() == Objective::Expected {
        return super::expected::solve_for_target(study, target, options);
    }
    let mut first = options.clone();
    first.time_limit = options.time_limit.map(|limit| limit.mul_f64(1.0 - PREPARATION));
    let monitor = Monitor::start(&first)?;
    let evaluator = Evaluator::new(study);
    let shed = target.kwh(evaluator.total_demand())?;
    let (start, cost_lower_bound, ended) =
        cheapest(study, &evaluator, shed, &monitor, options.gap)?;

    let spent = Duration::from_secs_f64(monitor.seconds());
    let mut rest = options.clone();
    rest.time_limit = options.time_limit.map(|limit| limit.saturating_sub(spent));
    let study = &study.clone().with_budget(study.hardening.cost(&start.plan))?;
    let mut solution = answer(study, &rest, None, Method::Tree, |tree, _, monitor| {
        let mut assessed = tree.assess(&start.plan, monitor.tolerance(), monitor.stop())?;
        assessed.upper = assessed.upper.min(start.upper).max(assessed.lower);
        tree.solve(study, &assessed, monitor)
    })?;
    solution.seconds += spent.as_secs_f64();
    solution.iterations.iter_mut().for_each(|step| step.seconds += spent.as_secs_f64());
    if !ended {
        let interrupted = monitor.stop().interrupted();
        solution.status = if interrupted { Status::Interrupted } else { Status::TimeLimit };
    }
    let reachable = if meets(&start, shed) { Some(true) } else { ended.then_some(false) };
    solution.target = Some(TargetResult { shed, reachable, cost_lower_bound });
    solution.warnings.extend(target.warning(evaluator.total_demand()));
    Ok(solution)
}

fn meets(found: &Found, shed: f64) -> bool {
    found.upper <= just_above(just_above(shed))
}

/// The cheapest plan found that meets `shed`, or else the one that hardens everything; a cost that
/// no such plan is below; and whether the search came to its end.
fn cheapest(
    study: &Study,
    evaluator: &Evaluator,
    shed: f64,
    monitor: &Monitor,
    gap: f64,
) -> Result<(Found, f64, bool)> {
    let mut tree = Planner::new(study, evaluator, &monitor.stage(PREPARATION))?;
    let hardening = &study.hardening;
    let everything: Plan = hardening.project_ids().collect();
    let unhardened =
        tree.assess(&Plan::default(), monitor.tolerance(), &monitor.stage(PREPARATION))?;
    let mut attempt =
        |budget| tree.meet(&study.clone().with_budget(budget)?, &unhardened, shed, monitor);
    let mut best = attempt(hardening.cost(&everything))?;
    if !meets(&best, shed) {
        let ended = best.lower >= just_above(shed);
        let upper = unhardened.upper;
        return Ok((Found { plan: everything, upper, ..best }, 0.0, ended));
    }
    let mut too_little = None;
    for step in 1.. {
        let cost = hardening.cost(&best.plan);
        let just_less = cost * (1.0 - gap.max(1e-9));
        if cost == 0.0 || too_little.is_some_and(|budget| budget >= just_less) {
            break;
        }
        // Costs are often whole numbers, where the plan in hand is soon the cheapest.
        let halfway = (too_little.unwrap_or(0.0) + cost) / 2.0;
        let budget = if step % 4 == 0 { just_less } else { halfway.min(just_less) };
        let found = attempt(budget)?;
        if meets(&found, shed) {
            best = found;
        } else if found.lower >= just_above(shed) {
            too_little = Some(budget);
        } else {
            return Ok((best, too_little.unwrap_or(0.0), false));
        }
    }
    Ok((best, too_little.unwrap_or(0.0), true))
}
