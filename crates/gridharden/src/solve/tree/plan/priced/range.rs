//! A bound on the plans whose levels lie in one range.
//!
//! A plan's *level* under some loads is the `k`-th largest load on its frontier. If that lies from
//! `low` to `high`, the `k` largest add up to at least `k·low`, plus `load − low` for each load above
//! `high`. So for any mix of the sets of loads and any price on money, one pass over the knapsack gives
//! a bound. The best mix and price are those of a small LP over the purchases that the passes have found.

use std::rc::Rc;

use super::super::frontier::Frontier;
use super::super::knapsack::{Exact, Knapsack, Purchase};
use crate::lp::Tableau;
use crate::solve::tree::attack::{Loads, NodeId, ReducedTree};
use crate::stop::{Stop, Stoppable};
use crate::study::{Plan, Study};

/// The most passes for one range, and how many of them an exact knapsack counts as.
const MOST_PASSES: usize = 40;
const EXACT_PASSES: usize = 100;
/// The LP after a pass takes as long as this many pieces.
const LP_WORK: usize = 300;
/// The passes end once they can gain no more than this share of what the bound lacks.
const CLOSE: f64 = 0.03;
/// A purchase is known by this many of its largest loads for each failure, and as many again for 8 more.
const LARGEST: usize = 4;

#[derive(Clone, Default)]
pub(super) struct Range {
    /// For each set of loads, the lowest and highest level, and its share in the best mix.
    pub levels: Vec<[f64; 2]>,
    pub mix: Vec<f64>,
    pub price: f64,
    pub bound: f64,
    /// The purchases in the LP's answer, each with its share.
    pub blend: Vec<(Rc<Bought>, f64)>,
    pub is_exact: bool,
}

/// What a purchase costs, and the largest that it leaves of each set of loads, in falling order.
pub(super) struct Bought {
    cost: f64,
    largest: Vec<Vec<f64>>,
}

pub(super) struct Ranges<'a> {
    study: &'a Study,
    frontier: Frontier<'a>,
    knapsack: Knapsack,
    segments: Vec<usize>,
    pub failures: usize,
    pub loads: Vec<Loads>,
    /// The least that the loads allow a plan so far, and that plan until it is taken.
    pub best: f64,
    pub plan: Option<Plan>,
    /// The pieces that all passes have looked at.
    pub work: usize,
}

impl<'a> Ranges<'a> {
    pub(super) fn new(study: &'a Study, tree: &ReducedTree, best: f64) -> Self {
        let frontier = Frontier::new(study, tree);
        let (knapsack, segments) = frontier.knapsack(study.spending_limit(), |_| 1.0);
        let failures = tree.failures.lines;
        Self {
            study,
            frontier,
            knapsack,
            segments,
            failures,
            loads: Vec::new(),
            best,
            plan: None,
            work: 0,
        }
    }

    fn tops(&self, piece: usize) -> &[NodeId] {
        self.frontier.tops(self.segments[piece])
    }

    /// What the worst damage by one set of loads sheds under a purchase.
    pub(super) fn shed(&self, bought: &Bought, set: usize) -> f64 {
        self.loads[set].base + bought.largest[set].iter().take(self.failures).sum::<f64>()
    }

    fn paid(&self, range: &Range, set: usize) -> f64 {
        self.loads[set].base + self.failures as f64 * range.levels[set][0]
    }

    /// For each set of loads, what each piece leaves if it is not bought.
    fn values(&self, range: &Range) -> Vec<Vec<f64>> {
        let by_piece = |(loads, &levels): (&Loads, &[f64; 2])| {
            let value =
                |piece| over(self.tops(piece).iter().map(|&node| loads.by_node[node]), levels);
            (0..self.segments.len()).map(value).collect()
        };
        self.loads.iter().zip(&range.levels).map(by_piece).collect()
    }

