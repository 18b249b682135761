//! How the network is run after the damage, and the load that it faces.

use super::Isolation;
use crate::network::{BusId, Network, StorageId};

/// What happens to a bus's kvar when some of its kW are shed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ReactiveShedding {
    /// The same share of both is served.
    Proportional,
    /// Any share of the kvar is served, at no cost.
    Independent,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Operation {
    /// In per unit, and within every bus's band.
    pub source_voltage: f64,
    pub hours_per_period: f64,
    pub reactive_shedding: ReactiveShedding,
    /// Whether the operator opens and closes lines after damage.
    pub switching: bool,
    pub isolation: Isolation,
    /// At least one. All have the same number of periods, and their probabilities add up to 1.
    pub scenarios: Vec<Scenario>,
}

impl Operation {
    pub(crate) fn periods(&self) -> usize {
        self.scenarios[0].load.len()
    }

    /// The first scenario and period in which the load is largest.
    pub(crate) fn heaviest_period(&self, network: &Network) -> (usize, usize) {
        let mut heaviest = (0.0, (0, 0));
        for (at, scenario) in self.scenarios.iter().enumerate() {
            for period in 0..self.periods() {
                let buses = network.buses().iter().enumerate();
                let kw: f64 = buses
                    .map(|(id, bus)| {
                        bus.p_kw.max(0.0) * scenario.load_factor(BusId::new(id), period)
                    })
                    .sum();
                if kw > heaviest.0 {
                    heaviest = (kw, (at, period));
                }
            }
        }
        heaviest.1
    }
}

/// One way that load and stored energy may turn out. No factor is negative.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Scenario {
    pub probability: f64,
    /// A factor on all load, for each period.
    pub load: Vec<f64>,
    /// A factor on the stored energy, for each storage unit.
    pub storage: Vec<f64>,
    pub bus_load: BusLoad,
}

/// Further factors on the load of single buses.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum BusLoad {
    Uniform,
    /// One for each bus.
    ByBus(Vec<f64>),
    /// One for each bus and period, at `bus * periods + period`.
    ByBusAndPeriod(Vec<f64>),
}

impl Scenario {
    /// The factor on the nominal kW and kvar of `bus`.
    #[inline]
    pub(crate) fn load_factor(&self, bus: BusId, period: usize) -> f64 {
        self.load[period]
            * match &self.bus_load {
                BusLoad::Uniform => 1.0,
                BusLoad::ByBus(factors) => factors[bus.index()],
                BusLoad::ByBusAndPeriod(factors) => factors[bus.index() * self.load.len() + period],
            }
    }

    pub(crate) fn storage_factor(&self, storage: StorageId) -> f64 {
        self.storage[storage.index()]
    }
}
