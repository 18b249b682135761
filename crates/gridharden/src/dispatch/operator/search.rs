//! The best state of one region's switches, by branch and bound.
//!
//! A node has closed some free lines and opened others. Its bound is the copper plate on all that
//! the rest could still join, or the [linear relaxation](Relaxation) where many are undecided.

use super::relaxation::{Mesh, Relaxation};
use super::{Operator, Region, State, is_as_good};
use crate::dispatch::Bracket;
use crate::network::{BusId, Element, Layout, LineId, Part};
use crate::stop::{Stop, Stoppable};

/// With this many undecided lines or fewer, trying their states costs less than one LP.
const FEW_LINES: usize = 7;
/// A node with an LP counts as this many.
const LP_NODES: usize = 10;

struct Search<'a> {
    operator: &'a Operator<'a>,
    region: &'a Region,
    mesh: &'a Mesh,
    relaxation: Option<Relaxation<'a>>,
    stop: &'a Stop,
    /// How many more it may visit.
    nodes: usize,
    /// Its shed counts this region alone.
    best: State,
    /// The least bound of the nodes that it could not visit.
    left_out: f64,
    /// The lines that the node in hand has opened.
    opened: Vec<LineId>,
    /// Whole states that closed forms could not rule out, each with its lower bound.
    unsettled: Vec<State>,
}

impl Operator<'_> {
    /// `layout` with the best state in `region` that this many nodes find, and by how much another
    /// could still be better.
    pub(super) fn best_in(
        &self,
        region: &Region,
        layout: Layout,
        nodes: usize,
        stop: &Stop,
    ) -> Stoppable<(Layout, f64)> {
        let network = self.network();
        let root = region.opened(network, &layout);
        let shed = self.shed_in(region, &layout, stop)?;
        let floor =
            self.floor_of(&region.parts(network, &self.connected(root.clone(), &region.lines)));
        if is_as_good(shed, floor) {
            return Ok((layout, 0.0));
        }
        let mut search = Search {
            operator: self,
            region,
            mesh: &Mesh::new(network, region, &root),
            relaxation: None,
            stop,
            nodes,
            best: State { layout, shed },
            left_out: f64::INFINITY,
            opened: Vec::new(),
            unsettled: Vec::new(),
        };
        search.explore(root, region.lines.clone(), floor)?;
        search.settle()?;
        let gap = (search.best.shed - search.left_out).max(0.0);
        Ok((search.best.layout, gap))
    }

    pub(super) fn shed_in(&self, region: &Region, layout: &Layout, stop: &Stop) -> Stoppable<f64> {
        let parts = region.parts(self.network(), layout);
        parts.iter().try_fold(0.0, |sum, part| Ok(sum + self.evaluator.part_shed(part, stop)?))
    }
}

