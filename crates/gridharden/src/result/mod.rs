//! What `solve` and `assess` return. These types are the JSON, field for field.

mod ac;
mod explanation;
mod inspection;
mod portfolio;
mod programme;
mod ranking;
mod route;
#[cfg(test)]
mod schema;
mod simulation;
mod yearly;

use std::collections::BTreeMap;

pub use ac::{AcCheck, AcFigures, AcIsland};
pub use explanation::{Assessment, IfDropped, Impact, RankedPlan, StormResult, WithoutSwitching};
pub use inspection::{Inspection, PowerFlow};
pub use portfolio::{CurvePoint, FailedFeeder, FeederResult, Outlay};
pub use portfolio::{PortfolioResult, PortfolioStatus, WorstShed};
pub(crate) use programme::cost_of;
pub use programme::{Dropped, OwnOptimum, Programme, ProgrammeYear};
pub use ranking::{Importance, ItemKind, RankedItem, Ranking};
pub use route::RouteResult;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::network::Island;
use crate::study::{Objective, Units};
pub use simulation::{Estimate, Outcomes, Simulation, Statistics};
pub use yearly::{Assumption, BothObjectives, CauseLoss, Comparison, Economics};
pub use yearly::{Indices, Reliability, ReturnLoss, Yearly, YearlyLoss};

/// The version of the result format.
pub(crate) const FORMAT: u32 = 1;

/// A plan, its worst case and the bounds that prove it. All sheds are expected, weighted kWh.
///
/// If `objective_kind` is `expected`, the objective and its bounds are weighted kWh a year, no one
/// damage is shown, and `worst_case`, `islands` and `storms` are empty.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Solution {
    /// The version of this format.
    pub format: u32,
    /// The study's name.
    pub study: String,
    /// How the study wants money and length to be shown.
    #[serde(default)]
    pub units: Units,
    /// Which question was asked.
    pub question: Question,
    /// Whether the bounds met.
    pub status: Status,
    /// The method's name, as given to `--method`.
    pub method: String,
    /// The most that a plan could cost.
    pub budget: f64,
    /// How many lines could fail.
    pub line_failures: usize,
    /// How many generators could fail.
    pub generator_failures: usize,
    /// What `objective` and its bounds measure.
    #[serde(default)]
    pub objective_kind: Objective,
    /// The shed of `worst_case`, or the plan's expected shed in a year.
    pub objective: f64,
    /// The two ends of the 95 % interval of `objective`. Absent if a proof makes it needless.
    #[serde(default)]
    pub objective_interval: Option<[f64; 2]>,
    /// No plan within the budget does better. For a given plan: its worst case is at least this.
    pub lower_bound: f64,
    /// No damage that the plan allows sheds more; or the plan's expected shed is at most this.
    pub upper_bound: f64,
    /// The shed if all load were lost.
    pub demand: f64,
    /// `objective` over `demand`, or 0 without demand.
    pub shed_fraction: f64,
    /// What is hardened.
    pub plan: PlanResult,
    /// The worst damage found among those that the plan allows.
    pub worst_case: DamageResult,
    /// How the operator answers that damage. Absent in a study without switching.
    #[serde(default)]
    pub switching: Option<Switching>,
    /// The ids of the buses that its faults take out with them, up to the nearest switches.
    #[serde(default)]
    pub dark_buses: Vec<String>,
    /// What that damage costs the customers. Absent if time ran out, and in an old result.
    #[serde(default)]
    pub worst_case_impact: Option<Impact>,
    /// The money that one kWh not served is counted as, if the study gives it.
    #[serde(default)]
    pub value_of_lost_load: Option<f64>,
    /// What that damage leaves, largest shed first.
    pub islands: Vec<IslandResult>,
    /// That damage's dispatch under the AC power flow. Absent if time ran out, and in an old result.
    #[serde(default)]
    pub ac_check: Option<AcCheck>,
    /// The worst case if nothing is hardened. For a given damage: what that does without the plan,
    /// or absent if there is no plan.
    pub without_plan: Option<Baseline>,
    /// The study's named storms, each with its own worst case.
    #[serde(default)]
    pub storms: Vec<StormResult>,
    /// The plan that ranking buys. Absent unless a best plan was found and explained in time.
    #[serde(default)]
    pub ranked_plan: Option<RankedPlan>,
    /// The same question without switching. Absent unless the study switches and was explained in time.
    #[serde(default)]
    pub without_switching: Option<WithoutSwitching>,
    /// The target, if the question was for the cheapest plan that meets one.
    #[serde(default)]
    pub target: Option<TargetResult>,
    /// In a sweep: what the plan for the next smaller budget has and this one has not, if anything.
    #[serde(default)]
    pub drops: Option<Dropped>,
    /// What is lost in an average year. Absent for the worst-case objective.
    #[serde(default)]
    pub yearly: Option<YearlyLoss>,
    /// The indices of everyday faults. Absent without any, and for the worst-case objective.
    #[serde(default)]
    pub reliability: Option<Reliability>,
    /// Whether `yearly` repays the plan. It needs `[economics]` and a value of lost load.
    #[serde(default)]
    pub economics: Option<Economics>,
    /// An expected-loss plan beside the worst-case plan. Absent if the study lets nothing fail in
    /// the worst case, if that was not asked for, or if time ran out.
    #[serde(default)]
    pub comparison: Option<Comparison>,
    /// The defaults and example figures on which `yearly` rests.
    #[serde(default)]
    pub assumptions: Vec<Assumption>,
    /// The wall time from the loaded study to the proved result, without explaining it.
    pub seconds: f64,
    /// Both bounds as they moved.
    pub iterations: Vec<Iteration>,
    /// What a user should know about the input and this result.
    pub warnings: Vec<String>,
}

