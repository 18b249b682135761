//! The method and each of its bounds, against every plan, damage and state of the switches.

use super::faults::Faults;
use super::levels::Levels;
use super::routing::Detail;
use super::workspace::{Request, Workspace};
use super::*;
use crate::network::{Damage, Layout};
use crate::study::Failures;
use crate::testing::{Dice, Enumeration, Feeder, States, assert_close, noise, seeds};
use crate::{Options, Status, Sweep, Target, assess, solve, solve_for_target, sweep};

fn exact() -> Options {
    Options::default().gap(1e-9)
}

#[test]
fn the_best_plan_is_that_of_plain_enumeration() {
    let (mut built, mut switched, mut dark) = (0, 0, 0);
    for seed in seeds(100) {
        let study = Feeder::switched(seed).study();
        let (all, solution) = (Enumeration::new(&study), solve(&study, &exact()));
        let solution = solution.unwrap_or_else(|error| panic!("{seed}: {error}"));
        all.assert_optimal(&solution, &seed.to_string());
        assert_close(
            solution.without_plan.unwrap().objective,
            all.worst_case(&Plan::default()),
            seed,
        );
        built += solution.plan.built.len();
        switched += solution.switching.map_or(0, |switching| switching.close.len());
        dark += solution.dark_buses.len();
    }
    assert!(built > 2 && switched > 5 && dark > 10, "{built} {switched} {dark}");
}

#[test]
fn sweeps_targets_and_given_plans_agree_with_enumeration() {
    for seed in seeds(30) {
        let study = Feeder::switched(seed).study();
        let all = Enumeration::new(&study);
        let settings = Sweep::default().budgets([0.0, 1.0, 2.5, 4.0, 9.0]);
        for solution in sweep(&study, &settings, &exact()).unwrap() {
            all.assert_optimal(&solution, &seed.to_string());
            let ids =
                solution.plan.projects.iter().map(|project| &project.name).collect::<Vec<_>>();
            assert_close(
                assess(&study, &ids, &exact()).unwrap().objective,
                solution.objective,
                seed,
            );
        }
        let shed = all.optimum(2.5);
        let met = solve_for_target(&study, Target::Kwh(shed + noise(shed)), &exact()).unwrap();
        let meeting =
            all.plans(2.5).into_iter().filter(|plan| all.worst_case(plan) <= shed + noise(shed));
        let cheapest =
            meeting.map(|plan| study.hardening.cost(&plan)).fold(f64::INFINITY, f64::min);
        assert_close(met.plan.cost, cheapest, seed);
    }
}

#[test]
fn a_search_that_is_cut_short_gives_true_bounds() {
    let mut cut_short = 0;
    for seed in seeds(40) {
        let study = Feeder::switched(seed).study();
        let solution =
            solve(&study, &exact().time_limit(std::time::Duration::from_nanos(1))).unwrap();
        if solution.worst_case_impact.is_some() {
            Enumeration::new(&study).assert_true(&solution, &seed.to_string());
        }
        cut_short += usize::from(solution.status == Status::TimeLimit);
    }
    assert!(cut_short > 10, "{cut_short}");
}

