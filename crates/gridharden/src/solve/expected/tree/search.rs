//! Branch and bound over the menus, the lowest bound first.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::rc::Rc;

use super::problem::{Allowed, Picks, Problem, places};
use super::relaxation::Relaxation;
use crate::solve::expected::aim::Aim;

/// Once the waiting nodes take about this many words, the search goes depth first.
const MOST_WORDS: usize = 25_000_000;
/// With so few menus the search is soon done, and leaves no gap.
const FEW_MENUS: usize = 16;

/// A problem, and the one that it is a restriction of.
struct Level {
    problem: Problem,
    outer: Option<(Rc<Level>, Allowed)>,
}

struct Node {
    level: Rc<Level>,
    allowed: Allowed,
    bound: f64,
    price: f64,
    /// Its share of the memory.
    words: usize,
}

struct Search<'a> {
    aim: Aim<'a>,
    picks: Picks,
    shed: f64,
    /// No plan that was set aside sheds less.
    floor: f64,
    /// What rounding may do to a shed.
    noise: f64,
    work: usize,
}

/// The best plan found, its shed, and a bound. The first node is explored even after a stop.
pub(super) fn best(problem: Problem, aim: &Aim) -> (Picks, f64, f64) {
    let gap = if problem.menus.len() <= FEW_MENUS { 0.0 } else { aim.gap };
    let picks = vec![0; problem.menus.len()];
    let (shed, noise) = (problem.shed(&picks), 1e-13 * problem.constant.abs());
    let mut search =
        Search { aim: Aim { gap, ..*aim }, picks, shed, floor: f64::INFINITY, noise, work: 0 };
    let allowed = problem.everything();
    let level = Rc::new(Level { problem, outer: None });
    let mut deep = vec![Node { level, allowed, bound: f64::NEG_INFINITY, price: 0.0, words: 0 }];
    let (mut waiting, mut words, mut reported) = (BinaryHeap::<Node>::new(), 0, 0);
    loop {
        let lower = || {
            let open = deep.iter().chain(waiting.peek()).map(|node| node.bound);
            open.fold(search.floor.min(search.shed), f64::min).max(0.0)
        };
        let is_over = search.work > aim.effort || search.work > 0 && aim.stop.is_due();
        if is_over || deep.is_empty() && waiting.is_empty() {
            let lower = lower();
            return (search.picks, search.shed, lower);
        } else if let Some(report) = aim.report.filter(|_| search.work > reported + reported / 2) {
            report(lower(), search.shed);
            reported = search.work;
        }
        let Some(node) = deep.pop().or_else(|| waiting.pop()) else { continue };
        words -= node.words;
        for child in search.explore(&node) {
            words += child.words;
            if words > MOST_WORDS { deep.push(child) } else { waiting.push(child) }
        }
    }
}

