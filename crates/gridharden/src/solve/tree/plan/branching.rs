//! Branch and cut: whether any affordable plan keeps the worst case under a target.
//!
//! The relaxation gives the least cost of a fractional plan that meets the cuts found so far. At
//! each node of a depth-first search:
//!
//! 1. The separators add cuts until they find none, or until the bound stalls. A whole plan is
//!    judged in the full model, and cut off by its own worst damage.
//! 2. If the bound is above the budget, the branch ends.
//! 3. Otherwise a heuristic looks for plans near the fractional plan, and the search branches.
//!
//! Each better plan lowers the target, and a cut for one target holds for every lower target. When
//! no branch is left, the target is a lower bound. Targets are tried from easy to hard, so that a
//! time limit finds a good bound in hand.

use std::ops::Range;

use super::PlanSearch;
use super::choices::Choices;
use super::pseudocosts::{Branch, Pseudocosts};
use super::relaxation::{BUDGET, Relaxation, Relaxed, is_fractional};
use super::repair::{Heuristic, Repair};
use crate::lp::Column;
use crate::solve::tree::attack::{Cut, InChain, Separator, Step, WHOLE};
use crate::stop::Stoppable;

/// The gaps that are proved in turn. The last stands for the gap that was asked for.
const GAPS: [f64; 7] = [0.3, 0.18, 0.095, 0.045, 0.02, 0.0095, 0.0];
/// Each gap starts a new search, so these are skipped while the last search took few nodes.
const OPTIONAL_GAPS: Range<f64> = 0.01..0.09;
const MANY_NODES: u64 = 1500;
/// A gap is also skipped if proving it would raise the lower bound by less than this part of it.
const LEAST_GAIN: f64 = 0.25;
/// The bound has stalled if so many rounds of cuts closed less than this share of its distance to
/// the budget. The root gets more rounds, because its cuts serve every branch.
const STALL_SHARE: f64 = 0.03;
const ROUNDS_AT_ROOT: usize = 30;
const ROUNDS_BELOW_ROOT: usize = 4;

impl PlanSearch<'_, '_> {
    /// Closes the gap. The `heuristic` only finds good plans sooner.
    pub(super) fn branch_and_cut(&mut self, heuristic: &dyn Heuristic) -> Stoppable<()> {
        let choices = &Choices::new(self.study, &self.oracle.trees());
        let storms = 0..self.oracle.storms();
        let mut separators: Vec<_> = storms.map(|storm| self.oracle.separator(storm)).collect();
        heuristic.at_start(&mut Repair { choices, separators: &mut separators }, self)?;
        let mut pseudocosts = Pseudocosts::default();
        let mut nodes = 0;
        for gap in GAPS {
            let is_needless = OPTIONAL_GAPS.contains(&gap) && nodes < MANY_NODES;
            if is_needless || self.threshold_at(gap) <= self.lower * (1.0 + gap * LEAST_GAIN) {
                continue;
            }
            let mut branching = Branching {
                relaxation: Relaxation::new(choices, self.study.spending_limit())?,
                search: self,
                choices,
                separators: &mut separators,
                pseudocosts: &mut pseudocosts,
                gap,
                fixed: Vec::new(),
            };
            nodes = branching.run(heuristic)?;
            self.raise_lower_bound(self.threshold_at(gap));
        }
        Ok(())
    }
}

/// The search that proves one gap.
struct Branching<'b, 'a, 'o> {
    search: &'b mut PlanSearch<'a, 'o>,
    choices: &'b Choices,
    separators: &'b mut [Separator],
    pseudocosts: &'b mut Pseudocosts,
    relaxation: Relaxation<'b>,
    gap: f64,
    /// The columns that are fixed in this branch, in order.
    fixed: Vec<Column>,
}

