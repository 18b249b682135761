//! The best share-out over the curves as they stand, its bound, and where to look closer.
//!
//! The share-out picks one of the plans found for each feeder. The bound picks one stretch for each
//! instead, at the best that a plan in it could be. Every plan lies in some stretch, so no share-out
//! of any plans does better. Solving more budgets shortens the stretches, until the two meet.

use super::curve::{Curve, Stretch};
use super::knapsack::{Packing, pack};
use crate::result::Outlay;
use crate::solve::ABSOLUTE_GAP;
use crate::study::COST_ROUNDING;
use crate::study::Costs;

/// The share of the gap that each point of a curve may leave open.
pub(super) const POINT_GAP: f64 = 0.25;
/// The share that the stretches may leave open.
const STRETCH_GAP: f64 = 0.5;
/// The share that each knapsack may leave open.
const KNAPSACK_GAP: f64 = 0.0625;
/// Where plans are only estimated, the stretches are not narrowed beyond this gap.
const ESTIMATED_GAP: f64 = 0.04;
/// The most stretches of one feeder that a round looks into, besides the one that the bound picks.
const STRETCHES_IN_A_ROUND: usize = 2;

pub(super) struct ShareOut {
    /// Its choices are places in each curve's points.
    pub packing: Packing,
    pub lower: f64,
    pub is_proved: bool,
    stretches: Vec<Vec<Stretch>>,
    offers: Vec<Vec<Outlay>>,
    budget: f64,
    gap: f64,
}

impl ShareOut {
    pub(super) fn new(feeders: &[(&Curve, &Costs)], budget: f64, gap: f64) -> Self {
        let offers: Vec<Vec<_>> = feeders
            .iter()
            .map(|(curve, _)| curve.points.iter().map(|point| point.outlay()).collect())
            .collect();
        let stretches: Vec<_> =
            feeders.iter().map(|(curve, costs)| curve.stretches(costs, budget)).collect();
        let packing = pack(&offers, budget * (1.0 + COST_ROUNDING), KNAPSACK_GAP * gap);
        let lower = best_case(&stretches, |stretch| stretch.proved, budget, gap).lower;
        let allowed = gap * packing.shed + ABSOLUTE_GAP * feeders.len() as f64;
        let points = || feeders.iter().flat_map(|(curve, _)| &curve.points);
        let is_sampled = points().filter_map(|own| own.interval).any(|[low, high]| low < high);
        let is_proved = packing.shed - lower <= allowed && !is_sampled;
        let gap = if is_sampled { gap.max(ESTIMATED_GAP) } else { gap };
        Self { packing, lower, is_proved, stretches, offers, budget, gap }
    }

    /// For each feeder, the budgets to solve next. All are empty once more would not help.
    ///
    /// This takes the plans found to be the best at their budgets. Where a time limit left that in
    /// doubt, solving the budgets around them would not settle it.
    pub(super) fn wanted(&self) -> Vec<Vec<f64>> {
        let Packing { shed, price, relaxed, ref chosen, .. } = self.packing;
        let hoped = best_case(&self.stretches, |stretch| stretch.found, self.budget, self.gap);
        if self.is_proved || shed - hoped.lower <= STRETCH_GAP * self.gap * shed {
            return vec![Vec::new(); self.offers.len()];
        }
        // With money counted at its price, a plan that is this much behind its feeder's best is in
        // no share-out that is better by more than the gap.
        let half_gap = STRETCH_GAP * self.gap / 2.0;
        let behind = (shed - relaxed - half_gap * shed).max(0.0);
        let wanted = |index: usize| {
            let (offers, stretches) = (&self.offers[index], &self.stretches[index]);
            let priced = offers.iter().map(|offer| offer.shed + price * offer.cost);
            let best = priced.fold(f64::INFINITY, f64::min);
            let enough = best + behind - half_gap * offers[chosen[index]].shed;
            let value = |stretch: &Stretch| stretch.found + price * stretch.cost;
            let is_open =
                |stretch: &&Stretch| !stretch.wanted.is_empty() && value(stretch) < enough;
            let mut open: Vec<_> = stretches.iter().filter(is_open).collect();
            open.sort_by(|a, b| value(a).total_cmp(&value(b)));
            open.truncate(STRETCHES_IN_A_ROUND);
            open.push(&stretches[hoped.chosen[index]]);
            open.iter().flat_map(|stretch| stretch.wanted.iter().copied()).collect()
        };
        (0..self.offers.len()).map(wanted).collect()
    }
}

/// The best choice of one stretch for each feeder, if each held a plan with this `shed`.
fn best_case(
    stretches: &[Vec<Stretch>],
    shed: fn(&Stretch) -> f64,
    budget: f64,
    gap: f64,
) -> Packing {
    let outlay = |stretch: &Stretch| Outlay { cost: stretch.cost, shed: shed(stretch) };
    let menus: Vec<Vec<_>> = stretches.iter().map(|own| own.iter().map(outlay).collect()).collect();
    // A stretch's cost may be above that of a plan in it by rounding.
    pack(&menus, budget * (1.0 + 2.0 * COST_ROUNDING), KNAPSACK_GAP * gap)
}
