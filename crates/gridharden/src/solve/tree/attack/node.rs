//! The nodes of a reduced tree, and lists with an entry for each.

use std::ops::{Index, IndexMut};

use crate::network::{BusId, GeneratorId, Item, LineId};
use crate::study::ProjectId;

/// A node's position in depth-first order. A subtree is the range from its top to that node's `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::solve::tree) struct NodeId(usize);

impl NodeId {
    /// The next node in depth-first order, which is this node's first child if it has any.
    #[inline(always)]
    pub(super) fn next(self) -> Self {
        Self(self.0 + 1)
    }

    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::solve::tree) enum Kind {
    /// The root of one feeder of this source. The node's bus is the feeder's head.
    Fed(BusId),
    /// The root of a tree that no source reaches.
    Unfed,
    /// A line that can fail, with the buses below it that only unbreakable lines join.
    Line(LineId),
    /// A generator that can fail. It is a leaf.
    Generator(GeneratorId),
}

#[derive(Clone, Debug)]
pub(in crate::solve::tree) struct Node {
    pub kind: Kind,
    /// Its topmost bus.
    pub bus: BusId,
    /// A root is its own parent.
    pub parent: NodeId,
    /// One past the last node of its subtree.
    pub end: NodeId,
    pub project: Option<ProjectId>,
    /// Whether this is a line whose failure is at least as bad as any damage below it.
    ///
    /// That holds if nothing below can energise an island, no generator there can fail, and no
    /// band there is narrower than the band above: any dispatch with the line out then works with
    /// it in, serving nothing below.
    pub plain: bool,
    /// Whether this line is the only way on from its parent line to any unit. The two lines are
    /// then in one *chain*: a run of lines that ends at a unit, or at a fork that leads to units.
    pub extends_chain: bool,
}

impl Node {
    pub(in crate::solve::tree) fn item(&self) -> Option<Item> {
        match self.kind {
            Kind::Line(line) => Some(Item::Line(line)),
            Kind::Generator(generator) => Some(Item::Generator(generator)),
            Kind::Fed(_) | Kind::Unfed => None,
        }
    }

    pub(in crate::solve::tree) fn is_line(&self) -> bool {
        matches!(self.kind, Kind::Line(_))
    }
}

/// One value for each node.
#[derive(Clone, Debug)]
pub(in crate::solve::tree) struct ByNode<T>(Vec<T>);

impl<T> ByNode<T> {
    pub(super) fn new() -> Self {
        Self(Vec::new())
    }

    /// The id that the next value to be pushed will have.
    pub(super) fn next_id(&self) -> NodeId {
        NodeId(self.0.len())
    }

    pub(super) fn push(&mut self, value: T) {
        self.0.push(value);
    }

    pub(in crate::solve::tree) fn ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<T> {
        (0..self.0.len()).map(NodeId)
    }

    pub(in crate::solve::tree) fn iter(&self) -> std::slice::Iter<'_, T> {
        self.0.iter()
    }

    /// Another list for the same nodes.
    pub(in crate::solve::tree) fn map<U>(&self, value: impl FnMut(NodeId) -> U) -> ByNode<U> {
        ByNode(self.ids().map(value).collect())
    }
}

impl<T> Index<NodeId> for ByNode<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, node: NodeId) -> &T {
        &self.0[node.0]
    }
}

impl<T> IndexMut<NodeId> for ByNode<T> {
    #[inline(always)]
    fn index_mut(&mut self, node: NodeId) -> &mut T {
        &mut self.0[node.0]
    }
}
