//! The parts of a network that are dispatched on their own, named without visiting their buses.
//!
//! A source holds its voltage and gives any power, so its feeders do not affect each other. A
//! *part* is therefore one feeder with its source, or an island that has none.

use std::ops::Range;

use super::{BusId, Damage, Element, Groups, Layout, LineId, Network};

/// Names one part. The same buses, lines and units have the same name, whatever happens elsewhere.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Part {
    pub(super) top: BusId,
    /// The line by which it leaves `top`, if that is a source.
    pub(super) outlet: Option<LineId>,
    /// The changes inside it and on its edge.
    pub(super) layout: Layout,
}

impl Part {
    pub(crate) fn is_fed(&self) -> bool {
        self.outlet.is_some()
    }
}

/// One tree of the normal state, not counting its source.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Feeder {
    /// None if no source reaches it.
    pub source: Option<BusId>,
    /// Its topmost bus.
    pub head: BusId,
}

/// The parts that one layout leaves. Each bus that is not a source is in exactly one.
pub(crate) struct Split<'a> {
    network: &'a Network,
    /// In the order of the forest.
    pieces: Vec<Piece>,
    pub parts: Vec<Part>,
}

/// A subtree of the normal state, less the pieces that are cut off from it.
struct Piece {
    top: BusId,
    run: Range<usize>,
    above: Option<usize>,
    part: usize,
}

impl Network {
    /// The intact part that is `feeder`, less what `damage` takes from it.
    pub(crate) fn feeder_part(&self, feeder: Feeder, damage: &Damage) -> Part {
        Part {
            top: feeder.source.unwrap_or(feeder.head),
            outlet: self.forest.uplink(feeder.head).map(|up| up.line),
            layout: self.without(damage),
        }
    }

    /// What `damage` leaves connected at and below `top`, with the line above `top` out.
    pub(crate) fn part_below(&self, top: BusId, damage: &Damage) -> Part {
        let above = self.forest.uplink(top).map(|up| Element::Line(up.line));
        let layout = self.without(damage).0.into_iter().chain(above).collect();
        Part { top, outlet: None, layout }
    }

    /// One bus of `part` that is not a source.
    pub(crate) fn head_of(&self, part: &Part) -> BusId {
        let Some(outlet) = part.outlet.map(|line| &self.lines[line]) else { return part.top };
        if outlet.from == part.top { outlet.to } else { outlet.from }
    }

    /// The time that this takes depends on the number of changes, and not on that of buses.
    pub(crate) fn split(&self, layout: &Layout) -> Split<'_> {
        let mut split = Split { network: self, pieces: self.pieces(layout), parts: Vec::new() };
        let ends = |split: &Split, line: LineId| {
            [self.lines[line].from, self.lines[line].to].map(|bus| split.piece_of(bus))
        };
        let ties = || layout.lines().filter(|&line| !self.lines[line].closed);
        let mut groups = Groups::new(split.pieces.len());
        for tie in ties() {
            if let [Some(a), Some(b)] = ends(&split, tie) {
                groups.join([a, b]);
            }
        }
        split.parts.reserve(split.pieces.len());
        for piece in 0..split.pieces.len() {
            let (first, top) = (groups.of(piece), split.pieces[piece].top);
            if first == piece {
                split.pieces[piece].part = split.parts.len();
                split.parts.push(Part { top, outlet: None, layout: Layout::default() });
            }
            let part = split.pieces[first].part;
            split.pieces[piece].part = part;
            if let Some(up) = self.forest.uplink(top)
                && !layout.is_changed(Element::Line(up.line))
            {
                (split.parts[part].top, split.parts[part].outlet) = (up.parent, Some(up.line));
            }
        }
        for &element in layout.changes() {
            let buses = self.buses_of(element);
            let [a, b] = buses.map(|bus| split.part_of(bus));
            for part in [a, b.filter(|_| a != b)].into_iter().flatten() {
                let part = &mut split.parts[part];
                part.layout.0.push(element);
                if let Element::Line(line) = element
                    && !self.lines[line].closed
                    && a.and(b).is_none()
                {
                    (part.top, part.outlet) = (buses[usize::from(a.is_some())], Some(line));
                }
            }
        }
        split
    }

    fn pieces(&self, layout: &Layout) -> Vec<Piece> {
        let cut_off = layout.lines().filter_map(|line| self.lower_end(line));
        let tops = self.feeders().iter().map(|feeder| feeder.head).chain(cut_off);
        let piece = |top| Piece { top, run: self.forest.run(top), above: None, part: 0 };
        let mut pieces = Vec::with_capacity(self.feeders().len() + layout.changes().len());
        pieces.extend(tops.map(piece));
        pieces.sort_unstable_by_key(|piece| piece.run.start);
        pieces.dedup_by_key(|piece| piece.top);
        for index in 1..pieces.len() {
            pieces[index].above = enclosing(&pieces, index - 1, pieces[index].run.start);
        }
        pieces
    }

    /// The two ends of a line, or twice the bus of a unit.
    pub(crate) fn buses_of(&self, element: Element) -> [BusId; 2] {
        match element {
            Element::Line(line) => [self.lines[line].from, self.lines[line].to],
            Element::Generator(generator) => [self.generators[generator].bus; 2],
            Element::Storage(storage) => [self.storage[storage].bus; 2],
        }
    }
}

