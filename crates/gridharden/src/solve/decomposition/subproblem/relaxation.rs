//! The subproblem's linear relaxation: the dual of the dispatch in all scenarios.
//!
//! Shutting a gate lets its column's row of the dual be missed, at no cost, by the gate's price. That
//! is at most the gate's worth times the share by which it is shut. Plans, storms and branches differ
//! only in bounds, so one program and its basis serve a whole run.

use std::collections::HashMap;

use crate::dispatch::{Gate, Gated};
use crate::error::Result;
use crate::lp::{Column, Constraint, Program, Row, Solver};
use crate::network::Item;
use crate::solve::importance::fragile;
use crate::stop::{Stop, Stoppable};
use crate::study::Study;

pub(super) struct Relaxation {
    solver: Solver,
    /// By column: the kWh of shed in one unit.
    sheds: Vec<f64>,
    /// Each item that can fail.
    failures: Vec<Failure>,
    /// The number of failed lines, and of failed generators.
    counts: [Row; 2],
}

struct Failure {
    item: Item,
    /// The share by which it fails.
    column: Column,
    bounds: [f64; 2],
}

impl Relaxation {
    /// With every gate's worth multiplied by `raised`.
    pub(super) fn new(study: &Study, gated: &Gated, raised: f64) -> Result<Self> {
        let mut program = gated.program.dual();
        let rows = std::mem::take(&mut program.rows);
        let failure =
            |item| Failure { item, column: program.add_column(0.0, 0.0, 0.0), bounds: [0.0; 2] };
        let failures: Vec<_> = fragile(study).map(failure).collect();
        let counts = [true, false].map(|of_lines| {
            let own = failures.iter().filter(|own| matches!(own.item, Item::Line(_)) == of_lines);
            program.add_row(0.0, 0.0, own.map(|own| (own.column, 1.0)).collect())
        });
        let failed: HashMap<_, _> = failures.iter().map(|own| (own.item, own.column)).collect();
        let gates: HashMap<_, _> = gated.gates.iter().map(|g| (g.column.index(), g)).collect();
        for (index, row) in rows.into_iter().enumerate() {
            match gates.get(&index).map(|gate| (gate, failed.get(&gate.item))) {
                Some((gate, Some(&failed))) => add_priced(&mut program, &row, gate, failed, raised),
                Some((gate, None)) if !gate.shut_by_failure => {}
                _ => program.rows.push(row),
            }
        }
        let sheds = program.columns.iter().map(|column| -column.cost * gated.kwh).collect();
        Ok(Self { solver: Solver::new(&program)?, sheds, failures, counts })
    }

    /// Lets at most this many lines and generators fail.
    pub(super) fn set_counts(&mut self, counts: [usize; 2]) -> Result<()> {
        let mut rows = self.counts.into_iter().zip(counts);
        rows.try_for_each(|(row, most)| self.solver.set_row_bounds(row, 0.0, most as f64))
    }

    /// The most that is shed with each item failed by a share within its `bounds`, and those shares.
    pub(super) fn solve(
        &mut self,
        bounds: impl Fn(Item) -> [f64; 2],
        stop: &Stop,
    ) -> Stoppable<(f64, HashMap<Item, f64>)> {
        for failure in &mut self.failures {
            let wanted = bounds(failure.item);
            if std::mem::replace(&mut failure.bounds, wanted) != wanted {
                self.solver.set_column_bounds(failure.column, wanted[0], wanted[1])?;
            }
        }
        let values = self.solver.optimum(stop)?.values;
        let shed = self.sheds.iter().zip(&values).map(|(shed, value)| shed * value).sum();
        Ok((shed, self.failures.iter().map(|own| (own.item, values[own.column.index()])).collect()))
    }
}

/// Adds the equation `row` as two limits on what it is missed by.
fn add_priced(program: &mut Program, row: &Constraint, gate: &Gate, failed: Column, raised: f64) {
    for (sign, worth) in [1.0, -1.0].into_iter().zip(gate.worth.map(|worth| worth * raised)) {
        let (most, slope) = if gate.shut_by_failure { (0.0, -worth) } else { (worth, worth) };
        let terms = row.terms.iter().map(|&(column, value)| (column, -sign * value));
        let terms = terms.chain([(failed, slope)]).collect();
        program.add_row(f64::NEG_INFINITY, most - sign * row.lower, terms);
    }
}
