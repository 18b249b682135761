//! The commands. Each has a file with its arguments, its help and what it does.

mod assess;
mod completions;
mod example;
mod experiments;
mod init;
mod inspect;
mod portfolio;
mod programme;
mod rank;
mod schema;
mod simulate;
mod solve;
mod sweep;

use clap::{CommandFactory, Parser, Subcommand};

use crate::failure::Outcome;
use crate::terminal::Terminal;

const EXAMPLES: &str = "\
Start here:
  gridharden example ieee33 demo      write a bundled study into demo/
  gridharden solve demo/paper.toml    find its best plan
  gridharden init Master.dss          write a study for your own feeder

Exit status: 0 with a result, 2 for bad input, 1 for any other failure, 130 after Ctrl-C.";

/// Finds the hardening plan for a radial feeder whose worst case sheds the least load, and proves it
#[derive(Parser)]
#[command(name = "gridharden", bin_name = "gridharden", version, after_help = EXAMPLES)]
pub(crate) struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    terminal: Terminal,
}

#[derive(Subcommand)]
enum Command {
    Solve(solve::Solve),
    Assess(assess::Assess),
    Simulate(simulate::Simulate),
    Rank(rank::Rank),
    Sweep(sweep::Sweep),
    #[command(alias = "program")]
    Programme(programme::Programme),
    Portfolio(portfolio::Portfolio),
    Experiments(experiments::RunExperiments),
    Inspect(inspect::Inspect),
    Init(init::Init),
    Example(example::WriteExample),
    Schema(schema::Schema),
    Completions(completions::Completions),
}

impl Cli {
    pub(crate) fn run(self) -> Outcome {
        match self.command {
            Command::Solve(command) => command.run(self.terminal),
            Command::Assess(command) => command.run(self.terminal),
            Command::Simulate(command) => command.run(self.terminal),
            Command::Rank(command) => command.run(self.terminal),
            Command::Sweep(command) => command.run(self.terminal),
            Command::Programme(command) => command.run(self.terminal),
            Command::Portfolio(command) => command.run(self.terminal),
            Command::Experiments(command) => command.run(self.terminal),
            Command::Inspect(command) => command.run(self.terminal),
            Command::Init(command) => command.run(self.terminal),
            Command::Example(command) => command.run(self.terminal),
            Command::Schema(command) => command.run(),
            Command::Completions(command) => command.run(Self::command()),
        }
    }
}
