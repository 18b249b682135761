//! Reruns the paper's experiments on the bundled reconstructions of its cases.

mod catalogue;
mod run;
mod tables;

use std::fs;
use std::path::{Path, PathBuf};

use catalogue::{EXPERIMENTS, Experiment, Setting, Subject};
pub use run::ExperimentRun;
use tables::Runs;

use crate::error::{Error, Result};
use crate::io::{check_writable, replace_files};
use crate::report::{SVG_OPENING, convergence};
use crate::result::Status;
use crate::solve::{Method, Options};
use crate::wording::{listed, quoted, suggestion};

const PAGE: &str = "results.md";

/// Which of the paper's experiments to rerun. A list left empty means all.
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Experiments {
    names: Vec<String>,
    methods: Vec<Method>,
    line_failures: Vec<usize>,
    budgets: Vec<usize>,
}

/// What [`Experiments::run`] returns.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ExperimentResults {
    /// The runs that were asked for and exist, whether new or stored.
    pub runs: Vec<ExperimentRun>,
    /// The tables of the chosen experiments, as Markdown. They are for people and may change.
    pub tables: String,
}

impl Experiments {
    /// The name and the title of each experiment.
    pub fn list() -> impl Iterator<Item = (&'static str, &'static str)> {
        EXPERIMENTS.iter().map(|experiment| (experiment.name, experiment.title))
    }

    /// Only the experiments with these names.
    pub fn names(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.names = names.into_iter().map(Into::into).collect();
        self
    }

    /// Only the runs of these methods.
    pub fn methods(mut self, methods: impl IntoIterator<Item = Method>) -> Self {
        self.methods = methods.into_iter().collect();
        self
    }

    /// Only the settings with these numbers of line failures.
    pub fn line_failures(mut self, counts: impl IntoIterator<Item = usize>) -> Self {
        self.line_failures = counts.into_iter().collect();
        self
    }

    /// Only the settings with these budgets.
    pub fn budgets(mut self, budgets: impl IntoIterator<Item = usize>) -> Self {
        self.budgets = budgets.into_iter().collect();
        self
    }

    /// Does each run that `folder` does not hold yet, stores it there and calls `done` with it.
    ///
    /// The time limit of `options` holds for each run, and a stored run that had less and did not
    /// finish is done again. An interrupt drops the run in hand. The gap is always the default.
    /// All runs in a folder have the same master, which is the default for further ones.
    pub fn run(
        &self,
        folder: impl AsRef<Path>,
        options: &Options,
        mut done: impl FnMut(&ExperimentRun),
    ) -> Result<ExperimentResults> {
        let (folder, wanted) = (folder.as_ref(), self.wanted()?);
        check_folder(folder)?;
        let mut runs = Runs::new();
        for key in EXPERIMENTS.iter().flat_map(keys) {
            runs.extend(ExperimentRun::read(&run_path(folder, key))?.map(|run| (key, run)));
        }
        let options = &with_stored_master(options, &runs, folder)?;
        write_summary(folder, &runs)?;
        for &key in &wanted {
            if runs.get(&key).is_some_and(|stored| !stored.is_outdone_by(options)) {
                continue;
            }
            let run = ExperimentRun::measure(key.0, key.1, options)?;
            if run.solution.status == Status::Interrupted {
                break;
            }
            run.write(run_path(folder, key))?;
            done(&run);
            runs.insert(key, run);
            write_summary(folder, &runs)?;
        }
        let tables = tables::page(self.chosen(), &runs);
        let runs = wanted.iter().filter_map(|key| runs.remove(key)).collect();
        Ok(ExperimentResults { runs, tables })
    }

    fn chosen(&self) -> impl Iterator<Item = &'static Experiment> {
        EXPERIMENTS.iter().filter(|experiment| allows(&self.names, experiment.name.to_owned()))
    }

    fn wanted(&self) -> Result<Vec<(Setting, Method)>> {
        let known = || Self::list().map(|(name, _)| name);
        if let Some(name) = self.names.iter().find(|&name| !known().any(|known| known == name)) {
            let (hint, all) = (suggestion(name, known()), listed(known(), EXPERIMENTS.len()));
            let message = format!("there is no experiment {}{hint}; use {all}", quoted(name));
            return Err(Error::Input(message));
        }
        let is_wanted = |&(setting, method): &(Setting, Method)| {
            allows(&self.methods, method)
                && allows(&self.line_failures, setting.line_failures)
                && allows(&self.budgets, setting.budget)
        };
        let wanted: Vec<_> = self.chosen().flat_map(keys).filter(is_wanted).collect();
        if wanted.is_empty() {
            let message = "no run of these experiments has such a method, line failures and budget; \
                           leave one of them out to see which there are";
            return Err(Error::Input(message.into()));
        }
        Ok(wanted)
    }
}

fn allows<T: PartialEq>(list: &[T], value: T) -> bool {
    list.is_empty() || list.contains(&value)
}

fn keys(experiment: &Experiment) -> impl Iterator<Item = (Setting, Method)> {
    let methods = experiment.methods;
    experiment.settings().flat_map(move |at| methods.iter().map(move |&method| (at, method)))
}

fn run_path(folder: &Path, (setting, method): (Setting, Method)) -> PathBuf {
    folder.join("runs").join(run::name(setting, method) + ".json")
}

/// Makes sure, before the work, that it can be written and replaces nothing of a user's own.
fn check_folder(folder: &Path) -> Result<()> {
    for (name, opening) in [(PAGE, tables::HEADING), (tables::PLOT, SVG_OPENING)] {
        let path = folder.join(name);
        check_writable(&path)?;
        if fs::read(&path).is_ok_and(|bytes| !bytes.starts_with(opening.as_bytes())) {
            return Err(Error::Input(format!(
                "{} exists and is not from these experiments; move it or choose another folder",
                path.display()
            )));
        }
    }
    check_writable(&folder.join("runs").join("run.json"))
}

/// Times by two masters would not compare, so they never share a table.
fn with_stored_master(options: &Options, runs: &Runs, folder: &Path) -> Result<Options> {
    let stored = EXPERIMENTS.iter().flat_map(keys).filter_map(|key| runs.get(&key));
    let mut options = options.clone();
    for run in stored {
        let stored = run.master.parse()?;
        let wanted = *options.master.get_or_insert(stored);
        if wanted != stored {
            return Err(Error::Input(format!(
                "{} holds runs with the master {:?}; choose another folder for those with {:?}",
                folder.display(),
                stored.name(),
                wanted.name()
            )));
        }
    }
    Ok(options)
}

fn write_summary(folder: &Path, runs: &Runs) -> Result<()> {
    let page = tables::page(EXPERIMENTS.iter(), runs);
    let plotted = EXPERIMENTS.iter().filter(|one| one.subject == Subject::Convergence);
    let plotted: Vec<_> =
        plotted.flat_map(keys).filter_map(|key| Some(&runs.get(&key)?.solution)).collect();
    let plot = (!plotted.is_empty()).then(|| convergence(&plotted));
    let mut files = vec![(folder.join(PAGE), page.as_str())];
    files.extend(plot.as_deref().map(|plot| (folder.join(tables::PLOT), plot)));
    replace_files(&files)
}
