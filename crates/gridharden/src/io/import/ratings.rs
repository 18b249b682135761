//! Finds the ratings that a network exceeds before anything fails.

use std::collections::HashMap;

use num_complex::Complex64;

use crate::io::imported::{Imported, UnitKind};

/// For each branch, whether it must carry more than its rating to serve the file's own load.
///
/// Capacitors and `counted_kw` of each generator relieve it as far as they can. Storage does not,
/// since it runs out. The network is peeled from its ends inwards, so branches in a loop, whose
/// flow is not plain, are never found.
pub(super) fn exceeded(network: &Imported, closed: &[bool], counted_kw: &[f64]) -> Vec<bool> {
    let mut corridors: Vec<HashMap<usize, Vec<usize>>> = vec![HashMap::new(); network.buses.len()];
    for (index, branch) in network.branches.iter().enumerate().filter(|&(index, _)| closed[index]) {
        let [from, to] = branch.ends;
        corridors[from].entry(to).or_default().push(index);
        corridors[to].entry(from).or_default().push(index);
    }
    let mut loads: Vec<_> = network.buses.iter().map(|bus| bus.load_kva).collect();
    let mut relief: Vec<_> =
        network.buses.iter().map(|bus| Complex64::new(0.0, bus.capacitor_kvar)).collect();
    for (unit, kw) in network.units.iter().zip(counted_kw) {
        if !matches!(unit.kind, UnitKind::Storage { .. }) {
            relief[unit.bus].re += kw;
        }
    }
    let mut exceeded = vec![false; network.branches.len()];
    let mut ends: Vec<usize> = (0..network.buses.len()).collect();
    while let Some(bus) = ends.pop() {
        if corridors[bus].len() != 1 || network.buses[bus].source.is_some() {
            continue;
        }
        let Some((next, branches)) = corridors[bus].drain().next() else { continue };
        let (load, local) = (loads[bus], relief[bus]);
        let kvar = if load.im > 0.0 { (load.im - local.im).max(0.0) } else { load.im };
        let flow = (load.re - local.re).max(0.0).hypot(kvar);
        let rating = |&index: &usize| network.branches[index].rating_kva.unwrap_or(f64::INFINITY);
        if flow > branches.iter().map(rating).sum() {
            branches.iter().for_each(|&index| exceeded[index] = true);
        }
        loads[next] += load;
        relief[next] += local;
        corridors[next].remove(&bus);
        ends.push(next);
    }
    exceeded
}
