//! The best dispatch of an island, from only the limits that bind.
//!
//! In a tree, flows and voltages follow from what each bus draws. So the LP needs no columns but the
//! loads and units, and each limit is one row on those. Few limits bind. Starting with everything
//! served, a limit becomes a row only once the dispatch in hand breaks it. When none is broken,
//! that dispatch is real and gives the upper bound. The prices of the rows give the lower bound.

use std::ops::Range;

use super::rule::{Band, Rule, bands};
use super::{Bracket, Dispatch, Loss, Power, fed};
use crate::lp::Tableau;
use crate::network::Island;
use crate::study::{ReactiveShedding, Scenario, Study};

/// Beyond this many rows, or entries of the tableau, HiGHS is the better solver.
const MOST_ROWS: usize = 300;
const MOST_ENTRIES: usize = 2_000_000;
/// A sum may be out by this share of its terms through rounding alone.
const ROUNDING: f64 = 1e-12;

/// What is known of one scenario's shed, in weighted kWh times its probability.
pub(super) struct Solved {
    pub shed: Bracket,
    /// The dispatch that gives the upper bound.
    pub periods: Vec<Dispatch>,
}

/// The least shed of an energised island in one scenario.
pub(super) fn solve(study: &Study, island: &Island, scenario: &Scenario) -> Solved {
    let (mut lower, mut size, mut periods) = (0.0, 0.0, Vec::with_capacity(scenario.load.len()));
    for span in spans(study, island, scenario) {
        let serve = |period| fed::serve_period(study, island, scenario, period);
        let served = island.fed.then(|| span.clone().map(serve).collect()).flatten();
        periods.extend(served.unwrap_or_else(|| {
            let mut program = Radial::new(study, island, scenario, span);
            let found = program.dispatch(&bands(study, island), 1.0);
            for (_, term) in program.terms() {
                (lower, size) = (lower + term, size + term.abs());
            }
            found
        }));
    }
    let upper = Loss::of(study, island, scenario, &periods).shed;
    let lower = if upper - lower <= ROUNDING * size { upper } else { lower.max(0.0) };
    Solved { shed: Bracket { lower, upper }, periods }
}

/// The best dispatch within these bands, if every rule allowed `stretch` times as much.
pub(crate) fn dispatch_within(
    study: &Study,
    island: &Island,
    scenario: &Scenario,
    bands: &[Band],
    stretch: f64,
) -> Vec<Dispatch> {
    let best = |span| Radial::new(study, island, scenario, span).dispatch(bands, stretch);
    spans(study, island, scenario).flat_map(best).collect()
}

/// The terms by slot of the lower bound within these bands, at the prices that are the best once all
/// that is at the `lost` slots is gone. What the rules allow is taken from the term of slot 0.
pub(crate) fn priced_shed(
    study: &Study,
    island: &Island,
    scenario: &Scenario,
    bands: &[Band],
    lost: &[bool],
) -> Vec<f64> {
    let mut terms = vec![0.0; island.buses.len()];
    for span in spans(study, island, scenario) {
        let mut program = Radial::new(study, island, scenario, span);
        let closed = program.columns.iter().flatten().filter(|column| lost[column.slot]);
        closed.for_each(|column| program.tableau.close(column.index));
        program.dispatch(bands, 1.0);
        program.terms().for_each(|(slot, term)| terms[slot] += term);
    }
    terms
}

/// The periods that have to be dispatched together: all if stored energy can run out, else each alone.
fn spans(
    study: &Study,
    island: &Island,
    scenario: &Scenario,
) -> impl Iterator<Item = Range<usize>> + use<> {
    let (count, storage) = (scenario.load.len(), study.network.storage());
    let runs_out = |id| study.stored_kw_periods(id, scenario) < count as f64 * storage[id].p_max_kw;
    let length = if island.storage.iter().any(|unit| runs_out(unit.0)) { count } else { 1 };
    (0..count).step_by(length).map(move |first| first..first + length)
}

/// The LP of some periods of one scenario.
struct Radial<'a> {
    study: &'a Study,
    island: &'a Island,
    scenario: &'a Scenario,
    /// The columns of each period. They follow each other in the tableau.
    columns: Vec<Vec<Column>>,
    tableau: Tableau,
    rows: usize,
    /// The kW or kvar that rounding may lose. It is a share of the loads, since a unit's rating may
    /// be a huge number that stands for no limit.
    noise: f64,
}

/// Something that draws any share of `draw` at `slot`. A unit draws less than nothing.
struct Column {
    index: usize,
    slot: usize,
    draw: Power,
    owner: Owner,
}

/// A unit is named by its place in the island's list.
#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Load,
    Capacitor,
    Generator(usize),
    Storage(usize),
}

