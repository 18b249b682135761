//! One study over several budgets and counts of failures.
//!
//! Settings with the same threat are solved in runs of rising budget. A run keeps its tables and
//! its islands' sheds, and starts each budget from the plan before. Runs go in parallel, and how
//! they are formed does not depend on the number of threads, so neither do the results.

use rayon::prelude::*;

use super::describe::Describer;
use super::monitor::Monitor;
use super::planner::{Planner, Preparation};
use super::{Method, Options, PREPARATION, expected, intact, solve};
use crate::dispatch::Evaluator;
use crate::error::{Error, Result};
use crate::result::{Dropped, Question, Solution, cost_of};
use crate::stop::unless_stopped;
use crate::study::{Objective, Plan, Study};

/// The most settings in one sweep.
const MOST_SETTINGS: usize = 10_000;
/// The most budgets in one run, so that a long list keeps many cores busy.
const LONGEST_RUN: usize = 24;

/// The settings to solve: every combination of the lists. A list left empty is the study's value.
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Sweep {
    budgets: Vec<f64>,
    line_failures: Vec<usize>,
    generator_failures: Vec<usize>,
    by_storm: bool,
}

impl Sweep {
    /// The budgets to try.
    pub fn budgets(mut self, budgets: impl IntoIterator<Item = f64>) -> Self {
        self.budgets = budgets.into_iter().collect();
        self
    }

    /// The numbers of lines that may fail.
    pub fn line_failures(mut self, counts: impl IntoIterator<Item = usize>) -> Self {
        self.line_failures = counts.into_iter().collect();
        self
    }

    /// The numbers of generators that may fail.
    pub fn generator_failures(mut self, counts: impl IntoIterator<Item = usize>) -> Self {
        self.generator_failures = counts.into_iter().collect();
        self
    }

    /// Whether to find each storm's worst case too, for the page's switch. The default is no.
    ///
    /// It needs the `tree` method and [`Options::explain`].
    pub fn by_storm(mut self, by_storm: bool) -> Self {
        self.by_storm = by_storm;
        self
    }

    /// For each threat, the study at each budget in rising order.
    fn curves(&self, study: &Study) -> Result<Vec<Vec<Study>>> {
        /// The values in rising order, or one `None` for the study's own.
        fn choices<T: Copy + PartialEq>(list: &[T], key: fn(T) -> f64) -> Vec<Option<T>> {
            let mut list = list.to_vec();
            list.sort_by(|&a, &b| key(a).total_cmp(&key(b)));
            list.dedup();
            if list.is_empty() { vec![None] } else { list.into_iter().map(Some).collect() }
        }
        let budgets = choices(&self.budgets, |budget| budget);
        let lines = choices(&self.line_failures, |count| count as f64);
        let generators = choices(&self.generator_failures, |count| count as f64);
        let settings = budgets.len().saturating_mul(lines.len()).saturating_mul(generators.len());
        if settings > MOST_SETTINGS {
            return Err(Error::Input(format!(
                "the sweep has {settings} settings, and the most is {MOST_SETTINGS}; \
                 use larger steps, or split it"
            )));
        }
        let curve = |(lines, generators): (Option<usize>, Option<usize>)| {
            let study = lines.into_iter().fold(study.clone(), Study::with_line_failures);
            let study = generators.into_iter().fold(study, Study::with_generator_failures);
            let at =
                |budget: &Option<f64>| study.clone().with_budget(budget.unwrap_or(study.budget));
            budgets.iter().map(at).collect()
        };
        let threats = lines.iter().flat_map(|&l| generators.iter().map(move |&g| (l, g)));
        threats.map(curve).collect()
    }
}

