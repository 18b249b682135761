//! Bounds on an island's shed that are sums over its buses and units.
//!
//! A *label* gives every bus and unit a value. An island with a source takes the label [`Label::SOURCE`].
//! Any other takes the best of the rest, so its bound is a maximum of sums. That form is what lets
//! a dynamic program maximise over all damage. One set of labels bounds from below, one from above.
//!
//! Both sets come from the same picture. Call a scenario's period a *cell*, and sort the loads into
//! classes by weight. For each class, the units fall short of that class and the heavier ones in
//! some of the cells. A label says in how many.
//!
//! Where limits bind on a source, `priced` has further lower labels and `ladder` further upper ones.
//! They are made only when a search needs them.

mod classes;
mod ladder;
mod lower;
mod priced;
mod safe;
#[cfg(test)]
mod tests;
mod upper;

pub(super) use ladder::{Ladder, Values};
pub(super) use priced::priced_sheds;

use crate::dispatch::Evaluator;
use crate::error::Result;
use crate::network::{BusId, GeneratorId};
use crate::stop::Stop;
use crate::study::{BusLoad, Scenario, Study};

/// Label values are stored and processed in vectors of this many, as the widest vector unit takes.
pub(super) const LANES: usize = 8;
pub(super) type Vector = [f64; LANES];

/// A label, as its position in a row of values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Label(usize);

impl Label {
    /// The label of the island that holds a source.
    pub(super) const SOURCE: Self = Self(0);
    /// The label that sheds all load. A working grid-forming unit has the value −∞ under it.
    pub(super) const DEAD: Self = Self(1);
    /// The first of the labels that put a price on power.
    const FIRST_PRICED: Self = Self(2);

    /// The labels that an island without a source may take, in rows of `width` vectors.
    pub(super) fn without_source(width: usize) -> impl Iterator<Item = Self> {
        (Self::DEAD.0..width * LANES).map(Self)
    }

    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.0
    }

    /// This label's value in a row.
    #[inline(always)]
    pub(super) fn of(self, row: &[Vector]) -> f64 {
        row.as_flattened()[self.0]
    }

    #[inline(always)]
    pub(super) fn of_mut(self, row: &mut [Vector]) -> &mut f64 {
        &mut row.as_flattened_mut()[self.0]
    }
}

/// The values of the priced labels in a row.
fn priced(row: &mut [Vector]) -> &mut [f64] {
    &mut row.as_flattened_mut()[Label::FIRST_PRICED.0..]
}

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
    /// The number of vectors for each bus or generator.
    pub width: usize,
    /// With the bus's storage units.
    buses: Vec<Vector>,
    generators: Vec<Vector>,
    /// What a generator's failure adds under [`Label::SOURCE`]. Under other labels it adds nothing.
    failure_penalty: Vec<f64>,
}

impl Labels {
    /// Sets [`Label::DEAD`], also on the spare lanes, and leaves [`Label::SOURCE`] and `priced` labels at zero.
    fn new(study: &Study, priced: usize, demand: impl Fn(BusId) -> f64) -> Self {
        let network = &study.network;
        let count = Label::FIRST_PRICED.0 + priced;
        let width = count.div_ceil(LANES);
        let row = |dead: f64| {
            let is_dead = move |lane| lane == Label::DEAD.0 || lane >= count;
            let value = move |lane| if is_dead(lane) { dead } else { 0.0 };
            (0..width).map(move |vector| std::array::from_fn(|lane| value(vector * LANES + lane)))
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

    pub(super) fn bus(&self, bus: BusId) -> &[Vector] {
        &self.buses[bus.index() * self.width..][..self.width]
    }

    /// The values of a generator that works.
    pub(super) fn generator(&self, generator: GeneratorId) -> &[Vector] {
        &self.generators[generator.index() * self.width..][..self.width]
    }

    pub(super) fn failure_penalty(&self, generator: GeneratorId) -> f64 {
        self.failure_penalty[generator.index()]
    }

    fn bus_mut(&mut self, bus: BusId) -> &mut [Vector] {
        &mut self.buses[bus.index() * self.width..][..self.width]
    }

    fn generator_mut(&mut self, generator: GeneratorId) -> &mut [Vector] {
        &mut self.generators[generator.index() * self.width..][..self.width]
    }
}

/// A function that adds to each priced label of `values`, times `scale`, the sum over classes of the
/// class's step and the value at that label's grid point for it.
fn priced_adder(shortfalls: &[Vec<usize>]) -> impl Fn(&mut [Vector], &[f64], &[f64], f64) {
    move |values, steps, by_point, scale| {
        for (value, shortfall) in priced(values).iter_mut().zip(shortfalls) {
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
