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

struct Search<'a> {
    operator: &'a Operator<'a>,
    region: &'a Region,
    mesh: &'a Mesh,
    relaxation: Option<Relaxation<'a>>,
    stop: &'a Stop,
    /// Its shed counts this region alone.
    best: State,
    /// The lines that the node in hand has opened.
    opened: Vec<LineId>,
    /// Whole states that closed forms could not rule out, each with its lower bound.
    unsettled: Vec<State>,
}

impl Operator<'_> {
    /// `layout` with the best state in `region`.
    pub(super) fn best_in(
        &self,
        region: &Region,
        layout: Layout,
        stop: &Stop,
    ) -> Stoppable<Layout> {
        let network = self.network();
        let root = region.opened(network, &layout);
        let shed = self.shed_in(region, &layout, stop)?;
        let floor =
            self.floor_of(&region.parts(network, &self.connected(root.clone(), &region.lines)));
        if is_as_good(shed, floor) {
            return Ok(layout);
        }
        let mut search = Search {
            operator: self,
            region,
            mesh: &Mesh::new(network, region, &root),
            relaxation: None,
            stop,
            best: State { layout, shed },
            opened: Vec::new(),
            unsettled: Vec::new(),
        };
        search.explore(&root, region.lines.clone())?;
        search.settle()?;
        Ok(search.best.layout)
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

    /// Searches the states that close some of `undecided` in `layout`, where they are all open.
    fn explore(&mut self, layout: &Layout, mut undecided: Vec<LineId>) -> Stoppable<()> {
        self.stop.check()?;
        let (operator, network) = (self.operator, self.operator.network());
        let split = network.split(layout);
        let mut joins = split.joins();
        undecided.retain(|&line| joins.can_close(line));
        let completed = operator.connected(layout.clone(), &undecided);
        let parts = self.region.parts(network, &completed);
        let floor = operator.floor_of(&parts);
        if self.is_beaten(floor) || self.is_dominated(&completed) {
            return Ok(());
        }
        let shed = operator.bracket_of(&parts);
        if !self.is_beaten(shed.upper) {
            self.best = State { layout: completed.clone(), shed: shed.upper };
        }
        let Some(&first) = undecided.first() else {
            return self.postpone(completed, shed);
        };
        if self.is_beaten(floor) {
            return Ok(());
        }
        let mut line = first;
        if undecided.len() > FEW_LINES {
            let relaxation = match &mut self.relaxation {
                Some(relaxation) => relaxation,
                none => none.insert(Relaxation::new(operator.evaluator.study(), self.mesh)?),
            };
            let (bound, busiest) = relaxation.solve(layout, &undecided, self.stop)?;
            if self.is_beaten(bound) {
                return Ok(());
            }
            line = busiest;
        }
        undecided.retain(|&other| other != line);
        self.explore(&layout.toggled([line]), undecided.clone())?;
        self.opened.push(line);
        self.explore(layout, undecided)?;
        self.opened.pop();
        Ok(())
    }

    /// Whether a line was opened that only keeps buses dead.
    ///
    /// With one band for all buses, closing that line and serving nothing behind it changes nothing.
    /// So a best state with the most closed lines is never passed over for this.
    fn is_dominated(&self, completed: &Layout) -> bool {
        let network = self.operator.network();
        if self.opened.is_empty() || !self.operator.evaluator.switchgear().has_one_band {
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
