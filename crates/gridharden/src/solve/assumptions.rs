//! The defaults and example figures on which an expected loss or a simulation rests.

use crate::result::Assumption;
use crate::study::{Curve, Fragility, Purchase, Study, Treatment};

/// The median and the dispersion of the wood poles in the manual.
const EXAMPLE_CURVES: [[f64; 2]; 3] = [[65.3, 0.113], [62.9, 0.137], [57.2, 0.194]];

/// What a result counts.
#[derive(Clone, Copy)]
pub(super) struct Counted {
    pub storms: bool,
    /// Whether one of those storms is taken to come once a year.
    pub default_rate: bool,
    pub everyday_faults: bool,
}

pub(super) fn assumptions(study: &Study, purchase: &Purchase, counted: Counted) -> Vec<Assumption> {
    let has_storms = counted.storms;
    let hours = study.operation.hours_per_period * study.operation.periods() as f64;
    let bought =
        || purchase.bought().map(|(id, treatment)| (&study.hardening.projects()[id], treatment));
    let is_unpriced = bought().any(|(project, treatment)| {
        let by_length = matches!(treatment, Treatment::Measure(own) if study.risk.measures[own].cost_per_km.is_some());
        !by_length && project.items.iter().any(|&item| !study.network.exposure(item).priced)
    });
    let is_example = |own: &Fragility| matches!(own.curve, Curve::Lognormal { median, dispersion } if EXAMPLE_CURVES.contains(&[median, dispersion]));
    let all = [
        (
            has_storms && counted.default_rate,
            "annual_rate",
            "A storm is taken to come once a year, which is the default; its yearly loss goes with that rate.",
        ),
        (
            has_storms && hours == 1.0,
            "hours_per_period",
            "A storm's outage is taken to last one hour, which is the default; its kWh, minutes and money go with that time.",
        ),
        (
            counted.everyday_faults && study.risk.switching_hours.is_none(),
            "switching_hours",
            "Switching after an everyday fault is taken to last one hour, which is the default; SAIDI and the loss of those faults rest on it.",
        ),
        (
            bought().any(|(project, treatment)| {
                project.takes_measures() && treatment == Treatment::Whole
            }),
            "effectiveness",
            "A hardened line is taken never to fail, so the savings are the most that hardening could give.",
        ),
        (
            is_unpriced,
            "cost",
            "Some items take the default cost of 1; the plan, its cost and its ratios rest on that.",
        ),
        (
            has_storms && study.threat.fragility.iter().any(is_example),
            "fragility",
            "A fragility curve is the manual's example for wood poles; the losses of the storms that use it rest on it.",
        ),
    ];
    let taken = all.into_iter().filter(|own| own.0);
    taken.map(|(_, key, note)| Assumption { key: key.into(), note: note.into() }).collect()
}
