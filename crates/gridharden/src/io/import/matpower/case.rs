//! From MATPOWER's matrices to a network.

use std::collections::{HashMap, VecDeque};

use num_complex::Complex64;

use super::program::Program;
use crate::error::{Place, Result};
use crate::io::imported::{Branch, Format, Imported, ImportedBus, Kind, Source, Unit, UnitKind};

const VOLTAGE_HELD: f64 = 2.0;
const REFERENCE: f64 = 3.0;
const ISOLATED: f64 = 4.0;

/// By its number: each bus's type, and its position unless it is isolated.
type Buses = HashMap<u64, (f64, Option<usize>)>;

pub(super) fn network(case: &Program) -> Result<Imported> {
    let mut network = Imported::new(Format::Matpower, &case.file);
    network.name = case.name.clone().filter(|name| !name.is_empty());
    let base_mva = match &rows::<1>(case, "baseMVA")?[..] {
        [([base], _)] if *base > 0.0 => *base,
        _ => return Err(network.place.error("`baseMVA` must be one number above 0")),
    };
    let buses = buses(case, &mut network)?;
    generators(case, &buses, &mut network)?;
    branches(case, &buses, base_mva, &mut network)?;
    for line in case.field("dcline").iter().flat_map(|matrix| &matrix.lines) {
        network.notes.add("DC lines are left out", format!("line {line}"));
    }
    Ok(network)
}

/// The first `N` columns of each row of a matrix.
fn rows<const N: usize>(case: &Program, field: &str) -> Result<Vec<([f64; N], Place)>> {
    let name = format!("{}{field}", case.prefix);
    let Some(matrix) = case.field(field) else {
        let message =
            format!("the file ends without `{name}`; it may be cut off, or not be a case");
        return Err(case.place(case.last_line).error(message));
    };
    let row = |(row, &line): (usize, &usize)| {
        let (place, count) = (case.place(line), matrix.columns);
        match matrix.row(row).first_chunk::<N>() {
            None => Err(place.error(format!("`{name}` has {count} columns, but needs {N}"))),
            Some(cells) => match cells.iter().position(|cell| cell.is_nan()) {
                Some(at) => Err(place.error(format!("column {} of `{name}` is NaN", at + 1))),
                None => Ok((*cells, place)),
            },
        }
    };
    matrix.lines.iter().enumerate().map(row).collect()
}

fn buses(case: &Program, network: &mut Imported) -> Result<Buses> {
    let mut buses = Buses::new();
    for (row, place) in rows(case, "bus")? {
        let [number, kind, pd, qd, gs, bs, _, voltage, degrees, kv, _, max, min] = row;
        if number < 0.0 || number.fract() != 0.0 || ![1.0, 2.0, 3.0, 4.0].contains(&kind) {
            let rule = "it must start with a whole number and a type from 1 to 4";
            return Err(
                place.error(format!("this bus starts with {number} and {kind}, but {rule}"))
            );
        }
        let position = (kind != ISOLATED).then_some(network.buses.len());
        if buses.insert(number.to_bits(), (kind, position)).is_some() {
            return Err(place.error(format!("there are two buses {number}; renumber one")));
        }
        let mut bus = ImportedBus::new(number.to_string(), place, kv);
        if kind == ISOLATED {
            network
                .notes
                .add("buses out of service are left out, with all that is at them", bus.id);
            continue;
        }
        bus.load_kva = Complex64::new(pd, qd) * 1e3;
        bus.capacitor_kvar = bs.max(0.0) * 1e3;
        bus.shunt_kva = Complex64::new(gs, (-bs).max(0.0)) * 1e3;
        if kind == REFERENCE {
            bus.source = Some(Source { voltage, degrees, ohm: Complex64::ZERO });
        } else {
            network.allow(min, max);
        }
        network.buses.push(bus);
    }
    Ok(buses)
}

fn find(buses: &Buses, number: f64, place: &Place) -> Result<(f64, Option<usize>)> {
    let unknown = || place.error(format!("this names bus {number}, which is not among the buses"));
    buses.get(&number.to_bits()).copied().ok_or_else(unknown)
}

