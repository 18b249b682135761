//! Finding the few failures that together cause a loss, however unlikely they are.
//!
//! A *cause* is a set of items that loses clearly more than the causes within it add up to: a line
//! to a hospital, or that line and the generator behind it. Sets are tried in three steps:
//!
//! 1. Each item alone.
//! 2. Each item with all those that are harmless alone, as backups are. A set that loses more than
//!    is explained is cut down to its cause.
//! 3. Pairs, those of the likeliest items first, and then larger sets if there are few items.
//!
//! Each step tries a limited number of sets. What is missed makes an estimate rougher, not biased.

use rayon::prelude::*;

use crate::error::Result;
use crate::network::{Damage, Item};
use crate::stop::{Halt, Stop, Stoppable, unless_stopped};

/// A set is a cause if this share of its loss is not explained.
const UNEXPLAINED: f64 = 0.2;
/// Two computations of one loss may differ by this share.
const ROUNDING: f64 = 1e-9;
/// Sets of three or more items are tried only if there are at most this many of one size.
const LARGER_SETS: usize = 500;

pub(super) struct Cause<const N: usize> {
    pub items: Damage,
    /// By figure: what it loses beyond the undamaged network and the causes within it.
    pub excess: [f64; N],
}

/// What there was not the time or the effort to try.
#[derive(Debug, PartialEq)]
pub(crate) enum Untried {
    /// These items, even alone.
    Alone(Vec<Item>),
    /// Some pairs with these items in them.
    Together(Vec<Item>),
}

/// The causes among `items`, which are in order of falling chance. A step tries about `effort` sets.
pub(super) fn find<const N: usize>(
    items: &[Item],
    effort: usize,
    loss: impl Fn(&Damage) -> Stoppable<[f64; N]> + Sync,
    stop: &Stop,
) -> Result<(Vec<Cause<N>>, Option<Untried>)> {
    let loss = |damage: &Damage| stop.check().and_then(|()| loss(damage));
    let Some(undamaged) = unless_stopped(loss(&Damage::default()))? else {
        return Ok((Vec::new(), Some(Untried::Alone(items.to_vec()))));
    };
    let mut search = Search { loss, undamaged, causes: Vec::new(), effort, left: 0 };
    let untried = search.run(items)?;
    Ok((search.causes, untried))
}

struct Search<L, const N: usize> {
    loss: L,
    undamaged: [f64; N],
    causes: Vec<Cause<N>>,
    effort: usize,
    /// How many more sets the current step may try in cutting others down.
    left: usize,
}

impl<L: Fn(&Damage) -> Stoppable<[f64; N]> + Sync, const N: usize> Search<L, N> {
    fn run(&mut self, items: &[Item]) -> Result<Option<Untried>> {
        let done = self.try_each(sets(items, 1), Self::note)?;
        if done < items.len() {
            return Ok(Some(Untried::Alone(items[done..].to_vec())));
        }
        let harmful: Damage = self.causes.iter().map(|cause| cause.items.items()[0]).collect();
        let harmless: Vec<_> = items.iter().filter(|&&item| !harmful.contains(item)).collect();
        if !harmless.is_empty() {
            let with_harmless = |item| harmless.iter().copied().chain([item]).copied().collect();
            self.try_each(items.iter().map(with_harmless), Self::cut_down)?;
        }
        let pairs = self.try_each(sets(items, 2), Self::note)?;
        let paired = (1..=items.len()).take_while(|count| count * (count - 1) / 2 <= pairs).count();
        if paired < items.len() {
            return Ok(Some(Untried::Together(items[paired..].to_vec())));
        }
        let are_few = |&size: &usize| sets(items, size).nth(LARGER_SETS).is_none();
        for size in (3..=items.len()).take_while(are_few) {
            self.try_each(sets(items, size), Self::note)?;
        }
        Ok(None)
    }

    /// One step: finds the loss of each set and lets `judge` see it. Returns how many it saw.
    fn try_each(
        &mut self,
        sets: impl Iterator<Item = Damage>,
        judge: fn(&mut Self, Damage, [f64; N]) -> Stoppable<()>,
    ) -> Result<usize> {
        let sets: Vec<_> = sets.take(self.effort).collect();
        let losses: Vec<_> = sets.par_iter().map(&self.loss).collect();
        self.left = self.effort;
        let mut done = 0;
        for (set, loss) in sets.into_iter().zip(losses) {
            if unless_stopped(loss.and_then(|loss| judge(self, set, loss)))?.is_none() {
                break;
            }
            done += 1;
        }
        Ok(done)
    }

    /// By figure, the part of `loss` that the known causes do not explain; 0 if that is small.
    fn excess(&self, set: &Damage, loss: [f64; N]) -> [f64; N] {
        let mut explained = self.undamaged;
        for cause in self.causes.iter().filter(|cause| is_within(&cause.items, set)) {
            explained.iter_mut().zip(cause.excess).for_each(|(sum, part)| *sum += part);
        }
        std::array::from_fn(|figure| {
            let (excess, added) =
                (loss[figure] - explained[figure], loss[figure] - self.undamaged[figure]);
            let is_clear = excess > UNEXPLAINED * added.abs() + ROUNDING * loss[figure].abs();
            if is_clear { excess } else { 0.0 }
        })
    }

    /// Keeps `items` if it is a cause. The sets within it have been tried.
    fn note(&mut self, items: Damage, loss: [f64; N]) -> Stoppable<()> {
        let excess = self.excess(&items, loss);
        self.causes.extend((excess != [0.0; N]).then_some(Cause { items, excess }));
        Ok(())
    }

    /// Finds causes within `whole` until they explain its loss. For each, ever shorter runs of
    /// items are left out, where half of what is not explained stays.
    fn cut_down(&mut self, whole: Damage, whole_loss: [f64; N]) -> Stoppable<()> {
        loop {
            let excess = self.excess(&whole, whole_loss);
            let Some(figure) = excess.iter().position(|&excess| excess > 0.0) else {
                return Ok(());
            };
            let (mut set, mut loss) = (whole.clone(), whole_loss);
            let mut run = set.items().len();
            while run > 1 {
                run = run.div_ceil(2);
                let mut start = 0;
                while start < set.items().len() {
                    let (before, after) = set.items().split_at(start);
                    let rest = before.iter().chain(after.iter().skip(run)).copied().collect();
                    self.left = self.left.checked_sub(1).ok_or(Halt::Stopped)?;
                    let rest_loss = (self.loss)(&rest)?;
                    if self.excess(&rest, rest_loss)[figure] >= excess[figure] / 2.0 {
                        (set, loss) = (rest, rest_loss);
                    } else {
                        start += run;
                    }
                }
            }
            self.note(set, loss)?;
        }
    }
}

pub(super) fn is_within(part: &Damage, whole: &Damage) -> bool {
    part.items().iter().all(|&item| whole.contains(item))
}

/// Every set of `size` items. All those among the first items come before any with a later one.
fn sets(items: &[Item], size: usize) -> Box<dyn Iterator<Item = Damage> + '_> {
    if size == 0 {
        return Box::new(std::iter::once(Damage::default()));
    }
    Box::new((size - 1..items.len()).flat_map(move |last| {
        let with_last =
            move |set: Damage| set.items().iter().chain([&items[last]]).copied().collect();
        sets(&items[..last], size - 1).map(with_last)
    }))
}
