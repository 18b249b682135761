//! `gridharden init`.

use std::path::PathBuf;

use crate::failure::Outcome;
use crate::terminal::{Terminal, print, solve_command};

const EXAMPLES: &str = "\
Examples:
  gridharden init Master.dss -o study.toml            a study that names the file
  gridharden init case33bw.m -o study.toml --tables   with the network as CSV, for editing
  gridharden solve study.toml                         its best plan";

/// Write a commented study for an OpenDSS, MATPOWER or pandapower network
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Init {
    /// An OpenDSS master file (.dss), a MATPOWER case (.m) or a pandapower network (.json)
    #[arg(value_hint = clap::ValueHint::FilePath)]
    network: PathBuf,
    /// The study to write
    #[arg(long, short, value_name = "STUDY", default_value = "study.toml")]
    output: PathBuf,
    /// Open these lines, to make a meshed network radial
    #[arg(long, value_name = "ID,ID", value_delimiter = ',')]
    open: Vec<String>,
    /// Write the network as CSV tables beside the study, which then names those instead
    #[arg(long)]
    tables: bool,
    /// Replace a study and tables that are there already
    #[arg(long)]
    force: bool,
}

impl Init {
    pub(super) fn run(self, terminal: Terminal) -> Outcome {
        let init =
            gridharden::Init::default().open(self.open).tables(self.tables).overwrite(self.force);
        let written = init.write(&self.network, &self.output)?;
        terminal.warn(&written.warnings);
        if terminal.json {
            return Ok(print(
                serde_json::to_string_pretty(&written).map_err(std::io::Error::from)?,
            )?);
        }
        let study = self.output.display().to_string();
        let (tables, next) =
            (if self.tables { " and its tables" } else { "" }, solve_command(&study));
        let choices = written.choices.join("\n");
        Ok(print(format!(
            "{choices}\n\nWrote {study}{tables}. Read its comments, then solve it:\n  {next}"
        ))?)
    }
}
