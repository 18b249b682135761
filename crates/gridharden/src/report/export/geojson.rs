//! The network with its plan and damage, for GIS. Coordinates are the study's own.

use serde_json::{Value, json};

use super::tables::tidy;
use crate::network::{BusId, Element, Item, StorageId};
use crate::report::case::{Case, is_committed};
use crate::report::contents::{Contents, View};
use crate::result::Solution;

/// How the file starts. It also tells one of ours from a user's own.
pub(super) const OPENING: &str = r#"{"type":"FeatureCollection","generator":"gridharden""#;

/// One feature on each line of text. `None` for a network without coordinates.
pub(super) fn network(contents: &Contents, solution: &Solution, views: &[View]) -> Option<String> {
    let (study, network) = (&contents.study, &*contents.study.network);
    let geography = contents.layout.geography.as_ref()?;
    let case = &contents.cases[views[0].case];
    let unplanned = views.iter().find(|view| !view.planned && view.storm.is_none());
    let before = solution.without_plan.as_ref().map(|_| unplanned.unwrap_or(&views[0]));
    let before = before.map(|view| &contents.cases[view.case]);
    let at = |bus: BusId| geography.positions[bus.index()];
    let point = |bus| json!({ "type": "Point", "coordinates": at(bus) });
    let id = |bus: BusId| &network.buses()[bus].id;
    let supply = |case: &Case, bus| case.outcome(bus).kind;

    let mut features = Vec::new();
    for item in network.items() {
        let project = study.project_of(item).map(|id| &study.hardening.projects()[id].name);
        let shared = json!({
            "project": project,
            "cost": network.exposure(item).cost,
            "vulnerable": study.is_vulnerable(item),
            "candidate": network.is_candidate(item.into()),
            "built": case.works.built.contains(&item.into()),
            "committed": is_committed(study, item),
            "hardened": case.works.hardened.contains(item),
            "damaged": case.damage.contains(item),
            "damaged_without_plan": before.map(|before| before.damage.contains(item)),
        });
        let (geometry, own) = match item {
            Item::Line(line_id) => {
                let line = &network.lines()[line_id];
                let state = |case: &Case| {
                    let is_closed = network.is_closed(line_id, &case.response.layout);
                    (is_closed && !case.damage.contains(item)).then(|| supply(case, line.to))
                };
                let own = json!({
                    "element": "line", "id": line.id, "from": id(line.from), "to": id(line.to),
                    "closed": line.closed, "length_km": line.length_km,
                    "step": case.step_on(line_id),
                    "step_without_plan": before.and_then(|before| before.step_on(line_id)),
                    "supply": state(case), "supply_without_plan": before.and_then(state),
                });
                (json!({ "type": "LineString", "coordinates": [at(line.from), at(line.to)] }), own)
            }
            Item::Generator(generator) => {
                let unit = &network.generators()[generator];
                let own = json!({
                    "element": "generator", "id": unit.id, "bus": id(unit.bus), "p_max_kw": unit.p_max_kw,
                });
                (point(unit.bus), own)
            }
        };
        features.push(feature(geometry, joined(own, shared)));
    }
    for (unit_id, unit) in (0..).map(StorageId::new).zip(network.storage()) {
        let properties = json!({
            "element": "storage", "id": unit.id, "bus": id(unit.bus),
            "p_max_kw": unit.p_max_kw, "energy_kwh": unit.energy_kwh,
            "candidate": unit.candidate,
            "built": case.works.built.contains(&Element::Storage(unit_id)),
        });
        features.push(feature(point(unit.bus), properties));
    }
    for (bus_id, bus) in (0..).map(BusId::new).zip(network.buses()) {
        let properties = json!({
            "element": "bus", "id": bus.id, "source": bus.source, "p_kw": bus.p_kw,
            "weight": bus.weight, "customers": bus.customers,
            "position_guessed": geography.guessed[bus_id.index()],
            "island": case.outcome(bus_id).top(study),
            "supply": supply(case, bus_id),
            "supply_without_plan": before.map(|before| supply(before, bus_id)),
            "dark": case.is_dark(bus_id),
            "dark_without_plan": before.map(|before| before.is_dark(bus_id)),
            "lost_share": tidy(case.lost_share(bus_id)),
            "lost_share_without_plan": before.map(|before| tidy(before.lost_share(bus_id))),
        });
        features.push(feature(point(bus_id), properties));
    }
    Some(collection(&features))
}

pub(in crate::report) fn collection(features: &[String]) -> String {
    format!("{OPENING},\"features\":[\n{}\n]}}\n", features.join(",\n"))
}

pub(in crate::report) fn feature(geometry: Value, properties: Value) -> String {
    json!({ "type": "Feature", "geometry": geometry, "properties": properties }).to_string()
}

pub(in crate::report) fn joined(mut object: Value, more: Value) -> Value {
    if let (Value::Object(object), Value::Object(more)) = (&mut object, more) {
        object.extend(more);
    }
    object
}
