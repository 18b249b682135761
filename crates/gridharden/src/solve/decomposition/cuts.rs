//! What each method learns from a plan's worst damage. This is all that they differ in.
//!
//! Every cut bounds the worst case by the shed of some damage that the plan allows, or by less. So
//! all are valid whether or not more damage sheds more.

use std::collections::HashMap;

use super::dispatches::Failed;
use super::master::Master;
use super::prices::{Tangent, rents};
use super::reply;
use super::subproblem::Worst;
use crate::dispatch::{Binding, Evaluator, Gated};
use crate::error::Result;
use crate::network::{Damage, Item};
use crate::solve::importance::Measure;
use crate::solve::options::{Method, Options};
use crate::stop::{Stop, Stoppable};
use crate::study::{Footprint, Plan, Study};

/// Rents that differ by less than this share of the largest are tied, and a lesser slope is none.
const TIE: f64 = 1e-7;

pub(super) enum Cut {
    /// `ccg`: a dispatch with the same damage, less what is hardened.
    Basic,
    /// `pccg`: a dispatch with damage that moves on from what is hardened, in order of rent. Ties go
    /// by the study's rows, or for `pccg-enhanced` by this measure of importance.
    Parametric(Option<Measure>),
    /// `benders`: no dispatch, but the most that the slopes promise for any damage the plan allows.
    Dual,
}

impl Cut {
    /// That of the method in `options`, which is one of the paper's.
    pub(super) fn new(study: &Study, options: &Options) -> Result<Self> {
        Ok(match options.method {
            Method::PccgEnhanced => {
                Self::Parametric(Some(Measure::new(study, options.importance)?))
            }
            Method::Pccg => Self::Parametric(None),
            Method::Ccg => Self::Basic,
            Method::Benders => Self::Dual,
            Method::Tree => unreachable!("the tree method has no master problem"),
        })
    }
}

pub(super) struct Cutter<'a> {
    cut: &'a Cut,
    gated: &'a Gated,
    /// Each item's place by importance, once it is needed.
    places: Option<HashMap<Item, usize>>,
}

impl<'a> Cutter<'a> {
    pub(super) fn new(cut: &'a Cut, gated: &'a Gated) -> Self {
        Self { cut, gated, places: None }
    }

    pub(super) fn add(
        &mut self,
        master: &mut Master,
        worst: &Worst,
        evaluator: &Evaluator,
        stop: &Stop,
    ) -> Stoppable<()> {
        let (study, damage) = (master.study, &worst.damage);
        let hazard = &study.footprints()[worst.hazard];
        match self.cut {
            Cut::Basic => add_basic(master, damage),
            Cut::Dual => {
                let targets = study.targets(&Plan::default(), hazard);
                let items = targets.iter().flat_map(|(items, _)| items).copied();
                let tangent = Tangent::at(self.gated, items, damage, stop)?;
                add_dual(master, targets, &tangent);
            }
            Cut::Parametric(measure) => {
                if let (Some(measure), None) = (measure, &self.places) {
                    let indices = measure.indices(evaluator, stop)?;
                    self.places = Some(indices.iter().map(|index| index.item).zip(0..).collect());
                }
                self.add_parametric(master, hazard, damage, &rents(self.gated, damage, stop)?);
            }
        }
        Ok(())
    }

    fn add_parametric(
        &self,
        master: &mut Master,
        hazard: &Footprint,
        damage: &Damage,
        rents: &HashMap<Item, f64>,
    ) {
        let step = TIE * rents.values().copied().fold(1.0, f64::max);
        let mut failed = Failed::new();
        for (mut items, most) in master.study.targets(&Plan::default(), hazard) {
            items.sort_by_key(|item| {
                let rent = rents.get(item).map_or(0, |rent| (rent / step).round() as i64);
                let place = self.places.as_ref().map(|places| places[item]);
                (!damage.contains(*item), -rent, place)
            });
            // Where voltage binds, more damage may shed less, and the cut must be exact at its plan.
            let count = match self.gated.binding {
                Binding::All => items.iter().filter(|&&item| damage.contains(item)).count(),
                Binding::Kw | Binding::Power => most,
            };
            failed.extend(reply::add(master, &items, count));
        }
        master.dispatches.add(failed);
    }
}

fn add_basic(master: &mut Master, damage: &Damage) {
    let unless_hardened = |&item: &Item| {
        let failed = master.program.add_column(0.0, 0.0, 1.0);
        let terms = [failed].into_iter().chain(master.hardened(item)).map(|column| (column, 1.0));
        master.program.add_row(1.0, 1.0, terms.collect());
        (item, failed)
    };
    let failed = damage.items().iter().map(unless_hardened).collect();
    master.dispatches.add(failed);
}

/// The sum of the `k` largest of some values is the least of `k·τ + Σ max(0, value − τ)` over τ ≥ 0,
/// which the master finds as it minimises. Here a value is an item's slope, or 0 if it is hardened.
fn add_dual(master: &mut Master, targets: [(Vec<Item>, usize); 2], tangent: &Tangent) {
    let mut terms = Vec::new();
    for (items, most) in targets {
        let threshold = master.program.add_column(0.0, 0.0, f64::INFINITY);
        terms.push((threshold, most as f64));
        for item in items.into_iter().filter(|item| tangent.slopes[item] > TIE) {
            let slope = tangent.slopes[&item];
            let excess = master.program.add_column(0.0, 0.0, f64::INFINITY);
            terms.push((excess, 1.0));
            let mut row = vec![(excess, 1.0), (threshold, 1.0)];
            row.extend(master.hardened(item).map(|hardened| (hardened, slope)));
            master.program.add_row(slope, f64::INFINITY, row);
        }
    }
    master.program.add_floor(master.worst, tangent.constant, terms);
}
