//! The warnings for a result that is proved, but says nothing about the network that was meant.

use crate::result::Question;
use crate::study::{Failures, Study};
use crate::wording::{counted, listed_as, quoted};

/// Costs that are typically this many times more or less than 1 are of another scale.
const OTHER_SCALE: f64 = 30.0;

const MEASURES_LEFT_OUT: &str = "the worst case knows only hardening that never fails, at each \
    line's `cost`, so it leaves out the study's measures; use the objective \"expected\" for those";

/// `demand` is the shed if all load were lost.
pub(super) fn warnings(study: &Study, question: Question, demand: f64) -> Vec<String> {
    let mut warnings = Vec::from_iter(no_demand(demand));
    if question != Question::GivenDamage {
        let prices = Prices::of(study);
        warnings.extend(no_damage(study).map(str::to_owned));
        warnings.extend((!study.risk.measures.is_empty()).then(|| MEASURES_LEFT_OUT.to_owned()));
        warnings.extend(prices.typical.and_then(|typical| prices.warning(typical)));
    }
    warnings
}

pub(super) fn no_demand(demand: f64) -> Option<String> {
    (demand == 0.0).then(|| {
        "the demand is 0, so no damage can shed anything; check `p_kw` and `weight` of the buses, \
         and the scenarios' `load`"
            .into()
    })
}

/// Why the threat breaks nothing, if that is so.
fn no_damage(study: &Study) -> Option<&'static str> {
    let footprints = study.footprints();
    if footprints.iter().any(|footprint| footprint.failures != Failures::default()) {
        return None;
    }
    Some(if !(0..study.network.items().count()).any(|item| study.hardening.can_fail(item)) {
        "nothing can fail, so this is the result of the undamaged network: no closed line or \
         generator is `vulnerable` and not `committed`; mark those that a storm can break"
    } else if !footprints.iter().any(|footprint| footprint.exposed.contains(&true)) {
        "nothing can fail in the `zones` of any storm, so this is the result of the undamaged \
         network; check the zones of the storms and of the vulnerable lines"
    } else {
        "there is no threat, so this is the result of the undamaged network: the count of \
         failures is 0 for all that can fail; raise `line_failures` or `generator_failures`"
    })
}

/// How the items on offer got their costs.
pub(crate) struct Prices {
    /// The median of the costs that the study gives, if any is above 0.
    pub typical: Option<f64>,
    /// How many items take the default, and the first of their ids.
    unpriced: usize,
    examples: String,
}

impl Prices {
    pub(crate) fn of(study: &Study) -> Self {
        let (mut given, mut unpriced) = (Vec::new(), Vec::new());
        for &item in study.hardening.projects().iter().flat_map(|project| &project.items) {
            let exposure = study.network.exposure(item);
            if !exposure.priced {
                unpriced.push(item);
            } else if exposure.cost > 0.0 {
                given.push(exposure.cost);
            }
        }
        let ids = unpriced.iter().map(|&item| study.network.id(item));
        let examples = listed_as(ids, 5, quoted);
        Self { typical: median(given), unpriced: unpriced.len(), examples }
    }

    /// Names the items that take the default cost, if other costs are of another scale.
    pub(crate) fn warning(&self, typical: f64) -> Option<String> {
        (self.unpriced > 0 && typical.max(1.0 / typical) >= OTHER_SCALE).then(|| {
            format!(
                "the default cost of 1 is taken for {} ({}), while other costs are around \
                 {typical}; give each a `cost`, or list it in `excluded`",
                counted(self.unpriced, "item", "items"),
                self.examples,
            )
        })
    }
}

pub(crate) fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_unstable_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}
