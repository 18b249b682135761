//! The `tree` method against plain enumeration, and properties that need none.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::Tree;
use super::attack::Goal;
use crate::dispatch::Evaluator;
use crate::network::{BusId, Damage};
use crate::solve::monitor::Monitor;
use crate::stop::Stop;
use crate::study::Plan;
use crate::testing::{Dice, Enumeration, Feeder, assert_close, feeders, noise, seeds};
use crate::{Options, Status, Study, Sweep, Target, assess, solve, solve_for_target, sweep};

fn exact() -> Options {
    Options::default().gap(1e-8).explain(false)
}

fn optimum(study: &Study) -> f64 {
    solve(study, &exact()).unwrap().objective
}

#[test]
fn solve_and_assess_agree_with_enumeration() {
    let mut damage_helped = 0;
    for seed in seeds(500) {
        let study = Feeder::new(seed).study();
        let all = Enumeration::new(&study);
        let solution = solve(&study, &exact()).unwrap_or_else(|error| panic!("{seed}: {error}"));
        all.assert_optimal(&solution, &format!("seed {seed}"));
        let plan = all.plan_of(&solution);
        for &project in plan.projects() {
            assert!(
                all.worst_case(&plan.without(project)) > all.worst_case(&plan),
                "{seed}: waste"
            );
        }
        let plans = all.plans(4.0);
        for plan in plans.iter().step_by(plans.len().div_ceil(6)) {
            let items = plan
                .projects()
                .iter()
                .flat_map(|&project| &study.hardening.projects()[project].items);
            let ids: Vec<_> = items.map(|&item| study.network.id(item)).collect();
            let assessed =
                assess(&study, &ids, &exact()).unwrap_or_else(|error| panic!("{seed}: {error}"));
            assert_close(assessed.objective, all.worst_case(plan), seed);
            assert_close(assessed.upper_bound, assessed.objective, seed);
        }
        let intact = all.sheds.iter().find(|known| known.0.items().is_empty()).unwrap().1;
        damage_helped += usize::from(all.sheds.last().unwrap().1 < intact - 1e-3);
    }
    assert!(damage_helped > 0, "some feeder must have damage that helps");
}

#[test]
fn feeders_of_mixed_signs_agree_with_enumeration() {
    for seed in seeds(200) {
        let study = Feeder::mixed(seed).study();
        let solution = solve(&study, &exact()).unwrap_or_else(|error| panic!("{seed}: {error}"));
        Enumeration::new(&study).assert_optimal(&solution, &format!("mixed {seed}"));
    }
}

/// An upper bound that is too low shows only if other damage lies between it and the truth.
#[test]
fn a_decoy_just_below_the_worst_case_does_not_hide_it() {
    let mut decoys = 0;
    for (name, feeder) in feeders(200) {
        let all = Enumeration::new(&feeder.study());
        let intact = all.shed(&Damage::default()).unwrap();
        let unit = feeder.clone().with_decoy(1.0);
        let per_weight = Evaluator::new(&unit).demand(&[BusId::new(feeder.buses.len() + 1)]);
        for budget in [0.0, 2.0] {
            let worst = all.optimum(budget);
            let decoy = 0.9995 * worst - intact;
            if decoy > 0.0 {
                let study = feeder.clone().with_decoy(decoy / per_weight);
                assert_close(optimum(&study.with_budget(budget).unwrap()), worst, &name);
                decoys += 1;
            }
        }
    }
    assert!(decoys > 200);
}

#[test]
fn a_wide_gap_or_an_early_stop_keeps_the_bounds_true() {
    let mut stopped = 0;
    for seed in seeds(120) {
        let study = Feeder::new(seed).study();
        let all = Enumeration::new(&study);
        let flag = Arc::new(AtomicBool::new(false));
        let at_first_bound =
            exact().interrupt(flag.clone()).progress(move |_| flag.store(true, Ordering::Relaxed));
        for options in
            [Options::default().gap(0.2), exact().time_limit(Duration::ZERO), at_first_bound]
        {
            let solution =
                solve(&study, &options).unwrap_or_else(|error| panic!("{seed}: {error}"));
            all.assert_true(&solution, &format!("seed {seed}, {options:?}"));
            let closed = solution.upper_bound - solution.lower_bound
                <= options.gap * solution.upper_bound + 1e-6;
            assert_eq!(solution.status == Status::Optimal, closed, "{seed}");
            stopped += usize::from(!closed);
        }
    }
    assert!(stopped > 20);
}

