//! What each method learns from a plan's worst damage. This is all that they differ in.
//!
//! Every cut bounds the worst case by the shed of some damage that the plan allows, or by less. So
//! all are valid whether or not more damage sheds more.

use std::collections::HashMap;

use super::prices::{Rents, Tangent, Tangents};
use super::subproblem::Worst;
use crate::dispatch::{Binding, Evaluator, Gated};
use crate::error::Result;
use crate::network::{Damage, Item};
use crate::solve::importance::{Measure, fragile};
use crate::solve::options::{Method, Options};
use crate::stop::{Stop, Stoppable};
use crate::study::{Plan, Study};

/// Rents that differ by less than this share of the largest are tied, and a lesser slope is none.
const TIE: f64 = 1e-7;

/// A lower bound on the worst case of every plan.
#[derive(Clone)]
pub(super) struct Cut {
    /// The first unhardened items of each list fail, up to its count.
    pub lists: Vec<(Vec<Item>, usize)>,
    /// The bound is this at that damage, or with none, its shed.
    pub tangent: Option<Tangent>,
}

impl Cut {
    pub(super) fn basic(damage: &Damage) -> Self {
        Self { lists: vec![(damage.items().to_vec(), damage.items().len())], tangent: None }
    }

    /// The items that fail, in the order of the lists.
    pub(super) fn selected(&self, is_hardened: impl Fn(Item) -> bool) -> Vec<Item> {
        let mut selected = Vec::with_capacity(self.lists.iter().map(|list| list.1).sum());
        for (items, count) in &self.lists {
            selected.extend(items.iter().filter(|&&item| !is_hardened(item)).take(*count));
        }
        selected
    }
}

pub(super) enum Kind {
    /// `ccg`: the shed of the same damage, less what is hardened.
    Basic,
    /// `pccg`: the shed of damage that moves on from what is hardened, in order of rent. Ties go by
    /// the study's rows, or for `pccg-enhanced` by this measure of importance.
    Parametric(Option<Measure>),
    /// `benders`: no shed, but the most that the slopes promise for any damage the plan allows.
    Dual,
}

impl Kind {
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
    kind: &'a Kind,
    evaluator: &'a Evaluator,
    gated: &'a Gated,
    /// These are made once they are needed. The first is each item's place by importance.
    places: Option<HashMap<Item, usize>>,
    rents: Option<Rents<'a>>,
    tangents: Option<Tangents>,
}

impl<'a> Cutter<'a> {
    pub(super) fn new(kind: &'a Kind, evaluator: &'a Evaluator, gated: &'a Gated) -> Self {
        Self { kind, evaluator, gated, places: None, rents: None, tangents: None }
    }

    pub(super) fn cut(&mut self, worst: &Worst, stop: &Stop) -> Stoppable<Cut> {
        let (study, damage) = (self.evaluator.study(), &worst.damage);
        let targets = study.targets(&Plan::default(), &study.footprints()[worst.footprint]).into();
        match self.kind {
            Kind::Basic => Ok(Cut::basic(damage)),
            Kind::Dual => self.dual(targets, damage, stop),
            Kind::Parametric(measure) => {
                if let (Some(measure), None) = (measure, &self.places) {
                    let indices = measure.indices(self.evaluator, stop)?;
                    self.places = Some(indices.iter().map(|index| index.item).zip(0..).collect());
                }
                self.parametric(targets, damage, stop)
            }
        }
    }

    fn parametric(
        &mut self,
        mut lists: Vec<(Vec<Item>, usize)>,
        damage: &Damage,
        stop: &Stop,
    ) -> Stoppable<Cut> {
        let rents = self.rents.take().map_or_else(|| Rents::new(self.gated), Ok)?;
        let rents = self.rents.insert(rents).at(damage, stop)?;
        let step = TIE * rents.values().copied().fold(1.0, f64::max);
        for (items, count) in &mut lists {
            items.sort_by_cached_key(|item| {
                let rent = rents.get(item).map_or(0, |rent| (rent / step).round() as i64);
                let place = self.places.as_ref().map(|places| places[item]);
                (!damage.contains(*item), -rent, place)
            });
            // Where voltage binds, more damage may shed less, and the cut must be exact at its plan.
            if self.gated.binding == Binding::All {
                *count = items.iter().filter(|&&item| damage.contains(item)).count();
            }
        }
        Ok(Cut { lists, tangent: None })
    }

    fn dual(
        &mut self,
        mut lists: Vec<(Vec<Item>, usize)>,
        damage: &Damage,
        stop: &Stop,
    ) -> Stoppable<Cut> {
        let items = fragile(self.evaluator.study());
        let tangents = self.tangents.take().map_or_else(|| Tangents::new(self.gated, items), Ok)?;
        let tangent = self.tangents.insert(tangents).at(damage, stop)?;
        for (items, _) in &mut lists {
            items.retain(|item| tangent.slopes[item] > TIE);
            items.sort_by(|a, b| tangent.slopes[b].total_cmp(&tangent.slopes[a]));
        }
        Ok(Cut { lists, tangent: Some(tangent) })
    }
}
