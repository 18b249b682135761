//! Strikes out the decisions that no plan under a target makes.
//!
//! Passes go in turn from the leaves to the sources and back. Each leaves a staircase at every place,
//! for the inside or for the outside. A table that comes along an edge is dropped if it reaches the
//! target together with the other side's table for the money that is left. What is dropped lowers no
//! staircase, so each pass makes the next one stronger. No table of a plan under the target is ever
//! dropped, since every staircase lies at or below that plan's own tables.

use std::sync::{Mutex, OnceLock};

use super::domain::Mark;
use super::graph::{Action, Edge, Graph, Side};
use super::mesh::{Inflow, Mesh};
use super::stairs::{Bins, build_stairs};
use super::tables::{Money, Shed, Tables};
use crate::stop::{Stop, Stoppable};
use crate::workers::{Order, Workers};

/// A pass over this many cells takes long enough to be shared out.
const LONG_PASS: usize = 200_000;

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
    /// For each side, the places that wait for each other. Outside, they count from the last.
    orders: [Order; 2],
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
        let count = leaving.len();
        let ways =
            || (0..count).flat_map(|from| leaving[from].iter().map(move |way| [from, way.1]));
        let backwards = ways().map(|[from, to]| [count - 1 - to, count - 1 - from]);
        let orders = [Order::new(count, ways()), Order::new(count, backwards)];
        Self {
            graph,
            target,
            stop,
            alive: vec![true; graph.edges.len()],
            stairs: vec![Tables::default(); graph.places.len()],
            leaving,
            anchors: vec![0; graph.places.len()],
            orders,
            is_fresh: true,
        }
    }

    /// The marks of the plans that are left.
    pub(super) fn marks(&self) -> Vec<Mark> {
        self.graph.marks((0..self.alive.len()).filter(|&edge| self.alive[edge]))
    }

    /// The places that the edges from `place` lead to.
    pub(super) fn places_after(&self, place: usize) -> impl Iterator<Item = usize> {
        self.leaving[place].iter().map(|way| way.1)
    }

    /// Visits each place after those that lie on this `side` of it, for about `tables` tables each.
    pub(super) fn for_each_place<Room: Default + Send>(
        &self,
        side: Side,
        tables: usize,
        visit: impl Fn(&mut Room, usize) + Sync,
    ) -> Stoppable<()> {
        let count = self.graph.places.len();
        let is_long = count * tables * self.graph.shape.cells >= LONG_PASS;
        let workers = if is_long { &self.stop.workers } else { &Workers::default() };
        workers.follow(&self.orders[side as usize], |room, task| {
            visit(room, if side == Side::Inside { task } else { count - 1 - task });
            self.stop.check()
        })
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

    /// The living edges into `place`, with the `inside` tables of the places that they start from.
    pub(super) fn inflows<'t>(
        &self,
        place: usize,
        inside: impl Fn(usize) -> &'t Tables,
    ) -> Vec<Inflow<'t>> {
        let inflow = |edge: usize| {
            let Edge { from, action, .. } = self.graph.edges[edge];
            let beside = if let Action::Join(other) = action { Some(inside(other)) } else { None };
            Inflow { edge, from: inside(from), beside }
        };
        self.graph.places[place].clone().filter(|&edge| self.alive[edge]).map(inflow).collect()
    }

    /// A pass from the leaves. Of the plans under the target, none costs less than the first result
    /// or sheds less than the second. `None` means that there is no such plan.
    pub(super) fn pass_inside(&mut self, steps: usize) -> Stoppable<Option<(Money, Shed)>> {
        let (graph, always_fed) = (self.graph, self.always_fed());
        self.pass(Side::Inside, steps, |sieve, bins, place, mut own, done| {
            if graph.places[place].is_empty() {
                return Visit { stairs: Tables::of_nothing(graph.shape), ..own };
            }
            let inflows = sieve.inflows(place, |from| &done.at(from).stairs);
            if let Some(inflow) = inflows.iter().find(|inflow| !inflow.from.costs.is_empty()) {
                let edge = &graph.edges[inflow.edge];
                own.anchor = done.at(edge.from).anchor + edge.cost;
            }
            sieve.gather(Side::Inside, &inflows, steps, bins, &mut own);
            build_stairs(bins, graph.shape, always_fed[place], &mut own.stairs);
            own
        })?;
        self.is_fresh = false;
        let end = &self.stairs[graph.places.len() - 1];
        Ok(end.costs.first().map(|&least| {
            (least, graph.shape.worst_when_fed(end.table(graph.shape, end.costs.len() - 1)))
        }))
    }

    /// A pass from the sources, after one from the leaves.
    pub(super) fn pass_outside(&mut self, steps: usize) -> Stoppable<()> {
        let graph = self.graph;
        // Each joined place needs the inside of its partner, which this pass writes over.
        let mut partners = vec![Tables::default(); graph.places.len()];
        for edge in &graph.edges {
            if let Action::Join(other) = edge.action {
                partners[edge.from] = self.stairs[other].clone();
                partners[other] = self.stairs[edge.from].clone();
            }
        }
        self.pass(Side::Outside, steps, |sieve, bins, place, mut own, done| {
            if place == graph.places.len() - 1 {
                own.stairs = Tables::of_nothing(graph.shape);
                graph.shape.keep_only_fed(&mut own.stairs.cells);
                return own;
            }
            let inflow = |&(edge, to): &(usize, usize)| {
                let is_join = matches!(graph.edges[edge].action, Action::Join(_));
                Inflow {
                    edge,
                    from: &done.at(to).stairs,
                    beside: is_join.then_some(&partners[place]),
                }
            };
            let leaving = sieve.leaving[place].iter().filter(|way| sieve.alive[way.0]);
            let inflows: Vec<_> = leaving.map(inflow).collect();
            sieve.gather(Side::Outside, &inflows, steps, bins, &mut own);
            build_stairs(bins, graph.shape, false, &mut own.stairs);
            own
        })
    }

    /// Lets `visit` turn what the last pass left at each place into what this one leaves.
    ///
    /// A visit sees only those before it on its own paths, so their order in time changes nothing.
    fn pass(
        &mut self,
        side: Side,
        steps: usize,
        visit: impl Fn(&Self, &mut Bins, usize, Visit, &Visits) -> Visit + Sync,
    ) -> Stoppable<()> {
        let old: Vec<_> = self.stairs.drain(..).map(Mutex::new).collect();
        let done = Visits(old.iter().map(|_| OnceLock::new()).collect());
        self.for_each_place(side, steps, |bins, place| {
            let stairs = old[place].lock().map(|mut old| std::mem::take(&mut *old));
            let stairs = stairs.expect("only this visit takes the lock");
            let own = Visit { stairs, anchor: self.anchors[place], ended: Vec::new() };
            done.0[place].get_or_init(|| visit(self, bins, place, own, &done));
        })?;
        for (place, visit) in done.0.into_iter().filter_map(OnceLock::into_inner).enumerate() {
            visit.ended.iter().for_each(|&edge| self.alive[edge] = false);
            self.anchors[place] = visit.anchor;
            self.stairs.push(visit.stairs);
        }
        Ok(())
    }

    /// Fills the bins with what passes at one place, and notes the edges that bring nothing.
    fn gather(
        &self,
        side: Side,
        inflows: &[Inflow],
        steps: usize,
        bins: &mut Bins,
        own: &mut Visit,
    ) {
        let opposite = (!self.is_fresh).then_some(&own.stairs);
        let mesh = Mesh { graph: self.graph, side, opposite, target: self.target };
        bins.reset(
            mesh,
            inflows,
            if side == Side::Inside { own.anchor } else { -own.anchor },
            steps,
        );
        let ended = inflows.iter().filter(|&&inflow| !bins.take(mesh, inflow, &self.stop.workers));
        own.ended = ended.map(|inflow| inflow.edge).collect();
    }
}

/// What a pass leaves at one place.
struct Visit {
    stairs: Tables,
    anchor: Money,
    ended: Vec<usize>,
}

struct Visits(Vec<OnceLock<Visit>>);

impl Visits {
    fn at(&self, place: usize) -> &Visit {
        self.0[place].get().expect("a visit waits for the places that its edges come from")
    }
}
