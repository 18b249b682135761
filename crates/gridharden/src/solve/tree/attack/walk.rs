//! The branch and bound over one top's islands, in pieces that can run side by side.
//!
//! A branch's bound is the labels of the island so far, plus the upper bounds of the subtrees that it
//! has lost, plus the most that the remaining edges can add. A whole island gets a rough dispatch, and
//! then its closed forms. Only if it can still be the worst is it handed back as a *suspect*.
//!
//! A walk changes nothing but itself, and ends its turn by counted work. So what it finds does not
//! depend on the thread that runs it, or on the other walks.

use super::by_count::{ByCount, NOTHING, add, convolve_values, largest, max};
use super::edges::{Edges, Sums};
use super::node::NodeId;
use super::proof::Proof;
use crate::dispatch::{Bracket, Rough};
use crate::network::Part;
use crate::solve::tree::labels::{Label, Vector};
use crate::study::Failures;

/// A closed form takes one step for each bus, and another for each bus and this many cells.
const CELLS_PER_STEP: usize = 8;
/// A rough dispatch takes about this many times less.
const ROUGH_SAVING: usize = 8;

/// What all walks of one round share.
pub(super) struct Round<'a> {
    pub proof: &'a Proof<'a>,
    pub edges: &'a Edges,
    pub sums: &'a Sums,
    pub rough: Option<&'a Rough>,
    /// The worst damage so far sheds `lower`. Only damage above `floor` has to be found.
    pub lower: f64,
    pub floor: f64,
    /// A turn ends after this much work, or this many suspects.
    pub work: usize,
    pub suspects: usize,
}

/// What one walk did in one round.
#[derive(Default)]
pub(super) struct Turn {
    pub work: usize,
    /// All damage that was passed sheds at most this.
    pub ceiling: f64,
    /// The islands whose closed forms were needed for the first time.
    pub paid: Vec<Part>,
    pub suspects: Vec<Suspect>,
}

pub(super) struct Suspect {
    pub part: Part,
    pub buses: usize,
    pub shed: Bracket,
    /// The failed nodes on the island's edge, the lines among them, and the failures left for those.
    pub failed: Vec<NodeId>,
    pub cut_off: Vec<NodeId>,
    pub left: Failures,
}

/// The branches that are still to be tried, the next one last.
pub(super) struct Walk(Vec<Branch>);

/// The islands that agree with some choices before `place`.
#[derive(Clone)]
struct Branch {
    place: usize,
    failed: Vec<NodeId>,
    /// The island's labels so far, bounds on the subtrees that it has lost, and how many failures
    /// remain for those and for what is ahead.
    values: Vec<Vector>,
    cut_off: ByCount<f64>,
    left: Failures,
    /// Of those islands, only the ones whose next failure is at a place with this remainder. The end
    /// of the list stands for no further failure.
    divisor: usize,
    remainder: usize,
}

impl Walk {
    pub(super) fn new(edges: &Edges, sums: &Sums) -> Self {
        Self(vec![Branch {
            place: 0,
            failed: Vec::new(),
            values: sums.of_part(0).to_vec(),
            cut_off: ByCount::new(Failures::default(), 1, 0.0),
            left: edges.most,
            divisor: 1,
            remainder: 0,
        }])
    }

    pub(super) fn is_over(&self) -> bool {
        self.0.is_empty()
    }

    /// Gives every other one of each branch's next failures to a new walk.
    pub(super) fn split(&mut self, edges: &Edges) -> Self {
        let mut other = Vec::new();
        for branch in &mut self.0 {
            let remainder = branch.remainder + branch.divisor;
            if remainder <= edges.list.len() {
                branch.divisor *= 2;
                other.push(Branch { remainder, ..branch.clone() });
            }
        }
        Self(other)
    }

