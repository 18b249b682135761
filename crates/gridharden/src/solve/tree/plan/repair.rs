//! Good plans, quickly and without proof.
//!
//! A *repair* takes a plan that is too weak, buys what stops its worst damage until a target is met,
//! and then sells what is idle. The constants here affect only how soon a good plan is found.

use super::PlanSearch;
use super::choices::Choices;
use crate::solve::tree::attack::{Cut, Separator, WHOLE};
use crate::stop::Stoppable;

/// A repair costs many passes of the dynamic program, so only one node in this many has one.
const NODES_PER_REPAIR: u64 = 8;
/// The share by which a descent first tries to lower the worst case: from the plan that the search
/// starts with, and from a plan that it has found, which is nearer to the best.
const FIRST_DESCENT: f64 = 0.08;
const LATER_DESCENT: f64 = 0.02;
/// After a repair that gains less than half of that share, the share shrinks by this factor.
const SHRINK: f64 = 0.7;
/// Smaller gains than this are left to the branching.
const LEAST_DESCENT: f64 = 0.002;
/// A repair starts from the choices of which more than this share is bought.
const NEARLY_BOUGHT: f64 = 0.7;
/// A repair gives up at this many budgets, since selling will not bring it back to one.
const MOST_OVERSPENDING: f64 = 1.5;
/// Choices are sold in order of cost times this less their share. It is above 1, so that cost still
/// orders the choices that are wholly bought.
const SELLING_BIAS: f64 = 1.1;

/// How branch and cut looks for good plans, besides the whole plans that its relaxation gives.
pub(super) trait Heuristic {
    fn at_start(&self, repair: &mut Repair, search: &mut PlanSearch) -> Stoppable<()>;

    /// `shares` is the fractional plan of the node with this number, counted from 1.
    fn at_node(
        &self,
        repair: &mut Repair,
        search: &mut PlanSearch,
        shares: &[f64],
        node: u64,
    ) -> Stoppable<()>;
}

/// Rounds each fractional plan, and now and then repairs one.
pub(super) struct RoundAndRepair;

impl Heuristic for RoundAndRepair {
    fn at_start(&self, repair: &mut Repair, search: &mut PlanSearch) -> Stoppable<()> {
        repair.descend(search, FIRST_DESCENT)
    }

    fn at_node(
        &self,
        repair: &mut Repair,
        search: &mut PlanSearch,
        shares: &[f64],
        node: u64,
    ) -> Stoppable<()> {
        let before = search.threshold();
        repair.round(search, shares)?;
        if node % NODES_PER_REPAIR == 1 {
            repair.repair(search, shares, search.threshold())?;
        }
        // A new plan often has money left.
        if search.threshold() < before { repair.descend(search, LATER_DESCENT) } else { Ok(()) }
    }
}

/// Makes whole plans for one study. A plan is whether each choice is bought.
pub(super) struct Repair<'a> {
    pub choices: &'a Choices,
    pub separators: &'a mut [Separator],
}

impl Repair<'_> {
    /// Offers the plan that buys choices by falling share while the money lasts.
    fn round(&self, search: &mut PlanSearch, shares: &[f64]) -> Stoppable<()> {
        let mut order: Vec<_> =
            (0..shares.len()).filter(|&choice| shares[choice] > WHOLE).collect();
        order.sort_by(|&a, &b| shares[b].total_cmp(&shares[a]));
        let mut money = search.study.spending_limit();
        order.retain(|&choice| {
            let cost = self.choices.all[choice].cost;
            let fits = cost <= money;
            money -= if fits { cost } else { 0.0 };
            fits
        });
        search.offer(&self.choices.plan(order))
    }

    /// Lowers the leading plan's worst case by the share `gain`, and then by ever smaller shares,
    /// for as long as the money lasts.
    fn descend(&mut self, search: &mut PlanSearch, mut gain: f64) -> Stoppable<()> {
        while gain > LEAST_DESCENT && !search.is_closed() {
            let mut shares = vec![0.0; self.choices.all.len()];
            search.leading_plan().projects().iter().for_each(|&p| shares[self.choices.of(p)] = 1.0);
            let before = search.threshold();
            self.repair(search, &shares, before * (1.0 - gain))?;
            if search.threshold() > before * (1.0 - gain / 2.0) {
                gain *= SHRINK;
            }
        }
        Ok(())
    }

    /// Offers a plan near `shares` that no labelled damage takes to `target`, if one is found.
    fn repair(&mut self, search: &mut PlanSearch, shares: &[f64], target: f64) -> Stoppable<()> {
        let all = &self.choices.all;
        let mut bought: Vec<bool> = shares.iter().map(|&share| share > NEARLY_BOUGHT).collect();
        let mut cost: f64 = all.iter().zip(&bought).filter(|c| *c.1).map(|c| c.0.cost).sum();
        while let Some(cut) = self.damage_to_stop(search, &bought, target) {
            search.monitor.stop().check()?;
            let purchase = self.best_purchase(&cut, &bought, shares);
            purchase.iter().for_each(|&choice| bought[choice] = true);
            cost += purchase.iter().map(|&choice| all[choice].cost).sum::<f64>();
            if purchase.is_empty() || cost > MOST_OVERSPENDING * search.study.spending_limit() {
                return Ok(());
            }
        }
        self.sell_idle(search, &mut bought, shares, target)?;
        search.offer(&self.choices.plan((0..all.len()).filter(|&choice| bought[choice])))
    }

    fn damage_to_stop(&mut self, search: &PlanSearch, bought: &[bool], target: f64) -> Option<Cut> {
        let is_bought = |project| bought[self.choices.of(project)];
        let mut separators = self.separators.iter_mut().enumerate();
        separators.find_map(|(storm, separator)| {
            separator.ways_to_stop(search.oracle.tree(storm), is_bought, target)
        })
    }

    /// The start of one retreat that takes most of the slack for its cost.
    fn best_purchase(&self, cut: &Cut, bought: &[bool], shares: &[f64]) -> Vec<usize> {
        let mut best = (f64::INFINITY, Vec::new());
        for retreat in &cut.retreats {
            let (mut purchase, mut cost) = (Vec::new(), 0.0);
            for step in retreat {
                let choice = self.choices.of(step.project);
                if !bought[choice] && !purchase.contains(&choice) {
                    purchase.push(choice);
                    cost += self.choices.all[choice].cost * (1.0 - shares[choice]);
                }
                let price = cost / (step.loss / cut.slack).min(1.0);
                if step.loss > 0.0 && price < best.0 && !purchase.is_empty() {
                    best = (price, purchase.clone());
                }
            }
        }
        best.1
    }

    /// Sells from the ends of what is bought, the dearest first, while the target holds.
    fn sell_idle(
        &self,
        search: &mut PlanSearch,
        bought: &mut [bool],
        shares: &[f64],
        target: f64,
    ) -> Stoppable<()> {
        let all = &self.choices.all;
        let mut tried = vec![false; all.len()];
        loop {
            search.monitor.stop().check()?;
            let is_end = |choice: usize| !all[choice].is_held(bought);
            let ends = (0..all.len()).filter(|&c| bought[c] && !tried[c] && is_end(c));
            let gain = |choice: &usize| all[*choice].cost * (SELLING_BIAS - shares[*choice]);
            let Some(choice) = ends.max_by(|a, b| gain(a).total_cmp(&gain(b))) else {
                return Ok(());
            };
            (tried[choice], bought[choice]) = (true, false);
            let plan = self.choices.plan((0..all.len()).filter(|&choice| bought[choice]));
            bought[choice] = search.oracle.reaches(&plan, target);
        }
    }
}
