//! The loss of any plan, and the best plan, once it is settled what is built.

use std::sync::Arc;

use super::aim::{Aim, Best};
use super::cuts::Cuts;
use super::lost::Lost;
use super::model::Model;
use super::surrogate::Surrogate;
use super::table::Table;
use super::{enumeration, tree};
use crate::stop::{Stop, Stoppable};
use crate::study::{EVERYDAY, Plan, Purchase, StormFaults};

/// What a storm's damage loses.
pub(super) enum Storms {
    Paths(Cuts),
    Table(Table),
    /// Only roughly.
    Sample(Surrogate),
}

pub(super) struct World<'a> {
    pub model: &'a Model,
    pub built: Plan,
    pub storms: Arc<Storms>,
    /// The yearly loss of each of the model's everyday faults.
    pub everyday: Arc<Vec<Lost>>,
}

/// By project and by place in its menu, a part of the loss that depends on no other project.
pub(super) type Linear = Vec<Vec<f64>>;

impl World<'_> {
    /// The yearly loss of each storm, and then of everyday faults.
    pub(super) fn by_cause(&self, purchase: &Purchase, stop: &Stop) -> Stoppable<Vec<Lost>> {
        let model = self.model;
        let yearly = |(index, storm): (usize, &StormFaults)| -> Stoppable<Lost> {
            let faults = model.faults_under(storm, purchase);
            let one = match &*self.storms {
                Storms::Paths(cuts) => cuts.expected(&faults),
                Storms::Table(table) => table.expected(model, &faults),
                Storms::Sample(surrogate) => surrogate.expected(model, index, &faults, stop)?,
            };
            Ok(one * storm.storm.annual_rate)
        };
        let everyday = self.everyday.iter().zip(model.everyday_left(purchase));
        let everyday = everyday.map(|(&lost, left)| lost * left).sum();
        model.storms.iter().enumerate().map(yearly).chain([Ok(everyday)]).collect()
    }

    pub(super) fn total(&self, purchase: &Purchase, stop: &Stop) -> Stoppable<Lost> {
        Ok(self.by_cause(purchase, stop)?.into_iter().sum())
    }

    /// The best plan that builds just this. `aim.limit` is what is left after building.
    pub(super) fn best(&self, aim: &Aim) -> Stoppable<Best> {
        let (constant, linear) = self.everyday_terms();
        let mut best = match &*self.storms {
            Storms::Paths(cuts) => tree::best(self.model, cuts, constant, &linear, aim),
            Storms::Table(table) => enumeration::best(self.model, table, constant, &linear, aim),
            Storms::Sample(surrogate) => surrogate.best(self, aim)?,
        };
        for project in self.built.projects() {
            best.purchase.0[project.index()] = crate::study::Treatment::Whole;
        }
        Ok(best)
    }

    /// The shed of the everyday faults that no project changes, and of those that one does.
    pub(super) fn everyday_terms(&self) -> (f64, Linear) {
        let (model, study) = (self.model, &self.model.study);
        let (mut constant, mut own) = (0.0, vec![0.0; model.menus.len()]);
        for (faults, lost) in model.everyday.iter().zip(self.everyday.iter()) {
            let project = study.project_of(faults.item);
            *project.map_or(&mut constant, |project| &mut own[project.index()]) += lost.shed();
        }
        let linear = model.menus.iter().zip(own).map(|(menu, shed)| {
            menu.iter().map(|offer| shed * study.remaining(offer.treatment, EVERYDAY)).collect()
        });
        (constant, linear.collect())
    }
}
