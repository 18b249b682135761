//! Tables of the worst damage in part of a feeder, by label and by the number of failures.
//!
//! They hold whole numbers, so that sums are exact and a vector takes eight labels at once. An
//! *inside* table covers what lies before a place, and an *outside* table all the rest. The label
//! is that of the island in which the two parts meet.

use crate::solve::tree::labels::{LANES, Label};
use crate::study::Failures;

/// A shed, in the layout's units.
pub(super) type Shed = i32;
/// A cost, in the layout's units.
pub(super) type Money = i64;
/// A shed for each of eight labels.
pub(super) type Cell = [Shed; LANES];

/// No sum of values may be further from zero than this.
pub(super) const LARGEST: Shed = 1 << 29;
/// Stands for −∞. Two of these can be added without overflow.
pub(super) const IMPOSSIBLE: Shed = -2 * LARGEST;
const NOTHING: Cell = [IMPOSSIBLE; LANES];

/// Keeps the compiler from turning a loop over cells into one over eight cells at a time. A cell
/// already fills a vector, and sorting the lanes of eight takes several times as long as the work.
#[inline(always)]
fn one_at_a_time() {
    std::hint::black_box(());
}

#[inline(always)]
fn plus(a: Cell, b: Cell) -> Cell {
    one_at_a_time();
    std::array::from_fn(|lane| a[lane].wrapping_add(b[lane]))
}

/// Gives every impossible sum the same value, so that equal tables compare as equal.
#[inline(always)]
fn tidy(cell: Cell) -> Cell {
    std::array::from_fn(|lane| if cell[lane] < -LARGEST { IMPOSSIBLE } else { cell[lane] })
}

#[inline(always)]
pub(super) fn add(a: Cell, b: Cell) -> Cell {
    tidy(plus(a, b))
}

#[inline(always)]
fn max(a: Cell, b: Cell) -> Cell {
    std::array::from_fn(|lane| a[lane].max(b[lane]))
}

#[inline(always)]
fn largest(cell: Cell) -> Shed {
    cell.into_iter().fold(Shed::MIN, Shed::max)
}

/// Lowers each entry of `table` to that of `other`.
#[inline(always)]
pub(super) fn lower(table: &mut [Cell], other: &[Cell]) {
    for (cell, other) in table.iter_mut().zip(other) {
        one_at_a_time();
        *cell = std::array::from_fn(|lane| cell[lane].min(other[lane]));
    }
}

/// Whether no entry of `table` is above that of `other`.
#[inline(always)]
pub(super) fn is_at_most(table: &[Cell], other: &[Cell]) -> bool {
    let at_most = |(a, b): (&Cell, &Cell)| (0..LANES).fold(true, |all, l| all & (a[l] <= b[l]));
    table.iter().zip(other).rev().all(at_most)
}

/// A table has a *block* for each vector of labels. A block has a *run* for each number of failed
/// generators, and a run has a cell for each number of failed lines.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    run: usize,
    block: usize,
    /// The number of blocks, and so of the cells that hold a value for every label.
    pub width: usize,
    pub cells: usize,
}

impl Shape {
    pub(super) fn new(most: Failures, width: usize) -> Self {
        let block = (most.lines + 1) * (most.generators + 1);
        Self { run: most.lines + 1, block, width, cells: block * width }
    }

    /// The worst damage in an inside table under the source's label.
    pub(super) fn worst_when_fed(self, table: &[Cell]) -> Shed {
        table[self.block - 1][Label::SOURCE.index()]
    }

    /// Rules out every label but the source's.
    #[inline(always)]
    pub(super) fn keep_only_fed(self, table: &mut [Cell]) {
        let (first, rest) = table.split_at_mut(self.block);
        for cell in first {
            one_at_a_time();
            let is_fed = |lane| lane == Label::SOURCE.index();
            *cell = std::array::from_fn(|lane| if is_fed(lane) { cell[lane] } else { IMPOSSIBLE });
        }
        rest.fill(NOTHING);
    }

    /// Adds `values` to the island, whatever fails.
    #[inline(always)]
    pub(super) fn hold(self, from: &[Cell], values: &[Cell], to: &mut [Cell]) {
        for (vector, &values) in values.iter().enumerate() {
            let block = vector * self.block..(vector + 1) * self.block;
            for (to, &from) in to[block.clone()].iter_mut().zip(&from[block]) {
                *to = add(from, values);
            }
        }
    }

    /// The same in place.
    #[inline(always)]
    pub(super) fn add_to(self, table: &mut [Cell], values: &[Cell]) {
        for (vector, &values) in values.iter().enumerate() {
            for cell in &mut table[vector * self.block..][..self.block] {
                *cell = add(*cell, values);
            }
        }
    }

