//! Loads taken together, and how much of them a supply covers.

/// A mixture of loads. A unit serves the same share of each.
#[derive(Clone, Copy, Default)]
pub(super) struct Mixture {
    pub kw: f64,
    /// Kvar of each sign, as sizes.
    pub inductive: f64,
    pub capacitive: f64,
    pub worth: f64,
}

impl Mixture {
    pub(super) fn add(&mut self, other: Self, times: f64) {
        self.kw += other.kw * times;
        self.inductive += other.inductive * times;
        self.capacitive += other.capacitive * times;
        self.worth += other.worth * times;
    }

    /// The share of `wanted` that this much supply covers.
    pub(super) fn covers(&self, wanted: &Self) -> f64 {
        let share = |left: f64, wanted: f64| if wanted > left { left / wanted } else { 1.0 };
        let kvar = share(self.inductive.max(0.0), wanted.inductive)
            .min(share(self.capacitive.max(0.0), wanted.capacitive));
        share(self.kw.max(0.0), wanted.kw).min(kvar)
    }
}
