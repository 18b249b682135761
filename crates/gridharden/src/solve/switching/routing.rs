//! One dispatch of an island that survives any further damage, less what that damage touches.
//!
//! Each share of load that is served is given a *route*: a path of lines to the source or to one
//! grid-forming unit. A failure loses the routes that it touches. The others keep their supply and
//! their voltage, and every flow stays between the sum of all routes one way and the sum of all routes
//! the other way. If all such flows keep to the limits, what is left is a feasible dispatch.
//!
//! Capacitors and units that do not form a grid lighten the routes that pass their bus on the way up.

use super::levels::{BusLevel, Level, Levels};
use super::mixture::Mixture;
use crate::dispatch::limits::{holds_between, largest_factor};
use crate::dispatch::{Breach, Power};
use crate::network::{BusId, GeneratorId, Island};
use crate::study::Study;

/// The most limits that load is shed for. What is then still too much is shed evenly.
const MOST_LIMITS: usize = 12;
/// Shedding for a limit changes what units and capacitors give, so it aims beyond by this share,
/// and by more in each round.
const OVERSHOOT: f64 = 0.005;

/// The worth of the routes of an island, by where they pass.
#[derive(Default)]
pub(super) struct Routes {
    /// The worth of all that has no route.
    pub shed: f64,
    pub slots: Vec<Passing>,
    /// By generator of the island, the routes that end at it.
    pub generators: Vec<f64>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Passing {
    /// The routes along the line above this slot: those to the source, and those to units.
    pub fed: f64,
    pub local: f64,
    /// The routes to units whose topmost bus this is.
    pub turning: f64,
}

/// What a grid-forming unit has left.
#[derive(Clone, Copy)]
struct Supplier {
    slot: usize,
    generator: Option<usize>,
    left: Mixture,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    /// One past the last slot of its subtree.
    end: usize,
    support: Power,
    /// What is still to be served from above, and what units at and below it send above.
    wanted: Mixture,
    sent: Mixture,
    /// The shares of what reached it that units serve there, and that its line has room for.
    served: f64,
    onward: f64,
    /// The shares of `wanted` that the source and that units further up serve.
    by_source: f64,
    by_units: f64,
    passing: Passing,
}

/// Room for the work, kept from one island to the next.
#[derive(Default)]
pub(super) struct Router {
    slots: Vec<Slot>,
    suppliers: Vec<Supplier>,
    shares: Vec<f64>,
    least: Vec<Power>,
    most: Vec<Power>,
    generators: Vec<f64>,
    served: f64,
    pub routes: Routes,
}

/// How closely routes follow the model.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Detail {
    /// No voltage limits and no ratings. Such routes bound nothing, and only guide a search for damage.
    Unlimited,
    /// Where a voltage is too low, all load is shed evenly.
    Rough,
    /// The load that costs the least is shed for it.
    Coarse,
    /// The same, for each group of periods on its own.
    Fine,
}

/// What is routed.
pub(super) struct Task<'a> {
    pub study: &'a Study,
    pub levels: &'a Levels,
    pub island: &'a Island,
    pub can_fail: &'a dyn Fn(GeneratorId) -> bool,
    pub detail: Detail,
}

impl Router {
    /// Sets [`Self::routes`] to those of an energised island, summed over `levels`.
    pub(super) fn route(&mut self, task: &Task, levels: &[Level]) {
        let (study, island) = (task.study, task.island);
        self.routes.shed = 0.0;
        refill(&mut self.routes.slots, island.buses.len(), Passing::default());
        refill(&mut self.routes.generators, island.generators.len(), 0.0);
        for level in levels {
            let own = |slot: usize| level.buses[island.buses[slot].index()];
            let factor = self.route_within_limits(task, level).unwrap_or_else(|| {
                largest_factor(if task.detail == Detail::Rough { 4 } else { 8 }, |factor| {
                    let scaled = |flows: &[Power]| {
                        flows.iter().map(|&flow| flow * factor).collect::<Vec<_>>()
                    };
                    holds_between(study, island, &scaled(&self.least), &scaled(&self.most))
                })
            });
            let worth: f64 =
                (usize::from(island.fed)..island.buses.len()).map(|slot| own(slot).worth).sum();
            // A difference of sums is never quite 0.
            let shed = worth - factor * self.served;
            self.routes.shed += if shed > 1e-13 * worth { shed } else { 0.0 };
            for (sum, slot) in self.routes.slots.iter_mut().zip(&self.slots) {
                sum.fed += factor * slot.passing.fed;
                sum.local += factor * slot.passing.local;
                sum.turning += factor * slot.passing.turning;
            }
            for (sum, own) in self.routes.generators.iter_mut().zip(&self.generators) {
                *sum += factor * own;
            }
        }
    }

