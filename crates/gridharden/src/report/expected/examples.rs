//! Which figures of a result rest on a default or an example, so that each can be marked.

use crate::result::{Assumption, Solution};

/// The kinds of figure that a result gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Figure {
    /// kWh and customer minutes.
    Loss,
    /// SAIFI and SAIDI.
    Indices,
    /// The money lost or saved in a year.
    Money,
    Cost,
    /// The discounted benefit, its ratio to the cost, and the net present value.
    Benefit,
}

/// The figures that rest on `assumption`. Of a key that is not known here, all but the cost may.
pub(super) fn resting_on(assumption: &Assumption) -> &'static [Figure] {
    use Figure::{Benefit, Cost, Indices, Loss, Money};
    let names = |words: &[&str]| words.iter().any(|word| assumption.key.contains(word));
    if names(&["value_of_lost_load"]) {
        &[Money, Benefit]
    } else if names(&["cost"]) {
        &[Cost, Benefit]
    } else if names(&["discount_rate", "years"]) {
        &[Benefit]
    } else if names(&["annual_rate", "hours_per_period", "fragility", "median", "span_m", "storm"])
    {
        &[Loss, Money, Benefit]
    } else {
        &[Loss, Indices, Money, Benefit]
    }
}

/// The kinds of figure that rest on any of `assumptions`.
pub(super) fn marked(assumptions: &[Assumption]) -> Vec<Figure> {
    assumptions.iter().flat_map(resting_on).copied().collect()
}

/// Those of any plan of a sweep, each once.
pub(super) fn of_all(solutions: &[Solution]) -> Vec<Assumption> {
    let mut all = Vec::new();
    for own in solutions.iter().flat_map(|solution| &solution.assumptions) {
        if !all.contains(own) {
            all.push(own.clone());
        }
    }
    all
}
