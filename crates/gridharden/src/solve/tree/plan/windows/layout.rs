//! A storm's tree as chains, with the laterals and generators that hang from them.
//!
//! A chain's *window* runs from its first unhardened line to its last. Damage is confined to the two
//! ends of each window, to generators, and to the unhardened frontier of the larger laterals. Less
//! choice of damage can only lower a plan's worst case, so the bounds hold, and [`Detail`] gives
//! back what turns out to matter.

use std::ops::Range;

use super::sections::is_tied;
use super::tables::{Cell, Money, Shape, Shed, add};
use super::units::Units;
use crate::network::Damage;
use crate::solve::tree::attack::{ByNode, Kind, NodeId, ReducedTree};
use crate::solve::tree::labels::{LANES, Label};
use crate::study::{Failures, Plan, ProjectId};

/// What a layout does not leave out.
#[derive(Clone, Debug)]
pub(super) struct Detail {
    /// Laterals can fail if they have more load than this.
    pub least_load: Shed,
    /// Lines that are chains of their own, and so are never inside a window.
    pub apart: Vec<NodeId>,
}

/// A line of a chain, or the roots.
pub(super) struct Link {
    pub line: Option<NodeId>,
    pub project: Option<ProjectId>,
    pub cost: Option<Money>,
    /// Its values, with those of the laterals that are left out.
    pub held: Vec<Cell>,
    /// The pieces that hang from it.
    pub sides: Range<usize>,
    /// Whether it and the next link up are hardened together or not at all.
    pub goes_with_next: bool,
}

pub(super) struct Chain {
    /// From the bottom up.
    pub links: Range<usize>,
    /// The chains that meet at its bottom.
    pub below: Vec<usize>,
    /// Whether it is the root of a tree without a source.
    pub is_unfed: bool,
    /// The number of nodes from its top down.
    pub size: usize,
}

/// A line of a lateral, or a generator. Pieces stand in depth-first order, the larger siblings last.
pub(super) struct Piece {
    pub node: NodeId,
    pub project: Option<ProjectId>,
    pub cost: Option<Money>,
    /// Whether it is hardened with the piece above it.
    pub is_tied: bool,
    pub failure: Failures,
    /// What it adds if it is hardened, without the pieces below it.
    pub hardened: Vec<Cell>,
    /// What it adds with all below it if it is left: when it holds, and when it fails.
    pub held: Vec<Cell>,
    pub failed: Vec<Cell>,
    /// The position after its subtree.
    pub after: usize,
}

pub(super) struct Layout {
    pub shape: Shape,
    /// Each chain stands after those below it. The last holds the sources.
    pub chains: Vec<Chain>,
    pub links: Vec<Link>,
    pub pieces: Vec<Piece>,
    /// By project.
    pub prices: Vec<Option<Money>>,
}

/// Whether each node is in a *lateral*: it is a plain line, or lies below one.
fn laterals(tree: &ReducedTree) -> ByNode<bool> {
    let mut in_lateral = tree.nodes.map(|node| tree.nodes[node].plain);
    tree.nodes.ids().for_each(|node| in_lateral[node] |= in_lateral[tree.nodes[node].parent]);
    in_lateral
}

fn sum(a: &[Cell], b: &[Cell]) -> Vec<Cell> {
    a.iter().zip(b).map(|(&a, &b)| add(a, b)).collect()
}

struct Builder<'a> {
    tree: &'a ReducedTree,
    units: &'a Units,
    in_lateral: &'a ByNode<bool>,
    /// Whether a line of a lateral is a piece.
    counts: ByNode<bool>,
    layout: Layout,
}

impl Layout {
    pub(super) fn new(tree: &ReducedTree, units: &Units, detail: &Detail) -> Self {
        let (nodes, in_lateral) = (&tree.nodes, &laterals(tree));
        let (mut counts, mut sizes) = (nodes.map(|_| false), nodes.map(|_| 1));
        for node in nodes.ids().rev().filter(|&node| nodes[node].parent != node) {
            counts[node] |= in_lateral[node] && units.load(node) > detail.least_load;
            counts[nodes[node].parent] |= counts[node];
            sizes[nodes[node].parent] += sizes[node];
        }
        let layout = Self {
            shape: units.shape,
            chains: Vec::new(),
            links: Vec::new(),
            pieces: Vec::new(),
            prices: units.prices.clone(),
        };
        let mut builder = Builder { tree, units, in_lateral, counts, layout };
        let extends = |&node: &NodeId| {
            let is_apart = |node| detail.apart.contains(node);
            nodes[node].extends_chain && !is_apart(&node) && !is_apart(&nodes[node].parent)
        };
        let mut chain_at = nodes.map(|_| None);
        let mut unfed = Vec::new();
        for top in nodes.ids().rev().filter(|top| !in_lateral[*top] && !extends(top)) {
            let is_unfed = nodes[top].kind == Kind::Unfed;
            if !is_unfed && !nodes[top].is_line() {
                continue;
            }
            let next = |&line: &NodeId| tree.children(line).find(extends);
            let run: Vec<_> = std::iter::successors(Some(top), next).collect();
            let below = tree.children(run[run.len() - 1]).filter_map(|child| chain_at[child]);
            let chain = builder.chain(run.chunks(1).rev(), below.collect(), is_unfed, sizes[top]);
            chain_at[top] = Some(chain);
            unfed.extend(is_unfed.then_some(chain));
        }
        let fed: Vec<_> =
            tree.roots.iter().copied().filter(|&root| chain_at[root].is_none()).collect();
        let below =
            fed.iter().flat_map(|&root| tree.children(root)).filter_map(|top| chain_at[top]);
        builder.chain([&fed[..]], below.chain(unfed).collect(), false, nodes.ids().count());
        builder.layout
    }

