//! One method on one setting, timed beside the `tree` method, and kept in a file.

use std::fmt::{self, Display, Formatter};
use std::path::{Path, PathBuf};
use std::{fs, io};

use cpu_time::ProcessTime;
use serde::{Deserialize, Serialize};

use super::catalogue::Setting;
use crate::error::{Error, Result};
use crate::example::Example;
use crate::io::replace_files;
use crate::report::figures::{duration, gap};
use crate::result::{Solution, Status};
use crate::solve::{Master, Method, Options, solve};
use crate::study::Study;

/// `tree` takes milliseconds, so its time is the median of this many solves.
const TREE_REPEATS: usize = 11;

/// One of the paper's methods on one setting. This type is the JSON of its file, field for field.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ExperimentRun {
    /// The name of the bundled study.
    pub example: String,
    /// The name of the [`Master`] that it used. A run that does not say used `milp`.
    #[serde(default = "milp")]
    pub master: String,
    /// The seconds of wall time that it was allowed, if they were limited.
    pub time_limit: Option<f64>,
    /// The processor time that it took. The wall time is in `solution`.
    pub cpu_seconds: f64,
    /// The optimum by the `tree` method, found just before in the same process, on one thread.
    pub tree_objective: f64,
    /// The wall time of that.
    pub tree_seconds: f64,
    /// The processor time of that.
    pub tree_cpu_seconds: f64,
    /// What the method found.
    pub solution: Solution,
}

fn milp() -> String {
    Master::Milp.name().into()
}

impl ExperimentRun {
    pub(super) fn measure(setting: Setting, method: Method, options: &Options) -> Result<Self> {
        let study = (Example::named(setting.example)?.load()?)
            .with_line_failures(setting.line_failures)
            .with_generator_failures(setting.generator_failures)
            .with_budget(setting.budget as f64)?;
        let plain = |options: Options| options.threads(1).explain(false);
        let by_tree = (0..TREE_REPEATS).map(|_| timed(&study, &plain(Options::default())));
        let by_tree: Vec<_> = by_tree.collect::<Result<_>>()?;
        let median = |of: fn(&(Solution, f64)) -> f64| {
            let mut values: Vec<_> = by_tree.iter().map(of).collect();
            *values.select_nth_unstable_by(TREE_REPEATS / 2, f64::total_cmp).1
        };
        let own = plain(options.clone()).method(method).gap(Options::default().gap);
        let (solution, cpu_seconds) = timed(&study, &own)?;
        let tree = &by_tree[0].0;
        let lower = tree.lower_bound.max(solution.lower_bound);
        if lower > tree.upper_bound.min(solution.upper_bound) * (1.0 + 1e-6) {
            return Err(Error::Solver(format!(
                "on {}, the bounds are {} and {}, but tree finds {}. Please report this",
                name(setting, method),
                solution.lower_bound,
                solution.upper_bound,
                tree.objective
            )));
        }
        Ok(Self {
            example: setting.example.to_owned(),
            master: options.master.unwrap_or_default().name().into(),
            time_limit: options.time_limit.map(|limit| limit.as_secs_f64()),
            cpu_seconds,
            tree_objective: tree.objective,
            tree_seconds: median(|(solution, _)| solution.seconds),
            tree_cpu_seconds: median(|&(_, cpu_seconds)| cpu_seconds),
            solution,
        })
    }

    /// The gap that is left, if it did not finish.
    pub(super) fn open_gap(&self) -> Option<String> {
        let Solution { status, lower_bound, upper_bound, .. } = self.solution;
        (status != Status::Optimal).then(|| gap(lower_bound, upper_bound))
    }

    /// Whether it ran out of time, and `options` allow more.
    pub(super) fn is_outdone_by(&self, options: &Options) -> bool {
        let allowed = options.time_limit.map_or(f64::INFINITY, |limit| limit.as_secs_f64());
        self.open_gap().is_some() && self.time_limit.is_some_and(|limit| allowed > limit)
    }

    pub(super) fn read(path: &Path) -> Result<Option<Self>> {
        let run = match fs::read(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            bytes => bytes.and_then(|bytes| Ok(serde_json::from_slice(&bytes)?)),
        };
        run.map(Some).map_err(|error| {
            let way_out = "move it away to run it anew, or choose another folder";
            Error::Input(format!("{}: not a stored run ({error}); {way_out}", path.display()))
        })
    }

    pub(super) fn write(&self, path: PathBuf) -> Result<()> {
        let text = serde_json::to_string_pretty(self).expect("a run is plain data");
        replace_files(&[(path, &text)])
    }
}

/// One line, for a log.
impl Display for ExperimentRun {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Solution { method, line_failures, budget, iterations, seconds, .. } = &self.solution;
        write!(
            f,
            "{}, {line_failures} line failures, budget {budget}, {method}: {} in iteration {} \
             after {} ({} of CPU)",
            self.example,
            self.open_gap().map_or("optimal".into(), |gap| format!("unfinished, gap {gap}")),
            iterations.len(),
            duration(*seconds),
            duration(self.cpu_seconds),
        )
    }
}

/// The name of a run's file, without `.json`.
pub(super) fn name(setting: Setting, method: Method) -> String {
    let Setting { example, line_failures, generator_failures, budget } = setting;
    format!("{example}-k{line_failures}-g{generator_failures}-b{budget}-{}", method.name())
}

/// The solution, and the processor seconds that it took.
fn timed(study: &Study, options: &Options) -> Result<(Solution, f64)> {
    let start = ProcessTime::now();
    let solution = solve(study, options)?;
    Ok((solution, start.elapsed().as_secs_f64()))
}
