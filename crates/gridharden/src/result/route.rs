//! A plan's lines as a crew would build them.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Connected work under one measure. What is behind it is so in the normal state of the switches.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct RouteResult {
    /// The id of the bus at its end towards the source.
    pub start: String,
    /// The ids of the buses at its far ends, the furthest first.
    pub ends: Vec<String>,
    /// The ids of its lines, each after those between it and the source.
    pub lines: Vec<String>,
    /// The names of the projects that it joins.
    pub projects: Vec<String>,
    /// Its measure. Absent for the worst-case objective.
    pub measure: Option<String>,
    /// Its length. Absent unless each of its lines has one.
    pub length_km: Option<f64>,
    /// The cost of its projects.
    pub cost: f64,
    /// The nominal load that is fed through any of its lines.
    pub load_kw: f64,
    /// The customers of that load. Absent if no bus has `customers`.
    pub customers: Option<f64>,
    /// The ids of the critical loads in it, the most weighted kW first.
    pub critical_loads: Vec<String>,
}

impl super::PlanResult {
    /// The length of the lines that it hardens, if it hardens any and each has one.
    pub(crate) fn length_km(&self) -> Option<f64> {
        let lengths = self.routes.iter().map(|route| route.length_km);
        lengths.sum::<Option<f64>>().filter(|&km| km > 0.0)
    }
}
