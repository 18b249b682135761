//! The plans of a domain as the paths through a graph.
//!
//! A *place* is a point in a pass from the leaves to the sources. An *edge* is a decision: it costs
//! money, and turns the table of the worst damage so far into the next. Along a chain there are three
//! tracks of places: below the window, in it and above it. Where chains meet, an edge joins two places.

use std::ops::Range;

use super::domain::{Domain, Mark};
use super::layout::{Chain, Layout};
use super::tables::{Cell, Money, Shape, add};
use crate::solve::tree::labels::LANES;
use crate::study::Failures;

/// A value for each label, as the position of its first cell in the graph's list.
#[derive(Clone, Copy, Debug)]
pub(super) struct Values(usize);

/// What damage can do at an edge.
#[derive(Clone, Copy, Debug)]
pub(super) enum Action {
    /// Nothing.
    Hold,
    /// It can spend a failure, and add these values in place of the edge's.
    Fail(Failures, Values),
    /// It can cut off the island so far.
    Cut,
    /// The island so far has no way to a source.
    Strand,
    /// It shares its failures with another place.
    Join(usize),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub from: usize,
    pub cost: Money,
    pub action: Action,
    /// What it adds to the island so far.
    values: Values,
    /// The last of its marks in the graph's list.
    marks: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Inside,
    Outside,
}

pub(super) struct Graph {
    pub shape: Shape,
    /// The edges into each place, all from earlier places. Paths start where there are none, and end
    /// at the last place. The first edge is the one that most paths take.
    pub places: Vec<Range<usize>>,
    pub edges: Vec<Edge>,
    values: Vec<Cell>,
    /// Each mark, and the one before it on its edge.
    marks: Vec<(Mark, Option<usize>)>,
}

impl Graph {
    /// `None` if the domain has no plan.
    pub(super) fn new(layout: &Layout, domain: &Domain) -> Option<Self> {
        let mut graph = Self {
            shape: layout.shape,
            places: Vec::new(),
            edges: Vec::new(),
            values: vec![[0; LANES]; layout.shape.width],
            marks: Vec::new(),
        };
        let mut tops = Vec::new();
        for (index, chain) in layout.chains.iter().enumerate() {
            let mut below = chain.below.iter().map(|&chain| tops[chain]);
            let mut bottom = below.next().unwrap_or_else(|| graph.place(Vec::new()));
            for other in below {
                let [first, second] = [bottom, other].map(|edge| graph.arrive(edge));
                bottom = graph.place(vec![Edge { action: Action::Join(second.from), ..first }]);
            }
            let mut top = graph.chain(layout, domain, (index, chain), bottom)?;
            if chain.is_unfed {
                top = graph.place(vec![Edge { action: Action::Strand, ..top }]);
            }
            tops.push(top);
        }
        let paid: Option<Money> = domain.paid().iter().map(|id| layout.prices[id.index()]).sum();
        let last = *tops.last()?;
        graph.place(vec![Edge { cost: last.cost + paid?, ..last }]);
        Some(graph)
    }

    /// The three tracks of a chain. Each is an edge that has not yet arrived at a place.
    fn chain(
        &mut self,
        layout: &Layout,
        domain: &Domain,
        (index, chain): (usize, &Chain),
        start: Edge,
    ) -> Option<Edge> {
        let last = |mark: fn(usize) -> Mark| chain.links.clone().rfind(|&at| domain.has(mark(at)));
        let (last_bottom, last_top) = (last(Mark::Bottom), last(Mark::Top));
        let (mut below, mut within, mut above) = (Some(start), None, None);
        for at in chain.links.start..=chain.links.end {
            if let Some(whole) = below.take_if(|_| Some(at) > last_bottom) {
                let whole = self.mark(Some(whole), domain, Mark::Whole(index));
                above = self.merge([above, whole]);
            }
            let Some(link) = layout.links[..chain.links.end].get(at) else { break };
            let [low, mid, high] = [below, within, above].map(|track| {
                let edge = self.pieces(layout, domain, link.sides.clone(), track?)?;
                Some(Edge { values: self.sum(edge.values, &link.held), ..edge })
            });
            let cost = domain.charge(link.project, link.cost);
            let harden = |edge: Option<Edge>| Some(Edge { cost: edge?.cost + cost?, ..edge? });
            let cut = |edge: Option<Edge>| Some(Edge { action: Action::Cut, ..edge? });
            let opens = self.mark(cut(low), domain, Mark::Bottom(at));
            let closes = [cut(mid), opens].map(|edge| self.mark(edge, domain, Mark::Top(at)));
            below = harden(low);
            within = if Some(at) < last_top { self.merge([mid, opens]) } else { None };
            above = self.merge([harden(high), closes[0], closes[1]]);
        }
        above
    }

