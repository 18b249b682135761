//! Plain random storms in which something fails, drawn once for all plans.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::lost::chance;
use super::model::Model;
use crate::network::{Damage, Item};

/// More expected faults than this are as certain to break an item.
const CERTAIN: f64 = 50.0;

/// The items that fail, each with the expected faults that it takes to break it.
pub(super) struct Draw(Vec<(Item, f64)>);

impl Draw {
    /// What still fails where fewer `faults` are expected.
    pub(super) fn under(&self, model: &Model, faults: &[f64]) -> Damage {
        self.0.iter().filter(|own| own.1 < faults[model.index(own.0)]).map(|own| own.0).collect()
    }
}

/// The chance that anything fails in a storm with these `faults`, and `count` such storms.
///
/// The items' expected faults are laid end to end, and faults fall on that line as a Poisson process.
pub(super) fn draws(
    model: &Model,
    faults: &[f64],
    count: usize,
    seed: u64,
) -> (f64, impl Iterator<Item = Draw> + use<>) {
    let (mut stretches, mut total) = (Vec::new(), 0.0);
    for &item in model.items.iter().filter(|&&item| faults[model.index(item)] > 0.0) {
        let start = total;
        total += faults[model.index(item)].min(CERTAIN);
        stretches.push((item, start, total));
    }
    let (any, mut dice) = (chance(total), ChaCha8Rng::seed_from_u64(seed));
    let draw = move |number: usize| {
        let mut uniform = || (dice.next_u64() >> 11) as f64 / (1_u64 << 53) as f64;
        let mut at = -(-any * (number as f64 + uniform()) / count as f64).ln_1p();
        let (mut failed, mut rest) = (Vec::new(), &stretches[..]);
        loop {
            rest = &rest[rest.partition_point(|own| own.2 <= at)..];
            let Some(&(item, start, end)) = rest.first() else { return Draw(failed) };
            failed.push((item, at - start));
            at = end - (-uniform()).ln_1p();
        }
    };
    (any, (0..if any > 0.0 { count } else { 0 }).map(draw))
}
