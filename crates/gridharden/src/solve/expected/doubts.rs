//! What a user should know before trusting an expected loss.

use super::model::Model;
use crate::network::Item;
use crate::result::Assumption;
use crate::solve::meaning::{Prices, no_demand};
use crate::study::{Curve, Fragility, Purchase, Treatment};
use crate::wording::{counted, listed, quoted};

/// The median and the dispersion of the wood poles in the manual.
const EXAMPLE_CURVES: [[f64; 2]; 3] = [[65.3, 0.113], [62.9, 0.137], [57.2, 0.194]];

pub(super) fn warnings(model: &Model) -> Vec<String> {
    let (study, network) = (&model.study, &model.study.network);
    let mut warnings = Vec::from_iter(no_demand(model.evaluator.total_demand()));
    let mut has_rule = vec![false; network.items().count()];
    let rated = model.storms.iter().flat_map(|own| own.rated.iter().copied());
    for item in rated.chain(model.everyday.iter().map(|own| own.item)) {
        has_rule[model.index(item)] = true;
    }
    let is_left_out =
        |&item: &Item| study.hardening.can_fail(model.index(item)) && !has_rule[model.index(item)];
    let left_out: Vec<_> =
        network.items().filter(is_left_out).map(|item| quoted(network.id(item))).collect();
    if model.items.is_empty() && model.everyday.is_empty() {
        warnings.push(
            "no storm and no everyday fault can break anything, so this is the loss of the undamaged \
             network; set `failure_rate_per_km` or `faults_per_km_year` in [threat], or give storms \
             an `intensity` and lines a fragility curve"
                .into(),
        );
    } else if !left_out.is_empty() {
        warnings.push(format!(
            "no storm and no everyday fault can break {} ({}); give each a `failure_probability`, a \
             fragility curve or a failure rate, or set `vulnerable` to false",
            counted(left_out.len(), "vulnerable item", "vulnerable items"),
            listed(left_out, 5)
        ));
    }
    let measures = &study.risk.measures;
    if measures.is_empty() || measures.iter().any(|own| own.cost_per_km.is_none()) {
        let prices = Prices::of(study);
        warnings.extend(prices.typical.and_then(|typical| prices.warning(typical)));
    }
    if study.risk.discounting.is_some() && study.value_of_lost_load.is_none() {
        warnings.push(
            "[economics] gives no net present value without a `value_of_lost_load`; set that in \
             [operation]"
                .into(),
        );
    }
    warnings
}

pub(super) fn assumptions(model: &Model, purchase: &Purchase) -> Vec<Assumption> {
    let study = &model.study;
    let has_storms = !model.items.is_empty();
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
            has_storms && model.storms.iter().any(|own| own.storm.annual_rate == 1.0),
            "annual_rate",
            "A storm is taken to come once a year, which is the default; its yearly loss goes with that rate.",
        ),
        (
            has_storms && hours == 1.0,
            "hours_per_period",
            "A storm's outage is taken to last one hour, which is the default; its kWh, minutes and money go with that time.",
        ),
        (
            !model.everyday.is_empty() && study.risk.switching_hours.is_none(),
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
