//! Choosing a plan where ties, units or limits put the exact loss out of reach.
//!
//! A sum over paths is fitted so that it is right for each single failure, however rare. A sample
//! of storms then measures what it misses. Neither is a proof, and no result rests on that sample.

use std::sync::Mutex;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::aim::{Aim, Best};
use super::cuts::Cuts;
use super::draws::{Draw, draws};
use super::lost::{Lost, chance};
use super::model::Model;
use super::tree;
use super::world::{Linear, World};
use crate::network::{Damage, Item};
use crate::stop::{Stop, Stoppable, unless_stopped};
use crate::study::{Plan, Purchase};

/// Up to this many items, each one's part in what the sum misses is measured. Beyond, only that of
/// generators and ties, which lose little alone.
const FEW_ITEMS: usize = 40;
const SEED: u64 = 1 << 32;

pub(super) struct Surrogate {
    built: Plan,
    cuts: Cuts,
    /// By storm: the chance that anything fails without a plan, and such storms.
    draws: Vec<(f64, Vec<Draw>)>,
    missed: Mutex<FxHashMap<Damage, Lost>>,
}

impl Surrogate {
    pub(super) fn new(model: &Model, built: &Plan, stop: &Stop) -> Stoppable<Self> {
        let count = (1_000_000 / model.study.network.buses().len()).clamp(200, 2_000);
        let count = (count / model.storms.len()).max(20);
        let draws = model.storms.iter().zip(SEED..).map(|(storm, seed)| {
            let (any, draws) = draws(model, &storm.faults, count, seed);
            (any, draws.collect())
        });
        let cuts = fitted(model, built, stop)?;
        Ok(Self { built: built.clone(), cuts, draws: draws.collect(), missed: Mutex::default() })
    }

    /// The loss of `damage` beyond the fitted sum.
    fn missed(&self, model: &Model, damage: Damage, stop: &Stop) -> Stoppable<Lost> {
        let lock = || self.missed.lock().expect("nothing panics under the lock");
        if let Some(&known) = lock().get(&damage) {
            return Ok(known);
        }
        let fitted = self.cuts.loss(damage.items().iter().map(|&item| model.index(item)));
        let missed = model.quick_loss(&self.built, &damage, stop)? - fitted;
        lock().insert(damage, missed);
        Ok(missed)
    }

    /// The mean of `figure` over every `step`th draw of one storm, with the storms that break nothing.
    fn mean(
        &self,
        model: &Model,
        (storm, step): (usize, usize),
        faults: &[f64],
        figure: impl Fn(Damage) -> Stoppable<Lost> + Sync,
    ) -> Stoppable<Lost> {
        let (any, draws) = &self.draws[storm];
        let figures = draws.par_iter().step_by(step).map(|draw| figure(draw.under(model, faults)));
        let figures: Vec<Lost> = figures.collect::<Stoppable<_>>()?;
        let weight = any / figures.len().max(1) as f64;
        Ok(figures.into_iter().sum::<Lost>() * weight + figure(Damage::default())? * (1.0 - any))
    }

    pub(super) fn expected(
        &self,
        model: &Model,
        storm: usize,
        faults: &[f64],
        stop: &Stop,
    ) -> Stoppable<Lost> {
        let missed =
            self.mean(model, (storm, 1), faults, |damage| self.missed(model, damage, stop))?;
        Ok(self.cuts.expected(faults) + missed)
    }

    /// The best of a few plans, by the sample. If `aim.stop` comes first, it is the best so far.
    pub(super) fn best(&self, world: &World, aim: &Aim) -> Stoppable<Best> {
        let (model, rough) = (world.model, aim.roughly());
        let (constant, linear) = world.everyday_terms();
        let solved = |cuts: &Cuts, constant: f64, linear: &Linear| {
            tree::best(model, cuts, constant, linear, &rough)
        };
        let mut best = Best { lower: 0.0, ..solved(&self.cuts, constant, &linear) };
        let mut improve = || -> Stoppable<()> {
            best.shed = world.total(&best.purchase, aim.stop)?.shed();
            for round in 0..4 {
                let purchase = if round == 0 {
                    solved(&model.envelope.upper, constant, &linear).purchase
                } else {
                    solved(
                        &self.cuts,
                        constant,
                        &self.corrected(model, &best.purchase, linear.clone(), aim.stop)?,
                    )
                    .purchase
                };
                let shed = world.total(&purchase, aim.stop)?.shed();
                if shed < best.shed {
                    (best.purchase, best.shed) = (purchase, shed);
                } else if round > 0 {
                    break;
                }
            }
            Ok(())
        };
        unless_stopped(improve())?;
        Ok(best)
    }

