//! The balanced equivalents of transformers, of their regulators, and of banks of them.

use std::collections::HashMap;

use num_complex::Complex64;

use super::branches::branch;
use super::circuit::Circuit;
use super::class::Class;
use super::equivalent::Balanced;
use super::object::Body;
use super::phases::Element;
use super::properties::Properties;
use super::transformer::Transformer;
use super::value::SQRT_3;
use crate::error::Result;
use crate::io::imported::{Branch, Imported, ImportedBus, Kind, Regulator};

/// The properties of each regulator control, by the name of its transformer in lower case.
pub(super) type Regulators<'a> = HashMap<String, &'a Properties>;

pub(super) fn regulators(circuit: &Circuit) -> Result<Regulators<'_>> {
    let mut regulators = HashMap::new();
    for object in circuit.objects.iter().filter(|object| object.class == Class::RegControl) {
        let Body::Plain(control) = &object.body else { continue };
        let transformer = control.read("transformer", |name| {
            let auto = circuit.find(Class::AutoTrans, name.0);
            auto.map_or_else(|| circuit.named(Class::Transformer, name), Ok)
        })?;
        if let Some(transformer) = transformer.filter(|_| object.enabled) {
            regulators.insert(circuit.objects[transformer].name.to_lowercase(), control);
        }
    }
    Ok(regulators)
}

/// The windings of a transformer that are at one bus, as the two halves of a service are.
struct Leg {
    bus: usize,
    winding: usize,
    /// To the star point, in per unit on the first winding's kVA.
    impedance: Complex64,
    /// The voltage of the bus, in per unit, at which the winding has its own.
    turns: f64,
}

fn legs(network: &Imported, own: &Transformer, buses: &[usize]) -> Vec<Leg> {
    let mut legs: Vec<Leg> = Vec::new();
    for (winding, (&bus, impedance)) in buses.iter().zip(own.star()).enumerate() {
        let kv = network.buses[bus].kv;
        let turns = own.line_kv(winding, Some(kv)) * own.windings[winding].tap / kv;
        match legs.iter_mut().find(|leg| leg.bus == bus) {
            // The halves share the load equally.
            Some(leg) => leg.impedance = (leg.impedance + impedance) / 4.0,
            None => legs.push(Leg { bus, winding, impedance, turns }),
        }
    }
    legs
}

/// Adds a transformer whose windings are at `buses`, which are not all the same.
pub(super) fn add(
    balanced: &mut Balanced,
    element: &Element,
    own: &Transformer,
    buses: &[usize],
    control: Option<&Properties>,
) -> Result<()> {
    let (network, object) = (&mut balanced.network, element.object);
    if !own.is_sized {
        let remark = "transformers that give no kVA have OpenDSS's default of 1000";
        network.notes.add(remark, object.label());
    }
    let (legs, first) = (legs(network, own, buses), network.branches.len());
    let star = (legs.len() == 3).then(|| {
        let bus = *balanced.stars.entry(buses.to_vec()).or_insert_with(|| {
            let ImportedBus { kv, position, .. } = network.buses[buses[0]];
            let star = ImportedBus::new(format!("{}.star", object.name), object.place.clone(), kv);
            network.buses.push(ImportedBus { position, ..star });
            network.buses.len() - 1
        });
        Leg { bus, winding: 0, impedance: Complex64::ZERO, turns: 1.0 }
    });
    let pairs = match &star {
        Some(star) => vec![[&legs[0], star], [star, &legs[1]], [star, &legs[2]]],
        None => vec![[&legs[0], &legs[1]]],
    };
    for (index, [from, to]) in pairs.into_iter().enumerate() {
        let terminals = [if star.is_some() { index } else { 0 }, to.winding];
        let kind = (Kind::Transformer, own.phases);
        let mut branch = branch(network, element, kind, [from.bus, to.bus], terminals);
        let base_ohm = (to.turns * network.buses[to.bus].kv).powi(2) * 1e3 / own.windings[0].kva;
        branch.ohm = (from.impedance + to.impedance) * base_ohm;
        branch.ratio = (to.turns / from.turns).into();
        branch.rating_kva = own.rating_kva(index);
        if index > 0 {
            (branch.id, branch.further_winding) = (format!("{}.{}", object.name, index + 1), true);
        }
        network.branches.push(branch);
    }
    network.branches[first].shunt_kva = own.percent_shunt / 100.0 * own.windings[0].kva;
    control.map_or(Ok(()), |control| regulate(network, first, own, buses, control))
}

/// Puts a control on the transformer whose branches are those from `first` on.
fn regulate(
    network: &mut Imported,
    first: usize,
    own: &Transformer,
    buses: &[usize],
    control: &Properties,
) -> Result<()> {
    let winding = |name| control.read(name, |value| value.count(buses.len()));
    let held = winding("winding")?.unwrap_or(1) - 1;
    let tapped = winding("tapwinding")?.map_or(held, |winding| winding - 1);
    let last = network.branches.len() - 1;
    let (branch, taps) = (&mut network.branches[last.min(first + tapped)], &own.windings[tapped]);
    let both_ways = (taps.max_tap - 1.0).min(1.0 - taps.min_tap);
    branch.regulation =
        if both_ways > 0.0 { both_ways } else { (taps.max_tap - taps.min_tap).abs() };
    let (bus, wye) = (buses[held], own.phases > 1 && !own.windings[held].delta);
    let winding_volts = own.windings[held].kv * 1e3 / if wye { SQRT_3 } else { 1.0 };
    let turns = own.line_kv(held, Some(network.buses[bus].kv)) / network.buses[bus].kv;
    let ratio = control.positive("ptratio", 60.0)?;
    let volts = Complex64::new(control.number("r", 0.0)?, control.number("x", 0.0)?);
    let ohm = volts * ratio / control.positive("ctprim", 300.0)?;
    branch.regulator = branch.ends.contains(&bus).then_some(Regulator {
        bus,
        voltage: control.positive("vreg", 120.0)? * ratio / winding_volts * turns,
        compensator_ohm: ohm * 3.0 / own.phases.min(3) as f64,
    });
    Ok(())
}

/// Gives the closed branches between two buses, such as a bank's phases and its jumper, one tap.
pub(super) fn share_taps(network: &mut Imported) {
    let mut banks: HashMap<[usize; 2], Vec<&mut Branch>> = HashMap::new();
    for branch in network.branches.iter_mut().filter(|branch| branch.closed) {
        let [a, b] = branch.ends;
        banks.entry([a.min(b), a.max(b)]).or_default().push(branch);
    }
    for mut bank in banks.into_values() {
        if bank.iter().all(|branch| branch.kind != Kind::Transformer) {
            continue;
        }
        let ends = bank[0].ends;
        let along = |ratio: Complex64, branch: &Branch| match branch.ends == ends {
            true => ratio,
            false => ratio.inv(),
        };
        let transformers = bank.iter().filter(|branch| branch.kind == Kind::Transformer);
        let sum: Complex64 = transformers.clone().map(|branch| along(branch.ratio, branch)).sum();
        let ratio = sum / transformers.count() as f64;
        let regulation = bank.iter().map(|branch| branch.regulation).fold(0.0, f64::max);
        for branch in &mut bank {
            (branch.ratio, branch.regulation) = (along(ratio, branch), regulation);
            if matches!(branch.kind, Kind::Line | Kind::Cable) {
                branch.kind = Kind::Switch;
            }
        }
    }
}
