//! The islands that one node can head, and bounds on them that are sums.
//!
//! An *edge* is an item below the top that can fail under the plan. An island is a choice, for each
//! edge in depth-first order, between failing and joining. What cannot fail belongs to the edge above.

use multiversion::multiversion;

use super::by_count::{ByCount, NOTHING, add, for_counts, largest, max};
use super::node::{Kind, NodeId};
use super::proof::Proof;
use crate::solve::tree::labels::{LANES, Label, Vector};
use crate::study::Failures;

pub(super) struct Edges {
    pub top: NodeId,
    pub is_fed: bool,
    pub most: Failures,
    pub list: Vec<Edge>,
    /// The nodes that the search sees, in order, each with its *part*: 0 for that of the top, and one
    /// more than its place for that of an edge. What lies below a leaf is in the leaf's part.
    parts: Vec<(NodeId, usize)>,
}

pub(super) struct Edge {
    pub node: NodeId,
    pub is_line: bool,
    /// The place after its subtree.
    pub after: usize,
}

impl Edges {
    pub(super) fn new(proof: &Proof, top: NodeId, most: Failures) -> Self {
        let (tree, table) = (proof.tree, proof.upper);
        let (mut list, mut parts) = (Vec::<Edge>::new(), vec![(top, 0)]);
        let (mut node, mut open) = (top.next(), Vec::<usize>::new());
        loop {
            while let Some(place) = open.pop_if(|place| tree.nodes[list[*place].node].end <= node) {
                list[place].after = list.len();
            }
            if node >= tree.nodes[top].end {
                let is_fed = matches!(tree.nodes[top].kind, Kind::Fed(_));
                return Self { top, is_fed, most, list, parts };
            }
            let is_line = tree.nodes[node].is_line();
            if !table.is_hardened(node) && (if is_line { most.lines } else { most.generators }) > 0
            {
                open.push(list.len());
                list.push(Edge { node, is_line, after: 0 });
            }
            parts.push((node, open.last().map_or(0, |place| place + 1)));
            node = if table.is_leaf(tree, node) { tree.nodes[node].end } else { node.next() };
        }
    }

    /// The part of a node at or below the top.
    pub(super) fn part_of(&self, node: NodeId) -> usize {
        self.parts[self.parts.partition_point(|part| part.0 <= node) - 1].1
    }
}

/// Labels for each part, of which an island takes the one with the largest sum.
pub(super) struct Sums {
    width: usize,
    values: Vec<Vector>,
    /// By place, what a generator's failure adds under the first label.
    pub penalties: Vec<f64>,
    /// For each place, the most that the edges from there on can add, with what they cut off.
    ahead: Vec<ByCount<Vector>>,
}

impl Sums {
    /// Those of the upper table.
    pub(super) fn of_table(proof: &Proof, edges: &Edges) -> Self {
        let width = if edges.is_fed { 1 } else { proof.upper.width };
        let mut values = vec![[0.0; LANES]; (edges.list.len() + 1) * width];
        for &(node, part) in &edges.parts {
            let sums = values[part * width..][..width].iter_mut();
            sums.zip(proof.upper.kept(proof.tree, node))
                .for_each(|(sum, &own)| *sum = add(*sum, own));
        }
        let with_source = std::mem::replace(Label::SOURCE.of_mut(&mut values), f64::NEG_INFINITY);
        if edges.is_fed {
            values[0] = NOTHING;
            *Label::SOURCE.of_mut(&mut values) = with_source;
        }
        let penalties = edges.list.iter().map(|edge| proof.upper.failure_penalty(edge.node));
        Self::with_penalties(proof, edges, values, penalties.collect())
    }

    /// From `count` labels, whose values `value` gives by label and part.
    pub(super) fn new(
        proof: &Proof,
        edges: &Edges,
        count: usize,
        value: impl Fn(usize, usize) -> f64,
    ) -> Self {
        let vector = |part, first: usize| -> Vector {
            std::array::from_fn(|lane| value((first + lane).min(count - 1), part))
        };
        let row = |part| (0..count).step_by(LANES).map(move |first| vector(part, first));
        let values = (0..=edges.list.len()).flat_map(row).collect();
        Self::with_penalties(proof, edges, values, vec![0.0; edges.list.len()])
    }

    fn with_penalties(
        proof: &Proof,
        edges: &Edges,
        values: Vec<Vector>,
        penalties: Vec<f64>,
    ) -> Self {
        let width = values.len() / (edges.list.len() + 1);
        let mut sums = Self { width, values, penalties, ahead: Vec::new() };
        sums.ahead = look_ahead(proof, edges, &sums);
        sums
    }

    #[inline(always)]
    pub(super) fn of_part(&self, part: usize) -> &[Vector] {
        &self.values[part * self.width..][..self.width]
    }

    /// What the edges from `place` on add if none of them fails.
    pub(super) fn rest(&self, place: usize) -> &[Vector] {
        self.ahead[place].row(Failures::default())
    }

    /// For each label, the most that any damage reaches.
    pub(super) fn totals(&self) -> impl Iterator<Item = f64> {
        let ahead = self.ahead[0].row(self.ahead[0].most);
        self.of_part(0).iter().zip(ahead).flat_map(|(&own, &ahead)| add(own, ahead))
    }

    /// The most that any damage reaches whose island has `values` and has lost `cut_off` before
    /// `place`, with `left` failures for those subtrees and for what is ahead.
    pub(super) fn bound(
        &self,
        place: usize,
        values: &[Vector],
        cut_off: &ByCount<f64>,
        left: Failures,
    ) -> f64 {
        bound(values, cut_off, &self.ahead[place], left)
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn look_ahead(proof: &Proof, edges: &Edges, sums: &Sums) -> Vec<ByCount<Vector>> {
    let most = edges.most;
    let mut ahead = vec![ByCount::default(); edges.list.len()];
    ahead.push(ByCount::new(most, sums.width, [0.0; LANES]));
    for (place, edge) in edges.list.iter().enumerate().rev() {
        let mut table = ahead[place + 1].clone();
        for_counts!(count in most => {
            for (value, &own) in table.row_mut(count).iter_mut().zip(sums.of_part(place + 1)) {
                *value = add(*value, own);
            }
        });
        let mut fail = |used: Failures, gain: Vector| {
            for_counts!(count in most - used => {
                for (value, &rest) in table.row_mut(count + used).iter_mut().zip(ahead[edge.after].row(count)) {
                    *value = max(*value, add(rest, gain));
                }
            });
        };
        if edge.is_line {
            let below = proof.upper_bounds(edge.node);
            for_counts!(inside in below.most.min(most - Failures::LINE) => {
                fail(inside + Failures::LINE, [below[inside]; LANES]);
            });
        } else {
            // Only a fed island has a penalty, and it has only the one vector.
            let mut gain = [0.0; LANES];
            gain[Label::SOURCE.index()] = if edges.is_fed { sums.penalties[place] } else { 0.0 };
            fail(Failures::GENERATOR, gain);
        }
        ahead[place] = table;
    }
    ahead
}

#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn bound(
    values: &[Vector],
    cut_off: &ByCount<f64>,
    ahead: &ByCount<Vector>,
    left: Failures,
) -> f64 {
    let mut best = NOTHING;
    for_counts!(used in cut_off.most.min(left) => {
        let behind = [cut_off[used]; LANES];
        for (&value, &ahead) in values.iter().zip(ahead.row(left - used)) {
            best = max(best, add(add(value, ahead), behind));
        }
    });
    largest(best)
}
