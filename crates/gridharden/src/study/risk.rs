//! What expected loss adds to a study: the objective, measures, everyday faults and economics.

use std::str::FromStr;
use std::sync::Arc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Study;
use crate::error::{Error, Result};

/// The name of the measure that costs an item's own `cost` and leaves no risk.
pub(crate) const HARDEN: &str = "harden";
/// What stands for everyday faults among the hazards of a measure.
pub(crate) const EVERYDAY: &str = "everyday";

/// What the best plan has the least of. It parses from `worst_case` or `expected`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Objective {
    /// The shed of the worst damage that the counts of failures allow, in weighted kWh.
    #[default]
    WorstCase,
    /// The shed of storms and everyday faults in an average year, in weighted kWh a year.
    Expected,
}

impl Objective {
    /// Its name in a study file and in results.
    pub fn name(self) -> &'static str {
        match self {
            Self::WorstCase => "worst_case",
            Self::Expected => "expected",
        }
    }
}

impl FromStr for Objective {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let name = text.trim().to_lowercase().replace(['-', ' '], "_");
        let found = [Self::WorstCase, Self::Expected].into_iter().find(|own| own.name() == name);
        found.ok_or_else(|| {
            Error::Input(format!("the objective is {text:?}; give \"worst_case\" or \"expected\""))
        })
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Risk {
    pub objective: Objective,
    /// With none, lines have only [`HARDEN`].
    pub measures: Vec<Measure>,
    /// For lines without their own `faults_per_year`.
    pub faults_per_km_year: f64,
    /// For lines without their own.
    pub repair_hours: Option<f64>,
    /// As the study gives it.
    pub switching_hours: Option<f64>,
    pub discounting: Option<Discounting>,
}

/// One way to make a line fail less often.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Measure {
    pub name: String,
    /// A line's cost is this times its length, or else `cost_factor` times its own cost.
    pub cost_per_km: Option<f64>,
    pub cost_factor: f64,
    /// For a hazard that `by_hazard` does not name.
    pub effectiveness: f64,
    pub by_hazard: Vec<(String, f64)>,
}

impl Measure {
    /// The share of a line's faults from `hazard` that it leaves.
    pub(crate) fn remaining(&self, hazard: &str) -> f64 {
        let own = self.by_hazard.iter().find(|(name, _)| name == hazard);
        1.0 - own.map_or(self.effectiveness, |(_, effectiveness)| *effectiveness)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Discounting {
    pub rate: f64,
    pub years: f64,
}

impl Discounting {
    /// What 1 at the end of each year is worth today.
    pub(crate) fn annuity(self) -> f64 {
        if self.rate == 0.0 {
            return self.years;
        }
        -(-self.years * self.rate.ln_1p()).exp_m1() / self.rate
    }
}

impl Study {
    /// What its best plan has the least of.
    pub fn objective(&self) -> Objective {
        self.risk.objective
    }

    /// The same study with another objective.
    #[must_use]
    pub fn with_objective(mut self, objective: Objective) -> Self {
        self.risk = Arc::new(Risk { objective, ..Risk::clone(&self.risk) });
        self
    }
}
