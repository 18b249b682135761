//! What a plan saves in an average year, and whether that repays its cost.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{PlanResult, Status};

/// What is lost, or saved, in an average year.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Yearly {
    /// Weighted kWh, as in the objective.
    pub shed: f64,
    /// The kWh not served, without weights.
    pub energy_kwh: f64,
    /// Customer minutes interrupted. Absent if no bus has `customers`.
    pub customer_minutes: Option<f64>,
    /// `energy_kwh` times the value of lost load. Absent without one.
    pub money: Option<f64>,
}

/// The losses of storms and everyday faults together, without the plan and with it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct YearlyLoss {
    /// With nothing bought.
    pub without_plan: Yearly,
    /// With the plan.
    pub with_plan: Yearly,
    /// The first less the second.
    pub saved: Yearly,
    /// The parts that add up to these: each storm, then everyday faults if there are any.
    pub causes: Vec<CauseLoss>,
    /// The loss of one storm that is exceeded once in 10, 50 and 100 years. It may come from a
    /// sample. Empty without storms, if that was not asked for, or if time ran out.
    pub return_periods: Vec<ReturnLoss>,
    /// The same for rising periods from 1 to 1,000 years, for a chart.
    pub return_curve: Vec<ReturnLoss>,
}

/// What one storm, or all everyday faults, lose in an average year.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct CauseLoss {
    /// The storm's name, or `everyday faults`.
    pub name: String,
    /// The storm's hazard, or `everyday`.
    pub hazard: String,
    /// How many times a year it comes, without the plan.
    pub annual_rate: f64,
    /// With nothing bought.
    pub without_plan: Yearly,
    /// With the plan.
    pub with_plan: Yearly,
}

/// The loss that a single storm exceeds once in so many years, on average.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ReturnLoss {
    /// The return period.
    pub years: f64,
    /// With nothing bought. Each figure is ranked on its own, and is that of one storm.
    pub without_plan: Yearly,
    /// The same with the plan.
    pub with_plan: Yearly,
}

/// The indices of everyday faults alone, without weights.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Reliability {
    /// With nothing bought.
    pub without_plan: Indices,
    /// With the plan.
    pub with_plan: Indices,
}

/// What utilities report for a year.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Indices {
    /// Interruptions for each customer. Absent without `customers`.
    pub saifi: Option<f64>,
    /// Hours without supply for each customer. Absent without `customers`.
    pub saidi_hours: Option<f64>,
    /// The kWh not served.
    pub energy_kwh: f64,
}

/// Whether the money saved repays a cost. The cost falls today, and each saving at its year's end.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Economics {
    /// The study's, as a share.
    pub discount_rate: f64,
    /// For how many years the savings are counted.
    pub years: f64,
    /// The money saved over those years, discounted to today.
    pub benefit: f64,
    /// `benefit` less the cost.
    pub net_present_value: f64,
    /// `benefit` over the cost. Absent if the cost is 0.
    pub benefit_cost_ratio: Option<f64>,
}

/// The result's plan and the best plan for the worst case, each on both objectives.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Comparison {
    /// With nothing bought.
    pub without_plan: BothObjectives,
    /// With the result's plan.
    pub with_plan: BothObjectives,
    /// With `worst_case_plan`.
    pub with_worst_case_plan: BothObjectives,
    /// The plan within the same budget that has the least worst case. It only hardens and builds.
    pub worst_case_plan: PlanResult,
    /// Whether the result's plan has a measure that leaves some risk. Its worst case counts every
    /// measure as hardening that never fails, and so flatters it.
    pub has_partial_measures: bool,
}

/// One plan on both objectives.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct BothObjectives {
    /// Weighted kWh in an average year.
    pub expected: f64,
    /// The weighted kWh of its worst case.
    pub worst_case: f64,
    /// Whether that worst case is proved.
    pub worst_case_status: Status,
}

/// A default, or a figure from the examples, on which a result rests. A user's own should replace it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Assumption {
    /// The key or column that would replace it.
    pub key: String,
    /// One sentence: what was taken, and which figures rest on it.
    pub note: String,
}