    /// Routes one level, shedding for the limits that it breaks. Gives 1 if all then hold.
    fn route_within_limits(&mut self, task: &Task, level: &Level) -> Option<f64> {
        let (study, island) = (task.study, task.island);
        refill(&mut self.shares, island.buses.len(), 1.0);
        let mut loads: Option<(Vec<Power>, Vec<f64>)> = None;
        for round in 0..=MOST_LIMITS {
            self.route_shares(task, level);
            if task.detail == Detail::Unlimited {
                return Some(1.0);
            }
            let relieves = island.fed && task.detail != Detail::Rough && round < MOST_LIMITS;
            let Some(mut breach) =
                relieves.then(|| Breach::worst(study, island, &self.most)).flatten()
            else {
                return holds_between(study, island, &self.least, &self.most).then_some(1.0);
            };
            breach.excess *= 1.0 + OVERSHOOT * (1 + round * round) as f64;
            let own = island.buses.iter().map(|bus| level.buses[bus.index()]);
            let (loads, worth) =
                loads.get_or_insert_with(|| own.map(|bus| (bus.load, bus.worth)).unzip());
            breach.relieve(loads, worth, &mut self.shares);
        }
        None
    }

    /// Routes [`Self::shares`] of the loads, each to the nearest supply that has room.
    fn route_shares(&mut self, task: &Task, level: &Level) {
        let island = task.island;
        self.find_supply(task, level);
        refill(&mut self.least, island.buses.len(), Power::default());
        refill(&mut self.most, island.buses.len(), Power::default());
        refill(&mut self.generators, island.generators.len(), 0.0);
        self.served = 0.0;
        for class in 0..task.levels.class_count {
            for ((slot, bus), &share) in self.slots.iter_mut().zip(&island.buses).zip(&self.shares)
            {
                let BusLevel { load, worth, .. } = level.buses[bus.index()];
                let own = Mixture {
                    kw: load.p,
                    inductive: load.q.max(0.0),
                    capacitive: (-load.q).max(0.0),
                    worth,
                };
                (slot.wanted, slot.sent) = Default::default();
                if task.levels.classes[bus.index()] == class {
                    slot.wanted.add(own, share);
                }
            }
            self.serve_upwards(task);
            self.add_flows(island);
        }
    }

    /// A generator that can fail is used only where there is no source to take its place.
    fn find_supply(&mut self, task: &Task, level: &Level) {
        let (network, island) = (&task.study.network, task.island);
        self.slots.clear();
        let slot = |(index, bus): (usize, &BusId)| Slot {
            end: index + 1,
            support: level.buses[bus.index()].support,
            ..Slot::default()
        };
        self.slots.extend(island.buses.iter().enumerate().map(slot));
        self.suppliers.clear();
        let mut add = |slot: usize, generator, forming: bool, most: Power, capacitive: f64| {
            if forming && most.p > 0.0 {
                let left = Mixture { kw: most.p, inductive: most.q, capacitive, worth: 0.0 };
                self.suppliers.push(Supplier { slot, generator, left });
            } else if !forming {
                self.slots[slot].support += most;
            }
        };
        for (index, &(id, slot)) in island.generators.iter().enumerate() {
            let unit = &network.generators()[id];
            if unit.grid_forming && !island.fed || !(task.can_fail)(id) {
                let most = Power { p: unit.p_max_kw, q: unit.q_max_kvar };
                add(slot, Some(index), unit.grid_forming, most, -unit.q_min_kvar);
            }
        }
        for &(id, slot) in &island.storage {
            let unit = &network.storage()[id];
            add(
                slot,
                None,
                unit.grid_forming,
                Power { p: level.storage_kw[id.index()], q: unit.q_max_kvar },
                0.0,
            );
        }
        // At one bus, storage is used before a generator, which might fail.
        self.suppliers.sort_by_key(|supplier| (supplier.slot, supplier.generator));
    }

