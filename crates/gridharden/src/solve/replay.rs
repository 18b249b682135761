//! One given damage, such as that of a past storm, with and without a plan.

use super::describe::Describer;
use super::monitor::{Found, Monitor};
use super::named_plan::{named_purchase, split};
use super::names::purchase_result;
use super::{Method, Options, PREPARATION, intact};
use crate::dispatch::Evaluator;
use crate::error::{Error, Result};
use crate::network::{Damage, Item};
use crate::result::{Question, Solution};
use crate::stop::unless_stopped;
use crate::study::{Objective, Plan, Study, Treatment};
use crate::wording::{listed, quoted};

/// Finds what a storm that broke these lines and generators would shed once the plan is built.
///
/// The plan is named as for [`assess`](crate::assess). What it hardens or builds does not fail, and
/// nor does what the study has committed. All else in `damage` fails, vulnerable or not. The result's
/// `worst_case` is what still fails, and its `without_plan` is the same storm without the plan.
pub fn replay(
    study: &Study,
    harden: &[impl AsRef<str>],
    damage: &[impl AsRef<str>],
    options: &Options,
) -> Result<Solution> {
    let network = &study.network;
    let (purchase, mut notes) = named_purchase(study, harden)?;
    let plan = purchase.plan();
    let is_committed = |&item: &Item| {
        study.is_vulnerable(item) && !study.hardening.can_fail(network.item_index(item))
            || study.hardening.committed_candidates().contains(&item.into())
    };
    let damage = named_damage(study, damage)?;
    let (committed, before): (Vec<Item>, Vec<Item>) =
        damage.items().iter().copied().partition(is_committed);
    if !committed.is_empty() {
        let ids = listed(committed.iter().map(|&item| quoted(network.id(item))), 5);
        notes.push(format!("what is committed ({ids}) does not fail, with the plan or without it"));
    }
    let built = study.built(&plan);
    let fails = |&item: &Item| !study.hardens(&plan, item) && !built.contains(&item.into());
    let after: Damage = before.iter().copied().filter(fails).collect();
    let ids: Vec<_> = split(study, harden).into_iter().map(|(id, _)| id).collect();
    let named = study.find_bought(&ids)?;
    if let Some(&item) = after.items().iter().find(|&&item| named.contains(&item.into())) {
        return Err(Error::Input(format!(
            "{} is in both the plan and the damage, but the study says that it cannot fail, so it \
             cannot be hardened; make it `vulnerable`, or leave it out of the plan",
            quoted(network.id(item))
        )));
    }
    let before = (!plan.projects().is_empty()).then(|| before.into_iter().collect());
    let mut solution = given_damage(study, plan, after, before, options)?;
    if study.objective() == Objective::Expected {
        solution.plan = purchase_result(study, &purchase)?;
    }
    if purchase.bought().any(|(_, treatment)| matches!(treatment, Treatment::Measure(_))) {
        notes.push(
            "a line with a measure is taken not to fail in this storm, whatever the measure's \
             effectiveness, so the plan may save less than is shown"
                .into(),
        );
    }
    solution.warnings.extend(notes);
    Ok(solution)
}

pub(super) fn named_damage(study: &Study, ids: &[impl AsRef<str>]) -> Result<Damage> {
    ids.iter().map(|id| study.find_item(id.as_ref())).collect()
}

/// The result when exactly `damage` fails under `plan`.
pub(super) fn given_damage(
    study: &Study,
    plan: Plan,
    damage: Damage,
    without_plan: Option<Damage>,
    options: &Options,
) -> Result<Solution> {
    let monitor = Monitor::start(options)?;
    let (evaluator, stop) = (Evaluator::new(study), monitor.stop());
    let warnings = unless_stopped(intact::warnings(&evaluator, &monitor.stage(PREPARATION)))?;
    let found = |plan, damage| Found { plan, damage, lower: 0.0, upper: evaluator.total_demand() };
    let describer = Describer { study, evaluator: &evaluator, monitor: &monitor };
    let question = Question::GivenDamage;
    let mut solution = describer.solution(question, Method::Tree.name(), &found(plan, damage))?;
    let baseline = |own| describer.baseline_of(question, &found(Plan::default(), own), stop, stop);
    solution.without_plan = without_plan.map(baseline).transpose()?;
    solution.warnings.extend(warnings.unwrap_or_default());
    Ok(solution)
}

#[cfg(test)]
mod tests {
    use super::replay;
    use crate::network::Damage;
    use crate::solve::names::plan_result;
    use crate::study::Plan;
    use crate::testing::{Dice, Feeder, States, assert_close, seeds};

    #[test]
    fn a_replay_agrees_with_trying_every_state_of_the_switches() {
        let (mut spared, mut built) = (0, 0);
        for seed in seeds(60) {
            let (study, dice) = (Feeder::switched(seed).study(), &mut Dice::new(seed));
            let network = &study.network;
            let plan: Plan = study.hardening.project_ids().filter(|_| dice.chance(50)).collect();
            let items =
                network.items().filter(|&i| study.hardening.can_fail(network.item_index(i)));
            let storm: Damage = items.filter(|_| dice.chance(40)).collect();
            let ids: Vec<_> = storm.items().iter().map(|&item| network.id(item)).collect();
            let named = plan_result(&study, &plan);
            let solution = replay(&study, &named.ids(), &ids, &crate::Options::default()).unwrap();

            let is_left = |item: &_| !named.ids().iter().any(|id| id == network.id(*item));
            let left: Damage = storm.items().iter().copied().filter(is_left).collect();
            let mut states = States::new(&study);
            assert_close(solution.objective, states.best(&left, &study.built(&plan)).0, seed);
            let before = solution.without_plan.map_or(solution.objective, |own| own.objective);
            assert_close(before, states.best(&storm, &study.built(&Plan::default())).0, seed);
            spared += usize::from(left != storm);
            built += named.built.len();
        }
        assert!(spared > 10 && built > 3, "{spared} and {built}");
    }
}
