//! `gridharden experiments`.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser};
use gridharden::{Experiments, Master, Method, Options};

use super::solve::{master, method};
use crate::arguments::{count, seconds};
use crate::failure::Outcome;
use crate::interrupt;
use crate::terminal::{Terminal, print, tell};

const EXAMPLES: &str = "\
Examples:
  gridharden experiments out                       everything, which takes a few minutes
  gridharden experiments out --only iterations --master milp
  gridharden experiments out --only speed --line-failures 4 --budget 4

Each run is stored as it ends, and out/results.md is rewritten. The same command goes on where it
stopped. With a longer time limit it repeats the runs that did not finish.";

const SUBSET: &str = "Subset, each a list [default: all]";

/// Rerun the paper's experiments, and set the results beside the published ones
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct RunExperiments {
    /// The folder for the results
    #[arg(value_hint = clap::ValueHint::DirPath)]
    dir: PathBuf,
    /// The most wall time for each run
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "60", allow_negative_numbers = true)]
    time_limit: Duration,
    /// How the master problems are solved [default: as in the folder's runs, else search]
    #[arg(long, value_parser = master())]
    master: Option<Master>,
    /// Only these experiments
    #[arg(long, value_name = "NAME", value_parser = names(), value_delimiter = ',', help_heading = SUBSET)]
    only: Vec<String>,
    /// Only these methods; tree is timed beside each of the others
    #[arg(long, value_parser = method(), value_delimiter = ',', help_heading = SUBSET)]
    method: Vec<Method>,
    /// Only the settings with this many line failures
    #[arg(long, value_name = "N", value_parser = count, value_delimiter = ',', help_heading = SUBSET)]
    line_failures: Vec<usize>,
    /// Only the settings with this budget
    #[arg(long, value_name = "N", value_parser = count, value_delimiter = ',', help_heading = SUBSET)]
    budget: Vec<usize>,
}

fn names() -> PossibleValuesParser {
    PossibleValuesParser::new(
        Experiments::list().map(|(name, title)| PossibleValue::new(name).help(title)),
    )
}

impl RunExperiments {
    pub(super) fn run(self, terminal: Terminal) -> Outcome {
        let options = Options::default().interrupt(interrupt::catch()).time_limit(self.time_limit);
        let options = self.master.into_iter().fold(options, Options::master);
        let experiments = Experiments::default()
            .names(self.only)
            .methods(self.method)
            .line_failures(self.line_failures)
            .budgets(self.budget);
        let results = experiments.run(&self.dir, &options, |run| {
            if !terminal.quiet {
                tell("ran", &run.to_string());
            }
        })?;
        Ok(if terminal.json {
            print(serde_json::to_string_pretty(&results.runs).map_err(std::io::Error::from)?)
        } else {
            print(results.tables.trim_end())
        }?)
    }
}
