//! `gridharden programme`.

use gridharden::Report;

use super::solve::MethodArgument;
use crate::arguments::{FailureArguments, SearchArguments, StudyFile};
use crate::destinations::Destinations;
use crate::failure::Outcome;
use crate::lists::{self, Amounts};
use crate::progress;
use crate::terminal::Terminal;

const EXAMPLES: &str = "\
Examples:
  gridharden programme study.toml --budget 1M,1M,2M    three years, and 4 million in all
  gridharden programme study.toml --budget 2,2 --json > programme.json

The last year ends with the best plan for all the money, and each earlier year with the best part of
the next year's plan. Money that is not spent is carried over. A time limit holds for each search on
its own, and --report and --out show the last plan.";

/// Find what to build first, given a budget for each year
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Programme {
    /// The money that each year brings, in order
    #[arg(long, value_name = "LIST", value_parser = lists::amounts, allow_hyphen_values = true)]
    budget: Amounts,
    #[command(flatten)]
    study: StudyFile,
    #[command(flatten)]
    failures: FailureArguments,
    #[command(flatten)]
    method: MethodArgument,
    #[command(flatten)]
    search: SearchArguments,
    #[command(flatten)]
    destinations: Destinations,
}

impl Programme {
    pub(super) fn run(self, terminal: Terminal) -> Outcome {
        let options = self.method.applied_to(self.search.options());
        terminal.warn(&self.budget.warning);
        let study = self.failures.applied_to(self.study.read()?);
        terminal.warn(study.warnings());
        self.destinations.check()?;
        let result = progress::watch(terminal, options, |options| {
            gridharden::programme(&study, &self.budget.values, options)
        })?;
        let printed = terminal.result(&result, &result.warnings, &study);
        self.destinations.write(terminal, printed, || {
            Report::new(&study.with_budget(result.solution.budget)?, &result.solution)
        })
    }
}
