//! `gridharden assess`.

use gridharden::Report;

use crate::arguments::{PlanArguments, SearchArguments, StudyArguments, ids};
use crate::destinations::Destinations;
use crate::failure::Outcome;
use crate::progress;
use crate::terminal::Terminal;

const EXAMPLES: &str = "\
Examples:
  gridharden assess study.toml                      the worst case as things stand
  gridharden assess study.toml --harden L1-2,DG1    the worst case of this plan
  gridharden assess study.toml --plan result.json   the same for the plan of an earlier result
  gridharden assess study.toml --damage L2-3,L6-7   the shed of this damage
  gridharden assess study.toml --damage \"\"          the shed of the intact network
  gridharden assess study.toml --plan result.json --damage L2-3,L6-7
                                                    a past storm, with and without the plan";

/// Find the worst case of a given plan, or the shed of a given damage
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Assess {
    #[command(flatten)]
    plan: PlanArguments,
    /// These lines and generators fail, vulnerable or not, unless the plan hardens them
    #[arg(long, value_name = "ID,ID", value_delimiter = ',')]
    damage: Option<Vec<String>>,
    #[command(flatten)]
    study: StudyArguments,
    #[command(flatten)]
    search: SearchArguments,
    #[command(flatten)]
    destinations: Destinations,
}

impl Assess {
    pub(super) fn run(self, terminal: Terminal) -> Outcome {
        let options = self.search.options();
        let study = self.study.load(terminal)?;
        self.destinations.check()?;
        let solution = progress::watch(terminal, options, |options| match &self.damage {
            Some(damage) if self.plan.is_given() => {
                gridharden::replay(&study, &self.plan.ids()?, &ids(damage), options)
            }
            Some(damage) => gridharden::assess_damage_with(&study, &ids(damage), options),
            None => gridharden::assess(&study, &self.plan.ids()?, options),
        })?;
        let printed = terminal.solution(&solution, &study);
        self.destinations.write(terminal, printed, || Report::new(&study, &solution))
    }
}
