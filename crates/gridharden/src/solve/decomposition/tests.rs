//! The paper's methods against plain enumeration, part by part and as a whole.

use std::fmt::Display;
use std::iter::repeat;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::prices::Tangents;
use super::*;
use crate::dispatch::Binding;
use crate::stop::Stop;
use crate::testing::{Enumeration, Feeder, assert_close, feeders, noise, seeds};
use crate::{Importance, Method, Status};

const METHODS: [Method; 4] = [Method::PccgEnhanced, Method::Pccg, Method::Ccg, Method::Benders];

pub(super) fn exact() -> Options {
    Options::default().gap(1e-8)
}

pub(super) fn gated(evaluator: &Evaluator) -> Gated {
    Gated::new(evaluator, &Stop::default()).unwrap()
}

/// What the subproblem alone says of `plan`.
pub(super) fn attacked(evaluator: &Evaluator, gated: &Gated, plan: Plan) -> Worst {
    let mut subproblem = Subproblem::new(evaluator, gated);
    subproblem.solve(plan, &Monitor::start(&exact()).unwrap()).unwrap()
}

fn assert_all_optimal(study: &Study, options: &Options, context: &str) {
    let all = Enumeration::new(study);
    for (method, &master) in METHODS.into_iter().flat_map(|m| repeat(m).zip(Master::ALL)) {
        let context = format!("{context}, {}, {}", method.name(), master.name());
        let solution = crate::solve(study, &options.clone().method(method).master(master));
        let solution = solution.unwrap_or_else(|error| panic!("{context}: {error}"));
        all.assert_optimal(&solution, &context);
        let plan = all.plan_of(&solution);
        for &project in plan.projects() {
            let without = all.worst_case(&plan.without(project));
            assert!(without > all.worst_case(&plan), "{context}: waste");
        }
    }
}

#[test]
fn every_method_agrees_with_enumeration() {
    let (mut storms, mut sections) = (0, 0);
    for seed in seeds(40) {
        let study = Feeder::new(seed).study();
        assert_all_optimal(&study, &exact(), &format!("seed {seed}"));
        storms += usize::from(study.footprints().len() > 1);
        sections += usize::from(study.hardening.projects().iter().any(|p| p.items.len() > 1));
    }
    assert!(storms > 1 && sections > 1, "both occur: {storms}, {sections}");
}

#[test]
fn every_method_agrees_with_tree_on_larger_feeders() {
    for (seed, method) in seeds(8).zip(METHODS.into_iter().cycle()) {
        let study = Feeder::sized(seed, 12..20).study();
        let [by_tree, found] = [Method::Tree, method].map(|method| {
            let solution = crate::solve(&study, &exact().explain(false).method(method));
            solution.unwrap_or_else(|error| panic!("{seed}: {error}"))
        });
        assert_eq!(found.status, Status::Optimal, "{seed}");
        assert_close(found.objective, by_tree.objective, seed);
    }
}

#[test]
fn the_gated_model_sheds_what_the_islands_do_and_its_tangents_stay_below() {
    let mut bindings = Vec::new();
    for seed in seeds(120) {
        let study = Feeder::new(seed).study();
        let (all, gated) = (Enumeration::new(&study), gated(&Evaluator::new(&study)));
        let mut tangents = Tangents::new(&gated, study.network.items()).unwrap();
        for (damage, shed) in all.sheds.iter().step_by(all.sheds.len().div_ceil(5)) {
            let tangent = tangents.at(damage, &Stop::default()).unwrap();
            let at = |damage: &Damage| tangent.value(damage.items()) * gated.kwh;
            assert_close(at(damage), *shed, seed);
            assert!(
                all.sheds.iter().all(|(other, shed)| at(other) <= shed + noise(*shed)),
                "{seed}"
            );
        }
        bindings.push(gated.binding);
    }
    assert!([Binding::Kw, Binding::Power, Binding::All].iter().all(|one| bindings.contains(one)));
}

