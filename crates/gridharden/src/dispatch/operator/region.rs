//! The parts of a damaged network whose switches can be set without regard to each other.

use super::Outage;
use crate::network::{BusId, Element, Groups, Layout, LineId, Network, Part};

/// All the buses that some state of the switches could join, other than through a source.
pub(super) struct Region {
    /// By bus.
    has: Vec<bool>,
    /// Its free lines, in the order in which to try them.
    pub lines: Vec<LineId>,
}

impl Region {
    /// The regions that have a free line. `layout` is any state for `outage`.
    pub(super) fn all(network: &Network, outage: &Outage, layout: &Layout) -> Vec<Self> {
        let split = network.split(layout);
        let ends = |line| network.buses_of(Element::Line(line)).map(|bus| split.part_of(bus));
        let mut groups = Groups::new(split.parts.len());
        for &line in &outage.free {
            if let [Some(a), Some(b)] = ends(line) {
                groups.join([a, b]);
            }
        }
        let mut lines = vec![Vec::new(); split.parts.len()];
        for &line in &outage.free {
            if let Some(part) = ends(line).into_iter().flatten().next() {
                lines[groups.of(part)].push(line);
            }
        }
        let buses = (0..network.buses().len()).map(BusId::new);
        let group_of: Vec<_> =
            buses.map(|bus| split.part_of(bus).map(|part| groups.of(part))).collect();
        let region = |(group, lines)| Self {
            has: group_of.iter().map(|&own| own == Some(group)).collect(),
            lines,
        };
        lines.into_iter().enumerate().filter(|(_, lines)| !lines.is_empty()).map(region).collect()
    }

    pub(super) fn has(&self, bus: BusId) -> bool {
        self.has[bus.index()]
    }

    /// The parts of `layout` that lie in this region.
    pub(super) fn parts(&self, network: &Network, layout: &Layout) -> Vec<Part> {
        let mut parts = network.split(layout).parts;
        parts.retain(|part| self.has(network.head_of(part)));
        parts
    }

    /// `layout` with all of this region's free lines open.
    pub(super) fn opened(&self, network: &Network, layout: &Layout) -> Layout {
        layout.toggled(self.lines.iter().copied().filter(|&line| network.is_closed(line, layout)))
    }
}
