//! Which column to branch on. The choice affects only the size of the search.
//!
//! A column's *pseudocosts* are the average rises of the bound, per unit that the column moved, in
//! the branches that fixed it at 0 and at 1. The column with the largest product of the two
//! expected rises is taken.

use rustc_hash::FxHashMap;

use super::relaxation::{BUDGET, Relaxation, Relaxed, is_fractional};
use crate::lp::Column;
use crate::solve::tree::attack::WHOLE;

/// A bound further above the budget than this ends its branch no better, so it counts no more.
const USEFUL_EXCESS: f64 = 0.02;
/// A smaller move counts as this one, lest a division by nearly nothing swamp the average.
const LEAST_MOVE: f64 = 0.01;
/// Before any branching, a pseudocost is the column's own cost. It weighs as this many branches.
const PRIOR_WEIGHT: f64 = 0.5;
/// An expected rise counts as at least this, so that the other side still decides a product.
const LEAST_RISE: f64 = 1e-9;

/// The rises per unit seen on one side of a column.
#[derive(Clone, Copy, Default)]
struct Rises {
    sum: f64,
    count: f64,
}

/// For 0 and for 1, by a column's choice and whether the column is a prefix. Unlike the column's
/// number, that key carries over from one relaxation to the next.
#[derive(Default)]
pub(super) struct Pseudocosts(FxHashMap<(usize, bool), [Rises; 2]>);

/// One side of a branching.
pub(super) struct Branch {
    pub column: Column,
    pub bought: bool,
    pub parent_bound: f64,
    /// How far the column moves from its value in the parent.
    pub distance: f64,
}

fn key(relaxation: &Relaxation, column: Column) -> (usize, bool) {
    let meaning = &relaxation.meanings[column.index()];
    (meaning.choice, meaning.is_prefix)
}

impl Pseudocosts {
    /// Notes that `branch` led to this bound.
    pub(super) fn learn(&mut self, relaxation: &Relaxation, branch: &Branch, bound: f64) {
        let rise = (bound.min(BUDGET + USEFUL_EXCESS) - branch.parent_bound).max(0.0);
        let sides = self.0.entry(key(relaxation, branch.column)).or_default();
        let rises = &mut sides[usize::from(branch.bought)];
        rises.sum += rise / branch.distance.max(LEAST_MOVE);
        rises.count += 1.0;
    }

    /// The column to branch on. Of linked columns with equal values, only the last is considered,
    /// since buying it buys them all.
    ///
    /// A whole plan that is a hair too dear is split on a choice that it buys. If all of those are
    /// fixed, the branch holds no affordable plan, and there is no column.
    pub(super) fn choose(&self, relaxation: &Relaxation, relaxed: &Relaxed) -> Option<Column> {
        let meanings = &relaxation.meanings;
        let value = |column: Column| relaxed.values[column.index()];
        let equal = |a: Column, b: Column| (value(a) - value(b)).abs() < WHOLE;
        let free = || relaxation.free_columns(relaxed);
        let fractional: Vec<_> = free().filter(|&column| is_fractional(value(column))).collect();
        let mut is_inner = vec![false; relaxed.values.len()];
        for &column in &fractional {
            let meaning = &meanings[column.index()];
            let own = relaxation.column(meaning.choice).filter(|&own| own != column);
            for above in meaning.parent.into_iter().chain(own).filter(|&c| equal(column, c)) {
                is_inner[above.index()] = true;
            }
        }
        let score = |column: Column| {
            let linked = std::iter::successors(Some(column), |c| meanings[c.index()].parent);
            let linked = linked.take(meanings.len()).take_while(|&above| equal(column, above));
            let cost: f64 = linked.map(|column| relaxation.cost(column)).sum();
            let seen = self.0.get(&key(relaxation, column)).copied().unwrap_or_default();
            let [down, up] =
                seen.map(|rises| (rises.sum + PRIOR_WEIGHT * cost) / (rises.count + PRIOR_WEIGHT));
            (down * value(column)).max(LEAST_RISE) * (up * (1.0 - value(column))).max(LEAST_RISE)
        };
        let ends = fractional.iter().filter(|column| !is_inner[column.index()]);
        let best = ends.map(|&column| (score(column), column)).max_by(|a, b| a.0.total_cmp(&b.0));
        let is_bought =
            |column: &Column| !meanings[column.index()].is_prefix && value(*column) > 0.5;
        best.map(|best| best.1).or(fractional.first().copied()).or_else(|| free().find(is_bought))
    }
}