    /// Gives the knapsack the values of a mix, and returns what every plan pays beyond those.
    fn set_mix(&mut self, range: &Range, mix: &[f64], values: &[Vec<f64>]) -> f64 {
        self.work += self.segments.len() + LP_WORK;
        let pieces = &mut self.knapsack.pieces;
        pieces.iter_mut().for_each(|piece| piece.value = 0.0);
        for (share, values) in mix.iter().zip(values).filter(|set| *set.0 > 0.0) {
            pieces.iter_mut().zip(values).for_each(|(piece, value)| piece.value += share * value);
        }
        mix.iter().enumerate().map(|(set, share)| share * self.paid(range, set)).sum()
    }

    /// Raises the bound of `range` as far as a mix and a price can.
    pub(super) fn relax(&mut self, range: &mut Range) {
        let values = self.values(range);
        let mut known: Vec<_> = range.blend.iter().map(|part| Rc::clone(&part.0)).collect();
        known.push(self.note(&Purchase::default()));
        let (mut mix, mut price, mut most) = (range.mix.clone(), range.price, f64::NEG_INFINITY);
        for _ in 0..MOST_PASSES {
            let paid = self.set_mix(range, &mix, &values);
            let (left, purchase) = self.knapsack.best_at(price);
            if paid + left > most {
                (most, range.mix, range.price) = (paid + left, mix, price);
            }
            known.push(self.note(&purchase));
            let Some(answer) = self.best_blend(range, &known) else { break };
            let shares = known.iter().cloned().zip(answer.shares);
            range.blend = shares.filter(|part| part.1 > 0.0).collect();
            if most >= self.best || answer.shed - most <= CLOSE * (self.best - most) {
                break;
            }
            (mix, price) = (answer.mix, answer.price);
        }
        range.bound = range.bound.max(most);
    }

    /// Raises it by the exact knapsack of its best mix.
    pub(super) fn solve(&mut self, range: &mut Range, stop: &Stop) -> Stoppable<()> {
        let paid = self.set_mix(range, &range.mix, &self.values(range));
        self.work += EXACT_PASSES * self.segments.len();
        let bound = match self.knapsack.solve(&self.knapsack.relax(), self.best - paid, stop)? {
            Exact::Better(purchase) => {
                self.note(&purchase);
                paid + purchase.value
            }
            Exact::NoneBetter => self.best,
            Exact::TooLarge => range.bound,
        };
        (range.bound, range.is_exact) = (range.bound.max(bound), true);
        Ok(())
    }

    /// Keeps the plan of `purchase` if it is the best so far.
    fn note(&mut self, purchase: &Purchase) -> Rc<Bought> {
        let mut is_bought = vec![false; self.segments.len()];
        purchase.bought.iter().for_each(|&piece| is_bought[piece] = true);
        let (mut exposed, mut at) = (Vec::new(), 0);
        while let Some(piece) = self.knapsack.pieces.get(at) {
            if !is_bought[at] {
                exposed.extend(self.tops(at));
            }
            at = if is_bought[at] { at + 1 } else { piece.after };
        }
        let most = LARGEST * (self.failures + 8);
        let largest = |loads: &Loads| {
            let all = exposed.iter().map(|&node| loads.by_node[node]);
            let mut all: Vec<f64> = all.filter(|&load| load > 0.0).collect();
            if all.len() > most {
                all.select_nth_unstable_by(most, |a, b| b.total_cmp(a));
                all = all[..most].to_vec();
            }
            all.sort_unstable_by(|a, b| b.total_cmp(a));
            all
        };
        let bought =
            Bought { cost: purchase.cost, largest: self.loads.iter().map(largest).collect() };
        let shed = (0..self.loads.len()).map(|set| self.shed(&bought, set)).fold(0.0, f64::max);
        if shed < self.best && purchase.cost <= self.knapsack.money {
            let plan = self.frontier.plan(purchase, &self.segments);
            if self.study.hardening.cost(&plan) <= self.knapsack.money {
                (self.best, self.plan) = (shed, Some(plan));
            }
        }
        Rc::new(bought)
    }

