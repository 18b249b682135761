//! The rules of `[threat]` and its storms.

use std::collections::{BTreeSet, HashSet};

use crate::io::draft::{Placed, StormDraft, ThreatDraft};
use crate::io::findings::Findings;
use crate::io::limits::{STORMS, THREAT_SIZE};
use crate::network::Network;
use crate::study::{Failures, Storm, Threat};
use crate::wording::{listed, quoted};

pub(super) fn check(draft: &ThreatDraft, network: &Network, findings: &mut Findings) -> Threat {
    if let Some(storm) = draft.storms.get(STORMS) {
        findings.fault(&storm.place, format!("there are more than the limit of {STORMS} storms"));
    } else if let Some(storm) = draft.storms.get(THREAT_SIZE / network.buses().len()) {
        let (storms, buses) = (draft.storms.len(), network.buses().len());
        let size = format!("{storms} storms times {buses} buses");
        let message = format!("{size} is more than the limit of {THREAT_SIZE}; use fewer storms");
        findings.fault(&storm.place, message);
    }
    let zones = network.items().flat_map(|item| &network.exposure(item).zones);
    let zones: BTreeSet<&str> = zones.map(String::as_str).collect();
    let mut names = HashSet::new();
    let storms = draft.storms.iter().enumerate().map(|(index, storm)| {
        let name = storm.name.clone().unwrap_or_else(|| format!("storm {}", index + 1));
        if !names.insert(name.clone()) {
            let message = format!("duplicate storm name {}; rename one", quoted(&name));
            findings.fault(&storm.place, message);
        }
        Storm {
            zones: check_zones(storm, &name, &zones, draft, findings),
            name,
            line_failures: storm.line_failures,
            generator_failures: storm.generator_failures,
        }
    });
    let failures =
        Failures { lines: draft.line_failures(), generators: draft.generator_failures() };
    let storms = storms.collect();
    let rate = draft.failure_rate_per_km(findings);
    Threat { failures, storms, failure_rate_per_km: rate }
}

fn check_zones(
    storm: &StormDraft,
    name: &str,
    known: &BTreeSet<&str>,
    threat: &ThreatDraft,
    findings: &mut Findings,
) -> Option<Vec<String>> {
    let zones = storm.zones.as_ref()?;
    let name = quoted(name);
    if zones.is_empty() {
        let message = format!("storm {name} has empty `zones`; leave the key out for everywhere");
        findings.fault(&storm.place, message);
    }
    for Placed { value, place } in zones.iter().filter(|zone| !known.contains(&*zone.value)) {
        findings.fault_with(place, || {
            let mut layers = threat.zones.iter();
            let layer = layers.find(|layer| layer.polygons.iter().any(|own| own.zone == *value));
            let way_out = match (layer, known.len()) {
                (Some(layer), _) => format!("its polygons in {} touch none", quoted(&layer.file)),
                (_, 0) => {
                    "give them a `zone` column, or add a [[threat.zone]] with a GeoJSON `file`"
                        .into()
                }
                _ => format!("the zones are {}", listed(known.iter().map(|zone| quoted(zone)), 10)),
            };
            format!(
                "zone {} of storm {name} matches no line or generator; {way_out}",
                quoted(value)
            )
        });
    }
    Some(zones.iter().map(|zone| zone.value.clone()).collect())
}
