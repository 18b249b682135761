//! Closed form for an island that runs on its own units.
//!
//! With kvar, voltage and ratings set aside, the loads that can be served together form a
//! polymatroid, so serving them greedily in order of worth is optimal. That gives the least
//! possible loss. The same order under the limits gives a real dispatch. Often the two agree.

use super::{Dispatch, Loss, Power, TieBreak, limits};
use crate::network::{Bus, Island, StorageId};
use crate::study::{ReactiveShedding, Scenario, Study};

pub(super) struct Microgrid<'a> {
    study: &'a Study,
    island: &'a Island,
    /// Every load as (slot, period): the heaviest weight first, and in a period the least kvar.
    order: Vec<(usize, usize)>,
    by_customers: bool,
    /// The generators' kW, and the kvar that units and capacitors can give and take.
    generator_kw: f64,
    kvar_range: (f64, f64),
}

impl<'a> Microgrid<'a> {
    pub(super) fn new(study: &'a Study, island: &'a Island, ties: TieBreak) -> Self {
        let network = &study.network;
        let bus = |slot: usize| &network.buses()[island.buses[slot]];
        let mut slots: Vec<_> =
            (0..island.buses.len()).filter(|&slot| bus(slot).p_kw > 0.0).collect();
        slots.sort_by(|&a, &b| {
            let by_kvar = kvar_per_kw(study, bus(a)).total_cmp(&kvar_per_kw(study, bus(b)));
            bus(b).weight.total_cmp(&bus(a).weight).then(by_kvar)
        });
        let mut order = Vec::new();
        for class in slots.chunk_by(|&a, &b| bus(a).weight == bus(b).weight) {
            for period in 0..study.operation.periods() {
                order.extend(class.iter().map(|&slot| (slot, period)));
            }
        }
        let generators = || island.generators.iter().map(|&(id, _)| &network.generators()[id]);
        let storage = island.storage.iter().map(|&(id, _)| network.storage()[id].q_max_kvar);
        let capacitors = (0..island.buses.len()).map(|slot| bus(slot).capacitor_kvar);
        let most_kvar = generators().map(|unit| unit.q_max_kvar).chain(storage).chain(capacitors);
        Self {
            study,
            island,
            order,
            by_customers: ties == TieBreak::Ranked
                && slots.iter().any(|&s| bus(s).customers.is_some()),
            generator_kw: generators().map(|unit| unit.p_max_kw).sum(),
            kvar_range: (generators().map(|unit| unit.q_min_kvar).sum(), most_kvar.sum()),
        }
    }

    fn bus(&self, slot: usize) -> &Bus {
        &self.study.network.buses()[self.island.buses[slot]]
    }

    fn load_kw(&self, scenario: &Scenario, slot: usize, period: usize) -> f64 {
        self.bus(slot).p_kw * scenario.load_factor(self.island.buses[slot], period)
    }

    /// A loss that no dispatch beats, and a feasible dispatch with its loss.
    pub(super) fn dispatch(&mut self, scenario: &Scenario) -> (Loss, Vec<Dispatch>, Loss) {
        if self.by_customers {
            let mut order = std::mem::take(&mut self.order);
            let worth = |&(slot, period): &(usize, usize)| {
                let customers = self.bus(slot).customers.unwrap_or(0.0);
                (
                    self.bus(slot).weight,
                    customers / self.load_kw(scenario, slot, period).max(1e-300),
                )
            };
            order.sort_by(|a, b| {
                let (a, b) = (worth(a), worth(b));
                b.0.total_cmp(&a.0).then(b.1.total_cmp(&a.1))
            });
            self.order = order;
        }
        let loss = |periods: &[Dispatch]| Loss::of(self.study, self.island, scenario, periods);
        let mut periods = self.fill(scenario, f64::INFINITY);
        let least = loss(&periods);
        let mut changed = periods.iter().any(|dispatch| total(dispatch).q > self.kvar_range.1);
        if changed {
            periods = self.fill(scenario, self.kvar_range.1);
        }
        let mut reserves = self.reserves(scenario);
        for (period, dispatch) in periods.iter_mut().enumerate() {
            if !self.assign_units(scenario, period, dispatch, &mut reserves) {
                *dispatch = Dispatch::idle(self.island);
                changed = true;
            } else if !limits::holds(self.study, self.island, dispatch) {
                dispatch.scale(limits::feasible_factor(self.study, self.island, dispatch));
                changed = true;
            }
        }
        let reached = if changed { loss(&periods) } else { least };
        (least, periods, reached)
    }

    /// The kW of the generators and the negative loads, which need no stored energy.
    fn firm_kw(&self, scenario: &Scenario, period: usize) -> f64 {
        let slots = (0..self.island.buses.len()).filter(|&slot| self.bus(slot).p_kw < 0.0);
        self.generator_kw - slots.map(|slot| self.load_kw(scenario, slot, period)).sum::<f64>()
    }

    fn reserves(&self, scenario: &Scenario) -> Vec<Reserve> {
        let reserve = |&(id, _): &(StorageId, usize)| Reserve {
            kw: self.study.network.storage()[id].p_max_kw,
            kw_periods: self.study.stored_kw_periods(id, scenario),
        };
        self.island.storage.iter().map(reserve).collect()
    }

