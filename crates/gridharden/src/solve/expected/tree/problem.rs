//! Choose one entry of each menu, within the budget, for the least
//!
//! ```text
//! constant + Σ the entries' own sheds − Σ each slot's value · the survival of it and of all above it
//! ```
//!
//! A slot is one place where one storm can cut the network. All storms' slots form one forest.

use crate::solve::expected::cuts::Cuts;
use crate::solve::expected::model::Model;
use crate::solve::expected::world::Linear;

/// By menu, the place of the chosen entry.
pub(super) type Picks = Vec<usize>;
/// By menu, one bit for each entry that may be chosen.
pub(super) type Allowed = Vec<u64>;

#[derive(Default)]
pub(super) struct Problem {
    pub constant: f64,
    /// The cost of what is settled.
    pub spent: f64,
    pub menus: Vec<Menu>,
    /// Each comes after its parent.
    pub slots: Vec<Slot>,
    /// From each slot's `start`, its chance of standing under each entry of its menu.
    pub survival: Vec<f64>,
}

pub(super) struct Menu {
    /// Its place in the problem that this one was made from.
    pub origin: usize,
    /// From the cheapest.
    pub entries: Vec<Entry>,
    pub slots: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub origin: usize,
    pub cost: f64,
    pub shed: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub parent: Option<usize>,
    pub menu: usize,
    /// It is not negative.
    pub value: f64,
    pub start: usize,
}

/// The places of the bits that are set.
pub(super) fn places(mut bits: u64) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(place)
    })
}

