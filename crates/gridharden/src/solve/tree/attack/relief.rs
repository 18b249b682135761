//! The labels of a feeder's ladder, for the damage that one plan allows.
//!
//! Each crossing gives two labels, for any price on its rule. The most that either reaches is convex in
//! that price, and a few grids, each finer than the last, find the least.

use rustc_hash::FxHashSet;

use super::edges::{Edges, Sums};
use super::proof::Proof;
use crate::solve::tree::labels::{LANES, Ladder, Values};
use crate::stop::Stoppable;

/// Beyond this many crossings, or values in the tables of their labels, the ladder is not used.
const MOST_CROSSINGS: usize = 100_000;
const MOST_VALUES: usize = 20_000_000;
/// The ratio between the prices of the first grid, and of the last; and the most grids.
const FIRST_RATIO: f64 = 1.5;
const LAST_RATIO: f64 = 1.002;
const MOST_GRIDS: usize = 8;
/// A step of the search takes about as long as this many vectors in a table, or buses in a sum.
const VALUES_PER_STEP: usize = 20;

pub(super) struct Relief {
    /// No damage sheds more.
    pub most: f64,
    /// The labels that reach above the floor, unless they are none or too many; and the most that the
    /// others reach.
    pub sums: Option<Sums>,
    pub left_out: f64,
}

impl Proof<'_> {
    /// `edges` are those of a fed root.
    pub(super) fn relief(&mut self, edges: &Edges, floor: f64) -> Stoppable<Option<Relief>> {
        let (study, tree) = (self.evaluator.study(), self.tree);
        let Some(ladder) = self.memory.ladder(study, tree, edges.top, self.stop)? else {
            return Ok(None);
        };
        let items: FxHashSet<_> =
            edges.list.iter().filter_map(|edge| tree.nodes[edge.node].item()).collect();
        let failures = edges.most.lines + edges.most.generators;
        let crossings =
            ladder.crossings(study, |item| items.contains(&item), failures, self.stop)?;
        if crossings.len() > MOST_CROSSINGS {
            return Ok(None);
        }
        let by_part = self.folder(&ladder, edges);
        let sheds: Vec<_> = (0..=ladder.top()).map(|rung| by_part(&ladder.sheds(rung))).collect();
        let top = &sheds[ladder.top()];
        let mut most = Sums::new(self, edges, 1, |_, part| top[part]).totals().fold(0.0, f64::max);
        let (mut labels, mut left_out) = (vec![top.clone()], 0.0_f64);
        let all: f64 = sheds[0].iter().sum();
        let mut price = all;
        for crossing in crossings {
            self.spend(ladder.island.buses.len() / VALUES_PER_STEP)?;
            let excess = ladder.excess(study, crossing).map(|values| by_part(&values));
            let label = |side: usize, price: f64, part: usize| {
                sheds[crossing.rung - 1 + side][part] + price * excess[side][part]
            };
            // The last crossing's price is a good start, unless it went to an extreme.
            let reached;
            (price, reached) = self.best_price(edges, label, price.clamp(all / 1e3, all), floor)?;
            most = most.max(reached);
            if reached <= floor {
                left_out = left_out.max(reached);
            } else if labels.len() * table_size(edges) <= MOST_VALUES {
                let parts = |side| (0..top.len()).map(|part| label(side, price, part)).collect();
                labels.extend([0, 1].map(parts));
            }
        }
        let sums = (most > floor && labels.len() * table_size(edges) <= MOST_VALUES)
            .then(|| Sums::new(self, edges, labels.len(), |label, part| labels[label][part]));
        Ok(Some(Relief { most, sums, left_out }))
    }

    /// A function that adds up the ladder's values for each part.
    fn folder(&self, ladder: &Ladder, edges: &Edges) -> impl Fn(&Values) -> Vec<f64> + use<> {
        let (tree, island, count) = (self.tree, &ladder.island, edges.list.len() + 1);
        let part = |node: Option<_>| node.map_or(0, |node| edges.part_of(node));
        let buses = island.buses.iter().map(|bus| part(tree.bus_nodes[bus.index()]));
        let generators =
            island.generators.iter().map(|unit| part(tree.generator_nodes[unit.0.index()]));
        let parts: Vec<usize> = buses.chain(generators).collect();
        move |values| {
            let mut sums = vec![0.0; count];
            let all = values.slots.iter().chain(&values.generators);
            all.zip(&parts).for_each(|(value, &part)| sums[part] += value);
            sums
        }
    }

    /// About the best price for two labels, or one that brings both down to `floor`; and what they reach.
    fn best_price(
        &mut self,
        edges: &Edges,
        label: impl Fn(usize, f64, usize) -> f64,
        start: f64,
        floor: f64,
    ) -> Stoppable<(f64, f64)> {
        let (mut best, mut ratio) = ((start, f64::INFINITY), FIRST_RATIO);
        for _ in 0..MOST_GRIDS {
            self.spend(2 * table_size(edges) / VALUES_PER_STEP)?;
            let prices: [f64; LANES] =
                std::array::from_fn(|at| best.0 * ratio.powi(at as i32 - LANES as i32 / 2));
            let value = |at: usize, part| label(at / LANES, prices[at % LANES], part);
            let totals: Vec<f64> = Sums::new(self, edges, 2 * LANES, value).totals().collect();
            let reached = |at: usize| totals[at].max(totals[LANES + at]);
            let at = (0..LANES).fold(LANES / 2, |a, b| if reached(b) < reached(a) { b } else { a });
            best = (prices[at], reached(at));
            if best.1 <= floor || ratio < LAST_RATIO {
                break;
            }
            ratio =
                if at == 0 || at == LANES - 1 { ratio.max(FIRST_RATIO) } else { ratio.powf(0.25) };
        }
        Ok(best)
    }
}

/// The values of one label in the tables of a search.
fn table_size(edges: &Edges) -> usize {
    (edges.list.len() + 1) * (edges.most.lines + 1) * (edges.most.generators + 1)
}
