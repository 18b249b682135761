//! Bounds for an island with a source that cannot simply serve all of its load.
//!
//! Load is shed for one broken limit after another, each time at the least cost. If that ends within
//! all limits, it is a real dispatch and gives the upper bound. The cost of the last kW shed is a
//! price for each limit, and any prices give a lower bound by weak duality. Where one limit binds,
//! or several that no load has in common, the two agree.

use super::breach::Breach;
use super::fed::{self, Support};
use super::{Bracket, Dispatch, Power, limits};
use crate::network::Island;
use crate::study::{ReactiveShedding, Scenario, Study};

/// The most limits that are relieved in one period. What is still too much is shed evenly.
const MOST_LIMITS: usize = 40;
/// The most limits that are priced on their own. The first are the worst.
const MOST_ALONE: usize = 4;
/// Sums over all loads may differ by this share of them through rounding alone.
const ROUNDING: f64 = 1e-13;

/// A rule that every feasible dispatch keeps: what it draws, at these prices, is at most `allowed`.
#[derive(Clone)]
struct Prices {
    by_slot: Vec<Power>,
    allowed: f64,
}

/// One period of one scenario. Its figures are in weighted kW.
struct Period<'a> {
    study: &'a Study,
    island: &'a Island,
    scenario: &'a Scenario,
    index: usize,
    /// By slot.
    loads: Vec<Power>,
    worth: Vec<f64>,
}

pub(super) fn bracket(study: &Study, island: &Island, scenario: &Scenario) -> Bracket {
    let (mut lower, mut upper, mut worth, mut priced) = (0.0, 0.0, 0.0, Vec::new());
    for index in 0..scenario.load.len() {
        if fed::serve_period(study, island, scenario, index).is_some() {
            continue;
        }
        let period = Period::new(study, island, scenario, index);
        let mut rules = Vec::new();
        let supports = [Support::Full, Support::Local, Support::Off];
        let shed = supports.into_iter().find_map(|support| period.shed(support, &mut rules));
        let all: f64 = period.worth.iter().sum();
        upper += shed.unwrap_or(all);
        worth += all;
        if let Some((least, prices)) = period.best_bound(rules) {
            lower += least;
            priced.push(prices);
        }
    }
    for &(id, slot) in &island.storage {
        // The bounds so far took its energy as spread evenly. It may go where it is worth the most.
        let mut prices: Vec<f64> = priced.iter().map(|prices| prices.by_slot[slot].p).collect();
        prices.sort_by(|a, b| b.total_cmp(a));
        let mut left = study.stored_kw_periods(id, scenario);
        for price in prices {
            let kw = left.min(study.network.storage()[id].p_max_kw);
            lower -= price * (kw - study.steady_kw(id, scenario));
            left -= kw;
        }
    }
    let hours = scenario.probability * study.operation.hours_per_period;
    let lower = if upper - lower <= ROUNDING * worth { upper } else { lower.max(0.0) };
    Bracket { lower: lower * hours, upper: upper * hours }
}

impl<'a> Period<'a> {
    fn new(study: &'a Study, island: &'a Island, scenario: &'a Scenario, index: usize) -> Self {
        let figures = island.buses.iter().map(|&id| {
            let bus = &study.network.buses()[id];
            let load = Power { p: bus.p_kw, q: bus.q_kvar } * scenario.load_factor(id, index);
            (load, bus.weight * load.p.max(0.0))
        });
        let (loads, worth) = figures.unzip();
        Self { study, island, scenario, index, loads, worth }
    }

    fn is_proportional(&self) -> bool {
        self.study.operation.reactive_shedding == ReactiveShedding::Proportional
    }

    /// The shed of a feasible dispatch with this support, if one is found. Adds the limits it met.
    fn shed(&self, support: Support, rules: &mut Vec<Prices>) -> Option<f64> {
        let (study, island, kvar) = (self.study, self.island, self.is_proportional());
        let mut dispatch = fed::dispatch(study, island, self.scenario, self.index, kvar, support);
        let loads = dispatch.served.clone();
        let mut shares = vec![1.0; loads.len()];
        for _ in 0..MOST_LIMITS {
            let Some(breach) = Breach::worst(study, island, &dispatch.flows(island)) else { break };
            let allowed = usage(&breach.usage, &dispatch, island) - breach.excess;
            let Some(price) = breach.relieve(&loads, &self.worth, &mut shares) else { break };
            let by_slot = breach.usage.iter().map(|&usage| usage * price).collect();
            rules.push(Prices { by_slot, allowed: allowed * price });
            for (slot, served) in dispatch.served.iter_mut().enumerate() {
                *served = loads[slot] * shares[slot];
            }
        }
        let factor = match support {
            Support::Off => limits::feasible_factor(study, island, &dispatch),
            _ => limits::holds(study, island, &dispatch).then_some(1.0)?,
        };
        // The source serves its own bus whatever else is shed.
        let lost = (1..loads.len()).map(|slot| self.worth[slot] * (1.0 - factor * shares[slot]));
        Some(lost.sum())
    }

    /// The best of the bounds that the first rules give alone, and that all give together.
    fn best_bound(&self, mut rules: Vec<Prices>) -> Option<(f64, Prices)> {
        if let [first, rest @ ..] = rules.as_slice()
            && !rest.is_empty()
        {
            let mut all = first.clone();
            for rule in rest {
                all.by_slot.iter_mut().zip(&rule.by_slot).for_each(|(sum, &own)| *sum += own);
                all.allowed += rule.allowed;
            }
            rules.truncate(MOST_ALONE);
            rules.push(all);
        }
        let bounds = rules.into_iter().map(|prices| (self.bound(&prices), prices));
        bounds.filter(|bound| bound.0 > 0.0).max_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// Each load pays for what it draws or is shed, and each unit earns all that it can.
    fn bound(&self, prices: &Prices) -> f64 {
        let network = &self.study.network;
        let mut bound = -prices.allowed;
        for (slot, (&load, &price)) in self.loads.iter().zip(&prices.by_slot).enumerate() {
            bound += if self.is_proportional() {
                self.worth[slot].min(price.times(load))
            } else {
                self.worth[slot].min(price.p * load.p) + (price.q * load.q).min(0.0)
            };
            bound -= price.q.max(0.0) * network.buses()[self.island.buses[slot]].capacitor_kvar;
        }
        for &(id, slot) in &self.island.generators {
            let (unit, price) = (&network.generators()[id], prices.by_slot[slot]);
            let kvar = (price.q * unit.q_max_kvar).max(price.q * unit.q_min_kvar);
            bound -= price.p * unit.p_max_kw + kvar;
        }
        for &(id, slot) in &self.island.storage {
            let price = prices.by_slot[slot];
            bound -= price.p * self.study.steady_kw(id, self.scenario)
                + price.q.max(0.0) * network.storage()[id].q_max_kvar;
        }
        bound
    }
}

/// How much of a limit `dispatch` takes up.
fn usage(by_slot: &[Power], dispatch: &Dispatch, island: &Island) -> f64 {
    let supply = dispatch.supply(island);
    let own = |slot: usize| {
        by_slot[slot].times(dispatch.served[slot]) - by_slot[slot].times(supply[slot])
    };
    (0..by_slot.len()).map(own).sum()
}
