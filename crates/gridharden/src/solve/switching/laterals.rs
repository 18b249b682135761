//! Laterals that routes can treat as one load, at the bus that they hang from.
//!
//! Most buses of a real feeder are on services and short laterals, where nothing can be switched and
//! nothing fails without darkening that bus. Such a lateral is *folded* into it. Its lines must carry
//! its peak load, and the bus's band is narrowed by the drop at that load. Any share of the folded load
//! that can be served at the bus can then be served along the lateral.

use std::sync::Arc;

use crate::dispatch::{Operator, Power};
use crate::network::{BusId, Element, Item, LineId};
use crate::study::Study;

/// Folding may take this share of the way from the source's voltage to the bottom of the band. More
/// would hold the voltage up for load that is better shed.
const MOST_DROP: f64 = 0.4;

pub(super) struct Laterals {
    /// The study as routes see it: without the folded buses' lines, and with the narrower bands.
    pub study: Study,
    /// By bus: the bus that has its load.
    carriers: Vec<BusId>,
}

/// A bus with all that is folded into it so far.
#[derive(Clone, Copy)]
struct Folded {
    load: Power,
    band: (f64, f64),
    /// The class of weight of its loads, if it has any.
    class: Option<u8>,
    has_fallible_line: bool,
    /// Whether all below it is folded, and it has nothing that routes would miss.
    is_plain: bool,
}

impl Laterals {
    /// `classes` are those of the buses' weights.
    pub(super) fn new(operator: &Operator, classes: &[u8]) -> Self {
        let evaluator = operator.evaluator();
        let (study, network) = (evaluator.study(), &evaluator.study().network);
        let own = |id: BusId| {
            let (bus, load) = (&network.buses()[id], evaluator.peak_load(id));
            let gives = network
                .generators_at(id)
                .iter()
                .any(|&unit| network.generators()[unit].p_max_kw > 0.0)
                || !network.storage_at(id).is_empty()
                || bus.capacitor_kvar > 0.0
                || bus.p_kw.min(bus.q_kvar) < 0.0;
            let is_tie = |line: LineId| study.is_operable(line) && !network.lines()[line].closed;
            Folded {
                load,
                band: (bus.voltage_min, bus.voltage_max),
                class: (load.p > 0.0).then_some(classes[id.index()]),
                has_fallible_line: false,
                is_plain: !gives && !network.lines_at(id).iter().any(|at| is_tie(at.0)),
            }
        };
        let mut carriers: Vec<_> = (0..network.buses().len()).map(BusId::new).collect();
        let mut folded: Vec<_> = carriers.iter().copied().map(own).collect();
        let mut lines = Vec::new();
        for &bus in network.forest().order().iter().rev() {
            let Some(up) = network.forest().uplink(bus) else { continue };
            match fold(operator, folded[bus.index()], up.line, folded[up.parent.index()], up.parent)
            {
                Some(both) => {
                    (folded[up.parent.index()], carriers[bus.index()]) = (both, up.parent);
                    lines.push(up.line);
                }
                None => folded[up.parent.index()].is_plain = false,
            }
        }
        for &bus in network.forest().order() {
            carriers[bus.index()] = carriers[carriers[bus.index()].index()];
        }
        let network = Arc::new(network.pruned(&lines, |bus| folded[bus.index()].band));
        Self { study: Study { network, ..study.clone() }, carriers }
    }

    /// The bus that has the load of `bus`. It is `bus` itself unless that is folded.
    pub(super) fn carrier(&self, bus: BusId) -> BusId {
        self.carriers[bus.index()]
    }
}

/// `above`, which is at `parent`, with `below` folded into it along `line`, if that is allowed.
fn fold(
    operator: &Operator,
    below: Folded,
    line: LineId,
    above: Folded,
    parent: BusId,
) -> Option<Folded> {
    let study = operator.evaluator().study();
    let (network, item) = (&study.network, Item::Line(line));
    let (own, [per_kw, per_kvar]) = (&network.lines()[line], network.drops(line));
    let can_fail = study.hardening.can_fail(network.item_index(item));
    let is_one_block = operator.blocks().is_some_and(|blocks| {
        let [a, b] = network.buses_of(Element::Line(line));
        blocks.of(a) == blocks.of(b)
    });
    let low = below.band.0 + per_kw * below.load.p + per_kvar * below.load.q;
    let floor = network.buses()[parent].voltage_min;
    let is_allowed = below.is_plain
        && !network.buses()[parent].source
        && !operator.can_operate(line)
        && (is_one_block || !can_fail && !below.has_fallible_line)
        && below.load.p <= own.p_max_kw
        && below.load.q <= own.q_max_kvar
        && per_kvar >= 0.0
        // Kvar of opposite signs would cancel, though they need not come together.
        && above.load.q >= 0.0
        && low <= floor + MOST_DROP * (study.operation.source_voltage - floor)
        && below.class.zip(above.class).is_none_or(|(a, b)| a == b);
    let mut load = above.load;
    load += below.load;
    is_allowed.then_some(Folded {
        load,
        band: (above.band.0.max(low), above.band.1.min(below.band.1)),
        class: above.class.or(below.class),
        has_fallible_line: above.has_fallible_line || below.has_fallible_line || can_fail,
        is_plain: above.is_plain,
    })
}
