//! The `tree` method in the form that fits a study.

use super::monitor::{Found, Monitor};
use super::switching::SwitchedTree;
use super::tree::{LabelSets, Tree};
use crate::dispatch::Evaluator;
use crate::error::Result;
use crate::stop::Stop;
use crate::study::{Plan, Study};

/// The method's state for one network and threat. What it learns serves every plan and budget.
pub(super) enum Planner<'a> {
    Fixed(Box<Tree<'a>>),
    Switched(Box<SwitchedTree<'a>>),
}

/// What planners for one network share, whatever their threat.
pub(super) struct Preparation(Option<LabelSets>);

impl Preparation {
    pub(super) fn new(evaluator: &Evaluator, stop: &Stop) -> Result<Self> {
        let labels = evaluator.study().has_fixed_tree().then(|| LabelSets::new(evaluator, stop));
        labels.transpose().map(Self)
    }
}

impl<'a> Planner<'a> {
    pub(super) fn new(study: &Study, evaluator: &'a Evaluator, stop: &Stop) -> Result<Self> {
        Self::prepared(study, evaluator, &Preparation::new(evaluator, stop)?)
    }

    /// `study` is the evaluator's, with any budget and threat.
    pub(super) fn prepared(
        study: &Study,
        evaluator: &'a Evaluator,
        preparation: &Preparation,
    ) -> Result<Self> {
        Ok(match &preparation.0 {
            Some(labels) => Self::Fixed(Box::new(Tree::with_labels(study, evaluator, labels)?)),
            None => Self::Switched(Box::new(SwitchedTree::new(study, evaluator))),
        })
    }

    /// The worst case of `plan`. The bounds are within `tolerance` unless `stop` cuts it short.
    pub(super) fn assess(&mut self, plan: &Plan, tolerance: f64, stop: &Stop) -> Result<Found> {
        match self {
            Self::Fixed(tree) => tree.assess(plan, tolerance, stop),
            Self::Switched(tree) => tree.assess(plan, tolerance, stop),
        }
    }

    /// The best plan for `study`, starting from one within its budget that has been assessed.
    pub(super) fn solve(
        &mut self,
        study: &Study,
        start: &Found,
        monitor: &Monitor,
    ) -> Result<Found> {
        match self {
            Self::Fixed(tree) => tree.solve(study, start, monitor),
            Self::Switched(tree) => tree.solve(study, start, None, monitor),
        }
    }

    /// The same, but content with any plan whose worst case is at most `shed`. If there is none,
    /// the lower bound is above `shed`.
    pub(super) fn meet(
        &mut self,
        study: &Study,
        start: &Found,
        shed: f64,
        monitor: &Monitor,
    ) -> Result<Found> {
        match self {
            Self::Fixed(tree) => tree.meet(study, start, shed, monitor),
            Self::Switched(tree) => tree.solve(study, start, Some(shed), monitor),
        }
    }
}
