//! Arguments that several commands share.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use gridharden::{Importance, Options, Overrides, Study};

use crate::amount::amount;
use crate::interrupt;
use crate::terminal::Terminal;

/// A study file, how its network is run, and what its results count lost load as.
#[derive(clap::Args)]
pub(crate) struct StudyFile {
    /// The study file (TOML)
    #[arg(value_hint = clap::ValueHint::FilePath)]
    study: PathBuf,
    /// The money that each kWh not served is counted as
    #[arg(long, value_name = "PER_KWH", value_parser = amount, help_heading = OVERRIDES, allow_negative_numbers = true)]
    value_of_lost_load: Option<f64>,
    #[command(flatten)]
    operation: OverrideArguments,
}

/// How a network is run and judged, whatever its study says.
#[derive(clap::Args)]
pub(crate) struct OverrideArguments {
    /// Let the operator close ties and open switches after damage
    #[arg(long, help_heading = OVERRIDES, overrides_with = "no_switching")]
    switching: bool,
    /// Leave every switch as it is
    #[arg(long, help_heading = OVERRIDES, overrides_with = "switching")]
    no_switching: bool,
    /// What a fault takes out: only its line, or all up to the nearest switches
    #[arg(long, value_name = "line|switches", help_heading = OVERRIDES)]
    isolation: Option<gridharden::Isolation>,
    /// What the best plan has the least of: the worst case, or the loss in an average year
    #[arg(long, value_name = "worst_case|expected", help_heading = OVERRIDES)]
    objective: Option<gridharden::Objective>,
}

impl OverrideArguments {
    pub(crate) fn overrides(&self) -> Overrides {
        let switching = (self.switching || self.no_switching).then_some(self.switching);
        let overrides = switching.into_iter().fold(Overrides::default(), Overrides::switching);
        let overrides = self.objective.into_iter().fold(overrides, Overrides::objective);
        self.isolation.into_iter().fold(overrides, Overrides::isolation)
    }
}

impl StudyFile {
    /// Loads the study and shows its warnings, so that they are seen before a long search.
    pub(crate) fn load(&self, terminal: Terminal) -> gridharden::Result<Study> {
        self.read().inspect(|study| terminal.warn(study.warnings()))
    }

    pub(crate) fn read(&self) -> gridharden::Result<Study> {
        let study = self.operation.overrides().applied_to(Study::load(&self.study)?)?;
        self.value_of_lost_load.into_iter().try_fold(study, Study::with_value_of_lost_load)
    }
}

/// A study file, and what to change in it for this run.
#[derive(clap::Args)]
pub(crate) struct StudyArguments {
    #[command(flatten)]
    file: StudyFile,
    /// The most that a plan may cost
    #[arg(long, value_name = "COST", value_parser = amount, help_heading = OVERRIDES, allow_negative_numbers = true)]
    budget: Option<f64>,
    #[command(flatten)]
    failures: FailureArguments,
}

/// The counts of failures for this run.
#[derive(clap::Args)]
pub(crate) struct FailureArguments {
    /// How many lines may fail together
    #[arg(long, value_name = "N", value_parser = count, help_heading = OVERRIDES, allow_negative_numbers = true)]
    line_failures: Option<usize>,
    /// How many generators may fail together
    #[arg(long, value_name = "N", value_parser = count, help_heading = OVERRIDES, allow_negative_numbers = true)]
    generator_failures: Option<usize>,
}

const OVERRIDES: &str = "Instead of the study's values";
const SEARCH: &str = "Search";

impl StudyArguments {
    pub(crate) fn load(&self, terminal: Terminal) -> gridharden::Result<Study> {
        let study = self.budget.into_iter().try_fold(self.file.read()?, Study::with_budget)?;
        let study = self.failures.applied_to(study);
        terminal.warn(study.warnings());
        Ok(study)
    }
}

impl FailureArguments {
    pub(crate) fn applied_to(&self, study: Study) -> Study {
        let study = self.line_failures.into_iter().fold(study, Study::with_line_failures);
        self.generator_failures.into_iter().fold(study, Study::with_generator_failures)
    }
}

