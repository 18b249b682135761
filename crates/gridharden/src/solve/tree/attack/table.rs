//! The dynamic program: the damage with the largest sum of label values.
//!
//! Let `v` be a node, `k` a count of failures and `ℓ` a label, and let `own(v, ℓ)` be the sum of the
//! values of the node's buses and units. Three tables give the most that at most `k` failures reach:
//!
//! ```text
//! below(v, k, ℓ)   = max over k₁ + … + kₙ ≤ k of Σ subtree(childᵢ, kᵢ, ℓ)
//! alone(v, k)      = max over ℓ of own(v, ℓ) + below(v, k, ℓ)
//! subtree(v, k, ℓ) = max( own(v, ℓ) + below(v, k, ℓ),      v holds, and joins the island above
//!                         alone(v, k − 1) − toll(v) )      v fails, and heads its own island
//! ```
//!
//! In `alone`, `ℓ` is the source's label at the root of a fed feeder, and any other label elsewhere.
//! The toll is 0, or infinite for a hardened item; only the separator sets tolls in between. A
//! generator that fails heads no island: it adds its failure penalty under the source's label, and
//! nothing under the others. The answer shares the failures between `alone` of the roots.
//!
//! This is exact because a subtree meets the rest of the damage only through `k` and `ℓ`. A plain
//! line that can fail is a leaf that holds its whole subtree's values. `below` is built one sibling
//! at a time, from the last. Hardening an item changes only the tables on its way to the root, so
//! only those are computed again.

use multiversion::multiversion;

use super::by_count::{Allocation, ByCount, NOTHING, add, convolve, for_counts, largest, max};
use super::node::{ByNode, Kind, NodeId};
use super::reduced::ReducedTree;
use crate::network::{BusId, GeneratorId};
use crate::solve::tree::labels::{LANES, Label, Labels, Vector};
use crate::study::{Failures, Plan, ProjectId};

#[derive(Clone, Default)]
struct Tables {
    /// What the subtree adds to the island above, by that island's label.
    subtree: ByCount<Vector>,
    /// The same with the subtrees of its later siblings, if it has any.
    with_siblings: ByCount<Vector>,
    /// The subtree's value as the top of an island of its own, if it can be one.
    alone: ByCount<f64>,
}

#[derive(Clone)]
pub(super) struct Table {
    /// The number of vectors in a row of label values.
    pub width: usize,
    /// The label values of each node alone, and with all below it.
    own: Vec<Vector>,
    total: Vec<Vector>,
    failure_penalty: ByNode<f64>,
    /// The node whose tables are made from this one's: its previous sibling, or else its parent.
    user: ByNode<NodeId>,
    plan: Plan,
    /// What breaking each node costs the attacker: infinite if it is hardened.
    tolls: ByNode<f64>,
    stale: ByNode<Stale>,
    /// Most nodes lie below a leaf and never get tables. Their place is 0, where the tables are empty.
    places: ByNode<u32>,
    tables: Vec<Tables>,
    /// The table of no subtree at all.
    empty: ByCount<Vector>,
}

/// Which of a node's tables are out of date.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stale {
    No,
    WithSiblings,
    All,
}

impl Table {
    pub(super) fn new(tree: &ReducedTree, labels: &Labels) -> Self {
        let (nodes, width) = (&tree.nodes, labels.width);
        let mut own = vec![[0.0; LANES]; nodes.iter().len() * width];
        let mut include = |node: Option<NodeId>, values: &[Vector]| {
            if let Some(node) = node {
                own[node.index() * width..]
                    .iter_mut()
                    .zip(values)
                    .for_each(|(sum, &v)| *sum = add(*sum, v));
            }
        };
        for (bus, &node) in tree.bus_nodes.iter().enumerate() {
            include(node, labels.bus(BusId::new(bus)));
        }
        for (generator, &node) in tree.generator_nodes.iter().enumerate() {
            include(node, labels.generator(GeneratorId::new(generator)));
        }
        let mut total = own.clone();
        let mut user = nodes.map(|node| nodes[node].parent);
        for node in nodes.ids().rev().filter(|&node| nodes[node].parent != node) {
            let [from, to] = [node, nodes[node].parent].map(|node| node.index() * width);
            for vector in 0..width {
                total[to + vector] = add(total[to + vector], total[from + vector]);
            }
            if let Some(sibling) = tree.next_sibling(node) {
                user[sibling] = node;
            }
        }
        let penalty =
            |kind| if let Kind::Generator(id) = kind { labels.failure_penalty(id) } else { 0.0 };
        Self {
            width,
            own,
            total,
            failure_penalty: nodes.map(|node| penalty(nodes[node].kind)),
            user,
            plan: Plan::default(),
            tolls: nodes.map(|_| 0.0),
            stale: nodes.map(|_| Stale::All),
            places: nodes.map(|_| 0),
            tables: vec![Tables::default()],
            empty: ByCount::new(Failures::default(), width, [0.0; LANES]),
        }
    }