    /// `linear` with each item's part in what the sum misses around `purchase`.
    fn corrected(
        &self,
        model: &Model,
        purchase: &Purchase,
        mut linear: Linear,
        stop: &Stop,
    ) -> Stoppable<Linear> {
        let (study, has_few) = (&model.study, model.items.len() <= FEW_ITEMS);
        let is_probed = |item: Item| {
            has_few || !matches!(item, Item::Line(line) if study.network.lines()[line].closed)
        };
        for (index, storm) in model.storms.iter().enumerate() {
            let faults = model.faults_under(storm, purchase);
            for &item in model.items.iter().filter(|&&item| is_probed(item)) {
                let own = storm.faults[model.index(item)];
                let Some(project) = study.project_of(item).filter(|_| own > 0.0) else { continue };
                let added = self.mean(model, (index, 4), &faults, |damage| {
                    let others = || damage.items().iter().copied().filter(|&other| other != item);
                    let broken = self.missed(model, others().chain([item]).collect(), stop)?;
                    Ok(broken - self.missed(model, others().collect(), stop)?)
                })?;
                let offers = model.menus[project.index()].iter();
                let chances: Vec<_> = offers
                    .map(|offer| {
                        chance(own * study.remaining(offer.treatment, &storm.storm.hazard))
                    })
                    .collect();
                // Counted from the best entry, so that no shed becomes negative.
                let added = storm.storm.annual_rate * added.shed();
                let least =
                    chances.iter().map(|chance| chance * added).fold(f64::INFINITY, f64::min);
                for (shed, chance) in linear[project.index()].iter_mut().zip(chances) {
                    *shed += chance * added - least;
                }
            }
        }
        Ok(linear)
    }
}

/// A sum over paths in which each gate cuts off what one of its items loses alone.
///
/// A gate keeps those below it for as long as their losses fit within its own, those without a backup
/// first. The others evidently get their supply elsewhere, and become roots.
fn fitted(model: &Model, built: &Plan, stop: &Stop) -> Stoppable<Cuts> {
    let (upper, has_backup) = (&model.envelope.upper, &model.envelope.has_backup);
    let always = model.loss(built, &Damage::default(), stop)?;
    let mut items = vec![None; upper.parents.len()];
    for &item in &model.items {
        if let Some(node) = upper.gates[model.index(item)] {
            items[node].get_or_insert(item);
        }
    }
    let alone = |item: &Option<Item>| -> Stoppable<Lost> {
        let Some(item) = *item else { return Ok(Lost::default()) };
        let added = model.loss_alone(built, item, stop)? - always;
        Ok(if added.shed() > 0.0 { added } else { Lost::default() })
    };
    let alone: Vec<Lost> = items.par_iter().map(alone).collect::<Stoppable<_>>()?;
    // By node, the nearest gate above it.
    let mut above: Vec<Option<usize>> = Vec::with_capacity(items.len());
    for parent in &upper.parents {
        above
            .push(parent.and_then(|own| if items[own].is_some() { Some(own) } else { above[own] }));
    }
    let mut gates: Vec<_> = (0..items.len()).filter(|&node| items[node].is_some()).collect();
    gates.sort_by_key(|&node| has_backup[node]);
    let (mut parents, mut values) = (vec![None; items.len()], alone.clone());
    for node in gates {
        let fits =
            |&own: &usize| alone[node].shed() <= values[own].shed() + 1e-9 * alone[own].shed();
        if let Some(parent) = above[node].filter(fits) {
            parents[node] = Some(parent);
            values[parent] = values[parent] - alone[node];
        }
    }
    values.iter_mut().for_each(|value| value.0[0] = value.0[0].max(0.0));
    Ok(Cuts::new(parents, values, upper.gates.clone(), always))
}
