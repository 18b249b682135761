//! The charts, as SVG. The page and the exported files show the same ones.

mod bounds;
mod convergence;
mod curve;
mod plot;
mod portfolio;
mod supply;
mod yearly;

pub(super) use bounds::bounds;
pub(crate) use convergence::convergence;
pub(super) use curve::budget_curve;
pub(super) use portfolio::spending;
pub(super) use supply::supply;
pub(super) use yearly::{cost_against_loss, return_periods, storm_statistics};
