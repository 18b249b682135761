//! Ties that are written as a closed switch to a dead end, such as `300_OPEN` for bus `300`.

use std::collections::HashMap;

use num_complex::Complex64;

use crate::io::imported::{Branch, Imported, ImportedBus, Kind};

/// Each such switch becomes an open tie to the bus that is meant. A stub keeps the dead end alive.
pub(super) fn make_ties(network: &mut Imported) {
    let buses = &network.buses;
    let by_name: HashMap<_, _> = buses.iter().map(|bus| bus.id.to_lowercase()).zip(0..).collect();
    let mut uses = vec![0; buses.len()];
    let ends = network.branches.iter().flat_map(|branch| branch.ends);
    ends.chain(network.units.iter().map(|unit| unit.bus)).for_each(|bus| uses[bus] += 1);
    let meant = |bus: usize| {
        let name = buses[bus].id.to_lowercase();
        let meant: usize = *by_name.get(name.strip_suffix("open")?.strip_suffix(['_', '-'])?)?;
        (uses[bus] == 1 && is_bare(&buses[bus]) && buses[meant].kv == buses[bus].kv)
            .then_some(meant)
    };
    let mut ties = Vec::new();
    for stub in network.branches.iter_mut().filter(|b| b.closed && b.kind == Kind::Switch) {
        let found = (0..2).find_map(|side| Some((side, meant(stub.ends[side])?)));
        let Some((side, bus)) = found.filter(|(_, bus)| !stub.ends.contains(bus)) else { continue };
        let mut tie = Branch { closed: false, is_dead_end: true, ..stub.clone() };
        tie.ends[side] = bus;
        for piece in &mut tie.pieces {
            piece.moved =
                piece.nodes.get(side).map(|nodes| (side, format!("{}{nodes}", buses[bus].id)));
        }
        stub.pieces.clear();
        (stub.id, stub.switch) = (format!("{}.stub", tie.id), None);
        let remark = "closed switches to a dead end that is named like `300_OPEN` are taken as open \
                      ties to the bus of that name";
        network.notes.add(remark, format!("{} to {}", tie.id, buses[bus].id));
        ties.push(tie);
    }
    network.branches.extend(ties);
}

fn is_bare(bus: &ImportedBus) -> bool {
    bus.source.is_none() && bus.load_kva == Complex64::ZERO && bus.capacitor_kvar == 0.0
}
