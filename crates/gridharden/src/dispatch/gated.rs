//! The dispatch of the whole network in all scenarios, with the damage left open.
//!
//! It is the [`Model`] of the intact network, and a list of *gates*: columns that an item's failure
//! holds at zero, or frees. A gate has a range, for a master problem that multiplies it by a binary,
//! and a bound on its price, for a dual that does.
//!
//! Where voltage cannot bind the price bounds are proved. Take a dispatch that passes power through
//! shut gates, split it into paths, and drop each such path with the load that it serves. That is
//! feasible, and loses at most the dearest load that a kW or a kvar could have reached. Where voltage
//! may bind, they are a first guess.

use super::model::{Model, PeriodModel};
use super::reach::{Binding, Reach};
use super::{Evaluator, Power};
use crate::lp::{Column, Program, Row};
use crate::network::{Island, Item};
use crate::stop::{Stop, Stoppable};
use crate::study::{Scenario, Study};

/// Beyond this ratio of the largest price to the least cost, a solver's tolerances may hide a shed.
const WIDEST_SPREAD: f64 = 1e6;

pub(crate) struct Gated {
    /// With every gate open. Its cost is the shed, in units of `kwh`.
    pub program: Program,
    pub gates: Vec<Gate>,
    /// The kWh in one unit of cost, chosen to bring the costs near to 1.
    pub kwh: f64,
    pub binding: Binding,
    /// Whether the price bounds of the gates are known to be large enough.
    pub prices_proved: bool,
}

/// A column that is zero in one of an item's two states.
pub(crate) struct Gate {
    pub item: Item,
    pub column: Column,
    /// Whether that state is failure.
    pub shut_by_failure: bool,
    /// While it is open, some best dispatch keeps the column within these.
    pub range: [f64; 2],
    /// While it is shut, the most shed that one unit below zero, and one above, would save.
    pub worth: [f64; 2],
}

impl Gated {
    pub(crate) fn new(evaluator: &Evaluator, stop: &Stop) -> Stoppable<Self> {
        let study = evaluator.study();
        let feeders = study.network.feeder_islands();
        let (least, most) = cost_range(study);
        let mut gated = Self {
            program: Program::default(),
            gates: Vec::new(),
            kwh: (least * most).sqrt(),
            binding: Binding::of(evaluator, &feeders),
            prices_proved: false,
        };
        for scenario in &study.operation.scenarios {
            for feeder in &feeders {
                stop.check()?;
                Block { gated: &mut gated, study, feeder, scenario }.add();
            }
        }
        gated.drop_idle();
        let loads = gated.program.columns.iter().filter(|column| column.cost != 0.0);
        let demand = loads.map(|load| -load.cost * load.upper).sum();
        gated.program.add_column(demand, 1.0, 1.0);
        let dearest = gated.gates.iter().flat_map(|gate| gate.worth).fold(0.0, f64::max);
        gated.prices_proved =
            gated.binding != Binding::All && most.max(dearest * gated.kwh) <= WIDEST_SPREAD * least;
        Ok(gated)
    }

    /// Takes out the rows that were left out, and the columns that then have nothing to do.
    fn drop_idle(&mut self) {
        let Program { columns, rows, .. } = &mut self.program;
        rows.retain(|row| !row.terms.is_empty());
        let mut is_used: Vec<_> = columns.iter().map(|column| column.cost != 0.0).collect();
        let terms = rows.iter_mut().flat_map(|row| &mut row.terms).map(|term| &mut term.0);
        let uses: Vec<_> = terms.chain(self.gates.iter_mut().map(|g| &mut g.column)).collect();
        uses.iter().for_each(|column| is_used[column.index()] = true);
        let kept: Vec<_> = (0..columns.len()).filter(|&index| is_used[index]).collect();
        for column in uses {
            *column = Column::new(kept.partition_point(|&index| index < column.index()));
        }
        *columns = kept.iter().map(|&index| columns[index]).collect();
    }