impl Problem {
    pub(super) fn new(model: &Model, cuts: &Cuts, constant: f64, linear: &Linear) -> Self {
        let study = &model.study;
        let mut problem = Self { constant, ..Self::default() };
        for (origin, (menu, sheds)) in model.menus.iter().zip(linear).enumerate() {
            let entries = menu.iter().zip(sheds).enumerate();
            let entries =
                entries.map(|(origin, (offer, &shed))| Entry { origin, cost: offer.cost, shed });
            problem.menus.push(Menu { origin, entries: entries.collect(), slots: Vec::new() });
        }
        let gated = model.items.iter().filter_map(|&item| {
            let index = model.index(item);
            Some((cuts.gates[index]?, study.project_of(item).map(|own| own.index()), index))
        });
        let mut gated: Vec<_> = gated.collect();
        gated.sort_unstable();
        for storm in &model.storms {
            let rate = storm.storm.annual_rate;
            problem.constant += rate * cuts.always.shed();
            let mut groups = gated.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).peekable();
            // By node: the nearest slot at or above it, and the survival of what no project changes.
            let mut states: Vec<(Option<usize>, f64)> = Vec::with_capacity(cuts.parents.len());
            for (node, parent) in cuts.parents.iter().enumerate() {
                let (mut slot, mut fixed) = parent.map_or((None, 1.0), |parent| states[parent]);
                while let Some(group) = groups.next_if(|group| group[0].0 == node) {
                    let faults: f64 = group.iter().map(|own| storm.faults[own.2]).sum();
                    let Some(menu) = group[0].1.filter(|_| faults > 0.0) else {
                        fixed *= (-faults).exp();
                        continue;
                    };
                    let left = model.menus[menu]
                        .iter()
                        .map(|own| study.remaining(own.treatment, &storm.storm.hazard));
                    slot =
                        Some(problem.add_slot(slot, menu, left.map(|left| (-faults * left).exp())));
                }
                let value = rate * cuts.values[node].shed();
                problem.constant += value;
                problem.add_value(slot, fixed * value);
                states.push((slot, fixed));
            }
        }
        problem
    }

    fn add_slot(
        &mut self,
        parent: Option<usize>,
        menu: usize,
        survival: impl Iterator<Item = f64>,
    ) -> usize {
        self.menus[menu].slots.push(self.slots.len());
        self.slots.push(Slot { parent, menu, value: 0.0, start: self.survival.len() });
        self.survival.extend(survival);
        self.slots.len() - 1
    }

    fn add_value(&mut self, slot: Option<usize>, value: f64) {
        match slot {
            Some(slot) => self.slots[slot].value += value,
            None => self.constant -= value,
        }
    }

    /// About how much work one pass over it is.
    pub(super) fn size(&self) -> usize {
        10 + self.menus.len() + self.slots.len()
    }

    pub(super) fn everything(&self) -> Allowed {
        self.menus.iter().map(|menu| (1 << menu.entries.len()) - 1).collect()
    }

    /// The same with only the `allowed` entries. Menus that are left with one are settled, and go.
    pub(super) fn restricted(&self, allowed: &[u64]) -> Self {
        let mut inner = Self { constant: self.constant, spent: self.spent, ..Self::default() };
        let mut moved = vec![None; self.menus.len()];
        for (origin, (menu, &bits)) in self.menus.iter().zip(allowed).enumerate() {
            if bits.is_power_of_two() {
                let entry = menu.entries[bits.trailing_zeros() as usize];
                inner.constant += entry.shed;
                inner.spent += entry.cost;
            } else {
                let entries = places(bits).map(|origin| Entry { origin, ..menu.entries[origin] });
                moved[origin] = Some(inner.menus.len());
                inner.menus.push(Menu { origin, entries: entries.collect(), slots: Vec::new() });
            }
        }
        let mut states: Vec<(Option<usize>, f64)> = Vec::with_capacity(self.slots.len());
        for own in &self.slots {
            let (mut slot, mut fixed) = own.parent.map_or((None, 1.0), |parent| states[parent]);
            let survival = places(allowed[own.menu]).map(|entry| self.survival[own.start + entry]);
            match moved[own.menu] {
                Some(menu) => slot = Some(inner.add_slot(slot, menu, survival)),
                None => fixed *= survival.product::<f64>(),
            }
            inner.add_value(slot, fixed * own.value);
            states.push((slot, fixed));
        }
        inner
    }

    /// `picks` as a choice in the problem that `allowed` restricted to this one.
    pub(super) fn lifted(&self, picks: &[usize], allowed: &[u64]) -> Picks {
        let mut outer: Picks = allowed.iter().map(|bits| bits.trailing_zeros() as usize).collect();
        for (menu, &pick) in self.menus.iter().zip(picks) {
            outer[menu.origin] = menu.entries[pick].origin;
        }
        outer
    }

    pub(super) fn cost(&self, picks: &[usize]) -> f64 {
        self.menus
            .iter()
            .zip(picks)
            .fold(self.spent, |sum, (menu, &pick)| sum + menu.entries[pick].cost)
    }

    pub(super) fn shed(&self, picks: &[usize]) -> f64 {
        let mut shed = self.constant;
        shed +=
            self.menus.iter().zip(picks).map(|(menu, &pick)| menu.entries[pick].shed).sum::<f64>();
        let mut standing: Vec<f64> = Vec::with_capacity(self.slots.len());
        for slot in &self.slots {
            let above = slot.parent.map_or(1.0, |parent| standing[parent]);
            let own = above * self.survival[slot.start + picks[slot.menu]];
            shed -= own * slot.value;
            standing.push(own);
        }
        shed
    }

    /// By slot, the value that hangs on its standing, if each slot has this `survival`.
    pub(super) fn stakes_at(&self, survival: &[f64]) -> Vec<f64> {
        let mut stakes: Vec<f64> = self.slots.iter().map(|slot| slot.value).collect();
        for (index, slot) in self.slots.iter().enumerate().rev() {
            if let Some(parent) = slot.parent {
                stakes[parent] += survival[index] * stakes[index];
            }
        }
        let mut standing: Vec<f64> = Vec::with_capacity(self.slots.len());
        for ((slot, stake), own) in self.slots.iter().zip(&mut stakes).zip(survival) {
            let above = slot.parent.map_or(1.0, |parent| standing[parent]);
            *stake *= above;
            standing.push(above * own);
        }
        stakes
    }

    pub(super) fn stakes(&self, picks: &[usize]) -> Vec<f64> {
        let survival = self.slots.iter().map(|slot| self.survival[slot.start + picks[slot.menu]]);
        self.stakes_at(&survival.collect::<Vec<_>>())
    }

    /// The part of the shed that goes with one entry, while the `stakes` stay as they are.
    pub(super) fn score(&self, menu: &Menu, entry: usize, stakes: &[f64]) -> f64 {
        let kept = menu
            .slots
            .iter()
            .map(|&slot| stakes[slot] * self.survival[self.slots[slot].start + entry]);
        menu.entries[entry].shed - kept.sum::<f64>()
    }
}
