//! The best dispatch of an energised island, by the LP.

use super::model::{Model, VOLTAGE_SCALE};
use super::{Dispatch, Loss};
use crate::error::Result;
use crate::lp::{Point, Program, Solver};
use crate::network::{BusId, Island, LineId};
use crate::stop::{Stop, Stoppable};
use crate::study::{Scenario, Study};

/// An island's LP, kept from one scenario to the next.
pub(crate) struct IslandLp<'a> {
    study: &'a Study,
    island: &'a Island,
    model: Model<'a>,
    solver: Solver,
}

/// A limit that keeps load from being served.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Limit {
    VoltageMin(BusId),
    VoltageMax(BusId),
    Kw(LineId),
    Kvar(LineId),
}

/// What the LP lets a line do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LinkState {
    Closed,
    Open,
    /// It carries power as if closed, and leaves its ends' voltages apart as if open.
    Either,
}

impl<'a> IslandLp<'a> {
    pub(crate) fn new(study: &'a Study, island: &'a Island) -> Result<Self> {
        let mut program = Program::default();
        let model = Model::add(&mut program, study, island, &study.operation.scenarios[0]);
        Ok(Self { study, island, model, solver: Solver::new(&program)? })
    }

    /// Lets power flow only away from the top, but for the kvar of capacitive loads.
    pub(crate) fn forbid_exports(&mut self, peak_factor: impl Fn(BusId) -> f64) -> Result<()> {
        let network = &self.study.network;
        let own = |&bus: &BusId| network.buses()[bus].q_kvar.min(0.0) * peak_factor(bus);
        let mut capacitive: Vec<f64> = self.island.buses.iter().map(own).collect();
        for (index, link) in self.island.links.iter().enumerate().rev() {
            let line = &network.lines()[link.line];
            let least = capacitive[link.child].max(-line.q_max_kvar);
            capacitive[link.parent] += capacitive[link.child];
            for flow in self.model.periods.iter().map(|columns| columns.flows[index]) {
                self.solver.set_column_bounds(flow.p, 0.0, line.p_max_kw)?;
                self.solver.set_column_bounds(flow.q, least, line.q_max_kvar)?;
            }
        }
        Ok(())
    }

    pub(super) fn set_link(&mut self, index: usize, state: LinkState) -> Result<()> {
        let line = &self.study.network.lines()[self.island.links[index].line];
        let (kw, kvar) =
            if state == LinkState::Open { (0.0, 0.0) } else { (line.p_max_kw, line.q_max_kvar) };
        let slack = if state == LinkState::Closed {
            line.regulation * VOLTAGE_SCALE
        } else {
            f64::INFINITY
        };
        for columns in &self.model.periods {
            self.solver.set_column_bounds(columns.flows[index].p, -kw, kw)?;
            self.solver.set_column_bounds(columns.flows[index].q, -kvar, kvar)?;
            self.solver.set_row_bounds(columns.drops[index], -slack, slack)?;
        }
        Ok(())
    }

    /// A dispatch with the least shed, and by link the kW that it carries, summed over the periods.
    pub(super) fn dispatch_with_flows(
        &mut self,
        scenario: &Scenario,
        stop: &Stop,
    ) -> Stoppable<(Vec<Dispatch>, Vec<f64>)> {
        let values = self.optimum(scenario, stop)?.values;
        let carried = |index: usize| {
            let flows = self.model.periods.iter().map(|columns| columns.flows[index].p);
            flows.map(|flow| values[flow.index()].abs()).sum()
        };
        Ok((self.model.read(&values), (0..self.island.links.len()).map(carried).collect()))
    }

    fn optimum(&mut self, scenario: &Scenario, stop: &Stop) -> Stoppable<Point> {
        self.model.set_scenario(&mut self.solver, scenario)?;
        self.solver.optimum(stop)
    }

    /// A dispatch with the least shed.
    pub(crate) fn dispatch(
        &mut self,
        scenario: &Scenario,
        stop: &Stop,
    ) -> Stoppable<Vec<Dispatch>> {
        let point = self.optimum(scenario, stop)?;
        Ok(self.model.read(&point.values))
    }

    /// Of those, the one that loses the fewest kWh, and then the fewest customer minutes.
    pub(super) fn ranked_dispatch(
        mut self,
        scenario: &Scenario,
        stop: &Stop,
    ) -> Stoppable<Vec<Dispatch>> {
        let buses = self.study.network.buses();
        let loaded = || self.island.buses.iter().map(|&id| &buses[id]).filter(|bus| bus.p_kw > 0.0);
        let first = loaded().next().map_or(1.0, |bus| bus.weight);
        let weighted = first == 0.0 || loaded().any(|bus| bus.weight != first);
        let has_customers = loaded().any(|bus| bus.customers.is_some());
        let mut point = self.optimum(scenario, stop)?;
        if weighted {
            point = self.break_ties(&point, stop, |_, _| 1.0)?;
        }
        if has_customers {
            point = self.break_ties(&point, stop, |id, period| {
                let load = buses[id].p_kw * scenario.load_factor(id, period);
                if load > 0.0 { buses[id].customers.unwrap_or(0.0) / load } else { 0.0 }
            })?;
        }
        Ok(self.model.read(&point.values))
    }

    /// Among solutions as good as `point`, the best by another worth of a kW at a bus and period.
    fn break_ties(
        &mut self,
        point: &Point,
        stop: &Stop,
        worth: impl Fn(BusId, usize) -> f64,
    ) -> Stoppable<Point> {
        self.solver.keep_optimal(point)?;
        for (period, columns) in self.model.periods.iter().enumerate() {
            for load in &columns.loads {
                let worth = worth(self.island.buses[load.slot], period);
                self.solver.set_cost(load.served, -worth * load.draw.p.max(0.0))?;
            }
        }
        self.solver.optimum(stop)
    }

    /// The limit with the highest price in the first scenario that sheds.
    pub(crate) fn binding_limit(&mut self, stop: &Stop) -> Stoppable<Option<Limit>> {
        for scenario in &self.study.operation.scenarios {
            let point = self.optimum(scenario, stop)?;
            if Loss::of(self.study, self.island, scenario, &self.model.read(&point.values)).shed
                == 0.0
            {
                continue;
            }
            let mut priced = Vec::new();
            for columns in &self.model.periods {
                let voltages = self.island.buses.iter().zip(&columns.voltages);
                for (&bus, column) in voltages.skip(usize::from(self.island.fed)) {
                    let price = point.reduced_costs[column.index()];
                    let limit =
                        if price > 0.0 { Limit::VoltageMin(bus) } else { Limit::VoltageMax(bus) };
                    priced.push((price.abs(), limit));
                }
                for (link, flow) in self.island.links.iter().zip(&columns.flows) {
                    priced.push((point.reduced_costs[flow.p.index()].abs(), Limit::Kw(link.line)));
                    priced
                        .push((point.reduced_costs[flow.q.index()].abs(), Limit::Kvar(link.line)));
                }
            }
            let highest = priced.into_iter().max_by(|a, b| a.0.total_cmp(&b.0));
            return Ok(highest.filter(|&(price, _)| price > 1e-9).map(|(_, limit)| limit));
        }
        Ok(None)
    }
}
