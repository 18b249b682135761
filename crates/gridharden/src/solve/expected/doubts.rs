//! What a user should know before trusting an expected loss.

use super::model::Model;
use crate::network::Item;
use crate::result::Assumption;
use crate::solve::assumptions::{self, Counted};
use crate::solve::meaning::{Prices, no_demand};
use crate::study::Purchase;
use crate::wording::{counted, listed, quoted};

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
    let counted = Counted {
        storms: !model.items.is_empty(),
        default_rate: model.storms.iter().any(|own| own.storm.annual_rate == 1.0),
        everyday_faults: !model.everyday.is_empty(),
    };
    assumptions::assumptions(&model.study, purchase, counted)
}
