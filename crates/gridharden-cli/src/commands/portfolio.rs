//! `gridharden portfolio`.

use std::path::PathBuf;
use std::time::Duration;

use gridharden::{Member, PortfolioResult, PortfolioStatus};

use crate::amount::amount;
use crate::arguments::{OverrideArguments, SearchArguments, seconds};
use crate::failure::Outcome;
use crate::progress;
use crate::terminal::Terminal;

const EXAMPLES: &str = "\
Examples:
  gridharden portfolio north.toml south.toml --budget 10
  gridharden portfolio feeders/ --budget 25M --out results

Each feeder faces the threat of its own study, and the sum of their worst cases is minimised. The gap
is that of the sum. --time-limit holds for each budget that a feeder is solved for, and
--total-time-limit for the whole run.

With --out, a run that was stopped goes on where it was, and only changed feeders are solved again.
A feeder that fails is named and left out, and the exit status is then 2 or 1.";

/// How many feeders' warnings are printed.
const WARNED: usize = 10;

/// Share one budget out over many feeders
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Portfolio {
    /// A study file for each feeder, or folders of them
    #[arg(required = true, value_name = "STUDY", value_hint = clap::ValueHint::AnyPath)]
    studies: Vec<PathBuf>,
    /// The most that all plans together may cost
    #[arg(long, value_name = "COST", value_parser = amount, allow_negative_numbers = true)]
    budget: f64,
    #[command(flatten)]
    operation: OverrideArguments,
    #[command(flatten)]
    search: SearchArguments,
    /// End the whole run after this long, with the best share-out so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Search", allow_negative_numbers = true)]
    total_time_limit: Option<Duration>,
    /// Save the work here, and write a summary page, tables and each feeder's report
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath, help_heading = "Output")]
    out: Option<PathBuf>,
}

impl Portfolio {
    pub(super) fn run(self, terminal: Terminal) -> Outcome {
        let members = self.studies.into_iter().map(Member::Path).collect();
        let (overrides, options) = (self.operation.overrides(), self.search.options());
        let mut portfolio =
            gridharden::Portfolio::with_overrides(members, self.budget, overrides, &options)?;
        if let Some(limit) = self.total_time_limit {
            portfolio = portfolio.total_time_limit(limit);
        }
        if let Some(folder) = &self.out {
            portfolio = portfolio.saved_in(folder)?;
        }
        let result = progress::follow(terminal, |show| portfolio.solve(|progress| show(progress)))?;
        terminal.warn(&warnings(&result));
        let printed = terminal.show(&result);
        if result.status != PortfolioStatus::Interrupted {
            self.out.iter().for_each(|folder| terminal.wrote(&folder.join("portfolio.html")));
            result.check_complete()?;
        }
        Ok(printed?)
    }
}

fn warnings(result: &PortfolioResult) -> Vec<String> {
    let mut warned = result.feeders.iter().filter(|feeder| !feeder.warnings.is_empty());
    let mut lines = Vec::new();
    for feeder in warned.by_ref().take(WARNED) {
        lines.extend(feeder.warnings.iter().map(|warning| format!("{}: {warning}", feeder.name)));
    }
    match warned.count() {
        0 => {}
        rest => lines.push(format!("{rest} more have warnings; --json and --out list all")),
    }
    lines
}
