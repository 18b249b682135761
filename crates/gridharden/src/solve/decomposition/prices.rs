//! What the dual of one damage's dispatch says about other damage.
//!
//! It comes from an LP at that damage, so no bound on prices shapes it. All figures are in units of
//! [`Gated::kwh`].

use rustc_hash::FxHashMap;

use crate::dispatch::Gated;
use crate::error::Result;
use crate::lp::{Column, Program, Solver};
use crate::network::{Damage, Item};
use crate::stop::{Stop, Stoppable};

/// The paper's −Cᵀθ, for one damage after another.
pub(super) struct Rents<'a> {
    gated: &'a Gated,
    solver: Solver,
}

impl<'a> Rents<'a> {
    pub(super) fn new(gated: &'a Gated) -> Result<Self> {
        Ok(Self { gated, solver: Solver::new(&gated.program)? })
    }

    /// For each item that works under `damage`, its limits times their prices.
    ///
    /// Only the study's own limits count. Prices on the gates' tighter ranges would be arbitrary.
    pub(super) fn at(&mut self, damage: &Damage, stop: &Stop) -> Stoppable<FxHashMap<Item, f64>> {
        for gate in &self.gated.gates {
            let own = self.gated.program.columns[gate.column];
            let is_shut = gate.shut_by_failure == damage.contains(gate.item);
            let (lower, upper) = if is_shut { (0.0, 0.0) } else { (own.lower, own.upper) };
            self.solver.set_column_bounds(gate.column, lower, upper)?;
        }
        let point = self.solver.optimum(stop)?;
        let mut rents = FxHashMap::default();
        for gate in &self.gated.gates {
            let index = gate.column.index();
            *rents.entry(gate.item).or_default() -=
                point.reduced_costs[index] * point.values[index];
        }
        Ok(rents)
    }
}

/// Any damage sheds at least `constant` plus the `slopes` of its items.
#[derive(Clone)]
pub(super) struct Tangent {
    pub constant: f64,
    pub slopes: FxHashMap<Item, f64>,
}

/// The tangents for damage among some items, one after another.
pub(super) struct Tangents {
    solver: Solver,
    failed: FxHashMap<Item, Column>,
    shed: Vec<(Column, f64)>,
}

impl Tangents {
    pub(super) fn new(gated: &Gated, items: impl Iterator<Item = Item>) -> Result<Self> {
        let mut program = Program::default();
        let failed: FxHashMap<_, _> =
            items.map(|item| (item, program.add_column(0.0, 0.0, 0.0))).collect();
        let shed = gated.add_to(&mut program, |item| failed.get(&item).copied());
        for &(column, cost) in &shed {
            program.columns[column.index()].cost = cost;
        }
        Ok(Self { solver: Solver::new(&program)?, failed, shed })
    }

    /// One that is exact at `damage`.
    pub(super) fn at(&mut self, damage: &Damage, stop: &Stop) -> Stoppable<Tangent> {
        for (&item, &column) in &self.failed {
            let state = f64::from(damage.contains(item));
            self.solver.set_column_bounds(column, state, state)?;
        }
        let point = self.solver.optimum(stop)?;
        let slope = |(&item, column): (&Item, &Column)| (item, point.reduced_costs[column.index()]);
        let slopes: FxHashMap<_, _> = self.failed.iter().map(slope).collect();
        let shed: f64 =
            self.shed.iter().map(|&(column, cost)| cost * point.values[column.index()]).sum();
        let constant = damage.items().iter().fold(shed, |rest, item| rest - slopes[item]);
        Ok(Tangent { constant, slopes })
    }
}

impl Tangent {
    pub(super) fn value(&self, failed: &[Item]) -> f64 {
        failed.iter().fold(self.constant, |sum, item| sum + self.slopes[item])
    }
}
