//! Programmes against plain enumeration.

use std::time::Duration;

use super::programme;
use crate::result::{PlanResult, Status};
use crate::solve::{Options, named_plan};
use crate::study::{Plan, Study};
use crate::testing::{Enumeration, Feeder, assert_at_most, assert_close, seeds};

const BUDGETS: [f64; 4] = [1.0, 1.5, 0.0, 2.0];

fn is_part(part: &Plan, whole: &Plan) -> bool {
    part.projects().iter().all(|&project| whole.contains(project))
}

/// Checks every claim of a programme, and returns the number of years that give something up.
fn check(study: &Study, all: &Enumeration, options: &Options, seed: u64) -> usize {
    let result = programme(study, &BUDGETS, options).unwrap();
    assert!(options.time_limit.is_some() || result.status == Status::Optimal, "{seed}");
    let plan_of = |plan: &PlanResult| named_plan(study, &plan.ids()).unwrap().0;
    let mut next: Plan = study.hardening.project_ids().collect();
    for year in result.years.iter().rev() {
        let (plan, money) = (plan_of(&year.plan), BUDGETS[..year.year].iter().sum::<f64>());
        assert!(is_part(&plan, &next), "{seed}: year {} is not kept", year.year);
        assert_at_most(study.hardening.cost(&plan), money, seed);
        let done = &result.years[..year.year];
        assert_close(done.iter().map(|year| year.cost).sum(), year.plan.cost, seed);
        assert_eq!(done.iter().flat_map(|year| &year.projects).count(), plan.projects().len());

        let parts = all.plans(money).into_iter().filter(|part| is_part(part, &next));
        let best_part = parts.map(|part| all.worst_case(&part)).fold(f64::INFINITY, f64::min);
        let (worst, optimum) = (all.worst_case(&plan), all.optimum(money));
        assert_at_most(year.lower_bound, best_part, seed);
        assert_at_most(worst, year.upper_bound, seed);
        assert_at_most(worst, optimum + year.gives_up_at_most, seed);
        if year.status == Status::Optimal {
            assert_close(year.objective, best_part, seed);
            assert_close(year.own_optimum.objective, optimum, seed);
            assert_close(optimum + year.gives_up, worst, seed);
        }
        next = plan;
    }
    result.years.iter().filter(|year| year.gives_up > 1e-3).count()
}

#[test]
fn each_year_is_the_best_part_of_the_next_and_the_last_is_the_best_plan() {
    let (exact, mut giving_up) = (Options::default().gap(1e-8).explain(false), 0);
    for seed in seeds(60) {
        let feeder = if seed % 3 == 0 { Feeder::new(seed) } else { Feeder::switched(seed) };
        let study = feeder.study();
        let all = Enumeration::new(&study);
        giving_up += check(&study, &all, &exact, seed);
        check(&study, &all, &exact.clone().time_limit(Duration::ZERO), seed);
    }
    assert!(giving_up > 3, "{giving_up}");
}

#[test]
fn no_years_and_a_negative_budget_are_refused() {
    let study = Feeder::new(0).study();
    let refusal =
        |budgets: &[f64]| programme(&study, budgets, &Options::default()).unwrap_err().to_string();
    assert!(refusal(&[]).contains("0 years"));
    assert!(refusal(&[2.0, -1.0]).contains("year 2 is -1"));
}
