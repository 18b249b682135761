//! The balanced equivalents of lines and other elements in series.
//!
//! Power that flows in `n` phases is spread over three, so the equivalent has `3 / n` times the
//! impedance of one phase. Three single-phase elements in parallel then equal a three-phase one.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::class::Class;
use super::line::Line;
use super::matrix::Matrix;
use super::phases::Element;
use super::properties::Properties;
use super::shunts;
use super::value::{SQRT_3, Terminal, Value};
use crate::error::Result;
use crate::io::imported::{Branch, End, Imported, Kind, SwitchKind};
use crate::study::Piece;

/// A branch that is closed unless all `phases` are open at one or another of `terminals`.
///
/// If only some of them are open or have no voltage, it carries the others.
pub(super) fn branch(
    network: &mut Imported,
    element: &Element,
    (kind, phases): (Kind, usize),
    ends: [usize; 2],
    terminals: [usize; 2],
) -> Branch {
    let (object, phases) = (element.object, phases.clamp(1, 3));
    let all = (1 << phases) - 1;
    let open = (object.open[terminals[0]] | object.open[terminals[1]]) & all;
    let mut branch = Branch::new(object.name.clone(), object.place.clone(), kind, ends);
    branch.closed = object.enabled && open != all && element.spare_end.is_none();
    branch.phases = phases;
    if branch.closed {
        let live = if element.live > 0 { element.live } else { phases };
        branch.phases = live.min(phases - open.count_ones() as usize);
    }
    if branch.phases < phases {
        let remark = "branches have phases that are open or have no voltage, and carry the rest";
        network.notes.add(remark, object.label());
    }
    if let Some(terminal) = element.spare_end {
        let remark = "branches that end on nodes which nothing else uses are open";
        network
            .notes
            .add(remark, format!("{} at {}", object.label(), element.terminals[terminal].bus));
    }
    for (terminal, end) in terminals.into_iter().zip(End::EACH) {
        let is_opened = object.open[terminal] & all == all || element.spare_end == Some(terminal);
        if let Some(kind) = object.switches[terminal].or(is_opened.then_some(SwitchKind::Plain)) {
            branch.add_switch(kind, end);
        }
    }
    branch.pieces.push(piece(element, terminals));
    branch
}

fn piece(element: &Element, [from, to]: [usize; 2]) -> Piece {
    let written = |end: &Terminal| {
        end.nodes.iter().map(u32::to_string).fold(String::new(), |all, node| all + "." + &node)
    };
    let nodes: Vec<_> = element.terminals.iter().map(written).collect();
    // Each leg of a three-winding transformer has one terminal, and a service has its halves at one bus.
    let is_at_end = |&at: &usize| {
        [from, to]
            .iter()
            .any(|&end| element.terminals[end].bus.eq_ignore_ascii_case(&element.terminals[at].bus))
    };
    let terminals = (0..nodes.len()).filter(is_at_end).collect();
    // Spare nodes stand in for those of the other end.
    let moved =
        element.spare_end.map(|at| (at, format!("{}{}", element.terminals[at].bus, nodes[1 - at])));
    Piece { object: element.object.label(), terminals, nodes, moved }
}

fn rating_kva(amps: Option<f64>, phases: f64, kv: f64) -> Option<f64> {
    amps.filter(|&amps| amps > 0.0).map(|amps| amps * phases * kv / SQRT_3)
}

pub(super) fn line(
    network: &mut Imported,
    element: &Element,
    line: &Line,
    ends: [usize; 2],
    hertz: f64,
) -> Result<()> {
    let object = element.object;
    let fault = |why| object.place.error(format!("{}: {why}", object.label()));
    let totals = line.totals(hertz).map_err(fault)?;
    if !totals.has_impedance {
        network.notes.add("lines that give no impedance have OpenDSS's default", object.label());
    }
    let kind = match (line.is_switch, totals.underground) {
        (true, _) => Kind::Switch,
        (false, true) => Kind::Cable,
        (false, false) => Kind::Line,
    };
    let mut branch = branch(network, element, (kind, totals.phases), ends, [0, 1]);
    let (phases, kv) = (branch.phases as f64, network.buses[ends[1]].kv);
    branch.ohm = totals.ohm * 3.0 / phases;
    branch.shunt_kva.im = -totals.siemens * phases / 3.0 * kv * kv * 1e3;
    branch.rating_kva = rating_kva(totals.amps, phases, kv);
    branch.length_km = totals.length_km.filter(|_| !line.is_switch);
    network.branches.push(branch);
    Ok(())
}

/// A reactor or a capacitor in series.
pub(super) fn impedance(
    network: &mut Imported,
    element: &Element,
    own: &Properties,
    ends: [usize; 2],
    hertz: f64,
) -> Result<()> {
    let phases = own.phases()?;
    let mut ohm = Complex64::new(own.number("r", 0.0)?, 0.0);
    match own.last_of(&["kvar", "x", "z", "z1", "lmh", "rmatrix", "xmatrix"]) {
        Some("x") => ohm.im = own.number("x", 0.0)?,
        Some("lmh") => ohm.im = own.number("lmh", 0.0)? * TAU * hertz / 1e3,
        Some(name @ ("z" | "z1")) => ohm = own.read(name, Value::complex)?.unwrap_or_default(),
        Some("rmatrix" | "xmatrix") => {
            let mut matrix = Matrix::from_fn(phases as usize, |_, _| Complex64::ZERO);
            own.read("rmatrix", |value| matrix.fill(value, |entry, r| entry.re = r))?;
            own.read("xmatrix", |value| matrix.fill(value, |entry, x| entry.im = x))?;
            ohm = matrix.per_phase(phases as usize);
        }
        _ if element.object.class == Class::Reactor => {
            ohm.im = shunts::phase_kv(own)?.powi(2) * 1e3 * phases / own.positive("kvar", 100.0)?;
        }
        _ => {
            let (kvar, _) = shunts::capacitor_kvar(own, hertz)?;
            ohm.im = -shunts::phase_kv(own)?.powi(2) * 1e3 * phases / kvar;
        }
    }
    let mut branch = branch(network, element, (Kind::Reactor, phases as usize), ends, [0, 1]);
    let phases = branch.phases as f64;
    branch.ohm = ohm * 3.0 / phases;
    let amps = own.read("normamps", Value::number)?;
    branch.rating_kva = rating_kva(amps, phases, network.buses[ends[1]].kv);
    network.branches.push(branch);
    Ok(())
}
