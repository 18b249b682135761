//! The frontier's bound for feeders on which limits bind.
//!
//! A damage sheds at least the load that it cuts off. With the limits at any prices it sheds at least
//! another such sum, which adds what the rest sheds and takes off the relief that the cut brings. So
//! there are several sets of loads, and a plan's worst case is at least its largest loads of each.
//!
//! The plans are divided into ranges, and the one with the lowest bound is halved next. The plan that
//! is best by the loads is judged from time to time. If its damage sheds more than they say, the prices
//! after that damage give one more set.

mod range;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use range::{Range, Ranges};

use super::PlanSearch;
use crate::network::Damage;
use crate::solve::tree::attack::Loads;
use crate::stop::{Stop, Stoppable};

/// Work is counted in pieces of knapsacks. A plan is judged at least each time that the work has grown
/// by a quarter and by the first figure. The search ends at the second figure for each node, which
/// takes about 6 ms, since on a small feeder the other searches are the quicker way to the end.
const LEAST_WORK: usize = 2_000_000;
const MOST_WORK: usize = 200_000;
const MOST_SETS: usize = 12;
/// A range is halved, and a plan waits to be judged, while more than this share of the gap can be gained.
const NARROW: f64 = 0.1;

/// The ranges by their bounds, which are not negative, and then the newest first.
#[derive(Default)]
struct Open {
    ranges: BTreeMap<(u64, Reverse<usize>), Range>,
    count: usize,
}

impl Open {
    fn add(&mut self, range: Range) {
        self.count += 1;
        self.ranges.insert((range.bound.to_bits(), Reverse(self.count)), range);
    }

    fn lowest(&self) -> Option<&Range> {
        self.ranges.values().next()
    }

    /// Takes in one more set of loads. The plans that it leaves out shed at least `threshold` by it.
    fn add_set(&mut self, ranges: &mut Ranges, loads: Loads, threshold: f64) {
        let largest = loads.by_node.iter().fold(0.0, |most, &load| load.max(most));
        let highest = ((threshold - loads.base) / ranges.failures as f64).clamp(0.0, largest);
        for range in self.ranges.values_mut() {
            range.levels.push([0.0, highest]);
            range.mix.push(if ranges.loads.is_empty() { 1.0 } else { 0.0 });
            (range.blend, range.is_exact) = (Vec::new(), false);
        }
        ranges.loads.push(loads);
        (ranges.best, ranges.plan) = (threshold, None);
    }

    /// Raises the lowest bound until it is time to judge a plan. Says whether it could rise further.
    fn narrow(&mut self, ranges: &mut Ranges, threshold: f64, stop: &Stop) -> Stoppable<bool> {
        let until = ranges.work + LEAST_WORK.max(ranges.work / 4);
        while ranges.work < until {
            stop.check()?;
            let Some(mut range) = self.lowest().cloned() else { return Ok(false) };
            let gap = ranges.best.min(threshold) - range.bound;
            if range.is_exact || gap <= 1e-9 * threshold {
                return Ok(false);
            } else if ranges.plan.is_some() && gap <= NARROW * (threshold - range.bound) {
                break;
            }
            let mut other = None;
            if range.blend.is_empty() {
                ranges.relax(&mut range);
                range.is_exact = range.blend.is_empty();
            } else if let Some(set) = loosest(ranges, &range, NARROW * gap) {
                let (upper, [low, high]) = (other.insert(range.clone()), range.levels[set]);
                let middle = (low + high) / 2.0;
                (range.levels[set], upper.levels[set]) = ([low, middle], [middle, high]);
                ranges.relax(&mut range);
                ranges.relax(upper);
            } else {
                ranges.solve(&mut range, stop)?;
            }
            self.ranges.pop_first();
            let below = |range: &Range| range.bound < threshold;
            other.into_iter().chain([range]).filter(below).for_each(|range| self.add(range));
        }
        Ok(true)
    }
}

/// The set of loads by which the blend of a range sheds the most, if halving its levels may gain `gain`.
fn loosest(ranges: &Ranges, range: &Range, gain: f64) -> Option<usize> {
    let shed = |set| {
        range.blend.iter().map(|(bought, share)| share * ranges.shed(bought, set)).sum::<f64>()
    };
    let width = |set: usize| ranges.failures as f64 * (range.levels[set][1] - range.levels[set][0]);
    let gains = (0..range.levels.len()).map(|set| (set, (shed(set) - range.bound).min(width(set))));
    gains.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|most| most.1 > gain).map(|most| most.0)
}

impl PlanSearch<'_, '_> {
    /// Takes the bound and the plans of each storm on its own. Says whether any limit has a price.
    pub(super) fn solve_priced_frontiers(&mut self) -> Stoppable<bool> {
        let mut has_prices = false;
        for storm in 0..self.oracle.storms() {
            if !self.is_closed() && self.oracle.tree(storm).failures.lines > 0 {
                has_prices |= self.solve_priced_frontier(storm)?;
            }
        }
        Ok(has_prices)
    }

    fn solve_priced_frontier(&mut self, storm: usize) -> Stoppable<bool> {
        let stop = self.monitor.stop();
        let Some(priced) = self.oracle.priced_loads(storm, &Damage::default(), stop)? else {
            return Ok(false);
        };
        let mut ranges = Ranges::new(self.study, self.oracle.tree(storm), self.threshold());
        let mut open = Open::default();
        open.add(Range::default());
        let proved = match self.proved_damage().cloned() {
            Some(damage) => self.oracle.priced_loads(storm, &damage, stop)?,
            None => None,
        };
        for loads in [self.oracle.loads_beyond(storm, |_| 0.0), priced].into_iter().chain(proved) {
            open.add_set(&mut ranges, loads, self.threshold());
        }
        let most_work = MOST_WORK * self.oracle.tree(storm).nodes.iter().len();
        while ranges.work < most_work && !self.is_closed() && !self.proof_lags() {
            let threshold = self.threshold();
            let mut goes_on = open.narrow(&mut ranges, threshold, stop);
            self.raise_lower_bound(
                open.lowest().map_or(threshold, |range| range.bound.min(threshold)),
            );
            if let Some(plan) = ranges.plan.take() {
                let attack = self.judge(&plan)?;
                if attack.shed > ranges.best + NARROW * (self.threshold() - self.lower).max(0.0)
                    && ranges.loads.len() < MOST_SETS
                    && let Some(loads) = self.oracle.priced_loads(storm, &attack.damage, stop)?
                {
                    open.add_set(&mut ranges, loads, self.threshold());
                    goes_on = goes_on.map(|_| true);
                }
            }
            if !goes_on? {
                break;
            }
        }
        Ok(true)
    }
}