/// The bound is held against the very state that it was made for, with no switching after it.
#[test]
fn an_outlook_bounds_all_further_damage_to_its_state() {
    let (mut tight, mut shedding, mut folded) = (0, 0, 0);
    for seed in seeds(400) {
        let (study, dice) = (Feeder::switched(seed).study(), &mut Dice::new(seed));
        let (network, evaluator) = (&study.network, Evaluator::new(&study));
        let operator = evaluator.operator(&study.hardening.project_ids().collect());
        let levels = Levels::new(&operator);
        let buses = (0..network.buses().len()).map(crate::network::BusId::new);
        folded += buses.filter(|&bus| levels.laterals.carrier(bus) != bus).count();
        let mut storm = study.footprints().remove(0);
        storm.failures = Failures { lines: 2, generators: 1 };
        let (faults, mut states) = (Faults::new(&study, &operator, &storm), States::new(&study));
        let first: Vec<_> =
            faults.all.iter().filter(|_| dice.chance(15)).map(|fault| fault.items[0]).collect();
        let layout = operator
            .restored(&operator.outage(&first.iter().copied().collect()), &Layout::default());
        let open: Vec<_> = faults.ids().filter(|_| dice.chance(75)).collect();
        let can_fail = |unit| faults.of_generator(unit).is_some_and(|fault| open.contains(&fault));
        let details = [Detail::Rough, Detail::Coarse, Detail::Fine].into_iter();
        let outlooks = details
            .filter(|&detail| detail != Detail::Fine || !levels.fine.is_empty())
            .map(|detail| {
                let request = Request {
                    operator: &operator,
                    levels: &levels,
                    detail,
                    faults: Some(&faults),
                    can_fail: &can_fail,
                };
                Workspace::default().outlook(&layout, &request).0
            });
        let outlooks: Vec<_> = outlooks.collect();
        shedding += usize::from(outlooks[0].fed_shed > 0.0);
        for _ in 0..12 {
            let further: Vec<_> = open.iter().copied().filter(|_| dice.chance(25)).collect();
            let count = further
                .iter()
                .fold(Failures::default(), |sum, &fault| sum + faults.all[fault].count());
            let causes = further.iter().map(|&fault| faults.all[fault].items[0]);
            let outage = operator.outage(&first.iter().copied().chain(causes).collect::<Damage>());
            let shed = states.shed(&outage.layout.toggled(outage.operated(&layout)));
            for outlook in &outlooks {
                // Against all that is open, and against just these faults.
                for allowed in [&open, &further] {
                    let bound = outlook.shed
                        + outlook.further_loss(|fault| allowed.contains(&fault), count).most;
                    assert!(shed <= bound + noise(bound), "{seed}: {shed} above {bound}");
                    tight += usize::from(shed > 1.0 && bound <= shed + noise(shed));
                }
            }
        }
    }
    assert!(tight > 200 && shedding > 20 && folded > 30, "{tight} {shedding} {folded}");
}

#[test]
fn known_damage_holds_against_every_plan_that_has_no_choice_against_it() {
    let mut held = 0;
    for seed in seeds(60) {
        let study = Feeder::switched(seed).study();
        let (evaluator, all) = (Evaluator::new(&study), Enumeration::new(&study));
        let (mut tree, monitor) =
            (SwitchedTree::new(&study, &evaluator), Monitor::start(&exact()).unwrap());
        let start = tree.assess(&Plan::default(), 0.0, monitor.stop()).unwrap();
        tree.solve(&study, &start, None, &monitor).unwrap();
        let choices = choices::Choices::new(&tree.oracle);
        for plan in all.plans(3.0) {
            let worst = all.worst_case(&plan);
            assert!(tree.oracle.upper(&plan) >= worst - noise(worst), "{seed}");
            let has = |&choice: &usize| {
                let mut needed = choices.needs[choice]
                    .iter()
                    .flat_map(|&bundle| &choices.bundles[bundle].projects);
                needed.all(|&project| plan.contains(project))
            };
            for attack in
                tree.oracle.known.iter().filter(|attack| !choices.against(attack).iter().any(has))
            {
                assert!(attack.shed <= worst + noise(worst), "{seed}: {attack:?}");
                held += 1;
            }
        }
    }
    assert!(held > 1000, "{held}");
}

#[test]
fn the_two_ends_of_a_stretch_bound_any_faults_in_it() {
    let mut stretches = 0;
    for seed in seeds(150) {
        let (study, dice) =
            (Feeder::sized(seed, 6..11).with_switches(seed, 2).study(), &mut Dice::new(seed));
        let (evaluator, mut states) = (Evaluator::new(&study), States::new(&study));
        let plan = study.hardening.project_ids().collect();
        let (operator, built) = (evaluator.operator(&plan), study.built(&plan));
        let faults = Faults::new(&study, &operator, &study.footprints()[0]);
        let chains = chains::Chains::new(&operator, &faults);
        let item = |fault: &faults::FaultId| faults.all[*fault].items[0];
        for fault in faults.ids() {
            let stretch = chains.around(fault, f64::INFINITY, |_| true);
            let inside @ [first, .., last] = chains.faults(&stretch) else { continue };
            let others: Vec<_> = study.network.items().filter(|_| dice.chance(10)).collect();
            let mut shed =
                |own: Vec<_>| states.best(&others.iter().copied().chain(own).collect(), &built).0;
            let bound = shed(vec![item(first), item(last)]);
            let real = shed(
                inside.iter().filter(|&&own| own == fault || dice.chance(20)).map(item).collect(),
            );
            assert!(real <= bound + noise(bound), "{seed}: {real} above {bound}");
            stretches += 1;
        }
    }
    assert!(stretches > 50, "{stretches}");
}