fn generators(case: &Program, buses: &Buses, network: &mut Imported) -> Result<()> {
    for ([number, pg, qg, q_max, q_min, voltage, _, status, p_max, p_min], place) in
        rows(case, "gen")?
    {
        let (id, (kind, bus)) = (format!("G{number}"), find(buses, number, &place)?);
        let Some(bus) = bus.filter(|_| status > 0.0) else {
            network.notes.add("generators out of service are left out", id);
            continue;
        };
        // The generators at a reference bus are the source.
        if let Some(source) = &mut network.buses[bus].source {
            source.voltage = voltage;
            continue;
        }
        if p_min < 0.0 && p_max <= 0.0 {
            network.notes.add("dispatchable loads are no part of the demand", id.as_str());
        }
        let mut unit = Unit::new(id, place, UnitKind::Machine, bus, p_max * 1e3);
        if p_max <= 0.0 {
            unit.kind = UnitKind::Follower;
        }
        (unit.q_min_kvar, unit.q_max_kvar) = (Some(q_min * 1e3), Some(q_max * 1e3));
        unit.output_kva = Complex64::new(pg, qg) * 1e3;
        unit.voltage = (kind == VOLTAGE_HELD).then_some(voltage);
        network.units.push(unit);
    }
    Ok(())
}

fn branches(case: &Program, buses: &Buses, base_mva: f64, network: &mut Imported) -> Result<()> {
    let rows = rows::<11>(case, "branch")?;
    // A line's tap is 0, but some tools write 1 for every line.
    let line_tap = if rows.iter().any(|(row, _)| row[8] == 0.0) { 0.0 } else { 1.0 };
    for ([from, to, r, x, b, rating, _, _, tap, shift, status], place) in rows {
        let id = format!("L{from}-{to}");
        let (Some(from), Some(to)) = (find(buses, from, &place)?.1, find(buses, to, &place)?.1)
        else {
            network.loose_branches += 1;
            network.notes.add("branches to a bus that is out of service are left out", id);
            continue;
        };
        let kind = if tap != line_tap || shift != 0.0 { Kind::Transformer } else { Kind::Line };
        let mut branch = Branch::new(id, place, kind, [from, to]);
        // At 1 kV, until every bus has its voltage.
        branch.ohm = Complex64::new(r, x) / base_mva;
        branch.shunt_kva.im = -b * base_mva * 1e3;
        let tap = if tap == 0.0 { 1.0 } else { tap };
        branch.ratio = Complex64::from_polar(tap.recip(), -shift.to_radians());
        branch.rating_kva = (rating > 0.0).then_some(rating * 1e3);
        branch.closed = status > 0.0;
        network.branches.push(branch);
    }
    fill_voltages(network);
    for branch in &mut network.branches {
        let [from_kv, kv] = branch.ends.map(|bus| network.buses[bus].kv);
        branch.ohm *= kv * kv;
        if from_kv != kv {
            branch.kind = Kind::Transformer;
        }
    }
    Ok(())
}

/// A bus without a base voltage takes that of the nearest bus that has one, along lines if it can.
fn fill_voltages(network: &mut Imported) {
    let buses = &mut network.buses;
    let missing: Vec<_> = (0..buses.len()).filter(|&bus| buses[bus].kv == 0.0).collect();
    let mut neighbours = vec![Vec::new(); buses.len()];
    for Branch { ends: [from, to], kind, closed, .. } in &network.branches {
        let is_level = *closed && *kind == Kind::Line;
        neighbours[*from].push((*to, is_level));
        neighbours[*to].push((*from, is_level));
    }
    for only_lines in [true, false] {
        let mut known: VecDeque<_> = (0..buses.len()).filter(|&bus| buses[bus].kv != 0.0).collect();
        while let Some(bus) = known.pop_front() {
            for &(next, is_level) in &neighbours[bus] {
                if buses[next].kv == 0.0 && (is_level || !only_lines) {
                    buses[next].kv = buses[bus].kv;
                    known.push_back(next);
                }
            }
        }
    }
    for bus in missing {
        let mut remark = "buses without a base voltage take that of their neighbours";
        if buses[bus].kv == 0.0 {
            buses[bus].kv = 1.0;
            remark = "buses without a base voltage are given 1 kV, which changes no result";
        }
        network.notes.add(remark, buses[bus].id.as_str());
    }
}
