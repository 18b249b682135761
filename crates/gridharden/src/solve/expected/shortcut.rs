//! Sampling where the best switching for every draw would take too long.
//!
//! Nearly all of such a loss is in what no switching can feed, which takes no search. A few draws,
//! picked at random, are switched in full, and what they lose besides stands for all the others.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::lost::Lost;
use super::model::Model;
use crate::network::{Damage, Layout};
use crate::stop::{Stop, Stoppable};
use crate::study::Plan;

/// With more items than this the search is slow, and a damage of several is seldom drawn twice.
const MANY_ITEMS: usize = 500;
/// One damage in so many is switched in full.
const ONE_IN: u64 = 25;

impl Model {
    /// One or two failures are never cut short, so that a rare, large loss from them is seen.
    fn takes_shortcut(&self, damage: &Damage) -> bool {
        self.study.operation.switching && self.items.len() > MANY_ITEMS && damage.items().len() > 2
    }

    /// The loss, or on a large network with switching only the part that no switching can save.
    pub(super) fn quick_loss(&self, built: &Plan, damage: &Damage, stop: &Stop) -> Stoppable<Lost> {
        if !self.takes_shortcut(damage) {
            return self.loss(built, damage, stop);
        }
        stop.check()?;
        let (network, operator) = (&self.study.network, self.evaluator.operator(built));
        let layout = operator.restored(&operator.outage(damage), &Layout::default());
        let mut lost = Lost::default();
        for part in network.split(&layout).parts.iter().filter(|part| !part.is_fed()) {
            let island = network.island_of(part);
            let unserved = self.evaluator.unserved();
            let all: Lost = island.buses.iter().map(|bus| Lost::from(unserved[bus.index()])).sum();
            let has_supply = island.energised && all.shed() > 0.0;
            let share = has_supply.then(|| self.evaluator.part_bracket(part).lower / all.shed());
            lost += all * share.unwrap_or(1.0);
        }
        Ok(lost)
    }

    /// A figure whose mean over many draws is that of the loss, and the best that is known of the loss.
    pub(super) fn drawn_loss(
        &self,
        built: &Plan,
        damage: &Damage,
        stop: &Stop,
    ) -> Stoppable<[Lost; 2]> {
        let quick = self.quick_loss(built, damage, stop)?;
        let dice = FxBuildHasher.hash_one(damage).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        if !self.takes_shortcut(damage) || dice > u64::MAX / ONE_IN {
            return Ok([quick; 2]);
        }
        let exact = self.loss(built, damage, stop)?;
        Ok([quick + (exact - quick) * ONE_IN as f64, exact])
    }
}
