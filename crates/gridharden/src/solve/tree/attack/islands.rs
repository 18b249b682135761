//! Tightening one subtree's bounds by trying its top islands.
//!
//! This is a branch and bound over the nodes below the top, in depth-first order: each node either
//! fails or joins the island. A branch's bound is the upper labels of the island so far, plus the
//! upper bounds of the subtrees that it has lost, plus the most that the remaining nodes can add.
//! Each island whose bound beats the best damage so far is evaluated, by closed forms first and by
//! the LP last.

use multiversion::multiversion;

use super::by_count::{ByCount, NOTHING, add, convolve_values, for_counts, largest, max};
use super::node::{Kind, NodeId};
use super::proof::{Paid, Proof};
use crate::dispatch::Bracket;
use crate::solve::tree::labels::{LANES, Label, Vector};
use crate::stop::{Halt, Stoppable};
use crate::study::Failures;

/// The work of the LP for each bus and cell, in steps of the search.
const LP_WORK: usize = 100;
/// A closed form takes one step for each bus, and another for each bus and this many cells.
const CELLS_PER_STEP: usize = 8;
/// The search looks at the clock and pays for its steps this rarely, since a step is cheaper.
const STEPS_BETWEEN_CHECKS: usize = 1024;

/// One search over the islands that `top` can head.
struct IslandSearch {
    top: NodeId,
    most: Failures,
    /// The nodes that the island may take in, in order, each with the place after its subtree.
    nodes: Vec<(NodeId, usize)>,
    /// For each place, the most that the nodes from there on can add.
    ahead: Vec<ByCount<Vector>>,
    failed: Vec<NodeId>,
    /// Only damage above `floor` matters. All damage passed so far is at most `ceiling`.
    floor: f64,
    ceiling: f64,
}

impl Proof<'_> {
    fn spend(&mut self, work: usize) -> Stoppable<()> {
        self.effort = self.effort.checked_sub(work as u64).ok_or(Halt::Stopped)?;
        Ok(())
    }

    /// Settles one subtree's bounds for one count, or brings the upper one down to `floor`.
    pub(super) fn search(&mut self, top: NodeId, most: Failures, floor: f64) -> Stoppable<()> {
        self.stop.check()?;
        let lower = self.bounds(top).lower[most];
        let floor_at_start = floor.max(self.margin(lower));
        let mut search = IslandSearch {
            top,
            most,
            nodes: self.nodes_below(top),
            ahead: Vec::new(),
            failed: Vec::new(),
            floor: floor_at_start,
            ceiling: lower,
        };
        let fed = matches!(self.tree.nodes[top].kind, Kind::Fed(_));
        let mut values = self.upper.kept(self.tree, top).to_vec();
        if fed {
            let with_source = Label::SOURCE.of(&values);
            values = vec![NOTHING];
            *Label::SOURCE.of_mut(&mut values) = with_source;
        } else {
            *Label::SOURCE.of_mut(&mut values) = f64::NEG_INFINITY;
        }
        search.ahead = look_ahead(self, &search.nodes, most, values.len());
        self.extend(&mut search, 0, values, &ByCount::new(Failures::default(), 1, 0.0), most)?;

        let lower = self.bounds(top).lower[most];
        let settled = floor <= self.margin(lower);
        let bounds = self.bounds(top);
        bounds.settled[most] = settled || search.ceiling > floor;
        for_counts!(count in most => {
            bounds.upper[count] = bounds.upper[count].min(search.ceiling);
        });
        Ok(())
    }

    /// The value for [`IslandSearch::nodes`].
    fn nodes_below(&self, top: NodeId) -> Vec<(NodeId, usize)> {
        let (mut nodes, mut node) = (Vec::new(), top.next());
        while node < self.tree.nodes[top].end {
            nodes.push(node);
            node = if self.upper.is_leaf(self.tree, node) {
                self.tree.nodes[node].end
            } else {
                node.next()
            };
        }
        let after =
            |node: NodeId| nodes.partition_point(|&other| other < self.tree.nodes[node].end);
        nodes.iter().map(|&node| (node, after(node))).collect()
    }

    /// Tries every island that agrees with the choices before `place`.
    ///
    /// `values` are the island's labels so far, `cut_off` bounds the subtrees it has lost, and
    /// `left` is how many failures remain for those and for what is ahead.
    fn extend(
        &mut self,
        search: &mut IslandSearch,
        mut place: usize,
        mut values: Vec<Vector>,
        cut_off: &ByCount<f64>,
        left: Failures,
    ) -> Stoppable<()> {
        loop {
            self.state.steps += 1;
            if self.state.steps.is_multiple_of(STEPS_BETWEEN_CHECKS as u64) {
                self.stop.check()?;
                self.spend(STEPS_BETWEEN_CHECKS)?;
            }
            let bound = bound(&values, cut_off, &search.ahead[place], left);
            if bound <= search.floor {
                search.ceiling = search.ceiling.max(bound);
                return Ok(());
            }
            let Some(&(node, after)) = search.nodes.get(place) else {
                let by_labels =
                    largest(values.iter().fold(NOTHING, |best, &vector| max(best, vector)));
                return self.evaluate(search, by_labels, left);
            };
            search.failed.push(node);
            match self.tree.nodes[node].kind {
                _ if self.upper.is_hardened(node) => {}
                Kind::Line(_) if left.lines > 0 => {
                    let left = left - Failures::LINE;
                    let cut_off = convolve_values(cut_off, self.upper_bounds(node), left);
                    self.extend(search, after, values.clone(), &cut_off, left)?;
                }
                Kind::Generator(_) if left.generators > 0 => {
                    let mut values = values.clone();
                    *Label::SOURCE.of_mut(&mut values) += self.upper.failure_penalty(node);
                    self.extend(search, after, values, cut_off, left - Failures::GENERATOR)?;
                }
                _ => {}
            }
            search.failed.pop();
            for (value, &own) in values.iter_mut().zip(self.upper.kept(self.tree, node)) {
                *value = add(*value, own);
            }
            place += 1;
        }
    }

    /// Takes one whole island into account, with as little work as shows that it does not matter.
    fn evaluate(
        &mut self,
        search: &mut IslandSearch,
        by_labels: f64,
        left: Failures,
    ) -> Stoppable<()> {
        self.stop.check()?;
        let (tree, evaluator) = (self.tree, self.evaluator);
        let (network, operation) = (&evaluator.study().network, &evaluator.study().operation);
        let is_line = |&node: &NodeId| tree.nodes[node].is_line();
        let cut_off: Vec<NodeId> = search.failed.iter().copied().filter(is_line).collect();
        let part = tree.part(network, search.top, &search.failed);
        let buses = tree.bus_count(network, search.top, &cut_off);
        let cells = operation.scenarios.len() * operation.periods();
        let mut shed = match self.ledger.get(&part).copied() {
            Some(Paid::Lp) => Bracket::exactly(evaluator.part_shed(&part, self.stop)?),
            Some(Paid::ClosedForms) => evaluator.part_bracket(&part),
            None => {
                self.spend(buses * (1 + cells / CELLS_PER_STEP))?;
                self.ledger.insert(part.clone(), Paid::ClosedForms);
                evaluator.part_bracket(&part)
            }
        };
        shed.upper = shed.upper.min(by_labels).max(shed.lower);

        let rest = self.settle(&cut_off, left, search.floor - shed.upper, f64::INFINITY)?;
        if rest.upper > search.floor - shed.upper && !shed.is_exact() {
            self.spend(buses * cells * LP_WORK)?;
            shed = Bracket::exactly(evaluator.part_shed(&part, self.stop)?);
            self.ledger.insert(part, Paid::Lp);
        }
        search.ceiling = search.ceiling.max(shed.upper + rest.upper);
        let reached = shed.lower + rest.lower;
        if reached > self.bounds(search.top).lower[search.most] {
            let witness = [search.failed.clone(), self.witness(&cut_off, left)].concat();
            search.floor = search.floor.max(self.margin(reached));
            let bounds = self.bounds(search.top);
            for_counts!(more in bounds.lower.most - search.most => {
                if reached > bounds.lower[search.most + more] {
                    bounds.lower[search.most + more] = reached;
                    bounds.witness[search.most + more] = Some(witness.clone());
                }
            });
        }
        Ok(())
    }
}