    /// Lets damage spend one more `failure` than in `from`, and add `values` for it.
    #[inline(always)]
    pub(super) fn or_fail(
        self,
        from: &[Cell],
        values: &[Cell],
        failure: Failures,
        to: &mut [Cell],
    ) {
        let (length, step) = if failure.lines > 0 { (self.run, 1) } else { (self.block, self.run) };
        let mut start = 0;
        for (vector, &values) in values.iter().enumerate() {
            while start < (vector + 1) * self.block {
                let from = &from[start..start + length];
                for (to, &from) in to[start + step..start + length].iter_mut().zip(from) {
                    *to = max(*to, add(from, values));
                }
                start += length;
            }
        }
    }

    /// The largest entry for one count of failures. The source's label takes part only if `fed`.
    #[inline(always)]
    fn best_label(self, table: &[Cell], count: usize, fed: bool) -> Shed {
        let mut best = table[count];
        if !fed {
            best[Label::SOURCE.index()] = IMPOSSIBLE;
        }
        let mut at = count + self.block;
        while at < self.cells {
            best = max(best, table[at]);
            at += self.block;
        }
        largest(best)
    }

    /// Lets the island of `table` end here: for one failure if a line leads on, or else in any case.
    /// Inside, the island that ends has no source. Outside, the one that begins has none.
    #[inline(always)]
    pub(super) fn end_island(self, table: &mut [Cell], at_line: bool, inside: bool) {
        let (mut start, step) = (0, usize::from(at_line));
        while start < self.block {
            for count in (start + step..start + self.run).rev() {
                let all = [self.best_label(table, count - step, !inside); LANES];
                let mut ended = all;
                if !inside {
                    ended[Label::SOURCE.index()] = IMPOSSIBLE;
                }
                let mut at = count;
                while at < self.cells {
                    table[at] = if at_line { max(table[at], ended) } else { ended };
                    (at, ended) = (at + self.block, all);
                }
            }
            start += self.run;
        }
    }

    /// The worst way to share failures between two parts.
    #[inline(always)]
    pub(super) fn join(self, a: &[Cell], b: &[Cell], to: &mut [Cell]) {
        to.fill(NOTHING);
        let mut block = 0;
        while block < self.cells {
            let mut first = 0;
            while first < self.block {
                let mut second = 0;
                while first + second < self.block {
                    let (a, b) =
                        (&a[block + first..][..self.run], &b[block + second..][..self.run]);
                    let to = &mut to[block + first + second..][..self.run];
                    for (lines, to) in to.iter_mut().enumerate() {
                        let pairs = a[..=lines].iter().zip(b[..=lines].iter().rev());
                        *to = tidy(pairs.fold(*to, |best, (&a, &b)| max(best, plus(a, b))));
                    }
                    second += self.run;
                }
                first += self.run;
            }
            block += self.block;
        }
    }

    /// The worst damage of the whole, from an inside and an outside table in either order.
    #[inline(always)]
    pub(super) fn meet(self, a: &[Cell], b: &[Cell]) -> Shed {
        let (mut best, mut start) = (NOTHING, 0);
        while start < self.cells {
            let (a, b) = (&a[start..][..self.block], &b[start..][..self.block]);
            best = a.iter().zip(b.iter().rev()).fold(best, |best, (&a, &b)| max(best, plus(a, b)));
            start += self.block;
        }
        largest(best)
    }

    /// Like `meet`, but every way to share the failures counts, the worse ones far more.
    #[inline(always)]
    pub(super) fn strain(self, a: &[Cell], b: &[Cell]) -> f64 {
        let mut strain = 0.0;
        for count in 0..self.block {
            let (mut worst, mut start) = ([0; LANES], 0);
            while start < self.cells {
                worst = max(worst, plus(a[start + count], b[start + self.block - 1 - count]));
                start += self.block;
            }
            strain += (0..4).fold(f64::from(largest(worst)), |power, _| power * power);
        }
        strain
    }
}

/// Tables in order of cost.
#[derive(Clone, Debug, Default)]
pub(super) struct Tables {
    pub costs: Vec<Money>,
    pub cells: Vec<Cell>,
}

impl Tables {
    /// The table of nothing, which costs nothing.
    pub(super) fn of_nothing(shape: Shape) -> Self {
        Self { costs: vec![0], cells: vec![[0; LANES]; shape.cells] }
    }

    #[inline(always)]
    pub(super) fn table(&self, shape: Shape, index: usize) -> &[Cell] {
        &self.cells[index * shape.cells..][..shape.cells]
    }

    #[inline(always)]
    pub(super) fn push(&mut self, cost: Money, table: &[Cell]) {
        self.costs.push(cost);
        self.cells.extend_from_slice(table);
    }
}
