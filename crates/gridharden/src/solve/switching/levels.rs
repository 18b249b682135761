//! The periods of all scenarios, in groups that one set of flows can serve.

use super::laterals::Laterals;
use crate::dispatch::{Operator, Power};
use crate::network::{BusId, StorageId};
use crate::study::{ReactiveShedding, Scenario, Study};

/// The most levels that the periods are grouped into.
const MOST_LEVELS: usize = 16;
/// The most classes of weight that units serve one after the other.
const MOST_CLASSES: u8 = 3;

/// The hardest of some periods: each load at its highest, and all supply at its lowest.
///
/// Shares of load that can be served at a level can be served in each of its periods.
pub(super) struct Level {
    /// By bus, with the laterals that are folded into it.
    pub buses: Vec<BusLevel>,
    /// By storage unit, what it can give throughout.
    pub storage_kw: Vec<f64>,
}

#[derive(Clone, Copy)]
pub(super) struct BusLevel {
    pub load: Power,
    /// What is shed in these periods if it gets nothing.
    pub worth: f64,
    /// Its capacitors, and a negative load that can be turned down freely.
    pub support: Power,
}

pub(super) struct Levels {
    pub laterals: Laterals,
    /// All periods as one level.
    pub coarse: [Level; 1],
    /// Empty where there is only one period.
    pub fine: Vec<Level>,
    /// By bus, from 0 for the heaviest weights.
    pub classes: Vec<u8>,
    pub class_count: u8,
}

impl Levels {
    pub(super) fn new(operator: &Operator) -> Self {
        let study = operator.evaluator().study();
        let (operation, buses) = (&study.operation, study.network.buses());
        let periods = operation
            .scenarios
            .iter()
            .flat_map(|scenario| (0..scenario.load.len()).map(move |period| (scenario, period)));
        let mut periods: Vec<_> = periods.collect();
        periods.sort_by(|a, b| a.0.load[a.1].total_cmp(&b.0.load[b.1]));

        // A new class starts at the first weight that is half or less of the last one's heaviest.
        let mut weights: Vec<f64> =
            buses.iter().filter(|bus| bus.p_kw > 0.0).map(|bus| bus.weight).collect();
        weights.sort_by(|a, b| b.total_cmp(a));
        weights.dedup_by(|next, heaviest| *next > *heaviest / 2.0 || *next == 0.0);
        weights.truncate(MOST_CLASSES.into());
        let class = |weight: f64| {
            weights.iter().skip(1).filter(|&&heaviest| weight <= heaviest).count() as u8
        };
        let mut classes: Vec<u8> = buses.iter().map(|bus| class(bus.weight)).collect();
        let laterals = Laterals::new(operator, &classes);
        for bus in (0..buses.len())
            .map(BusId::new)
            .filter(|&bus| operator.evaluator().peak_load(bus).p > 0.0)
        {
            classes[laterals.carrier(bus).index()] = class(buses[bus].weight);
        }
        let groups =
            periods.chunks(periods.len().div_ceil(MOST_LEVELS)).filter(|_| periods.len() > 1);
        Self {
            coarse: [Level::new(study, &laterals, &periods)],
            fine: groups.map(|group| Level::new(study, &laterals, group)).collect(),
            laterals,
            classes,
            class_count: weights.len().max(1) as u8,
        }
    }
}

impl Level {
    fn new(study: &Study, laterals: &Laterals, periods: &[(&Scenario, usize)]) -> Self {
        let (network, operation) = (&study.network, &study.operation);
        let proportional = operation.reactive_shedding == ReactiveShedding::Proportional;
        let bus = |id: BusId| {
            let bus = &network.buses()[id];
            let (mut least, mut most, mut hours) = (f64::INFINITY, 0.0_f64, 0.0);
            for &(scenario, period) in periods {
                let factor = scenario.load_factor(id, period);
                (least, most) = (least.min(factor), most.max(factor));
                hours += scenario.probability * factor * operation.hours_per_period;
            }
            let load = Power { p: bus.p_kw, q: if proportional { bus.q_kvar } else { 0.0 } };
            let is_untied = !proportional || bus.p_kw == 0.0 || bus.q_kvar == 0.0;
            let given = Power { p: (-bus.p_kw).max(0.0), q: (-bus.q_kvar).max(0.0) };
            let mut support = given * if is_untied { least } else { 0.0 };
            support.q += bus.capacitor_kvar;
            let worth = bus.weight * bus.p_kw.max(0.0) * hours;
            BusLevel { load: load * if worth > 0.0 { most } else { 0.0 }, worth, support }
        };
        let steady = |unit: StorageId| {
            periods
                .iter()
                .map(|(scenario, _)| study.steady_kw(unit, scenario))
                .fold(f64::INFINITY, f64::min)
        };
        let ids = || (0..network.buses().len()).map(BusId::new);
        let mut buses: Vec<BusLevel> = ids().map(bus).collect();
        for id in ids().filter(|&id| laterals.carrier(id) != id) {
            let (own, carrier) = (buses[id.index()], &mut buses[laterals.carrier(id).index()]);
            carrier.load += own.load;
            carrier.worth += own.worth;
        }
        Self {
            buses,
            storage_kw: (0..network.storage().len()).map(StorageId::new).map(steady).collect(),
        }
    }
}
