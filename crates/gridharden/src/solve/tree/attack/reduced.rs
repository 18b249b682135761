//! The network as one storm sees it: a tree for each feeder, with a node for each item that can fail.
//!
//! Buses that only unbreakable lines join are one node. A generator that can fail is a leaf.

use super::node::{ByNode, Kind, Node, NodeId};
use crate::network::{BusId, Damage, Feeder, GeneratorId, Item, Lists, Network, Part};
use crate::study::{Failures, Footprint, Study};

pub(in crate::solve::tree) struct ReducedTree {
    pub nodes: ByNode<Node>,
    pub roots: Vec<NodeId>,
    pub failures: Failures,
    /// The node of each bus, and of each generator; none at a source.
    pub bus_nodes: Vec<Option<NodeId>>,
    pub generator_nodes: Vec<Option<NodeId>>,
    pub project_nodes: Lists<NodeId>,
}

impl ReducedTree {
    pub(super) fn new(study: &Study, storm: &Footprint) -> Self {
        let network = &study.network;
        let can_fail = |item| {
            let count = if matches!(item, Item::Line(_)) {
                storm.failures.lines
            } else {
                storm.failures.generators
            };
            count > 0 && storm.exposed[network.item_index(item)]
        };
        let plain = plain_subtrees(network, |generator| can_fail(Item::Generator(generator)));
        let mut tree = Self {
            nodes: ByNode::new(),
            roots: Vec::new(),
            failures: storm.failures,
            bus_nodes: vec![None; network.buses().len()],
            generator_nodes: vec![None; network.generators().len()],
            project_nodes: Lists::new(0, []),
        };
        let forest = network.forest();
        let line_above =
            |bus| forest.uplink(bus).map(|up| up.line).filter(|&line| can_fail(Item::Line(line)));
        let root =
            |feeder: &Feeder| (feeder.source.map_or(Kind::Unfed, Kind::Fed), feeder.head, None);
        let mut waiting: Vec<_> = network.feeders().iter().rev().map(root).collect();
        while let Some((kind, top, parent)) = waiting.pop() {
            let node = tree.add(study, kind, top, parent, plain[top.index()]);
            let (mut buses, start) = (forest.subtree(top), waiting.len());
            if let Kind::Generator(generator) = kind {
                tree.generator_nodes[generator.index()] = Some(node);
                continue;
            }
            while let Some(&bus) = buses.first() {
                if let Some(line) = line_above(bus).filter(|&line| kind != Kind::Line(line)) {
                    waiting.push((Kind::Line(line), bus, Some(node)));
                    buses = &buses[forest.subtree(bus).len()..];
                    continue;
                }
                tree.bus_nodes[bus.index()] = Some(node);
                for &generator in network.generators_at(bus) {
                    tree.generator_nodes[generator.index()] = Some(node);
                    if can_fail(Item::Generator(generator)) {
                        waiting.push((Kind::Generator(generator), bus, Some(node)));
                    }
                }
                buses = &buses[1..];
            }
            waiting[start..].reverse();
        }
        for node in tree.nodes.ids().rev() {
            let Node { parent, end, .. } = tree.nodes[node];
            tree.nodes[parent].end = tree.nodes[parent].end.max(end);
        }
        let in_project = |node| Some((tree.nodes[node].project?.index(), node));
        tree.project_nodes =
            Lists::new(study.hardening.projects().len(), tree.nodes.ids().filter_map(in_project));
        tree.mark_chains(network);
        tree
    }

    /// Sets [`Node::extends_chain`]. A node that has a unit of its own counts that as one way on.
    fn mark_chains(&mut self, network: &Network) {
        let mut ways_on = self.nodes.map(|_| 0);
        let storage = network.storage().iter().map(|unit| self.bus_nodes[unit.bus.index()]);
        for node in storage.chain(self.generator_nodes.iter().copied()).flatten() {
            ways_on[node] = 1;
        }
        for node in self.nodes.iter().filter(|node| node.item().is_some() && !node.plain) {
            ways_on[node.parent] += 1;
        }
        for id in self.nodes.ids() {
            let (node, parent) = (&self.nodes[id], &self.nodes[self.nodes[id].parent]);
            let in_chain = |node: &Node| node.is_line() && !node.plain;
            self.nodes[id].extends_chain =
                in_chain(node) && in_chain(parent) && ways_on[node.parent] == 1;
        }
    }