    /// Adds a copy to `program`, and returns the terms of its shed.
    ///
    /// `failed` gives the column that is 1 if an item fails and 0 if not, or none if it works.
    pub(crate) fn add_to(
        &self,
        program: &mut Program,
        failed: impl Fn(Item) -> Option<Column>,
    ) -> Vec<(Column, f64)> {
        let copied = program.append(&self.program);
        for gate in &self.gates {
            let column = copied(gate.column);
            let Some(failed) = failed(gate.item) else {
                if !gate.shut_by_failure {
                    program.set_bounds(column, 0.0, 0.0);
                }
                continue;
            };
            // The rows stand in for the column's own bounds, so that its price falls on `failed`.
            let mut bounds = [0.0; 2];
            for ((end, sign), bound) in gate.range.into_iter().zip([-1.0, 1.0]).zip(&mut bounds) {
                if end != 0.0 {
                    let size = end.abs();
                    let (most, slope) =
                        if gate.shut_by_failure { (size, size) } else { (0.0, -size) };
                    program.add_row(f64::NEG_INFINITY, most, vec![(column, sign), (failed, slope)]);
                    *bound = sign * f64::INFINITY;
                }
            }
            program.set_bounds(column, bounds[0], bounds[1]);
        }
        let costs =
            self.program.columns.iter().enumerate().filter(|(_, column)| column.cost != 0.0);
        costs.map(|(index, column)| (copied(Column::new(index)), column.cost)).collect()
    }
}

/// The least and the most kWh that a kW counts for in one period, of those above zero.
fn cost_range(study: &Study) -> (f64, f64) {
    fn range(values: impl Iterator<Item = f64>) -> (f64, f64) {
        let ends = values.filter(|&value| value > 0.0).map(|value| (value, value));
        ends.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((1.0, 1.0))
    }
    let operation = &study.operation;
    let loaded = study.network.buses().iter().filter(|bus| bus.p_kw > 0.0);
    let weights = range(loaded.map(|bus| bus.weight));
    let hours =
        range(operation.scenarios.iter().map(|s| s.probability * operation.hours_per_period));
    (weights.0 * hours.0, weights.1 * hours.1)
}

/// One feeder in one scenario, while it is being added.
struct Block<'a> {
    gated: &'a mut Gated,
    study: &'a Study,
    feeder: &'a Island,
    scenario: &'a Scenario,
}