#[test]
fn more_budget_never_hurts_and_more_failures_never_help() {
    for seed in seeds(80) {
        let study = Feeder::sized(seed, 10..20).study();
        let (base, failures) = (optimum(&study), study.threat.failures);
        let richer = study.clone().with_budget(study.budget + 1.5).unwrap();
        assert!(optimum(&richer) <= base + noise(base), "{seed}");
        assert!(
            optimum(&study.clone().with_line_failures(failures.lines + 1)) >= base - noise(base),
            "{seed}"
        );
        assert!(
            optimum(&study.with_generator_failures(failures.generators + 1)) >= base - noise(base),
            "{seed}"
        );
    }
}

#[test]
fn the_order_of_rows_and_the_direction_of_lines_change_nothing() {
    for seed in seeds(80) {
        let mut feeder = Feeder::sized(seed, 10..20);
        let base = optimum(&feeder.study());
        feeder.buses.reverse();
        feeder.lines.rotate_left(3);
        feeder.generators.reverse();
        feeder.storage.reverse();
        feeder.lines.iter_mut().step_by(2).for_each(|line| line.0.reverse());
        assert_close(optimum(&feeder.study()), base, seed);
    }
}

#[test]
fn a_sweep_agrees_with_enumeration_for_any_number_of_threads() {
    for seed in seeds(60) {
        let study = Feeder::new(seed).study();
        let counts = if seed % 2 == 0 { vec![2] } else { vec![2, 1] };
        let settings = Sweep::default().budgets([3.0, 0.0, 1.0, 4.5, 2.0]).line_failures(counts);
        let [one, two] = [1, 2].map(|n| sweep(&study, &settings, &exact().threads(n)).unwrap());
        assert!(one.iter().zip(&two).all(|(a, b)| a.plan == b.plan), "{seed}");
        for curve in one.chunks(5) {
            let all = Enumeration::new(&study.clone().with_line_failures(curve[0].line_failures));
            let budgets: Vec<_> = curve.iter().map(|solution| solution.budget).collect();
            assert_eq!(budgets, [0.0, 1.0, 2.0, 3.0, 4.5]);
            curve.iter().for_each(|solution| all.assert_optimal(solution, &format!("{seed}")));
        }
    }
}

#[test]
fn the_cheapest_plan_for_a_target_agrees_with_enumeration() {
    let mut unreachable = 0;
    for seed in seeds(100) {
        let study = Feeder::new(seed).study();
        let all = Enumeration::new(&study);
        let plans = all.plans(f64::INFINITY);
        // One target that a plan meets exactly, and one that may be out of reach.
        for shed in [all.optimum(2.0), all.sheds[0].1 * 0.3] {
            let solution = solve_for_target(&study, Target::Kwh(shed), &exact()).unwrap();
            let meeting = plans.iter().filter(|plan| all.worst_case(plan) <= shed + noise(shed));
            let least = meeting.map(|plan| study.hardening.cost(plan)).min_by(f64::total_cmp);
            assert_eq!(solution.target.unwrap().reachable, Some(least.is_some()), "{seed}");
            all.assert_optimal(&solution, &format!("{seed}"));
            match least {
                Some(cost) => assert_close(solution.plan.cost, cost, seed),
                None => assert_close(solution.objective, all.optimum(f64::INFINITY), seed),
            }
            unreachable += usize::from(least.is_none());
        }
    }
    assert!(unreachable > 5);
}

