//! Each lower bound on the best plan, and each rule that leaves plans out, against enumeration.

use super::choices::{Choices, lines_in_a_row};
use super::hitting::MOST_WORK;
use super::relaxation::Relaxation;
use super::repair::{Heuristic, Repair};
use super::{Aim, PlanSearch, just_above};
use crate::dispatch::Evaluator;
use crate::network::Damage;
use crate::solve::monitor::Monitor;
use crate::solve::tree::Tree;
use crate::stop::{Stop, Stoppable};
use crate::study::{Plan, ProjectId, Study};
use crate::testing::{Enumeration, Feeder, assert_at_most, assert_close, feeders, noise, seeds};
use crate::{Options, solve};

/// Runs `step` on a search that starts from the unhardened network.
pub(super) fn with_search<T>(study: &Study, step: impl FnOnce(&mut PlanSearch) -> T) -> T {
    with_aim(study, Aim::Least, step)
}

pub(super) fn with_aim<T>(study: &Study, aim: Aim, step: impl FnOnce(&mut PlanSearch) -> T) -> T {
    let evaluator = Evaluator::new(study);
    let monitor = Monitor::start(&Options::default().gap(1e-8)).unwrap();
    let mut tree = Tree::new(study, &evaluator, monitor.stop()).unwrap();
    let start = tree.assess(&Plan::default(), monitor.tolerance(), monitor.stop()).unwrap();
    step(&mut PlanSearch::new(study, &mut tree.oracle, &monitor, &start, aim))
}

/// Checks the lower bound that `step` leaves, and counts how often it is the optimum and not 0.
fn tight_bounds(step: impl Fn(&mut PlanSearch)) -> usize {
    let mut tight = 0;
    for (name, feeder) in feeders(80) {
        let study = feeder.study();
        let all = Enumeration::new(&study);
        for budget in [1.0, 3.0] {
            let lower = with_search(&study.clone().with_budget(budget).unwrap(), |search| {
                step(search);
                search.lower
            });
            let optimum = all.optimum(budget);
            assert_at_most(lower, optimum, &name);
            tight += usize::from(lower > 0.0 && lower >= optimum - noise(optimum));
        }
    }
    tight
}

#[test]
fn the_frontier_bound_is_at_most_the_optimum() {
    assert!(tight_bounds(|search| search.solve_frontiers().unwrap()) > 20);
}

#[test]
fn the_priced_frontier_bound_is_at_most_the_optimum() {
    assert!(tight_bounds(|search| search.solve_priced_frontiers().map(drop).unwrap()) > 20);
}

#[test]
fn prices_raise_the_frontier_bound_where_limits_bind() {
    let mut raised = 0;
    for seed in seeds(100) {
        let mut feeder = Feeder::sized(seed, 8..12);
        for unit in feeder.generators.iter_mut().chain(&mut feeder.storage) {
            *unit = unit.replace("forming = true", "forming = false");
        }
        let study = feeder.study().with_line_failures(2);
        if Evaluator::new(&study).sources_suffice() {
            continue;
        }
        let all = Enumeration::new(&study);
        for budget in [2.0, 4.0, 6.0] {
            let [plain, priced] =
                with_search(&study.clone().with_budget(budget).unwrap(), |search| {
                    search.solve_frontiers().unwrap();
                    let plain = search.lower;
                    search.solve_priced_frontiers().unwrap();
                    [plain, search.lower]
                });
            assert_at_most(priced, all.optimum(budget), seed);
            raised += usize::from(priced > plain + noise(plain));
        }
    }
    assert!(raised > 10, "{raised}");
}

#[test]
fn the_bound_from_hitting_sets_is_at_most_the_optimum() {
    assert!(tight_bounds(|search| search.hit_labelled_damage(MOST_WORK).map(drop).unwrap()) > 20);
}

#[test]
fn lines_in_a_row_fail_to_the_same_effect() {
    let mut compared = 0;
    for (name, feeder) in feeders(400) {
        let study = feeder.study().with_line_failures(2);
        let pairs = lines_in_a_row(&study);
        if pairs.is_empty() {
            continue;
        }
        let all = Enumeration::new(&study);
        for (upper, lower) in pairs {
            let [upper, lower] = [upper, lower].map(|id| study.hardening.projects()[id].items[0]);
            for (damage, shed) in all.sheds.iter().filter(|known| known.0.contains(upper)) {
                let moved =
                    damage.items().iter().map(|&item| if item == upper { lower } else { item });
                if let Some(same) = all.shed(&moved.collect::<Damage>()) {
                    assert_close(same, *shed, &name);
                    compared += 1;
                }
            }
        }
    }
    assert!(compared > 100);
}

#[test]
fn the_rules_for_choices_lose_no_optimum() {
    let mut left_out = 0;
    for (name, feeder) in feeders(100) {
        let study = feeder.study();
        let all = Enumeration::new(&study);
        let choices = with_search(&study, |search| Choices::new(&study, &search.oracle.trees()));
        let obeys = |plan: &&Plan| {
            let bought: Vec<_> = plan.projects().iter().map(|&id| choices.of(id)).collect();
            let mut needed = bought.iter().filter_map(|&choice| choices.all[choice].needs);
            needed.all(|choice| bought.contains(&choice)) && choices.plan(bought.clone()) == **plan
        };
        for budget in [1.0, 2.0, 3.5] {
            let plans = all.plans(budget);
            let sheds: Vec<_> =
                plans.iter().filter(obeys).map(|plan| all.worst_case(plan)).collect();
            left_out += plans.len() - sheds.len();
            assert_close(
                sheds.into_iter().fold(f64::INFINITY, f64::min),
                all.optimum(budget),
                &name,
            );
        }
    }
    assert!(left_out > 1000);
}