/// Finds the best plan for every setting, ordered by line failures, generator failures and budget.
///
/// A plan need not contain the one for less money, and its `drops` says where it does not.
///
/// A time limit holds for each setting on its own. After an interrupt, the settings that remain
/// get the best plan in hand and bounds that hold.
pub fn sweep(study: &Study, settings: &Sweep, options: &Options) -> Result<Vec<Solution>> {
    options.check()?;
    let curves = settings.curves(study)?;
    if study.objective() == Objective::Expected {
        if curves.len() > 1 {
            return Err(Error::Input(
                "the counts of failures play no part in the expected loss; sweep only the budget, or \
                 use the objective \"worst_case\""
                    .into(),
            ));
        }
        let budgets: Vec<_> = curves[0].iter().map(|study| study.budget).collect();
        return expected::solve(&curves[0][0], &budgets, &options.clone().explain(false))
            .map(in_order);
    }
    let budgets = curves[0].len();
    let lone_curve = curves.len() == 1 && budgets >= 4;
    let stride = budgets.div_ceil(LONGEST_RUN).max(1 + usize::from(lone_curve));
    let runs = curves.iter().flat_map(|curve| {
        (0..stride).map(move |first| curve[first..].iter().step_by(stride).collect::<Vec<_>>())
    });
    // The most failures take longest, so they start first.
    let runs: Vec<_> = runs.rev().collect();
    let shared =
        (options.method == Method::Tree).then(|| Shared::new(study, options)).transpose()?;
    let solve_run = |run: Vec<&Study>| match &shared {
        Some(shared) => shared.run(&run, options, settings.by_storm && options.explain),
        None => run.iter().map(|study| solve(study, &options.clone().explain(false))).collect(),
    };
    let solved: Vec<Vec<Solution>> = options
        .in_parallel(|| runs.into_iter().par_bridge().map(solve_run).collect::<Result<_>>())??;
    Ok(in_order(solved.into_iter().flatten().collect()))
}

/// Sorted, and each with what it drops from the plan for the budget before.
fn in_order(mut solutions: Vec<Solution>) -> Vec<Solution> {
    let threat = |solution: &Solution| (solution.line_failures, solution.generator_failures);
    solutions.sort_by(|a, b| threat(a).cmp(&threat(b)).then(a.budget.total_cmp(&b.budget)));
    for index in 1..solutions.len() {
        let (smaller, larger) = (&solutions[index - 1], &solutions[index]);
        if threat(smaller) == threat(larger) {
            solutions[index].drops = dropped(smaller, larger);
        }
    }
    solutions
}

fn dropped(smaller: &Solution, larger: &Solution) -> Option<Dropped> {
    let projects = smaller.plan.beyond(&larger.plan);
    (!projects.is_empty()).then(|| Dropped {
        budget: smaller.budget,
        cost: cost_of(&projects),
        projects: projects.into_iter().map(|project| project.name).collect(),
    })
}

/// What does not depend on the budget or the threat.
struct Shared {
    evaluator: Evaluator,
    preparation: Preparation,
    warnings: Vec<String>,
}

impl Shared {
    fn new(study: &Study, options: &Options) -> Result<Self> {
        let monitor = Monitor::start(options)?;
        let evaluator = Evaluator::new(study);
        let warnings = unless_stopped(intact::warnings(&evaluator, &monitor.stage(PREPARATION)))?;
        let preparation = Preparation::new(&evaluator, &monitor.stage(PREPARATION))?;
        Ok(Self { evaluator, preparation, warnings: warnings.unwrap_or_default() })
    }

    /// Solves studies that differ only in their rising budgets.
    fn run(&self, studies: &[&Study], options: &Options, by_storm: bool) -> Result<Vec<Solution>> {
        let evaluator = &self.evaluator;
        let mut monitor = Monitor::start(options)?;
        let mut tree = Planner::prepared(studies[0], evaluator, &self.preparation)?;
        let stage = monitor.stage(PREPARATION);
        let mut found = tree.assess(&Plan::default(), monitor.tolerance(), &stage)?;
        let describer = Describer { study: studies[0], evaluator, monitor: &monitor };
        let baseline = describer.baseline(&found, &stage)?;
        let mut solutions = Vec::new();
        for &study in studies {
            found = tree.solve(study, &found, &monitor)?;
            let describer = Describer { study, evaluator, monitor: &monitor };
            let mut solution =
                describer.solution(Question::BestPlan, Method::Tree.name(), &found)?;
            solution.without_plan = Some(baseline.clone());
            solution.warnings.extend(self.warnings.iter().cloned());
            if by_storm {
                super::explain::by_storm(&describer, &found.plan, &mut solution)?;
            }
            let shed: f64 = solution.islands.iter().map(|island| island.shed).sum();
            found.lower = shed.min(found.upper);
            solutions.push(solution);
            monitor = Monitor::start(options)?;
        }
        Ok(solutions)
    }
}
