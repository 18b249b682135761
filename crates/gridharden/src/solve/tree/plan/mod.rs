//! The outer level: the plan whose worst case is least.
//!
//! `search` holds the incumbent and the bounds. `passes` turns to four methods in order: `frontier`
//! where no unit can run an island, `hitting` for plans of a few projects, `windows` for microgrids
//! in one storm, and `branching` for the rest. `priced` carries `frontier` over to feeders on which
//! limits bind, and `knapsack` serves both. `choices`, `relaxation`, `pseudocosts` and `repair` serve
//! `branching`.

mod branching;
mod choices;
mod frontier;
mod hitting;
mod knapsack;
mod passes;
mod priced;
mod pseudocosts;
mod relaxation;
mod repair;
mod search;
#[cfg(test)]
mod tests;
mod windows;

pub(in crate::solve) use search::just_above;
pub(super) use search::{Aim, PlanSearch};
