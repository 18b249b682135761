//! The AC power flow of an intact network, with all that its file says and the model leaves out.
//!
//! Capacitors are on. A network file's units run at their set points, and those of tables are off.
//! Candidates do not exist.

use std::collections::{BTreeMap, HashSet};

use num_complex::Complex64;

use super::taps::{self, Bank, Control};
use crate::dispatch::ac::{Grid, Node, Role, Tie};
use crate::io::Survey;
use crate::network::Line;
use crate::result::PowerFlow;

/// The base of the per-unit system.
const KVA: f64 = 1000.0;
/// Newton's last step.
const EXACT: f64 = 1e-9;

pub(super) fn power_flow(survey: &Survey) -> PowerFlow {
    let buses = &survey.elements.buses;
    let mut nodes = nodes(survey);
    let (mut ties, banks) = ties(survey, &mut nodes);
    let lines = ties.len();
    add_sources(survey, &mut nodes, &mut ties);
    let mut grid = Grid::new(nodes, ties);
    let converged = taps::solve(&mut grid, &banks) && grid.solve(EXACT);
    let live = buses.iter().zip(&grid.voltages).map(|(bus, voltage)| (voltage.norm(), &bus.id));
    let live = live.filter(|&(voltage, _)| voltage > 0.0);
    let lowest = live.clone().min_by(|a, b| a.0.total_cmp(&b.0));
    let highest = live.rev().max_by(|a, b| a.0.total_cmp(&b.0));
    let losses = grid.ties[..lines].iter().fold(0.0, |sum, tie| sum + grid.losses(tie)) * KVA;
    let nodes = grid.nodes.iter().zip(&grid.voltages).filter(|(_, voltage)| voltage.norm() > 0.0);
    let drawn: f64 =
        nodes.map(|(node, at)| (node.load + node.shunt * at.norm_sqr()).re * KVA).sum();
    if !converged || lowest.is_none() || !(drawn + losses).is_finite() {
        return PowerFlow::default();
    }
    PowerFlow {
        converged,
        min_voltage: lowest.map(|(voltage, _)| voltage),
        min_voltage_bus: lowest.map(|(_, id)| id.clone()),
        max_voltage: highest.map(|(voltage, _)| voltage),
        max_voltage_bus: highest.map(|(_, id)| id.clone()),
        losses_kw: Some(losses),
        source_kw: Some(drawn + losses),
    }
}

/// The same for all lines between two buses.
pub(super) fn ends(line: &Line) -> [usize; 2] {
    [line.from.min(line.to).index(), line.from.max(line.to).index()]
}

fn admittance(drawn_kva: Complex64) -> Complex64 {
    drawn_kva.conj() / KVA
}

fn per_unit(ohm: Complex64, kv: f64) -> Complex64 {
    ohm * KVA / (1e3 * kv * kv)
}

fn nodes(survey: &Survey) -> Vec<Node> {
    let nodes = survey.elements.buses.iter().map(|bus| Node {
        role: Role::Free,
        load: Complex64::new(bus.p_kw, bus.q_kvar) / KVA,
        shunt: admittance(Complex64::new(0.0, -bus.capacitor_kvar)),
    });
    let mut nodes: Vec<_> = nodes.collect();
    let Some(file) = survey.imported() else { return nodes };
    nodes
        .iter_mut()
        .zip(&file.buses)
        .for_each(|(node, bus)| node.shunt += admittance(bus.shunt_kva));
    let generators = survey.elements.generators.iter().map(|unit| (&unit.id, unit.candidate));
    let storage = survey.elements.storage.iter().map(|unit| (&unit.id, unit.candidate));
    let unbuilt: HashSet<_> =
        generators.chain(storage).filter(|unit| unit.1).map(|u| u.0).collect();
    for unit in file.units.iter().filter(|unit| !unbuilt.contains(&unit.id)) {
        let node = &mut nodes[unit.bus];
        node.load -= unit.output_kva / KVA;
        node.role = unit.voltage.map_or(node.role, Role::Held);
    }
    nodes
}

/// A line that is open at one end still charges from the other, so that end is one more node.
fn ties(survey: &Survey, nodes: &mut Vec<Node>) -> (Vec<Tie>, Vec<Bank>) {
    let (mut ties, mut banks) = (Vec::new(), BTreeMap::<_, Bank>::new());
    for (at, line) in survey.elements.lines.iter().enumerate() {
        let mut own_ends = [line.from.index(), line.to.index()];
        let branch = survey.imported().and_then(|file| file.branches.get(at));
        let branch = branch.filter(|branch| branch.ends == own_ends && !line.candidate);
        if !line.closed {
            let Some(live) = branch.and_then(|branch| branch.charged_from) else { continue };
            own_ends = [live, nodes.len()];
            nodes.push(Node::default());
        } else if line.regulation > 0.0 {
            let bank = banks.entry(ends(line)).or_default();
            bank.ties.push(ties.len());
            bank.controls.extend(branch.and_then(|branch| branch.regulator).map(|own| Control {
                bus: own.bus,
                voltage: own.voltage,
                compensator: per_unit(own.compensator_ohm, survey.elements.buses[own.bus].kv),
            }));
            bank.range = line.regulation.min(0.5);
        }
        let kv = survey.elements.buses[line.to].kv;
        ties.push(Tie {
            ends: own_ends,
            impedance: per_unit(Complex64::new(line.r_ohm, line.x_ohm), kv),
            shunt: branch.map_or(Complex64::ZERO, |branch| admittance(branch.shunt_kva)),
            ratio: branch.map_or(Complex64::ONE, |branch| branch.ratio),
        });
    }
    (ties, banks.into_values().filter(|bank| !bank.controls.is_empty()).collect())
}

/// A source with an impedance of its own is one more node, behind that.
fn add_sources(survey: &Survey, nodes: &mut Vec<Node>, ties: &mut Vec<Tie>) {
    // The file's sources keep their differences, unless the study sets another voltage.
    let file = survey.imported();
    let is_as_written = file.is_some_and(|f| f.source_voltage() == Some(survey.source_voltage()));
    for (at, bus) in survey.elements.buses.iter().enumerate().filter(|(_, bus)| bus.source) {
        let own = file.and_then(|file| file.buses.get(at)?.source);
        let size = own.filter(|_| is_as_written).map_or(survey.source_voltage(), |own| own.voltage);
        let angle = own.map_or(0.0, |own| own.degrees.to_radians());
        let role = Role::Source(Complex64::from_polar(size, angle));
        match own.map(|own| per_unit(own.ohm, bus.kv)).filter(|ohm| *ohm != Complex64::ZERO) {
            Some(impedance) => {
                let ends = [nodes.len(), at];
                ties.push(Tie { ends, impedance, shunt: Complex64::ZERO, ratio: Complex64::ONE });
                nodes.push(Node { role, ..Node::default() });
            }
            None => nodes[at].role = role,
        }
    }
}
