//! One piece of work on one feeder, and the data that it needs. With both, it can be done anywhere.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};

use super::curve::{Curve, Point};
use crate::error::{Error, Result};
use crate::io::{NO_BUDGET, StudyFiles};
use crate::report::Report;
use crate::result::WorstShed;
use crate::solve::{Options, Sweep, assess, sweep};
use crate::study::{Objective, Overrides, Study};

pub(super) const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Work for one thread, in this process or another. Its serialised form holds for one version only.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Task {
    pub(super) version: String,
    pub(super) feeder: usize,
    pub(super) digest: String,
    pub(super) gap: f64,
    /// For each search.
    pub(super) time_limit: Option<Duration>,
    /// For all of them. It is a time of day, as a task may wait on another machine.
    pub(super) deadline: Option<SystemTime>,
    pub(super) work: Work,
}

/// The study that the tasks of one feeder work on. It is serialised as its files and the
/// run's changes to it.
///
/// The first task reads those, which can take longer than solving. So keep it for the next.
#[derive(Debug, Serialize, Deserialize)]
pub struct FeederData {
    digest: String,
    files: StudyFiles,
    overrides: Overrides,
    #[serde(skip)]
    study: OnceLock<Study>,
}

impl FeederData {
    pub(super) fn new(digest: &str, files: &StudyFiles, overrides: Overrides) -> Self {
        Self { digest: digest.to_owned(), files: files.clone(), overrides, study: OnceLock::new() }
    }

    fn study(&self) -> Result<&Study> {
        if let Some(study) = self.study.get() {
            return Ok(study);
        }
        let study = without_budget(self.overrides.applied_to(self.files.load()?)?);
        Ok(self.study.get_or_init(|| study))
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Work {
    Solve { budgets: Vec<f64> },
    Report { name: String, point: Box<Point>, explain: bool },
}

impl Work {
    pub(super) fn searches(&self) -> u32 {
        match self {
            Self::Solve { budgets } => budgets.len() as u32,
            Self::Report { .. } => 1,
        }
    }
}

/// What came of a [`Task`], for [`Portfolio::record`](super::Portfolio::record).
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct TaskOutcome {
    pub(super) feeder: usize,
    pub(super) done: Done,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Done {
    Solved(Curve),
    Reported { name: String, html: String },
    Failed(Fault),
    Interrupted,
}

/// Why a feeder is left out.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Fault {
    pub message: String,
    pub bad_input: bool,
}

impl Task {
    /// Its feeder's place in the portfolio. Tasks with the same one can share their data.
    pub fn feeder(&self) -> usize {
        self.feeder
    }

    /// Does the work, or gives it up once `interrupt` is set.
    pub fn run(&self, data: &FeederData, interrupt: &Arc<AtomicBool>) -> TaskOutcome {
        let is_interrupted = || interrupt.load(Ordering::Relaxed);
        let done = (!is_interrupted()).then(|| contained(|| self.attempt(data, interrupt)));
        let done = match done.filter(|_| !is_interrupted()) {
            Some(done) => done.unwrap_or_else(Done::Failed),
            None => Done::Interrupted,
        };
        TaskOutcome { feeder: self.feeder, done }
    }

    /// The outcome of a task that could not be run, as when it kept killing its worker.
    pub fn failure(&self, message: &str) -> TaskOutcome {
        let fault = Fault { message: message.to_owned(), bad_input: false };
        TaskOutcome { feeder: self.feeder, done: Done::Failed(fault) }
    }

    fn attempt(&self, data: &FeederData, interrupt: &Arc<AtomicBool>) -> Result<Done> {
        if self.version != VERSION {
            return Err(Error::Solver(format!(
                "this worker has gridharden {VERSION}, and the run has {}; install the same on both",
                self.version
            )));
        }
        if data.digest != self.digest {
            return Err(Error::Input("its task was given the data of another feeder".into()));
        }
        let left =
            self.deadline.map(|end| end.duration_since(SystemTime::now()).unwrap_or_default());
        let is_late = left == Some(Duration::ZERO);
        // Every share-out needs each feeder's point for no money.
        if is_late && !matches!(&self.work, Work::Solve { budgets } if budgets.contains(&0.0)) {
            return Ok(Done::Interrupted);
        }
        let study = data.study()?;
        let mut options = Options::default().gap(self.gap).threads(1).interrupt(interrupt.clone());
        let each = left.map(|left| left / self.work.searches());
        options.time_limit = self.time_limit.into_iter().chain(each).min();
        match &self.work {
            Work::Solve { .. } if is_late => solve(study, &[0.0], &options).map(Done::Solved),
            Work::Solve { budgets } => solve(study, budgets, &options).map(Done::Solved),
            Work::Report { name, point, explain } => {
                let html = report(study, point, &options.explain(*explain))?;
                Ok(Done::Reported { name: name.clone(), html })
            }
        }
    }
}

/// In a portfolio, a study's own budget plays no part.
pub(super) fn without_budget(mut study: Study) -> Study {
    study.budget = 0.0;
    study.warnings.retain(|warning| !warning.ends_with(NO_BUDGET));
    study
}

/// Runs `work` so that not even a panic costs the other feeders theirs.
pub(super) fn contained<T>(work: impl FnOnce() -> Result<T>) -> Result<T, Fault> {
    let panic = || Error::Solver("it panicked. Please report this, with the study".into());
    let outcome = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(panic()));
    outcome.map_err(|error| Fault {
        bad_input: matches!(error, Error::Input(_)),
        message: error.to_string(),
    })
}

fn solve(study: &Study, budgets: &[f64], options: &Options) -> Result<Curve> {
    let solutions = sweep(study, &Sweep::default().budgets(budgets.iter().copied()), options)?;
    let first = &solutions[0];
    let baseline = first.without_plan.as_ref().expect("a best plan has a baseline");
    let is_new = |warning: &&String| !study.warnings.contains(warning);
    let time_limit = options.time_limit.map(|limit| limit.as_secs_f64());
    Ok(Curve {
        demand: first.demand,
        without_plan: WorstShed {
            objective: baseline.objective,
            upper_bound: baseline.upper_bound,
        },
        warnings: first.warnings.iter().filter(is_new).cloned().collect(),
        points: solutions.into_iter().map(|solution| Point::new(solution, time_limit)).collect(),
    })
}

/// The page of the plan that a feeder gets. Its worst case is found afresh, which checks the point.
fn report(study: &Study, point: &Point, options: &Options) -> Result<String> {
    let study = study.clone().with_budget(point.plan.cost)?;
    let solution = assess(&study, &point.plan.ids(), options)?;
    let (figures, noise) = (point.figures, 1e-6 * solution.objective + 1e-9 * solution.demand);
    // An estimate may lie anywhere between the bounds.
    let least = if solution.objective_interval.is_none() {
        solution.objective
    } else {
        solution.lower_bound
    };
    let was_exact = study.objective() == Objective::WorstCase
        || point.interval.is_none() && point.cut_short.is_none();
    let before = if was_exact { figures.objective } else { figures.lower_bound };
    if least > figures.upper_bound + noise || solution.upper_bound < before - noise {
        return Err(Error::Solver(format!(
            "its plan's worst case is {} kWh, and its curve says {}. If a saved curve was edited, \
             delete it; if not, please report this, with the study",
            solution.objective, figures.objective
        )));
    }
    Ok(Report::new(&study, &solution)?.html())
}
