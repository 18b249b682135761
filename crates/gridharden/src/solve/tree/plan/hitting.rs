//! The plan as a hitting set, by depth-first search.
//!
//! A plan that beats the incumbent must harden part of every damage known to reach the threshold.
//! The search branches on the known damage with the fewest projects left to choose from, and asks
//! for new damage only when a plan hits all that is known. When no affordable plan is left, every
//! plan allows some known damage, so the least of their sheds is a lower bound.

use super::search::{Candidate, PlanSearch};
use crate::solve::tree::attack::Attack;
use crate::stop::Stoppable;
use crate::study::{Plan, ProjectId};

/// This search is for plans of a few projects. It gives up at more, or after this much work.
const DEEPEST: usize = 24;
pub(super) const MOST_WORK: u64 = 100_000_000;
/// The work after which the search over windows is the quicker, where it can be used.
pub(super) const LITTLE_WORK: u64 = 5_000_000;
/// A call on the oracle counts as much work as a look at this many sets.
const ORACLE_WORK: u64 = 1000;
/// The search looks at the clock this rarely, since a node is cheaper.
const NODES_BETWEEN_CHECKS: u64 = 16;
/// Sets of at most this many projects are packed first, since they leave room for the most others.
const SMALL_SET: u32 = 3;
/// A plan must be better by this share to take the lead, so that its equals do not.
const ROUNDING: f64 = 1e-12;

/// How a plan that hits all known damage is judged.
enum Judge {
    /// By the lower labels alone. The plan that leads by them is kept here.
    Labels(Candidate),
    /// In the full model, as the plan search's pass does it.
    FullModel,
}

impl PlanSearch<'_, '_> {
    /// Finds the best plan by the lower labels, so that only that plan needs a proof. Says whether
    /// it got to the end within this much `work`.
    pub(super) fn hit_labelled_damage(&mut self, work: u64) -> Stoppable<bool> {
        let first = Candidate { plan: self.leading_plan().clone(), shed_to_beat: self.threshold() };
        let mut sets = HittingSets::new(self, Judge::Labels(first), work);
        let (least, judge) = (sets.run(), sets.judge);
        if let Ok(Some(least)) = least {
            self.raise_lower_bound(least);
        }
        if let Judge::Labels(leading) = judge {
            self.offer(&leading.plan)?;
        }
        Ok(least?.is_some())
    }

    /// Closes the gap unless it gives up, with a proof for each plan that the labels let pass.
    pub(super) fn hit_known_damage(&mut self) -> Stoppable<()> {
        if let Some(least) = HittingSets::new(self, Judge::FullModel, MOST_WORK).run()? {
            self.raise_lower_bound(least);
        }
        Ok(())
    }
}

/// Sets of projects are bit sets, with the cheapest project as the lowest bit.
struct HittingSets<'s, 'a, 'o> {
    search: &'s mut PlanSearch<'a, 'o>,
    judge: Judge,
    projects: Vec<ProjectId>,
    costs: Vec<f64>,
    bit_of: Vec<usize>,
    /// The length of each set.
    words: usize,
    /// The projects that would stop each known damage, one set after another.
    known: Vec<u64>,
    least_shed: f64,
    chosen: Vec<usize>,
    /// For each depth in turn, the known sets that the plan so far misses, cut down to what it may
    /// still choose.
    missed: Vec<u64>,
    nodes: u64,
    /// The words of missed sets that were looked at, and the like for each call on the oracle.
    work: u64,
    most_work: u64,
}

fn bits(set: &[u64]) -> impl Iterator<Item = usize> + '_ {
    set.iter().enumerate().flat_map(|(index, &word)| {
        let rests = std::iter::successors(Some(word), |&rest| Some(rest & rest.wrapping_sub(1)));
        rests
            .take_while(|&rest| rest != 0)
            .map(move |rest| index * 64 + rest.trailing_zeros() as usize)
    })
}

fn has(set: &[u64], bit: usize) -> bool {
    set[bit / 64] >> (bit % 64) & 1 == 1
}

fn size(set: &[u64]) -> u32 {
    set.iter().map(|word| word.count_ones()).sum()
}

impl<'s, 'a, 'o> HittingSets<'s, 'a, 'o> {
    fn new(search: &'s mut PlanSearch<'a, 'o>, judge: Judge, most_work: u64) -> Self {
        let all = search.study.hardening.projects();
        let mut projects: Vec<_> = search.study.hardening.project_ids().collect();
        projects.sort_by(|&a, &b| all[a].cost.total_cmp(&all[b].cost));
        let mut bit_of = vec![0; all.len()];
        projects.iter().enumerate().for_each(|(bit, project)| bit_of[project.index()] = bit);
        Self {
            costs: projects.iter().map(|&project| all[project].cost).collect(),
            words: all.len().div_ceil(64),
            search,
            judge,
            projects,
            bit_of,
            known: Vec::new(),
            least_shed: f64::INFINITY,
            chosen: Vec::new(),
            missed: Vec::new(),
            nodes: 0,
            work: 0,
            most_work,
        }
    }

