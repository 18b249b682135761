//! The cuts, the search's bounds and both masters, against a look at every plan.

use super::*;
use crate::solve::decomposition::cuts::{Cutter, Kind};
use crate::solve::decomposition::master;
use crate::solve::decomposition::subproblem::exhaustive;
use crate::solve::decomposition::tests::gated;
use crate::solve::options::Master;
use crate::testing::{Enumeration, Feeder, noise, seeds};

/// A master with the cuts of one kind from a few plans.
struct Case<'a> {
    seed: u64,
    search: Search<'a>,
    /// By cut, the plan that it came from.
    origins: Vec<Plan>,
    all: &'a Enumeration,
    /// Each plan within the budget, with its highest cut.
    plans: Vec<(Plan, f64)>,
}

impl Case<'_> {
    fn assert_close(&self, found: f64, expected: f64) {
        let slack = noise(expected) + 2.0 * self.search.doubt;
        assert!((found - expected).abs() <= slack, "{}: {found} for {expected}", self.seed);
    }
}

fn each_case(seeds: impl Iterator<Item = u64>, mut check: impl FnMut(&Case)) {
    let stop = Stop::default();
    for seed in seeds {
        let study = Feeder::new(seed).study();
        let (evaluator, all) = (Evaluator::new(&study), Enumeration::new(&study));
        let (gated, plans) = (gated(&evaluator), all.plans(study.budget));
        let origins: Vec<_> = plans.iter().step_by(plans.len().div_ceil(6)).cloned().collect();
        for kind in [Kind::Basic, Kind::Parametric(None), Kind::Dual] {
            let mut search = Search::new(&evaluator, &gated);
            let mut cutter = Cutter::new(&kind, &evaluator, &gated);
            for plan in &origins {
                let mut worst = Worst::unknown(plan.clone(), evaluator.total_demand());
                exhaustive::prove(&evaluator, &mut worst, &stop).unwrap();
                search.add(cutter.cut(&worst, &stop).unwrap());
            }
            let judged = |plan: &Plan| (plan.clone(), search.highest(plan, &stop).unwrap());
            let plans = plans.iter().map(judged).collect();
            check(&Case { seed, search, origins: origins.clone(), all: &all, plans });
        }
    }
}

#[test]
fn no_cut_is_above_a_worst_case_and_each_plan_meets_its_own() {
    each_case(seeds(100), |case| {
        for (plan, highest) in &case.plans {
            let worst = case.all.worst_case(plan);
            assert!(*highest <= worst + noise(worst), "{}: {highest} > {worst}", case.seed);
            if case.origins.contains(plan) {
                case.assert_close(*highest, worst);
            }
        }
    });
}

#[test]
fn both_masters_find_the_best_plan_against_the_same_cuts() {
    let stop = Stop::default();
    // On the last two, HiGHS's presolve goes wrong.
    each_case(seeds(40).chain([181, 346]), |case| {
        let Search { evaluator, gated, cuts, .. } = &case.search;
        let least = case.plans.iter().map(|plan| plan.1).fold(f64::INFINITY, f64::min);
        for &way in Master::ALL {
            let mut master = master::new(way, evaluator, gated, &stop).unwrap();
            cuts.iter().for_each(|cut| master.add(cut.clone()));
            let Proposal { plan, bound } = master.solve(&[], 0.0, 0.0, &stop).unwrap();
            let own = case.plans.iter().find(|known| Some(&known.0) == plan.as_ref());
            case.assert_close(own.expect("it is within the budget").1, least);
            case.assert_close(bound, least);
        }
    });
}

/// Calls `check` with the search at the empty plan, its fork, and the plans that are below its mark.
fn each_first_fork(mut check: impl FnMut(&Case, &Walk, &[ProjectId], &[&Plan])) {
    let stop = Stop::default();
    each_case(seeds(100), |case| {
        let money = case.search.evaluator.study().spending_limit();
        for &(_, mark) in case.plans.iter().step_by(case.plans.len().div_ceil(6)) {
            let mut walk = Walk::new(&case.search, Plan::default(), &stop).unwrap();
            walk.least = walk.least.min(mark);
            let fork = walk.visit(None, money).unwrap();
            let better = case.plans.iter().filter(|plan| plan.1 < walk.least - noise(mark));
            check(case, &walk, &fork, &better.map(|plan| &plan.0).collect::<Vec<_>>());
        }
    });
}

#[test]
fn every_better_plan_buys_a_project_of_the_fork() {
    let mut count = 0;
    each_first_fork(|case, _, fork, better| {
        for plan in better {
            assert!(fork.iter().any(|&id| plan.contains(id)), "{}: {plan:?}", case.seed);
            count += 1;
        }
    });
    assert!(count > 100);
}

#[test]
fn no_better_plan_costs_less_than_the_cuts_that_share_no_remedy() {
    let mut tight = 0;
    each_first_fork(|case, walk, _, better| {
        let study = case.search.evaluator.study();
        let money = study.spending_limit();
        let bound = walk.least_cost(&walk.high(0..case.search.cuts.len(), money), money);
        for plan in better {
            let cost = study.hardening.cost(plan);
            assert!(cost >= bound * (1.0 - 1e-12), "{}: {cost} < {bound}", case.seed);
            tight += usize::from(cost <= bound && plan.projects().len() > 1);
        }
    });
    assert!(tight > 0);
}