#[test]
fn a_proof_that_was_cut_short_is_finished_before_the_result() {
    let mut cut_short = 0;
    for seed in seeds(200) {
        let study = Feeder::new(seed).study();
        let (evaluator, monitor) = (Evaluator::new(&study), Monitor::start(&exact()).unwrap());
        let mut tree = Tree::new(&study, &evaluator, monitor.stop()).unwrap();
        let start = tree.assess(
            &Plan::default(),
            0.0,
            &Stop { deadline: Some(Instant::now()), ..Stop::default() },
        );
        let start = start.unwrap();
        if start.upper <= start.lower + noise(start.lower) {
            continue;
        }
        cut_short += 1;
        let found = tree.solve(&study, &start, &monitor).unwrap();
        assert_close(found.upper, optimum(&study), seed);
        assert_close(found.lower, found.upper, seed);
    }
    assert!(cut_short > 50, "only {cut_short} proofs were cut short");
}

#[test]
fn a_proof_ends_at_the_same_place_whatever_the_cache_holds() {
    let mut cut_short = 0;
    for (name, feeder) in feeders(60) {
        let (study, stop) = (feeder.study(), Stop::default());
        let prove = |evaluator: &Evaluator, effort| {
            let mut oracle = Tree::new(&study, evaluator, &stop).unwrap().oracle;
            let goal = Goal { effort, ..Goal::within(0.0) };
            let worst = oracle.prove(&Plan::default(), goal, &stop).unwrap();
            (worst.attack.damage, worst.attack.shed, worst.upper)
        };
        let warm = Evaluator::new(&study);
        let finished = prove(&warm, u64::MAX);
        let fresh = prove(&Evaluator::new(&study), 50);
        assert_eq!(prove(&warm, 50), fresh, "{name}");
        cut_short += usize::from(fresh != finished);
    }
    assert!(cut_short > 10, "only {cut_short} proofs were cut short");
}

#[test]
fn a_cut_keeps_all_that_its_retreats_promise() {
    let mut retreated = 0;
    for seed in seeds(400) {
        let (study, mut dice) = (Feeder::long(seed).study().with_line_failures(4), Dice::new(seed));
        let evaluator = Evaluator::new(&study);
        let oracle = &mut Tree::new(&study, &evaluator, &Stop::default()).unwrap().oracle;
        let projects = study.hardening.project_ids();
        let shares: Vec<_> = projects.clone().map(|_| dice.pick(&[0.0, 0.3, 0.6, 1.0])).collect();
        let target = 0.3 * oracle.find_damage(&Plan::default(), f64::INFINITY).shed;
        for cut in oracle.separator(0).cuts(oracle.tree(0), |p| shares[p.index()], target) {
            for percent in [30, 50, 70, 85].repeat(8) {
                let plan: Plan = projects.clone().filter(|_| dice.chance(percent)).collect();
                let losses = cut.retreats.iter().filter_map(|retreat| {
                    retreat.iter().take_while(|step| plan.contains(step.project)).last()
                });
                let lost: f64 = losses.map(|step| step.loss).sum();
                let promised = target + cut.slack - lost;
                let shed = oracle.find_damage(&plan, f64::INFINITY).shed;
                assert!(shed >= promised - noise(shed), "{seed}: {shed}, not {promised}");
                retreated += usize::from(lost > 0.0 && promised > target);
            }
        }
    }
    assert!(retreated > 1000);
}

#[test]
fn tables_that_would_fill_memory_are_refused() {
    let buses = (0..12_000).map(|bus| format!("{{ id = {bus}, kv = 11, source = {} }}", bus == 0));
    let lines = (1..12_000).map(|bus| format!("{{ id = {bus}, from = {}, to = {bus} }}", bus - 1));
    let [buses, lines] = [buses.collect::<Vec<_>>(), lines.collect()].map(|rows| rows.join(","));
    let text = format!(
        "[network]\nbuses = [{buses}]\nlines = [{lines}]\n\
         generators = [{{ id = 'G', bus = 11999, p_max_kw = 1 }}]"
    );
    let study = Study::from_toml(&text).unwrap().with_line_failures(12_000);
    let refusal = solve(&study, &exact()).unwrap_err().to_string();
    assert!(refusal.contains("lower `line_failures`"), "{refusal}");
}
