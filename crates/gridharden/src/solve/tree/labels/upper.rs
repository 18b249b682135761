//! Labels that bound the shed from above, in the full model.
//!
//! They price one fixed rule that is feasible in every island. A source serves the shares that
//! `safe` proves it can. In a microgrid each unit runs within a safe rating, storage steadily, and
//! loads are served class by class, heaviest first.
//!
//! Under that rule the shed is a sum over classes of load less capacity in the cells where capacity
//! falls short. Which cells those are is unknown, so each load is charged its largest cells and
//! each unit credited its smallest, for the same number of hours. That is exact for an island that
//! is never or always short, and where all follow one profile.

use super::classes::{self, class_of};
use super::{
    Cell, Label, Labels, cells, has_microgrids, has_one_profile, priced, priced_adder, safe,
};
use crate::dispatch::{Evaluator, kvar_per_kw};
use crate::error::Result;
use crate::network::{Bus, BusId, GeneratorId, Island, StorageId};
use crate::stop::Stop;
use crate::study::Study;

/// The most labels with a price, grid points and classes of load. More are tighter and slower.
/// With the two other labels, 62 fill eight vectors.
const MOST_LABELS: usize = 62;
const MOST_POINTS: usize = 22;
const MOST_CLASSES: usize = 8;
/// Tangents need a point between the two ends of the grid.
const LEAST_POINTS: usize = 3;

impl Labels {
    pub(super) fn upper(evaluator: &Evaluator, stop: &Stop) -> Result<Self> {
        let study = evaluator.study();
        let feeders = study.network.feeder_islands();
        let mut labels = if has_microgrids(study) {
            Rule::new(evaluator).labels(&feeders)
        } else {
            Self::new(study, 0, |bus| evaluator.demand(&[bus]))
        };
        for feeder in
            feeders.iter().filter(|feeder| feeder.fed && !evaluator.source_suffices(feeder))
        {
            let (sheds, penalty) = safe::source_sheds(evaluator, feeder, stop)?;
            for (&bus, shed) in feeder.buses.iter().zip(sheds).skip(1) {
                *Label::SOURCE.of_mut(labels.bus_mut(bus)) = shed;
            }
            for (generator, _) in &feeder.generators {
                labels.failure_penalty[generator.index()] = penalty;
            }
        }
        Ok(labels)
    }
}

/// The dispatch rule for microgrids. Capacity is counted in kW that each come with `kvar_ratio` kvar.
struct Rule<'a> {
    evaluator: &'a Evaluator,
    study: &'a Study,
    cells: Vec<Cell<'a>>,
    kvar_ratio: f64,
    weights: Vec<f64>,
    points: usize,
    /// Whether every possible number of hours is a grid point.
    exact_grid: bool,
}

impl<'a> Rule<'a> {
    fn new(evaluator: &'a Evaluator) -> Self {
        let study = evaluator.study();
        let network = &study.network;
        let loads = || network.buses().iter().filter(|bus| bus.p_kw > 0.0);
        let generators = network.generators().iter().map(|unit| (unit.p_max_kw, unit.q_max_kvar));
        let storage = network.storage().iter().map(|unit| (unit.p_max_kw, unit.q_max_kvar));
        let with_kvar = generators.chain(storage).filter(|&(p, q)| p > 0.0 && q > 0.0);
        let (kw, kvar) = with_kvar.fold((0.0, 0.0), |sum, (p, q)| (sum.0 + p, sum.1 + q));
        let needed = loads().map(|bus| kvar_per_kw(study, bus)).fold(0.0, f64::max);
        let mut rule = Self {
            evaluator,
            study,
            cells: cells(study),
            kvar_ratio: if kw > 0.0 { needed.min(kvar / kw) } else { 0.0 },
            weights: Vec::new(),
            points: 0,
            exact_grid: false,
        };
        let true_weights = classes::choose_weights(
            loads().map(|bus| (bus.weight, bus.p_kw)).collect(),
            MOST_CLASSES,
        );
        let worths = loads().map(|bus| (bus.weight / rule.capacity_per_kw(bus), bus.p_kw));
        rule.weights =
            classes::choose_weights(worths.collect(), (true_weights.len() + 1).min(MOST_CLASSES));
        let most = (rule.cells.len() + 1).min(MOST_POINTS);
        rule.points =
            classes::grid_points(rule.weights.len(), most.min(LEAST_POINTS), most, MOST_LABELS);
        rule.exact_grid = rule.points == rule.cells.len() + 1
            && rule.cells.iter().all(|cell| cell.hours == rule.cells[0].hours);
        rule
    }

