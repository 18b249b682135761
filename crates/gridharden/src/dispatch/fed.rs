//! Closed form for an island with a source: if a simple rule serves all load, nothing is shed.

use super::{Dispatch, Power, limits};
use crate::network::Island;
use crate::study::{ReactiveShedding, Scenario, Study};

/// How much the units and capacitors give.
#[derive(Clone, Copy)]
enum Support {
    Off,
    /// As much as is used at and below their bus.
    Local,
    Full,
}

/// A dispatch that serves everything in each period, if one of the rules finds one.
pub(super) fn serve_all(
    study: &Study,
    island: &Island,
    scenario: &Scenario,
) -> Option<Vec<Dispatch>> {
    (0..scenario.load.len()).map(|period| serve_period(study, island, scenario, period)).collect()
}

pub(super) fn serve_period(
    study: &Study,
    island: &Island,
    scenario: &Scenario,
    period: usize,
) -> Option<Dispatch> {
    let kvar_choices: &[bool] = match study.operation.reactive_shedding {
        ReactiveShedding::Proportional => &[true],
        ReactiveShedding::Independent => &[true, false],
    };
    let rules = [Support::Off, Support::Local, Support::Full];
    let choices = kvar_choices.iter().flat_map(|&kvar| rules.map(|support| (kvar, support)));
    choices
        .map(|(kvar, support)| dispatch(study, island, scenario, period, kvar, support))
        .find(|dispatch| limits::holds(study, island, dispatch))
}

/// Serves all load, whether or not that keeps to the limits.
fn dispatch(
    study: &Study,
    island: &Island,
    scenario: &Scenario,
    period: usize,
    with_kvar: bool,
    support: Support,
) -> Dispatch {
    let network = &study.network;
    let mut dispatch = Dispatch::idle(island);
    for (served, &id) in dispatch.served.iter_mut().zip(&island.buses) {
        let bus = &network.buses()[id];
        if bus.p_kw >= 0.0 || matches!(support, Support::Full) {
            let q = if with_kvar { bus.q_kvar } else { 0.0 };
            *served = Power { p: bus.p_kw, q } * scenario.load_factor(id, period);
        }
    }
    if matches!(support, Support::Off) {
        return dispatch;
    }
    for (kvar, &id) in dispatch.capacitors_kvar.iter_mut().zip(&island.buses) {
        *kvar = network.buses()[id].capacitor_kvar;
    }
    for (output, &(id, _)) in dispatch.generators.iter_mut().zip(&island.generators) {
        let unit = &network.generators()[id];
        *output = Power { p: unit.p_max_kw, q: unit.q_max_kvar };
    }
    for (output, &(id, _)) in dispatch.storage.iter_mut().zip(&island.storage) {
        *output = Power { p: study.steady_kw(id, scenario), q: network.storage()[id].q_max_kvar };
    }
    if matches!(support, Support::Local) {
        curb_exports(island, &mut dispatch);
    }
    dispatch
}

/// Turns each bus's supply down until it sends nothing upstream.
fn curb_exports(island: &Island, dispatch: &mut Dispatch) {
    let supply = dispatch.supply(island);
    let mut flows = dispatch.served.clone();
    let mut shares = vec![Power::default(); flows.len()];
    let share = |used: f64, most: f64| if most > 0.0 { (used / most).clamp(0.0, 1.0) } else { 0.0 };
    for link in island.links.iter().rev() {
        let (mut flow, most) = (flows[link.child], supply[link.child]);
        let used = Power { p: share(flow.p, most.p), q: share(flow.q, most.q) };
        flow -= Power { p: most.p * used.p, q: most.q * used.q };
        flows[link.parent] += flow;
        shares[link.child] = used;
    }
    let slots =
        island.generators.iter().map(|unit| unit.1).chain(island.storage.iter().map(|unit| unit.1));
    for (output, slot) in dispatch.generators.iter_mut().chain(&mut dispatch.storage).zip(slots) {
        *output = Power { p: output.p * shares[slot].p, q: output.q * shares[slot].q };
    }
    for (kvar, used) in dispatch.capacitors_kvar.iter_mut().zip(shares) {
        *kvar *= used.q;
    }
}
