//! Damage on the frontier of a plan, found by one set of loads.
//!
//! The lower labels know nothing of the limits of a fed island. Loads from prices on those limits do,
//! so they find the damage that sheds the most once the relief that it brings is counted.

use super::node::{ByNode, Kind, NodeId};
use super::oracle::Attack;
use super::reduced::ReducedTree;
use super::table::Table;

/// A damage on the frontier sheds at least `base` and the loads of its lines.
#[derive(Clone)]
pub(in crate::solve::tree) struct Loads {
    pub base: f64,
    pub by_node: ByNode<f64>,
}

impl Loads {
    /// The largest loads on the frontier of the plan that `table` has.
    pub(super) fn attack(&self, tree: &ReducedTree, table: &Table) -> Attack {
        let fed = tree.roots.iter().filter(|&&root| matches!(tree.nodes[root].kind, Kind::Fed(_)));
        let mut frontier: Vec<NodeId> = Vec::new();
        for &root in fed {
            let mut node = root.next();
            while node < tree.nodes[root].end {
                let is_exposed = tree.nodes[node].is_line() && !table.is_hardened(node);
                if is_exposed && self.by_node[node] > 0.0 {
                    frontier.push(node);
                }
                node = if is_exposed { tree.nodes[node].end } else { node.next() };
            }
        }
        frontier.sort_by(|&a, &b| self.by_node[b].total_cmp(&self.by_node[a]));
        frontier.truncate(tree.failures.lines);
        let cut_off: f64 = frontier.iter().map(|&node| self.by_node[node]).sum();
        Attack { damage: tree.damage(&frontier), shed: self.base + cut_off }
    }
}
