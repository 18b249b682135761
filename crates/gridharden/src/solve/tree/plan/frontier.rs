//! Plans that grow outwards from the sources, by the tree knapsack.
//!
//! Call what a subtree sheds as one island its load. The worst of `k` failures loses at least the `k`
//! largest loads on the frontier of what is hardened. That sum is the least over τ of
//! `k·τ + Σ max(0, load − τ)`, and for one τ the best plan is a tree knapsack. The least over both is
//! a lower bound. It is the optimum if no unit can run an island and no limit binds.
//!
//! With microgrids the same knapsack, on what each subtree is worth to an attacker who pays τ for
//! each failure, proves nothing but gives better plans.

use rustc_hash::FxHashMap;

use super::PlanSearch;
use super::knapsack::{Exact, Knapsack, Piece, Purchase};
use crate::network::Item;
use crate::solve::tree::attack::{ByNode, Kind, NodeId, ReducedTree};
use crate::stop::{Stop, Stoppable};
use crate::study::{Plan, ProjectId, Study};

/// How many prices on failures are tried for a first plan. The price falls by the first factor in
/// the first half of them, where the best plan usually lies, and by the second factor after that.
const PRICES: i32 = 24;
const FINE_FALL: f64 = 0.9;
const COARSE_FALL: f64 = 0.75;

/// Lines of one project that hang from one other segment, or a line that no project hardens.
struct Segment {
    project: Option<ProjectId>,
    /// Its nodes whose parents are not its own.
    tops: Vec<NodeId>,
    /// The cost of its own lines.
    cost: f64,
    children: Vec<usize>,
}

/// The lines below the sources as a tree of segments. Segment 0 stands for the sources.
pub(super) struct Frontier<'a> {
    study: &'a Study,
    segments: Vec<Segment>,
    /// Whether a project has several segments, so that buying one of them is not all it costs.
    scattered: bool,
}

impl<'a> Frontier<'a> {
    pub(super) fn new(study: &'a Study, tree: &ReducedTree) -> Self {
        let segment =
            |project| Segment { project, tops: Vec::new(), cost: 0.0, children: Vec::new() };
        let mut segments = vec![segment(None)];
        let mut known = FxHashMap::default();
        let mut segment_of = tree.nodes.map(|_| None);
        for id in tree.nodes.ids() {
            let node = &tree.nodes[id];
            segment_of[id] = match (node.kind, segment_of[node.parent]) {
                (Kind::Fed(_), _) => Some(0),
                (Kind::Line(line), Some(above)) => {
                    let mut own: usize = above;
                    if node.project.is_none() || segments[above].project != node.project {
                        let next = segments.len();
                        own =
                            node.project.map_or(next, |p| *known.entry((above, p)).or_insert(next));
                        if own == next {
                            segments.push(segment(node.project));
                            segments[above].children.push(own);
                        }
                        segments[own].tops.push(id);
                    }
                    segments[own].cost += study.network.exposure(Item::Line(line)).cost;
                    Some(own)
                }
                _ => None,
            };
        }
        let mut counts = vec![0; study.hardening.projects().len()];
        segments.iter().filter_map(|segment| segment.project).for_each(|p| counts[p.index()] += 1);
        for segment in &mut segments {
            match segment.project {
                None => segment.cost = f64::INFINITY,
                Some(p) if counts[p.index()] == 1 => {
                    segment.cost = study.hardening.projects()[p].cost
                }
                Some(_) => {}
            }
        }
        Self { study, segments, scattered: counts.iter().any(|&count| count > 1) }
    }

    /// Charges each segment its whole project, so that every purchase is an affordable plan.
    fn charge_in_full(&mut self) {
        for segment in &mut self.segments {
            segment.cost =
                segment.project.map_or(segment.cost, |p| self.study.hardening.projects()[p].cost);
        }
    }

    /// The knapsack of the segments whose nodes are worth anything, and each piece's segment.
    pub(super) fn knapsack(
        &self,
        money: f64,
        worth: impl Fn(NodeId) -> f64,
    ) -> (Knapsack, Vec<usize>) {
        let (mut pieces, mut segments) = (Vec::new(), Vec::new());
        let mut open: Vec<(Option<usize>, &[usize])> = vec![(None, &self.segments[0].children)];
        while let Some((piece, children)) = open.pop() {
            let Some((&index, rest)) = children.split_first() else {
                let after = pieces.len();
                piece.into_iter().for_each(|at| pieces[at] = Piece { after, ..pieces[at] });
                continue;
            };
            open.push((piece, rest));
            let segment = &self.segments[index];
            let value = segment.tops.iter().map(|&node| worth(node)).sum();
            if value > 0.0 {
                open.push((Some(pieces.len()), &segment.children));
                pieces.push(Piece { cost: segment.cost, value, after: 0 });
                segments.push(index);
            }
        }
        (Knapsack { pieces, money }, segments)
    }

    pub(super) fn tops(&self, segment: usize) -> &[NodeId] {
        &self.segments[segment].tops
    }

    pub(super) fn plan(&self, purchase: &Purchase, segments: &[usize]) -> Plan {
        purchase.bought.iter().filter_map(|&piece| self.segments[segments[piece]].project).collect()
    }

