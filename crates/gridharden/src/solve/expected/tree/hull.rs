//! The exact best choice if each slot chooses for itself, at its own prices.
//!
//! A subtree's plans are points: the value that each keeps, and its price. If all above it stands
//! with chance `t`, the best has the greatest `t · kept − price`, and so is a corner of their convex
//! hull. Hulls are carried up the tree, cut down to the chances `t` that can occur.

use super::problem::Problem;

#[derive(Clone, Copy, Default)]
struct Point {
    kept: f64,
    price: f64,
    /// The entry chosen at the top of the subtree.
    entry: usize,
}

impl Point {
    fn worth(self, chance: f64) -> f64 {
        chance * self.kept - self.price
    }
}

impl Problem {
    /// The greatest value kept less the prices paid, and each slot's entry for it.
    /// `prices` is laid out like `survival`.
    pub(super) fn best_by_slot(&self, prices: &[f64]) -> (f64, Vec<usize>) {
        let count = self.slots.len();
        let entries = |slot: usize| {
            let slot = &self.slots[slot];
            slot.start..slot.start + self.menus[slot.menu].entries.len()
        };
        // By slot, the range of the chance that it and all above it stand.
        let mut ranges: Vec<[f64; 2]> = Vec::with_capacity(count);
        for (index, slot) in self.slots.iter().enumerate() {
            let [low, high] = slot.parent.map_or([1.0; 2], |parent| ranges[parent]);
            let survival = || self.survival[entries(index)].iter().copied();
            ranges.push([
                low * survival().fold(1.0, f64::min),
                high * survival().fold(0.0, f64::max),
            ]);
        }
        let mut below: Vec<Vec<Point>> = vec![Vec::new(); count];
        // From each slot's run: an entry, and the chance above from which it is the best.
        let (mut rules, mut runs) = (Vec::<(f64, usize)>::new(), vec![0..0; count]);
        let mut total = 0.0;
        for (index, slot) in self.slots.iter().enumerate().rev() {
            let mut own = std::mem::take(&mut below[index]);
            own.resize(own.len().max(1), Point::default());
            let mut points = Vec::with_capacity(own.len() * entries(index).len());
            for (entry, at) in entries(index).enumerate() {
                points.extend(own.iter().map(|point| Point {
                    kept: self.survival[at] * (point.kept + slot.value),
                    price: point.price + prices[at],
                    entry,
                }));
            }
            let hull = hull(points, slot.parent.map_or([1.0; 2], |parent| ranges[parent]));
            let first = rules.len();
            rules.push((f64::NEG_INFINITY, hull[0].entry));
            for pair in hull.windows(2).filter(|pair| pair[0].entry != pair[1].entry) {
                let from = (pair[1].price - pair[0].price) / (pair[1].kept - pair[0].kept);
                rules.push((from, pair[1].entry));
            }
            runs[index] = first..rules.len();
            match slot.parent {
                Some(parent) if below[parent].is_empty() => below[parent] = hull,
                Some(parent) => below[parent] = sum(&below[parent], &hull),
                None => total += hull.iter().map(|point| point.worth(1.0)).fold(f64::MIN, f64::max),
            }
        }
        let (mut picks, mut standing) =
            (Vec::with_capacity(count), Vec::<f64>::with_capacity(count));
        for (slot, run) in self.slots.iter().zip(runs) {
            let above = slot.parent.map_or(1.0, |parent| standing[parent]);
            let applying = rules[run].iter().take_while(|rule| rule.0 < above);
            let entry = applying.last().map_or(0, |rule| rule.1);
            picks.push(entry);
            standing.push(above * self.survival[slot.start + entry]);
        }
        (total, picks)
    }
}

/// The points that are the best for some chance from `low` to `high`, by rising value kept.
fn hull(mut points: Vec<Point>, [low, high]: [f64; 2]) -> Vec<Point> {
    points.sort_by(|a, b| a.kept.total_cmp(&b.kept));
    let mut length = 0;
    for index in 0..points.len() {
        let next = points[index];
        if length > 0 && points[length - 1].worth(high) >= next.worth(high) {
            continue;
        }
        while length > 0 {
            let last = points[length - 1];
            let is_inside = length > 1 && is_flatter([last, next], [points[length - 2], last]);
            if !is_inside && next.worth(low) < last.worth(low) {
                break;
            }
            length -= 1;
        }
        points[length] = next;
        length += 1;
    }
    points.truncate(length);
    points
}

/// Whether the first edge pays no more for each unit kept than the second.
fn is_flatter([a, b]: [Point; 2], [c, d]: [Point; 2]) -> bool {
    (b.price - a.price) * (d.kept - c.kept) <= (d.price - c.price) * (b.kept - a.kept)
}

/// The hull of the sums of a point from each.
fn sum(a: &[Point], b: &[Point]) -> Vec<Point> {
    let (mut i, mut j, mut sum) = (0, 0, Vec::with_capacity(a.len() + b.len()));
    loop {
        sum.push(Point { kept: a[i].kept + b[j].kept, price: a[i].price + b[j].price, entry: 0 });
        match (a.get(i + 1), b.get(j + 1)) {
            (None, None) => return sum,
            (Some(&x), Some(&y)) if is_flatter([a[i], x], [b[j], y]) => i += 1,
            (Some(_), None) => i += 1,
            _ => j += 1,
        }
    }
}
