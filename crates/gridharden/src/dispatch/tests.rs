//! The closed forms against the LP, and the LP against figures worked out by hand.

use super::*;
use crate::network::{Damage, Island, Item};
use crate::stop::Stop;
use crate::study::{Scenario, Study};
use crate::testing::{Enumeration, Feeder, assert_at_most, assert_close, feeders, noise};

#[test]
fn closed_forms_agree_with_the_lp() {
    let (stop, mut proved, mut open) = (Stop::default(), 0, 0);
    for (seed, feeder) in feeders(150) {
        let study = feeder.study().with_line_failures(1);
        let evaluator = Evaluator::new(&study);
        for (damage, shed) in &Enumeration::new(&study).sheds {
            assert_close(evaluator.shed(damage, &stop).unwrap(), *shed, &seed);
            for island in study.network.islands(damage).iter().filter(|island| island.energised) {
                let bracket = evaluator.bracket(island);
                let shed = island_shed_by_lp(&study, island, &stop).unwrap();
                assert!(
                    bracket.lower <= shed + noise(shed) && shed <= bracket.upper + noise(shed),
                    "{seed}"
                );
                *(if bracket.is_exact() { &mut proved } else { &mut open }) += 1;
            }
        }
    }
    assert!(proved > 100 && open > 100, "both paths are exercised: {proved}, {open}");
}

#[test]
fn the_limits_that_bind_give_the_shed_of_the_lp() {
    let (mut shedding, mut given_up) = (0, 0);
    for (seed, feeder) in feeders(150) {
        let study = feeder.study().with_line_failures(1);
        for (island, shed) in Enumeration::new(&study).islands.iter().filter(|i| i.0.energised) {
            let scenarios = study.operation.scenarios.iter();
            let found = scenarios.fold(Bracket::exactly(0.0), |sum, scenario| {
                let solved = radial::solve(&study, island, scenario);
                assert_feasible(&study, island, scenario, &solved.periods, &seed);
                sum + solved.shed
            });
            assert_at_most(found.lower, *shed, &seed);
            assert_at_most(*shed, found.upper, &seed);
            shedding += usize::from(*shed > 0.0);
            given_up += usize::from(!found.is_exact());
        }
    }
    assert!(shedding > 1000 && given_up * 100 < shedding, "{shedding}, {given_up}");
}

#[test]
fn a_rough_dispatch_sheds_no_less_than_the_lp() {
    let (stop, mut exact, mut loose) = (Stop::default(), 0, 0);
    for (seed, feeder) in feeders(150) {
        let study = feeder.study();
        let network = &study.network;
        let head = network.feeders()[0].head;
        let below = |damage: &Damage| network.island_of(&network.part_below(head, damage));
        let whole = below(&Damage::default());
        let lines = whole.links.iter().map(|link| Item::Line(link.line));
        let items: Vec<_> =
            lines.chain(whole.generators.iter().map(|g| Item::Generator(g.0))).collect();
        let rough = Rough::new(&study, whole);
        for damage in items.windows(2).chain(items.chunks(1)).chain([&[][..]]) {
            let damage: Damage = damage.iter().copied().collect();
            let (island, upper) = (below(&damage), rough.shed(&damage));
            let shed = island_shed_by_lp(&study, &island, &stop).unwrap();
            assert_at_most(shed, upper, &seed);
            let count = if upper > shed + noise(shed) { &mut loose } else { &mut exact };
            *count += usize::from(island.energised);
        }
    }
    assert!(exact > 100 && loose > 100, "{exact}, {loose}");
}

#[test]
fn a_huge_rating_hides_no_broken_limit() {
    let rated = |feeder: &Feeder, column: &str, rating: &str| {
        let mut feeder = feeder.clone();
        for unit in feeder.generators.iter_mut().chain(&mut feeder.storage) {
            let (before, after) = unit.split_once(column).unwrap();
            *unit = format!("{before}{column} = {rating},{}", after.split_once(',').unwrap().1);
        }
        feeder.study().with_line_failures(1)
    };
    let mut shedding = 0;
    for (seed, feeder) in feeders(100) {
        for column in ["p_max_kw", "q_max_kvar"] {
            let (ample, study) = (rated(&feeder, column, "1e6"), rated(&feeder, column, "1e15"));
            let (all, scenarios) = (Enumeration::new(&ample), &study.operation.scenarios);
            for (island, shed) in all.islands.iter().filter(|i| i.0.energised && !i.0.fed) {
                let each = scenarios.iter().map(|s| radial::solve(&study, island, s).shed);
                let by_rules = each.fold(Bracket::exactly(0.0), |sum, shed| sum + shed);
                for found in [by_rules, Evaluator::new(&study).bracket(island)] {
                    assert_at_most(found.lower, *shed, &seed);
                    assert_at_most(*shed, found.upper, &seed);
                }
                let rough = Rough::new(&study, island.clone());
                assert_at_most(*shed, rough.shed(&Damage::default()), &seed);
                shedding += usize::from(*shed > 0.0);
            }
        }
    }
    assert!(shedding > 300, "{shedding}");
}

