//! The rules of `[threat]` and its storms.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use super::zones::Mapped;
use super::{fragility, intensity};
use crate::io::draft::{StormDraft, StudyDraft, ThreatDraft};
use crate::io::findings::Findings;
use crate::io::limits::{STORMS, THREAT_SIZE};
use crate::network::Network;
use crate::study::{Failures, Storm, Threat};
use crate::wording::{by_id, listed, quoted};

pub(super) fn check(
    study: &StudyDraft,
    network: &Network,
    mut mapped: Mapped,
    findings: &mut Findings,
) -> Threat {
    let draft = &study.threat;
    if let Some(storm) = draft.storms.get(STORMS) {
        findings.fault(&storm.place, format!("there are more than the limit of {STORMS} storms"));
        return Threat::default();
    } else if let Some(storm) = draft.storms.get(THREAT_SIZE / network.buses().len()) {
        let (storms, buses) = (draft.storms.len(), network.buses().len());
        let size = format!("{storms} storms times {buses} buses");
        let message = format!("{size} is more than the limit of {THREAT_SIZE}; use fewer storms");
        findings.fault(&storm.place, message);
        return Threat::default();
    }
    let zones = network.items().flat_map(|item| &network.exposure(item).zones);
    let zones: BTreeSet<&str> = zones.map(String::as_str).collect();
    let rates = annual_rates(&draft.storms, findings);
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
            annual_rate: rates[index],
            hazard: storm.hazard(),
            intensity: mapped
                .remove(&index)
                .or_else(|| intensity::by_item(storm, network, findings))
                .map(Arc::new),
            failure_rate_per_km: storm.failure_rate_per_km(findings),
        }
    });
    let failures =
        Failures { lines: draft.line_failures(), generators: draft.generator_failures() };
    let storms = storms.collect();
    let threat = Threat {
        failures,
        storms,
        failure_rate_per_km: draft.failure_rate_per_km(findings),
        fragility: fragility::check(study, findings),
        line_fragility: draft.line_fragility.as_ref().map(|class| class.value.clone()),
        outlines: Arc::default(),
    };
    intensity::warn(&draft.storms, &threat, network, findings);
    threat
}

/// A storm with a return period stands for all from its own severity up to the next of its hazard.
fn annual_rates(storms: &[StormDraft], findings: &mut Findings) -> Vec<f64> {
    let mut rates: Vec<_> = storms.iter().map(|storm| storm.annual_rate(findings)).collect();
    let period = |(index, storm): (usize, &StormDraft)| {
        Some((storm.hazard(), storm.return_period(findings)?, index))
    };
    let mut periods: Vec<_> = storms.iter().enumerate().filter_map(period).collect();
    periods.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    for (at, (hazard, period, index)) in periods.iter().enumerate() {
        let storm = &storms[*index];
        if storm.annual_rate.is_some() {
            let message = "this storm has both `annual_rate` and `return_period`; keep one";
            findings.fault(&storm.place, message);
        }
        let next = periods.get(at + 1).filter(|next| next.0 == *hazard).map(|next| next.1);
        if next == Some(*period) {
            let message = format!(
                "two storms of hazard {} have the same `return_period`, {period}; if they are \
                 separate events, give each an `annual_rate` instead",
                quoted(hazard)
            );
            findings.fault(&storm.place, message);
        }
        rates[*index] = 1.0 / period - next.map_or(0.0, |next| 1.0 / next);
    }
    rates
}

fn check_zones(
    storm: &StormDraft,
    name: &str,
    known: &BTreeSet<&str>,
    threat: &ThreatDraft,
    findings: &mut Findings,
) -> Option<Vec<String>> {
    let name = quoted(name);
    if storm.zones.as_ref().is_some_and(Vec::is_empty) {
        let message = format!("storm {name} has empty `zones`; leave the key out for everywhere");
        findings.fault(&storm.place, message);
    }
    // `1.0` also names the zone `1`.
    let find = |zone: &str| by_id(zone, |id| known.get(id).copied());
    for (value, place) in storm.named_zones().filter(|(zone, _)| find(zone).is_none()) {
        findings.fault_with(place, || {
            let mut layers = threat.zones.iter();
            let layer = layers.find(|layer| layer.polygons.iter().any(|own| own.zone == *value));
            let way_out = match (layer, known.len()) {
                (Some(layer), _) => format!("its polygons in {} touch none", quoted(&layer.file)),
                (_, 0) => {
                    "give them a `zone` column, or add a [[threat.zone]] with a GeoJSON `file` or a shapefile"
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
    let zones = storm.zones.as_ref()?.iter().map(|zone| zone.value.as_str());
    Some(zones.map(|zone| find(zone).unwrap_or(zone).to_owned()).collect())
}
