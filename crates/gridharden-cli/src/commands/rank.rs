//! `gridharden rank`.

use std::io::{IsTerminal, stdout};
use std::path::PathBuf;

use gridharden::{Options, Study};

use crate::arguments::{ImportanceArgument, OverrideArguments};
use crate::failure::Outcome;
use crate::terminal::{Terminal, print};

/// With the heading and the notes, so many rows fill a terminal of 24 lines.
const SCREEN_ROWS: usize = 15;

const EXAMPLES: &str = "\
Examples:
  gridharden rank study.toml
  gridharden rank study.toml --importance probability --csv > ranking.csv

A terminal shows the first 15 rows. A pipe or a file gets all of them.
A ranking looks at one failure at a time, so it is no plan: `gridharden solve` finds that.";

/// List every line and generator that can fail, the most important first
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Rank {
    /// The study file (TOML)
    #[arg(value_hint = clap::ValueHint::FilePath)]
    study: PathBuf,
    #[command(flatten)]
    importance: ImportanceArgument,
    #[command(flatten)]
    operation: OverrideArguments,
    /// Print CSV instead of text
    #[arg(long, conflicts_with = "json", help_heading = "Output")]
    csv: bool,
}

impl Rank {
    pub(super) fn run(self, terminal: Terminal) -> Outcome {
        let study = self.operation.overrides().applied_to(Study::load(&self.study)?)?;
        let ranking = gridharden::rank(&study, &self.importance.applied_to(Options::default()))?;
        terminal.warn(&ranking.warnings);
        Ok(if terminal.json {
            print(serde_json::to_string_pretty(&ranking).map_err(std::io::Error::from)?)
        } else if self.csv {
            print(ranking.to_csv().trim_end())
        } else if stdout().is_terminal() {
            print(format_args!("{ranking:.SCREEN_ROWS$}"))
        } else {
            print(ranking)
        }?)
    }
}
