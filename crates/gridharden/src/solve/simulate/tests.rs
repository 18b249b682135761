//! Simulated figures against the exact distribution, from every damage and the LP.

use std::time::Duration;

use super::statistics::{Weighted, statistics};
use super::{Sample, mean};
use crate::network::{Damage, Item, LineId};
use crate::stop::Stop;
use crate::testing::{Enumeration, Feeder, noise, seeds};
use crate::{Estimate, MonteCarlo, Options, Study, simulate};

const COMMON: [f64; 5] = [0.3, 0.05, 0.12, 0.0, 0.2];
const MIXED: [f64; 5] = [1e-4, 0.3, 2e-3, 1e-6, 0.02];
const RARE: [f64; 3] = [1e-5, 3e-4, 1e-7];

/// A random feeder with a chance of failing on every item, and no limit on how many do.
fn study(seed: u64, chances: &[f64]) -> Study {
    let mut feeder = Feeder::sized(seed, 4..8);
    let rows = feeder.lines.iter_mut().map(|line| &mut line.1).chain(&mut feeder.generators);
    for (row, chance) in rows.zip(chances.iter().cycle()) {
        *row += &format!(", failure_probability = {chance:?}");
    }
    let mut study = feeder.study().with_line_failures(99).with_generator_failures(99);
    study.threat.storms.clear();
    study
}

/// The mean, the 95th percentile and the mean of the worst 5 %, with `hardened` safe.
fn exact(study: &Study, all: &Enumeration, hardened: &[String]) -> [f64; 3] {
    let network = &study.network;
    let (mut mean, mut p95, mut tail, mut above) = (0.0, 0.0, 0.0, 0.0_f64);
    for (damage, shed) in &all.sheds {
        let chance = |(index, item)| {
            let safe =
                !study.hardening.can_fail(index) || hardened.contains(&network.id(item).into());
            let fails =
                if safe { 0.0 } else { network.exposure(item).failure_probability.unwrap() };
            if damage.contains(item) { fails } else { 1.0 - fails }
        };
        let probability: f64 = network.items().enumerate().map(chance).product();
        mean += probability * shed;
        if above <= 0.05 && probability > 0.0 {
            p95 = *shed;
            tail += probability.min(0.05 - above) * shed / 0.05;
        }
        above += probability;
    }
    [mean, p95, tail]
}

#[test]
fn the_intervals_hold_the_exact_figures_95_times_in_100() {
    let (mut held, mut uncertain) = ([0; 3], [0; 3]);
    for seed in seeds(90) {
        let study = study(seed, [&COMMON[..], &MIXED, &RARE][seed as usize % 3]);
        let all = Enumeration::new(&study);
        let first = study.hardening.projects().iter().take(1).flat_map(|project| &project.items);
        let ids: Vec<_> = first.map(|&item| study.network.id(item).to_owned()).collect();
        let storms = MonteCarlo::default().samples(2_000).seed(seed);
        let result = simulate(&study, &ids, &storms, &Options::default().threads(1)).unwrap();
        for (found, ids) in [(result.without_plan.shed, &[][..]), (result.with_plan.shed, &ids)] {
            let figures = [found.mean, found.p95, found.cvar95].into_iter();
            for (at, (Estimate { low, high, .. }, exact)) in
                figures.zip(exact(&study, &all, ids)).enumerate()
            {
                let miss = (low - exact).max(exact - high);
                uncertain[at] += 1;
                held[at] += usize::from(miss <= 1e-7 * exact + 1e-12);
            }
        }
        let difference = result.without_plan.shed.mean.value - result.with_plan.shed.mean.value;
        assert!((result.mean_shed_avoided.value - difference).abs() <= noise(result.demand));
    }
    assert!((0..3).all(|at| held[at] * 100 >= uncertain[at] * 95), "{held:?} of {uncertain:?}");
}

#[test]
fn the_seed_alone_decides_the_storms() {
    let study = study(3, &MIXED);
    let run = |seed, samples, options: Options| {
        let storms = MonteCarlo::default().samples(samples).seed(seed);
        simulate(&study, &[""; 0], &storms, &options).unwrap()
    };
    let base = run(1, 600, Options::default().threads(1));
    assert_eq!(base.with_plan, base.without_plan);
    assert_eq!(base.with_plan, run(1, 600, Options::default().threads(3)).with_plan);
    assert_ne!(base.with_plan, run(2, 600, Options::default()).with_plan);
    let stopped = run(1, 600, Options::default().time_limit(Duration::ZERO));
    assert!(stopped.warnings.iter().any(|warning| warning.contains("cannot judge")));
    assert!(stopped.warnings.iter().any(|warning| warning.contains("2 of 600")));
}

#[test]
fn the_figures_of_the_numbers_from_1_to_1000() {
    let found = statistics(
        (1..=1000).rev().map(|n| Weighted { value: f64::from(n), weight: 1.0 }).collect(),
    );
    assert_eq!((found.mean.value, found.p95.value, found.cvar95.value), (500.5, 950.0, 975.5));
    assert!((found.mean.high - 518.4).abs() < 0.01, "{found:?}");
    assert_eq!((found.p95.low, found.p95.high), (937.0, 965.0));
}

/// How many of `runs` intervals hold the mean of a loss that is a sum over sets of items that fail.
fn held(chances: &[f64], losses: &[(&[usize], f64)], runs: u64) -> usize {
    let item = |index: usize| Item::Line(LineId::new(index));
    let items: Vec<_> = chances.iter().enumerate().map(|(at, &own)| (item(at), own)).collect();
    let loss = |damage: &Damage, _: &Stop| {
        let failed =
            losses.iter().filter(|(set, _)| set.iter().all(|&at| damage.contains(item(at))));
        Ok([failed.map(|(_, loss)| loss).sum::<f64>()])
    };
    let chance = |set: &[usize]| set.iter().map(|&at| chances[at]).product::<f64>();
    let exact: f64 = losses.iter().map(|(set, loss)| chance(set) * loss).sum();
    let holds = |&seed: &u64| {
        let sample = Sample::draw(&items, loss, 600, seed, &Stop::default()).unwrap();
        let Estimate { low, high, .. } = mean(&sample.values(|[loss]| *loss));
        assert!(high - low < exact, "{low} to {high} says nothing of {exact}");
        (low..=high).contains(&exact)
    };
    (0..runs).filter(holds).count()
}

#[test]
fn rare_large_losses_are_within_the_interval_95_times_in_100() {
    let chances = [0.4, 1e-4, 1e-3, 1e-5, 1e-2];
    let losses: [(&[usize], f64); 5] =
        [(&[0], 10.0), (&[1], 2e5), (&[2], 50.0), (&[2, 3], 1e9), (&[0, 1, 4], 3e7)];
    let count = held(&chances, &losses, 300);
    assert!(count >= 285, "{count} of 300");
}

#[test]
fn backups_are_found_where_there_are_too_many_pairs_to_try() {
    let mut chances = vec![0.01; 60];
    chances[57..].fill(1e-4);
    let singles: Vec<_> = (0..58).map(|item| [item]).collect();
    let mut losses: Vec<_> = singles.iter().map(|set| (&set[..], 10.0)).collect();
    losses.push((&[57, 58, 59], 1e13));
    assert!(held(&chances, &losses, 10) >= 9);
}
