//! What a portfolio returns. These types are the JSON, field for field.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{DamageResult, PlanResult};
use crate::study::Objective;

/// One budget shared out over many feeders. Every shed is a sum of their worst cases, or of their
/// expected losses in a year.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct PortfolioResult {
    /// The version of this format.
    pub format: u32,
    /// Whether the share-out is proved to be the best.
    pub status: PortfolioStatus,
    /// The most that all plans together could cost.
    pub budget: f64,
    /// What they do cost.
    pub cost: f64,
    /// What `objective` and its bounds measure.
    #[serde(default)]
    pub objective_kind: Objective,
    /// The shed of each feeder's `worst_case`, or its expected shed, added up.
    pub objective: f64,
    /// The sum of the feeders' 95 % intervals, if the loss of any is an estimate.
    #[serde(default)]
    pub objective_interval: Option<[f64; 2]>,
    /// No plans for `feeders` that are together within the budget do better.
    pub lower_bound: f64,
    /// The worst cases of these plans add up to no more.
    pub upper_bound: f64,
    /// The shed if all load were lost.
    pub demand: f64,
    /// With nothing hardened.
    pub without_plan: WorstShed,
    /// What each feeder gets, in the order given.
    pub feeders: Vec<FeederResult>,
    /// The feeders that have no part in any of the above.
    pub failed: Vec<FailedFeeder>,
    /// Some of what less money buys, by rising cost. These share-outs are not proved to be the best.
    pub smaller_budgets: Vec<Outlay>,
    /// How many points of the feeders' curves were solved in this run.
    pub points_solved: usize,
    /// How many were taken from an earlier run.
    pub points_reused: usize,
    /// The wall time, with reading the studies and writing their reports.
    pub seconds: f64,
}

/// How a portfolio ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PortfolioStatus {
    /// Every feeder has its part, and the bounds are within the gap.
    Optimal,
    /// Some feeders failed. The bounds hold for the others.
    Incomplete,
    /// The bounds are apart, as time ran out for some points of the curves.
    TimeLimit,
    /// The bounds are apart, as there were too many near-equal share-outs to go through.
    Unproved,
    /// It was told to stop first. The bounds hold for the feeders that had been started.
    Interrupted,
    /// The bounds are apart, as the expected loss of some feeders is an estimate.
    Estimated,
}

/// Where a worst case lies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct WorstShed {
    /// The shed of the worst damage found.
    pub objective: f64,
    /// No damage sheds more.
    pub upper_bound: f64,
}

/// One feeder's part of a portfolio.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct FeederResult {
    /// Its name, which no other feeder has.
    pub name: String,
    /// Its study file, as that was given.
    pub file: String,
    /// What it buys. The plan's cost is its share of the budget.
    pub plan: PlanResult,
    /// The shed of `worst_case`.
    pub objective: f64,
    /// No damage that the plan allows sheds more.
    pub upper_bound: f64,
    /// The worst damage found among those that the plan allows.
    pub worst_case: DamageResult,
    /// The shed if all its load were lost.
    pub demand: f64,
    /// With nothing hardened.
    pub without_plan: WorstShed,
    /// The budgets that it was solved for, in rising order.
    pub curve: Vec<CurvePoint>,
    /// The path of its report from the summary page, if reports were written.
    pub report: Option<String>,
    /// What a user should know about its input.
    pub warnings: Vec<String>,
}

/// One feeder at one budget.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct CurvePoint {
    /// The most that a plan could cost.
    pub budget: f64,
    /// What the best plan found costs.
    pub cost: f64,
    /// The shed of the worst damage found for that plan.
    pub objective: f64,
    /// No plan within `budget` does better.
    pub lower_bound: f64,
    /// No damage that the plan allows sheds more.
    pub upper_bound: f64,
}

/// A feeder that could not be read or solved.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct FailedFeeder {
    /// Its name, or its file if that could not be read.
    pub name: String,
    /// Its study file, as that was given.
    pub file: String,
    /// What went wrong, with one line for each fault.
    pub message: String,
    /// Whether the fault is in its files.
    pub bad_input: bool,
}

/// Money, and the shed that it can be held to.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Outlay {
    /// What is spent.
    pub cost: f64,
    /// The shed that goes with it.
    pub shed: f64,
}
