//! Expected loss against plain enumeration, published figures and figures worked by hand.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use serde_json::Value;

use super::appraisal::Appraisal;
use super::model::{Model, Way};
use crate::network::Damage;
use crate::stop::Stop;
use crate::study::Purchase;
use crate::testing::{Dice, EveryDamage, Feeder, assert_at_most, assert_close, purchases, seeds};
use crate::{
    MonteCarlo, Options, Status, Study, Target, assess, rank, simulate, solve, solve_for_target,
};

fn exact() -> Options {
    Options::default().gap(0.0).explain(false).threads(1)
}

/// With and without units, ties and blocks.
fn studies(count: u64) -> impl Iterator<Item = (u64, Study)> {
    seeds(count).map(|seed| {
        let mut feeder =
            if seed % 5 == 4 { Feeder::mixed(seed) } else { Feeder::sized(seed, 4..7) };
        if seed % 4 == 0 && !feeder.toml().contains("[\"g") {
            (feeder.generators, feeder.storage) = (Vec::new(), Vec::new());
        }
        let feeder =
            if seed % 2 == 1 && seed % 5 != 4 { feeder.with_switches(seed, 2) } else { feeder };
        let study = feeder.risky(seed);
        let budget = study.budget.min(3.0);
        (seed, study.with_budget(budget).unwrap())
    })
}

/// Storms by enumeration, and everyday faults with the dispatch of each.
fn truth(model: &Model, storms: &mut EveryDamage, purchase: &Purchase) -> f64 {
    let everyday = model.everyday.iter().zip(model.everyday_left(purchase)).map(|(own, left)| {
        let alone = model
            .evaluator
            .operator(&purchase.plan())
            .loss(&Damage::from_iter([own.item]), &Stop::default());
        left * own.yearly(alone.unwrap().into()).shed()
    });
    storms.yearly(purchase) + everyday.sum::<f64>()
}

#[test]
fn the_best_plan_is_that_of_plain_enumeration() {
    let mut ways = Vec::new();
    for (seed, study) in studies(40) {
        let (model, mut storms) = (Model::new(&study).unwrap(), EveryDamage::new(&study));
        let sheds =
            purchases(&study).into_iter().map(|own| (truth(&model, &mut storms, &own.0), own.1));
        let sheds: Vec<_> = sheds.collect();
        let least = sheds.iter().map(|own| own.0).fold(f64::INFINITY, f64::min);
        let solution = solve(&study, &exact()).unwrap();
        assert_eq!(solution.status, Status::Optimal, "{seed}");
        assert_close(solution.objective, least, seed);
        assert_close(solution.without_plan.unwrap().objective, sheds[0].0, seed);
        assert!(solution.plan.cost <= study.spending_limit());
        assert_close(
            assess(&study, &solution.plan.ids(), &exact()).unwrap().objective,
            least,
            seed,
        );

        let target = (least + sheds[0].0) / 2.0 + 0.01;
        let cheapest = sheds
            .iter()
            .filter(|own| own.0 <= target)
            .map(|own| own.1)
            .fold(f64::INFINITY, f64::min);
        let reverse = solve_for_target(&study, Target::Kwh(target), &exact().gap(1e-6)).unwrap();
        assert_close(reverse.plan.cost, cheapest, seed);
        assert_eq!(
            (reverse.status, reverse.target.unwrap().reachable),
            (Status::Optimal, Some(true)),
            "{seed}"
        );

        let stopped = solve(&study, &exact().interrupt(Arc::new(AtomicBool::new(true)))).unwrap();
        assert_at_most(stopped.lower_bound, least, seed);
        assert_at_most(
            assess(&study, &stopped.plan.ids(), &exact()).unwrap().objective,
            stopped.upper_bound,
            seed,
        );
        ways.push(model.way);
    }
    assert!(ways.contains(&Way::Paths) && ways.contains(&Way::Table));
}

