//! The outer level: the plan whose worst case is least.
//!
//! `search` holds the best plan and the bounds. `passes` turns to three methods in order: `frontier`
//! where no unit can run an island, `hitting` for plans of a few projects, and `branching` for the
//! rest. `knapsack` serves the first; `choices`, `relaxation` and `repair` serve the last.

mod branching;
mod choices;
mod frontier;
mod hitting;
mod knapsack;
mod passes;
mod relaxation;
mod repair;
mod search;
#[cfg(test)]
mod tests;

#[cfg(test)]
pub(super) use search::CUTS_ONLY;
pub(super) use search::Search;
pub(in crate::solve) use search::just_above;