    /// The capacity that a kW of `bus` takes. Infinite for a load that the rule does not serve.
    fn capacity_per_kw(&self, bus: &Bus) -> f64 {
        match kvar_per_kw(self.study, bus) {
            ratio if ratio < 0.0 => f64::INFINITY,
            ratio if ratio > self.kvar_ratio => ratio / self.kvar_ratio,
            _ => 1.0,
        }
    }

    fn capacity(&self, kw: f64, kvar: f64) -> f64 {
        if self.kvar_ratio > 0.0 { kw.min(kvar / self.kvar_ratio) } else { kw }
    }

    fn labels(&self, feeders: &[Island]) -> Labels {
        let (study, network) = (self.study, &self.study.network);
        let steps = classes::steps(&self.weights);
        let shortfalls = classes::shortfalls(self.weights.len(), self.points);
        let mut labels = Labels::new(study, shortfalls.len(), |bus| self.evaluator.demand(&[bus]));
        let add = priced_adder(&shortfalls);

        let profile = |bus| self.largest(|cell| cell.scenario.load_factor(bus, cell.period));
        let shared = has_one_profile(study).then(|| profile(BusId::new(0)));
        for (index, bus) in network.buses().iter().enumerate().filter(|(_, bus)| bus.p_kw > 0.0) {
            let (id, taken) = (BusId::new(index), self.capacity_per_kw(bus));
            let class = class_of(&self.weights, bus.weight / taken);
            if class == 0 {
                let demand = self.evaluator.demand(&[id]);
                priced(labels.bus_mut(id))[..shortfalls.len()].fill(demand);
                continue;
            }
            // The weight above its class is lost wherever that class is short.
            let mut charged: Vec<_> = steps[..class].iter().map(|step| step * taken).collect();
            charged[class - 1] += bus.weight - self.weights[class - 1] * taken;
            let profile = shared.clone().unwrap_or_else(|| profile(id));
            add(labels.bus_mut(id), &charged, &profile, bus.p_kw);
        }

        let hours = self.largest(|_| 1.0);
        for feeder in feeders {
            let generator = |id: GeneratorId| {
                self.capacity(
                    network.generators()[id].p_max_kw,
                    network.generators()[id].q_max_kvar,
                )
            };
            let storage = |id: StorageId| {
                self.capacity(network.storage()[id].p_max_kw, network.storage()[id].q_max_kvar)
            };
            let mut capacities = vec![0.0; feeder.buses.len()];
            feeder.generators.iter().for_each(|&(id, slot)| capacities[slot] += generator(id));
            feeder.storage.iter().for_each(|&(id, slot)| capacities[slot] += storage(id));
            let share = safe::unit_share(self.evaluator, feeder, &capacities, self.kvar_ratio);
            let off_source = |slot| slot > 0 || !feeder.fed;
            for &(id, _) in feeder.generators.iter().filter(|unit| off_source(unit.1)) {
                add(labels.generator_mut(id), &steps, &hours, -share * generator(id));
            }
            for &(id, slot) in feeder.storage.iter().filter(|unit| off_source(unit.1)) {
                let rating = share * storage(id);
                let credit = self.largest(|cell| -rating.min(study.steady_kw(id, cell.scenario)));
                add(labels.bus_mut(feeder.buses[slot]), &steps, &credit, 1.0);
            }
        }
        labels
    }

    /// For each grid point, the most that `value` adds up to over that many hours.
    ///
    /// That sum is concave in the hours. Where a shortfall can lie between two points, tangents
    /// take its place, so that the straight line between two points is still above it.
    fn largest(&self, value: impl Fn(&Cell) -> f64) -> Vec<f64> {
        let mut cells: Vec<_> = self.cells.iter().map(|cell| (value(cell), cell.hours)).collect();
        cells.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let last = self.points - 1;
        let spacing = cells.iter().map(|cell| cell.1).sum::<f64>() / last as f64;
        // The tangent that touches at one position on the grid, taken at another.
        let tangent = |touch: f64, at: usize| {
            let (mut sum, mut hours) = (0.0, 0.0);
            let mut slope = cells[0].0;
            for &(value, length) in &cells {
                slope = value;
                if hours + length > touch * spacing {
                    break;
                }
                sum += value * length;
                hours += length;
            }
            sum + slope * (at as f64 * spacing - hours)
        };
        let touch = |interval: usize| match interval {
            0 => 0.0,
            _ if interval + 1 == last => last as f64,
            _ => interval as f64 + 0.5,
        };
        let at_point = |point: usize| {
            if self.exact_grid || point == 0 || point == last {
                return tangent(point as f64, point);
            }
            tangent(touch(point - 1), point).max(tangent(touch(point), point))
        };
        (0..self.points).map(at_point).collect()
    }
}
