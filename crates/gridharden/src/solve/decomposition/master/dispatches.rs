//! The copies of the dispatch in a master problem, one for each cut.
//!
//! A copy in all scenarios and periods is large, and little of it ever binds. So each starts as the
//! one dispatch of the averaged study, which sheds no more. Where a solution of the master sheds more
//! than that shows, the copy gets the tangent at this damage, and after too many is put in whole.
//! All of these follow from the whole copy, so the master's optimum is the same as with it.

use std::collections::BTreeMap;

use crate::dispatch::{Evaluator, Gated};
use crate::lp::{Column, Program};
use crate::network::{Damage, Item};
use crate::solve::decomposition::prices::{Tangent, Tangents};
use crate::stop::{Stop, Stoppable};

const MOST_TANGENTS: usize = 8;

/// For each item that may fail in one copy, the column that is 1 if it does.
pub(super) type Failed = BTreeMap<Item, Column>;

pub(super) struct Dispatches<'a> {
    evaluator: &'a Evaluator,
    gated: &'a Gated,
    /// The dispatch of the averaged study, if that is another.
    averaged: Option<Gated>,
    copies: Vec<Dispatch>,
}

struct Dispatch {
    failed: Failed,
    /// None once it is whole.
    tangents: Option<Vec<Tangent>>,
}

impl<'a> Dispatches<'a> {
    pub(super) fn new(evaluator: &'a Evaluator, gated: &'a Gated, stop: &Stop) -> Stoppable<Self> {
        let study = evaluator.study();
        let is_single = study.operation.scenarios.len() * study.operation.periods() == 1;
        let averaged = (!is_single).then(|| Gated::new(&Evaluator::new(&study.averaged()), stop));
        Ok(Self { evaluator, gated, averaged: averaged.transpose()?, copies: Vec::new() })
    }

    pub(super) fn add(&mut self, failed: Failed) {
        self.copies.push(Dispatch { failed, tangents: self.averaged.as_ref().map(|_| Vec::new()) });
    }

    /// Adds all copies to `program`, with `worst` at least the shed of each.
    pub(super) fn add_to(&self, program: &mut Program, worst: Column) {
        for Dispatch { failed, tangents } in &self.copies {
            let model = tangents.as_ref().and(self.averaged.as_ref()).unwrap_or(self.gated);
            let shed = model.add_to(program, |item| failed.get(&item).copied());
            let factor = model.kwh / self.gated.kwh;
            program.add_floor(
                worst,
                0.0,
                shed.iter().map(|&(column, cost)| (column, factor * cost)),
            );
            for tangent in tangents.iter().flatten() {
                let terms = failed.iter().map(|(item, &column)| (column, tangent.slopes[item]));
                program.add_floor(worst, tangent.constant, terms);
            }
        }
    }

    /// Strengthens each copy whose damage in this solution sheds more than `kwh`. Says if one did.
    pub(super) fn refine(&mut self, values: &[f64], kwh: f64, stop: &Stop) -> Stoppable<bool> {
        let mut refined = false;
        for copy in &mut self.copies {
            let Some(tangents) = &mut copy.tangents else { continue };
            let failing = copy.failed.iter().filter(|(_, column)| values[column.index()] > 0.5);
            let damage: Damage = failing.map(|(&item, _)| item).collect();
            if self.evaluator.shed(&damage, stop)? <= kwh {
                continue;
            }
            refined = true;
            if tangents.len() < MOST_TANGENTS {
                let items = copy.failed.keys().copied();
                tangents.push(Tangents::new(self.gated, items)?.at(&damage, stop)?);
            } else {
                copy.tangents = None;
            }
        }
        Ok(refined)
    }
}