    /// Brings all tables up to date for `plan`.
    pub(super) fn set_plan(&mut self, tree: &ReducedTree, plan: &Plan) {
        let before = std::mem::replace(&mut self.plan, plan.clone());
        for (project, hardened) in plan.changes_from(&before) {
            for &node in &tree.project_nodes[project.index()] {
                self.set_toll(tree, node, if hardened { f64::INFINITY } else { 0.0 });
            }
        }
        self.update(tree);
    }

    /// The same for a toll on each project's items. After this, the table takes no more plans.
    pub(super) fn set_tolls(&mut self, tree: &ReducedTree, toll: impl Fn(ProjectId) -> f64) {
        for node in tree.nodes.ids() {
            self.set_toll(tree, node, tree.nodes[node].project.map_or(0.0, &toll));
        }
        self.update(tree);
    }

    fn set_toll(&mut self, tree: &ReducedTree, node: NodeId, toll: f64) {
        if std::mem::replace(&mut self.tolls[node], toll) != toll {
            self.mark_stale(tree, node);
        }
    }

    fn update(&mut self, tree: &ReducedTree) {
        let is_stale = |&node: &NodeId| self.stale[node] != Stale::No;
        let mut waiting: Vec<NodeId> = tree.roots.iter().copied().filter(is_stale).collect();
        let mut due = Vec::new();
        while let Some(node) = waiting.pop() {
            due.push(node);
            let child = tree.first_child(node).filter(|_| !self.is_leaf(tree, node));
            waiting.extend(tree.next_sibling(node).into_iter().chain(child).filter(is_stale));
        }
        refresh(self, tree, &due);
    }

    fn mark_stale(&mut self, tree: &ReducedTree, mut node: NodeId) {
        let mut how = Stale::All;
        while self.stale[node] < how {
            self.stale[node] = how;
            let user = self.user[node];
            how = if user == tree.nodes[node].parent { Stale::All } else { Stale::WithSiblings };
            node = user;
        }
    }

    #[inline(always)]
    fn tables(&self, node: NodeId) -> &Tables {
        &self.tables[self.places[node] as usize]
    }

    pub(super) fn toll(&self, node: NodeId) -> f64 {
        self.tolls[node]
    }

    #[inline(always)]
    pub(super) fn is_hardened(&self, node: NodeId) -> bool {
        self.tolls[node] == f64::INFINITY
    }

    /// Whether nothing below `node` needs a look, because its own failure is always worse.
    #[inline(always)]
    pub(super) fn is_leaf(&self, tree: &ReducedTree, node: NodeId) -> bool {
        tree.nodes[node].plain && self.tolls[node] == 0.0
    }

    #[inline(always)]
    pub(super) fn own(&self, node: NodeId) -> &[Vector] {
        &self.own[node.index() * self.width..][..self.width]
    }

    #[inline(always)]
    pub(super) fn total(&self, node: NodeId) -> &[Vector] {
        &self.total[node.index() * self.width..][..self.width]
    }

    /// The values of a node that does not fail, with those of the nodes below it if it is a leaf.
    #[inline(always)]
    pub(super) fn kept(&self, tree: &ReducedTree, node: NodeId) -> &[Vector] {
        if self.is_leaf(tree, node) { self.total(node) } else { self.own(node) }
    }

    pub(super) fn failure_penalty(&self, node: NodeId) -> f64 {
        self.failure_penalty[node]
    }

    /// The value of the subtree at a root, or at a line that is not hardened and fails.
    pub(super) fn alone(&self, node: NodeId) -> &ByCount<f64> {
        &self.tables(node).alone
    }

    pub(super) fn subtree(&self, node: NodeId) -> &ByCount<Vector> {
        &self.tables(node).subtree
    }

