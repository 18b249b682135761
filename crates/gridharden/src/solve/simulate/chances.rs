//! How likely each line and generator is to fail in one storm.

use std::collections::BTreeSet;

use crate::error::{Error, Result};
use crate::network::{Item, LineId};
use crate::study::{Purchase, StormFaults, Study, Treatment};
use crate::wording::{counted, listed, quoted, suggestion};

/// A kind of storm: its share of all that are drawn, and each item that it can break with its chance.
pub(super) type Kind = (f64, Vec<(Item, f64)>);

/// The line whose prevented faults `item` stands for, if it is such a stand-in.
pub(super) fn prevented_item(study: &Study, item: Item) -> Option<Item> {
    let Item::Line(line) = item else { return None };
    line.index().checked_sub(study.network.lines().len()).map(|own| Item::Line(LineId::new(own)))
}

/// Each item's chance. A line with a measure is two items that fail apart: itself, for the faults that
/// remain, and a stand-in beyond the last line for those that the measure prevents.
fn parted(study: &Study, storm: &StormFaults, purchase: &Purchase) -> Vec<(Item, f64)> {
    let mut chances = Vec::new();
    for (item, chance) in storm.chances(study) {
        let (Item::Line(line), treatment @ Treatment::Measure(_)) =
            (item, study.treatment_of(purchase, item))
        else {
            chances.push((item, chance));
            continue;
        };
        let left = study.remaining(treatment, &storm.storm.hazard);
        let stand_in = Item::Line(LineId::new(study.network.lines().len() + line.index()));
        let chance = |share: f64| -(-share * storm.faults[line.index()]).exp_m1();
        chances.extend([(item, chance(left)), (stand_in, chance(1.0 - left))]);
    }
    chances
}

/// The `storm` of this name, or else any.
pub(super) fn chances(
    study: &Study,
    storm: Option<&str>,
    purchase: &Purchase,
    warnings: &mut Vec<String>,
) -> Result<Vec<Kind>> {
    let storms = match storm {
        Some(name) => vec![(1.0, study.faults_in(&study.threat.storms[find_storm(study, name)?])?)],
        None => study.any_storm()?,
    };
    let all = |items: fn(&StormFaults) -> &[Item]| -> BTreeSet<Item> {
        storms.iter().flat_map(|(_, own)| items(own)).copied().collect()
    };
    let (rated, unrated) = (all(|own| &own.rated), all(|own| &own.unrated));
    let unknown: Vec<_> =
        unrated.difference(&rated).map(|&item| quoted(study.network.id(item))).collect();
    if rated.is_empty() && !unknown.is_empty() {
        return Err(Error::Input(
            "nothing that can fail has a chance of failing; give lines and generators a \
                 `failure_probability` column, or set `failure_rate_per_km` in [threat]"
                .into(),
        ));
    }
    if !unknown.is_empty() {
        warnings.push(format!(
            "no `failure_probability` is given for {} ({}), which these storms never break",
            counted(unknown.len(), "vulnerable item", "vulnerable items"),
            listed(unknown, 5)
        ));
    }
    let kinds: Vec<_> =
        storms.iter().map(|(share, own)| (*share, parted(study, own, purchase))).collect();
    if kinds.iter().flat_map(|(_, chances)| chances).all(|&(_, chance)| chance == 0.0) {
        warnings.push(
            "nothing can fail in these storms, so this is the result of the undamaged network; \
             check `vulnerable`, `committed`, the zones and the chances of failing"
                .into(),
        );
    }
    Ok(kinds)
}

fn find_storm(study: &Study, name: &str) -> Result<usize> {
    let names = || study.threat.storms.iter().map(|storm| storm.name.as_str());
    names().position(|known| known == name).ok_or_else(|| {
        let way_out = match names().len() {
            0 => "the study has no [[threat.storm]]".into(),
            _ => format!("the storms are {}", listed(names().map(quoted), 10)),
        };
        let hint = suggestion(name, names());
        Error::Input(format!("there is no storm {}{hint}; {way_out}", quoted(name)))
    })
}
