//! How likely each line and generator is to fail in one storm.

use std::collections::BTreeSet;

use crate::error::{Error, Result};
use crate::network::Item;
use crate::study::{StormFaults, Study};
use crate::wording::{counted, listed, quoted, suggestion};

/// A kind of storm: its share of all that are drawn, and each item that it can break with its chance.
pub(super) type Kind = (f64, Vec<(Item, f64)>);

/// The `storm` of this name, or else any.
pub(super) fn chances(
    study: &Study,
    storm: Option<&str>,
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
    let kinds: Vec<_> = storms.iter().map(|(share, own)| (*share, own.chances(study))).collect();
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
