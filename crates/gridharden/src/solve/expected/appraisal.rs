//! What one plan loses in a year: exactly, from a fresh sample, or between two bounds.

use rayon::prelude::*;

use super::draws::draws;
use super::lost::{Lost, chance};
use super::model::{Model, Way};
use crate::error::Result;
use crate::network::{Damage, Item};
use crate::solve::simulate::{Sample, mean};
use crate::stop::{Stop, Stoppable, unless_stopped};
use crate::study::{Purchase, StormFaults};

/// The sample is sized for an interval of this share either way.
const PRECISION: f64 = 0.015;
/// The draws, over all storms, that size it.
const PILOT: usize = 400;
/// A storm's sample says too little below this many draws.
const LEAST_DRAWS: usize = 200;
/// Each step of the search for rare, large losses tries at most this many sets, or every item.
const MOST_EFFORT: usize = 2_000;

#[derive(Clone)]
pub(super) struct Appraisal {
    /// Each storm's yearly loss, then that of everyday faults.
    pub causes: Vec<Lost>,
    /// The yearly shed is certain to lie between these.
    pub bounds: [f64; 2],
    /// `None` if it is exact.
    pub interval: Option<[f64; 2]>,
    /// Whether a stop cut the work short.
    pub is_cut_short: bool,
    /// Whether even the loss of everyday faults is only an upper bound.
    pub lacks_everyday: bool,
    /// The sampled storms: how many like it a year has, and its loss.
    pub events: Vec<(f64, Lost)>,
}

impl Appraisal {
    pub(super) fn total(&self) -> Lost {
        self.causes.iter().copied().sum()
    }

    /// If `stop` comes before it has anything better, its figures are those of the upper bound.
    pub(super) fn of(model: &Model, purchase: &Purchase, stop: &Stop) -> Result<Self> {
        let (built, never) = (model.built(purchase), Stop::default());
        let certain = |causes: Vec<Lost>, lower: Option<f64>, lacks_everyday: bool| {
            let upper = causes.iter().copied().sum::<Lost>().shed();
            let bounds = [lower.map_or(upper, |lower| lower.min(upper)), upper];
            let (interval, is_cut_short) = (lower.map(|_| bounds), lower.is_some());
            Self { causes, bounds, interval, is_cut_short, lacks_everyday, events: Vec::new() }
        };
        if model.way != Way::Sample
            && let Some(world) = unless_stopped(model.world(&built, stop))?
        {
            return Ok(certain(world.by_cause(purchase, &never)?, None, false));
        }
        let everyday = unless_stopped(model.everyday_losses(&built, stop))?;
        let lower =
            model.world_of(&model.envelope.lower, everyday.clone()).total(purchase, &never)?;
        let upper =
            model.world_of(&model.envelope.upper, everyday.clone()).by_cause(purchase, &never)?;
        let bounded = certain(upper, Some(lower.shed()), everyday.is_none());
        if model.way != Way::Sample || everyday.is_none() {
            return Ok(bounded);
        }
        Ok(unless_stopped(bounded.sampled(model, purchase, stop))?.unwrap_or(bounded))
    }

    /// The same with each storm's loss from a sample of its own.
    fn sampled(&self, model: &Model, purchase: &Purchase, stop: &Stop) -> Stoppable<Self> {
        let built = model.built(purchase);
        let everyday = self.causes[model.storms.len()];
        let counts = counts(model, purchase, everyday.shed(), stop)?;
        let mut own = Self { is_cut_short: false, ..self.clone() };
        let (mut margins, mut left) = ([0.0_f64; 2], counts.iter().sum::<usize>());
        for (index, (storm, count)) in model.storms.iter().zip(counts).enumerate() {
            let (faults, rate) = (model.faults_under(storm, purchase), storm.storm.annual_rate);
            let with_chance = |&item: &Item| (item, chance(faults[model.index(item)]));
            let chances: Vec<_> = model.items.iter().map(with_chance).collect();
            let loss = |damage: &Damage, stop: &Stop| -> Stoppable<[f64; 6]> {
                let [Lost([a, b, c]), Lost([x, y, z])] = model.drawn_loss(&built, damage, stop)?;
                Ok([a, b, c, x, y, z])
            };
            let known = |[.., shed, kwh, minutes]: [f64; 6]| Lost([shed, kwh, minutes]);
            let effort = count.clamp(1_000, MOST_EFFORT).max(chances.len());
            let stage = stop.share(count as f64 / left as f64);
            let sample =
                Sample::<6>::draw_after(effort, &chances, loss, count, index as u64, &stage)?;
            left -= count;
            own.is_cut_short |= sample.draws.len() < count;
            if sample.draws.len() < LEAST_DRAWS {
                return Err(crate::stop::Halt::Stopped);
            }
            let means = [0, 1, 2].map(|figure| mean(&sample.values(|all| rate * all[figure])));
            own.causes[index] = Lost(means.map(|mean| mean.value));
            margins[0] = margins[0].hypot(means[0].value - means[0].low);
            margins[1] = margins[1].hypot(means[0].high - means[0].value);
            let each = rate / sample.draws.iter().map(|draw| draw.weight).sum::<f64>();
            own.events
                .extend(sample.draws.iter().map(|draw| (each * draw.weight, known(draw.figures))));
        }
        // An estimate beyond a certain bound is brought back to it.
        let (shed, [low, high]) = (own.total().shed(), self.bounds);
        own.interval = Some([shed - margins[0], shed + margins[1]].map(|end| end.clamp(low, high)));
        let factor = (shed.clamp(low, high) - everyday.shed()) / (shed - everyday.shed());
        if factor.is_finite() {
            own.causes[..model.storms.len()].iter_mut().for_each(|lost| *lost = *lost * factor);
        }
        Ok(own)
    }
}

/// By storm, how many draws to make. A first sample decides that, so the second owes it nothing.
fn counts(model: &Model, purchase: &Purchase, everyday: f64, stop: &Stop) -> Stoppable<Vec<usize>> {
    let (built, storms) = (model.built(purchase), model.storms.len());
    let intact = model.loss(&built, &Damage::default(), stop)?.shed();
    let moments = |(storm, seed): (&StormFaults, u64)| -> Stoppable<[f64; 2]> {
        let (any, draws) =
            draws(model, &model.faults_under(storm, purchase), (PILOT / storms).max(20), seed);
        let damages: Vec<_> = draws.map(|draw| draw.under(model, &storm.faults)).collect();
        let added = damages
            .par_iter()
            .map(|damage| Ok(model.quick_loss(&built, damage, stop)?.shed() - intact));
        let added: Vec<f64> = added.collect::<Stoppable<_>>()?;
        let [mean, square] = [1, 2].map(|power| {
            any * added.iter().map(|own| own.powi(power)).sum::<f64>() / added.len().max(1) as f64
        });
        Ok([intact + mean, (square - mean * mean).max(0.0).sqrt()]
            .map(|own| own * storm.storm.annual_rate))
    };
    let moments: Vec<_> =
        model.storms.iter().zip(2 << 32..).map(moments).collect::<Stoppable<_>>()?;
    let [shed, spread] = [0, 1].map(|at| moments.iter().map(|own| own[at]).sum::<f64>());
    let most = (200_000_000 / model.study.network.buses().len()).clamp(5_000, 50_000) as f64;
    let wanted = (1.96 * spread / (PRECISION * (shed + everyday))).powi(2).min(most);
    let least = (2_000 / storms).max(2 * LEAST_DRAWS);
    Ok(moments.iter().map(|own| ((wanted * own[1] / spread) as usize).max(least)).collect())
}