fn assert_feasible(
    study: &Study,
    island: &Island,
    scenario: &Scenario,
    periods: &[Dispatch],
    seed: &str,
) {
    for dispatch in periods {
        let imbalance = dispatch.flows(island)[0];
        assert!(
            island.fed || imbalance.p.abs().max(imbalance.q.abs()) < 1e-5,
            "{seed}: {imbalance:?}"
        );
        assert!(limits::holds(study, island, dispatch), "{seed}");
    }
    for (index, &(id, _)) in island.storage.iter().enumerate() {
        let drawn: f64 = periods.iter().map(|dispatch| dispatch.storage[index].p).sum();
        assert!(drawn <= study.stored_kw_periods(id, scenario) + 1e-6, "{seed}");
    }
}

#[test]
fn reported_dispatch_is_feasible_and_breaks_ties_as_the_lp_does() {
    let stop = Stop::default();
    for (seed, feeder) in feeders(150) {
        let (study, seed) = (feeder.study(), &seed);
        let damage: Damage = study.network.items().take(1).collect();
        for island in study.network.islands(&damage).iter().filter(|island| island.energised) {
            let visit = |scenario: &_, periods: &[Dispatch]| {
                let by_lp = IslandLp::new(&study, island)
                    .unwrap()
                    .ranked_dispatch(scenario, &stop)
                    .unwrap();
                let [found, expected] =
                    [periods, &by_lp].map(|periods| Loss::of(&study, island, scenario, periods));
                assert_close(found.shed, expected.shed, seed);
                assert_close(found.energy_kwh, expected.energy_kwh, seed);
                assert_close(found.customer_minutes, expected.customer_minutes, seed);
                assert_feasible(&study, island, scenario, periods, seed);
            };
            Evaluator::new(&study).dispatch(island, TieBreak::Ranked, &stop, visit).unwrap();
        }
    }
}

/// The shed of a source `s` and a bus `a` of 1000 kW at 10 kV, with these further columns and keys.
fn two_buses(bus: &str, line: &str, rest: &str) -> f64 {
    let study = Study::from_toml(&format!(
        "[network]
         buses = [{{ id = 's', kv = 10, source = true }}, {{ id = 'a', kv = 10, p_kw = 1000 {bus} }}]
         lines = [{{ id = 'l', from = 's', to = 'a' {line} }}]
         {rest}
         [hardening]
         budget = 0"
    ));
    shed_by_lp(&study.unwrap(), &Damage::default(), &Stop::default()).unwrap()
}

#[test]
fn each_limit_sheds_what_it_should() {
    const OPEN: &str = ", closed = false";
    let cases = [
        // 20 Ω drop 0.2 per unit at 1000 kW, and the band allows 0.1.
        ("", ", r_ohm = 20", "", 500.0),
        (", weight = 3", ", r_ohm = 20", "", 1500.0),
        (", voltage_min = 0.95", ", r_ohm = 20", "", 750.0),
        ("", ", r_ohm = 20, regulation = 0.05", "", 250.0),
        ("", ", r_ohm = 20", "[operation]\nsource_voltage = 1.06\nhours_per_period = 2", 400.0),
        (", q_kvar = 1000", ", x_ohm = 20", "", 500.0),
        (", q_kvar = 1000, capacitor_kvar = 300", ", x_ohm = 20", "", 200.0),
        (", q_kvar = 1000", ", x_ohm = 20", "[operation]\nreactive_shedding = 'independent'", 0.0),
        (", q_kvar = -1000", ", x_ohm = 40", "", 750.0),
        ("", ", p_max_kw = 900", "", 100.0),
        (", q_kvar = 500", ", q_max_kvar = 100", "", 800.0),
        ("", OPEN, "generators = [{ id = 'g', bus = 'a', p_max_kw = 400 }]", 600.0),
        ("", OPEN, "generators = [{ id = 'g', bus = 'a', p_max_kw = 400, grid_forming = false }]", 1000.0),
        (", q_kvar = 500", OPEN, "generators = [{ id = 'g', bus = 'a', p_max_kw = 400, q_max_kvar = 50 }]", 900.0),
        (
            "",
            OPEN,
            "storage = [{ id = 'e', bus = 'a', p_max_kw = 800, energy_kwh = 2000, efficiency = 0.9 }]
             [[scenario]]
             probability = 1
             load = [1, 1]
             storage = 0.5
             bus_load = { a = [1, 0.5] }",
            600.0,
        ),
    ];
    for (bus, line, rest, shed) in cases {
        assert_close(two_buses(bus, line, rest), shed, format!("{bus} {line} {rest}"));
    }
}