/// A target for the worst case, and whether a plan can meet it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct TargetResult {
    /// The most that the worst case may shed.
    pub shed: f64,
    /// True if the result's plan meets it, false if no plan does, absent if time ran out first.
    pub reachable: Option<bool>,
    /// No plan that costs less meets it.
    pub cost_lower_bound: f64,
}

/// What a [`Solution`] answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Question {
    /// Which plan within the budget has the least worst case?
    BestPlan,
    /// What is the worst case of this plan?
    GivenPlan,
    /// What does this damage shed?
    GivenDamage,
}

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// The bounds are within the gap.
    Optimal,
    /// Time ran out first. The bounds still hold.
    TimeLimit,
    /// It was told to stop first. The bounds still hold.
    Interrupted,
    /// The search ended without a proof. The bounds still hold, and `objective` comes from a sample
    /// that the plan was not chosen on, or is exact if `objective_interval` has no width.
    Estimated,
}

/// What a plan hardens and builds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct PlanResult {
    /// The ids of the lines that it hardens.
    pub lines: Vec<String>,
    /// The ids of the generators that it hardens.
    pub generators: Vec<String>,
    /// The ids of the candidates that it builds.
    #[serde(default)]
    pub built: Vec<String>,
    /// The measure of each line and generator, by its id. Empty for the worst-case objective.
    #[serde(default)]
    pub measures: BTreeMap<String, String>,
    /// Its total cost.
    pub cost: f64,
    /// The same items, grouped as they are bought.
    pub projects: Vec<ProjectResult>,
    /// Its hardened lines, joined into connected work, outwards from the source.
    #[serde(default)]
    pub routes: Vec<RouteResult>,
}

impl PlanResult {
    /// All that it hardens or builds, as [`assess`](crate::assess) takes it: `ID`, or `ID=MEASURE`.
    pub fn ids(&self) -> Vec<String> {
        with_measures([&self.lines, &self.generators, &self.built], &self.measures)
    }
}

