//! What holds for a network of any format: its size, its ids, and what the linear model leaves out.

use std::collections::HashMap;

use num_complex::Complex64;

use super::dead_ends;
use crate::error::Result;
use crate::io::cell::Cell;
use crate::io::imported::{Branch, Format, Imported, Kind, PRIMARY_KV, UnitKind};
use crate::io::limits::{BUSES, ROWS};
use crate::io::number::Notation;

/// A voltage step below this, in per unit, has no bearing.
const SLIGHT: f64 = 0.002;
/// A larger one is a mistake in the file.
const LARGEST_TAP: f64 = 0.3;
/// A line up to this long is a fuse, a jumper or a piece of busbar, and no span.
const LINK_KM: f64 = 0.003;
/// What a phase of that length has, for a line whose unit of length is not known.
const LINK_OHM: f64 = 0.002;
/// Such lines are no links if they make up more than this share of the whole length.
const LINK_SHARE: f64 = 0.05;

pub(super) fn tidy(network: &mut Imported) -> Result<()> {
    let sizes = [
        ("buses", network.buses.len(), BUSES),
        ("branches", network.branches.len(), ROWS),
        ("units", network.units.len(), ROWS),
    ];
    if let Some((what, count, most)) = sizes.into_iter().find(|&(_, count, most)| count > most) {
        return Err(network.place.error(format!("it has {count} {what}; the limit is {most}")));
    }
    if network.source_voltage().is_none() {
        return Err(network.place.error(format!(
            "no source is in service; the network needs {}",
            match network.format {
                Format::Matpower => "a bus of type 3",
                Format::OpenDss => "an enabled Vsource",
                Format::Pandapower => "an `ext_grid`",
            }
        )));
    }
    make_ids_unique(network);
    find_links(network);
    dead_ends::make_ties(network);
    // Their stubs have new names.
    make_ids_unique(network);
    let buses = network.buses.iter().map(|bus| (&bus.id, &bus.place));
    let branches = network.branches.iter().map(|branch| (&branch.id, &branch.place));
    for (id, place) in buses.chain(branches).chain(network.units.iter().map(|u| (&u.id, &u.place)))
    {
        let cell = Cell { text: id, notation: Notation::POINT };
        cell.read::<String>("id").map_err(|why| place.error(why))?;
    }
    find_service_drops(network);
    note_branches(network);
    note_buses(network);
    Ok(())
}

/// A second `a` becomes `a#2`. Lines come first, so that they keep their names.
fn make_ids_unique(network: &mut Imported) {
    let named_by_ends = network.format == Format::Matpower;
    let mut branches: Vec<_> = network.branches.iter_mut().collect();
    branches.sort_by_key(|b| !named_by_ends && matches!(b.kind, Kind::Transformer | Kind::Reactor));
    let units = network.units.iter_mut().map(|unit| &mut unit.id);
    let mut uses: HashMap<String, usize> = HashMap::new();
    for id in branches.into_iter().map(|branch| &mut branch.id).chain(units) {
        let written = id.clone();
        while let Some(count) = uses.get_mut(&id.to_lowercase()) {
            *count += 1;
            *id = format!("{id}#{count}");
        }
        uses.insert(id.to_lowercase(), 1);
        if *id != written && !named_by_ends {
            network.notes.add("elements whose name is taken get a number", id.as_str());
        }
    }
}

fn find_links(network: &mut Imported) {
    // MATPOWER gives no lengths at all, and its cases count every branch as a line.
    let (buses, has_lengths) = (&network.buses, network.format != Format::Matpower);
    let is_link = |line: &Branch| match line.length_km {
        Some(km) => (0.0..=LINK_KM).contains(&km),
        None => {
            let ohm = line.ohm.norm() * line.phases as f64 / 3.0;
            has_lengths && buses[line.ends[1]].kv >= PRIMARY_KV && ohm <= LINK_OHM
        }
    };
    let lines = network.branches.iter_mut().filter(|b| matches!(b.kind, Kind::Line | Kind::Cable));
    let (links, spans): (Vec<_>, Vec<_>) = lines.partition(|line| is_link(line));
    let km = |lines: &[&mut Branch]| lines.iter().filter_map(|line| line.length_km).sum::<f64>();
    // Then the file draws its routes in small pieces, or its lengths only stand in for real ones.
    let are_routes = spans.is_empty() || km(&links) > LINK_SHARE * (km(&links) + km(&spans));
    let is_device = |link: &Branch| link.switch.is_some() && !spans.is_empty();
    for link in links.into_iter().filter(|link| !are_routes || is_device(link)) {
        link.kind = Kind::Switch;
        let remark = "lines of up to 3 m are links of the kind `switch`, and cannot fail unless \
                      you set `vulnerable`";
        network.notes.add(remark, link.id.as_str());
    }
}

