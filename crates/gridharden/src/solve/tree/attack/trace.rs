//! From the dynamic program's tables back to the damage that gives their values.

use super::by_count::best_split;
use super::node::{Kind, NodeId};
use super::reduced::ReducedTree;
use super::table::Table;
use crate::solve::tree::labels::Label;
use crate::study::Failures;

/// One part of a labelled damage: the top of an island with that island's label, or a failed
/// generator with the label of the island that it is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Labelled {
    pub node: NodeId,
    pub label: Label,
}

impl Table {
    /// The best damage and its value, with as few failures as reach `enough` or that value.
    pub(super) fn attack(&self, tree: &ReducedTree, enough: f64) -> (f64, Vec<Labelled>) {
        let roots = self.roots(tree);
        let mut count = tree.failures;
        let enough = enough.min(roots.total(count));
        while count.generators > 0 && roots.total(count - Failures::GENERATOR) >= enough {
            count.generators -= 1;
        }
        while count.lines > 0 && roots.total(count - Failures::LINE) >= enough {
            count.lines -= 1;
        }
        let mut damage = Vec::new();
        for (&root, count) in tree.roots.iter().zip(roots.split(count)) {
            self.trace(tree, root, count, &mut damage);
        }
        (roots.total(count), damage)
    }

    /// Adds to `damage` what gives `alone(top)[count]`: each island by its top node, `top`'s first,
    /// and each generator that fails. Where two choices tie, the one that breaks less is taken.
    pub(super) fn trace(
        &self,
        tree: &ReducedTree,
        top: NodeId,
        count: Failures,
        damage: &mut Vec<Labelled>,
    ) {
        let mut islands = vec![(top, count)];
        // In the island at hand: nodes that are to share a count with their later siblings.
        let mut siblings = Vec::new();
        while let Some((top, count)) = islands.pop() {
            let (own, below) = (self.kept(tree, top), self.below(tree, top).row(count));
            let value = |label: Label| label.of(own) + label.of(below);
            let label = match tree.nodes[top].kind {
                Kind::Fed(_) => Label::SOURCE,
                _ if self.is_leaf(tree, top) => Label::DEAD,
                _ => Label::without_source(self.width)
                    .fold(Label::DEAD, |a, b| if value(b) > value(a) { b } else { a }),
            };
            damage.push(Labelled { node: top, label });
            siblings.push((top.next(), count));
            while let Some((node, mut count)) = siblings.pop() {
                if count == Failures::default() {
                    continue;
                }
                let subtree = self.subtree(node);
                if let Some(sibling) = tree.next_sibling(node) {
                    let others = self.with_siblings(tree, sibling);
                    let value = |a, b| label.of(subtree.row(a)) + label.of(others.row(b));
                    let (own, rest) = best_split(count, subtree.most, others.most, value);
                    siblings.push((sibling, rest));
                    count = own;
                }
                let below = self.below(tree, node);
                let inside = count.min(below.most);
                let kept = label.of(self.kept(tree, node)) + label.of(below.row(inside));
                if label.of(subtree.row(count)) <= kept {
                    siblings.push((node.next(), inside));
                } else if tree.nodes[node].is_line() {
                    islands.push((node, count - Failures::LINE));
                } else {
                    damage.push(Labelled { node, label });
                }
            }
        }
    }
}