#[test]
fn every_damage_lies_within_the_envelope_whatever_is_built() {
    for (seed, study) in studies(150) {
        let (model, dice) = (Model::new(&study).unwrap(), &mut Dice::new(seed));
        for _ in 0..12 {
            let built = study.hardening.project_ids().filter(|_| dice.chance(50)).collect();
            let damage: Damage = model.items.iter().copied().filter(|_| dice.chance(25)).collect();
            let shed = model.evaluator.operator(&built).shed(&damage, &Stop::default()).unwrap();
            let failed = || damage.items().iter().map(|&item| model.index(item));
            let envelope = &model.envelope;
            assert_at_most(envelope.lower.loss(failed()).shed(), shed, seed);
            assert_at_most(shed, envelope.upper.loss(failed()).shed(), seed);
            if envelope.is_tight && failed().all(|item| envelope.is_exact_for(item)) {
                assert_close(envelope.upper.loss(failed()).shed(), shed, seed);
            }
        }
    }
}

#[test]
fn a_plan_chosen_by_sample_is_near_the_best_and_its_interval_covers_the_truth() {
    let (mut tried, mut covered, mut regret) = (0, 0, 0.0);
    for (seed, study) in studies(40) {
        let (mut model, mut storms) = (Model::new(&study).unwrap(), EveryDamage::new(&study));
        if model.way != Way::Table {
            continue;
        }
        model.way = Way::Sample;
        let (optimum, stop) = (solve(&study, &exact()).unwrap(), &Stop::default());
        let limit = study.spending_limit();
        let aim = super::Aim {
            limit,
            gap: 1e-4,
            goal: None,
            rival: f64::INFINITY,
            effort: 1,
            stop,
            report: None,
        };
        let best = super::builds::best(&model, &aim).unwrap();
        assert_at_most(best.lower, optimum.objective, seed);
        let shed = truth(&model, &mut storms, &best.purchase);
        regret += (shed - optimum.objective) / (optimum.without_plan.unwrap().objective + 1e-9);
        if seed % 3 == 0 {
            let appraisal = Appraisal::of(&model, &best.purchase, stop).unwrap();
            assert_at_most(appraisal.bounds[0], shed, seed);
            assert_at_most(shed, appraisal.bounds[1], seed);
            let [low, high] = appraisal.interval.unwrap();
            covered += usize::from(low - 1e-6 <= shed && shed <= high + 1e-6);
            tried += 1;
        }
    }
    assert!(covered * 10 >= tried * 8, "{covered} of {tried}");
    assert!(
        regret < 0.2,
        "the plans' losses beyond the best add up to {regret} of one without a plan"
    );
}

#[test]
fn the_stored_cases_have_their_known_figures() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/risk");
    let cases = std::fs::read_to_string(folder.join("expected.json")).unwrap();
    for case in serde_json::from_str::<Vec<Value>>(&cases).unwrap() {
        let name = case["study"].as_str().unwrap();
        let solution = solve(&Study::load(folder.join(name)).unwrap(), &exact()).unwrap();
        assert_eq!(solution.status, Status::Optimal, "{name}");
        let indices = solution.reliability.map(|own| own.with_plan);
        for (key, found, rounding) in [
            ("objective", Some(solution.objective), 1e-4),
            ("without_plan", solution.without_plan.map(|own| own.objective), 1e-4),
            ("saifi", indices.and_then(|own| own.saifi), 1e-4),
            ("saidi_hours", indices.and_then(|own| own.saidi_hours), 1e-4),
            ("energy_kwh", indices.map(|own| own.energy_kwh), 0.1),
        ] {
            if let Some(known) = case[key].as_f64() {
                assert!(
                    (found.unwrap() - known).abs() <= rounding,
                    "{name}: {key} is {found:?}, not {known}"
                );
            }
        }
    }
}

/// Line A fails in one storm in ten, and B in one in five. The storm comes every other year.
const TWO_LINES: &str = r#"
    threat = { line_failures = 1, storm = [{ name = "gale", annual_rate = 0.5 }] }
    operation = { value_of_lost_load = 10, hours_per_period = 2 }
    economics = { discount_rate = 0.1, years = 2 }
    [hardening]
    objective = "expected"
    budget = 3
    measure = [{ name = "poles", cost_per_km = 3, effectiveness = 0.5 }]
    [network]
    buses = [
      { id = "s", kv = 11, source = true },
      { id = "a", kv = 11, p_kw = 100, customers = 10 },
      { id = "b", kv = 11, p_kw = 300, customers = 1 },
    ]
    lines = [
      { id = "A", from = "s", to = "a", length_km = 2, cost = 3, failure_probability = 0.1 },
      { id = "B", from = "a", to = "b", length_km = 1, cost = 3, failure_probability = 0.19 },
    ]
