//! All that a study says about expected loss, and what has been worked out for it so far.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use rayon::prelude::*;

use super::cuts::Cuts;
use super::envelope::Envelope;
use super::everyday::{self, Faults};
use super::lost::Lost;
use super::surrogate::Surrogate;
use super::table::{MOST_ITEMS, MOST_OTHER_PROJECTS, Table};
use super::world::{Storms, World};
use crate::dispatch::Evaluator;
use crate::error::Result;
use crate::network::{Damage, Item};
use crate::stop::{Stop, Stoppable};
use crate::study::{EVERYDAY, Plan, Project, Purchase, StormFaults, Study, Treatment};

/// How the expected loss of storms is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Way {
    /// Exactly, as a sum over paths.
    Paths,
    /// Exactly, from the loss of every damage.
    Table,
    Sample,
}

#[derive(Clone, Copy)]
pub(super) struct Offer {
    pub treatment: Treatment,
    pub cost: f64,
}

/// It does not depend on the budget.
pub(super) struct Model {
    pub study: Study,
    pub evaluator: Evaluator,
    pub envelope: Envelope,
    pub storms: Vec<StormFaults>,
    /// What some storm can break.
    pub items: Vec<Item>,
    pub everyday: Vec<Faults>,
    /// By project, from the cheapest, which is nothing. Candidates have only that: see `builds`.
    pub menus: Vec<Vec<Offer>>,
    pub way: Way,
    /// These two are by what is built.
    known_storms: Known<Storms>,
    known_faults: Known<Vec<Lost>>,
}

type Known<T> = Mutex<HashMap<Plan, Arc<T>>>;

impl Model {
    pub(super) fn new(study: &Study) -> Result<Self> {
        let (network, evaluator) = (&study.network, Evaluator::new(study));
        let mut storms = study.storm_faults()?;
        storms.retain(|own| own.storm.annual_rate > 0.0);
        let breaks =
            |&item: &Item| storms.iter().any(|own| own.faults[network.item_index(item)] > 0.0);
        let items: Vec<_> = network.items().filter(breaks).collect();
        let (envelope, everyday) = (Envelope::new(&evaluator), everyday::faults(&evaluator)?);
        let menu = |project: &Project| -> Result<Vec<Offer>> {
            let mut menu = vec![Offer { treatment: Treatment::Nothing, cost: 0.0 }];
            for treatment in
                study.treatments(project).into_iter().filter(|_| project.builds().is_none())
            {
                menu.push(Offer { treatment, cost: study.cost_of(project, treatment)? });
            }
            menu.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            Ok(menu)
        };
        let menus = study.hardening.projects().iter().map(menu).collect::<Result<_>>()?;
        let is_exact = |&item: &Item| envelope.is_exact_for(network.item_index(item));
        let with_faults: Plan =
            everyday.iter().filter_map(|own| study.project_of(own.item)).collect();
        let way = if items.iter().all(is_exact) {
            Way::Paths
        } else if items.len() <= MOST_ITEMS && with_faults.projects().len() <= MOST_OTHER_PROJECTS {
            Way::Table
        } else {
            Way::Sample
        };
        let (study, known_storms, known_faults) =
            (study.clone(), Known::default(), Known::default());
        Ok(Self {
            study,
            evaluator,
            envelope,
            storms,
            items,
            everyday,
            menus,
            way,
            known_storms,
            known_faults,
        })
    }

    pub(super) fn index(&self, item: Item) -> usize {
        self.study.network.item_index(item)
    }

    pub(super) fn nothing(&self) -> Purchase {
        Purchase::of(&self.study, &Plan::default())
    }

    /// The projects of `purchase` that build.
    pub(super) fn built(&self, purchase: &Purchase) -> Plan {
        let projects = self.study.hardening.projects();
        purchase.bought().map(|own| own.0).filter(|&id| projects[id].builds().is_some()).collect()
    }