impl Block<'_> {
    fn add(mut self) {
        let program = &mut self.gated.program;
        let model = Model::add(program, self.study, self.feeder, self.scenario);
        let hours = self.scenario.probability * self.study.operation.hours_per_period;
        for load in model.periods.iter().flat_map(|columns| &columns.loads) {
            program.columns[load.served.index()].cost *= hours / self.gated.kwh;
        }
        for (period, columns) in model.periods.iter().enumerate() {
            self.add_power_gates(columns, period);
            if self.gated.binding == Binding::All {
                self.add_voltage_gates(columns);
            } else {
                self.leave_out(&columns.drops);
            }
            if self.gated.binding == Binding::Kw {
                self.leave_out(&columns.kvar_balances);
            }
        }
        if self.can_supply_dead_island() {
            self.add_made_up_flow(&model);
        }
    }

    fn leave_out(&mut self, rows: &[Row]) {
        for row in rows {
            self.gated.program.rows[row.index()].terms.clear();
        }
    }

    fn add_gate(&mut self, item: Item, column: Column, range: [f64; 2], worth: [f64; 2]) {
        self.gated.gates.push(Gate { item, column, shut_by_failure: true, range, worth });
    }

    /// What a unit of this load's column saves, and the most that all of it does.
    fn value(&self, served: Column) -> (f64, f64) {
        let column = self.gated.program.columns[served];
        (-column.cost, -column.cost * column.upper)
    }

    /// A failed line carries nothing, and a failed generator gives nothing.
    fn add_power_gates(&mut self, columns: &PeriodModel, period: usize) {
        let (feeder, binding) = (self.feeder, self.gated.binding);
        let dearest = self.dearest_below(columns);
        let factor = |bus| self.scenario.load_factor(bus, period);
        let Reach { least, most } = Reach::new(self.study, feeder, binding != Binding::All, factor);
        let anywhere = dearest[0];
        for (link, flow) in feeder.links.iter().zip(&columns.flows) {
            let (item, slot) = (Item::Line(link.line), link.child);
            // Through voltage, power may help a load on the side that it comes from.
            let below = if binding == Binding::All { anywhere } else { dearest[slot] };
            self.add_gate(item, flow.p, [least[slot].p, most[slot].p], [anywhere.p, below.p]);
            if binding != Binding::Kw {
                self.add_gate(item, flow.q, [least[slot].q, most[slot].q], [anywhere.q, below.q]);
            }
        }
        for (&(id, _), output) in feeder.generators.iter().zip(&columns.generators) {
            let (item, unit) = (Item::Generator(id), &self.study.network.generators()[id]);
            self.add_gate(item, output.p, [0.0, unit.p_max_kw], [0.0, anywhere.p]);
            if binding != Binding::Kw {
                self.add_gate(item, output.q, [unit.q_min_kvar, unit.q_max_kvar], [anywhere.q; 2]);
            }
        }
    }

    /// By slot, the most that a kW and a kvar are worth to a load there or below.
    fn dearest_below(&self, columns: &PeriodModel) -> Vec<Power> {
        let larger = |a: Power, b: Power| Power { p: a.p.max(b.p), q: a.q.max(b.q) };
        let mut dearest = vec![Power::default(); self.feeder.buses.len()];
        for load in columns.loads.iter().filter(|load| load.draw.p > 0.0) {
            let value = self.value(load.served).0;
            let p = value / load.draw.p;
            let q = match self.gated.binding {
                // Only a guess can be had, and a small one makes for a quick search.
                Binding::All => p,
                _ if load.draw.q > 0.0 => value / load.draw.q,
                _ => 0.0,
            };
            dearest[load.slot] = larger(dearest[load.slot], Power { p, q });
        }
        for link in self.feeder.links.iter().rev() {
            dearest[link.parent] = larger(dearest[link.parent], dearest[link.child]);
        }
        dearest
    }

    /// Across a failed line, the voltage may jump by as much as the bands of its ends allow.
    fn add_voltage_gates(&mut self, columns: &PeriodModel) {
        let demand: f64 = columns.loads.iter().map(|load| self.value(load.served).1).sum();
        for (link, drop) in self.feeder.links.iter().zip(&columns.drops) {
            let program = &mut self.gated.program;
            let [above, below] =
                [link.parent, link.child].map(|slot| program.columns[columns.voltages[slot]]);
            let range = [above.lower - below.upper, above.upper - below.lower];
            let column = program.add_column(0.0, range[0], range[1]);
            program.rows[drop.index()].terms.push((column, -1.0));
            // Flows that use up the band serve at most the demand.
            let worth = [2.0 * demand / (below.upper - below.lower).max(1.0); 2];
            let item = Item::Line(link.line);
            self.gated.gates.push(Gate { item, column, shut_by_failure: false, range, worth });
        }
    }

    /// Whether anything gives kW without forming a grid. If not, a dead island has none to serve.
    fn can_supply_dead_island(&self) -> bool {
        let (feeder, network) = (self.feeder, &self.study.network);
        feeder.buses.iter().any(|&bus| network.buses()[bus].p_kw < 0.0)
            || feeder.generators.iter().any(|&(id, _)| !network.generators()[id].grid_forming)
            || feeder.storage.iter().any(|&(id, _)| !network.storage()[id].grid_forming)
    }

    /// A dead island serves nothing: each bus draws the value that it is served, as a made-up flow
    /// that only sources and grid-forming units give and only working lines carry.
    fn add_made_up_flow(&mut self, model: &Model) {
        let (feeder, network) = (self.feeder, &self.study.network);
        let mut balances = vec![Vec::new(); feeder.buses.len()];
        let mut below = vec![0.0; feeder.buses.len()];
        for load in model.periods.iter().flat_map(|columns| &columns.loads) {
            let (value, most) = self.value(load.served);
            balances[load.slot].push((load.served, -value));
            below[load.slot] += most;
        }
        for link in feeder.links.iter().rev() {
            below[link.parent] += below[link.child];
        }
        for link in &feeder.links {
            let flow = self.gated.program.add_column(0.0, f64::NEG_INFINITY, f64::INFINITY);
            balances[link.parent].push((flow, -1.0));
            balances[link.child].push((flow, 1.0));
            let range = [(below[link.child] - below[0]).min(0.0), below[link.child]];
            self.add_gate(Item::Line(link.line), flow, range, [1.0; 2]);
        }
        let mut add_output = |program: &mut Program, slot: usize| {
            let output = program.add_column(0.0, 0.0, f64::INFINITY);
            balances[slot].push((output, 1.0));
            output
        };
        for &(id, slot) in &feeder.generators {
            if network.generators()[id].grid_forming {
                let output = add_output(&mut self.gated.program, slot);
                self.add_gate(Item::Generator(id), output, [0.0, below[0]], [0.0, 1.0]);
            }
        }
        for &(id, slot) in &feeder.storage {
            if network.storage()[id].grid_forming {
                add_output(&mut self.gated.program, slot);
            }
        }
        for terms in balances.into_iter().skip(usize::from(feeder.fed)) {
            self.gated.program.add_row(0.0, 0.0, terms);
        }
    }
}