/// The way that studies of many damages take: a search, and on guessed prices a proof at the end.
#[test]
fn the_subproblems_search_leads_to_the_optimum() {
    let mut proved = Vec::new();
    for ((name, feeder), method) in feeders(40).zip(METHODS.iter().flat_map(|&m| [m; 2]).cycle()) {
        let evaluator = Evaluator::new(&feeder.study());
        assert_optimal_by_search(&evaluator, method, &name);
        proved.push(gated(&evaluator).prices_proved);
    }
    assert!(proved.contains(&true) && proved.contains(&false));
}

/// With the subproblem's own search for every plan, however few damages it allows.
fn assert_optimal_by_search(evaluator: &Evaluator, method: Method, context: impl Display + Copy) {
    let (study, options) = (evaluator.study(), exact().method(method));
    let (kind, monitor) = (Kind::new(study, &options).unwrap(), Monitor::start(&options).unwrap());
    let found = run(evaluator, &kind, Master::Search, 0.0, &monitor).unwrap();
    let all = Enumeration::new(study);
    for bound in [found.lower, found.upper, all.worst_case(&found.plan)] {
        assert_close(bound, all.optimum(study.budget), context);
    }
}

/// Cut off, bus `a` loses 1,000 kW for want of 10 kvar. A negative kvar at `c` leaves the price
/// bounds to a guess, under which `b` looks worse than `a`, and sheds just what the dual said.
#[test]
fn a_price_bound_that_is_too_small_misleads_no_method() {
    for (kvar, found) in [(30, 1000.0), (-30, 300.0)] {
        let study = Study::from_toml(&format!(
            "[network]
             buses = [{{ id = 's', kv = 10, source = true }},
                      {{ id = 'a', kv = 10, p_kw = 1000, q_kvar = 10 }},
                      {{ id = 'b', kv = 10, p_kw = 300 }},
                      {{ id = 'c', kv = 10, p_kw = 100, q_kvar = {kvar} }}]
             lines = [{{ id = 'a', from = 's', to = 'a' }}, {{ id = 'b', from = 's', to = 'b' }},
                      {{ id = 'c', from = 's', to = 'c', vulnerable = false }}]
             generators = [{{ id = 'g', bus = 'a', p_max_kw = 1000, power_factor = 1 }}]
             [threat]
             line_failures = 1
             [hardening]
             budget = 0"
        ))
        .unwrap();
        let evaluator = Evaluator::new(&study);
        assert_close(attacked(&evaluator, &gated(&evaluator), Plan::default()).shed, found, kvar);
        METHODS.into_iter().for_each(|method| assert_optimal_by_search(&evaluator, method, kvar));
    }
}

/// The paper's Proposition 1. Its lemma, that more damage never sheds less, holds without voltage.
#[test]
fn from_the_same_damage_the_parametric_cut_bounds_at_least_as_high() {
    let (stop, mut higher) = (Stop::default(), 0);
    for seed in seeds(100) {
        let study = Feeder::new(seed).study();
        let evaluator = Evaluator::new(&study);
        let gated = gated(&evaluator);
        if gated.binding == Binding::All {
            continue;
        }
        let worst = attacked(&evaluator, &gated, Plan::default());
        let [basic, parametric] = [Kind::Basic, Kind::Parametric(None)].map(|kind| {
            let mut master = master::new(Master::Search, &evaluator, &gated, &stop).unwrap();
            master.add(Cutter::new(&kind, &evaluator, &gated).cut(&worst, &stop).unwrap());
            master.solve(&[], 0.0, 0.0, &stop).unwrap().bound
        });
        assert!(parametric >= basic - noise(basic), "{seed}: {parametric} < {basic}");
        higher += usize::from(parametric > basic + 1.0);
    }
    assert!(higher > 0);
}