"#;

#[test]
fn a_small_case_has_the_figures_worked_by_hand() {
    let study = Study::from_toml(TWO_LINES).unwrap();
    let solution = solve(&study, &Options::default()).unwrap();
    assert_eq!(solution.plan.ids(), ["B=poles"]);
    // With poles, B stands with chance √0.81.
    let (before, after) = (10.0 + 300.0 * (1.0 - 0.9 * 0.81), 10.0 + 300.0 * (1.0 - 0.9 * 0.9));
    let yearly = solution.yearly.unwrap();
    assert_close(yearly.without_plan.shed, before, "before");
    assert_close(solution.objective, after, "after");
    assert_close(yearly.saved.customer_minutes.unwrap(), 60.0 * 0.081, "minutes");
    assert_close(solution.plan.projects[0].saved.unwrap().shed, before - after, "project");
    let benefit = 10.0 * (before - after) * (1.0 / 1.1 + 1.0 / 1.21);
    assert_close(solution.economics.unwrap().net_present_value, benefit - 3.0, "value");
    assert_close(solution.economics.unwrap().benefit_cost_ratio.unwrap(), benefit / 3.0, "ratio");
    let periods = yearly
        .return_periods
        .iter()
        .map(|own| (own.years, own.without_plan.shed, own.with_plan.shed));
    assert_eq!(
        periods.collect::<Vec<_>>(),
        [(10.0, 600.0, 0.0), (50.0, 800.0, 800.0), (100.0, 800.0, 800.0)]
    );
    let comparison = solution.comparison.unwrap();
    assert_eq!(comparison.worst_case_plan.lines, ["A"]);
    assert_close(comparison.with_worst_case_plan.expected, 300.0 * 0.19, "the other plan");
    assert_eq!(
        (comparison.with_plan.worst_case, comparison.with_worst_case_plan.worst_case),
        (800.0, 600.0)
    );

    let storms = simulate(&study, &["B=poles"], &MonteCarlo::default(), &exact()).unwrap();
    for (outcomes, yearly) in [(storms.without_plan, before), (storms.with_plan, after)] {
        let mean = outcomes.shed.mean;
        assert!((mean.value - yearly / 0.5).abs() < mean.high - mean.low, "{mean:?} for {yearly}");
    }
    assert_close(storms.with_plan.mean_failures, 0.2, "failures");
    let years = crate::programme(&study, &[3.0, 6.0], &exact()).unwrap().years;
    assert_eq!(years[0].plan.ids(), ["B=poles"]);
    assert_eq!(years[1].plan.ids(), ["A=poles", "B=poles"]);
    let first = &rank(&study, &exact()).unwrap().items[0];
    assert_close(first.importance, 0.5 * 0.19 * 600.0, &first.id);
}

#[test]
fn what_is_missing_or_misnamed_is_refused_with_its_cause() {
    let refusal = |from: &str, to: &str, plan: &[&str]| {
        let study = Study::from_toml(&TWO_LINES.replace(from, to));
        study.and_then(|study| assess(&study, plan, &exact())).unwrap_err().to_string()
    };
    for (message, part) in [
        (refusal("length_km = 2,", "", &[]), "which the `cost_per_km` of measure \"poles\" needs"),
        (refusal("effectiveness = 0.5", "effectiveness = 50", &[]), "write 95 % as 0.95"),
        (refusal("cost_per_km = 3,", "", &[]), "needs a `cost_per_km`"),
        (refusal(", years = 2", "", &[]), "needs both `discount_rate` and `years`"),
        (refusal("line_failures = 1", "faults_per_km_year = 1", &[]), "set `repair_hours`"),
        (refusal("gale", "gale", &["A=pole"]), "there is no measure \"pole\""),
        (refusal("gale", "gale", &["A=poles", "A=harden"]), "takes one measure"),
    ] {
        assert!(message.contains(part), "{message}");
    }
}
