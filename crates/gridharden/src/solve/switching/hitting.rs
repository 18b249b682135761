//! Whether any plan within the budget gets below a target, by depth-first search.
//!
//! Such a plan needs a [choice](Choices) against every known damage that reaches the target. The
//! search branches on the damage with the fewest choices left, and asks for new damage only when a
//! plan has one against all that is known.

use super::attack::{Goal, Scope};
use super::choices::Choices;
use super::oracle::Oracle;
use crate::stop::{Stop, Stoppable};
use crate::study::Plan;

/// Asking for new damage counts as looking at this many known ones.
const PROBE_WORK: u64 = 20_000;

pub(super) enum Verdict {
    /// No quick search finds a damage against this plan that reaches the target.
    Plan(Plan),
    /// Every plan allows a damage that sheds at least this, which is no less than the target.
    Refuted(f64),
    GaveUp,
}

pub(super) struct HittingSets<'s, 'a> {
    oracle: &'s mut Oracle<'a>,
    choices: &'s Choices,
    stop: &'s Stop,
    target: f64,
    scope: Scope,
    /// The work that may still be done, in known damages looked at.
    effort: u64,
    /// The choices against each known damage that reaches the target, and the least of their sheds.
    sets: Vec<Vec<usize>>,
    least_shed: f64,
    /// How much of the oracle's known damage has been looked through.
    read: usize,
    bought: Vec<bool>,
    /// By choice: how many bundles it still needs, and whether this branch has ruled it out.
    lacking: Vec<usize>,
    ruled_out: Vec<bool>,
}

impl<'s, 'a> HittingSets<'s, 'a> {
    pub(super) fn new(
        oracle: &'s mut Oracle<'a>,
        choices: &'s Choices,
        target: f64,
        scope: Scope,
        stop: &'s Stop,
    ) -> Self {
        Self {
            oracle,
            choices,
            stop,
            target,
            scope,
            effort: 0,
            sets: Vec::new(),
            least_shed: f64::INFINITY,
            read: 0,
            bought: vec![false; choices.bundles.len()],
            lacking: choices.needs.iter().map(Vec::len).collect(),
            ruled_out: vec![false; choices.needs.len()],
        }
    }

    pub(super) fn run(mut self, money: f64, effort: u64) -> Stoppable<Verdict> {
        self.effort = effort;
        self.read_known();
        let verdict = self.explore(Vec::new(), 0, money)?;
        Ok(verdict.unwrap_or(Verdict::Refuted(self.least_shed)))
    }

    fn read_known(&mut self) {
        for attack in
            self.oracle.known[self.read..].iter().filter(|attack| attack.shed >= self.target)
        {
            self.sets.push(self.choices.against(attack));
            self.least_shed = self.least_shed.min(attack.shed);
        }
        self.read = self.oracle.known.len();
    }

    fn is_hit(&self, set: usize) -> bool {
        self.sets[set].iter().any(|&choice| self.lacking[choice] == 0)
    }

    /// The bundles that `choice` still needs.
    fn unbought(&self, choice: usize) -> impl Iterator<Item = usize> + '_ {
        self.choices.needs[choice].iter().copied().filter(|&bundle| !self.bought[bundle])
    }

    fn set_bought(&mut self, bundles: &[usize], bought: bool) {
        for &bundle in bundles {
            self.bought[bundle] = bought;
            for &choice in &self.choices.bundles[bundle].choices {
                self.lacking[choice] =
                    if bought { self.lacking[choice] - 1 } else { self.lacking[choice] + 1 };
            }
        }
    }

    fn plan(&self) -> Plan {
        let bought = self.choices.bundles.iter().zip(&self.bought).filter(|(_, bought)| **bought);
        bought.flat_map(|(bundle, _)| bundle.projects.iter().copied()).collect()
    }

    /// Searches the plans that add at most `money` to what is bought. Of the first `seen` sets, that
    /// misses only `missed`. Gives `None` if no such plan gets below the target.
    fn explore(
        &mut self,
        mut missed: Vec<usize>,
        mut seen: usize,
        money: f64,
    ) -> Stoppable<Option<Verdict>> {
        let mut tried = Vec::new();
        loop {
            self.stop.check()?;
            missed.extend((seen..self.sets.len()).filter(|&set| !self.is_hit(set)));
            seen = self.sets.len();
            let work = if missed.is_empty() {
                PROBE_WORK
            } else {
                (missed.len() + self.bought.len() / 8) as u64
            };
            let Some(effort) = self.effort.checked_sub(work) else {
                return Ok(Some(Verdict::GaveUp));
            };
            self.effort = effort;
            if missed.is_empty() {
                let (plan, target) = (self.plan(), self.target);
                let goal = Goal { above: target.next_down(), tolerance: 0.0, enough: target };
                self.oracle.probe(&plan, goal, self.scope, self.stop)?;
                self.read_known();
                if (seen..self.sets.len()).all(|set| self.is_hit(set)) {
                    return Ok(Some(Verdict::Plan(plan)));
                }
                continue;
            }
            let Some((choice, cost)) = self.branch(&missed, money) else { break };
            let bundles: Vec<_> = self.unbought(choice).collect();
            self.set_bought(&bundles, true);
            let rest = missed.iter().copied().filter(|&set| !self.is_hit(set)).collect();
            if let Some(verdict) = self.explore(rest, seen, money - cost)? {
                return Ok(Some(verdict));
            }
            self.set_bought(&bundles, false);
            self.ruled_out[choice] = true;
            tried.push(choice);
        }
        tried.into_iter().for_each(|choice| self.ruled_out[choice] = false);
        Ok(None)
    }

    /// The choice to try next and its cost, unless `money` cannot hit all of `missed`.
    fn branch(&self, missed: &[usize], money: f64) -> Option<(usize, f64)> {
        let mut prices: Vec<f64> = self.choices.bundles.iter().map(|bundle| bundle.cost).collect();
        let price = |prices: &[f64], choice: usize| {
            self.unbought(choice).map(|bundle| prices[bundle]).sum::<f64>()
        };
        let costs: Vec<f64> =
            (0..self.lacking.len()).map(|choice| price(&prices, choice)).collect();
        let open = |set: usize| {
            self.sets[set]
                .iter()
                .copied()
                .filter(|&choice| !self.ruled_out[choice] && costs[choice] <= money)
        };
        let mut by_size: Vec<_> = missed.iter().map(|&set| (open(set).count(), set)).collect();
        by_size.sort_unstable();
        // Each set is charged the price of its cheapest choice, and that comes off the price of each
        // of its choices. No bundle is charged more than its cost, so a plan costs at least the sum.
        let (mut charged, mut hits) = (0.0, vec![0.0; costs.len()]);
        for &(size, set) in &by_size {
            open(set).for_each(|choice| hits[choice] += 1.0 / size as f64);
            let charge =
                open(set).map(|choice| price(&prices, choice)).fold(f64::INFINITY, f64::min);
            charged += charge;
            if charged * (1.0 - 1e-12) > money {
                return None;
            }
            for choice in open(set).filter(|_| charge > 0.0) {
                let left = (1.0 - charge / price(&prices, choice)).max(0.0);
                self.unbought(choice).for_each(|bundle| prices[bundle] *= left);
            }
        }
        let worth = |&choice: &usize| hits[choice] / costs[choice];
        let choice = open(by_size[0].1).max_by(|a, b| worth(a).total_cmp(&worth(b)))?;
        Some((choice, costs[choice]))
    }
}