    /// Searches all plans, and returns a lower bound on their worst cases unless it gave up.
    fn run(&mut self) -> Stoppable<Option<f64>> {
        let limit = self.search.study.spending_limit();
        let mut allowed = vec![u64::MAX; self.words];
        self.keep_affordable(&mut allowed, limit);
        let threshold = self.search.threshold();
        for attack in std::mem::take(&mut self.search.oracle.known) {
            if attack.shed >= threshold {
                self.learn(attack);
            }
        }
        self.missed = self.known.iter().zip(allowed.iter().cycle()).map(|(a, b)| a & b).collect();
        let finished = self.explore(0, allowed, limit)?;
        Ok(finished.then_some(self.least_shed))
    }

    fn damage_for(&mut self, plan: Plan) -> Stoppable<Attack> {
        let Judge::Labels(leading) = &mut self.judge else { return self.search.judge(&plan) };
        let attack = self.search.oracle.find_damage(&plan, leading.shed_to_beat);
        if attack.shed < leading.shed_to_beat {
            *leading = Candidate { plan, shed_to_beat: attack.shed * (1.0 - ROUNDING) };
        }
        Ok(attack)
    }

    fn keep_affordable(&self, set: &mut [u64], money: f64) {
        let count = self.costs.partition_point(|&cost| cost <= money);
        for (index, word) in set.iter_mut().enumerate().skip(count / 64) {
            *word &= if index == count / 64 { (1 << (count % 64)) - 1 } else { 0 };
        }
    }

    fn learn(&mut self, attack: Attack) {
        let start = self.known.len();
        self.known.resize(start + self.words, 0);
        for project in
            attack.damage.items().iter().filter_map(|&item| self.search.study.project_of(item))
        {
            let bit = self.bit_of[project.index()];
            self.known[start + bit / 64] |= 1 << (bit % 64);
        }
        self.least_shed = self.least_shed.min(attack.shed);
        self.search.oracle.known.push(attack);
    }

    /// Searches the plans that add `allowed` projects for at most `money` to the chosen ones.
    /// Their missed sets are those from `start` on. Says whether it got through them all.
    fn explore(&mut self, start: usize, mut allowed: Vec<u64>, money: f64) -> Stoppable<bool> {
        self.nodes += 1;
        if self.nodes.is_multiple_of(NODES_BETWEEN_CHECKS) {
            self.search.monitor.stop().check()?;
        }
        if self.chosen.len() > DEEPEST || self.work > self.most_work {
            return Ok(false);
        }
        let words = self.words;
        let mut seen = self.known.len();
        if self.missed.len() == start {
            let plan = self.chosen.iter().map(|&bit| self.projects[bit]).collect();
            let attack = self.damage_for(plan)?;
            self.learn(attack);
            if self.search.is_closed() {
                return Ok(false);
            }
            self.work += ORACLE_WORK * words as u64;
        }
        loop {
            for set in self.known[seen..].chunks_exact(words) {
                if !self.chosen.iter().any(|&bit| has(set, bit)) {
                    self.missed
                        .extend(set.iter().zip(&allowed).map(|(set, allowed)| set & allowed));
                }
            }
            seen = self.known.len();
            self.work += (self.missed.len() - start) as u64;
            let Some(bit) = self.branch(start, money) else { return Ok(true) };
            allowed[bit / 64] &= !(1 << (bit % 64));

            let left = money - self.costs[bit];
            let mut then = allowed.clone();
            self.keep_affordable(&mut then, left);
            let end = self.missed.len();
            let mut cannot_hit = false;
            for at in (start..end).step_by(words) {
                if has(&self.missed[at..], bit) {
                    self.missed[at + bit / 64] &= !(1 << (bit % 64));
                } else if !cannot_hit {
                    let mut any = 0;
                    for (word, allowed) in then.iter().enumerate() {
                        let rest = self.missed[at + word] & allowed;
                        self.missed.push(rest);
                        any |= rest;
                    }
                    cannot_hit = any == 0;
                }
            }
            if !cannot_hit {
                self.chosen.push(bit);
                if !self.explore(end, then, left)? {
                    return Ok(false);
                }
                self.chosen.pop();
            }
            self.missed.truncate(end);
        }
    }

    /// The project to try next, unless the missed sets cannot all be hit with `money`.
    fn branch(&self, start: usize, money: f64) -> Option<usize> {
        let sets = || self.missed[start..].chunks_exact(self.words);
        let smallest = sets().min_by_key(|set| size(set))?;
        // Sets that share no project each cost at least their cheapest.
        let mut used = smallest.to_vec();
        let mut needed = self.costs[bits(smallest).next()?];
        for set in sets().filter(|set| size(set) <= SMALL_SET).chain(sets()) {
            if set.iter().zip(&used).all(|(set, used)| set & used == 0) {
                needed += self.costs[bits(set).next()?];
                if needed > money {
                    return None;
                }
                used.iter_mut().zip(set).for_each(|(used, set)| *used |= set);
            }
        }
        let worth =
            |bit: usize| sets().filter(|set| has(set, bit)).count() as f64 / self.costs[bit];
        bits(smallest)
            .map(|bit| (worth(bit), bit))
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|best| best.1)
    }
}
