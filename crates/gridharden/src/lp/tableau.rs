//! A linear program with many bounded columns and few rows, whose rows arrive one at a time.
//!
//! This is the dual simplex method on a dense tableau. Its ratio test is a fractional knapsack: the
//! columns that mend a row most cheaply go to their other bound, and the last one enters the basis.
//! So one step can shed hundreds of loads, and a solve takes microseconds where HiGHS takes
//! milliseconds to start. Nothing rests on its arithmetic: callers check the values, and their
//! bounds hold for any prices.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A basic column may be this far outside its bounds.
const FEASIBLE: f64 = 1e-12;
/// Smaller entries are taken for rounding. The largest entry of a new row is 1.
const LEAST_PIVOT: f64 = 1e-10;
/// Prices that differ only in this many of their last bits count as equal.
const TIED_BITS: u32 = 8;
/// The method gives up after this many steps for each row, since ties can make it go in circles.
const STEPS_PER_ROW: usize = 20;

/// Minimises the cost of columns that each lie from 0 to 1.
pub(crate) struct Tableau {
    costs: Vec<f64>,
    /// These three are by column, and then by the slack of each row.
    values: Vec<f64>,
    upper: Vec<f64>,
    reduced_costs: Vec<f64>,
    rows: Vec<Row>,
    steps: usize,
}

struct Row {
    /// The row as it was given, times `scale`.
    terms: Vec<(usize, f64)>,
    allowed: f64,
    scale: f64,
    /// The row in the present basis: `basic` falls by its entry as another column rises by 1. The
    /// entries of all basic columns are 0.
    basic: usize,
    entries: Vec<f64>,
}

impl Tableau {
    /// Each column starts at its value, which must be 1 if its cost is negative, and else 0 or 1.
    /// No cost is positive.
    pub(crate) fn new(costs: Vec<f64>, values: Vec<f64>) -> Self {
        let (upper, reduced_costs) = (vec![1.0; costs.len()], costs.clone());
        Self { costs, values, upper, reduced_costs, rows: Vec::new(), steps: 0 }
    }

    /// Holds a column at 0. This comes before the first row.
    pub(crate) fn close(&mut self, column: usize) {
        (self.values[column], self.upper[column]) = (0.0, 0.0);
    }

    pub(crate) fn value(&self, column: usize) -> f64 {
        self.values[column].clamp(0.0, 1.0)
    }

    pub(crate) fn size(&self) -> usize {
        self.rows.len() * self.values.len()
    }

    /// Adds a row whose sum is at most `allowed`, or `exactly` that.
    pub(crate) fn add_row(&mut self, mut terms: Vec<(usize, f64)>, allowed: f64, exactly: bool) {
        let largest = terms.iter().fold(0.0, |most, term| term.1.abs().max(most));
        let scale = if largest > 0.0 { 1.0 / largest } else { 1.0 };
        let (basic, mut slack) = (self.values.len(), allowed * scale);
        let mut entries = vec![0.0; basic + 1];
        for (column, entry) in &mut terms {
            *entry *= scale;
            entries[*column] = *entry;
            slack -= *entry * self.values[*column];
        }
        for row in &mut self.rows {
            row.entries.push(0.0);
            let factor = std::mem::take(&mut entries[row.basic]);
            subtract(&mut entries, factor, &row.entries);
        }
        self.values.push(slack);
        self.upper.push(if exactly { 0.0 } else { f64::INFINITY });
        self.reduced_costs.push(0.0);
        self.rows.push(Row { terms, allowed: allowed * scale, scale, basic, entries });
    }

    /// Finds the best values for the rows so far, and says whether it did.
    pub(crate) fn solve(&mut self) -> bool {
        let before = self.steps;
        loop {
            let outside = |row: &Row| {
                let value = self.values[row.basic];
                (-value).max(value - self.upper[row.basic])
            };
            let worst =
                self.rows.iter().map(outside).enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
            let Some((row, _)) = worst.filter(|worst| worst.1 > FEASIBLE) else {
                // If nothing had to move, the new row is broken by rounding alone and would come again.
                return self.steps > before;
            };
            self.steps += 1;
            if self.steps > STEPS_PER_ROW * self.rows.len() || !self.step(row) {
                return false;
            }
        }
    }

