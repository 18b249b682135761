//! How likely each line and generator is to fail in one storm.

use crate::error::{Error, Result};
use crate::network::Item;
use crate::study::Study;
use crate::wording::{counted, listed, quoted, suggestion};

/// Each item that can fail, and its chance to: only those in the zones of the `storm`, if one is named.
pub(super) fn chances(
    study: &Study,
    storm: Option<&str>,
    warnings: &mut Vec<String>,
) -> Result<Vec<(Item, f64)>> {
    let network = &study.network;
    let reach = storm.map(|name| find_storm(study, name)).transpose()?;
    let reach = reach.map(|index| study.in_storm(index).hazards().remove(0).exposed);
    let exposed = network.items().enumerate().filter(|&(index, _)| {
        reach.as_ref().map_or(study.hardening.can_fail(index), |reach| reach[index])
    });
    let (mut chances, mut unknown) = (Vec::new(), Vec::new());
    for (_, item) in exposed {
        match study.failure_chance(item)? {
            Some(chance) => chances.push((item, chance)),
            None => unknown.push(quoted(network.id(item))),
        }
    }
    if chances.is_empty() && !unknown.is_empty() {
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
    if chances.iter().all(|&(_, chance)| chance == 0.0) {
        warnings.push(
            "nothing can fail in these storms, so this is the result of the undamaged network; \
             check `vulnerable`, `committed`, the zones and the chances of failing"
                .into(),
        );
    }
    Ok(chances)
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
