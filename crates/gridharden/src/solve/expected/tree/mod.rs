//! The best plan where the loss is a sum over paths.
//!
//! `problem` states it. At one price of money, `narrow` rules out most choices, `shares` parts the
//! cost of the rest among storms and lines, and `hull` solves what is then a tree exactly. That gives
//! a bound. `relaxation` looks for the best price, `fit` makes plans that meet the budget, and
//! `search` branches until the two meet.

mod fit;
mod hull;
mod narrow;
mod problem;
mod relaxation;
mod search;
mod shares;
#[cfg(test)]
mod tests;

use problem::Problem;

use super::aim::{Aim, Best};
use super::cuts::Cuts;
use super::model::Model;
use super::world::Linear;
use crate::study::Purchase;

/// Storms lose what `cuts` says, and `constant` and `linear` are lost besides.
pub(super) fn best(model: &Model, cuts: &Cuts, constant: f64, linear: &Linear, aim: &Aim) -> Best {
    let (picks, shed, lower) = search::best(Problem::new(model, cuts, constant, linear), aim);
    let treatments = model.menus.iter().zip(picks).map(|(menu, pick)| menu[pick].treatment);
    Best { purchase: Purchase(treatments.collect()), shed, lower, is_late: false }
}
