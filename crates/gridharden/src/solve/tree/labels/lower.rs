//! Labels that bound the shed from below.
//!
//! Each is a price for power in every cell. At any prices an island sheds at least what its loads
//! would pay, each up to its weight, less what its units could earn: that is weak duality for the
//! dispatch without kvar, voltage and ratings, which in turn sheds no more than the full one.

use super::{Labels, cells, classes, has_microgrids, has_one_profile, priced_adder};
use crate::dispatch::Evaluator;
use crate::network::{BusId, GeneratorId, StorageId};

/// The most classes of load and labels with a price. The plan search runs on these labels, so they
/// are few: with the two other labels, 22 fill three vectors and 6 fill one.
const MOST_CLASSES: usize = 5;
const MOST_LABELS: usize = 22;
const MOST_LABELS_OF_ONE_CLASS: usize = 6;

impl Labels {
    pub(super) fn lower(evaluator: &Evaluator) -> Self {
        let study = evaluator.study();
        let network = &study.network;
        let demand = |bus| evaluator.demand(&[bus]);
        if !has_microgrids(study) {
            return Self::new(study, 0, demand);
        }
        let buses =
            || (0..network.buses().len()).map(|bus| (BusId::new(bus), &network.buses()[bus]));
        let weights = classes::choose_weights(
            buses().map(|(_, bus)| (bus.weight, bus.p_kw)).collect(),
            MOST_CLASSES,
        );
        let steps = classes::steps(&weights);

        // Power is dear in the cells with the most load; a grid point is a number of those.
        let one_profile = has_one_profile(study);
        let total = |cell: &super::Cell| -> f64 {
            if one_profile {
                return cell.scenario.load[cell.period];
            }
            buses().map(|(id, bus)| bus.p_kw * cell.scenario.load_factor(id, cell.period)).sum()
        };
        let mut cells: Vec<_> = cells(study).into_iter().map(|cell| (total(&cell), cell)).collect();
        cells.sort_by(|a, b| b.0.total_cmp(&a.0));
        let limit = if weights.len() <= 1 { MOST_LABELS_OF_ONE_CLASS } else { MOST_LABELS };
        let points = classes::grid_points(weights.len(), 2, (cells.len() + 1).min(limit), limit);
        let dearest =
            |point: usize| cells[..point * cells.len() / (points - 1)].iter().map(|cell| cell.1);
        let shortfalls = classes::shortfalls(weights.len(), points);
        let add = priced_adder(&shortfalls);

        let mut labels = Self::new(study, shortfalls.len(), demand);
        let profile = |bus| -> Vec<f64> {
            let factor =
                |cell: super::Cell| cell.hours * cell.scenario.load_factor(bus, cell.period);
            (0..points).map(|point| dearest(point).map(factor).sum()).collect()
        };
        let shared = one_profile.then(|| profile(BusId::new(0)));
        for (id, bus) in buses().filter(|(_, bus)| bus.p_kw != 0.0) {
            let cap = if bus.p_kw > 0.0 { bus.weight } else { f64::INFINITY };
            let paid: Vec<_> = weights.iter().map(|weight| weight.min(cap)).collect();
            let profile = shared.clone().unwrap_or_else(|| profile(id));
            add(labels.bus_mut(id), &classes::steps(&paid), &profile, bus.p_kw);
        }
        let hours: Vec<f64> =
            (0..points).map(|point| dearest(point).map(|cell| cell.hours).sum()).collect();
        for (index, unit) in network.generators().iter().enumerate() {
            add(labels.generator_mut(GeneratorId::new(index)), &steps, &hours, -unit.p_max_kw);
        }
        let scenarios = &study.operation.scenarios;
        for (index, unit) in network.storage().iter().enumerate() {
            let deliverable = |point| -> f64 {
                let mut periods = vec![0.0; scenarios.len()];
                dearest(point).for_each(|cell| periods[cell.index] += 1.0);
                let each = scenarios.iter().zip(periods).map(|(scenario, periods)| {
                    let stored = study.stored_kw_periods(StorageId::new(index), scenario);
                    scenario.probability * stored.min(periods * unit.p_max_kw)
                });
                each.sum::<f64>() * study.operation.hours_per_period
            };
            let energy: Vec<f64> = (0..points).map(deliverable).collect();
            add(labels.bus_mut(unit.bus), &steps, &energy, -1.0);
        }
        labels
    }
}
