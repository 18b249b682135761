//! How likely one pole, span or generator is to fail at an intensity.

use std::f64::consts::SQRT_2;

/// The curve of one class of items for one hazard.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fragility {
    pub name: String,
    pub hazard: String,
    pub curve: Curve,
    /// A line has one part that can fail for each such length. Without it, a line is one part.
    pub span_m: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Curve {
    Lognormal {
        median: f64,
        dispersion: f64,
    },
    /// Rising intensities with their chances: straight between them, and level beyond. Not empty.
    Points(Vec<[f64; 2]>),
}

impl Curve {
    /// `−ln(1 − p)`, where `p` is the chance that one part fails. It is infinite if that is 1.
    pub(crate) fn faults(&self, intensity: f64) -> f64 {
        let chance = match self {
            Self::Lognormal { median, dispersion } => {
                let z = (intensity / median).ln() / dispersion;
                // The smaller tail keeps its digits.
                let tail = libm::erfc(z.abs() / SQRT_2) / 2.0;
                if z > 0.0 {
                    return -tail.ln();
                }
                tail
            }
            Self::Points(points) => match points.partition_point(|point| point[0] <= intensity) {
                0 => points[0][1],
                next if next == points.len() => points[next - 1][1],
                next => {
                    let ([from, low], [to, high]) = (points[next - 1], points[next]);
                    (low + (high - low) * (intensity - from) / (to - from)).clamp(0.0, 1.0)
                }
            },
        };
        -(-chance).ln_1p()
    }

    /// The median, or the intensity of the first point at which half of all parts fail.
    pub(crate) fn middle(&self) -> Option<f64> {
        match self {
            Self::Lognormal { median, .. } => Some(*median),
            Self::Points(points) => points.iter().find(|own| own[1] >= 0.5).map(|own| own[0]),
        }
    }
}
