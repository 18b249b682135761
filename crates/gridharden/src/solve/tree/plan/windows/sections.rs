//! Projects that harden several lines, for a search that decides line by line.
//!
//! Each line carries a share of its section's cost, so a path costs no more than any plan that it
//! stands for. Lines that follow each other in one chain or one lateral are *tied*, and no path parts
//! them. A section with more parts than that is *loose*: a path may harden one part and pay for no
//! other. That only lowers the bound, and the search splits on such a section once it matters.

use super::domain::{Domain, Mark};
use super::layout::Layout;
use super::tables::Money;
use crate::solve::tree::attack::{ByNode, NodeId, ReducedTree};
use crate::study::ProjectId;

/// Whether this line and the one above it are in one section, and in one chain or one lateral.
pub(super) fn is_tied(tree: &ReducedTree, node: NodeId) -> bool {
    let (own, above) = (&tree.nodes[node], &tree.nodes[tree.nodes[node].parent]);
    own.project.is_some()
        && own.project == above.project
        && (own.extends_chain || own.plain && above.plain)
}

/// The number of a project's parts beyond the first.
pub(super) fn loose_parts(tree: &ReducedTree, project: ProjectId) -> usize {
    let tops = tree.project_nodes[project.index()].iter().filter(|&&node| !is_tied(tree, node));
    tops.count().saturating_sub(1)
}

/// Each node's share of its project's price, which is `None` if no plan can pay it.
pub(super) fn shares(tree: &ReducedTree, prices: &[Option<Money>]) -> ByNode<Option<Money>> {
    let mut shares = tree.nodes.map(|_| None);
    for (project, price) in prices.iter().enumerate() {
        let Some(price) = *price else { continue };
        let nodes = &tree.project_nodes[project];
        let (count, mut left) = (nodes.len() as Money, price);
        for (at, &node) in nodes.iter().enumerate() {
            let share = left / (count - at as Money);
            (shares[node], left) = (Some(share), left - share);
        }
        // A layout may leave out the end of a lateral, so the top of a run there pays for all of it.
        for &node in nodes.iter().rev().filter(|&&at| tree.nodes[at].plain && is_tied(tree, at)) {
            let (share, above) = (shares[node].replace(0), tree.nodes[node].parent);
            shares[above] = shares[above].zip(share).map(|(own, below)| own + below);
        }
    }
    shares
}

/// Of the sections that the one `path` hardens a part of, the one of which it leaves most unpaid.
pub(super) fn most_unpaid(layout: &Layout, path: &Domain) -> Option<ProjectId> {
    let mut unpaid = vec![None; layout.prices.len()];
    for (project, cost) in path.hardened(layout).filter(|own| !path.paid().contains(&own.0)) {
        let at = project.index();
        unpaid[at] = unpaid[at].or(layout.prices[at]).map(|left| left - cost);
    }
    let most = (0..unpaid.len()).filter(|&at| unpaid[at] > Some(0)).max_by_key(|&at| unpaid[at]);
    most.map(ProjectId::new)
}

/// The plans of `domain` that have `section`, for which they then pay in full, and the others.
pub(super) fn with_and_without(
    layout: &Layout,
    domain: &Domain,
    section: ProjectId,
) -> [Domain; 2] {
    let (mut leaving, mut hardening) = (Vec::new(), Vec::new());
    for (index, chain) in layout.chains.iter().enumerate() {
        for at in chain.links.clone().filter(|&at| layout.links[at].project == Some(section)) {
            leaving.extend([Mark::Top(at), Mark::Bottom(at)]);
            hardening.push(Mark::Whole(index));
            hardening.extend((chain.links.start..at).map(Mark::Top));
            hardening.extend((at + 1..chain.links.end).map(Mark::Bottom));
        }
    }
    for at in (0..layout.pieces.len()).filter(|&at| layout.pieces[at].project == Some(section)) {
        leaving.push(Mark::Leave(at));
        hardening.push(Mark::Harden(at));
    }
    [domain.without(leaving).paying_for(section), domain.without(hardening)]
}
