//! `gridharden simulate`.

use gridharden::{MonteCarlo, Report};

use crate::arguments::{PlanArguments, RunArguments, StudyFile, count};
use crate::destinations::Destinations;
use crate::failure::Outcome;
use crate::terminal::Terminal;

const EXAMPLES: &str = "\
Examples:
  gridharden simulate study.toml --harden L1-2,L2-3
  gridharden simulate study.toml --plan result.json --samples 50000 --seed 7
  gridharden simulate study.toml --failure-rate-per-km 0.05 --storm flood
  gridharden simulate study.toml --plan result.json --report storms.html --out storms

Each line and generator fails apart from the others, with its `failure_probability`.";
const STORMS: &str = "Storms";

/// Draw random storms, and compare what they lose with and without a plan
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Simulate {
    #[command(flatten)]
    plan: PlanArguments,
    /// How many storms to draw [default: 10000]
    #[arg(long, value_name = "N", value_parser = count, help_heading = STORMS, allow_negative_numbers = true)]
    samples: Option<usize>,
    /// The same seed draws the same storms [default: 0]
    #[arg(long, value_name = "N", help_heading = STORMS)]
    seed: Option<u64>,
    /// Draw only this storm of the study
    #[arg(long, value_name = "NAME", help_heading = STORMS)]
    storm: Option<String>,
    /// Failures for each km in one storm, for lines without a `failure_probability`
    #[arg(long, value_name = "RATE", help_heading = STORMS, allow_negative_numbers = true)]
    failure_rate_per_km: Option<f64>,
    #[command(flatten)]
    study: StudyFile,
    #[command(flatten)]
    run: RunArguments,
    #[command(flatten)]
    destinations: Destinations,
}

impl Simulate {
    pub(super) fn run(self, terminal: Terminal) -> Outcome {
        let options = self.run.options();
        let mut study = self.study.load(terminal)?;
        if let Some(rate) = self.failure_rate_per_km {
            study = study.with_failure_rate_per_km(rate)?;
        }
        let mut storms = MonteCarlo::default();
        if let Some(samples) = self.samples {
            storms = storms.samples(samples);
        }
        if let Some(seed) = self.seed {
            storms = storms.seed(seed);
        }
        if let Some(name) = self.storm {
            storms = storms.storm(name);
        }
        self.destinations.check()?;
        let result = gridharden::simulate(&study, &self.plan.ids()?, &storms, &options)?;
        let printed = terminal.result(&result, &result.warnings, &study);
        self.destinations.write(terminal, printed, || Report::of_simulation(&study, &result))
    }
}
