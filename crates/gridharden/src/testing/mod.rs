//! What the property tests share: seeded random feeders, and the answer by plain enumeration.

mod dice;
mod enumeration;
mod feeder;
mod mutation;
mod risky;
mod switched;

pub(crate) use dice::Dice;
pub(crate) use enumeration::Enumeration;
pub(crate) use feeder::Feeder;
pub(crate) use mutation::mutated;
use proptest::test_runner::{Config, RngSeed};
pub(crate) use risky::{EveryDamage, purchases};
pub(crate) use switched::States;

/// The seeds from 0 to `count`. `GRIDHARDEN_SEEDS=from..to` runs others, for a longer hunt.
pub(crate) fn seeds(count: u64) -> std::ops::Range<u64> {
    let Ok(range) = std::env::var("GRIDHARDEN_SEEDS") else { return 0..count };
    let (from, to) = range.split_once("..").expect("GRIDHARDEN_SEEDS is from..to");
    from.parse().expect("a first seed")..to.parse().expect("a last seed")
}

/// For each of those seeds a usual feeder and one of mixed signs, each with a name for messages.
pub(crate) fn feeders(count: u64) -> impl Iterator<Item = (String, Feeder)> {
    seeds(count).flat_map(|seed| {
        [
            (format!("seed {seed}"), Feeder::new(seed)),
            (format!("mixed {seed}"), Feeder::mixed(seed)),
        ]
    })
}

/// Settings for proptest: as many cases as there are [`seeds`], and the same ones on every run.
pub(crate) fn cases(count: u64) -> Config {
    let seeds = seeds(count);
    Config {
        rng_seed: RngSeed::Fixed(seeds.start),
        cases: seeds.count() as u32,
        failure_persistence: None,
        ..Config::default()
    }
}

/// The most that two computations of the same shed may differ by.
pub(crate) fn noise(shed: f64) -> f64 {
    1e-7 * shed + 1e-6
}

#[track_caller]
pub(crate) fn assert_at_most(less: f64, more: f64, context: impl std::fmt::Display) {
    assert!(less <= more + noise(more.abs()), "{context}: {less} is above {more}");
}

#[track_caller]
pub(crate) fn assert_close(found: f64, expected: f64, context: impl std::fmt::Display) {
    assert!((found - expected).abs() <= noise(expected), "{context}: {found}, not {expected}");
}
