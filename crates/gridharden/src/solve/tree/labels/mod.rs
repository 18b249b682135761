//! Bounds on an island's shed that are sums over its buses and units.
//!
//! A *label* gives every bus and unit a value. An island with a source takes the label [`SOURCE`].
//! Any other takes the best of the rest, so its bound is a maximum of sums. That form is what lets
//! a dynamic program maximise over all damage. One set of labels bounds from below, one from above.
//!
//! Both sets come from the same picture. Call a scenario's period a *cell*, and sort the loads into
//! classes by weight. For each class, the units fall short of that class and the heavier ones in
//! some of the cells. A label says in how many.

mod classes;
mod lower;
mod safe;
#[cfg(test)]
mod tests;
mod upper;

use crate::dispatch::Evaluator;
use crate::error::Result;
use crate::network::{BusId, GeneratorId};
use crate::stop::Stop;
use crate::study::{BusLoad, Scenario, Study};

/// Labels are stored and processed in blocks of this many, the width of the widest vector unit.
pub(super) const LANES: usize = 8;
pub(super) type Block = [f64; LANES];

/// The label of the island that holds a source.
pub(super) const SOURCE: usize = 0;
/// The label that sheds all load. A working grid-forming unit has the value −∞ under it.
pub(super) const DEAD: usize = 1;
/// The first label that puts a price on power.
const PRICED: usize = 2;

/// Both sets of labels. They hold for every budget and threat.
pub(crate) struct LabelSets {
    pub(super) lower: Labels,
    pub(super) upper: Labels,
}

impl LabelSets {
    /// If `stop` cuts this short, the labels are still valid, but loose.
    pub(crate) fn new(evaluator: &Evaluator, stop: &Stop) -> Result<Self> {
        Ok(Self { lower: Labels::lower(evaluator), upper: Labels::upper(evaluator, stop)? })
    }
}

pub(super) struct Labels {
    /// The number of blocks for each bus or generator.
    pub width: usize,
    /// With the bus's storage units.
    buses: Vec<Block>,
    generators: Vec<Block>,
    /// What a generator's failure adds under [`SOURCE`]. Under other labels it adds nothing.
    failure_penalty: Vec<f64>,
}

impl Labels {
    /// Sets [`DEAD`], also on the spare lanes, and leaves [`SOURCE`] and `priced` labels at zero.
    fn new(study: &Study, priced: usize, demand: impl Fn(BusId) -> f64) -> Self {
        let network = &study.network;
        let width = (PRICED + priced).div_ceil(LANES);
        let row = |dead: f64| {
            let is_dead = move |lane| lane == DEAD || lane >= PRICED + priced;
            let value = move |lane| if is_dead(lane) { dead } else { 0.0 };
            (0..width).map(move |block| std::array::from_fn(|lane| value(block * LANES + lane)))
        };
        let unless_forming = |forming: bool, value| if forming { f64::NEG_INFINITY } else { value };
        let buses = (0..network.buses().len()).map(BusId::new).flat_map(|bus| {
            let forming =
                network.storage_at(bus).iter().any(|&id| network.storage()[id].grid_forming);
            row(unless_forming(forming, demand(bus)))
        });
        let generators = network.generators().iter();
        Self {
            width,
            buses: buses.collect(),
            generators: generators
                .flat_map(|unit| row(unless_forming(unit.grid_forming, 0.0)))
                .collect(),
            failure_penalty: vec![0.0; network.generators().len()],
        }
    }

    pub(super) fn bus(&self, bus: BusId) -> &[Block] {
        &self.buses[bus.index() * self.width..][..self.width]
    }

    /// The values of a generator that works.
    pub(super) fn generator(&self, generator: GeneratorId) -> &[Block] {
        &self.generators[generator.index() * self.width..][..self.width]
    }

    pub(super) fn failure_penalty(&self, generator: GeneratorId) -> f64 {
        self.failure_penalty[generator.index()]
    }

    fn bus_mut(&mut self, bus: BusId) -> &mut [f64] {
        self.buses[bus.index() * self.width..][..self.width].as_flattened_mut()
    }

    fn generator_mut(&mut self, generator: GeneratorId) -> &mut [f64] {
        self.generators[generator.index() * self.width..][..self.width].as_flattened_mut()
    }
}

/// A function that adds to each priced label of `values`, times `scale`, the sum over classes of the
/// class's step and the value at that label's grid point for it.
fn priced_adder(shortfalls: &[Vec<usize>]) -> impl Fn(&mut [f64], &[f64], &[f64], f64) {
    move |values, steps, by_point, scale| {
        for (value, shortfall) in values[PRICED..].iter_mut().zip(shortfalls) {
            let classes = steps.iter().zip(shortfall);
            *value += scale * classes.map(|(step, &point)| step * by_point[point]).sum::<f64>();
        }
    }
}

/// Whether any island without a source can be alive. If not, no label needs a price.
pub(super) fn has_microgrids(study: &Study) -> bool {
    study.network.generators().iter().any(|unit| unit.grid_forming)
        || study.network.storage().iter().any(|unit| unit.grid_forming)
}

/// One period of one scenario.
#[derive(Clone, Copy)]
struct Cell<'a> {
    scenario: &'a Scenario,
    /// The scenario's position in the study.
    index: usize,
    period: usize,
    /// Its length times its probability.
    hours: f64,
}

fn cells(study: &Study) -> Vec<Cell<'_>> {
    let operation = &study.operation;
    let scenarios = operation.scenarios.iter().enumerate();
    let cells = scenarios.flat_map(|(index, scenario)| {
        let hours = scenario.probability * operation.hours_per_period;
        (0..scenario.load.len()).map(move |period| Cell { scenario, index, period, hours })
    });
    cells.collect()
}

/// Whether all buses follow one load profile, so that what is derived from it can be shared.
fn has_one_profile(study: &Study) -> bool {
    study.operation.scenarios.iter().all(|scenario| scenario.bus_load == BusLoad::Uniform)
}
