//! Plans in a row: a programme over several years, and what one plan drops of another.

use std::collections::HashSet;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{PlanResult, ProjectResult, Solution, Status};

/// What to build in each year. Each year's plan contains that of the year before.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Programme {
    /// The version of this format.
    pub format: u32,
    /// The study's name.
    pub study: String,
    /// `optimal` if every search was proved: the last plan is then the best for all the money, and
    /// each earlier plan is the best part of the next. Another order may serve some year better.
    pub status: Status,
    /// All that is built by the end.
    pub plan: PlanResult,
    /// The years, in order.
    pub years: Vec<ProgrammeYear>,
    /// The whole result for that last plan, as `solve` gives it for all the money.
    pub solution: Solution,
    /// The wall time of all searches.
    pub seconds: f64,
    /// What a user should know about the input and this result.
    pub warnings: Vec<String>,
}

/// One year of a programme.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ProgrammeYear {
    /// Its number, from 1.
    pub year: usize,
    /// The money that this year brings.
    pub budget: f64,
    /// The budgets up to this year, added up. Money that is not spent is carried over.
    pub budget_so_far: f64,
    /// The projects that are done in this year.
    pub projects: Vec<ProjectResult>,
    /// What they cost.
    pub cost: f64,
    /// All that is built by the end of this year.
    pub plan: PlanResult,
    /// Whether both this plan and `own_optimum` are proved.
    pub status: Status,
    /// The objective of this plan, as in [`Solution`].
    pub objective: f64,
    /// No part of the next year's plan within `budget_so_far` does better. In the last year, no plan.
    pub lower_bound: f64,
    /// This plan does no worse.
    pub upper_bound: f64,
    /// The best plan for `budget_so_far`, if no later year had to be thought of.
    pub own_optimum: OwnOptimum,
    /// `objective` less that of `own_optimum`, or 0 if that is negative.
    pub gives_up: f64,
    /// Proved: no plan within `budget_so_far` beats this one by more.
    pub gives_up_at_most: f64,
}

/// The best plan for one budget, taken alone.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct OwnOptimum {
    /// What it hardens and builds.
    pub plan: PlanResult,
    /// Its objective, as in [`Solution`].
    pub objective: f64,
    /// No plan within the budget does better.
    pub lower_bound: f64,
}

/// What the plan for a smaller budget has, and that for a larger budget has not.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Dropped {
    /// The smaller budget.
    pub budget: f64,
    /// The names of the projects.
    pub projects: Vec<String>,
    /// What they cost together.
    pub cost: f64,
}

impl PlanResult {
    /// Its projects that `other`, a plan for the same study, does not have.
    pub(crate) fn beyond(&self, other: &Self) -> Vec<ProjectResult> {
        let theirs: HashSet<_> = other.projects.iter().map(identity).collect();
        let own = self.projects.iter().filter(|project| !theirs.contains(&identity(project)));
        own.cloned().collect()
    }
}

fn identity(project: &ProjectResult) -> (&str, &[String], Option<&str>) {
    (&project.name, &project.items, project.measure.as_deref())
}

pub(crate) fn cost_of(projects: &[ProjectResult]) -> f64 {
    projects.iter().fold(0.0, |sum, project| sum + project.cost)
}
