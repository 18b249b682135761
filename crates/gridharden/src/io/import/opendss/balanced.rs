//! From a circuit to its balanced equivalent.

use super::circuit::Circuit;
use super::class::Class;
use super::equivalent::Balanced;
use super::object::Body;
use super::phases::{self, Element};
use super::value::Terminal;
use super::{banks, branches, chains, shunts, voltages};
use crate::error::{Place, Result};
use crate::io::imported::{Format, Imported};
use crate::network::Groups;
use crate::study::FileUnit;

pub(super) fn reduce(mut circuit: Circuit, file: &str) -> Result<Imported> {
    let mut network = Imported::new(Format::OpenDss, file);
    if circuit.name.is_none() {
        let message = "there is no `New Circuit`; name the master file, which has that";
        return Err(Place::whole_file(file).error(message));
    }
    (network.name, network.notes) = (circuit.name.take(), std::mem::take(&mut circuit.notes));
    circuit.place_switches()?;
    let mut balanced = Balanced::new(&circuit, network);
    let mut elements = phases::trace(&circuit.objects)?;
    let on_neutral = |Element { object, terminals, .. }: &mut Element| {
        let conducts = matches!(object.class, Class::Line | Class::Reactor) && object.enabled;
        conducts && terminals.iter().all(Terminal::is_neutral)
    };
    for element in elements.extract_if(.., on_neutral) {
        let remark = "jumpers and groundings of the neutral are left out";
        balanced.network.notes.add(remark, element.object.label());
    }
    for Element { object, terminals, phases, .. } in elements.iter().filter(|e| e.object.enabled) {
        for terminal in terminals {
            balanced.add_bus(terminal, &object.place).objects.nodes |=
                terminal.phase_nodes(*phases);
        }
    }
    voltages::spread(&mut balanced, &elements)?;
    let (series, at_one_bus): (Vec<_>, Vec<_>) = elements.iter().partition(|e| e.is_series());
    add_branches(&mut balanced, &series)?;
    banks::share_taps(&mut balanced.network);
    add_shunts(&mut balanced, &at_one_bus)?;
    Ok(balanced.network)
}

fn add_branches(balanced: &mut Balanced, elements: &[&Element]) -> Result<()> {
    let circuit = balanced.circuit;
    let regulators = banks::regulators(circuit)?;
    let mut loose = Vec::new();
    for element in elements {
        let buses: Option<Vec<_>> = element.terminals.iter().map(|t| balanced.bus(t)).collect();
        let Some(buses) = buses else {
            loose.push(*element);
            continue;
        };
        let (network, ends) = (&mut balanced.network, [buses[0], buses[1]]);
        match &element.object.body {
            Body::Line(own) => branches::line(network, element, own, ends, circuit.hertz)?,
            Body::Plain(own) => branches::impedance(network, element, own, ends, circuit.hertz)?,
            Body::Transformer(own) => {
                let control = regulators.get(&element.object.name.to_lowercase()).copied();
                banks::add(balanced, element, own, &buses, control)?;
            }
            _ => {}
        }
    }
    chains::add(balanced, &loose);
    Ok(())
}

/// Where the equivalent has voltage and a phase has none, what is on that phase is left out.
///
/// A bus that no source reaches keeps all it has, since a study may close a line to it.
fn add_shunts(balanced: &mut Balanced, elements: &[&Element]) -> Result<()> {
    // One more bus stands for the grid behind all sources.
    let grid = balanced.network.buses.len();
    let mut groups = Groups::new(grid + 1);
    for branch in balanced.network.branches.iter().filter(|branch| branch.closed) {
        groups.join(branch.ends);
    }
    let sources = elements.iter().filter(|e| e.object.class == Class::Vsource && e.live > 0);
    for bus in sources.filter_map(|source| balanced.bus(&source.terminals[0])) {
        groups.join([bus, grid]);
    }
    for Element { object, terminals, phases, closed, live, .. } in elements {
        let (bus, notes) = (balanced.bus(&terminals[0]), &mut balanced.network.notes);
        let Some(bus) = bus.filter(|_| object.enabled) else {
            notes.add("disabled elements are left out", object.label());
            continue;
        };
        if matches!(object.body, Body::Line(_) | Body::Transformer(_)) {
            notes.add("branches from a bus to itself are left out", object.label());
            continue;
        }
        let is_reached = groups.of(bus) == groups.of(grid);
        let working = if is_reached { *live } else { *closed };
        let remark = match working {
            _ if *closed == 0 => Some("elements that are opened are left out"),
            0 => Some("elements that no phase reaches are left out"),
            _ if working < *phases => Some(
                "elements lack some of their phases; a load or capacitor keeps the share of the rest",
            ),
            _ if !is_reached && object.class == Class::Load => {
                Some("as the file stands, no source reaches these loads")
            }
            _ => None,
        };
        if let Some(remark) = remark {
            notes.add(remark, format!("{} at {}", object.label(), terminals[0].bus));
        }
        if working > 0 {
            let units = balanced.network.units.len();
            shunts::add(balanced, object, &terminals[0], bus, working as f64 / *phases as f64)?;
            if let Some(unit) = balanced.network.units.get_mut(units) {
                unit.object =
                    FileUnit { object: object.label(), nodes: terminals[0].phase_nodes(*phases) };
            }
        }
    }
    Ok(())
}