    /// Each piece is left with all below it, or hardened.
    fn pieces(
        &mut self,
        layout: &Layout,
        domain: &Domain,
        pieces: Range<usize>,
        start: Edge,
    ) -> Option<Edge> {
        let mut arriving = vec![Vec::new(); pieces.len() + 1];
        arriving[0].push(Some(start));
        for at in pieces.clone() {
            let Some(edge) = self.merge(std::mem::take(&mut arriving[at - pieces.start])) else {
                continue;
            };
            let piece = &layout.pieces[at];
            let action = Action::Fail(piece.failure, self.sum(edge.values, &piece.failed));
            let left = Edge { action, values: self.sum(edge.values, &piece.held), ..edge };
            arriving[piece.after - pieces.start].push(self.mark(
                Some(left),
                domain,
                Mark::Leave(at),
            ));
            let values = self.sum(edge.values, &piece.hardened);
            let cost = domain.charge(piece.project, piece.cost);
            let hardened = cost.map(|cost| Edge { cost: edge.cost + cost, values, ..edge });
            arriving[at + 1 - pieces.start].push(self.mark(hardened, domain, Mark::Harden(at)));
        }
        self.merge(arriving.pop()?)
    }

    /// Where these edges lead. An edge that only holds needs no place of its own.
    fn merge(&mut self, edges: impl IntoIterator<Item = Option<Edge>>) -> Option<Edge> {
        let edges: Vec<_> = edges.into_iter().flatten().collect();
        match edges[..] {
            [] => None,
            [edge @ Edge { action: Action::Hold, .. }] => Some(edge),
            _ => Some(self.place(edges)),
        }
    }

    /// The same way on as `edge`, from a place that has all it did.
    fn arrive(&mut self, edge: Edge) -> Edge {
        if edge.marks.is_none() && edge.values.0 == 0 { edge } else { self.place(vec![edge]) }
    }

    /// Adds a place, and returns an edge from it that does nothing yet.
    fn place(&mut self, edges: Vec<Edge>) -> Edge {
        self.places.push(self.edges.len()..self.edges.len() + edges.len());
        self.edges.extend(edges);
        let from = self.places.len() - 1;
        Edge { from, cost: 0, action: Action::Hold, values: Values(0), marks: None }
    }

    fn mark(&mut self, edge: Option<Edge>, domain: &Domain, mark: Mark) -> Option<Edge> {
        let edge = edge.filter(|_| domain.has(mark))?;
        self.marks.push((mark, edge.marks));
        Some(Edge { marks: Some(self.marks.len() - 1), ..edge })
    }

    fn sum(&mut self, values: Values, more: &[Cell]) -> Values {
        for (vector, &more) in more.iter().enumerate() {
            self.values.push(add(self.values[values.0 + vector], more));
        }
        Values(self.values.len() - more.len())
    }

    /// The marks of some edges.
    pub(super) fn marks(&self, edges: impl IntoIterator<Item = usize>) -> Vec<Mark> {
        let mut taken = vec![None; self.marks.len()];
        for edge in edges {
            let mut next = self.edges[edge].marks;
            while let Some(at) = next.filter(|&at| taken[at].is_none()) {
                (taken[at], next) = (Some(self.marks[at].0), self.marks[at].1);
            }
        }
        taken.into_iter().flatten().collect()
    }

    /// The table at one end of an edge, from that at its other end and, at a join, the one beside it.
    #[inline(always)]
    pub(super) fn cross(
        &self,
        edge: &Edge,
        side: Side,
        from: &[Cell],
        beside: &[Cell],
        to: &mut [Cell],
    ) {
        let (shape, values) = (self.shape, &self.values[edge.values.0..][..self.shape.width]);
        let at_line = matches!(edge.action, Action::Cut);
        match edge.action {
            Action::Hold => shape.hold(from, values, to),
            Action::Join(_) => shape.join(from, beside, to),
            Action::Fail(failure, failed) => {
                shape.hold(from, values, to);
                shape.or_fail(from, &self.values[failed.0..][..self.shape.width], failure, to);
            }
            Action::Cut | Action::Strand if side == Side::Inside => {
                shape.hold(from, values, to);
                shape.end_island(to, at_line, true);
            }
            Action::Cut | Action::Strand => {
                to.copy_from_slice(from);
                shape.end_island(to, at_line, false);
                shape.add_to(to, values);
            }
        }
    }
}