/// Too large to enumerate the states, so each damage is answered by the operator, as tested on its own.
#[test]
fn the_worst_case_of_a_long_feeder_is_that_of_all_its_damage() {
    for seed in seeds(15) {
        let study = Feeder::long(seed).with_switches(seed, 3).study();
        let study = study.with_line_failures(2).with_generator_failures(0);
        let evaluator = Evaluator::new(&study);
        let sheds = Enumeration::damages(&study)
            .into_iter()
            .map(|damage| evaluator.shed(&damage, &Stop::default()).unwrap());
        let solution = assess(&study, &[""; 0], &exact().explain(false)).unwrap();
        assert_close(solution.upper_bound, sheds.fold(0.0, f64::max), seed);
    }
}

#[test]
fn parallel_lines_are_switched_as_far_as_all_of_them_can_be() {
    let shed = |first: &str, second: &str, isolation: &str, damage: &str| {
        let study = Study::from_toml(&format!(
            "operation = {{ switching = true, isolation = '{isolation}' }}
             [network]
             buses = [{{ id = 's', kv = 11, source = true }}, {{ id = 'a', kv = 11, p_kw = 100 }},
                      {{ id = 'b', kv = 11, p_kw = 90 }}, {{ id = 'c', kv = 11, p_kw = 1 }}]
             lines = [{{ id = 'sa', from = 's', to = 'a' }}, {{ id = 'bc', from = 'b', to = 'c' }},
                      {{ id = 'one', from = 'a', to = 'b', p_max_kw = 5, {first} }},
                      {{ id = 'two', from = 'a', to = 'b', p_max_kw = 5, {second} }},
                      {{ id = 'tie', from = 's', to = 'b', closed = false }}]"
        ));
        let damage: Vec<_> = damage.split_whitespace().collect();
        crate::assess_damage(&study.unwrap(), &damage).unwrap().objective
    };
    let opposite = ["switch = true, switch_at = 'from'", "switch = true, switch_at = 'to'"];
    assert_close(shed(opposite[0], opposite[1], "line", ""), 0.0, "opened for the tie");
    assert_close(shed(opposite[0], opposite[1], "switches", "bc"), 191.0, "one block");
    assert_close(
        shed("protective = true", "operable = true", "switches", "bc"),
        91.0,
        "two blocks",
    );
}

#[test]
fn kvar_of_opposite_signs_in_different_periods_do_not_cancel_in_a_lateral() {
    let study = Study::from_toml(
        "threat.line_failures = 1
         operation.isolation = 'switches'
         scenario = [{ load = [1, 1], bus_load = { a = [1, 0], b = [0, 1] } }]
         [network]
         buses = [{ id = 's', kv = 11, source = true }, { id = 'c', kv = 11, p_kw = 50 },
                  { id = 'a', kv = 11, p_kw = 100, q_kvar = -300 },
                  { id = 'b', kv = 11, p_kw = 100, q_kvar = 300 }]
         lines = [{ id = 'sa', from = 's', to = 'a', q_max_kvar = 100, vulnerable = false },
                  { id = 'ab', from = 'a', to = 'b', vulnerable = false },
                  { id = 'sc', from = 's', to = 'c' }]",
    );
    let solution = assess(&study.unwrap(), &[""; 0], &exact()).unwrap();
    assert_close(solution.upper_bound, 100.0 + 2.0 * 200.0 / 3.0, "a third of each is served");
}
