//! What a damage takes out, and the first answer to it.

use super::Operator;
use super::switchgear::backups;
use crate::network::{BlockId, Blocks, BusId, Damage, Element, Item, Layout, LineId};

/// The network once its faults are isolated, before any switching.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Outage {
    pub layout: Layout,
    /// The lines that the operator can still set either way, in the order in which to try them.
    pub free: Vec<LineId>,
    dark: Vec<BlockId>,
}

impl Outage {
    /// The free lines that `layout` does not leave in their normal state.
    pub(crate) fn operated<'a>(&'a self, layout: &'a Layout) -> impl Iterator<Item = LineId> + 'a {
        layout.lines().filter(|line| self.free.contains(line))
    }
}

impl<'a> Operator<'a> {
    /// `None` where every line isolates its own fault.
    pub(crate) fn blocks(&self) -> Option<&'a Blocks> {
        self.evaluator.switchgear().blocks.as_ref()
    }

    /// Whether all buses but the sources have the same voltage band.
    pub(crate) fn has_one_band(&self) -> bool {
        self.evaluator.switchgear().has_one_band
    }

    /// By bus, a count that is above 0 if it has a tie or a grid-forming unit, built or not.
    pub(crate) fn backups(&self) -> Vec<f64> {
        backups(self.evaluator.study())
    }

    /// Whether any state for any damage may have `line` operated.
    pub(crate) fn can_operate(&self, line: LineId) -> bool {
        self.evaluator.study().is_operable(line) && self.evaluator.switchgear().free.contains(&line)
    }

    fn exists(&self, element: Element) -> bool {
        !self.network().is_candidate(element) || self.built.contains(&element)
    }

    /// The block that goes dark if `item` fails. A line that plays no part darkens none.
    pub(crate) fn darkened_by(&self, item: Item) -> Option<BlockId> {
        let (blocks, Item::Line(line)) = (self.blocks()?, item) else { return None };
        let in_use = self.network().lines()[line].closed
            || self.evaluator.study().is_operable(line) && self.exists(item.into());
        blocks.darkened_by(self.network(), line).filter(|_| in_use)
    }

    pub(crate) fn outage(&self, damage: &Damage) -> Outage {
        let network = self.network();
        let (mut out, mut dark) = (Vec::with_capacity(damage.items().len()), Vec::new());
        for &item in damage.items() {
            match self.darkened_by(item) {
                Some(block) => dark.push(block),
                None => out.push(Element::from(item)),
            }
        }
        if let Some(blocks) = self.blocks() {
            dark.sort_unstable();
            dark.dedup();
            out.extend(dark.iter().flat_map(|&block| &blocks.all()[block].attached));
            out.sort_unstable();
        }
        let works = |element: Element| out.binary_search(&element).is_err();
        let is_unit = |element: Element| !matches!(element, Element::Line(_));
        let lost = out.iter().copied().filter(|&element| network.is_normally_in_service(element));
        let added =
            self.built.iter().copied().filter(|&element| is_unit(element) && works(element));
        let mut free = self.evaluator.switchgear().free.clone();
        free.retain(|&line| works(Element::Line(line)) && self.exists(Element::Line(line)));
        Outage { layout: lost.chain(added).collect(), free, dark }
    }

    pub(super) fn dark_buses(&self, outage: &Outage) -> Vec<BusId> {
        let Some(blocks) = self.blocks() else { return Vec::new() };
        let buses = outage.dark.iter().flat_map(|&block| &blocks.all()[block].buses);
        let mut buses: Vec<BusId> = buses.copied().collect();
        buses.sort_unstable();
        buses
    }

    /// A state in which no further line can be closed. As far as it can, it keeps the operations of
    /// `earlier`, which is a state for any damage.
    pub(crate) fn restored(&self, outage: &Outage, earlier: &Layout) -> Layout {
        let is_switch = |&line: &LineId| self.network().lines()[line].closed;
        let (open, mut close): (Vec<_>, Vec<_>) = outage.operated(earlier).partition(is_switch);
        close.extend(&outage.free);
        self.connected(outage.layout.toggled(open), &close)
    }

    /// `layout` with each of `lines` closed in turn, unless that would make a loop or join sources.
    pub(super) fn connected(&self, layout: Layout, lines: &[LineId]) -> Layout {
        let network = self.network();
        let mut open =
            lines.iter().copied().filter(|&line| !network.is_closed(line, &layout)).peekable();
        if open.peek().is_none() {
            return layout;
        }
        let split = network.split(&layout);
        let mut joins = split.joins();
        layout.toggled(open.filter(|&line| joins.close(line)))
    }
}
