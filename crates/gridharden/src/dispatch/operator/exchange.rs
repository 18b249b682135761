//! Improving a state of the switches by branch exchange: open one line, and perhaps close another.

use super::{Operator, Outage, State, is_as_good};
use crate::network::{Element, Layout, LineId};
use crate::stop::{Stop, Stoppable};

/// It only looks for good states, so it may give up after this many moves.
const MOST_MOVES: usize = 12;

impl Operator<'_> {
    /// Makes the move that lowers `shed` the most, until none does or it is down to `enough`.
    pub(crate) fn exchange(
        &self,
        outage: &Outage,
        mut state: State,
        enough: f64,
        mut shed: impl FnMut(&Layout) -> f64,
        stop: &Stop,
    ) -> Stoppable<State> {
        for _ in 0..MOST_MOVES {
            let before = state.shed;
            for layout in self.neighbours(outage, &state.layout) {
                stop.check()?;
                let shed = shed(&layout);
                if !is_as_good(state.shed, shed) {
                    state = State { layout, shed };
                }
                if is_as_good(state.shed, enough) {
                    return Ok(state);
                }
            }
            if state.shed == before {
                break;
            }
        }
        Ok(state)
    }

    /// The states in which one closed line is open, and what it fed is fed by another.
    fn neighbours(&self, outage: &Outage, layout: &Layout) -> Vec<Layout> {
        let network = self.network();
        let (closed, open): (Vec<LineId>, Vec<LineId>) =
            outage.free.iter().partition(|&&line| network.is_closed(line, layout));
        let mut neighbours = Vec::new();
        // Ties stand last among the free lines, and are the likeliest to be wrong.
        for &line in closed.iter().rev() {
            let opened = layout.toggled([line]);
            let split = network.split(&opened);
            let sides = network.buses_of(Element::Line(line)).map(|bus| split.part_of(bus));
            let mut joins = split.joins();
            let touches = |other: LineId| {
                let ends = network.buses_of(Element::Line(other));
                ends.iter().any(|&bus| sides.contains(&split.part_of(bus)))
            };
            let others = open.iter().filter(|&&other| touches(other) && joins.can_close(other));
            neighbours.extend(others.map(|&other| opened.toggled([other])));
        }
        neighbours
    }
}