/// For each place among `nodes`, count and label, the most that the nodes from there on can add.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn look_ahead(
    proof: &Proof,
    nodes: &[(NodeId, usize)],
    most: Failures,
    width: usize,
) -> Vec<ByCount<Vector>> {
    let mut ahead = vec![ByCount::default(); nodes.len()];
    ahead.push(ByCount::new(most, width, [0.0; LANES]));
    for (place, &(node, after)) in nodes.iter().enumerate().rev() {
        let mut table = ahead[place + 1].clone();
        for_counts!(count in most => {
            for (value, &own) in table.row_mut(count).iter_mut().zip(proof.upper.kept(proof.tree, node)) {
                *value = add(*value, own);
            }
        });
        let mut fail = |used: Failures, gain: Vector| {
            for_counts!(count in most - used => {
                for (value, &rest) in table.row_mut(count + used).iter_mut().zip(ahead[after].row(count)) {
                    *value = max(*value, add(rest, gain));
                }
            });
        };
        match proof.tree.nodes[node].kind {
            _ if proof.upper.is_hardened(node) => {}
            Kind::Line(_) if most.lines > 0 => {
                let below = proof.upper_bounds(node);
                for_counts!(inside in below.most.min(most - Failures::LINE) => {
                    fail(inside + Failures::LINE, [below[inside]; LANES]);
                });
            }
            Kind::Generator(_) if most.generators > 0 => {
                // Only a fed island has a penalty, and it has only the one vector.
                let mut gain = [0.0; LANES];
                gain[Label::SOURCE.index()] =
                    if width == 1 { proof.upper.failure_penalty(node) } else { 0.0 };
                fail(Failures::GENERATOR, gain);
            }
            _ => {}
        }
        ahead[place] = table;
    }
    ahead
}

/// The most that any island which begins with these choices can lead to.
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