impl Branching<'_, '_, '_> {
    /// Explores every branch, and says how many nodes that took.
    fn run(&mut self, heuristic: &dyn Heuristic) -> Stoppable<u64> {
        // Each branch that waits, with the number of columns that are fixed above it.
        let mut waiting: Vec<(usize, Branch)> = Vec::new();
        let (mut entered, mut nodes) = (None, 0);
        loop {
            nodes += 1;
            let rounds = if entered.is_none() { ROUNDS_AT_ROOT } else { ROUNDS_BELOW_ROOT };
            let relaxed = self.tighten(rounds)?;
            if let Some(branch) = &entered {
                self.pseudocosts.learn(&self.relaxation, branch, relaxed.bound);
            }
            if self.search.is_closed() {
                return Ok(nodes);
            }
            if relaxed.bound <= BUDGET
                && let Some(column) = self.pseudocosts.choose(&self.relaxation, &relaxed)
            {
                let repair = &mut Repair { choices: self.choices, separators: self.separators };
                heuristic.at_node(repair, self.search, &self.relaxation.shares(&relaxed), nodes)?;
                self.fix_by_reduced_cost(&relaxed, column)?;
                let (depth, value) = (self.fixed.len(), relaxed.values[column.index()]);
                let side = |bought| {
                    let distance = if bought { 1.0 - value } else { value };
                    (depth, Branch { column, bought, parent_bound: relaxed.bound, distance })
                };
                if !is_fractional(value) && self.relaxation.is_needed(column) {
                    waiting.push(side(true));
                } else {
                    // The nearer side is explored first.
                    waiting.extend([side(value < 0.5), side(value >= 0.5)]);
                }
            }
            let Some((depth, branch)) = waiting.pop() else { return Ok(nodes) };
            for column in self.fixed.split_off(depth) {
                self.relaxation.set_bounds(column, (0.0, 1.0))?;
            }
            self.fix(branch.column, branch.bought)?;
            entered = Some(branch);
        }
    }

    fn fix(&mut self, column: Column, bought: bool) -> Stoppable<()> {
        self.fixed.push(column);
        self.relaxation.set_bounds(column, (f64::from(bought), f64::from(bought)))
    }

    /// Adds cuts until the bound passes the budget, or has stalled for this many `rounds`.
    fn tighten(&mut self, rounds: usize) -> Stoppable<Relaxed> {
        let mut bounds = Vec::new();
        loop {
            let relaxed = self.relaxation.solve(self.search.monitor.stop())?;
            if relaxed.bound > BUDGET || self.search.is_closed() {
                return Ok(relaxed);
            }
            if self.relaxation.recall_from_pool(&relaxed) {
                continue;
            }
            let shares = self.relaxation.shares(&relaxed);
            let is_whole = !shares.iter().any(|&share| is_fractional(share));
            let earlier =
                bounds.len().checked_sub(rounds).map_or(f64::NEG_INFINITY, |at| bounds[at]);
            let stalled = relaxed.bound - earlier < STALL_SHARE * (1.0 - relaxed.bound);
            bounds.push(relaxed.bound);
            if (is_whole || !stalled) && self.separate(&shares) {
                continue;
            }
            if !is_whole || !self.cut_off_whole_plan(&shares)? {
                return Ok(relaxed);
            }
        }
    }

    /// Adds the cuts that `shares` violate, and says whether there are any.
    fn separate(&mut self, shares: &[f64]) -> bool {
        let (target, mut any) = (self.search.threshold_at(self.gap), false);
        for (storm, separator) in self.separators.iter_mut().enumerate() {
            let share = |project| shares[self.choices.of(project)];
            for cut in separator.cuts(self.search.oracle.tree(storm), share, target) {
                any |= self.relaxation.add_cut(&cut, shares);
            }
        }
        any
    }

    /// Judges a whole plan in the full model, and adds the cut that some item of its worst damage
    /// must be hardened. Says whether the plan was affordable; if it was not, nothing is done.
    fn cut_off_whole_plan(&mut self, shares: &[f64]) -> Stoppable<bool> {
        let study = self.search.study;
        let plan = self.choices.plan((0..shares.len()).filter(|&choice| shares[choice] > 0.5));
        if !self.search.is_affordable(&plan) {
            return Ok(false);
        }
        let attack = self.search.judge(&plan)?;
        let projects = attack.damage.items().iter().filter_map(|&item| study.project_of(item));
        let stop_at =
            |project| vec![Step { project, place: InChain::Outside, loss: f64::INFINITY }];
        let cut = Cut { slack: 1.0, retreats: projects.map(stop_at).collect() };
        self.relaxation.add_cut(&cut, shares);
        Ok(true)
    }

    /// Fixes each column but `spared` that cannot move without passing the budget.
    fn fix_by_reduced_cost(&mut self, relaxed: &Relaxed, spared: Column) -> Stoppable<()> {
        for column in self.relaxation.free_columns(relaxed).collect::<Vec<_>>() {
            let cost = relaxed.reduced_costs[column.index()];
            let bought = cost < 0.0;
            if relaxed.bound + cost.abs() > BUDGET
                && column != spared
                && (relaxed.values[column.index()] - f64::from(bought)).abs() < WHOLE
            {
                self.fix(column, bought)?;
            }
        }
        Ok(())
    }
}