    /// Serves loads in order while there are kW, and kvar up to `kvar_limit`.
    fn fill(&self, scenario: &Scenario, kvar_limit: f64) -> Vec<Dispatch> {
        let count = scenario.load.len();
        let reserves = self.reserves(scenario);
        let deliverable = |periods: usize| -> f64 {
            reserves.iter().map(|unit| unit.kw_periods.min(periods as f64 * unit.kw)).sum()
        };
        let deliverable: Vec<f64> = (1..=count).map(deliverable).collect();
        let mut periods = vec![Dispatch::idle(self.island); count];
        let mut deficits: Vec<_> =
            (0..count).map(|period| -self.firm_kw(scenario, period)).collect();
        let mut kvar_left = vec![kvar_limit; count];
        let mut full = vec![false; count];
        for run in self.order.chunk_by(|a, b| a.1 == b.1) {
            let period = run[0].1;
            if full[period] {
                continue;
            }
            let mut room = headroom(&deficits, period, &deliverable);
            for &(slot, _) in run {
                let ratio = kvar_per_kw(self.study, self.bus(slot));
                let mut p = self.load_kw(scenario, slot, period).min(room);
                if p * ratio > kvar_left[period] {
                    p = (kvar_left[period] / ratio).max(0.0);
                }
                periods[period].served[slot] = Power { p, q: p * ratio };
                kvar_left[period] = (kvar_left[period] - p * ratio).max(0.0);
                deficits[period] += p;
                room -= p;
            }
            full[period] = room <= 0.0;
        }
        periods
    }

    /// Shares what is served among the units. Returns whether they can balance its kvar.
    fn assign_units(
        &self,
        scenario: &Scenario,
        period: usize,
        dispatch: &mut Dispatch,
        reserves: &mut [Reserve],
    ) -> bool {
        let network = &self.study.network;
        let share =
            |used: f64, most: f64| if most == 0.0 { 0.0 } else { (used / most).clamp(0.0, 1.0) };
        let (load, firm) = (total(dispatch).p, self.firm_kw(scenario, period));
        let kw_share = share(load, firm);
        for slot in (0..dispatch.served.len()).filter(|&slot| self.bus(slot).p_kw < 0.0) {
            let p = self.load_kw(scenario, slot, period) * kw_share;
            dispatch.served[slot] = Power { p, q: p * kvar_per_kw(self.study, self.bus(slot)) };
        }
        let (kvar, (least, most)) = (total(dispatch).q, self.kvar_range);
        let (give, take) = (share(kvar, most), share(kvar, least));
        for (output, &(id, _)) in dispatch.generators.iter_mut().zip(&self.island.generators) {
            let unit = &network.generators()[id];
            let q = unit.q_max_kvar * give + unit.q_min_kvar * take;
            *output = Power { p: unit.p_max_kw * kw_share, q };
        }
        let units = self.island.storage.iter().zip(discharge(reserves, load - firm));
        for (output, (&(id, _), p)) in dispatch.storage.iter_mut().zip(units) {
            *output = Power { p, q: network.storage()[id].q_max_kvar * give };
        }
        for (slot, output) in dispatch.capacitors_kvar.iter_mut().enumerate() {
            *output = self.bus(slot).capacitor_kvar * give;
        }
        (least * (1.0 + 1e-12)..=most * (1.0 + 1e-12)).contains(&kvar)
    }
}

/// The kvar that must be served with each kW of a bus that has any.
pub(crate) fn kvar_per_kw(study: &Study, bus: &Bus) -> f64 {
    match study.operation.reactive_shedding {
        ReactiveShedding::Proportional => bus.q_kvar / bus.p_kw,
        ReactiveShedding::Independent => 0.0,
    }
}

fn total(dispatch: &Dispatch) -> Power {
    let mut total = Power::default();
    dispatch.served.iter().for_each(|&served| total += served);
    total
}

/// How many more kW can be served in `period`.
///
/// Storage covers the deficits exactly when, for each `n`, the `n` largest add up to at most
/// `deliverable[n - 1]`, what it can give in `n` periods.
fn headroom(deficits: &[f64], period: usize, deliverable: &[f64]) -> f64 {
    let others = deficits.iter().enumerate().filter(|&(other, &kw)| other != period && kw > 0.0);
    let mut others: Vec<f64> = others.map(|(_, &kw)| kw).collect();
    others.sort_unstable_by(|a, b| b.total_cmp(a));
    let (mut room, mut taken) = (deliverable[0], 0.0);
    for (deficit, most) in others.iter().zip(&deliverable[1..]) {
        taken += deficit;
        room = room.min(most - taken);
    }
    (room - deficits[period]).max(0.0)
}

/// A storage unit's power, and the energy that it has left.
struct Reserve {
    kw: f64,
    kw_periods: f64,
}

/// Draws `kw` for one period from the units that would last longest, levelling them.
///
/// This meets every sequence of deficits that can be met at all (Evans, Tindemans and Angeli).
fn discharge(reserves: &mut [Reserve], kw: f64) -> Vec<f64> {
    let above =
        |unit: &Reserve, level: f64| (unit.kw_periods - level * unit.kw).clamp(0.0, unit.kw);
    let drawn = |level: f64| reserves.iter().map(|unit| above(unit, level)).sum::<f64>();
    if kw <= 0.0 {
        return vec![0.0; reserves.len()];
    }
    // What is drawn is linear in the level between these knees.
    let lasting =
        reserves.iter().filter(|unit| unit.kw > 0.0).map(|unit| unit.kw_periods / unit.kw);
    let mut knees: Vec<f64> = lasting.flat_map(|time| [time, (time - 1.0).max(0.0)]).collect();
    knees.push(0.0);
    knees.sort_unstable_by(|a, b| b.total_cmp(a));
    let level = knees.windows(2).find(|pair| drawn(pair[1]) >= kw).map_or(0.0, |pair| {
        let (high, low) = (drawn(pair[0]), drawn(pair[1]));
        pair[0] - (pair[0] - pair[1]) * (kw - high) / (low - high)
    });
    let draw = |unit: &mut Reserve| {
        let kw = above(unit, level);
        unit.kw_periods -= kw;
        kw
    };
    reserves.iter_mut().map(draw).collect()
}
