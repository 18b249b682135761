//! Each of the subproblem's bounds against plain enumeration.

use super::*;
use crate::solve::decomposition::tests::{exact, gated};
use crate::testing::{Enumeration, Feeder, assert_close, noise, seeds};

/// The empty plan and a few others.
fn some_plans(study: &Study, all: &Enumeration) -> Vec<Plan> {
    let plans = all.plans(study.budget);
    plans.iter().step_by(plans.len().div_ceil(4)).cloned().collect()
}

#[test]
fn the_relaxation_bounds_all_damage_of_a_branch_and_is_exact_at_one() {
    let (stop, mut proved) = (Stop::default(), 0);
    for seed in seeds(100) {
        let study = Feeder::new(seed).study();
        let gated = gated(&Evaluator::new(&study));
        if !gated.prices_proved {
            continue;
        }
        let all = Enumeration::new(&study);
        let mut relaxation = Relaxation::new(&study, &gated, 1.0).unwrap();
        let counts = |damage: &Damage| [damage.lines().count(), damage.generators().count()];
        for (damage, shed) in all.sheds.iter().step_by(all.sheds.len().div_ceil(5)) {
            relaxation.set_counts(counts(damage)).unwrap();
            let only = |item| [f64::from(damage.contains(item)); 2];
            assert_close(relaxation.solve(only, &stop).unwrap().0, *shed, seed);

            let is_fixed = |item| study.network.item_index(item).is_multiple_of(3);
            let branch = |item| if is_fixed(item) { only(item) } else { [0.0, 1.0] };
            let bound = relaxation.solve(branch, &stop).unwrap().0;
            for (other, shed) in all.sheds.iter().filter(|other| counts(&other.0) == counts(damage))
            {
                let mut fixed = study.network.items().filter(|&item| is_fixed(item));
                let is_inside = fixed.all(|item| other.contains(item) == damage.contains(item));
                assert!(!is_inside || bound >= shed - noise(*shed), "{seed}: {bound} < {shed}");
            }
        }
        proved += 1;
    }
    assert!(proved > 20);
}

#[test]
fn the_search_claims_a_proof_only_where_it_is_right() {
    let mut proved = 0;
    for seed in seeds(100) {
        let study = Feeder::new(seed).study();
        let (evaluator, all) = (Evaluator::new(&study), Enumeration::new(&study));
        let gated = gated(&evaluator);
        let mut subproblem = Subproblem::new(&evaluator, &gated);
        let [tight, loose] = [exact(), exact().gap(0.9)].map(|o| Monitor::start(&o).unwrap());
        for plan in some_plans(&study, &all) {
            let truth = all.worst_case(&plan);
            let upper = subproblem.solve(plan.clone(), &loose).unwrap().upper;
            assert!(upper >= truth - noise(truth), "{seed}: {upper} < {truth}");
            let worst = subproblem.solve(plan, &tight).unwrap();
            if worst.unproved {
                assert_eq!(worst.upper, evaluator.total_demand(), "{seed}");
            } else {
                assert_close(worst.shed, truth, seed);
                assert_close(worst.upper, truth, seed);
                proved += 1;
            }
        }
    }
    assert!(proved > 40);
}

#[test]
fn the_closed_forms_rule_out_no_worst_damage() {
    for seed in seeds(100) {
        let study = Feeder::new(seed).study();
        let (evaluator, all) = (Evaluator::new(&study), Enumeration::new(&study));
        for plan in some_plans(&study, &all) {
            let mut worst = Worst::unknown(plan, evaluator.total_demand());
            exhaustive::prove(&evaluator, &mut worst, &Stop::default()).unwrap();
            assert_close(worst.upper, all.worst_case(&worst.plan), seed);
        }
    }
}
