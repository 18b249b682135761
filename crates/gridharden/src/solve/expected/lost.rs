//! The three figures in which a loss is counted.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Sub};

use crate::dispatch::Loss;
use crate::result::Yearly;
use crate::study::Study;

/// Weighted kWh, plain kWh and customer minutes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Lost(pub [f64; 3]);

impl Lost {
    pub(super) fn shed(self) -> f64 {
        self.0[0]
    }

    pub(super) fn result(self, study: &Study) -> Yearly {
        let [shed, energy_kwh, minutes] = self.0;
        Yearly {
            shed,
            energy_kwh,
            customer_minutes: study.network.has_customers().then_some(minutes),
            money: study.value_of_lost_load.map(|value| value * energy_kwh),
        }
    }
}

impl From<Loss> for Lost {
    fn from(loss: Loss) -> Self {
        Self([loss.shed, loss.energy_kwh, loss.customer_minutes])
    }
}

impl Add for Lost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let ([a, b, c], [x, y, z]) = (self.0, other.0);
        Self([a + x, b + y, c + z])
    }
}

impl AddAssign for Lost {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Lost {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        let ([a, b, c], [x, y, z]) = (self.0, other.0);
        Self([a - x, b - y, c - z])
    }
}

impl Mul<f64> for Lost {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        let [a, b, c] = self.0;
        Self([a * factor, b * factor, c * factor])
    }
}

impl Sum for Lost {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::default(), Add::add)
    }
}

/// The chance of at least one fault, where this many are expected.
pub(super) fn chance(faults: f64) -> f64 {
    -(-faults).exp_m1()
}
