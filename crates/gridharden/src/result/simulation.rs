//! What `simulate` returns. These types are the JSON, field for field.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Assumption, PlanResult};
use crate::study::Units;

/// What random storms lose without a plan and with it. All figures are for one storm, not a year.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Simulation {
    /// The version of this format.
    pub format: u32,
    /// The study's name.
    pub study: String,
    /// How the study wants money and length to be shown.
    #[serde(default)]
    pub units: Units,
    /// The named storm to whose zones the failures were kept, if any.
    pub storm: Option<String>,
    /// How many storms were drawn. Fewer than asked for if it was stopped early.
    pub samples: usize,
    /// The same seed draws the same storms.
    pub seed: u64,
    /// The shed if all load were lost.
    pub demand: f64,
    /// The money that one kWh not served is counted as, if the study gives it.
    pub value_of_lost_load: Option<f64>,
    /// What is hardened.
    pub plan: PlanResult,
    /// With nothing hardened.
    pub without_plan: Outcomes,
    /// With the plan, in the same storms.
    pub with_plan: Outcomes,
    /// How much less the plan sheds on average, from the difference in each storm.
    pub mean_shed_avoided: Estimate,
    /// The defaults and example figures on which it rests.
    #[serde(default)]
    pub assumptions: Vec<Assumption>,
    /// The wall time from the loaded study to this result.
    pub seconds: f64,
    /// What a user should know about the input and this result.
    pub warnings: Vec<String>,
}

/// What the drawn storms do under one plan.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Outcomes {
    /// How many lines and generators fail in a storm, on average.
    pub mean_failures: f64,
    /// Weighted kWh.
    pub shed: Statistics,
    /// The kWh not served, without weights.
    pub energy_kwh: Statistics,
    /// Absent if no bus has `customers`.
    pub customer_minutes: Option<Statistics>,
    /// `energy_kwh` times the value of lost load. Absent without one.
    pub money: Option<Statistics>,
}

/// How one figure varies from storm to storm.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Statistics {
    /// The mean.
    pub mean: Estimate,
    /// The 95th percentile.
    pub p95: Estimate,
    /// The 95 % conditional value at risk: the mean of the worst 5 % of storms.
    pub cvar95: Estimate,
}

/// A figure from a sample, and its 95 % confidence interval.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Estimate {
    /// The sample's figure.
    pub value: f64,
    /// The interval's lower end.
    pub low: f64,
    /// The interval's upper end.
    pub high: f64,
}
