//! A *staircase*: for each sum of money, a table that no plan within that sum has a smaller entry than.
//!
//! Each entry is the least over the plans on its own, so no one plan need have the whole table.

use multiversion::multiversion;

use super::mesh::{Inflow, Mesh};
use super::tables::{Cell, Money, Shape, Tables, is_at_most, lower};
use crate::workers::Workers;

/// A join of this many cells takes long enough to be shared out, in so many parts.
const LARGE_JOIN: usize = 16_000;
const PARTS: usize = 4;

/// Makes a staircase of about a given number of steps from tables in any order.
#[derive(Default)]
pub(super) struct Bins {
    /// The cost at which the first bin starts, and the power of two that each bin spans.
    start: Money,
    shift: u32,
    /// The least cost in each bin that is in use, and the least of its tables.
    costs: Vec<Option<Money>>,
    cells: Vec<Cell>,
    /// Room for the table in hand.
    table: Vec<Cell>,
}

impl Bins {
    /// Prepares for the tables of `inflows`. One bin starts at `anchor`.
    ///
    /// Tables that share a bin all get its least cost. If the anchor moves with the cost of an edge,
    /// tables that were in different bins stay so, and that loss does not grow from edge to edge.
    pub(super) fn reset(&mut self, mesh: Mesh, inflows: &[Inflow], anchor: Money, steps: usize) {
        let costs =
            inflows.iter().filter_map(|inflow| inflow.costs(&mesh.graph.edges[inflow.edge]));
        let [least, most] =
            costs.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default();
        let most = most.min(mesh.money()).max(least);
        // The factor rounds the span to the nearest power of two.
        self.shift = ((most - least) * 7 / 5 / steps as Money).max(1).ilog2();
        self.start = anchor + ((least - anchor) >> self.shift << self.shift);
        self.empty(mesh.graph.shape, ((most - self.start) >> self.shift) as usize + 1);
    }

    fn empty(&mut self, shape: Shape, bins: usize) {
        self.costs.clear();
        self.costs.resize(bins, None);
        self.cells.resize(self.cells.len().max(bins * shape.cells), Cell::default());
        self.table.resize(shape.cells, Cell::default());
    }

    /// Takes the tables of `inflow` that pass the `mesh`, and says whether there are any.
    pub(super) fn take(&mut self, mesh: Mesh, inflow: Inflow, workers: &Workers) -> bool {
        let (shape, beside) = (mesh.graph.shape, inflow.beside_costs().len());
        if beside < PARTS || beside * inflow.from.costs.len() * shape.cells < LARGE_JOIN {
            return pour(self, mesh, inflow, 0, 1);
        }
        let parts = workers.map(0..PARTS, |part| {
            let mut bins = Self { start: self.start, shift: self.shift, ..Self::default() };
            bins.empty(shape, self.costs.len());
            pour(&mut bins, mesh, inflow, part, PARTS).then_some(bins)
        });
        parts.iter().flatten().for_each(|part| absorb(self, part));
        parts.iter().any(Option::is_some)
    }

    #[inline(always)]
    fn put(&mut self, cost: Money, table: &[Cell]) {
        let bin = ((cost - self.start) >> self.shift) as usize;
        let cells = &mut self.cells[bin * table.len()..][..table.len()];
        match &mut self.costs[bin] {
            Some(least) => {
                *least = cost.min(*least);
                lower(cells, table);
            }
            unused => {
                *unused = Some(cost);
                cells.copy_from_slice(table);
            }
        }
    }
}

/// Takes one of the `parts` of what passes.
#[multiversion(targets("x86_64+avx2"))]
fn pour(bins: &mut Bins, mesh: Mesh, inflow: Inflow, part: usize, parts: usize) -> bool {
    let (mut table, mut any) = (std::mem::take(&mut bins.table), false);
    mesh.pour(
        inflow,
        (part..inflow.beside_costs().len()).step_by(parts),
        &mut table,
        #[inline(always)]
        |passed| {
            any = true;
            bins.put(passed.cost, passed.table);
        },
    );
    bins.table = table;
    any
}

#[multiversion(targets("x86_64+avx2"))]
fn absorb(bins: &mut Bins, other: &Bins) {
    for (cost, table) in other.costs.iter().zip(other.cells.chunks_exact(other.table.len())) {
        if let Some(cost) = *cost {
            bins.put(cost, table);
        }
    }
}

/// Makes `stairs` the staircase of the `bins`. If `only_fed`, it has only the source's label.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn build_stairs(bins: &mut Bins, shape: Shape, only_fed: bool, stairs: &mut Tables) {
    stairs.costs.clear();
    stairs.cells.clear();
    stairs.cells.reserve_exact(bins.costs.iter().flatten().count() * shape.cells);
    for (cost, table) in bins.costs.iter().zip(bins.cells.chunks_exact_mut(shape.cells)) {
        let Some(cost) = *cost else { continue };
        if only_fed {
            shape.keep_only_fed(table);
        }
        if let Some(last) = stairs.costs.len().checked_sub(1) {
            let cheaper = stairs.table(shape, last);
            if is_at_most(cheaper, table) {
                continue;
            }
            lower(table, cheaper);
        }
        stairs.push(cost, table);
    }
}
