//! Seeded random draws.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

pub(crate) struct Dice(ChaCha8Rng);

impl Dice {
    pub(crate) fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub(crate) fn below(&mut self, count: usize) -> usize {
        self.0.next_u32() as usize % count
    }

    pub(crate) fn chance(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    /// A number with three decimals.
    pub(super) fn between(&mut self, low: f64, high: f64) -> f64 {
        ((low + (high - low) * self.below(1001) as f64 / 1000.0) * 1000.0).round() / 1000.0
    }

    pub(crate) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub(super) fn list(&mut self, count: usize, low: f64, high: f64) -> String {
        format!("{:?}", (0..count).map(|_| self.between(low, high)).collect::<Vec<_>>())
    }
}
