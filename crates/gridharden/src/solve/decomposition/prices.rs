//! What the dual of one damage's dispatch says about other damage.
//!
//! It comes from an LP at that damage, so no bound on prices shapes it. All figures are in units of
//! [`Gated::kwh`].

use std::collections::HashMap;

use crate::dispatch::Gated;
use crate::lp::{Column, Program, Solver};
use crate::network::{Damage, Item};
use crate::stop::{Stop, Stoppable};

/// The paper's −Cᵀθ for each item that works under `damage`: its limits times their prices.
///
/// Only the study's own limits count. Prices on the tighter ranges of the gates would be arbitrary.
pub(super) fn rents(gated: &Gated, damage: &Damage, stop: &Stop) -> Stoppable<HashMap<Item, f64>> {
    let mut program = gated.program.clone();
    for gate in &gated.gates {
        if gate.shut_by_failure == damage.contains(gate.item) {
            program.set_bounds(gate.column, 0.0, 0.0);
        }
    }
    let point = Solver::new(&program)?.optimum(stop)?;
    let mut rents = HashMap::new();
    for gate in &gated.gates {
        let index = gate.column.index();
        *rents.entry(gate.item).or_default() -= point.reduced_costs[index] * point.values[index];
    }
    Ok(rents)
}

/// Any damage sheds at least `constant` plus the `slopes` of its items.
pub(super) struct Tangent {
    pub constant: f64,
    pub slopes: HashMap<Item, f64>,
}

impl Tangent {
    /// The one that is exact at `damage`, for damage among `items`.
    pub(super) fn at(
        gated: &Gated,
        items: impl Iterator<Item = Item>,
        damage: &Damage,
        stop: &Stop,
    ) -> Stoppable<Self> {
        let mut program = Program::default();
        let fixed = |item| {
            let state = f64::from(u8::from(damage.contains(item)));
            (item, program.add_column(0.0, state, state))
        };
        let failed: HashMap<Item, Column> = items.map(fixed).collect();
        let shed = gated.add_to(&mut program, |item| failed.get(&item).copied());
        for &(column, cost) in &shed {
            program.columns[column.index()].cost = cost;
        }
        let point = Solver::new(&program)?.optimum(stop)?;
        let slope = |(item, column): (Item, Column)| (item, point.reduced_costs[column.index()]);
        let slopes: HashMap<_, _> = failed.into_iter().map(slope).collect();
        let shed: f64 =
            shed.iter().map(|&(column, cost)| cost * point.values[column.index()]).sum();
        let constant = damage.items().iter().fold(shed, |rest, item| rest - slopes[item]);
        Ok(Self { constant, slopes })
    }
}
