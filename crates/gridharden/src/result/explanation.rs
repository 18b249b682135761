//! What a plan is worth: the figures of a filing, each storm, each project and the alternative.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{DamageResult, PlanResult, Status};

/// What one damage costs the customers, averaged over the study's scenarios.
///
/// For a worst case, that damage is the one with the largest weighted shed. These are the figures
/// of that one event, never those of a year or of an average storm.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Impact {
    /// The kWh not served, without weights.
    pub energy_kwh: f64,
    /// Each bus's customers times the largest share of its load that it loses in any period.
    /// Absent if no bus has `customers`.
    pub customers_affected: Option<f64>,
    /// Customer minutes interrupted. Absent if no bus has `customers`.
    pub customer_minutes: Option<f64>,
    /// `energy_kwh` times the value of lost load. Absent without one.
    pub money: Option<f64>,
}

/// The worst case of a plan or a storm other than the one that was asked about.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Assessment {
    /// Whether `objective` is proved to be within the gap of the worst.
    pub status: Status,
    /// The shed of `worst_case`.
    pub objective: f64,
    /// No damage sheds more.
    pub upper_bound: f64,
    /// The worst damage found.
    pub worst_case: DamageResult,
    /// What that damage costs the customers.
    pub worst_case_impact: Impact,
}

/// The worst that one named storm can do.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct StormResult {
    /// The storm's name.
    pub name: String,
    /// Where it strikes. Absent for everywhere.
    pub zones: Option<Vec<String>>,
    /// How many lines it could break.
    pub line_failures: usize,
    /// How many generators it could break.
    pub generator_failures: usize,
    /// Its worst case under the plan. Absent if that was not asked for, or time ran out before it.
    pub with_plan: Option<Assessment>,
    /// Its worst case if nothing is hardened. Absent likewise.
    pub without_plan: Option<Assessment>,
}

/// Why a project is in the plan: the worst case of the plan without it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct IfDropped {
    /// How far this worst case is above the plan's `objective`.
    pub rise: f64,
    /// The worst case of the rest of the plan.
    #[serde(flatten)]
    pub assessment: Assessment,
}

/// What the same budget buys by ranking projects on single-outage shed for each unit of cost.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct RankedPlan {
    /// What it hardens.
    pub plan: PlanResult,
    /// Its worst case under the study's whole threat.
    #[serde(flatten)]
    pub assessment: Assessment,
}

/// What switching is worth: the plan and the worst case of the same study with no switch operated.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct WithoutSwitching {
    /// The best plan found for that study. For a given plan, it is that plan without its ties.
    pub plan: PlanResult,
    /// Its worst case without switching. For a best plan, `optimal` also proves the plan.
    #[serde(flatten)]
    pub assessment: Assessment,
    /// The worst case of that plan once the operator does switch. Absent for a given plan, and if
    /// time ran out before it.
    pub if_switched: Option<Assessment>,
}
