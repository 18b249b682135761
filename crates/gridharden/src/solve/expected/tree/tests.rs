//! Each bound of the search on its own, against every plan of small random problems.

use super::problem::{Entry, Menu, Picks, Problem, Slot};
use super::search;
use crate::solve::expected::aim::Aim;
use crate::stop::Stop;
use crate::testing::{Dice, assert_at_most, assert_close, seeds};

/// With `shared`, a menu may serve several slots.
fn problem(seed: u64, shared: bool) -> Problem {
    let dice = &mut Dice::new(seed);
    let mut problem = Problem::default();
    let count = 2 + dice.below(5);
    for origin in 0..count {
        let mut cost = 0.0;
        let entry = |origin| {
            let entry = Entry { origin, cost, shed: dice.pick(&[0.0, 0.0, 0.0, 1.0, 7.0]) };
            cost += dice.below(30) as f64 / 10.0;
            entry
        };
        let entries = (0..2 + origin % 2).map(entry).collect();
        problem.menus.push(Menu { origin, entries, slots: Vec::new() });
    }
    for index in 0..if shared { 3 * count } else { count } {
        let (menu, faults) = (index % count, dice.pick(&[0.01, 0.2, 1.0, 4.0, 1e100]));
        let parent = (index > 0 && dice.chance(75)).then(|| index - 1 - dice.below(index.min(3)));
        let value = dice.pick(&[0.0, 5.0, 20.0, 100.0]);
        problem.constant += value;
        problem.slots.push(Slot { parent, menu, value, start: problem.survival.len() });
        problem.menus[menu].slots.push(index);
        for entry in 0..problem.menus[menu].entries.len() {
            let left: f64 = if entry == 0 { 1.0 } else { dice.pick(&[0.0, 0.1, 0.5, 1.0]) };
            problem.survival.push((-faults * left).exp());
        }
    }
    problem
}

fn plans(problem: &Problem) -> Vec<Picks> {
    problem.menus.iter().fold(vec![Vec::new()], |plans, menu| {
        let longer = |plan: &Picks| -> Vec<Picks> {
            (0..menu.entries.len()).map(|entry| [&plan[..], &[entry]].concat()).collect()
        };
        plans.iter().flat_map(longer).collect()
    })
}

#[test]
fn the_bound_at_a_price_holds_and_is_exact_where_no_cost_is_shared() {
    for (seed, shared) in seeds(150).flat_map(|seed| [(seed, false), (seed, true)]) {
        let (problem, price) = (problem(seed, shared), [0.0, 1.0, 8.0, 30.0][seed as usize % 4]);
        let value = |picks: &Picks| problem.shed(picks) + price * problem.cost(picks);
        let least = plans(&problem).iter().map(value).fold(f64::INFINITY, f64::min);
        let priced = problem.priced(price, 0.0);
        assert_at_most(priced.bound, least, seed);
        if !shared {
            assert_close(priced.bound, least, seed);
            assert_close(value(&priced.picks), least, seed);
        }
    }
}

#[test]
fn narrowing_drops_only_plans_that_are_behind_by_the_margin() {
    let mut dropped = 0;
    for seed in seeds(200) {
        let (problem, price, margin) = (problem(seed, seed % 2 == 0), 5.0, 0.1 + (seed % 7) as f64);
        let value = |picks: &Picks| problem.shed(picks) + price * problem.cost(picks);
        let (plans, allowed) = (plans(&problem), problem.narrowed(price, margin));
        let least = plans.iter().map(value).fold(f64::INFINITY, f64::min);
        for plan in plans
            .iter()
            .filter(|plan| plan.iter().zip(&allowed).any(|(own, bits)| bits >> own & 1 == 0))
        {
            assert_at_most(least + margin, value(plan), seed);
            dropped += 1;
        }
    }
    assert!(dropped > 0);
}

#[test]
fn the_search_finds_the_best_plan_and_keeps_true_bounds_when_cut_short() {
    for seed in seeds(300) {
        let (own, limit) = (problem(seed, seed % 3 > 0), 0.05 + (seed % 9) as f64 * 0.8);
        let within = plans(&own).into_iter().filter(|picks| own.cost(picks) <= limit);
        let least = within.map(|picks| own.shed(&picks)).fold(f64::INFINITY, f64::min);
        for effort in [0, usize::MAX] {
            let stop = &Stop::default();
            let aim = Aim {
                limit,
                gap: 0.0,
                goal: None,
                rival: f64::INFINITY,
                effort,
                stop,
                report: None,
            };
            let (picks, shed, lower) = search::best(problem(seed, seed % 3 > 0), &aim);
            assert!(own.cost(&picks) <= limit);
            assert_close(own.shed(&picks), shed, seed);
            assert_at_most(lower, least, seed);
            if effort > 0 {
                assert_at_most(shed, lower, seed);
            }
        }
    }
}
