//! Blocks: what a fault takes out where only switches can isolate it.

use super::{BusId, Element, Groups, Item, LineId, Network};
use crate::index::typed_index;

typed_index!(BlockId => Block);

/// Buses that are joined by closed lines with no switched end.
#[derive(Clone, Debug, Default)]
pub(crate) struct Block {
    pub buses: Vec<BusId>,
    /// What goes out of service with it: its units, and the lines with a switched end that touch it.
    pub attached: Vec<Element>,
}

pub(crate) struct Blocks {
    blocks: Vec<Block>,
    block_of: Vec<BlockId>,
}

impl Network {
    /// Whether a fault on `line` can be kept from its `from` bus, and from its `to` bus.
    pub(crate) fn switched_ends(&self, line: LineId) -> [bool; 2] {
        let line = &self.lines[line];
        let (from, to) = (&self.buses[line.from], &self.buses[line.to]);
        let (own, transformer) = (line.switches(), from.kv != to.kv);
        [own[0] || from.source || transformer, own[1] || to.source || transformer]
    }
}

impl Blocks {
    pub(crate) fn new(network: &Network) -> Self {
        let lines = || (0..network.lines.len()).map(LineId::new);
        let is_inner = |&line: &LineId| network.switched_ends(line) == [false; 2];
        let mut groups = Groups::new(network.buses.len());
        for line in lines().filter(is_inner) {
            groups.join(network.buses_of(Element::Line(line)).map(BusId::index));
        }
        let (mut blocks, mut block_of) = (Vec::<Block>::new(), Vec::<BlockId>::new());
        for bus in (0..network.buses.len()).map(BusId::new) {
            let known = block_of.get(groups.of(bus.index())).copied();
            let id = known.unwrap_or(BlockId::new(blocks.len()));
            blocks.resize_with(blocks.len().max(id.index() + 1), Block::default);
            block_of.push(id);
            let block = &mut blocks[id.index()];
            block.buses.push(bus);
            let edge = network.lines_at(bus).iter().map(|at| at.0).filter(|line| !is_inner(line));
            block.attached.extend(edge.map(Element::Line));
            block
                .attached
                .extend(network.generators_at(bus).iter().map(|&id| Element::Generator(id)));
            block.attached.extend(network.storage_at(bus).iter().map(|&id| Element::Storage(id)));
        }
        Self { blocks, block_of }
    }

    /// Takes the lines that lead down from a block out of its `attached`, where they are `needless`.
    pub(crate) fn detach(&mut self, network: &Network, needless: impl Fn(LineId, BusId) -> bool) {
        for (index, block) in self.blocks.iter_mut().enumerate() {
            block.attached.retain(|&element| {
                let Element::Line(line) = element else { return true };
                let below = network
                    .lower_end(line)
                    .filter(|bus| self.block_of[bus.index()].index() != index);
                !below.is_some_and(|bus| needless(line, bus))
            });
        }
    }

    /// Each source is a block of its own, which never goes dark.
    pub(crate) fn all(&self) -> &[Block] {
        &self.blocks
    }

    pub(crate) fn of(&self, bus: BusId) -> BlockId {
        self.block_of[bus.index()]
    }

    /// For each block, the closed lines that can fail and would darken it.
    pub(crate) fn at_risk(&self, network: &Network) -> Vec<Vec<LineId>> {
        let mut lines = vec![Vec::new(); self.blocks.len()];
        let all = (0..network.lines.len()).map(LineId::new);
        for line in all.filter(|&line| network.is_vulnerable(Item::Line(line))) {
            if let Some(block) = self.darkened_by(network, line) {
                lines[block.index()].push(line);
            }
        }
        lines
    }

    /// The block that a failure of `line` darkens; `None` if both of its ends are switched.
    pub(crate) fn darkened_by(&self, network: &Network, line: LineId) -> Option<BlockId> {
        let open_end = network.switched_ends(line).iter().position(|&switched| !switched)?;
        Some(self.of(network.buses_of(Element::Line(line))[open_end]))
    }
}
