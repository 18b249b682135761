//! What an island does in a period, and what its customers lose by it.

use std::ops::{AddAssign, Mul, SubAssign};

use crate::network::Island;
use crate::study::{Scenario, Study};

/// kW and kvar.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Power {
    pub p: f64,
    pub q: f64,
}

impl Power {
    /// What `power` comes to, at these figures for each kW and each kvar.
    pub(crate) fn times(self, power: Self) -> f64 {
        self.p * power.p + self.q * power.q
    }
}

impl AddAssign for Power {
    fn add_assign(&mut self, other: Self) {
        self.p += other.p;
        self.q += other.q;
    }
}

impl SubAssign for Power {
    fn sub_assign(&mut self, other: Self) {
        self.p -= other.p;
        self.q -= other.q;
    }
}

impl Mul<f64> for Power {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self { p: self.p * factor, q: self.q * factor }
    }
}

/// One period of one island, in the order of the island's own lists.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Dispatch {
    /// By slot. Negative where a negative load is used.
    pub served: Vec<Power>,
    /// By slot.
    pub capacitors_kvar: Vec<f64>,
    pub generators: Vec<Power>,
    pub storage: Vec<Power>,
}

impl Dispatch {
    /// Nothing is served. This is always feasible.
    pub(crate) fn idle(island: &Island) -> Self {
        Self {
            served: vec![Power::default(); island.buses.len()],
            capacitors_kvar: vec![0.0; island.buses.len()],
            generators: vec![Power::default(); island.generators.len()],
            storage: vec![Power::default(); island.storage.len()],
        }
    }

    /// What the units and capacitors give, by slot.
    pub(crate) fn supply(&self, island: &Island) -> Vec<Power> {
        let mut supply: Vec<_> =
            self.capacitors_kvar.iter().map(|&q| Power { p: 0.0, q }).collect();
        for (&(_, slot), &output) in island.generators.iter().zip(&self.generators) {
            supply[slot] += output;
        }
        for (&(_, slot), &output) in island.storage.iter().zip(&self.storage) {
            supply[slot] += output;
        }
        supply
    }

    /// What each slot and everything below it draws from its parent.
    pub(crate) fn flows(&self, island: &Island) -> Vec<Power> {
        let mut flows = self.served.clone();
        for (flow, supply) in flows.iter_mut().zip(self.supply(island)) {
            *flow -= supply;
        }
        for link in island.links.iter().rev() {
            let below = flows[link.child];
            flows[link.parent] += below;
        }
        flows
    }

    pub(super) fn scale(&mut self, factor: f64) {
        let powers = self.served.iter_mut().chain(&mut self.generators).chain(&mut self.storage);
        powers.for_each(|power| *power = *power * factor);
        self.capacitors_kvar.iter_mut().for_each(|kvar| *kvar *= factor);
    }
}

/// What is not served, in the order in which dispatches are ranked.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Loss {
    /// Weighted kWh.
    pub shed: f64,
    pub energy_kwh: f64,
    pub customer_minutes: f64,
    /// Customers times the largest share lost in any period. It has no part in the ranking.
    pub customers: f64,
}

impl Loss {
    /// The loss at one slot over the periods of a scenario, times the scenario's probability.
    pub(crate) fn at(
        study: &Study,
        island: &Island,
        scenario: &Scenario,
        periods: &[Dispatch],
        slot: usize,
    ) -> Self {
        /// A solver's rounding, as a share of a load.
        const NOISE: f64 = 1e-11;
        let id = island.buses[slot];
        let bus = &study.network.buses()[id];
        let (mut kw, mut shares, mut largest_share) = (0.0, 0.0, 0.0_f64);
        for (period, dispatch) in periods.iter().enumerate() {
            let load = bus.p_kw * scenario.load_factor(id, period);
            let lost = (load - dispatch.served[slot].p).min(load);
            if load > 0.0 && lost > NOISE * load {
                kw += lost;
                shares += lost / load;
                largest_share = largest_share.max(lost / load);
            }
        }
        let hours = scenario.probability * study.operation.hours_per_period;
        Self {
            shed: bus.weight * kw * hours,
            energy_kwh: kw * hours,
            customer_minutes: bus.customers.unwrap_or(0.0) * shares * hours * 60.0,
            customers: bus.customers.unwrap_or(0.0) * largest_share * scenario.probability,
        }
    }

    /// The same for the whole island.
    pub(crate) fn of(
        study: &Study,
        island: &Island,
        scenario: &Scenario,
        periods: &[Dispatch],
    ) -> Self {
        let mut total = Self::default();
        for slot in 0..island.buses.len() {
            total += Self::at(study, island, scenario, periods, slot);
        }
        total
    }
}

impl AddAssign for Loss {
    fn add_assign(&mut self, other: Self) {
        self.shed += other.shed;
        self.energy_kwh += other.energy_kwh;
        self.customer_minutes += other.customer_minutes;
        self.customers += other.customers;
    }
}
