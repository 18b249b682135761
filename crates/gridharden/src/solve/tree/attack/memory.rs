//! What one proof leaves for the next.
//!
//! A subtree's worst case depends only on what is hardened inside it. So its upper bounds hold under
//! every plan that hardens at least as much there, and its damage under every plan that allows it.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::by_count::for_counts;
use super::node::NodeId;
use super::proof::{Bounds, Proof};
use super::reduced::ReducedTree;
use crate::dispatch::Rough;
use crate::network::{Island, Part};
use crate::solve::tree::labels::Ladder;
use crate::stop::{Stop, Stoppable};
use crate::study::{Failures, Study};

/// The most plans for which one subtree's bounds are kept.
const MOST_PLANS: usize = 24;
/// The most buses times cells of all rough dispatches, and of one ladder. Each takes some tens of MB.
const MOST_ROUGH: usize = 4_000_000;
const MOST_LADDER: usize = 400_000;

/// What holds for every storm.
#[derive(Default)]
pub(super) struct Memory {
    /// The effort that this search has paid for each island that it has met.
    ///
    /// The sheds themselves are the evaluator's, whose cache other threads fill too. A proof asks only
    /// for what it has paid for, so where its effort runs out does not depend on that cache.
    pub ledger: FxHashMap<Part, Paid>,
    /// These two are by [`key`].
    rough: FxHashMap<(usize, bool), Rough>,
    ladders: FxHashMap<(usize, bool), Arc<Ladder>>,
    rough_size: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Paid {
    ClosedForms,
    Lp,
}

/// The bus of `top`, and whether it is a root.
fn key(tree: &ReducedTree, top: NodeId) -> (usize, bool) {
    (tree.nodes[top].bus.index(), tree.nodes[top].parent == top)
}

fn intact(study: &Study, tree: &ReducedTree, top: NodeId) -> Island {
    study.network.island_of(&tree.part(&study.network, top, &[]))
}

fn size(study: &Study, tree: &ReducedTree, top: NodeId) -> usize {
    let operation = &study.operation;
    tree.bus_count(&study.network, top, &[]) * operation.scenarios.len() * operation.periods()
}

impl Memory {
    pub(super) fn rough(&self, tree: &ReducedTree, top: NodeId) -> Option<&Rough> {
        self.rough.get(&key(tree, top))
    }

    /// `top` has no source.
    pub(super) fn prepare_rough(&mut self, study: &Study, tree: &ReducedTree, top: NodeId) {
        let size = size(study, tree, top);
        if size > MOST_ROUGH || self.rough(tree, top).is_some() {
            return;
        }
        if self.rough_size + size > MOST_ROUGH {
            (self.rough, self.rough_size) = Default::default();
        }
        self.rough_size += size;
        self.rough.insert(key(tree, top), Rough::new(study, intact(study, tree, top)));
    }

    /// The ladder of a fed root, unless it is too large.
    pub(super) fn ladder(
        &mut self,
        study: &Study,
        tree: &ReducedTree,
        top: NodeId,
        stop: &Stop,
    ) -> Stoppable<Option<Arc<Ladder>>> {
        if size(study, tree, top) <= MOST_LADDER && !self.ladders.contains_key(&key(tree, top)) {
            let ladder = Ladder::new(study, intact(study, tree, top), stop)?;
            self.ladders.insert(key(tree, top), Arc::new(ladder));
        }
        Ok(self.ladders.get(&key(tree, top)).cloned())
    }
}

/// For the subtrees of one storm that were searched: what was hardened in each, and its bounds then.
#[derive(Default)]
pub(super) struct Proved(BTreeMap<NodeId, Vec<(Vec<NodeId>, Bounds)>>);

impl Proof<'_> {
    /// Starts from all earlier bounds that hold under this plan.
    pub(super) fn recall(&mut self, proved: &Proved) {
        let (tree, table) = (self.tree, self.upper);
        for (&top, known) in &proved.0 {
            // The tables have no figures for a hardened line, nor below a leaf.
            let parent = |&node: &NodeId| Some(tree.nodes[node].parent).filter(|&up| up != node);
            let mut upwards = std::iter::successors(Some(top), parent);
            if table.is_hardened(top) || upwards.any(|node| table.is_leaf(tree, node)) {
                continue;
            }
            let bounds = self.bounds(top);
            for (hardened, old) in known {
                if hardened.iter().all(|&node| table.is_hardened(node)) {
                    for_counts!(count in bounds.upper.most => {
                        bounds.upper[count] = bounds.upper[count].min(old.upper[count.min(old.upper.most)]);
                    });
                }
                for_counts!(count in old.lower.most.min(bounds.lower.most) => {
                    if let Some(witness) = &old.witness[count]
                        && old.lower[count] > bounds.lower[count]
                        && !witness.iter().any(|&node| table.is_hardened(node))
                    {
                        bounds.raise(count, old.lower[count], witness);
                    }
                });
            }
        }
    }

    pub(super) fn remember(self, proved: &mut Proved) {
        let (tree, table) = (self.tree, self.upper);
        for (top, bounds) in self.subtrees.into_iter().filter(|subtree| subtree.1.is_new) {
            let inside = std::iter::successors(Some(top.next()), |node| Some(node.next()));
            let inside = inside.take_while(|&node| node < tree.nodes[top].end);
            let hardened: Vec<_> = inside.filter(|&node| table.is_hardened(node)).collect();
            let known = proved.0.entry(top).or_default();
            known.retain(|old| old.0 != hardened);
            if known.len() == MOST_PLANS {
                // The first is kept, since it is often the one with nothing hardened.
                known.remove(1);
            }
            known.push((hardened, bounds));
        }
    }
}