    /// The affordable blend of `known` purchases whose largest bound is the least.
    fn best_blend(&self, range: &Range, known: &[Rc<Bought>]) -> Option<Answer> {
        let row = |set: usize| -> Vec<f64> {
            let left =
                |bought: &Rc<Bought>| over(bought.largest[set].iter().copied(), range.levels[set]);
            known.iter().map(|bought| self.paid(range, set) + left(bought)).collect()
        };
        let rows: Vec<_> = (0..self.loads.len()).map(row).collect();
        let most = 2.0 * rows.iter().flatten().fold(1.0, |most, &shed| shed.max(most));
        // The last column is the share of `most` by which every row is below it.
        let last = |value| {
            (0..=known.len()).map(|at| if at < known.len() { 0.0 } else { value }).collect()
        };
        let mut lp = Tableau::new(last(-most), last(1.0));
        for row in rows {
            lp.add_row(row.into_iter().chain([most]).enumerate().collect(), most, false);
        }
        lp.add_row(
            known.iter().map(|bought| bought.cost).chain([0.0]).enumerate().collect(),
            self.knapsack.money,
            false,
        );
        lp.add_row((0..known.len()).map(|at| (at, 1.0)).collect(), 1.0, true);
        let mut mix: Vec<f64> =
            lp.solve().then(|| lp.prices().take(self.loads.len() + 1).collect())?;
        let (price, sum) = (mix.pop()?, mix.iter().sum::<f64>());
        (sum > 0.0).then(|| Answer {
            shares: (0..known.len()).map(|at| lp.value(at)).collect(),
            shed: most * (1.0 - lp.value(known.len())),
            mix: mix.iter().map(|share| share / sum).collect(),
            price: price / sum,
        })
    }
}

struct Answer {
    shares: Vec<f64>,
    shed: f64,
    mix: Vec<f64>,
    price: f64,
}

/// What `loads` add to a plan whose level lies from `low` to `high`.
fn over(loads: impl Iterator<Item = f64>, [low, high]: [f64; 2]) -> f64 {
    loads.filter(|&load| load > high).map(|load| load - low).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dispatch::Evaluator;
    use crate::solve::tree::Tree;
    use crate::testing::{Dice, Feeder, assert_at_most, noise, seeds};

    /// Every purchase of pieces that each come with their parent.
    fn purchases(knapsack: &Knapsack, at: usize) -> Vec<Purchase> {
        let Some(piece) = knapsack.pieces.get(at) else { return vec![Purchase::default()] };
        let with = purchases(knapsack, at + 1).into_iter().map(|mut purchase| {
            purchase.cost += piece.cost;
            purchase.bought.push(at);
            purchase
        });
        with.chain(purchases(knapsack, piece.after)).filter(|p| p.cost <= knapsack.money).collect()
    }

    #[test]
    fn a_range_bounds_every_purchase_whose_levels_are_in_it() {
        let (stop, mut tight) = (Stop::default(), 0);
        for seed in seeds(60) {
            let (study, mut dice) =
                (Feeder::new(seed).study().with_line_failures(2), Dice::new(seed));
            let evaluator = Evaluator::new(&study);
            let oracle = Tree::new(&study, &evaluator, &stop).unwrap().oracle;
            let mut ranges = Ranges::new(&study, oracle.tree(0), 0.0);
            for _ in 0..3 {
                let by_node = oracle.tree(0).nodes.map(|_| dice.below(120) as f64 - 20.0);
                ranges.loads.push(Loads { base: dice.below(50) as f64, by_node });
            }
            for purchase in purchases(&ranges.knapsack, 0) {
                let bought = ranges.note(&purchase);
                let shed = (0..3).map(|set| ranges.shed(&bought, set)).fold(0.0, f64::max);
                let around = |largest: &Vec<f64>| {
                    let level = largest.get(ranges.failures - 1).copied().unwrap_or(0.0);
                    [level * dice.pick(&[0.0, 0.9, 1.0, 1.0]), level + dice.pick(&[0.0, 0.0, 30.0])]
                };
                let levels = bought.largest.iter().map(around).collect();
                let mut range = Range { levels, mix: vec![1.0, 0.0, 0.0], ..Range::default() };
                ranges.best = 1e6;
                ranges.relax(&mut range);
                ranges.solve(&mut range, &stop).unwrap();
                assert_at_most(range.bound, shed, seed);
                tight += usize::from(range.bound >= shed - noise(shed));
            }
        }
        assert!(tight > 30, "{tight}");
    }
}