    /// The table of `node` and its later siblings.
    #[inline(always)]
    pub(super) fn with_siblings(&self, tree: &ReducedTree, node: NodeId) -> &ByCount<Vector> {
        let tables = self.tables(node);
        if tree.next_sibling(node).is_some() { &tables.with_siblings } else { &tables.subtree }
    }

    #[inline(always)]
    pub(super) fn below(&self, tree: &ReducedTree, node: NodeId) -> &ByCount<Vector> {
        match tree.first_child(node) {
            Some(child) if !self.is_leaf(tree, node) => self.with_siblings(tree, child),
            _ => &self.empty,
        }
    }

    /// The roots' values, to share the failures between.
    pub(super) fn roots(&self, tree: &ReducedTree) -> Allocation<'_> {
        Allocation::new(tree.roots.iter().map(|&root| self.alone(root)).collect(), tree.failures)
    }

    /// The most that a subtree adds to a fed island, less `price` for each failure in it.
    pub(super) fn worth_at_price(&self, node: NodeId, price: f64) -> f64 {
        let lost = Label::DEAD.of(self.total(node));
        if lost.is_finite() {
            return (lost - price).max(0.0);
        }
        let (subtree, mut best) = (self.subtree(node), 0.0_f64);
        for_counts!(count in subtree.most => {
            best = best.max(Label::SOURCE.of(subtree.row(count)) - price * (count.lines + count.generators) as f64);
        });
        best
    }

    /// The recurrence for `alone` and `subtree` at one node.
    #[inline(always)]
    fn compute(&self, tree: &ReducedTree, node: NodeId, tables: &mut Tables) {
        let (kind, own, below) =
            (tree.nodes[node].kind, self.kept(tree, node), self.below(tree, node));
        let own_failure = match kind {
            _ if self.is_hardened(node) => Failures::default(),
            Kind::Line(_) => Failures::LINE,
            Kind::Generator(_) => Failures::GENERATOR,
            Kind::Fed(_) | Kind::Unfed => Failures::default(),
        };
        let is_root = matches!(kind, Kind::Fed(_) | Kind::Unfed);
        if is_root || own_failure == Failures::LINE {
            tables.alone.reset(below.most, 1, 0.0);
            for_counts!(count in below.most => {
                let row = below.row(count);
                let mut best = add(own[0], row[0]);
                let fed = std::mem::replace(&mut best[Label::SOURCE.index()], f64::NEG_INFINITY);
                for (&own, &below) in own.iter().zip(row).skip(1) {
                    best = max(best, add(own, below));
                }
                tables.alone[count] = if matches!(kind, Kind::Fed(_)) { fed } else { largest(best) };
            });
        }
        if is_root {
            return;
        }
        if self.is_leaf(tree, node) {
            tables.alone[Failures::default()] = Label::DEAD.of(own);
        }
        let most = tree.failures.min(below.most + own_failure);
        tables.subtree.reset(most, self.width, NOTHING);
        for_counts!(count in most => {
            let failed = if own_failure == Failures::LINE && count.lines > 0 {
                tables.alone[count - own_failure] - self.tolls[node]
            } else if own_failure == Failures::GENERATOR && count.generators > 0 {
                -self.tolls[node]
            } else {
                f64::NEG_INFINITY
            };
            let kept = own.iter().zip(below.row(count.min(below.most)));
            for (value, (&own, &below)) in tables.subtree.row_mut(count).iter_mut().zip(kept) {
                *value = max(add(own, below), [failed; LANES]);
            }
        });
        if own_failure == Failures::GENERATOR {
            *Label::SOURCE.of_mut(tables.subtree.row_mut(own_failure)) = self.failure_penalty[node];
        }
    }
}

/// Computes the stale tables of `due`, in which each node stands before its inputs.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn refresh(table: &mut Table, tree: &ReducedTree, due: &[NodeId]) {
    for &node in due.iter().rev() {
        if table.places[node] == 0 {
            table.places[node] = table.tables.len() as u32;
            table.tables.push(Tables::default());
        }
        let place = table.places[node] as usize;
        let mut tables = std::mem::take(&mut table.tables[place]);
        if std::mem::replace(&mut table.stale[node], Stale::No) == Stale::All {
            table.compute(tree, node, &mut tables);
        }
        if let Some(sibling) = tree.next_sibling(node) {
            let others = table.with_siblings(tree, sibling);
            convolve(&tables.subtree, others, tree.failures, &mut tables.with_siblings);
        }
        table.tables[place] = tables;
    }
}