#[test]
fn the_relaxation_costs_no_more_than_any_plan_under_its_target() {
    const MONEY: f64 = 4.0;
    let mut raised = 0;
    for (name, feeder) in feeders(100) {
        let study = feeder.study();
        let all = Enumeration::new(&study);
        let target = 1.001 * all.optimum(MONEY) + 0.001;
        let plans = all.plans(MONEY).into_iter().filter(|plan| all.worst_case(plan) < target);
        let least = plans.map(|plan| study.hardening.cost(&plan)).fold(MONEY, f64::min);
        with_search(&study, |search| {
            let trees = search.oracle.trees();
            let choices = Choices::new(&study, &trees);
            let mut relaxation = Relaxation::new(&choices, MONEY).unwrap();
            for _ in 0..8 {
                let relaxed = relaxation.solve(&Stop::default()).unwrap();
                assert_at_most(relaxed.bound * MONEY, least, &name);
                raised += usize::from(relaxed.bound > 0.0);
                let shares = relaxation.shares(&relaxed);
                let share = |project: ProjectId| shares[choices.of(project)];
                for (storm, tree) in trees.iter().enumerate() {
                    for cut in search.oracle.separator(storm).cuts(tree, share, target) {
                        relaxation.add_cut(&cut, &shares);
                    }
                }
            }
        });
    }
    assert!(raised > 200);
}

#[test]
fn a_column_is_needed_exactly_if_the_relaxation_has_no_solution_without_it() {
    let (stop, mut needed) = (Stop::default(), 0);
    for seed in seeds(20) {
        let study = Feeder::long(seed).study().with_line_failures(2);
        with_search(&study, |search| {
            let choices = Choices::new(&study, &search.oracle.trees());
            let mut relaxation = Relaxation::new(&choices, 100.0).unwrap();
            let none = vec![0.0; choices.all.len()];
            for cut in search.oracle.separator(0).cuts(search.oracle.tree(0), |_| 0.0, 1.0) {
                relaxation.add_cut(&cut, &none);
            }
            let relaxed = relaxation.solve(&stop).unwrap();
            let mut columns: Vec<_> = relaxation.free_columns(&relaxed).collect();
            let Some(last) = columns.pop() else { return };
            relaxation.set_bounds(last, (1.0, 1.0)).unwrap();
            for column in columns {
                let is_needed = relaxation.is_needed(column);
                relaxation.set_bounds(column, (0.0, 0.0)).unwrap();
                assert_eq!(is_needed, relaxation.solve(&stop).is_err(), "{seed}");
                relaxation.set_bounds(column, (0.0, 1.0)).unwrap();
                needed += usize::from(is_needed);
            }
        });
    }
    assert!(needed > 10, "{needed}");
}

/// Leaves every plan to the relaxation, so that no plan found by luck can hide a bad cut.
struct NoHeuristic;

impl Heuristic for NoHeuristic {
    fn at_start(&self, _: &mut Repair, _: &mut PlanSearch) -> Stoppable<()> {
        Ok(())
    }

    fn at_node(&self, _: &mut Repair, _: &mut PlanSearch, _: &[f64], _: u64) -> Stoppable<()> {
        Ok(())
    }
}

/// The incumbent and the lower bound after branch and cut alone.
fn by_cuts(study: &Study, aim: Aim) -> (Plan, f64) {
    with_aim(study, aim, |search| {
        search.branch_and_cut(&NoHeuristic).unwrap();
        assert!(search.is_closed() && search.is_affordable(&search.incumbent));
        (search.incumbent.clone(), search.lower)
    })
}

#[test]
fn branch_and_cut_agrees_with_enumeration() {
    // The relaxation counts in budgets, and a search with no money never comes to it.
    let studies = feeders(200).map(|(name, feeder)| (name, feeder.study()));
    for (name, study) in studies.filter(|(_, study)| study.budget > 0.0) {
        let all = Enumeration::new(&study);
        let optimum = all.optimum(study.budget);
        let (plan, lower) = by_cuts(&study, Aim::Least);
        assert_close(all.worst_case(&plan), optimum, &name);
        assert_close(lower, optimum, &name);

        let (plan, _) = by_cuts(&study, Aim::AtMost(optimum + noise(optimum) / 2.0));
        assert_close(all.worst_case(&plan), optimum, &name);
        if optimum > 1.0 {
            let (_, lower) = by_cuts(&study, Aim::AtMost(0.99 * optimum));
            assert!(lower >= just_above(0.99 * optimum), "{name}");
        }
    }
}

#[test]
fn the_searches_agree_on_long_feeders() {
    for seed in seeds(150) {
        let study = Feeder::long(seed).study();
        let optimum =
            solve(&study, &Options::default().gap(1e-8).explain(false)).unwrap().objective;
        assert_close(by_cuts(&study, Aim::Least).1, optimum, seed);
    }
}