/// The first piece, from `start` upwards, whose subtree has this position of the forest's order.
fn enclosing(pieces: &[Piece], start: usize, position: usize) -> Option<usize> {
    let mut upwards = std::iter::successors(Some(start), |&piece| pieces[piece].above);
    upwards.find(|&piece| position < pieces[piece].run.end)
}

/// Which parts of a [`Split`] are joined, as further lines are closed. All sources count as one.
pub(crate) struct Joins<'a> {
    split: &'a Split<'a>,
    /// The sources, then the parts.
    groups: Groups,
}

impl Joins<'_> {
    fn ends(&self, line: LineId) -> [usize; 2] {
        let ends = self.split.network.buses_of(Element::Line(line));
        ends.map(|bus| self.split.part_of(bus).map_or(0, |part| part + 1))
    }

    /// Whether closing `line` would leave the network radial.
    pub(crate) fn can_close(&mut self, line: LineId) -> bool {
        let [a, b] = self.ends(line);
        self.groups.of(a) != self.groups.of(b)
    }

    /// Closes `line` if it can be, and says whether it was.
    pub(crate) fn close(&mut self, line: LineId) -> bool {
        self.groups.join(self.ends(line))
    }
}

impl Split<'_> {
    pub(crate) fn joins(&self) -> Joins<'_> {
        let mut groups = Groups::new(self.parts.len() + 1);
        for (index, _) in self.parts.iter().enumerate().filter(|(_, part)| part.is_fed()) {
            groups.join([0, index + 1]);
        }
        Joins { split: self, groups }
    }

    fn piece_of(&self, bus: BusId) -> Option<usize> {
        let position = self.network.forest.run(bus).start;
        let last = self.pieces.partition_point(|piece| piece.run.start <= position);
        enclosing(&self.pieces, last.checked_sub(1)?, position)
    }

    /// The index of the part that has `bus`; `None` for a source.
    pub(crate) fn part_of(&self, bus: BusId) -> Option<usize> {
        self.piece_of(bus).map(|piece| self.pieces[piece].part)
    }

    /// For each part, a sum over its buses. `below` has that sum over each bus's normal subtree.
    pub(crate) fn sums(&self, below: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.parts.len()];
        for piece in &self.pieces {
            sums[piece.part] += below[piece.top.index()];
            if let Some(above) = piece.above {
                sums[self.pieces[above].part] -= below[piece.top.index()];
            }
        }
        sums
    }
}