impl Search<'_> {
    fn cutoff(&self) -> f64 {
        self.aim.cutoff(self.shed) - self.noise
    }

    /// Whether a node with this bound can be set aside.
    fn closes(&mut self, bound: f64) -> bool {
        let closes = bound >= self.cutoff();
        if closes {
            self.floor = self.floor.min(bound + self.noise);
        }
        closes
    }

    fn explore(&mut self, node: &Node) -> Vec<Node> {
        self.work += 1;
        if self.closes(node.bound.max(0.0)) {
            return Vec::new();
        }
        let (outer, limit) = (&node.level.problem, self.aim.limit);
        let Some(allowed) = affordable(outer, node.allowed.clone(), limit) else {
            return Vec::new();
        };
        let problem = outer.restricted(&allowed);
        let enough =
            0.02 * self.aim.gap * self.shed.min(node.bound.max(0.01 * self.shed)) + self.noise;
        let relaxation = problem.relaxed(limit, node.price, self.cutoff(), enough);
        self.work += relaxation.work + outer.size() / 8;
        let level = Level { problem, outer: Some((node.level.clone(), allowed)) };
        let bound = relaxation.bound.max(node.bound);
        self.offer(&level, relaxation.under.picks.clone());
        if self.closes(bound) {
            return Vec::new();
        }
        for plan in relaxation.over.iter().chain([&relaxation.under]) {
            self.offer(&level, level.problem.fitted(plan.picks.clone(), limit));
        }
        if self.closes(bound) {
            return Vec::new();
        }
        let Some((menu, last)) = self.split(&level.problem, &relaxation) else {
            self.floor = self.floor.min(bound + self.noise);
            return Vec::new();
        };
        // A plan with an entry that is this far behind another sheds at least the cutoff.
        let allowed = level.problem.narrowed(relaxation.price, self.cutoff() - relaxation.bound);
        if allowed != level.problem.everything() {
            self.floor = self.floor.min(self.cutoff() + self.noise);
        }
        let cheaper = (2_u64 << last) - 1;
        let sides = [cheaper, !cheaper].into_iter().filter(|side| allowed[menu] & side != 0);
        let sides = sides.map(|side| {
            let mut allowed = allowed.clone();
            allowed[menu] &= side;
            allowed
        });
        let child = |level: &Rc<Level>, allowed: Allowed, more: usize| {
            let words = 12 + allowed.len() + more;
            Node { level: level.clone(), allowed, bound, price: relaxation.price, words }
        };
        // Children start from this problem only if it is much the smaller, which saves memory.
        if 2 * level.problem.size() <= outer.size() {
            let level = Rc::new(level);
            return sides.map(|allowed| child(&level, allowed, 8 * level.problem.size())).collect();
        }
        let widened = |inner: Allowed| {
            let mut allowed = level.outer.as_ref().map_or(Vec::new(), |outer| outer.1.clone());
            for (menu, bits) in level.problem.menus.iter().zip(inner) {
                allowed[menu.origin] =
                    places(bits).map(|own| 1_u64 << menu.entries[own].origin).sum();
            }
            allowed
        };
        sides.map(|allowed| child(&node.level, widened(allowed), 0)).collect()
    }

    /// The menu to branch on, and the last entry of its cheaper side. `None` if nothing is in doubt.
    fn split(&self, problem: &Problem, relaxation: &Relaxation) -> Option<(usize, usize)> {
        let under = &relaxation.under.picks;
        let by_budget = relaxation.over.as_ref().and_then(|over| {
            let cost = |menu: usize, picks: &Picks| problem.menus[menu].entries[picks[menu]].cost;
            let apart = |menu: usize| (cost(menu, &over.picks) - cost(menu, under)).abs();
            let differing = (0..under.len()).filter(|&menu| over.picks[menu] != under[menu]);
            let menu = differing.max_by(|&a, &b| apart(a).total_cmp(&apart(b)))?;
            Some((menu, under[menu].min(over.picks[menu])))
        });
        let Some((lost, menu)) = relaxation.torn else { return by_budget };
        let by_discord = (menu, under[menu].min(problem.menus[menu].entries.len() - 2));
        by_budget.filter(|_| 2.0 * lost < self.shed - relaxation.bound).or(Some(by_discord))
    }

    fn offer(&mut self, mut level: &Level, mut picks: Picks) {
        let shed = level.problem.shed(&picks);
        if shed < self.shed - self.noise && level.problem.cost(&picks) <= self.aim.limit {
            while let Some((outer, allowed)) = &level.outer {
                picks = level.problem.lifted(&picks, allowed);
                level = outer;
            }
            (self.picks, self.shed) = (picks, shed);
        }
    }
}

/// `allowed` without the entries that no plan within `limit` has. `None` if there is no such plan.
fn affordable(problem: &Problem, mut allowed: Allowed, limit: f64) -> Option<Allowed> {
    let cheapest: Picks = allowed.iter().map(|bits| bits.trailing_zeros() as usize).collect();
    let left = limit - problem.cost(&cheapest);
    for ((menu, bits), cheapest) in problem.menus.iter().zip(&mut allowed).zip(cheapest) {
        let least = menu.entries[cheapest].cost;
        *bits &= (1 << menu.entries.partition_point(|entry| entry.cost - least <= left)) - 1;
    }
    (left >= 0.0).then_some(allowed)
}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound)
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}