pub(crate) fn with_measures(
    ids: [&Vec<String>; 3],
    measures: &BTreeMap<String, String>,
) -> Vec<String> {
    let named = |id: &String| measures.get(id).map_or(id.clone(), |own| format!("{id}={own}"));
    ids.into_iter().flatten().map(named).collect()
}

/// Items that are bought together: a section, one line or generator, or one candidate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ProjectResult {
    /// The section's name, or the item's id.
    pub name: String,
    /// The ids of its items.
    pub items: Vec<String>,
    /// Its cost.
    pub cost: f64,
    /// The worst case without it. Absent if that was not asked for, or time ran out before it.
    #[serde(default)]
    pub if_dropped: Option<IfDropped>,
    /// Its measure, or `build` for a candidate. Absent for the worst-case objective.
    #[serde(default)]
    pub measure: Option<String>,
    /// The length of its lines. Absent unless it has lines and each has a length.
    #[serde(default)]
    pub length_km: Option<f64>,
    /// How much more a year would lose if the plan lacked it. These need not add up to the plan's
    /// saving. Absent for the worst-case objective, if not asked for, or if time ran out.
    #[serde(default)]
    pub saved: Option<Yearly>,
    /// Whether that saving repays its cost.
    #[serde(default)]
    pub economics: Option<Economics>,
}

/// What fails.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct DamageResult {
    /// The ids of the failed lines.
    pub lines: Vec<String>,
    /// The ids of the failed generators.
    pub generators: Vec<String>,
}

/// The fewest operations that bring a damage's shed to its least. Lines are opened first.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Switching {
    /// The ids of the ties that are closed.
    pub close: Vec<String>,
    /// The ids of the lines that are opened, besides those that isolate a fault.
    pub open: Vec<String>,
}

/// The worst case, or the expected loss, with nothing hardened.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Baseline {
    /// Whether `objective` is proved to be within the gap of the worst.
    pub status: Status,
    /// The shed of `worst_case`.
    pub objective: f64,
    /// No damage sheds more.
    pub upper_bound: f64,
    /// `objective` over the demand.
    pub shed_fraction: f64,
    /// The worst damage found.
    pub worst_case: DamageResult,
    /// How the operator answers that damage. Absent in a study without switching.
    #[serde(default)]
    pub switching: Option<Switching>,
    /// The ids of the buses that its faults take out with them, up to the nearest switches.
    #[serde(default)]
    pub dark_buses: Vec<String>,
    /// What that damage costs the customers. Absent if time ran out, and in an old result.
    #[serde(default)]
    pub worst_case_impact: Option<Impact>,
    /// What that damage leaves, largest shed first.
    pub islands: Vec<IslandResult>,
}

/// One connected part of the damaged network.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct IslandResult {
    /// What gives it voltage.
    pub kind: IslandKind,
    /// The ids of its buses. The first is the source, or the bus that was nearest to it.
    pub buses: Vec<String>,
    /// The ids of its working generators, but for those of 0 kW that cannot form a grid.
    pub generators: Vec<String>,
    /// The ids of its storage units.
    pub storage: Vec<String>,
    /// Its part of the study's demand.
    pub demand: f64,
    /// Its part of the objective.
    pub shed: f64,
}

/// What gives an island its voltage.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum IslandKind {
    /// A source.
    Fed,
    /// Its own grid-forming units.
    Microgrid,
    /// Nothing.
    Dead,
}

impl IslandKind {
    pub(crate) fn of(island: &Island) -> Self {
        match (island.fed, island.energised) {
            (true, _) => Self::Fed,
            (false, true) => Self::Microgrid,
            (false, false) => Self::Dead,
        }
    }
}

/// Both bounds at one moment of a search.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Iteration {
    /// As in [`Solution`].
    pub lower_bound: f64,
    /// As in [`Solution`].
    pub upper_bound: f64,
    /// The time since the start.
    pub seconds: f64,
}
