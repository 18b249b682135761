//! The line-to-line voltage of each bus.

use std::collections::VecDeque;

use super::class::Class;
use super::equivalent::Balanced;
use super::object::Body;
use super::phases::Element;
use super::shunts;
use super::transformer::Transformer;
use crate::error::Result;

/// A bus takes one of the script's `voltagebases` if that is within this factor of its winding.
const NEAR_BASE: f64 = 1.15;

/// A bus has the voltage of the source or winding that lines join it to.
pub(super) fn spread(balanced: &mut Balanced, elements: &[Element]) -> Result<()> {
    let bases = &balanced.circuit.voltage_bases;
    // For each bus: a neighbour, and the winding at that one if a transformer lies between.
    let mut neighbours = vec![Vec::new(); balanced.network.buses.len()];
    let mut seeds = VecDeque::new();
    for Element { object, terminals, .. } in elements.iter().filter(|e| e.object.enabled) {
        let buses: Vec<_> =
            terminals.iter().filter_map(|terminal| balanced.bus(terminal)).collect();
        if let (Class::Vsource, Body::Plain(source)) = (object.class, &object.body) {
            seeds.push_back((buses[0], base(bases, shunts::source_kv(source)?)));
        }
        for (end, &bus) in buses.iter().enumerate() {
            let transformer = match &object.body {
                Body::Transformer(transformer) => Some((transformer, end)),
                _ => None,
            };
            for (other_end, &other) in buses.iter().enumerate().filter(|(_, b)| **b != bus) {
                neighbours[other].push((bus, transformer.map(|(t, end)| (t, other_end, end))));
            }
        }
    }
    let fallback = seeds.front().map_or(1.0, |seed| seed.1);
    let mut unreached = 0..neighbours.len();
    while let Some((bus, kv)) = seeds.pop_front().or_else(|| Some((unreached.next()?, 0.0))) {
        if balanced.network.buses[bus].kv > 0.0 {
            continue;
        }
        // What no source reaches starts from a winding, if it has one.
        let winding = neighbours[bus].iter().find_map(|neighbour| neighbour.1);
        let rated = |(own, end, _): (&Transformer, usize, _)| base(bases, own.line_kv(end, None));
        let kv = if kv > 0.0 { kv } else { winding.map_or(fallback, rated) };
        balanced.network.buses[bus].kv = kv;
        for &(next, transformer) in &neighbours[bus] {
            match transformer {
                None => seeds.push_front((next, kv)),
                Some((own, near, far)) => {
                    let same = own.is_level(near, far);
                    let far = base(bases, own.line_kv(far, None));
                    seeds.push_back((next, if same { kv } else { far }));
                }
            }
        }
    }
    Ok(())
}

fn base(bases: &[f64], kv: f64) -> f64 {
    let off = |base: &f64| (base / kv).ln().abs();
    let bases = bases.iter().filter(|base| off(base) < NEAR_BASE.ln());
    bases.min_by(|a, b| off(a).total_cmp(&off(b))).copied().unwrap_or(kv)
}
