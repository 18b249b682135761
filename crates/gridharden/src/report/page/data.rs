//! What the page's scripts know: where things lie, and what to say of them.
//!
//! Elements are rows without keys, which halves the page. `network.js` names the columns.

use serde_json::{Map, Value, json};

use crate::network::{BusId, Damage, Element, Item, StorageId};
use crate::report::case::{Case, Works, is_committed};
use crate::report::contents::{Contents, element_index};
use crate::report::map::names_every_bus;
use crate::report::svg::rounded;
use crate::result::IslandKind;

pub(in crate::report) fn data(contents: &Contents) -> Value {
    let (network, layout) = (&*contents.study.network, &contents.layout);
    let buses = (0..).map(BusId::new).zip(network.buses()).map(|(id, bus)| {
        let [x, y] = layout.at(id).map(rounded);
        let parent = network.forest().uplink(id).map(|up| up.parent.index());
        let guessed = layout.geography.as_ref().is_some_and(|places| places.guessed[id.index()]);
        json!([bus.id, x, y, parent, bus.p_kw, bus.weight, bus.customers, u8::from(guessed)])
    });
    let storage = (0..).map(StorageId::new).zip(network.storage()).map(|(id, unit)| {
        let state = if is_on_offer(contents, Element::Storage(id)) { "candidate" } else { "" };
        json!([unit.id, unit.bus.index(), unit.p_max_kw, unit.energy_kwh, state, unit.cost])
    });
    json!({
        "buses": buses.collect::<Value>(),
        "items": network.items().map(|item| item_row(contents, item)).collect::<Value>(),
        "storage": storage.collect::<Value>(),
        "open": (0..).zip(network.lines()).filter(|(_, line)| !line.closed).map(|(index, _)| index).collect::<Vec<usize>>(),
        "cases": contents.cases.iter().map(|case| case_data(contents, case)).collect::<Value>(),
        "views": contents.views,
        "first": contents.first,
        "units": contents.study.units,
        "named": names_every_bus(network),
        "diagram": layout.geography.is_none(),
    })
}

/// Whether `element` is there only if a plan builds it.
fn is_on_offer(contents: &Contents, element: Element) -> bool {
    !Works::default().has(&contents.study, element)
}

fn item_row(contents: &Contents, item: Item) -> Value {
    let (study, network) = (&contents.study, &*contents.study.network);
    let state = match item {
        _ if is_on_offer(contents, item.into()) => "candidate",
        _ if is_committed(study, item) => "committed",
        _ if !study.is_vulnerable(item) => "safe",
        _ if study.project_of(item).is_none() => "excluded",
        _ => "",
    };
    let (id, cost) = (network.id(item), network.exposure(item).cost);
    match item {
        Item::Line(line_id) => {
            let line = &network.lines()[line_id];
            let bend = contents.layout.bend(network, line_id).map(|point| point.map(rounded));
            let ends = [line.from.index(), line.to.index()];
            json!([id, ends, state, cost, line.length_km, line.section, bend, line.aliases])
        }
        Item::Generator(generator) => {
            let unit = &network.generators()[generator];
            json!([id, [unit.bus.index()], state, cost, unit.p_max_kw])
        }
    }
}

fn case_data(contents: &Contents, case: &Case) -> Value {
    let network = &contents.study.network;
    let indices =
        |set: &Damage| set.items().iter().map(|&item| network.item_index(item)).collect::<Value>();
    let (mut tops, mut heads, mut lost) = (Map::new(), Map::new(), Map::new());
    for outcome in &case.islands {
        let top = outcome.island.buses[0];
        let kind = if case.is_dark(top) { json!("dark") } else { json!(outcome.kind) };
        tops.insert(top.index().to_string(), kind);
        // Every other bus is in the island of its parent in the normal state.
        let is_head = |&&bus: &&BusId| {
            let parent = network.forest().uplink(bus).map(|up| up.parent);
            parent.is_none_or(|parent| case.outcome(parent).island.buses[0] != top)
        };
        for bus in outcome.island.buses.iter().filter(is_head) {
            heads.insert(bus.index().to_string(), json!(top.index()));
        }
        // A dead island loses all, so its buses need no entries.
        for &bus in outcome.island.buses.iter().filter(|_| outcome.kind != IslandKind::Dead) {
            if case.lost_share(bus) > 0.0 {
                lost.insert(bus.index().to_string(), json!(rounded(100.0 * case.lost_share(bus))));
            }
        }
    }
    let built = case.works.built.iter().map(|&element| element_index(&contents.study, element));
    let steps = case.steps.iter().map(|&(step, line)| (line.index().to_string(), json!(step)));
    json!({
        "hardened": indices(&case.works.hardened), "built": built.collect::<Value>(),
        "damage": indices(&case.damage), "steps": steps.collect::<Map<_, _>>(),
        "tops": tops, "heads": heads, "lostPercent": lost,
    })
}
