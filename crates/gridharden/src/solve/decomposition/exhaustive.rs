//! The proof of a worst case where no bound on prices is known: every damage is evaluated.
//!
//! That the subproblem's damage sheds what it said shows nothing about the damages that it passed
//! over.

use super::subproblem::Worst;
use crate::dispatch::Evaluator;
use crate::network::{Damage, Item};
use crate::solve::monitor::ROUNDING;
use crate::stop::{Stop, Stoppable};
use crate::study::{Plan, Study};

pub(super) struct Exhaustive<'a> {
    study: &'a Study,
    evaluator: &'a Evaluator,
}

impl<'a> Exhaustive<'a> {
    pub(super) fn new(study: &'a Study, evaluator: &'a Evaluator) -> Self {
        Self { study, evaluator }
    }

    /// How many damages `plan` allows, counted once for each hazard that can do them.
    pub(super) fn count(&self, plan: &Plan) -> f64 {
        let subsets = |(items, most): (Vec<Item>, usize)| {
            let of_size = (0..most).scan(1.0, |count, size| {
                *count *= (items.len() - size) as f64 / (size + 1) as f64;
                Some(*count)
            });
            1.0 + of_size.sum::<f64>()
        };
        let damages =
            |hazard| self.study.targets(plan, hazard).map(subsets).iter().product::<f64>();
        self.study.footprints().iter().map(damages).sum()
    }

    /// Makes `worst` the proved worst case of its plan, and says whether that was another damage.
    pub(super) fn prove(&self, worst: &mut Worst, stop: &Stop) -> Stoppable<bool> {
        let before = worst.shed;
        for (index, hazard) in self.study.footprints().iter().enumerate() {
            let [(lines, most_lines), (generators, most_generators)] =
                self.study.targets(&worst.plan, hazard);
            each_subset(&lines, most_lines, &mut Vec::new(), &mut |failed| {
                each_subset(&generators, most_generators, failed, &mut |failed| {
                    let damage: Damage = failed.iter().copied().collect();
                    stop.check()?;
                    let shed = self.evaluator.shed(&damage, stop)?;
                    if shed > worst.shed * (1.0 + ROUNDING) {
                        (worst.damage, worst.hazard, worst.shed) = (damage, index, shed);
                    }
                    Ok(())
                })
            })?;
        }
        (worst.upper, worst.unproved) = (worst.shed, false);
        Ok(worst.shed > before)
    }
}

/// Calls `visit` with `chosen` and each set of at most `most` of `items` added to it.
fn each_subset(
    items: &[Item],
    most: usize,
    chosen: &mut Vec<Item>,
    visit: &mut impl FnMut(&mut Vec<Item>) -> Stoppable<()>,
) -> Stoppable<()> {
    visit(chosen)?;
    if most > 0 {
        for (index, &item) in items.iter().enumerate() {
            chosen.push(item);
            each_subset(&items[index + 1..], most - 1, chosen, visit)?;
            chosen.pop();
        }
    }
    Ok(())
}
