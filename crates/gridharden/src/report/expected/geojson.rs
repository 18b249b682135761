//! The network with a plan's measures and each storm's reach, for GIS.

use serde_json::{Value, json};

use super::hazard::{intensity, number};
use super::{Filing, work};
use crate::network::{BusId, Element, Item, StorageId};
use crate::report::case::is_committed;
use crate::report::contents::element_index;
use crate::report::export::geojson::{collection, feature, joined};
use crate::report::export::readable;

impl Filing {
    /// `None` for a network without coordinates.
    pub(super) fn geojson(&self, index: usize) -> Option<String> {
        let (study, network) = (&self.contents.study, &*self.contents.study.network);
        let geography = self.contents.layout.geography.as_ref()?;
        let (plan, projects) = (self.plan(index), self.projects_by_element(index));
        let at = |bus: BusId| geography.positions[bus.index()];
        let point = |bus| json!({ "type": "Point", "coordinates": at(bus) });
        let id = |bus: BusId| &network.buses()[bus].id;
        let bought = |element: Element| {
            let project = projects[element_index(study, element)];
            let (saved, is_new) =
                (project.and_then(|own| own.saved), network.is_candidate(element));
            let ratio = project.and_then(|own| own.economics?.benefit_cost_ratio);
            json!({
                "candidate": is_new,
                "built": is_new && project.is_some(),
                "hardened": !is_new && project.is_some(),
                "measure": project.map(|own| work(plan, own)),
                "project": project.map(|own| &own.name),
                "project_cost": project.map(|own| readable(own.cost)),
                "project_shed_saved": saved.map(|own| readable(own.shed)),
                "project_customer_minutes_saved": saved.and_then(|own| own.customer_minutes).map(readable),
                "project_money_saved": saved.and_then(|own| own.money).map(readable),
                "project_benefit_cost_ratio": ratio.map(readable),
            })
        };

        let mut features = Vec::new();
        for item in network.items() {
            let (geometry, own) = match item {
                Item::Line(line) => {
                    let line = &network.lines()[line];
                    let ends = [at(line.from), at(line.to)];
                    let own = json!({
                        "element": "line", "id": line.id, "from": id(line.from), "to": id(line.to),
                        "closed": line.closed, "length_km": line.length_km,
                    });
                    (json!({ "type": "LineString", "coordinates": ends }), own)
                }
                Item::Generator(unit) => {
                    let unit = &network.generators()[unit];
                    let own = json!({ "element": "generator", "id": unit.id, "bus": id(unit.bus) });
                    (point(unit.bus), own)
                }
            };
            features.push(feature(
                geometry,
                joined(joined(own, bought(item.into())), self.exposure(item)),
            ));
        }
        for (unit_id, unit) in (0..).map(StorageId::new).zip(network.storage()) {
            let own = json!({ "element": "storage", "id": unit.id, "bus": id(unit.bus) });
            features.push(feature(point(unit.bus), joined(own, bought(Element::Storage(unit_id)))));
        }
        for (bus_id, bus) in (0..).map(BusId::new).zip(network.buses()) {
            let own = json!({
                "element": "bus", "id": bus.id, "source": bus.source, "p_kw": bus.p_kw,
                "customers": bus.customers, "weight": bus.weight,
                "position_guessed": geography.guessed[bus_id.index()],
            });
            features.push(feature(point(bus_id), own));
        }
        Some(collection(&features))
    }

    /// What `item` faces before any plan. A storm goes by its number, as a field of a GIS can.
    fn exposure(&self, item: Item) -> Value {
        let study = &self.contents.study;
        let mut all = json!({
            "vulnerable": study.is_vulnerable(item),
            "committed": is_committed(study, item),
        });
        for own in &self.storms {
            let (number, faults) =
                (number(study, &own.storm), own.faults[study.network.item_index(item)]);
            all[format!("storm_{number}_chance")] = json!(-(-faults).exp_m1() + 0.0);
            all[format!("storm_{number}_intensity")] = json!(intensity(study, &own.storm, item));
        }
        all
    }
}
