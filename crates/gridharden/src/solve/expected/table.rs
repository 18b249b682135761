//! The loss of every damage, where few items can fail.

use rayon::prelude::*;

use super::lost::{Lost, chance};
use super::model::Model;
use crate::network::{Damage, Item};
use crate::stop::{Stop, Stoppable};
use crate::study::Plan;

pub(super) const MOST_ITEMS: usize = 12;
/// Beside those items, this many projects may have everyday faults.
pub(super) const MOST_OTHER_PROJECTS: usize = 60;

pub(super) struct Table {
    /// Those of one project stand together, and those of none come last.
    pub items: Vec<Item>,
    /// Bit `i` of an index says whether item `i` fails.
    pub losses: Vec<Lost>,
}

impl Table {
    pub(super) fn new(model: &Model, built: &Plan, stop: &Stop) -> Stoppable<Self> {
        let mut items = model.items.clone();
        items.sort_by_key(|&item| std::cmp::Reverse(model.study.project_of(item)));
        let loss = |set: usize| {
            let failed = items.iter().enumerate().filter(|(bit, _)| set >> bit & 1 == 1);
            model.loss(built, &failed.map(|(_, &item)| item).collect::<Damage>(), stop)
        };
        let losses =
            (0..1_usize << items.len()).into_par_iter().map(loss).collect::<Stoppable<_>>()?;
        Ok(Self { items, losses })
    }

    /// Each damage's chance and loss, in a storm with these expected `faults`.
    pub(super) fn outcomes(&self, model: &Model, faults: &[f64]) -> Vec<(f64, Lost)> {
        let mut chances = vec![1.0];
        for &item in &self.items {
            let faults = faults[model.index(item)];
            let ways = [(-faults).exp(), chance(faults)];
            chances =
                ways.iter().flat_map(|way| chances.iter().map(move |own| own * way)).collect();
        }
        chances.into_iter().zip(self.losses.iter().copied()).collect()
    }

    pub(super) fn expected(&self, model: &Model, faults: &[f64]) -> Lost {
        self.outcomes(model, faults).into_iter().map(|(chance, lost)| lost * chance).sum()
    }
}
