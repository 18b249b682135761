//! How a worst case's dispatch fares under the AC power flow.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The dispatch of a result's worst case, run through an AC power flow.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct AcCheck {
    /// Where the result leans on the linear model, each in a sentence. Empty if it does nowhere.
    pub concerns: Vec<String>,
    /// Over all islands.
    #[serde(flatten)]
    pub figures: AcFigures,
    /// Each island that has voltage.
    pub islands: Vec<AcIsland>,
}

/// One island's part of an [`AcCheck`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct AcIsland {
    /// The first of its buses.
    pub bus: String,
    /// Over its periods and scenarios.
    #[serde(flatten)]
    pub figures: AcFigures,
}

/// The extremes among the periods and scenarios whose power flow has a solution.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct AcFigures {
    /// Whether every one of them has.
    pub converged: bool,
    /// In per unit.
    pub min_voltage: Option<f64>,
    /// Where that is.
    pub min_voltage_bus: Option<String>,
    /// In per unit.
    pub max_voltage: Option<f64>,
    /// The most that a voltage is outside its bus's band, in per unit.
    pub voltage_violation: f64,
    /// The largest kW or kvar of a line, as a share of its rating. Absent without ratings.
    pub max_loading: Option<f64>,
    /// Which line that is.
    pub max_loading_line: Option<String>,
    /// By how much `max_loading` exceeds 1, or else 0.
    pub max_overload: f64,
    /// The expected losses, over all periods.
    pub losses_kwh: f64,
    /// The most kW of losses that an island's own units have no room for.
    pub shortfall_kw: f64,
}
