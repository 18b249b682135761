//! From a study to a result.

mod ac_check;
mod assumptions;
mod challenge;
mod decomposition;
mod describe;
mod expected;
mod explain;
mod importance;
mod intact;
mod meaning;
mod monitor;
mod named_plan;
mod names;
mod options;
mod planner;
#[cfg(test)]
mod planner_tests;
mod programme;
mod ranked_plan;
mod replay;
pub(crate) mod routes;
mod simulate;
mod sweep;
mod switching;
mod target;
mod tree;

pub(crate) use ac_check::warning as ac_warning;
use describe::Describer;
pub use importance::rank;
pub(crate) use meaning::{Prices, median};
pub(crate) use monitor::ABSOLUTE_GAP;
use monitor::{Found, Monitor};
use named_plan::named_plan;
pub use options::{Master, Method, Options};
use planner::Planner;
pub use programme::programme;
pub use replay::replay;
pub use simulate::{MonteCarlo, simulate};
pub use sweep::{Sweep, sweep};
pub use target::{Target, solve_for_target};

use crate::dispatch::Evaluator;
use crate::error::{Error, Result};
use crate::result::{Question, Solution};
use crate::stop::unless_stopped;
use crate::study::{Objective, Plan, Study};

/// The share of a time limit that each step before the search may take.
const PREPARATION: f64 = 0.2;

/// Finds the plan within the budget whose worst case sheds the least, or whose expected loss is the
/// least if that is the study's [`Objective`].
///
/// At a time limit or an interrupt, the result is the best plan so far, with bounds that hold.
pub fn solve(study: &Study, options: &Options) -> Result<Solution> {
    if study.objective() == Objective::Expected {
        return Ok(expected::solve(study, &[study.budget], options)?.remove(0));
    }
    let method = options.method;
    if method != Method::Tree && !study.has_fixed_tree() {
        return Err(Error::Input(format!(
            "the method {:?} knows only the paper's model, without switching, isolation by switches \
             or candidates; use the method \"tree\", or take those out of the study",
            method.name()
        )));
    }
    answer(study, options, None, method, |tree, unhardened, monitor| match method {
        Method::Tree => tree.solve(study, unhardened, monitor),
        _ => decomposition::solve(study, options, monitor),
    })
}

/// Finds the worst case of the plan that hardens or builds what these ids name, whatever it costs.
///
/// A section's name, or any of its lines, stands for the whole section. Under the objective
/// `expected` it finds the expected loss, and `ID=MEASURE` gives a line one of the study's measures.
pub fn assess(study: &Study, harden: &[impl AsRef<str>], options: &Options) -> Result<Solution> {
    if study.objective() == Objective::Expected {
        return expected::assess(study, harden, options);
    }
    let (plan, notes) = named_plan(study, harden)?;
    let mut solution =
        answer(study, options, Some(&plan), Method::Tree, |tree, unhardened, monitor| {
            let is_proved = unhardened.lower >= monitor.sufficient_lower_bound(unhardened.upper);
            if plan == unhardened.plan && is_proved {
                return Ok(unhardened.clone());
            }
            tree.assess(&plan, monitor.tolerance(), monitor.stop())
        })?;
    solution.warnings.extend(notes);
    Ok(solution)
}

/// Finds the shed when exactly these lines and generators fail, vulnerable or not.
pub fn assess_damage(study: &Study, damage: &[impl AsRef<str>]) -> Result<Solution> {
    assess_damage_with(study, damage, &Options::default())
}

/// The same within the time limit of `options`, which the search for the best switching may need.
pub fn assess_damage_with(
    study: &Study,
    damage: &[impl AsRef<str>],
    options: &Options,
) -> Result<Solution> {
    let damage = replay::named_damage(study, damage)?;
    replay::given_damage(study, Plan::default(), damage, None, options)
}

/// Assesses the unhardened network, lets `search` go on from there, and describes both.
/// The search is for the worst case of the `given` plan, or else for the best plan.
fn answer(
    study: &Study,
    options: &Options,
    given: Option<&Plan>,
    method: Method,
    search: impl FnOnce(&mut Planner, &Found, &Monitor) -> Result<Found>,
) -> Result<Solution> {
    let monitor = Monitor::start(options)?;
    let evaluator = Evaluator::new(study);
    let describer = Describer { study, evaluator: &evaluator, monitor: &monitor };
    let warnings = match evaluator.sources_suffice() {
        true => None,
        false => unless_stopped(intact::warnings(&evaluator, &monitor.stage(PREPARATION)))?,
    };
    let mut tree = Planner::new(study, &evaluator, &monitor.stage(PREPARATION))?;
    let stage = monitor.stage(PREPARATION);
    let unhardened = tree.assess(&Plan::default(), monitor.tolerance(), &stage)?;
    let is_own_baseline = given == Some(&unhardened.plan);
    let baseline =
        (!is_own_baseline).then(|| describer.baseline(&unhardened, &stage)).transpose()?;
    let found = search(&mut tree, &unhardened, &monitor)?;
    let question = if given.is_some() { Question::GivenPlan } else { Question::BestPlan };
    let mut solution = describer.solution(question, method.name(), &found)?;
    solution.without_plan = Some(baseline.unwrap_or_else(|| describe::as_baseline(&solution)));
    solution.warnings.extend(warnings.unwrap_or_default());
    if options.explain {
        explain::explain(&describer, &mut tree, &found.plan, &mut solution)?;
    }
    Ok(solution)
}
