//! A lower label for an island with a source, from prices on its limits.
//!
//! At any prices on the rules, an island sheds at least what its loads would pay, each up to its weight,
//! less what its units could earn and what the rules allow. A damaged feeder does no better than the
//! intact one without the lost loads and units, provided that no band is narrower than the one above it.
//! So the prices are those of a feeder whose bands are widened to that.

use crate::dispatch::rule::bands;
use crate::dispatch::{Evaluator, priced_shed};
use crate::network::{Damage, Item};
use crate::stop::{Stop, Stoppable};

/// A value for each bus, whose sum over a fed island is at most its shed, whichever generators fail.
/// The prices are the best for the lines of `damage`. `None` if no limit has a price.
pub(in crate::solve::tree) fn priced_sheds(
    evaluator: &Evaluator,
    damage: &Damage,
    stop: &Stop,
) -> Stoppable<Option<Vec<f64>>> {
    if evaluator.sources_suffice() {
        return Ok(None);
    }
    let study = evaluator.study();
    let mut sheds = vec![0.0; study.network.buses().len()];
    for feeder in study.network.feeder_islands().iter().filter(|feeder| feeder.fed) {
        let mut bands = bands(study, feeder);
        let mut lost = vec![false; bands.len()];
        for link in &feeder.links {
            lost[link.child] = lost[link.parent] || damage.contains(Item::Line(link.line));
            let (above, own) = (bands[link.parent], &mut bands[link.child]);
            (own.low, own.high) = (own.low.min(above.low), own.high.max(above.high));
        }
        for scenario in &study.operation.scenarios {
            stop.check()?;
            let priced = priced_shed(study, feeder, scenario, &bands, &lost);
            for (slot, value) in priced.into_iter().enumerate() {
                // Every island with more than its source has the feeder's head.
                sheds[feeder.buses[slot.max(1)].index()] += value;
            }
        }
    }
    Ok(sheds.iter().any(|&shed| shed > 0.0).then_some(sheds))
}