    /// Adds to `detail` the failures of `damage` that this layout does not allow under `plan`, and
    /// says whether there are any.
    pub(super) fn refine(
        &self,
        (tree, units): (&ReducedTree, &Units),
        (plan, damage): (&Plan, &Damage),
        detail: &mut Detail,
    ) -> bool {
        let failed: Vec<_> = tree.failed(damage).collect();
        let is_left =
            |&node: &NodeId| !tree.nodes[node].project.is_some_and(|id| plan.contains(id));
        let before = (detail.least_load, detail.apart.len());
        for chain in &self.chains {
            let lines = self.links[chain.links.clone()].iter().filter_map(|link| link.line);
            let left: Vec<_> = lines.filter(is_left).collect();
            if let [_, inner @ .., _] = &left[..] {
                detail.apart.extend(inner.iter().filter(|node| failed.contains(node)));
            }
        }
        let in_lateral = laterals(tree);
        for node in failed.into_iter().filter(|&node| in_lateral[node]) {
            if units.load(node) <= before.0 {
                // Its like would be missed next, so go well below it.
                let load = units.load(node);
                detail.least_load = detail.least_load.min((load / 2).min(load - 1));
            }
        }
        before != (detail.least_load, detail.apart.len())
    }
}

impl Builder<'_> {
    /// Adds a chain with a link for each group of nodes.
    fn chain<'n>(
        &mut self,
        groups: impl IntoIterator<Item = &'n [NodeId]>,
        below: Vec<usize>,
        is_unfed: bool,
        size: usize,
    ) -> usize {
        let first = self.layout.links.len();
        for group in groups {
            let line = group.first().copied().filter(|&node| self.tree.nodes[node].is_line());
            let (held, sides) = self.sides(group);
            let cost = line.map_or(Some(0), |line| self.units.cost[line]);
            let sides = self.pieces(sides);
            let goes_with_next = line.is_some_and(|line| self.units.in_a_row[line]);
            let project = line.and_then(|line| self.tree.nodes[line].project);
            self.layout.links.push(Link { line, project, cost, held, sides, goes_with_next });
        }
        if let Some(top) = self.layout.links.last_mut() {
            top.goes_with_next = false;
        }
        let links = first..self.layout.links.len();
        self.layout.chains.push(Chain { links, below, is_unfed, size });
        self.layout.chains.len() - 1
    }

    /// The values of `group` and of the laterals that are left out, and its pieces, the largest first.
    fn sides(&self, group: &[NodeId]) -> (Vec<Cell>, Vec<NodeId>) {
        let Self { tree, units, .. } = self;
        let (mut held, mut sides) = (vec![[0; LANES]; units.shape.width], Vec::new());
        for &node in group {
            held = sum(&held, &units.own[node]);
            for child in tree.children(node) {
                if self.in_lateral[child] && !self.counts[child] {
                    held = sum(&held, &units.total[child]);
                } else if self.in_lateral[child] || !tree.nodes[child].is_line() {
                    sides.push(child);
                }
            }
        }
        sides.sort_by_key(|&side| std::cmp::Reverse(units.load(side)));
        (held, sides)
    }

    /// Adds the pieces from `sides` down.
    fn pieces(&mut self, sides: Vec<NodeId>) -> Range<usize> {
        let first = self.layout.pieces.len();
        let mut open = vec![(None, sides)];
        while let Some((above, waiting)) = open.last_mut() {
            let at = self.layout.pieces.len();
            let Some(node) = waiting.pop() else {
                above.iter().for_each(|&above: &usize| self.layout.pieces[above].after = at);
                open.pop();
                continue;
            };
            let units = self.units;
            let (hardened, below) = self.sides(&[node]);
            let mut failed = vec![[0; LANES]; units.shape.width];
            let (failure, held) = if self.tree.nodes[node].is_line() {
                failed.fill([units.total[node][0][Label::DEAD.index()]; LANES]);
                (Failures::LINE, units.total[node].clone())
            } else {
                failed[0][Label::SOURCE.index()] = units.penalty[node];
                (Failures::GENERATOR, units.own[node].clone())
            };
            let cost = units.cost[node];
            self.layout.pieces.push(Piece {
                node,
                project: self.tree.nodes[node].project,
                cost,
                is_tied: is_tied(self.tree, node),
                failure,
                hardened,
                held,
                failed,
                after: 0,
            });
            open.push((Some(at), if cost.is_some() { below } else { Vec::new() }));
        }
        first..self.layout.pieces.len()
    }
}