/// Hardening `a` moves the failure to the next line in rank, whose shed is the second lower bound.
#[test]
fn importance_decides_where_a_failure_moves() {
    let study = Study::from_toml(
        "[network]
         buses = [{ id = 's', kv = 10, source = true }, { id = 'a', kv = 10, p_kw = 500 },
                  { id = 'b', kv = 10, p_kw = 100 }, { id = 'c', kv = 10, p_kw = 200 },
                  { id = 'd', kv = 10, p_kw = 300 }, { id = 'e', kv = 10, p_kw = 400 }]
         lines = [{ id = 'a', from = 's', to = 'a' }, { id = 'b', from = 's', to = 'b' },
                  { id = 'c', from = 's', to = 'c', importance = 9 },
                  { id = 'd', from = 's', to = 'd', failure_probability = 0.5 },
                  { id = 'e', from = 's', to = 'e', failure_probability = 0.1 }]
         [threat]
         line_failures = 1
         [hardening]
         budget = 1",
    )
    .unwrap();
    let enhanced = || exact().method(Method::PccgEnhanced);
    for (options, bound) in [
        (exact().method(Method::Ccg), 0.0),
        (exact().method(Method::Pccg), 100.0),
        (enhanced(), 200.0),
        (enhanced().importance(Importance::Probability), 300.0),
        (enhanced().importance(Importance::Shed), 400.0),
    ] {
        let solution = crate::solve(&study, &options).unwrap();
        assert!((solution.iterations[1].lower_bound - bound).abs() < 0.01, "{options:?}");
        assert_close(solution.objective, 400.0, format!("{options:?}"));
    }
}

#[test]
fn a_wide_gap_or_an_early_stop_keeps_the_bounds_true() {
    let mut stopped = 0;
    for (seed, method) in seeds(40).zip(METHODS.into_iter().cycle()) {
        let study = Feeder::new(seed).study();
        let all = Enumeration::new(&study);
        let master = Master::ALL[seed as usize / METHODS.len() % Master::ALL.len()];
        let flag = Arc::new(AtomicBool::new(false));
        let at_first_bound =
            exact().interrupt(flag.clone()).progress(move |_| flag.store(true, Ordering::Relaxed));
        let limits = [0, 3, 20].map(|ms| exact().time_limit(Duration::from_millis(ms)));
        for options in limits.into_iter().chain([Options::default().gap(0.2), at_first_bound]) {
            let context = format!("seed {seed}, {options:?}");
            let solution = crate::solve(&study, &options.method(method).master(master));
            let solution = solution.unwrap_or_else(|error| panic!("{context}: {error}"));
            all.assert_true(&solution, &context);
            stopped += usize::from(solution.status != Status::Optimal);
        }
    }
    assert!(stopped > 20);
}

/// Three loads on their own lines, of which any may fail, at these costs and weights.
fn star(costs: [f64; 3], budget: f64, weight: f64) -> Study {
    let [a, b, c] = costs;
    Study::from_toml(&format!(
        "[network]
         buses = [{{ id = 's', kv = 10, source = true }},
                  {{ id = 'a', kv = 10, p_kw = 300, weight = {weight:?} }},
                  {{ id = 'b', kv = 10, p_kw = 200 }}, {{ id = 'c', kv = 10, p_kw = 100 }}]
         lines = [{{ id = 'a', from = 's', to = 'a', cost = {a:?} }},
                  {{ id = 'b', from = 's', to = 'b', cost = {b:?} }},
                  {{ id = 'c', from = 's', to = 'c', cost = {c:?} }}]
         [threat]
         line_failures = 2
         [hardening]
         budget = {budget:?}"
    ))
    .unwrap()
}

#[test]
fn weights_of_very_different_size_mislead_no_master() {
    let study = Study::from_toml(include_str!("../../../tests/cases/wide-weights.toml")).unwrap();
    assert_all_optimal(&study, &Options::default(), "wide weights");
}

#[test]
fn costs_and_weights_of_any_size_are_safe() {
    let cases = [
        ([12_500_000.0, 12_500_000.0, 9e6], 25e6, 1.0),
        ([12_500_000.0, 12_500_001.0, 9e6], 25e6, 1.0),
        ([25e6, 0.01, 0.02], 25e6, 1.0),
        ([0.1, 0.2, 0.25], 0.3, 1.0),
        ([1e-6, 2e-6, 1.5e-6], 2.6e-6, 1.0),
        ([1.0; 3], 2.0, 1e5),
        ([1.0; 3], 2.0, 1e9),
        ([1.0; 3], 2.0, 1e-9),
    ];
    for (costs, budget, weight) in cases {
        let context = format!("{costs:?}, {budget}, {weight}");
        assert_all_optimal(&star(costs, budget, weight), &exact().gap(0.0), &context);
    }
}
