//! A weighted sample of independent failures, in which a rare, large loss is seen.
//!
//! This is importance sampling. Every other draw is plain. In the others one rare cause of loss is
//! made to happen, and all else fails by its own chance. If cause `S` has the chance `P(S)` and the
//! share `a(S)` of those draws, then damage `D` is drawn `1/2 + 1/2 · Σ a(S) / P(S)` times as often
//! as it happens, where the sum is over the causes within `D`. Its weight is one over that.
//!
//! So the sample is right whatever the shares are, and no weight is above 2. The shares follow each
//! cause's part in the mean and in the variance of each figure. With no rare cause, all draws are plain.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::causes::{self, Cause, Untried, is_within};
use super::statistics::Weighted;
use crate::error::Result;
use crate::network::{Damage, Item};
use crate::stop::{Stop, Stoppable, unless_stopped};

/// Fewer have no confidence interval, so these are drawn even after a stop.
pub(crate) const LEAST_SAMPLES: usize = 2;
/// A cause is rare if a plain sample would hold it fewer times than this.
const RARE: f64 = 200.0;
/// Each step of the search for causes tries as many sets as there are draws, or this many.
const LEAST_EFFORT: usize = 1_000;
/// The share of a time limit that the search for causes may take.
const SEARCH_SHARE: f64 = 0.5;
/// Draws are evaluated this many at a time, so that an early stop wastes little.
const BATCH: usize = 256;

/// Each item that can fail, and its chance to.
pub(crate) type Chances = [(Item, f64)];

/// Draws of damage, each with `N` figures of its loss.
pub(crate) struct Sample<const N: usize> {
    pub draws: Vec<Draw<N>>,
    /// Where a rare, large loss may still be unseen.
    pub untried: Option<Untried>,
}

pub(crate) struct Draw<const N: usize> {
    pub weight: f64,
    pub failures: usize,
    pub figures: [f64; N],
}

impl<const N: usize> Sample<N> {
    /// Makes `count` draws, or as many of the first as are done at `stop`, on the current thread pool.
    pub(crate) fn draw(
        chances: &Chances,
        loss: impl Fn(&Damage, &Stop) -> Stoppable<[f64; N]> + Sync,
        count: usize,
        seed: u64,
        stop: &Stop,
    ) -> Result<Self> {
        Self::draw_after(count.max(LEAST_EFFORT), chances, loss, count, seed, stop)
    }

    /// The same, where each step of the search for causes tries about `effort` sets.
    pub(crate) fn draw_after(
        effort: usize,
        chances: &Chances,
        loss: impl Fn(&Damage, &Stop) -> Stoppable<[f64; N]> + Sync,
        count: usize,
        seed: u64,
        stop: &Stop,
    ) -> Result<Self> {
        let mut likeliest = chances.to_vec();
        likeliest.retain(|&(_, chance)| chance > 0.0);
        likeliest.sort_by(|a, b| b.1.total_cmp(&a.1));
        let items: Vec<_> = likeliest.iter().map(|&(item, _)| item).collect();
        let stage = stop.share(SEARCH_SHARE);
        let (causes, untried) = causes::find(&items, effort, |set| loss(set, &stage), &stage)?;
        let dice = Dice { seed, chances, forced: forced(causes, chances, count) };
        let never = Stop::default();
        let one = |number: usize| -> Stoppable<Draw<N>> {
            let stop = if number < LEAST_SAMPLES { &never } else { stop };
            stop.check()?;
            let damage = dice.damage(number);
            let (weight, failures) = (dice.weight(&damage), damage.items().len());
            Ok(Draw { weight, failures, figures: loss(&damage, stop)? })
        };
        let mut draws = Vec::with_capacity(count);
        while draws.len() < count {
            let numbers = draws.len()..count.min(draws.len() + BATCH);
            for outcome in numbers.into_par_iter().map(one).collect::<Vec<_>>() {
                let Some(draw) = unless_stopped(outcome)? else {
                    return Ok(Self { draws, untried });
                };
                draws.push(draw);
            }
        }
        Ok(Self { draws, untried })
    }

