//! The rules of `[[threat.zone]]`: polygons, laid over the bus coordinates.

mod extent;
mod overlay;

use std::collections::HashSet;

use extent::Extent;
use overlay::{Point, Spans};

use crate::io::draft::{ThreatDraft, ZoneDraft};
use crate::io::findings::Findings;
use crate::io::limits::OVERLAY_STEPS;
use crate::network::{BusId, Item, Network};
use crate::wording::{counted, listed, quoted, whole_id};

/// Puts each line and generator into the zones of the polygons that touch it.
pub(super) fn lay_over(threat: &ThreatDraft, network: &mut Network, findings: &mut Findings) {
    let Some(first) = threat.zones.first() else { return };
    let Some(buses) = Extent::of(network.buses().iter().filter_map(|bus| bus.position)) else {
        let way_out = "give the buses `x` and `y`, or the lines a `zone` column";
        let message = format!("no bus has coordinates to lay these polygons over; {way_out}");
        return findings.fault(&first.place, message);
    };
    warn_of_missing_coordinates(first, network, findings);
    let positions = positions(network);
    let spans = Spans::new(network.items().filter_map(|item| {
        let [from, to] = ends(network, item).map(|bus| positions[bus.index()]);
        Some((item, [from.or(to)?, to.or(from)?]))
    }));
    let mut steps = OVERLAY_STEPS;
    for layer in &threat.zones {
        let Some(touches_any) = add_layer(layer, &spans, network, &mut steps) else {
            let message = format!(
                "laying {} over the network takes more than the limit of {OVERLAY_STEPS} steps; \
                 simplify or dissolve its polygons",
                quoted(&layer.file)
            );
            return findings.fault(&layer.place, message);
        };
        check_map(layer, buses, touches_any, findings);
        warn_if_unused(layer, threat, findings);
    }
}

/// Whether its polygons touch anything; `None` if the `steps` run out.
fn add_layer(
    layer: &ZoneDraft,
    spans: &Spans,
    network: &mut Network,
    steps: &mut usize,
) -> Option<bool> {
    /// Noting that an item is in a zone takes memory, so it counts for this many comparisons.
    const NOTE: usize = 50;
    let mut touches_any = false;
    for polygon in &layer.polygons {
        for item in spans.touching(&polygon.rings, steps)? {
            *steps = steps.checked_sub(NOTE + network.exposure(item).zones.len())?;
            network.add_to_zone(item, &polygon.zone);
            touches_any = true;
        }
    }
    Some(touches_any)
}

fn ends(network: &Network, item: Item) -> [BusId; 2] {
    match item {
        Item::Line(line) => [network.lines()[line].from, network.lines()[line].to],
        Item::Generator(unit) => [network.generators()[unit].bus; 2],
    }
}

/// By bus: its own coordinates, or those of the nearest bus towards the source that has some.
fn positions(network: &Network) -> Vec<Option<Point>> {
    let mut positions: Vec<_> = network.buses().iter().map(|bus| bus.position).collect();
    for &bus in network.forest().order() {
        if let (None, Some(up)) = (positions[bus.index()], network.forest().uplink(bus)) {
            positions[bus.index()] = positions[up.parent.index()];
        }
    }
    positions
}

fn warn_of_missing_coordinates(layer: &ZoneDraft, network: &Network, findings: &mut Findings) {
    let exposed = network.items().filter(|&item| network.is_vulnerable(item));
    let mut missing: Vec<_> = exposed.flat_map(|item| ends(network, item)).collect();
    missing.retain(|&bus| network.buses()[bus].position.is_none());
    missing.sort_unstable();
    missing.dedup();
    if !missing.is_empty() {
        let message = format!(
            "`x` and `y` are missing for {} ({}); such a bus is placed at the nearest one towards \
             the source that has them, and in no polygon if none has",
            counted(missing.len(), "bus", "buses"),
            listed(missing.iter().map(|&bus| quoted(&network.buses()[bus].id)), 5)
        );
        findings.warn(&layer.place, message);
    }
}

fn check_map(layer: &ZoneDraft, buses: Extent, touches_any: bool, findings: &mut Findings) {
    let corners = layer.polygons.iter().flat_map(|polygon| polygon.rings.iter().flatten());
    let Some(polygons) = Extent::of(corners.copied()) else { return };
    let (file, extents) =
        (quoted(&layer.file), format!("the polygons span {polygons}; the buses span {buses}"));
    let message = match buses.mismatch(polygons) {
        Some(sign) => format!(
            "{file} and the buses seem to use different coordinate systems: {sign} ({extents}); \
             export the polygons in the buses' system"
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