impl Search<'_> {
    fn is_beaten(&self, bound: f64) -> bool {
        is_as_good(self.best.shed, bound)
    }

    /// Searches the states that close some of `undecided` in `layout`, where they are all open. None
    /// of them sheds less than `bound`.
    fn explore(
        &mut self,
        mut layout: Layout,
        mut undecided: Vec<LineId>,
        mut bound: f64,
    ) -> Stoppable<()> {
        self.stop.check()?;
        if self.nodes == 0 {
            self.left_out = self.left_out.min(bound);
            return Ok(());
        }
        self.nodes -= 1;
        let (operator, network) = (self.operator, self.operator.network());
        let Some((completed, floor)) = self.completed(&layout, &undecided) else { return Ok(()) };
        bound = bound.max(floor);
        let shed = operator.bracket_of(&self.region.parts(network, &completed));
        if !self.is_beaten(shed.upper) {
            self.best = State { layout: completed.clone(), shed: shed.upper };
        }
        self.close_what_must_be(&mut layout, &mut undecided, &completed);
        let Some(&(mut line)) = undecided.first() else { return self.postpone(completed, shed) };
        if undecided.len() > FEW_LINES && !self.is_beaten(bound) {
            let relaxation = match &mut self.relaxation {
                Some(relaxation) => relaxation,
                none => none.insert(Relaxation::new(operator.evaluator.study(), self.mesh)?),
            };
            let (relaxed, busiest) = relaxation.solve(&layout, &undecided, self.stop)?;
            (bound, line) = (bound.max(relaxed), busiest);
            self.nodes = self.nodes.saturating_sub(LP_NODES);
        }
        undecided.retain(|&other| other != line);
        if !self.is_beaten(bound) {
            self.explore(layout.toggled([line]), undecided.clone(), bound)?;
        }
        if !self.is_beaten(bound) {
            self.opened.push(line);
            self.explore(layout, undecided, bound)?;
            self.opened.pop();
        }
        Ok(())
    }

    /// `layout` with all of `undecided` closed that can be, and its copper plate; unless that shows
    /// that none of these states need be tried.
    fn completed(&self, layout: &Layout, undecided: &[LineId]) -> Option<(Layout, f64)> {
        let completed = self.operator.connected(layout.clone(), undecided);
        let floor = self.operator.floor_of(&self.region.parts(self.operator.network(), &completed));
        (!self.is_beaten(floor) && !self.is_dominated(&completed)).then_some((completed, floor))
    }

    /// Closes each undecided line that no state worth trying has open, and leaves open each that can
    /// then no longer be closed. `completed` is one of the states, and keeps to both.
    fn close_what_must_be(
        &mut self,
        layout: &mut Layout,
        undecided: &mut Vec<LineId>,
        completed: &Layout,
    ) {
        let network = self.operator.network();
        let (closed, open): (Vec<LineId>, Vec<LineId>) =
            undecided.iter().partition(|&&line| network.is_closed(line, completed));
        let mut forced = Vec::new();
        for line in closed {
            let without = completed.toggled([line]);
            let split = network.split(&without);
            let mut joins = split.joins();
            if !open.iter().any(|&other| joins.can_close(other)) {
                self.opened.push(line);
                forced.extend(self.completed(&without, &[]).is_none().then_some(line));
                self.opened.pop();
            }
        }
        *layout = layout.toggled(forced);
        let split = network.split(layout);
        let mut joins = split.joins();
        undecided.retain(|&line| joins.can_close(line));
    }

    /// Whether a line was opened that only keeps buses dead.
    ///
    /// With one band for all buses, closing that line and serving nothing behind it changes nothing.
    /// So a best state with the most closed lines is never passed over for this.
    fn is_dominated(&self, completed: &Layout) -> bool {
        let network = self.operator.network();
        if self.opened.is_empty() || !self.operator.has_one_band() {
            return false;
        }
        let split = network.split(completed);
        let mut live: Vec<bool> = split.parts.iter().map(Part::is_fed).collect();
        let forming = network.forming_buses(completed);
        forming.filter_map(|bus| split.part_of(bus)).for_each(|part| live[part] = true);
        self.opened.iter().any(|&line| {
            let ends: [BusId; 2] = network.buses_of(Element::Line(line));
            let sides = ends.map(|bus| split.part_of(bus));
            sides[0] != sides[1] && sides.iter().flatten().any(|&part| !live[part])
        })
    }

    /// The LP is left until the best closed-form state is known, since that may make it needless.
    fn postpone(&mut self, layout: Layout, shed: Bracket) -> Stoppable<()> {
        /// More states than this are not kept waiting.
        const MOST_WAITING: usize = 256;
        if !self.is_beaten(shed.lower) {
            self.unsettled.push(State { layout, shed: shed.lower });
        }
        if self.unsettled.len() >= MOST_WAITING { self.settle() } else { Ok(()) }
    }

    fn settle(&mut self) -> Stoppable<()> {
        let mut states = std::mem::take(&mut self.unsettled);
        states.sort_by(|a, b| a.shed.total_cmp(&b.shed));
        for State { layout, shed: least } in states {
            if self.is_beaten(least) {
                break;
            }
            let shed = self.operator.shed_in(self.region, &layout, self.stop)?;
            if !self.is_beaten(shed) {
                self.best = State { layout, shed };
            }
        }
        Ok(())
    }
}
