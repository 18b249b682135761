//! How much a feeder can be asked for without breaking a limit, whatever the damage.

use crate::dispatch::limits::{holds_after_any_cut, largest_drop, largest_factor};
use crate::dispatch::{Dispatch, Evaluator, IslandLp, Loss, Power};
use crate::error::Result;
use crate::network::{Island, Item};
use crate::stop::{Stop, Stoppable, unless_stopped};
use crate::study::{ReactiveShedding, Study};

/// How often the range of a safe factor is halved. Fewer halvings only loosen a bound. A source's
/// factor is often exact, which spares a search; a unit's share is a rough bound anyway.
const SOURCE_HALVINGS: u32 = 32;
const UNIT_HALVINGS: u32 = 10;

/// For each slot of a fed `feeder`, a shed that suffices while it stays connected to the source;
/// and what must be added if one of the feeder's generators fails.
pub(super) fn source_sheds(
    evaluator: &Evaluator,
    feeder: &Island,
    stop: &Stop,
) -> Result<(Vec<f64>, f64)> {
    let network = &evaluator.study().network;
    let sheds = |island: &Island| -> Result<Vec<f64>> {
        let everything = || island.buses.iter().map(|&bus| evaluator.demand(&[bus])).collect();
        Ok(unless_stopped(sheds_without_exports(evaluator, island, stop))?
            .unwrap_or_else(everything))
    };
    let with_all = sheds(feeder)?;
    let mut weakened = feeder.clone();
    weakened.generators.retain(|&(id, _)| !network.is_vulnerable(Item::Generator(id)));
    if weakened.generators.len() == feeder.generators.len() {
        return Ok((with_all, 0.0));
    }
    let rises = sheds(&weakened)?
        .into_iter()
        .zip(&with_all)
        .map(|(after, before)| (after - before).max(0.0));
    let penalty = rises.sum();
    Ok((with_all, penalty))
}

/// The LP proposes a dispatch that sends nothing upstream. Only what is then proved safe counts.
fn sheds_without_exports(
    evaluator: &Evaluator,
    island: &Island,
    stop: &Stop,
) -> Stoppable<Vec<f64>> {
    let study = evaluator.study();
    let mut lp = IslandLp::new(study, island)?;
    lp.forbid_exports(|bus| evaluator.peak_factor(bus))?;
    let mut sheds = vec![0.0; island.buses.len()];
    for scenario in &study.operation.scenarios {
        let mut periods = lp.dispatch(scenario, stop)?;
        periods.iter_mut().for_each(|dispatch| make_safe(study, island, dispatch));
        for (slot, shed) in sheds.iter_mut().enumerate().skip(1) {
            *shed += Loss::at(study, island, scenario, &periods, slot).shed;
        }
    }
    Ok(sheds)
}

/// Scales the load served down until it can be served after any damage to lines.
///
/// Units, capacitors and negative loads are *support*, of which only as much is used as sends
/// nothing upstream. The kvar that come with a negative load's kW follow whatever part of those kW
/// is used, so they count as a load. That load is scaled like any other, and the kW with it.
pub(super) fn make_safe(study: &Study, island: &Island, dispatch: &mut Dispatch) {
    let independent = study.operation.reactive_shedding == ReactiveShedding::Independent;
    let mut support = dispatch.supply(island);
    let mut loads = dispatch.served.clone();
    let mut kw_with_kvar = vec![0.0; loads.len()];
    for (slot, (load, support)) in loads.iter_mut().zip(&mut support).enumerate() {
        *support = Power { p: support.p.max(0.0), q: support.q.max(0.0) };
        // Kvar that come with no kW can be turned down freely, like a capacitor's.
        if independent || study.network.buses()[island.buses[slot]].p_kw == 0.0 {
            support.q -= std::mem::take(&mut load.q).min(0.0);
        }
        let generated = -load.p.min(0.0);
        *(if load.q == 0.0 { &mut support.p } else { &mut kw_with_kvar[slot] }) += generated;
        load.p = load.p.max(0.0);
    }
    let factor = largest_factor(SOURCE_HALVINGS, |factor| {
        let loads: Vec<_> = loads.iter().map(|&load| load * factor).collect();
        let with_kw = |(fixed, kw): (&Power, &f64)| Power { p: fixed.p + kw * factor, ..*fixed };
        let support: Vec<_> = support.iter().zip(&kw_with_kvar).map(with_kw).collect();
        holds_after_any_cut(study, island, &loads, &support)
    });
    dispatch.served.iter_mut().for_each(|served| *served = *served * factor);
}

/// The share of their `capacities`, by slot, at which the units of `feeder` can serve any loads in
/// any microgrid within it. No load that is served has negative kvar.
pub(super) fn unit_share(
    evaluator: &Evaluator,
    feeder: &Island,
    capacities: &[f64],
    kvar_ratio: f64,
) -> f64 {
    let network = &evaluator.study().network;
    let first = usize::from(feeder.fed);
    let mut supply: Vec<_> = capacities.iter().map(|&p| Power { p, q: p * kvar_ratio }).collect();
    let peak = |&bus| evaluator.peak_load(bus);
    let mut load: Vec<_> =
        feeder.buses.iter().map(peak).map(|load| Power { q: load.q.max(0.0), ..load }).collect();
    let links = &feeder.links[first..];
    for link in links.iter().rev() {
        for sums in [&mut supply, &mut load] {
            let below = sums[link.child];
            sums[link.parent] += below;
        }
    }
    let outside = |sums: &[Power], slot: usize| {
        let mut rest = sums[first];
        rest -= sums[slot];
        rest
    };
    largest_factor(UNIT_HALVINGS, |share| {
        // A line carries no more than the units on one side give, nor than the other side uses.
        let carried = |units: Power, loads: Power| Power {
            p: (units.p * share).min(loads.p).max(0.0),
            q: (units.q * share).min(loads.q).max(0.0),
        };
        // The highest voltage that a bus below may need at each slot, and the lowest it may allow.
        let buses = feeder.buses.iter().map(|&bus| &network.buses()[bus]);
        let mut ranges: Vec<_> = buses.map(|bus| (bus.voltage_min, bus.voltage_max)).collect();
        links.iter().rev().all(|link| {
            let line = &network.lines()[link.line];
            let down = carried(outside(&supply, link.child), load[link.child]);
            let up = carried(supply[link.child], outside(&load, link.child));
            let needed = ranges[link.child].0 + largest_drop(link, up * -1.0, down);
            let allowed = ranges[link.child].1 - largest_drop(link, down * -1.0, up);
            let so_far = ranges[link.parent];
            ranges[link.parent] = (so_far.0.max(needed), so_far.1.min(allowed));
            needed <= so_far.1
                && so_far.0 <= allowed
                && down.p.max(up.p) <= line.p_max_kw
                && down.q.max(up.q) <= line.q_max_kvar
        })
    })
}