    /// From the leaves up, lets the units of each subtree serve what it still wants.
    fn serve_upwards(&mut self, task: &Task) {
        let (island, lines) = (task.island, task.study.network.lines());
        let mut first = self.suppliers.len();
        for index in (usize::from(island.fed)..self.slots.len()).rev() {
            let Slot { mut wanted, mut support, end, .. } = self.slots[index];
            let used = Power { p: support.p.min(wanted.kw), q: support.q.min(wanted.inductive) };
            support -= used;
            (wanted.kw, wanted.inductive) = (wanted.kw - used.p, wanted.inductive - used.q);
            while first > 0 && self.suppliers[first - 1].slot >= index {
                first -= 1;
            }
            let mut unserved = 1.0;
            let end_of_use = if wanted.worth > 0.0 { self.suppliers.len() } else { first };
            for supplier in
                self.suppliers[first..end_of_use].iter_mut().take_while(|unit| unit.slot < end)
            {
                let share = if supplier.left.kw > 0.0 && wanted.worth > 0.0 {
                    supplier.left.covers(&wanted)
                } else {
                    0.0
                };
                if share == 0.0 {
                    continue;
                }
                supplier.left.add(wanted, -share);
                if supplier.slot != index {
                    self.slots[supplier.slot].sent.add(wanted, share);
                    self.slots[index].sent.add(wanted, -share);
                }
                self.slots[index].passing.turning += share * wanted.worth;
                self.served += share * wanted.worth;
                if let Some(generator) = supplier.generator {
                    self.generators[generator] += share * wanted.worth;
                }
                wanted.add(wanted, -share);
                unserved *= 1.0 - share;
            }
            let mut onward = 1.0;
            if index > 0 && task.detail != Detail::Unlimited {
                let line = &lines[island.links[index - 1].line];
                let (least, most) = (self.least[index], self.most[index]);
                let room = Mixture {
                    kw: line.p_max_kw - most.p,
                    inductive: line.q_max_kvar - most.q,
                    capacitive: line.q_max_kvar + least.q,
                    worth: 0.0,
                };
                onward = room.covers(&wanted);
                wanted.add(wanted, onward - 1.0);
            }
            let slot = &mut self.slots[index];
            (slot.wanted, slot.support) = (wanted, support);
            (slot.served, slot.onward) = (1.0 - unserved, unserved * onward);
            if index > 0 {
                let parent = &mut self.slots[island.links[index - 1].parent];
                parent.wanted.add(wanted, 1.0);
                parent.end = parent.end.max(end);
            }
        }
        // Each route was added at its unit and taken off at its top, so a subtree's sum leaves it.
        for link in island.links.iter().rev().filter(|_| !self.suppliers.is_empty()) {
            let sent = self.slots[link.child].sent;
            self.slots[link.parent].sent.add(sent, 1.0);
        }
    }

    /// From the top down, finds who serves what each subtree wanted, and so the flows.
    fn add_flows(&mut self, island: &Island) {
        if island.fed {
            (self.slots[0].onward, self.slots[0].by_source) = (1.0, 1.0);
        }
        for link in &island.links {
            let Slot { served, onward, by_source, by_units, .. } = self.slots[link.parent];
            let slot = &mut self.slots[link.child];
            slot.by_source = onward * by_source;
            slot.by_units = served + onward * by_units;
            let (down, up, share) = (slot.wanted, slot.sent, slot.by_source + slot.by_units);
            self.most[link.child] +=
                Power { p: down.kw * share, q: down.inductive * share + up.capacitive.max(0.0) };
            self.least[link.child] -=
                Power { p: up.kw.max(0.0), q: down.capacitive * share + up.inductive.max(0.0) };
            slot.passing.fed += down.worth * slot.by_source;
            slot.passing.local += down.worth * slot.by_units + up.worth.max(0.0);
            if island.fed && link.parent == 0 {
                self.served += down.worth;
            }
        }
    }
}

fn refill<T: Clone>(values: &mut Vec<T>, count: usize, value: T) {
    values.clear();
    values.resize(count, value);
}
