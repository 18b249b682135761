//! Rows of a study's `buses` that name an OpenDSS load, and so mean its bus.

use std::collections::{HashMap, HashSet};

use crate::io::draft::{BusDraft, Fields, Record};
use crate::io::findings::Findings;
use crate::io::imported::Imported;
use crate::network::folded_id;
use crate::wording::quoted;

/// Gives such rows the id of the bus. Those that agree about one bus become one row.
pub(super) fn resolve(
    rows: Vec<Record<BusDraft>>,
    network: &mut Imported,
    findings: &mut Findings,
) -> Vec<Record<BusDraft>> {
    let buses: HashSet<_> = network.buses.iter().map(|bus| folded_id(&bus.id)).collect();
    let loads = network.buses.iter().flat_map(|bus| {
        bus.objects.loads.iter().map(move |(object, _)| (object.to_lowercase(), bus))
    });
    let loads: HashMap<_, _> = loads.collect();
    let load_of = |row: &Record<BusDraft>| {
        let id = folded_id(&row.id);
        // A row with a voltage adds a bus.
        let is_bus = buses.contains(&id) || row.fields.kv.is_some();
        let load = [format!("load.{id}"), id].into_iter().find(|name| loads.contains_key(name));
        load.filter(|_| !is_bus)
    };
    let named: HashSet<_> = rows.iter().filter_map(load_of).collect();
    let (mut resolved, mut by_bus) = (Vec::<Record<BusDraft>>::new(), HashMap::new());
    for mut row in rows {
        let Some(bus) = load_of(&row).map(|load| loads[&load]) else {
            resolved.push(row);
            continue;
        };
        let (all, BusDraft { p_kw, q_kvar, customers, .. }) = (&bus.objects.loads, &row.fields);
        if all.len() > 1 && p_kw.or(*q_kvar).or(*customers).is_some() {
            let (id, bus) = (quoted(&row.id), quoted(&bus.id));
            let message = format!(
                "load {id} shares bus {bus} with others, so it cannot set `p_kw`, `q_kvar` or \
                 `customers`; name the bus, and give the sum of its loads"
            );
            findings.fault(&row.place, message);
            continue;
        }
        if all.iter().any(|(object, _)| !named.contains(&object.to_lowercase())) {
            let remark = "a row that names a load counts for the other loads at its bus too";
            network.notes.add(remark, format!("{} at {}", row.id, bus.id));
        }
        let first = *by_bus.entry(&bus.id).or_insert(resolved.len());
        let name = std::mem::replace(&mut row.id, bus.id.clone());
        match resolved.get_mut(first) {
            None => resolved.push(row),
            Some(first) if agree(&first.fields, &row.fields) => first.fields.amend(row.fields),
            Some(first) => {
                let (name, bus, first) = (quoted(&name), quoted(&bus.id), &first.place);
                let message = format!(
                    "load {name} is at bus {bus}, to which {first} gives other values; the model \
                     has one load at each bus, so give both rows the same"
                );
                findings.fault(&row.place, message);
            }
        }
    }
    resolved
}

fn agree(one: &BusDraft, other: &BusDraft) -> bool {
    let mut cells =
        BusDraft::COLUMNS.iter().map(|column| (column.text)(one).zip((column.text)(other)));
    cells.all(|both| both.is_none_or(|(one, other)| one == other))
}
