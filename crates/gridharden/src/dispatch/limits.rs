//! Whether flows keep to the ratings and the voltage band. One pass from the leaves decides it.

use super::{Dispatch, Power};
use crate::network::{Island, Link};
use crate::study::Study;

/// Rounding that is forgiven: in per unit for voltage, and as a share of a rating.
const SLACK: f64 = 1e-11;

/// Whether `dispatch` is within all limits of the lines and buses.
pub(super) fn holds(study: &Study, island: &Island, dispatch: &Dispatch) -> bool {
    let flows = dispatch.flows(island);
    holds_between(study, island, &flows, &flows)
}

/// About the largest share of `dispatch` that is within those limits.
pub(super) fn feasible_factor(study: &Study, island: &Island, dispatch: &Dispatch) -> f64 {
    largest_factor(6, |factor| {
        let mut scaled = dispatch.clone();
        scaled.scale(factor);
        holds(study, island, &scaled)
    })
}

/// Whether a fed island can serve `loads` after any cuts, and any lesser loads too.
///
/// Each slot's `support` is used only so far as it sends nothing upstream. Then a cut, or a lesser
/// load, moves every flow towards zero, so all flows stay between those computed here.
pub(crate) fn holds_after_any_cut(
    study: &Study,
    island: &Island,
    loads: &[Power],
    support: &[Power],
) -> bool {
    let mut least: Vec<_> = loads.iter().map(|load| Power { p: 0.0, q: load.q.min(0.0) }).collect();
    let mut most: Vec<_> =
        loads.iter().map(|load| Power { p: load.p, q: load.q.max(0.0) }).collect();
    for link in island.links.iter().rev() {
        let (all, local) = (most[link.child], support[link.child]);
        let flow = Power { p: (all.p - local.p).max(0.0), q: (all.q - local.q).max(0.0) };
        most[link.child] = flow;
        most[link.parent] += flow;
        least[link.parent].q += least[link.child].q;
    }
    holds_between(study, island, &least, &most)
}

/// Whether every set of flows from `least` to `most`, by the slot they feed, is within the limits.
///
/// Each slot gets the range of its own voltage from which everything below it can be kept in band.
pub(crate) fn holds_between(
    study: &Study,
    island: &Island,
    least: &[Power],
    most: &[Power],
) -> bool {
    let network = &study.network;
    let buses = island.buses.iter().map(|&bus| &network.buses()[bus]);
    let mut ranges: Vec<_> = buses.map(|bus| (bus.voltage_min, bus.voltage_max)).collect();
    if island.fed {
        ranges[0] = (study.operation.source_voltage, study.operation.source_voltage);
    }
    for link in island.links.iter().rev() {
        let line = &network.lines()[link.line];
        let (least, most) = (least[link.child], most[link.child]);
        let (low, high) = ranges[link.child];
        if low > high + SLACK
            || most.p.max(-least.p) > line.p_max_kw * (1.0 + SLACK)
            || most.q.max(-least.q) > line.q_max_kvar * (1.0 + SLACK)
        {
            return false;
        }
        let range = &mut ranges[link.parent];
        range.0 = range.0.max(low + largest_drop(link, least, most) - line.regulation);
        range.1 =
            range.1.min(high - largest_drop(link, most * -1.0, least * -1.0) + line.regulation);
    }
    ranges[0].0 <= ranges[0].1 + SLACK
}

/// The largest voltage drop along `link` for a flow from `least` to `most`.
pub(crate) fn largest_drop(link: &Link, least: Power, most: Power) -> f64 {
    link.drop_per_kw * most.p + (link.drop_per_kvar * most.q).max(link.drop_per_kvar * least.q)
}

/// The largest factor up to 1 that passes, to within `2^-steps`. Zero must pass.
pub(crate) fn largest_factor(steps: u32, mut passes: impl FnMut(f64) -> bool) -> f64 {
    if passes(1.0) {
        return 1.0;
    }
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..steps {
        let middle = (low + high) / 2.0;
        *(if passes(middle) { &mut low } else { &mut high }) = middle;
    }
    low
}
