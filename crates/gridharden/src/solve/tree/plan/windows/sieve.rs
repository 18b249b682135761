//! Strikes out the decisions that no plan under a target makes.
//!
//! Passes go in turn from the leaves to the sources and back. Each leaves a staircase at every place,
//! for the inside or for the outside. A table that comes along an edge is dropped if it reaches the
//! target together with the other side's table for the money that is left. What is dropped lowers no
//! staircase, so each pass makes the next one stronger. No table of a plan under the target is ever
//! dropped, since every staircase lies at or below that plan's own tables.

use super::domain::Mark;
use super::graph::{Action, Edge, Graph, Side};
use super::mesh::{Inflow, Mesh};
use super::stairs::{Bins, build_stairs};
use super::tables::{Money, Shed, Tables};
use crate::stop::{Stop, Stoppable};

pub(super) struct Sieve<'a> {
    pub graph: &'a Graph,
    pub target: Shed,
    pub stop: &'a Stop,
    /// Whether each edge may still be on the path of a plan under the target.
    pub alive: Vec<bool>,
    /// Each place's staircase from the last pass.
    pub stairs: Vec<Tables>,
    /// The edges out of each place, each with the place that it leads to.
    leaving: Vec<Vec<(usize, usize)>>,
    /// The cost of the way to each place that most paths take.
    anchors: Vec<Money>,
    bins: Bins,
    is_fresh: bool,
}

impl<'a> Sieve<'a> {
    pub(super) fn new(graph: &'a Graph, target: Shed, stop: &'a Stop) -> Self {
        let mut leaving = vec![Vec::new(); graph.places.len()];
        for (place, edges) in graph.places.iter().enumerate() {
            for edge in edges.clone() {
                leaving[graph.edges[edge].from].push((edge, place));
                if let Action::Join(other) = graph.edges[edge].action {
                    leaving[other].push((edge, place));
                }
            }
        }
        Self {
            graph,
            target,
            stop,
            alive: vec![true; graph.edges.len()],
            stairs: vec![Tables::default(); graph.places.len()],
            leaving,
            anchors: vec![0; graph.places.len()],
            bins: Bins::default(),
            is_fresh: true,
        }
    }

    /// The marks of the plans that are left.
    pub(super) fn marks(&self) -> Vec<Mark> {
        self.graph.marks((0..self.alive.len()).filter(|&edge| self.alive[edge]))
    }

    /// The last place that an edge from `place` leads to.
    pub(super) fn last_use(&self, place: usize) -> Option<usize> {
        self.leaving[place].last().map(|way| way.1)
    }

    /// For each place, whether nothing between it and a source can fail.
    pub(super) fn always_fed(&self) -> Vec<bool> {
        let mut fed = vec![true; self.leaving.len()];
        for (place, leaving) in self.leaving.iter().enumerate().rev() {
            fed[place] = leaving.iter().filter(|way| self.alive[way.0]).all(|&(edge, to)| {
                fed[to] && !matches!(self.graph.edges[edge].action, Action::Cut | Action::Strand)
            });
        }
        fed
    }

    /// The living edges into `place`, with the inside tables that they start from.
    pub(super) fn inflows<'t>(&self, place: usize, inside: &'t [Tables]) -> Vec<Inflow<'t>> {
        let inflow = |edge: usize| {
            let Edge { from, action, .. } = self.graph.edges[edge];
            let beside = if let Action::Join(other) = action { Some(&inside[other]) } else { None };
            Inflow { edge, from: &inside[from], beside }
        };
        self.graph.places[place].clone().filter(|&edge| self.alive[edge]).map(inflow).collect()
    }

    /// A pass from the leaves. Of the plans under the target, none costs less than the first result
    /// or sheds less than the second. `None` means that there is no such plan.
    pub(super) fn pass_inside(&mut self, steps: usize) -> Stoppable<Option<(Money, Shed)>> {
        let (graph, always_fed) = (self.graph, self.always_fed());
        let mut stairs = std::mem::take(&mut self.stairs);
        for (place, edges) in graph.places.iter().enumerate() {
            let (earlier, rest) = stairs.split_at_mut(place);
            if edges.is_empty() {
                rest[0] = Tables::of_nothing(graph.shape);
                continue;
            }
            let inflows = self.inflows(place, earlier);
            if let Some(inflow) = inflows.iter().find(|inflow| !inflow.from.costs.is_empty()) {
                let edge = &graph.edges[inflow.edge];
                self.anchors[place] = self.anchors[edge.from] + edge.cost;
            }
            self.gather(Side::Inside, &inflows, &rest[0], (self.anchors[place], steps))?;
            build_stairs(&mut self.bins, graph.shape, always_fed[place], &mut rest[0]);
        }
        (self.stairs, self.is_fresh) = (stairs, false);
        let end = &self.stairs[graph.places.len() - 1];
        Ok(end.costs.first().map(|&least| {
            (least, graph.shape.worst_when_fed(end.table(graph.shape, end.costs.len() - 1)))
        }))
    }

    /// A pass from the sources, after one from the leaves.
    pub(super) fn pass_outside(&mut self, steps: usize) -> Stoppable<()> {
        let graph = self.graph;
        let mut stairs = std::mem::take(&mut self.stairs);
        // Each joined place needs the inside of its partner, which this pass writes over.
        let mut partners = vec![Tables::default(); stairs.len()];
        for edge in &graph.edges {
            if let Action::Join(other) = edge.action {
                partners[edge.from] = stairs[other].clone();
                partners[other] = stairs[edge.from].clone();
            }
        }
        let end = stairs.len() - 1;
        stairs[end] = Tables::of_nothing(graph.shape);
        graph.shape.keep_only_fed(&mut stairs[end].cells);
        for place in (0..end).rev() {
            let (own, later) = stairs.split_at_mut(place + 1);
            let inflow = |&(edge, to): &(usize, usize)| {
                let is_join = matches!(graph.edges[edge].action, Action::Join(_));
                let beside = is_join.then_some(&partners[place]);
                Inflow { edge, from: &later[to - place - 1], beside }
            };
            let leaving = self.leaving[place].iter().filter(|way| self.alive[way.0]);
            let inflows: Vec<_> = leaving.map(inflow).collect();
            self.gather(Side::Outside, &inflows, &own[place], (-self.anchors[place], steps))?;
            build_stairs(&mut self.bins, graph.shape, false, &mut own[place]);
        }
        self.stairs = stairs;
        Ok(())
    }

    /// Fills the bins with what passes at one place, and ends the edges that bring nothing.
    fn gather(
        &mut self,
        side: Side,
        inflows: &[Inflow],
        opposite: &Tables,
        (anchor, steps): (Money, usize),
    ) -> Stoppable<()> {
        let opposite = (!self.is_fresh).then_some(opposite);
        let mesh = Mesh { graph: self.graph, side, opposite, target: self.target };
        self.bins.reset(mesh, inflows, anchor, steps);
        for &inflow in inflows {
            self.alive[inflow.edge] = self.bins.take(mesh, inflow, &self.stop.workers);
        }
        self.stop.check()
    }
}
