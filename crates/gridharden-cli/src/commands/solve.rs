//! `gridharden solve`.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use gridharden::{Master, Method, Options, Report, Target};

use crate::amount::amount;
use crate::arguments::{ImportanceArgument, SearchArguments, StudyArguments};
use crate::destinations::Destinations;
use crate::failure::Outcome;
use crate::progress;
use crate::terminal::Terminal;

const EXAMPLES: &str = "\
Examples:
  gridharden solve study.toml
  gridharden solve study.toml --report plan.html --out results
  gridharden solve study.toml --budget 6 --line-failures 4
  gridharden solve study.toml --target-shed 25%
  gridharden solve study.toml --time-limit 60 --json > result.json

Ctrl-C stops the search and prints the best plan so far. A second Ctrl-C quits at once.";

/// Find the plan within the budget whose worst case sheds the least
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Solve {
    #[command(flatten)]
    study: StudyArguments,
    /// Find the cheapest plan whose worst case is at most this: a share such as 25%, or kWh
    #[arg(long, value_name = "SHED", value_parser = target, conflicts_with = "budget", allow_hyphen_values = true)]
    target_shed: Option<Target>,
    #[command(flatten)]
    method: MethodArgument,
    #[command(flatten)]
    search: SearchArguments,
    #[command(flatten)]
    destinations: Destinations,
}

#[derive(clap::Args)]
pub(super) struct MethodArgument {
    /// How to search
    #[arg(long, value_parser = method(), default_value = Method::default().name(), help_heading = "Search")]
    method: Method,
    /// How the paper's methods solve their master problem
    #[arg(long, value_parser = master(), default_value = Master::default().name(), help_heading = "Search")]
    master: Master,
    #[command(flatten, next_help_heading = "For pccg-enhanced")]
    importance: ImportanceArgument,
}

impl MethodArgument {
    pub(super) fn applied_to(&self, options: Options) -> Options {
        self.importance.applied_to(options.method(self.method).master(self.master))
    }
}

pub(super) fn method() -> impl TypedValueParser<Value = Method> {
    let names = Method::ALL.iter().map(|method| method.name());
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Method>())
}

pub(super) fn master() -> impl TypedValueParser<Value = Master> {
    let names = Master::ALL.iter().map(|master| master.name());
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Master>())
}

/// Its kWh may be written as any other amount.
fn target(text: &str) -> gridharden::Result<Target> {
    match amount(text.trim().trim_end_matches("kWh")) {
        Ok(kwh) => kwh.to_string().parse(),
        Err(_) => text.parse(),
    }
}

impl Solve {
    pub(super) fn run(self, terminal: Terminal) -> Outcome {
        let options = self.method.applied_to(self.search.options());
        let study = self.study.load(terminal)?;
        self.destinations.check()?;
        let solution = progress::watch(terminal, options, |options| match self.target_shed {
            Some(target) => gridharden::solve_for_target(&study, target, options),
            None => gridharden::solve(&study, options),
        })?;
        let printed = terminal.solution(&solution, &study);
        self.destinations.write(terminal, printed, || Report::new(&study, &solution))
    }
}
