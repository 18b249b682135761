//! Closing the gap between the two dynamic programs.
//!
//! The worst case of a subtree is its top island's shed plus the worst cases of the subtrees cut
//! off from it. Each subtree and count of failures starts with bounds from the lower and the upper
//! table. Bounds are tightened only where they decide the total, by the search in `islands`.

use rustc_hash::FxHashMap;

use super::by_count::{Allocation, ByCount, for_counts};
use super::islands::Patience;
use super::memory::Memory;
use super::node::NodeId;
use super::reduced::ReducedTree;
use super::table::Table;
use crate::dispatch::{Bracket, Evaluator};
use crate::stop::{Stop, Stoppable};
use crate::study::Failures;

/// A difference in kWh that is never worth a search.
const NEGLIGIBLE: f64 = 1e-9;
/// A search aims this share lower than it must, so that rounding cannot leave the total just above.
const ROUNDING: f64 = 1e-12;

/// The bounds of one subtree, by count of failures.
pub(super) struct Bounds {
    pub lower: ByCount<f64>,
    pub upper: ByCount<f64>,
    /// The failed nodes behind a lower bound, unless the lower table has them.
    pub witness: ByCount<Option<Vec<NodeId>>>,
    /// Whether a further search would narrow these bounds no more.
    pub settled: ByCount<bool>,
    /// Whether this proof has searched the subtree itself.
    pub is_new: bool,
}

impl Bounds {
    /// Takes in a damage of at most `count` failures that sheds at least `shed`.
    pub(super) fn raise(&mut self, count: Failures, shed: f64, witness: &[NodeId]) {
        for_counts!(more in self.lower.most - count => {
            if shed > self.lower[count + more] {
                self.lower[count + more] = shed;
                self.witness[count + more] = Some(witness.to_vec());
            }
        });
    }
}

pub(super) struct Proof<'a> {
    pub tree: &'a ReducedTree,
    pub lower: &'a Table,
    pub upper: &'a Table,
    pub evaluator: &'a Evaluator,
    pub memory: &'a mut Memory,
    pub stop: &'a Stop,
    /// The share by which a settled upper bound may exceed its lower bound.
    pub tolerance: f64,
    /// The work that may still be done.
    pub effort: u64,
    pub patience: Patience,
    /// The bounds of each subtree that was searched, now or for an earlier plan.
    pub subtrees: FxHashMap<NodeId, Bounds>,
}

impl Proof<'_> {
    /// The highest upper bound that counts as equal to `lower`.
    pub(super) fn margin(&self, lower: f64) -> f64 {
        lower * (1.0 + self.tolerance) + NEGLIGIBLE
    }

    pub(super) fn bounds(&mut self, top: NodeId) -> &mut Bounds {
        self.subtrees.entry(top).or_insert_with(|| {
            let (lower, upper) = (self.lower.alone(top).clone(), self.upper.alone(top).clone());
            let most = lower.most;
            Bounds {
                lower,
                upper,
                witness: ByCount::new(most, 1, None),
                settled: ByCount::new(most, 1, false),
                is_new: false,
            }
        })
    }

    pub(super) fn upper_bounds(&self, top: NodeId) -> &ByCount<f64> {
        self.subtrees.get(&top).map_or(self.upper.alone(top), |bounds| &bounds.upper)
    }

    fn lower_bounds(&self, top: NodeId) -> &ByCount<f64> {
        self.subtrees.get(&top).map_or(self.lower.alone(top), |bounds| &bounds.lower)
    }

    fn allocations(&self, tops: &[NodeId], most: Failures) -> [Allocation<'_>; 2] {
        let lower = tops.iter().map(|&top| self.lower_bounds(top)).collect();
        let upper = tops.iter().map(|&top| self.upper_bounds(top)).collect();
        [Allocation::new(lower, most), Allocation::new(upper, most)]
    }

    pub(super) fn upper_bound(&self, tops: &[NodeId], most: Failures) -> f64 {
        Allocation::new(tops.iter().map(|&top| self.upper_bounds(top)).collect(), most).total(most)
    }

    /// The number of periods in all scenarios.
    pub(super) fn cells(&self) -> usize {
        let operation = &self.evaluator.study().operation;
        operation.scenarios.len() * operation.periods()
    }

    /// What is known of the worst case of the subtrees at `tops` together.
    pub(super) fn bracket(&self, tops: &[NodeId], most: Failures) -> Bracket {
        let [lower, upper] = self.allocations(tops, most).map(|shared| shared.total(most));
        Bracket { lower, upper }
    }

    /// The failed nodes below `tops` of a damage that sheds at least that lower bound.
    pub(super) fn witness(&self, tops: &[NodeId], most: Failures) -> Vec<NodeId> {
        let [lower, _] = self.allocations(tops, most);
        let mut failed = Vec::new();
        for (&top, count) in tops.iter().zip(lower.split(most)) {
            if let Some(Some(known)) = self.subtrees.get(&top).map(|bounds| &bounds.witness[count])
            {
                failed.extend(known);
            } else {
                let mut damage = Vec::new();
                self.lower.trace(self.tree, top, count, &mut damage);
                failed.extend(damage[1..].iter().map(|part| part.node));
            }
        }
        failed
    }

    /// Tightens that bracket until it is settled, at most `floor`, or at least `enough`.
    pub(super) fn settle(
        &mut self,
        tops: &[NodeId],
        most: Failures,
        floor: f64,
        enough: f64,
    ) -> Stoppable<Bracket> {
        loop {
            let [lower, upper] = self.allocations(tops, most);
            let bracket = Bracket { lower: lower.total(most), upper: upper.total(most) };
            let excess = bracket.upper - floor.max(self.margin(bracket.lower));
            if excess <= 0.0 || bracket.lower >= enough {
                return Ok(bracket);
            }
            let Some((top, count)) = self.cheapest_open(tops, upper.split(most)) else {
                return Ok(bracket);
            };
            // Where some damage may be enough, it is most often near the worst that is known.
            let near =
                (enough < f64::INFINITY).then(|| self.cheapest_open(tops, lower.split(most)));
            if let Some((top, count)) = near.flatten() {
                self.search(top, count, 0.0)?;
            } else {
                let floor = self.upper_bounds(top)[count] - excess - ROUNDING * bracket.upper;
                self.search(top, count, floor)?;
            }
        }
    }

    /// Of the subtrees whose bounds a search could narrow at these counts, one with the fewest failures.
    fn cheapest_open(&self, tops: &[NodeId], counts: Vec<Failures>) -> Option<(NodeId, Failures)> {
        let is_open = |&(top, count): &(NodeId, Failures)| {
            self.upper_bounds(top)[count] > self.margin(self.lower_bounds(top)[count])
                && !self.subtrees.get(&top).is_some_and(|bounds| bounds.settled[count])
        };
        let open = tops.iter().copied().zip(counts).filter(is_open);
        open.min_by_key(|(_, count)| count.lines + count.generators)
    }
}