fn find_service_drops(network: &mut Imported) {
    let buses = &network.buses;
    let lines = network.branches.iter_mut().filter(|b| matches!(b.kind, Kind::Line | Kind::Cable));
    let (low, primary): (Vec<_>, Vec<_>) = lines.partition(|b| buses[b.ends[1]].kv < PRIMARY_KV);
    if !primary.is_empty() {
        low.into_iter().for_each(|line| line.kind = Kind::Service);
    }
}

fn note_branches(network: &mut Imported) {
    let load: f64 = network.buses.iter().map(|bus| bus.load_kva.norm()).sum();
    let drawn: f64 = network.branches.iter().map(|branch| branch.shunt_kva.norm()).sum();
    for branch in &mut network.branches {
        let step = (branch.ratio.norm() - 1.0).abs();
        if branch.ohm.re < 0.0 {
            branch.ohm.re = 0.0;
            network.notes.add("negative resistances are taken as 0", branch.id.as_str());
        }
        if step > LARGEST_TAP {
            let remark = "transformers do not fit the voltages of their buses, which the linear model ignores";
            network.notes.add(remark, branch.id.as_str());
        } else if step > SLIGHT && branch.regulation == 0.0 {
            branch.regulation = step;
            let remark = "the model has no fixed taps, so each becomes a `regulation` of its size";
            network.notes.add(remark, branch.id.as_str());
        }
        if drawn > SLIGHT * load && branch.shunt_kva != Complex64::ZERO {
            let remark = "line charging and magnetising are left out of the linear model";
            network.notes.add(remark, branch.id.as_str());
        }
    }
}

fn note_buses(network: &mut Imported) {
    let load: f64 = network.buses.iter().map(|bus| bus.load_kva.norm()).sum();
    if load == 0.0 {
        network
            .notes
            .add("there is no load; a file may be missing or cut off", "the whole network");
    }
    let lowest = network.source_voltage().unwrap_or(1.0);
    for bus in &network.buses {
        let mut note = |remark| network.notes.add(remark, bus.id.as_str());
        if bus.shunt_kva.re != 0.0 || bus.capacitor_kvar == 0.0 && bus.shunt_kva.im != 0.0 {
            note("shunts other than capacitors are left out of the linear model");
        }
        if bus.load_kva.re < 0.0 {
            note(
                "negative loads are generation that can be curtailed and cannot energise an island",
            );
        }
        if bus.source.is_some_and(|source| source.voltage > lowest + 1e-6) {
            note("the model has one source voltage, the lowest, so these sources are lowered");
        }
        if bus.source.is_some_and(|source| source.ohm.norm() * load > SLIGHT * 1e3 * bus.kv.powi(2))
        {
            note("the impedance behind a source is left out of the linear model");
        }
    }
    for unit in &network.units {
        let remark = match unit.kind {
            UnitKind::Weather => continue,
            UnitKind::Follower => {
                "static generators run at will but cannot energise an island, unless you set \
                 `grid_forming`"
            }
            _ => "units are taken to be able to energise an island, unless you set `grid_forming`",
        };
        network.notes.add(remark, unit.id.as_str());
        // Files often give a standby unit only its set point.
        if unit.p_max_kw <= 0.0 {
            let remark = "units of 0 kW serve no load, unless you set `p_max_kw`";
            network.notes.add(remark, unit.id.as_str());
        }
    }
}
