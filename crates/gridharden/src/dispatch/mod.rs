//! The innermost level: how little load a damaged network has to shed.
//!
//! `model` states the problem as a linear program. `fed` and `microgrid` are closed forms that give
//! the same answer where they can prove it, and `radial` finds it from the few `rule`s that bind.
//! `rough` bounds many microgrids quickly. `evaluator` chooses between them for one island, and `cache` remembers.
//! `operator` is the one answer to "what does this damage shed?".
//! `gated` leaves the damage open, for the MILPs of the paper's methods.

pub(crate) mod ac;
mod breach;
mod cache;
mod evaluator;
mod fed;
mod gated;
pub(crate) mod limits;
mod microgrid;
pub(crate) mod model;
mod operator;
mod optimal;
mod radial;
mod reach;
mod rough;
pub(crate) mod rule;
mod schedule;
#[cfg(test)]
mod tests;

pub(crate) use breach::Breach;
pub(crate) use evaluator::{Bracket, Evaluator};
#[cfg(test)]
pub(crate) use evaluator::{island_shed_by_lp, shed_by_lp};
pub(crate) use gated::{Gate, Gated};
pub(crate) use microgrid::kvar_per_kw;
pub(crate) use operator::{Operator, Outage, Response, State};
use optimal::LinkState;
pub(crate) use optimal::{IslandLp, Limit};
pub(crate) use radial::{dispatch_within, priced_shed};
pub(crate) use reach::Binding;
pub(crate) use rough::Rough;
pub(crate) use schedule::{Dispatch, Loss, Power};

/// Which dispatch to take where several shed the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TieBreak {
    Any,
    /// The one that loses the fewest kWh, and then the fewest customer minutes.
    Ranked,
}
