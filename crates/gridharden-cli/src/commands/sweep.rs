//! `gridharden sweep`.

use gridharden::{Curve, Report};

use super::solve::MethodArgument;
use crate::arguments::{SearchArguments, StudyFile};
use crate::destinations::Destinations;
use crate::failure::Outcome;
use crate::lists::{self, Amounts, List};
use crate::progress;
use crate::terminal::{Terminal, print};

const EXAMPLES: &str = "\
Examples:
  gridharden sweep study.toml --budget 0,2,4 --line-failures 4,6,8
  gridharden sweep study.toml --budget 0..10           0, 1, and so on to 10
  gridharden sweep study.toml --budget 0..50:2.5,80    in steps of 2.5, then 80
  gridharden sweep study.toml --budget 600k,1.2M       600,000 and 1,200,000

A time limit holds for each setting on its own.";

const SETTINGS: &str = "Settings, each a list of values or ranges [default: the study's]";

/// Find the best plan for each of several budgets and counts of failures
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Sweep {
    /// The most that a plan may cost
    #[arg(long, value_name = "LIST", value_parser = lists::amounts, help_heading = SETTINGS, allow_hyphen_values = true)]
    budget: Option<Amounts>,
    /// How many lines may fail together
    #[arg(long, value_name = "LIST", value_parser = lists::counts, help_heading = SETTINGS, allow_hyphen_values = true)]
    line_failures: Option<List<usize>>,
    /// How many generators may fail together
    #[arg(long, value_name = "LIST", value_parser = lists::counts, help_heading = SETTINGS, allow_hyphen_values = true)]
    generator_failures: Option<List<usize>>,
    #[command(flatten)]
    study: StudyFile,
    #[command(flatten)]
    method: MethodArgument,
    #[command(flatten)]
    search: SearchArguments,
    #[command(flatten)]
    destinations: Destinations,
}

impl Sweep {
    pub(super) fn run(self, terminal: Terminal) -> Outcome {
        let options = self.method.applied_to(self.search.options());
        let budgets = self.budget.unwrap_or_default();
        terminal.warn(&budgets.warning);
        let study = self.study.load(terminal)?;
        self.destinations.check()?;
        let settings = gridharden::Sweep::default()
            .budgets(budgets.values)
            .line_failures(self.line_failures.unwrap_or_default())
            .generator_failures(self.generator_failures.unwrap_or_default())
            .by_storm(self.destinations.has_page());
        let solutions = progress::watch(terminal, options, |options| {
            gridharden::sweep(&study, &settings, options)
        })?;
        // What holds for some settings only is marked in their rows.
        let shared = solutions.iter().take(1).flat_map(|first| &first.warnings);
        let shared =
            shared.filter(|&warning| solutions.iter().all(|s| s.warnings.contains(warning)));
        terminal.warn(shared.filter(|warning| !study.warnings().contains(warning)));
        let printed = if terminal.json {
            serde_json::to_string_pretty(&solutions).map_err(std::io::Error::from).and_then(print)
        } else {
            print(Curve::new(&solutions))
        };
        self.destinations.write(terminal, printed, || Report::of_sweep(&study, &solutions))
    }
}