    /// Brings the basic column of a row to the bound that it is beyond, at the least cost.
    fn step(&mut self, index: usize) -> bool {
        let Row { basic, entries, .. } = &self.rows[index];
        let target = self.values[*basic].clamp(0.0, self.upper[*basic]);
        let excess = self.values[*basic] - target;
        let mut helpers = Vec::with_capacity(entries.len());
        for (column, &entry) in entries.iter().enumerate() {
            let can_rise = self.values[column] == 0.0;
            if entry.abs() > LEAST_PIVOT
                && (entry * excess > 0.0) == can_rise
                && self.upper[column] > 0.0
            {
                // Of loads that cost the same, the one furthest out helps the most with other rows.
                let price = (self.reduced_costs[column] / entry).abs();
                helpers.push((Reverse(price.to_bits() >> TIED_BITS), column));
            }
        }
        let (mut helpers, mut left) = (BinaryHeap::from(helpers), excess.abs());
        while let Some((_, column)) = helpers.pop() {
            let (entry, range) = (self.rows[index].entries[column], self.upper[column]);
            let direction = if self.values[column] == 0.0 { 1.0 } else { -1.0 };
            if left <= entry.abs() * range + FEASIBLE {
                self.shift(column, direction * left / entry.abs());
                self.values[self.rows[index].basic] = target;
                self.exchange(index, column);
                return true;
            }
            self.shift(column, direction * range);
            left -= entry.abs() * range;
        }
        false
    }

    fn shift(&mut self, column: usize, change: f64) {
        self.values[column] += change;
        self.rows.iter().for_each(|row| self.values[row.basic] -= row.entries[column] * change);
    }

    /// Makes `column` the basic column of a row.
    fn exchange(&mut self, index: usize, column: usize) {
        let row = &mut self.rows[index];
        let mut entries = std::mem::take(&mut row.entries);
        let inverse = 1.0 / std::mem::take(&mut entries[column]);
        entries[std::mem::replace(&mut row.basic, column)] = 1.0;
        entries.iter_mut().for_each(|entry| *entry *= inverse);
        let others = self.rows.iter_mut().map(|row| &mut row.entries);
        for other in others.chain([&mut self.reduced_costs]).filter(|other| !other.is_empty()) {
            let factor = std::mem::take(&mut other[column]);
            subtract(other, factor, &entries);
        }
        self.rows[index].entries = entries;
    }

    /// For each row, what one more of what it allows would save.
    pub(crate) fn prices(&self) -> impl Iterator<Item = f64> + '_ {
        self.rows.iter().zip(self.costs.len()..).map(|(row, slack)| {
            let price = self.reduced_costs[slack] * row.scale;
            if self.upper[slack] == 0.0 { price } else { price.max(0.0) }
        })
    }

    /// At the rows' prices: what each column pays, up to what it saves, and what the rows allow.
    ///
    /// By weak duality, the first less the second is the least that any solution costs beyond having
    /// every column at 1.
    pub(crate) fn priced(&self) -> (Vec<f64>, f64) {
        let (mut paid, mut allowed) = (vec![0.0; self.costs.len()], 0.0);
        for (row, price) in self.rows.iter().zip(self.prices()) {
            let price = price / row.scale;
            row.terms.iter().for_each(|&(column, entry)| paid[column] += price * entry);
            allowed += price * row.allowed;
        }
        paid.iter_mut().zip(&self.costs).for_each(|(paid, cost)| *paid = paid.min(-cost));
        (paid, allowed)
    }
}

fn subtract(from: &mut [f64], factor: f64, entries: &[f64]) {
    if factor != 0.0 {
        from.iter_mut().zip(entries).for_each(|(value, entry)| *value -= factor * entry);
    }
}