    fn add(
        &mut self,
        study: &Study,
        kind: Kind,
        bus: BusId,
        parent: Option<NodeId>,
        plain: bool,
    ) -> NodeId {
        let id = self.nodes.next_id();
        let plain = plain && matches!(kind, Kind::Line(_));
        let mut node = Node {
            kind,
            bus,
            parent: parent.unwrap_or(id),
            end: id.next(),
            project: None,
            plain,
            extends_chain: false,
        };
        node.project = node.item().and_then(|item| study.project_of(item));
        if parent.is_none() {
            self.roots.push(id);
        }
        self.nodes.push(node);
        id
    }

    pub(in crate::solve::tree) fn first_child(&self, node: NodeId) -> Option<NodeId> {
        (node.next() < self.nodes[node].end).then_some(node.next())
    }

    pub(in crate::solve::tree) fn next_sibling(&self, node: NodeId) -> Option<NodeId> {
        let Node { parent, end, .. } = self.nodes[node];
        (end < self.nodes[parent].end).then_some(end)
    }

    pub(in crate::solve::tree) fn children(
        &self,
        node: NodeId,
    ) -> impl Iterator<Item = NodeId> + '_ {
        std::iter::successors(self.first_child(node), |&child| self.next_sibling(child))
    }

    /// The most counts of failures that the nodes' tables can hold between them.
    pub(super) fn counts(&self) -> usize {
        let mut below = self.nodes.map(|_| Failures::default());
        let mut sum = 0_usize;
        for id in self.nodes.ids().rev() {
            let node = &self.nodes[id];
            let own = match node.kind {
                Kind::Line(_) if !node.plain || below[id].lines == 0 => Failures::LINE,
                Kind::Generator(_) => Failures::GENERATOR,
                _ => Failures::default(),
            };
            let most = self.failures.min(below[id] + own);
            below[node.parent] = below[node.parent] + most;
            sum = sum.saturating_add((most.lines + 1) * (most.generators + 1));
        }
        sum
    }

    pub(super) fn damage(&self, failed: &[NodeId]) -> Damage {
        failed.iter().filter_map(|&node| self.nodes[node].item()).collect()
    }

    /// The nodes that fail in `damage`, in depth-first order.
    pub(in crate::solve::tree) fn failed(&self, damage: &Damage) -> impl Iterator<Item = NodeId> {
        let fails =
            |&node: &NodeId| self.nodes[node].item().is_some_and(|item| damage.contains(item));
        self.nodes.ids().filter(fails)
    }

    /// The island that `top` heads, where `top` is a root or a failed line.
    pub(super) fn part(&self, network: &Network, top: NodeId, failed: &[NodeId]) -> Part {
        let (head, damage) = (self.nodes[top].bus, self.damage(failed));
        match self.nodes[top].kind {
            Kind::Fed(source) => {
                network.feeder_part(Feeder { source: Some(source), head }, &damage)
            }
            _ => network.part_below(head, &damage),
        }
    }

    /// The number of buses of that island, given the failed lines on its edge.
    pub(super) fn bus_count(&self, network: &Network, top: NodeId, cut_off: &[NodeId]) -> usize {
        let below = |node: &NodeId| network.forest().subtree(self.nodes[*node].bus).len();
        let source = usize::from(matches!(self.nodes[top].kind, Kind::Fed(_)));
        source + below(&top) - cut_off.iter().map(below).sum::<usize>()
    }
}

/// For each bus, whether the line above it would be [plain](Node::plain).
fn plain_subtrees(network: &Network, can_fail: impl Fn(GeneratorId) -> bool) -> Vec<bool> {
    let buses = network.buses();
    let mut bands: Vec<_> = buses.iter().map(|bus| (bus.voltage_min, bus.voltage_max)).collect();
    let mut has_units = vec![false; buses.len()];
    let mut plain = vec![false; buses.len()];
    for &bus in network.forest().order().iter().rev() {
        let Some(up) = network.forest().uplink(bus) else { continue };
        let active = has_units[bus.index()]
            || network.storage_at(bus).iter().any(|&id| network.storage()[id].grid_forming)
            || network
                .generators_at(bus)
                .iter()
                .any(|&id| network.generators()[id].grid_forming || can_fail(id));
        let ((low, high), above) = (bands[bus.index()], &buses[up.parent]);
        plain[bus.index()] =
            !active && (above.source || low <= above.voltage_min && high >= above.voltage_max);
        has_units[up.parent.index()] |= active;
        let band = &mut bands[up.parent.index()];
        *band = (band.0.max(low), band.1.min(high));
    }
    plain
}
