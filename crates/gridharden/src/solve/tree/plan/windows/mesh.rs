//! The test that a table must pass at a place: to stay under the target together with the other
//! side's table for the money that is left.

use super::graph::{Edge, Graph, Side};
use super::tables::{Cell, Money, Shed, Tables};
use super::units::MONEY;

/// An edge into or out of a place, with the tables that come along it.
#[derive(Clone, Copy)]
pub(super) struct Inflow<'a> {
    pub edge: usize,
    pub from: &'a Tables,
    /// At a join, the inside tables that these are joined with.
    pub beside: Option<&'a Tables>,
}

impl Inflow<'_> {
    /// The costs of the tables beside it. An edge that is no join has one, which is free and empty.
    pub(super) fn beside_costs(&self) -> &[Money] {
        self.beside.map_or(&[0], |tables| &tables.costs)
    }

    /// The least and the most that its tables cost at the place, if it has any.
    pub(super) fn costs(&self, edge: &Edge) -> Option<[Money; 2]> {
        let least = self.from.costs.first()? + self.beside_costs().first()?;
        let most = self.from.costs.last()? + self.beside_costs().last()?;
        Some([least + edge.cost, most + edge.cost])
    }
}

#[derive(Clone, Copy)]
pub(super) struct Mesh<'a> {
    pub graph: &'a Graph,
    pub side: Side,
    /// The other side's staircase, if there is one yet.
    pub opposite: Option<&'a Tables>,
    pub target: Shed,
}

/// A table that has passed.
pub(super) struct Passed<'a> {
    pub cost: Money,
    pub table: &'a [Cell],
    /// The other side's table that it passed with. It is empty in the first pass.
    pub opposite: &'a [Cell],
    /// The positions of the tables that it was made from.
    pub made_from: [usize; 2],
}

impl Mesh<'_> {
    /// The most that a table may cost.
    pub(super) fn money(&self) -> Money {
        self.opposite.map_or(MONEY, |stairs| stairs.costs.first().map_or(-1, |least| MONEY - least))
    }

    /// Calls `take` with each table of `inflow` that passes. Of the tables beside it, only those at
    /// the positions `seconds` take part.
    #[inline(always)]
    pub(super) fn pour(
        &self,
        inflow: Inflow,
        seconds: impl Iterator<Item = usize>,
        table: &mut [Cell],
        mut take: impl FnMut(Passed),
    ) {
        let (shape, edge, money) = (self.graph.shape, &self.graph.edges[inflow.edge], self.money());
        for second in seconds {
            let beside = inflow.beside.map_or(&[][..], |tables| tables.table(shape, second));
            let spent = inflow.beside_costs()[second] + edge.cost;
            let mut affordable = self.opposite.map_or(0, |stairs| stairs.costs.len());
            for (first, from_cost) in inflow.from.costs.iter().enumerate() {
                let cost = from_cost + spent;
                if cost > money {
                    break;
                }
                self.graph.cross(edge, self.side, inflow.from.table(shape, first), beside, table);
                let mut opposite = &[][..];
                if let Some(stairs) = self.opposite {
                    while stairs.costs[affordable - 1] > MONEY - cost {
                        affordable -= 1;
                    }
                    opposite = stairs.table(shape, affordable - 1);
                    if shape.meet(table, opposite) >= self.target {
                        continue;
                    }
                }
                take(Passed { cost, table, opposite, made_from: [first, second] });
            }
        }
    }
}
