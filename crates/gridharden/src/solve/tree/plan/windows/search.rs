//! Branch and bound over the windows, towards targets that rise.
//!
//! The sieve is strong at a target below the optimum, and at one just above it leaves little but the
//! best plans. Far above it, it rules out nothing. So each target is a small step above the lower
//! bound, and the step that passes the optimum finds the best plan.
//!
//! That is the best plan by the lower labels. If real damage does a little more to it, a last search
//! leaves out every plan that allows this damage, and so on with the next best.

use super::branch::{Effort, Tried, try_branch};
use super::domain::Domain;
use super::layout::{Detail, Layout};
use super::sections::{loose_parts, most_unpaid, with_and_without};
use super::splits::{all_but, halves};
use super::tables::Shed;
use super::units::Units;
use crate::network::Damage;
use crate::solve::tree::plan::PlanSearch;
use crate::stop::Stoppable;
use crate::study::Plan;

/// The share by which the target rises: while none has needed a split, and after that.
const LONG_STEP: f64 = 0.03;
const SHORT_STEP: f64 = 0.015;
/// Branches are tried this many at a time, whatever the number of threads.
const ROUND: usize = 8;
/// At first, laterals are left out up to this share of what the average failure sheds at the target.
const LEAST_LOAD: f64 = 0.25;
/// After this many refinements, the search proves what it can with the layout that it has.
const MOST_REFINEMENTS: usize = 16;
/// If the labels leave a wider gap than this, too many plans lie in it to be left out one by one.
const WIDEST_GAP: f64 = 0.03;
/// Each loose part of a section weakens the sieve, and with more of them branch and cut is quicker.
const MOST_LOOSE_PARTS: usize = 32;

pub(super) struct Windows<'s, 'a, 'o> {
    search: &'s mut PlanSearch<'a, 'o>,
    units: Units,
    pub detail: Detail,
    refinements: usize,
    /// No higher target can be proved. By the labels, this is the least worst case of any plan found.
    ceiling: Shed,
    /// Once plans are left out for real damage, the least that such damage sheds.
    least_real: Option<f64>,
}

/// How the search towards one target ended.
enum End {
    /// After this many rounds.
    Explored(usize),
    /// The layout needs more detail.
    Refined,
}

impl PlanSearch<'_, '_> {
    /// Whether the search over windows can take this study: it has one storm, in which few sections
    /// are loose.
    pub(in crate::solve::tree::plan) fn has_windows(&self) -> bool {
        let [tree] = self.oracle.trees()[..] else { return false };
        let loose = self.study.hardening.project_ids().map(|id| loose_parts(tree, id));
        loose.sum::<usize>() <= MOST_LOOSE_PARTS
    }

    /// Closes the gap in a study that [has windows](Self::has_windows), unless the lower labels leave
    /// a wide one. Says whether it found the best plan by the labels.
    pub(in crate::solve::tree::plan) fn search_windows(&mut self) -> Stoppable<bool> {
        let mut windows = Windows::new(self);
        let is_best = windows.by_labels(Effort::for_layout)?;
        if is_best && windows.search.lower >= (1.0 - WIDEST_GAP) * windows.search.threshold() {
            windows.by_real_damage(Effort::for_layout)?;
        }
        Ok(is_best)
    }
}

impl<'s, 'a, 'o> Windows<'s, 'a, 'o> {
    pub(super) fn new(search: &'s mut PlanSearch<'a, 'o>) -> Self {
        let units = Units::new(search.study, search.oracle);
        let detail = Detail { least_load: Shed::MAX, apart: Vec::new() };
        Self { search, units, detail, refinements: 0, ceiling: Shed::MAX, least_real: None }
    }

    /// The highest target that is worth proving.
    fn last_target(&self) -> Shed {
        self.units.reaching(self.search.threshold()).min(self.ceiling)
    }

    /// The lower bound, if no plan that is left is under `target`.
    fn bound_from(&self, target: Shed) -> f64 {
        self.units.at_least(target).min(self.least_real.unwrap_or(f64::INFINITY))
    }

    fn is_done(&self) -> bool {
        self.search.is_closed() || self.search.lower >= self.bound_from(self.ceiling)
    }

    /// Finds the best plan by the lower labels. Says whether memory and refinements sufficed.
    pub(super) fn by_labels(
        &mut self,
        effort: impl Fn(&Layout) -> Option<Effort>,
    ) -> Stoppable<bool> {
        // The first round, at the last target, gives a plan and a bound to start from.
        let mut step = None;
        while !self.is_done() {
            let target = step.map_or(Shed::MAX, |step| self.next_target(step));
            let layout = self.layout(target);
            let Some(effort) = effort(&layout) else { return Ok(false) };
            match self.explore(&layout, effort, target, step.map_or(1, |_| usize::MAX))? {
                End::Explored(1) => step = step.or(Some(LONG_STEP)),
                End::Explored(_) => step = Some(SHORT_STEP),
                End::Refined => {}
            }
        }
        Ok(self.refinements < MOST_REFINEMENTS)
    }

    /// Closes the gap, unless memory or refinements run out.
    pub(super) fn by_real_damage(
        &mut self,
        effort: impl Fn(&Layout) -> Option<Effort>,
    ) -> Stoppable<()> {
        (self.ceiling, self.least_real) = (Shed::MAX, Some(f64::INFINITY));
        while !self.is_done() {
            let layout = self.layout(Shed::MAX);
            let Some(effort) = effort(&layout) else { break };
            if let End::Explored(_) = self.explore(&layout, effort, Shed::MAX, usize::MAX)? {
                break;
            }
        }
        Ok(())
    }

