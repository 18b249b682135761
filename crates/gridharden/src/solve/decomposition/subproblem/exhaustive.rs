//! The proof of a worst case where no bound on prices is known: every damage is evaluated.
//!
//! That the subproblem's damage sheds what it said shows nothing about the damages that it passed
//! over. Closed forms rule out most of them without an LP.

use super::Worst;
use crate::dispatch::{Bracket, Evaluator};
use crate::network::{Damage, Item};
use crate::solve::monitor::ROUNDING;
use crate::stop::{Stop, Stoppable};
use crate::study::{Plan, Study};

/// How many damages `plan` allows, counted once for each footprint that can do them.
pub(in crate::solve::decomposition) fn count(study: &Study, plan: &Plan) -> f64 {
    let subsets = |(items, most): (Vec<Item>, usize)| {
        let of_size = (0..most).scan(1.0, |count, size| {
            *count *= (items.len() - size) as f64 / (size + 1) as f64;
            Some(*count)
        });
        1.0 + of_size.sum::<f64>()
    };
    let damages = |footprint| study.targets(plan, footprint).map(subsets).iter().product::<f64>();
    study.footprints().iter().map(damages).sum()
}

/// Makes `worst` the proved worst case of its plan, and says whether that was another damage.
pub(in crate::solve::decomposition) fn prove(
    evaluator: &Evaluator,
    worst: &mut Worst,
    stop: &Stop,
) -> Stoppable<bool> {
    let before = worst.shed;
    // What is sure to be worse comes first, so that little is left that only may be.
    try_each(evaluator, worst, |bracket| bracket.lower, stop)?;
    try_each(evaluator, worst, |bracket| bracket.upper, stop)?;
    (worst.upper, worst.unproved) = (worst.shed, false);
    Ok(worst.shed > before)
}

/// Evaluates each damage that is worse than `worst` by this `side` of its closed forms.
fn try_each(
    evaluator: &Evaluator,
    worst: &mut Worst,
    side: fn(Bracket) -> f64,
    stop: &Stop,
) -> Stoppable<()> {
    let (study, network) = (evaluator.study(), &evaluator.study().network);
    for (index, footprint) in study.footprints().iter().enumerate() {
        let [(lines, most_lines), (generators, most_generators)] =
            study.targets(&worst.plan, footprint);
        each_subset(&lines, most_lines, &mut Vec::new(), &mut |failed| {
            each_subset(&generators, most_generators, failed, &mut |failed| {
                stop.check()?;
                let damage: Damage = failed.iter().copied().collect();
                let parts = network.split(&network.without(&damage)).parts;
                let bound: f64 = parts.iter().map(|part| side(evaluator.part_bracket(part))).sum();
                let to_beat = worst.shed * (1.0 + ROUNDING);
                if bound > to_beat {
                    let shed = evaluator.shed(&damage, stop)?;
                    if shed > to_beat {
                        (worst.damage, worst.footprint, worst.shed) = (damage, index, shed);
                    }
                }
                Ok(())
            })
        })?;
    }
    Ok(())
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
