//! The sheds of parts and layouts, and the one cache behind them.
//!
//! A shed is a sum over [parts](Part), and a part's shed depends on nothing outside it. So what is
//! worked out for a part serves every damage, plan, method and thread. Each figure is a function of
//! the part alone: no answer depends on what was asked before, or on what has been forgotten.

use std::sync::{Mutex, MutexGuard};

use rustc_hash::FxHashMap;

use super::{Bracket, Evaluator, Loss, Outage, State};
use crate::network::{Layout, Part};
use crate::stop::{Stop, Stoppable};

/// The cache starts again once it has this many entries, which take about 100 MB.
const MOST_ENTRIES: usize = 400_000;

#[derive(Default)]
pub(super) struct Cache(Mutex<Entries>);

#[derive(Default)]
struct Entries {
    parts: FxHashMap<Part, Known>,
    /// What the operator's search found within so many nodes: a state, and a shed that none beats.
    searched: FxHashMap<(Outage, usize), (State, f64)>,
}

#[derive(Clone, Copy, Default)]
struct Known {
    bracket: Option<Bracket>,
    shed: Option<f64>,
    loss: Option<Loss>,
}

impl Cache {
    fn lock(&self) -> MutexGuard<'_, Entries> {
        self.0.lock().expect("nothing panics under the lock")
    }

    fn get(&self, part: &Part) -> Known {
        self.lock().parts.get(part).copied().unwrap_or_default()
    }

    fn note(&self, part: &Part, add: impl FnOnce(&mut Known)) {
        let mut entries = self.lock();
        entries.make_room();
        add(entries.parts.entry(part.clone()).or_default());
    }

    pub(super) fn searched(&self, outage: &Outage, nodes: usize) -> Option<(State, f64)> {
        self.lock().searched.get(&(outage.clone(), nodes)).cloned()
    }

    pub(super) fn note_searched(&self, outage: &Outage, nodes: usize, found: &(State, f64)) {
        let mut entries = self.lock();
        entries.make_room();
        entries.searched.insert((outage.clone(), nodes), found.clone());
    }
}

impl Entries {
    fn make_room(&mut self) {
        if self.parts.len() + self.searched.len() >= MOST_ENTRIES {
            *self = Self::default();
        }
    }
}

impl Evaluator {
    /// Bounds on the shed of `part` without the LP.
    pub(crate) fn part_bracket(&self, part: &Part) -> Bracket {
        self.cache.get(part).bracket.unwrap_or_else(|| {
            let bracket = self.bracket(&self.study().network.island_of(part));
            self.cache.note(part, |known| known.bracket = Some(bracket));
            bracket
        })
    }

    pub(crate) fn part_shed(&self, part: &Part, stop: &Stop) -> Stoppable<f64> {
        let known = self.cache.get(part);
        if let Some(shed) = known.shed {
            return Ok(shed);
        }
        let bracket = known.bracket.unwrap_or_else(|| self.part_bracket(part));
        if bracket.is_exact() {
            return Ok(bracket.upper);
        }
        let shed = self.island_shed(&self.study().network.island_of(part), stop)?;
        self.cache.note(part, |known| known.shed = Some(shed));
        Ok(shed)
    }

    fn part_loss(&self, part: &Part, stop: &Stop) -> Stoppable<Loss> {
        if let Some(loss) = self.cache.get(part).loss {
            return Ok(loss);
        }
        let loss = self.island_loss(&self.study().network.island_of(part), stop)?;
        self.cache.note(part, |known| known.loss = Some(loss));
        Ok(loss)
    }

    pub(crate) fn layout_shed(&self, layout: &Layout, stop: &Stop) -> Stoppable<f64> {
        let parts = self.study().network.split(layout).parts;
        parts.iter().try_fold(0.0, |sum, part| Ok(sum + self.part_shed(part, stop)?))
    }

    /// All that is lost under the dispatch that results report.
    pub(crate) fn layout_loss(&self, layout: &Layout, stop: &Stop) -> Stoppable<Loss> {
        let mut total = Loss::default();
        for part in &self.study().network.split(layout).parts {
            total += self.part_loss(part, stop)?;
        }
        Ok(total)
    }
}