    pub(super) fn take_turn(&mut self, round: &Round) -> Turn {
        let (mut turn, Round { edges, sums, .. }) = (Turn::default(), round);
        while turn.work < round.work && turn.suspects.len() < round.suspects {
            let Some(branch) = self.0.last_mut() else { break };
            turn.work += 1;
            let bound = sums.bound(branch.place, &branch.values, &branch.cut_off, branch.left);
            if round.passes(bound, &mut turn) {
                self.0.pop();
            } else if let Some(failing) = branch.next_failure(round) {
                self.0.push(failing);
            } else if let Some(whole) = self.0.pop().filter(|whole| whole.has(edges.list.len())) {
                round.look_at(whole, &mut turn);
            }
        }
        turn
    }
}

impl Branch {
    fn has(&self, place: usize) -> bool {
        place & (self.divisor - 1) == self.remainder
    }

    fn join(&mut self, values: &[Vector]) {
        self.values.iter_mut().zip(values).for_each(|(sum, &own)| *sum = add(*sum, own));
    }

    /// Takes in edges up to the next one that may fail, and returns the branch in which it does.
    fn next_failure(&mut self, Round { proof, edges, sums, .. }: &Round) -> Option<Self> {
        if self.left == Failures::default() {
            self.join(sums.rest(self.place));
            return None;
        }
        loop {
            let (place, edge) = (self.place, edges.list.get(self.place)?);
            let spare = if edge.is_line { self.left.lines } else { self.left.generators };
            let failing = (spare > 0 && self.has(place)).then(|| {
                let mut values = self.values.clone();
                let (left, cut_off) = if edge.is_line {
                    let left = self.left - Failures::LINE;
                    (left, convolve_values(&self.cut_off, proof.upper_bounds(edge.node), left))
                } else {
                    *Label::SOURCE.of_mut(&mut values) += sums.penalties[place];
                    (self.left - Failures::GENERATOR, self.cut_off.clone())
                };
                let failed = [&self.failed[..], &[edge.node]].concat();
                Self { place: edge.after, failed, values, cut_off, left, divisor: 1, remainder: 0 }
            });
            self.place += 1;
            self.join(sums.of_part(self.place));
            if failing.is_some() {
                return failing;
            }
        }
    }
}

impl Round<'_> {
    /// Whether what has this bound does not matter.
    fn passes(&self, bound: f64, turn: &mut Turn) -> bool {
        if bound <= self.floor {
            turn.ceiling = turn.ceiling.max(bound);
        }
        bound <= self.floor
    }

    /// Takes one whole island into account, with as little work as shows that it does not matter.
    fn look_at(&self, Branch { failed, values, cut_off, left, .. }: Branch, turn: &mut Turn) {
        let Proof { tree, evaluator, .. } = self.proof;
        let (network, top) = (&evaluator.study().network, self.edges.top);
        let mut upper = largest(values.iter().fold(NOTHING, |best, &vector| max(best, vector)));
        let rest = cut_off[left.min(cut_off.most)];
        if self.passes(upper + rest, turn) {
            return;
        }
        let cut_off: Vec<_> = failed.iter().copied().filter(|&n| tree.nodes[n].is_line()).collect();
        let buses = tree.bus_count(network, top, &cut_off);
        let work = buses * (1 + self.proof.cells() / CELLS_PER_STEP);
        if let Some(rough) = self.rough {
            turn.work += work / ROUGH_SAVING;
            upper = upper.min(rough.shed(&tree.damage(&failed)));
            if self.passes(upper + rest, turn) {
                return;
            }
        }
        let rest = self.proof.upper_bound(&cut_off, left);
        if self.passes(upper + rest, turn) {
            return;
        }
        let part = tree.part(network, top, &failed);
        if !self.proof.memory.ledger.contains_key(&part) {
            turn.work += work;
            turn.paid.push(part.clone());
        }
        let mut shed = evaluator.part_bracket(&part);
        shed.upper = shed.upper.min(upper).max(shed.lower);
        if shed.lower + rest > self.lower || !self.passes(shed.upper + rest, turn) {
            turn.suspects.push(Suspect { part, buses, shed, failed, cut_off, left });
        }
    }
}