    fn layout(&mut self, target: Shed) -> Layout {
        let failures = self.units.failures.lines.max(1) as f64;
        let each = f64::from(target.min(self.last_target())) / failures;
        self.detail.least_load = self.detail.least_load.min((LEAST_LOAD * each) as Shed);
        Layout::new(self.search.oracle.tree(0), &self.units, &self.detail)
    }

    /// A target a `step` above the lower bound. A last step that is short is taken with it.
    fn next_target(&self, step: f64) -> Shed {
        let (lower, last) = (self.search.lower, self.units.at_least(self.last_target()));
        let rise = step * lower.max(last / 2.0);
        if lower + 1.5 * rise < last { self.units.reaching(lower + rise) } else { Shed::MAX }
    }

    /// Tries the branches with the least bounds first, until none is left or the `rounds` are over.
    fn explore(
        &mut self,
        layout: &Layout,
        effort: Effort,
        target: Shed,
        rounds: usize,
    ) -> Stoppable<End> {
        let stop = self.search.monitor.stop();
        let (mut open, mut round) = (vec![(0, Domain::full(layout))], 0);
        loop {
            let target = target.min(self.last_target());
            open.retain(|branch| branch.0 < target);
            open.sort_by_key(|branch| branch.0);
            let least = open.first().map_or(target, |branch| branch.0);
            self.search.raise_lower_bound(self.bound_from(least));
            if open.is_empty() || round == rounds || self.is_done() {
                return Ok(End::Explored(round));
            }
            round += 1;
            let due: Vec<_> = open.drain(..open.len().min(ROUND)).collect();
            let tries = stop
                .workers
                .map(&due, |branch| try_branch(layout, &branch.1, target, effort, stop));
            for ((bound, _), tried) in due.iter().zip(tries) {
                let Some(tried) = tried? else { continue };
                let Some(parts) = self.follow_up(layout, &tried)? else { return Ok(End::Refined) };
                open.extend(parts.into_iter().map(|part| (tried.bound.max(*bound), part)));
            }
        }
    }

    /// Judges the plan of a try, and returns the parts of its branch that are still to be tried.
    /// `None` if the layout needs more detail.
    fn follow_up(&mut self, layout: &Layout, tried: &Tried) -> Stoppable<Option<Vec<Domain>>> {
        let worth_a_look =
            if self.least_real.is_some() { self.last_target() } else { self.ceiling };
        if let Some((shed, marks)) = tried.plan.as_ref().filter(|plan| plan.0 < worth_a_look) {
            let plan = marks.plan(layout);
            let is_affordable = self.search.is_affordable(&plan);
            if !is_affordable && let Some(section) = most_unpaid(layout, marks) {
                return Ok(Some(with_and_without(layout, &tried.rest, section).into()));
            }
            if self.least_real.is_some() && tried.is_proved && is_affordable {
                return self.leave_out(layout, tried, (&plan, marks));
            }
            self.search.offer(&plan)?;
            let attack = self.search.oracle.find_damage(&plan, f64::INFINITY);
            if self.units.at_least(*shed) < self.search.threshold()
                && attack.shed > self.units.at_least(shed + 2 * self.units.error)
                && self.refine(layout, &plan, &attack.damage)
            {
                return Ok(None);
            }
            if self.least_real.is_none() {
                self.ceiling = *shed;
            }
        }
        let parts = if tried.is_proved { None } else { halves(layout, &tried.rest) };
        Ok(Some(parts.map_or_else(|| self.give_up(tried), Vec::from)))
    }

    /// The parts of a branch without the plans that allow the worst real damage to `plan`.
    fn leave_out(
        &mut self,
        layout: &Layout,
        tried: &Tried,
        (plan, marks): (&Plan, &Domain),
    ) -> Stoppable<Option<Vec<Domain>>> {
        let attack = self.search.judge(plan)?;
        let failed = self.search.oracle.tree(0).failed(&attack.damage);
        let stoppable = failed.filter(|&node| self.units.cost[node].is_some());
        let exposing: Option<Vec<_>> = stoppable.map(|node| marks.exposing(layout, node)).collect();
        let Some(exposing) = exposing else {
            return Ok((!self.refine(layout, plan, &attack.damage)).then(|| self.give_up(tried)));
        };
        self.least_real = self.least_real.map(|least| least.min(attack.shed));
        Ok(Some(all_but(layout, &tried.rest, &exposing)))
    }

    /// Ends a branch with the bound that it has.
    fn give_up(&mut self, tried: &Tried) -> Vec<Domain> {
        self.ceiling = self.ceiling.min(tried.bound);
        Vec::new()
    }

    /// Adds the detail that it takes to see `damage`, and says whether it did.
    fn refine(&mut self, layout: &Layout, plan: &Plan, damage: &Damage) -> bool {
        let storm = (self.search.oracle.tree(0), &self.units);
        let is_refined = self.refinements < MOST_REFINEMENTS
            && layout.refine(storm, (plan, damage), &mut self.detail);
        if is_refined {
            (self.refinements, self.ceiling) = (self.refinements + 1, Shed::MAX);
        }
        is_refined
    }
}