    /// The same for several kinds of storm, each with its share of all storms.
    ///
    /// Half of the draws go by those shares, and half evenly, since a rare kind may lose the most.
    pub(crate) fn mixed(
        kinds: &[(f64, Vec<(Item, f64)>)],
        loss: impl Fn(&Damage, &Stop) -> Stoppable<[f64; N]> + Sync,
        count: usize,
        seed: u64,
        stop: &Stop,
    ) -> Result<Self> {
        let spare = count.saturating_sub(LEAST_SAMPLES * kinds.len()) as f64;
        let (mut samples, mut given) = (Vec::new(), 0.0);
        for (index, (share, chances)) in kinds.iter().enumerate() {
            let (before, part) = (given, (share + 1.0 / kinds.len() as f64) / 2.0);
            given += part;
            let own = (spare * given).round() - (spare * before).round();
            let seed = seed.wrapping_add((index as u64) << 48);
            let stage = stop.share(part / (1.0 - before));
            let stage = if index + 1 == kinds.len() { stop } else { &stage };
            samples.push(Self::draw(chances, &loss, LEAST_SAMPLES + own as usize, seed, stage)?);
        }
        let total: usize = samples.iter().map(|sample| sample.draws.len()).sum();
        let mut all = Self { draws: Vec::with_capacity(total), untried: None };
        for (sample, (share, _)) in samples.into_iter().zip(kinds) {
            let factor = share * total as f64 / sample.draws.len() as f64;
            let weighted = |draw: Draw<N>| Draw { weight: draw.weight * factor, ..draw };
            all.draws.extend(sample.draws.into_iter().map(weighted));
            all.untried = all.untried.or(sample.untried);
        }
        Ok(all)
    }

    /// One value for each draw, from its figures.
    pub(crate) fn values(&self, of: impl Fn(&[f64; N]) -> f64) -> Vec<Weighted> {
        let weighted = |draw: &Draw<N>| Weighted { value: of(&draw.figures), weight: draw.weight };
        self.draws.iter().map(weighted).collect()
    }
}

/// A rare cause, its chance, and its share of the draws that are not plain.
struct Forced {
    items: Damage,
    chance: f64,
    share: f64,
}

fn forced<const N: usize>(causes: Vec<Cause<N>>, chances: &Chances, count: usize) -> Vec<Forced> {
    let chances: FxHashMap<Item, f64> = chances.iter().copied().collect();
    let with_chance = |cause: Cause<N>| {
        let chance: f64 = cause.items.items().iter().map(|item| chances[item]).product();
        let is_rare = chance.is_normal() && chance * (count as f64) < RARE;
        is_rare.then_some((Forced { items: cause.items, chance, share: 0.0 }, cause.excess))
    };
    let mut rare: Vec<_> = causes.into_iter().filter_map(with_chance).collect();
    for (figure, power) in (0..N).flat_map(|figure| [(figure, 1), (figure, 2)]) {
        let part = |(cause, excess): &(Forced, [f64; N])| cause.chance * excess[figure].powi(power);
        let total: f64 = rare.iter().map(part).sum();
        if total.is_normal() {
            rare.iter_mut().for_each(|own| own.0.share += part(own) / total);
        }
    }
    let total: f64 = rare.iter().map(|(cause, _)| cause.share).sum();
    let rare = rare.into_iter().filter(|(cause, _)| cause.share > 0.0);
    rare.map(|(cause, _)| Forced { share: cause.share / total, ..cause }).collect()
}

struct Dice<'a> {
    seed: u64,
    chances: &'a Chances,
    forced: Vec<Forced>,
}

impl Dice<'_> {
    /// What fails in one draw. It depends on no other draw.
    fn damage(&self, number: usize) -> Damage {
        let mut dice = ChaCha8Rng::seed_from_u64(self.seed);
        dice.set_stream(number as u64);
        let mut uniform = || (dice.next_u64() >> 11) as f64 / (1_u64 << 53) as f64;
        let failing = self.chances.iter().filter(|(_, chance)| uniform() < *chance);
        let mut failed: Vec<_> = failing.map(|&(item, _)| item).collect();
        if number % 2 == 1 {
            let mut left = uniform();
            let chosen = self.forced.iter().find(|cause| {
                left -= cause.share;
                left < 0.0
            });
            failed.extend(chosen.into_iter().flat_map(|cause| cause.items.items()));
        }
        failed.into_iter().collect()
    }

    fn weight(&self, damage: &Damage) -> f64 {
        if self.forced.is_empty() {
            return 1.0;
        }
        let within = self.forced.iter().filter(|cause| is_within(&cause.items, damage));
        2.0 / within.fold(1.0, |sum, cause| sum + cause.share / cause.chance)
    }
}
