//! The master problem by depth-first search.
//!
//! Under a plan, each cut selects a damage, and keeps to it until part of it is hardened. So where a
//! cut is as high as the best plan so far, a better plan adds one of that damage's projects.

#[cfg(test)]
mod tests;
mod walk;

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use walk::Walk;

use super::{DOUBT, MasterProblem, Proposal, leader};
use crate::dispatch::{Binding, Evaluator, Gated};
use crate::network::Item;
use crate::solve::decomposition::cuts::Cut;
use crate::solve::decomposition::subproblem::Worst;
use crate::stop::{Stop, Stoppable};
use crate::study::{Plan, ProjectId};

/// So many sheds take about 100 MB.
const MOST_SHEDS: usize = 500_000;

pub(super) struct Search<'a> {
    evaluator: &'a Evaluator,
    gated: &'a Gated,
    /// The kWh by which a tangent may be too high.
    doubt: f64,
    cuts: Vec<Cut>,
    /// The evaluator's answers. The same damage comes up so often that adding up its parts is slow.
    sheds: RefCell<FxHashMap<Vec<Item>, f64>>,
}

/// What one cut makes of a plan.
#[derive(Clone, Default)]
struct Reply {
    items: Vec<Item>,
    /// Those that would harden any of the items.
    projects: Vec<ProjectId>,
    value: f64,
}

impl<'a> Search<'a> {
    pub(super) fn new(evaluator: &'a Evaluator, gated: &'a Gated) -> Self {
        let doubt = DOUBT * evaluator.total_demand();
        Self { evaluator, gated, doubt, cuts: Vec::new(), sheds: RefCell::default() }
    }

    /// The kWh that `cut` gives for the failure of these items.
    fn value(&self, cut: &Cut, items: &[Item], stop: &Stop) -> Stoppable<f64> {
        if let Some(tangent) = &cut.tangent {
            return Ok(tangent.value(items) * self.gated.kwh - self.doubt);
        }
        let mut sheds = self.sheds.borrow_mut();
        if let Some(&shed) = sheds.get(items) {
            return Ok(shed);
        }
        if sheds.len() >= MOST_SHEDS {
            sheds.clear();
        }
        let shed = self.evaluator.shed(&items.iter().copied().collect(), stop)?;
        sheds.insert(items.to_vec(), shed);
        Ok(shed)
    }

    /// Whether more failures are known never to lower the value of `cut`.
    fn only_rises(&self, cut: &Cut) -> bool {
        cut.tangent.is_some() || self.gated.binding != Binding::All
    }

    fn reply(
        &self,
        cut: &Cut,
        is_bought: impl Fn(ProjectId) -> bool,
        stop: &Stop,
    ) -> Stoppable<Reply> {
        let study = self.evaluator.study();
        let items = cut.selected(|item| study.project_of(item).is_some_and(&is_bought));
        let mut projects = Vec::with_capacity(items.len());
        for project in items.iter().filter_map(|&item| study.project_of(item)) {
            if !projects.contains(&project) {
                projects.push(project);
            }
        }
        Ok(Reply { value: self.value(cut, &items, stop)?, items, projects })
    }

    /// The highest cut at `plan`.
    fn highest(&self, plan: &Plan, stop: &Stop) -> Stoppable<f64> {
        self.cuts.iter().try_fold(0.0, |highest, cut| {
            Ok(self.reply(cut, |id| plan.contains(id), stop)?.value.max(highest))
        })
    }
}

impl MasterProblem for Search<'_> {
    fn add(&mut self, cut: Cut) {
        self.cuts.push(cut);
    }

    fn solve(&mut self, tried: &[Worst], lower: f64, _: f64, stop: &Stop) -> Stoppable<Proposal> {
        loop {
            let (plan, value) = Walk::new(self, leader(tried), stop)?.run(lower)?;
            let bound = value.max(lower);
            match tried.iter().find(|known| known.plan == plan) {
                None => return Ok(Proposal { plan: Some(plan), bound }),
                // Only rounding keeps its own cut below its shed, and this cut has none.
                Some(known) if bound < known.shed => self.add(Cut::basic(&known.damage)),
                Some(_) => return Ok(Proposal { plan: None, bound }),
            }
        }
    }
}