impl<'a> Radial<'a> {
    fn new(
        study: &'a Study,
        island: &'a Island,
        scenario: &'a Scenario,
        span: Range<usize>,
    ) -> Self {
        let network = &study.network;
        let (mut costs, mut starts, mut all) = (Vec::new(), Vec::new(), Vec::new());
        for period in span {
            let mut columns = Vec::with_capacity(island.buses.len());
            // What raises the voltage starts in use, and what only lowers it does not.
            let mut add = |owner, slot, p: f64, q: f64, weight: f64| {
                if p != 0.0 || q != 0.0 {
                    columns.push(Column { index: costs.len(), slot, draw: Power { p, q }, owner });
                    costs.push(-weight * p.max(0.0));
                    starts.push(if p != 0.0 || q < 0.0 { 1.0 } else { 0.0 });
                }
            };
            for (slot, &id) in island.buses.iter().enumerate() {
                let (bus, factor) = (&network.buses()[id], scenario.load_factor(id, period));
                let (p, q) = (bus.p_kw * factor, bus.q_kvar * factor);
                if study.operation.reactive_shedding == ReactiveShedding::Proportional {
                    add(Owner::Load, slot, p, q, bus.weight);
                } else {
                    add(Owner::Load, slot, p, 0.0, bus.weight);
                    add(Owner::Load, slot, 0.0, q, 0.0);
                }
                add(Owner::Capacitor, slot, 0.0, -bus.capacitor_kvar, 0.0);
            }
            for (index, &(id, slot)) in island.generators.iter().enumerate() {
                let unit = &network.generators()[id];
                for (p, q) in [(unit.p_max_kw, 0.0), (0.0, unit.q_max_kvar), (0.0, unit.q_min_kvar)]
                {
                    add(Owner::Generator(index), slot, -p, -q, 0.0);
                }
            }
            for (index, &(id, slot)) in island.storage.iter().enumerate() {
                let unit = &network.storage()[id];
                add(Owner::Storage(index), slot, -unit.p_max_kw, 0.0, 0.0);
                add(Owner::Storage(index), slot, 0.0, -unit.q_max_kvar, 0.0);
            }
            all.push(columns);
        }
        let tableau = Tableau::new(costs, starts);
        let loads = all.iter().flatten().filter(|column| column.owner == Owner::Load);
        let noise = ROUNDING * loads.map(|load| load.draw.p.abs() + load.draw.q.abs()).sum::<f64>();
        Self { study, island, scenario, columns: all, tableau, rows: 0, noise }
    }

    /// A dispatch of each period that keeps each slot within its band: the best, or else an idle one.
    fn dispatch(&mut self, bands: &[Band], stretch: f64) -> Vec<Dispatch> {
        loop {
            let periods: Vec<_> = self.columns.iter().map(|columns| self.read(columns)).collect();
            let before = self.rows;
            self.limit_energy(&periods);
            for (period, dispatch) in periods.iter().enumerate() {
                let mut flows = dispatch.flows(self.island);
                flows[1..].iter_mut().for_each(|flow| *flow = *flow * (1.0 / stretch));
                self.limit_flows(period, &flows, bands, stretch);
            }
            if self.rows == before {
                return periods;
            }
            if self.rows > MOST_ROWS || self.tableau.size() > MOST_ENTRIES || !self.tableau.solve()
            {
                return vec![Dispatch::idle(self.island); periods.len()];
            }
        }
    }

    /// The terms of the lower bound at the rows' prices, each with its slot.
    fn terms(&self) -> impl Iterator<Item = (usize, f64)> {
        let hours = self.scenario.probability * self.study.operation.hours_per_period;
        let (paid, allowed) = self.tableau.priced();
        let own = move |column: &Column| (column.slot, paid[column.index] * hours);
        self.columns.iter().flatten().map(own).chain([(0, -allowed * hours)])
    }

    fn read(&self, columns: &[Column]) -> Dispatch {
        let mut dispatch = Dispatch::idle(self.island);
        for column in columns {
            let draw = column.draw * self.tableau.value(column.index);
            match column.owner {
                Owner::Load => dispatch.served[column.slot] += draw,
                Owner::Capacitor => dispatch.capacitors_kvar[column.slot] -= draw.q,
                Owner::Generator(index) => dispatch.generators[index] -= draw,
                Owner::Storage(index) => dispatch.storage[index] -= draw,
            }
        }
        dispatch
    }

    fn add_row(&mut self, terms: Vec<(usize, f64)>, allowed: f64, exactly: bool) {
        self.tableau.add_row(terms, allowed, exactly);
        self.rows += 1;
    }

    /// Adds a row for each storage unit that gives more than it holds.
    fn limit_energy(&mut self, periods: &[Dispatch]) {
        for (index, &(id, _)) in self.island.storage.iter().enumerate() {
            let stored = self.study.stored_kw_periods(id, self.scenario);
            let given: f64 = periods.iter().map(|dispatch| dispatch.storage[index].p).sum();
            if given > stored + self.noise {
                let own =
                    self.columns.iter().flatten().filter(|c| c.owner == Owner::Storage(index));
                self.add_row(terms(own, |column| -column.draw.p), stored, false);
            }
        }
    }

    /// Adds the balance of an island without a source if the flows break it, or else one limit.
    fn limit_flows(&mut self, period: usize, flows: &[Power], bands: &[Band], stretch: f64) {
        let before = self.rows;
        if !self.island.fed {
            for kind in [Power { p: 1.0, q: 0.0 }, Power { p: 0.0, q: 1.0 }] {
                if kind.times(flows[0]).abs() > self.noise {
                    let terms = terms(&self.columns[period], |column| kind.times(column.draw));
                    self.add_row(terms, 0.0, true);
                }
            }
        }
        if self.rows == before
            && let Some(rule) = Rule::broken(self.study, self.island, flows, bands)
        {
            let (usage, allowed) = rule.usage(self.study, self.island, bands);
            let terms = terms(&self.columns[period], |c| usage[c.slot].times(c.draw));
            self.add_row(terms, allowed * stretch, false);
        }
    }
}

fn terms<'a>(
    columns: impl IntoIterator<Item = &'a Column>,
    entry: impl Fn(&Column) -> f64,
) -> Vec<(usize, f64)> {
    let terms = columns.into_iter().map(|column| (column.index, entry(column)));
    terms.filter(|term| term.1 != 0.0).collect()
}