/// When a search stops, and what it may use.
#[derive(clap::Args)]
pub(crate) struct SearchArguments {
    /// Stop once the bounds are within this fraction of each other [default: 0.0001]
    #[arg(long, help_heading = SEARCH, allow_negative_numbers = true)]
    gap: Option<f64>,
    #[command(flatten)]
    run: RunArguments,
    /// Skip each storm's worst case, each project's worth and the plan that ranking buys
    #[arg(long, help_heading = SEARCH)]
    no_explain: bool,
}

impl SearchArguments {
    /// These settings, for a search that Ctrl-C stops from now on.
    pub(crate) fn options(&self) -> Options {
        let mut options = self.run.options().explain(!self.no_explain);
        if let Some(gap) = self.gap {
            options = options.gap(gap);
        }
        options
    }
}

/// The time and the threads that a command may use.
#[derive(clap::Args)]
pub(crate) struct RunArguments {
    /// Stop after this long, with the result so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = SEARCH, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// Use at most this many threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = count, help_heading = SEARCH, allow_negative_numbers = true)]
    threads: Option<usize>,
}

impl RunArguments {
    /// These settings, for work that Ctrl-C stops from now on.
    pub(crate) fn options(&self) -> Options {
        let mut options = Options::default().interrupt(interrupt::catch());
        if let Some(limit) = self.time_limit {
            options = options.time_limit(limit);
        }
        if let Some(threads) = self.threads {
            options = options.threads(threads);
        }
        options
    }
}

/// A given plan.
#[derive(clap::Args)]
pub(crate) struct PlanArguments {
    /// The lines, generators and sections that the plan hardens, and what it builds; ID=MEASURE names
    /// a measure [default: none]
    #[arg(long, value_name = "ID,ID", value_delimiter = ',')]
    harden: Vec<String>,
    /// Take the plan from the JSON of an earlier result; --harden adds to it
    #[arg(long, value_name = "RESULT.json", value_hint = clap::ValueHint::FilePath)]
    plan: Option<PathBuf>,
}

impl PlanArguments {
    pub(crate) fn is_given(&self) -> bool {
        self.plan.is_some() || !self.harden.is_empty()
    }

    /// An "id" that is the path of a JSON file is taken as `--plan` would take it.
    pub(crate) fn ids(&self) -> gridharden::Result<Vec<String>> {
        let is_result = |id: &&str| id.ends_with(".json") && Path::new(id).is_file();
        let (files, ids): (Vec<_>, Vec<_>) = ids(&self.harden).into_iter().partition(is_result);
        let mut ids: Vec<_> = ids.into_iter().map(str::to_owned).collect();
        for file in files.into_iter().map(Path::new).chain(self.plan.as_deref()) {
            ids.extend(gridharden::read_plan(file)?);
        }
        Ok(ids)
    }
}

/// So that `""` is no id, and `"a, b,"` is two.
pub(crate) fn ids(list: &[String]) -> Vec<&str> {
    list.iter().map(|id| id.trim()).filter(|id| !id.is_empty()).collect()
}

/// What makes a line or generator important.
#[derive(clap::Args)]
pub(crate) struct ImportanceArgument {
    /// Rank items by the shed when each fails alone, by that times its `failure_probability`, by
    /// the `importance` column, or by the shed expected in a year [default: column if the study has
    /// one, else shed, or expected under that objective]
    #[arg(long, value_name = "MEASURE", value_parser = importance())]
    importance: Option<Importance>,
}

impl ImportanceArgument {
    pub(crate) fn applied_to(&self, options: Options) -> Options {
        self.importance.into_iter().fold(options, Options::importance)
    }
}

fn importance() -> impl TypedValueParser<Value = Importance> {
    let names = Importance::ALL.iter().map(|measure| measure.name());
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Importance>())
}

pub(crate) fn count(text: &str) -> Result<usize, &'static str> {
    text.parse().map_err(|_| "give a whole number that is not negative")
}

pub(crate) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("give a number of seconds, 0 or more, such as 90 or 0.5")
}