    /// By `Network::item_index`, the expected faults of `storm` under `purchase`.
    pub(super) fn faults_under(&self, storm: &StormFaults, purchase: &Purchase) -> Vec<f64> {
        let mut faults = storm.faults.clone();
        for (project, treatment) in purchase.bought() {
            let remaining = self.study.remaining(treatment, &storm.storm.hazard);
            for &item in &self.study.hardening.projects()[project].items {
                faults[self.index(item)] *= remaining;
            }
        }
        faults
    }

    /// For each of `everyday`, the share that `purchase` leaves.
    pub(super) fn everyday_left<'a>(
        &'a self,
        purchase: &'a Purchase,
    ) -> impl Iterator<Item = f64> + 'a {
        let study = &self.study;
        self.everyday
            .iter()
            .map(move |own| study.remaining(study.treatment_of(purchase, own.item), EVERYDAY))
    }

    pub(super) fn loss(&self, built: &Plan, damage: &Damage, stop: &Stop) -> Stoppable<Lost> {
        stop.check()?;
        let failed = || damage.items().iter().map(|&item| self.index(item));
        if self.envelope.is_tight && failed().all(|item| self.envelope.is_exact_for(item)) {
            return Ok(self.envelope.upper.loss(failed()));
        }
        Ok(self.evaluator.operator(built).loss(damage, stop)?.into())
    }

    /// The loss if `item` alone fails.
    pub(super) fn loss_alone(&self, built: &Plan, item: Item, stop: &Stop) -> Stoppable<Lost> {
        self.loss(built, &Damage::from_iter([item]), stop)
    }

    /// For each of `everyday`, its loss in a year.
    pub(super) fn everyday_losses(&self, built: &Plan, stop: &Stop) -> Stoppable<Arc<Vec<Lost>>> {
        let yearly = |own: &Faults| -> Stoppable<Lost> {
            let alone = (own.waiting > 0.0).then(|| self.loss_alone(built, own.item, stop));
            Ok(own.yearly(alone.transpose()?.unwrap_or_default()))
        };
        remembered(&self.known_faults, built, || self.everyday.par_iter().map(yearly).collect())
    }

    pub(super) fn world(&self, built: &Plan, stop: &Stop) -> Stoppable<World<'_>> {
        let everyday = self.everyday_losses(built, stop)?;
        let storms = remembered(&self.known_storms, built, || {
            Ok(match self.way {
                Way::Paths => {
                    let mut cuts = self.envelope.upper.clone();
                    if !self.envelope.is_tight {
                        // Then no storm breaks anything.
                        cuts.always = self.loss(built, &Damage::default(), stop)?;
                    }
                    Storms::Paths(cuts)
                }
                Way::Table => Storms::Table(Table::new(self, built, stop)?),
                Way::Sample => Storms::Sample(Surrogate::new(self, built, stop)?),
            })
        })?;
        Ok(World { model: self, built: built.clone(), storms, everyday })
    }

    /// The world in which every damage loses what `cuts` says, but for any `everyday` losses given.
    pub(super) fn world_of(&self, cuts: &Cuts, everyday: Option<Arc<Vec<Lost>>>) -> World<'_> {
        let yearly = |own: &Faults| own.yearly(cuts.loss([self.index(own.item)]));
        let everyday =
            everyday.unwrap_or_else(|| Arc::new(self.everyday.iter().map(yearly).collect()));
        let storms = Arc::new(Storms::Paths(cuts.clone()));
        World { model: self, built: Plan::default(), storms, everyday }
    }
}

fn remembered<T>(
    known: &Known<T>,
    built: &Plan,
    work: impl FnOnce() -> Stoppable<T>,
) -> Stoppable<Arc<T>> {
    /// More sets of candidates than this are worked out again.
    const MOST: usize = 256;
    let lock = || known.lock().expect("nothing panics under the lock");
    if let Some(value) = lock().get(built) {
        return Ok(value.clone());
    }
    let value = Arc::new(work()?);
    let mut known = lock();
    if known.len() >= MOST {
        known.retain(|built, _| built.projects().is_empty());
    }
    known.insert(built.clone(), value.clone());
    Ok(value)
}
