//! The intensity that each item meets in a storm, and whether it suits the curves.

use std::collections::HashMap;

use crate::io::draft::{Placed, StormDraft};
use crate::io::findings::Findings;
use crate::io::range::Range::NotNegative;
use crate::network::Network;
use crate::study::{Fragility, Storm, Threat, WIND};
use crate::wording::{by_id, quoted, suggestion};

const METRES_A_SECOND_IN_A_MPH: f64 = 0.44704;
/// Nothing that carries a line has so high a median in m/s.
const MEDIAN_IN_MPH: f64 = 100.0;
/// A hazard other than wind may well pass a median, but seldom by this factor.
const FAR_BEYOND: f64 = 20.0;

/// By `Network::item_index`, where the storm gives numbers.
pub(super) fn by_item(
    storm: &StormDraft,
    network: &Network,
    findings: &mut Findings,
) -> Option<Vec<f64>> {
    let intensity = storm.intensity.as_ref().map(|intensity| &intensity.value);
    if let Some(crs) = &storm.crs
        && intensity.is_none_or(|intensity| intensity.map.is_none())
    {
        let message = "a storm's `crs` is that of its map, and this one's `intensity` names none; \
                       the buses' `crs` belongs in [network]";
        findings.fault(&crs.place, message);
    }
    let intensity = &intensity.filter(|intensity| intensity.map.is_none())?.numbers;
    let everywhere = NotNegative.setting("intensity", &intensity.common, findings).unwrap_or(0.0);
    let checked = |(zone, Placed { value, place }): &(String, Placed<f64>)| {
        let value = NotNegative.check(&format!("intensity.{zone}"), *value);
        Some((zone.clone(), value.map_err(|why| findings.fault(place, why)).ok()?))
    };
    let by_zone: HashMap<_, _> = intensity.by_id.iter().filter_map(checked).collect();
    let greatest = |item| {
        let zones = network.exposure(item).zones.iter();
        zones
            .filter_map(|zone| by_id(zone, |id| by_zone.get(id).copied()))
            .fold(everywhere, f64::max)
    };
    Some(network.items().map(greatest).collect())
}

/// Warns of an intensity that meets no curve, or that looks to be in another unit than its curves.
pub(super) fn warn(
    drafts: &[StormDraft],
    threat: &Threat,
    network: &Network,
    findings: &mut Findings,
) {
    let peaks: Vec<_> = threat.storms.iter().map(|storm| peak(storm, threat, network)).collect();
    let winds = threat.storms.iter().zip(&peaks).filter(|(storm, _)| storm.hazard == WIND);
    let wind_harms =
        winds.flat_map(|(_, peak)| peak).any(|(value, own)| own.curve.faults(*value) > 1e-6);
    for ((draft, storm), peak) in drafts.iter().zip(&threat.storms).zip(peaks) {
        let Some(Placed { place, .. }) = &draft.intensity else { continue };
        let doubt = match peak {
            Some((value, fragility)) => unit_doubt(value, fragility, wind_harms),
            None => {
                let hazards = threat.fragility.iter().map(|own| own.hazard.as_str());
                let hint = suggestion(&storm.hazard, hazards.filter(|&own| own != storm.hazard));
                Some(format!(
                    "has no effect: nothing vulnerable has a curve for its hazard {}{hint}; add a \
                     [[fragility]], and name it in `line_fragility` or the `fragility` column",
                    quoted(&storm.hazard)
                ))
            }
        };
        if let Some(doubt) = doubt {
            let name = quoted(&storm.name);
            findings.warn(place, format!("the `intensity` of storm {name} {doubt}"));
        }
    }
}

/// The intensity and the curve of the item that is pressed hardest, for the middle of its curve.
fn peak<'a>(storm: &Storm, threat: &'a Threat, network: &Network) -> Option<(f64, &'a Fragility)> {
    let items = network.items().zip(storm.intensity.as_ref()?.iter());
    let met =
        items.filter(|&(item, _)| network.is_vulnerable(item)).filter_map(|(item, &value)| {
            Some((value, threat.fragility_of(network, item, &storm.hazard)?))
        });
    let stress = |&(value, own): &(f64, &Fragility)| {
        own.curve.middle().filter(|&middle| middle > 0.0).map_or(0.0, |middle| value / middle)
    };
    met.max_by(|a, b| stress(a).total_cmp(&stress(b)).then(a.0.total_cmp(&b.0)))
}

fn unit_doubt(peak: f64, fragility: &Fragility, wind_harms: bool) -> Option<String> {
    let middle = fragility.curve.middle().filter(|&middle| middle > 0.0)?;
    let is_wind = fragility.hazard == WIND;
    let cause = if is_wind && peak > middle {
        format!(
            "if it is in another unit, convert it ({peak:.0} mph is {:.1} m/s)",
            peak * METRES_A_SECOND_IN_A_MPH
        )
    } else if is_wind && !wind_harms && peak > 0.0 && middle >= MEDIAN_IN_MPH {
        "next to nothing fails; if the curve is in mph and the storm in m/s, convert one".into()
    } else if peak > FAR_BEYOND * middle {
        "if it is in another unit, such as cm for m, convert it".into()
    } else {
        return None;
    };
    let (peak, class) = (peak as f32, quoted(&fragility.name));
    Some(format!("reaches {peak}, and half of class {class} fails at {middle}: {cause}"))
}
