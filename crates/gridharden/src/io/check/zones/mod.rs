//! Maps laid over the bus coordinates: the polygons of `[[threat.zone]]`, and grids of intensity.

mod extent;
mod grids;
mod overlay;
mod sites;

use std::collections::{HashMap, HashSet};

use extent::Extent;
use grids::Request;
use overlay::Spans;
use sites::{Laid, NAME_THE_SYSTEM, Sites};

use crate::io::draft::{Polygon, StudyDraft, ThreatDraft, ZoneDraft};
use crate::io::findings::Findings;
use crate::io::limits::{OVERLAY_STEPS, STORMS, THREAT_SIZE};
use crate::io::path::Folder;
use crate::network::Network;
use crate::study::Outline;
use crate::wording::{quoted, whole_id};

/// By the number of each storm that has a map: the intensity of each item.
pub(super) type Mapped = HashMap<usize, Vec<f64>>;

/// Puts each line and generator into the zones of the polygons that touch it, and reads the grids.
/// It also returns those polygons.
pub(super) fn lay_over(
    study: &StudyDraft,
    network: &mut Network,
    folder: Folder,
    findings: &mut Findings,
) -> (Mapped, Vec<Outline>) {
    let threat = &study.threat;
    // More storms than these are a fault, so their maps are not read.
    let storms = threat.storms.iter().take(STORMS.min(THREAT_SIZE / network.buses().len()));
    let requests = storms.enumerate().filter_map(|(index, storm)| {
        let (intensity, crs) =
            (storm.intensity.as_ref()?, storm.crs.as_ref().map(|crs| &crs.value));
        Some((index, Request { path: intensity.value.map.as_ref()?, place: &intensity.place, crs }))
    });
    let requests: Vec<_> = requests.collect();
    let first = threat.zones.first().map(|layer| &layer.place);
    let first = first.or(requests.first().map(|(_, request)| request.place));
    let crs = study.network.crs.as_ref();
    let Some(sites) = first.and_then(|first| Sites::new(network, crs, first, findings)) else {
        return (Mapped::new(), Vec::new());
    };
    let mut outlines = Vec::new();
    add_layers(threat, &sites, network, &mut outlines, findings);
    let read = |(index, request): &(usize, Request)| {
        Some((*index, grids::intensity(request, &sites, network, folder, findings)?))
    };
    (requests.iter().filter_map(read).collect(), outlines)
}

fn add_layers(
    threat: &ThreatDraft,
    sites: &Sites,
    network: &mut Network,
    outlines: &mut Vec<Outline>,
    findings: &mut Findings,
) {
    let mut steps = OVERLAY_STEPS;
    for layer in &threat.zones {
        let mut warnings = Vec::new();
        let laid = sites.lay(network, &layer.file, &layer.crs, &mut warnings);
        let Ok(laid) = laid.map_err(|why| findings.fault(&layer.place, why)) else { continue };
        warnings.iter().for_each(|warning| findings.warn(&layer.place, warning));
        let spans = Spans::new(laid.spans.iter().copied());
        let Some(touching) = add_layer(layer, &spans, network, &mut steps) else {
            let message = format!(
                "laying {} over the network takes more than the limit of {OVERLAY_STEPS} steps; \
                 simplify or dissolve its polygons",
                quoted(&layer.file)
            );
            return findings.fault(&layer.place, message);
        };
        check_map(layer, &laid, !touching.is_empty(), findings);
        outlines.extend(touching.into_iter().map(|polygon| sites.outline(polygon, &layer.crs)));
        warn_if_unused(layer, threat, findings);
    }
}

/// Its polygons that touch anything; `None` if the `steps` run out.
fn add_layer<'a>(
    layer: &'a ZoneDraft,
    spans: &Spans,
    network: &mut Network,
    steps: &mut usize,
) -> Option<Vec<&'a Polygon>> {
    /// Noting that an item is in a zone takes memory, so it counts for this many comparisons.
    const NOTE: usize = 50;
    let mut touching = Vec::new();
    for polygon in &layer.polygons {
        let items = spans.touching(&polygon.rings, steps)?;
        touching.extend((!items.is_empty()).then_some(polygon));
        for item in items {
            *steps = steps.checked_sub(NOTE + network.exposure(item).zones.len())?;
            network.add_to_zone(item, &polygon.zone);
        }
    }
    Some(touching)
}

fn check_map(layer: &ZoneDraft, laid: &Laid, touches_any: bool, findings: &mut Findings) {
    let buses = laid.extent;
    let corners = layer.polygons.iter().flat_map(|polygon| polygon.rings.iter().flatten());
    let Some(polygons) = Extent::of(corners.copied()) else { return };
    let (file, extents) =
        (quoted(&layer.file), format!("the polygons span {polygons}; the buses span {buses}"));
    let message = match buses.mismatch(polygons) {
        _ if laid.is_carried && touches_any => return,
        _ if laid.is_carried => format!(
            "{file} matches no line or generator (in its system {extents}); check that it covers \
             this network, and check `crs` in [network]"
        ),
        Some(sign) => format!(
            "{file} and the buses seem to use different coordinate systems: {sign} ({extents}); \
             export the polygons in the buses' system, or {NAME_THE_SYSTEM}"
        ),
        None if touches_any => return,
        None => format!(
            "{file} matches no line or generator ({extents}); check that it covers this network, \
             in the same coordinate system"
        ),
    };
    if touches_any {
        findings.warn(&layer.place, message)
    } else {
        findings.fault(&layer.place, message)
    }
}

fn warn_if_unused(layer: &ZoneDraft, threat: &ThreatDraft, findings: &mut Findings) {
    let named = threat.storms.iter().flat_map(|storm| storm.named_zones());
    let named: HashSet<_> = named.map(|(zone, _)| whole_id(zone)).collect();
    if let [first, ..] = layer.polygons.as_slice()
        && !layer.polygons.iter().any(|polygon| named.contains(whole_id(&polygon.zone)))
    {
        let message = format!(
            "no storm strikes a zone of {}, so it has no effect; add a [[threat.storm]] with \
             zones = [{}]",
            quoted(&layer.file),
            quoted(&first.zone)
        );
        findings.warn(&layer.place, message);
    }
}