    /// A bound on the `failures` largest `loads` that a plan leaves on its frontier, and the best plan.
    fn least_sum(
        &self,
        loads: &ByNode<f64>,
        failures: usize,
        stop: &Stop,
    ) -> Stoppable<(f64, Plan)> {
        let tops = self.segments.iter().flat_map(|segment| &segment.tops);
        let mut levels: Vec<f64> = tops.map(|&node| loads[node]).chain([0.0]).collect();
        levels.sort_unstable_by(f64::total_cmp);
        levels.dedup();
        let money = self.study.spending_limit();
        let knapsack = |at: usize| self.knapsack(money, |node| (loads[node] - levels[at]).max(0.0));
        let paid = |at: usize| failures as f64 * levels[at];

        // What is left over τ falls as τ rises, so the top of a range of levels bounds all of it.
        let mut best = (f64::INFINITY, Plan::default());
        let (mut ranges, mut open) = (vec![(0, levels.len() - 1, None)], Vec::new());
        while let Some((low, high, known)) = ranges.pop() {
            stop.check()?;
            if paid(low) >= best.0 {
                continue;
            }
            let left: f64 = known.unwrap_or_else(|| {
                let (knapsack, segments) = knapsack(high);
                let priced = knapsack.relax();
                let sum = paid(high) + priced.affordable.value;
                if sum < best.0 {
                    best = (sum, self.plan(&priced.affordable, &segments));
                }
                priced.bound
            });
            if paid(low) + left >= best.0 {
                continue;
            } else if low == high {
                open.push((paid(low) + left, low));
            } else {
                let middle = (low + high) / 2;
                ranges.extend([(low, middle, None), (middle + 1, high, Some(left))]);
            }
        }
        open.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for (bound, at) in open {
            if bound >= best.0 {
                break;
            }
            let (knapsack, segments) = knapsack(at);
            match knapsack.solve(&knapsack.relax(), best.0 - paid(at), stop) {
                Ok(Exact::Better(purchase)) => {
                    best = (paid(at) + purchase.value, self.plan(&purchase, &segments));
                }
                Ok(Exact::NoneBetter) => {}
                // No level that remains has a smaller bound.
                Ok(Exact::TooLarge) | Err(_) => return Ok((bound, best.1)),
            }
        }
        Ok(best)
    }
}

impl PlanSearch<'_, '_> {
    /// Takes the bound and the plan of each storm on its own.
    pub(super) fn solve_frontiers(&mut self) -> Stoppable<()> {
        let (study, stop) = (self.study, self.monitor.stop());
        for storm in 0..self.oracle.storms() {
            let (tree, loads) = (self.oracle.tree(storm), self.oracle.loads(storm));
            let unfed = tree.roots.iter().filter(|&&root| tree.nodes[root].kind == Kind::Unfed);
            let lost: f64 = unfed.map(|&root| loads[root]).sum();
            let mut frontier = Frontier::new(study, tree);
            let (bound, mut plan) = frontier.least_sum(&loads, tree.failures.lines, stop)?;
            if frontier.scattered && !self.is_affordable(&plan) {
                frontier.charge_in_full();
                plan = frontier.least_sum(&loads, tree.failures.lines, stop)?.1;
            }
            self.raise_lower_bound(lost + bound);
            self.offer(&plan)?;
            if self.is_closed() {
                break;
            }
        }
        Ok(())
    }

    /// Tries the knapsack's plan for a range of prices on failures, and offers the best.
    pub(super) fn grow_first_plan(&mut self) -> Stoppable<()> {
        let (study, stop) = (self.study, self.monitor.stop());
        let generators =
            study.hardening.plan_where(|project| matches!(project.items[0], Item::Generator(_)));
        let mut best = (self.threshold(), None);
        let bases = [Plan::default(), generators];
        for base in bases.iter().take(if bases[1] == bases[0] { 1 } else { 2 }) {
            let money = study.spending_limit() - study.hardening.cost(base);
            for storm in (0..self.oracle.storms()).filter(|_| money >= 0.0) {
                let mut frontier = Frontier::new(study, self.oracle.tree(storm));
                frontier.charge_in_full();
                let failures = self.oracle.tree(storm).failures.lines.max(1) as f64;
                let mut price = self.threshold() / failures;
                for step in 0..PRICES {
                    stop.check()?;
                    price = price.min(best.0 / failures)
                        * if step < PRICES / 2 { FINE_FALL } else { COARSE_FALL };
                    let worth = self.oracle.worth_at_price(storm, base, price);
                    let (knapsack, segments) = frontier.knapsack(money, |node| worth[node]);
                    let grown = frontier.plan(&knapsack.relax().affordable, &segments);
                    let plan = grown.projects().iter().chain(base.projects()).copied().collect();
                    let shed = self.oracle.find_damage(&plan, best.0).shed;
                    if shed < best.0 {
                        best = (shed, Some(plan));
                    }
                }
            }
        }
        best.1.map_or(Ok(()), |plan| self.offer(&plan))
    }
}
