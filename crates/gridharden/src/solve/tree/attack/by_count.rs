//! Tables by the number of failures, and the max-plus arithmetic on them.
//!
//! The functions on vectors are written so that each becomes one vector instruction. They are
//! inlined into callers that are compiled once for each instruction set.

use std::ops::{Index, IndexMut};

use crate::solve::tree::labels::{LANES, Vector};
use crate::study::Failures;

pub(super) const NOTHING: Vector = [f64::NEG_INFINITY; LANES];

/// `width` values for each count of at most `most` failures.
#[derive(Clone, Debug, Default)]
pub(super) struct ByCount<T> {
    pub most: Failures,
    width: usize,
    values: Vec<T>,
}

impl<T: Clone> ByCount<T> {
    pub(super) fn new(most: Failures, width: usize, value: T) -> Self {
        let mut table = Self { most, width, values: Vec::new() };
        table.reset(most, width, value);
        table
    }

    #[inline(always)]
    pub(super) fn reset(&mut self, most: Failures, width: usize, value: T) {
        (self.most, self.width) = (most, width);
        self.values.clear();
        self.values.resize((most.lines + 1) * (most.generators + 1) * width, value);
    }

    #[inline(always)]
    fn start(&self, count: Failures) -> usize {
        (count.lines * (self.most.generators + 1) + count.generators) * self.width
    }

    #[inline(always)]
    pub(super) fn row(&self, count: Failures) -> &[T] {
        &self.values[self.start(count)..][..self.width]
    }

    #[inline(always)]
    pub(super) fn row_mut(&mut self, count: Failures) -> &mut [T] {
        let start = self.start(count);
        &mut self.values[start..][..self.width]
    }
}

impl<T: Clone> Index<Failures> for ByCount<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, count: Failures) -> &T {
        &self.values[self.start(count)]
    }
}

impl<T: Clone> IndexMut<Failures> for ByCount<T> {
    #[inline(always)]
    fn index_mut(&mut self, count: Failures) -> &mut T {
        let start = self.start(count);
        &mut self.values[start]
    }
}

/// Runs the body for every count from none to `$most`. Plain loops optimise better than an iterator.
macro_rules! for_counts {
    ($count:ident in $most:expr => $body:block) => {
        let most = $most;
        for lines in 0..most.lines + 1 {
            for generators in 0..most.generators + 1 {
                let $count = Failures { lines, generators };
                $body
            }
        }
    };
}

pub(super) use for_counts;

/// Unlike `f64::max` this has no rule for NaN, so it is a single instruction.
#[inline(always)]
pub(super) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(super) fn add(a: Vector, b: Vector) -> Vector {
    std::array::from_fn(|lane| a[lane] + b[lane])
}

#[inline(always)]
pub(super) fn max(a: Vector, b: Vector) -> Vector {
    std::array::from_fn(|lane| larger(a[lane], b[lane]))
}

#[inline(always)]
pub(super) fn largest(vector: Vector) -> f64 {
    let half: [f64; 4] = std::array::from_fn(|lane| larger(vector[lane], vector[lane + 4]));
    larger(larger(half[0], half[2]), larger(half[1], half[3]))
}

/// The best way to share each count of up to `most` failures between `a` and `b`, label by label.
#[inline(always)]
pub(super) fn convolve(
    a: &ByCount<Vector>,
    b: &ByCount<Vector>,
    most: Failures,
    out: &mut ByCount<Vector>,
) {
    let most = most.min(a.most + b.most);
    out.reset(most, a.width, NOTHING);
    for_counts!(first in a.most => {
        let left = a.row(first);
        for_counts!(second in b.most.min(most - first) => {
            let pairs = left.iter().zip(b.row(second));
            for (best, (&left, &right)) in out.row_mut(first + second).iter_mut().zip(pairs) {
                *best = max(*best, add(left, right));
            }
        });
    });
}

/// The same for single values.
pub(super) fn convolve_values(a: &ByCount<f64>, b: &ByCount<f64>, most: Failures) -> ByCount<f64> {
    let most = most.min(a.most + b.most);
    let mut out = ByCount::new(most, 1, f64::NEG_INFINITY);
    for_counts!(first in a.most.min(most) => {
        for_counts!(second in b.most.min(most - first) => {
            out[first + second] = larger(out[first + second], a[first] + b[second]);
        });
    });
    out
}

/// The part of `count`, at most `first`, for which `value(part, rest)` is largest, where the rest
/// is cut down to `second`.
pub(super) fn best_split(
    count: Failures,
    first: Failures,
    second: Failures,
    value: impl Fn(Failures, Failures) -> f64,
) -> (Failures, Failures) {
    let mut best = (f64::NEG_INFINITY, Failures::default(), count.min(second));
    for_counts!(part in first.min(count) => {
        let rest = (count - part).min(second);
        let value = value(part, rest);
        if value > best.0 {
            best = (value, part, rest);
        }
    });
    (best.1, best.2)
}

/// The best way to share failures between independent parts, each with its value for every count.
pub(super) struct Allocation<'a> {
    parts: Vec<&'a ByCount<f64>>,
    /// `totals[i]` combines the first `i` parts.
    totals: Vec<ByCount<f64>>,
}

impl<'a> Allocation<'a> {
    pub(super) fn new(parts: Vec<&'a ByCount<f64>>, most: Failures) -> Self {
        let mut totals = vec![ByCount::new(Failures::default(), 1, 0.0)];
        for (index, part) in parts.iter().enumerate() {
            totals.push(convolve_values(&totals[index], part, most));
        }
        Self { parts, totals }
    }

    pub(super) fn total(&self, count: Failures) -> f64 {
        let all = &self.totals[self.parts.len()];
        all[count.min(all.most)]
    }

    /// How many of `count` failures each part gets for that total.
    pub(super) fn split(&self, count: Failures) -> Vec<Failures> {
        let mut count = count.min(self.totals[self.parts.len()].most);
        let mut shares = vec![Failures::default(); self.parts.len()];
        for (index, part) in self.parts.iter().enumerate().rev() {
            let before = &self.totals[index];
            let value = |own, rest| part[own] + before[rest];
            (shares[index], count) = best_split(count, part.most, before.most, value);
        }
        shares
    }
}
