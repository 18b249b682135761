//! The limits of an island, each as one linear rule on what its buses draw.

use super::Power;
use crate::network::Island;
use crate::study::Study;

/// A limit counts as broken beyond this much: in per unit, or as a share of a rating.
pub(super) const NEGLIGIBLE: f64 = 1e-12;

/// The voltages that one slot may have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Band {
    pub low: f64,
    pub high: f64,
}

/// The band of each slot. A source's is its own voltage.
pub(crate) fn bands(study: &Study, island: &Island) -> Vec<Band> {
    let buses = island.buses.iter().map(|&bus| &study.network.buses()[bus]);
    let mut bands: Vec<_> =
        buses.map(|bus| Band { low: bus.voltage_min, high: bus.voltage_max }).collect();
    if island.fed {
        let voltage = study.operation.source_voltage;
        bands[0] = Band { low: voltage, high: voltage };
    }
    bands
}

/// Flows are within all limits exactly when they keep to every rule.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Rule {
    /// The flow into `slot`, of one kind and in one direction, is within the line's rating.
    Rating { slot: usize, direction: Power },
    /// The voltage falls from `high` to `low` by no more than their bands and the regulators
    /// between them allow.
    Voltage { low: usize, high: usize },
}

impl Rule {
    /// The overloaded line that is furthest out, or else the two slots whose voltages are the
    /// furthest from fitting their bands.
    pub(crate) fn broken(
        study: &Study,
        island: &Island,
        flows: &[Power],
        bands: &[Band],
    ) -> Option<Self> {
        // The voltage that each slot needs and allows for all below it, and whose band says so.
        let ends = |(slot, band): (usize, &Band)| [(band.low, slot), (band.high, slot)];
        let mut ranges: Vec<_> = bands.iter().enumerate().map(ends).collect();
        let mut worst = (NEGLIGIBLE, None);
        let mut check = |[low, high]: [(f64, usize); 2]| {
            if low.0 - high.0 > worst.0 {
                worst = (low.0 - high.0, Some(Self::Voltage { low: low.1, high: high.1 }));
            }
        };
        for link in island.links.iter().rev() {
            let (line, flow) = (&study.network.lines()[link.line], flows[link.child]);
            let rating = |p, q| Some(Self::Rating { slot: link.child, direction: Power { p, q } });
            if flow.p.abs() > line.p_max_kw * (1.0 + NEGLIGIBLE) {
                return rating(flow.p.signum(), 0.0);
            } else if flow.q.abs() > line.q_max_kvar * (1.0 + NEGLIGIBLE) {
                return rating(0.0, flow.q.signum());
            }
            let [mut low, mut high] = ranges[link.child];
            check([low, high]);
            let drop = link.drop_per_kw * flow.p + link.drop_per_kvar * flow.q;
            low.0 += drop - line.regulation;
            high.0 += drop + line.regulation;
            let above = &mut ranges[link.parent];
            if low.0 > above[0].0 {
                above[0] = low;
            }
            if high.0 < above[1].0 {
                above[1] = high;
            }
        }
        check(ranges[0]);
        worst.1
    }

    /// By slot, how much of the limit each kW and each kvar takes up; and how much there is.
    pub(crate) fn usage(self, study: &Study, island: &Island, bands: &[Band]) -> (Vec<Power>, f64) {
        let line = |slot: usize| &study.network.lines()[island.links[slot - 1].line];
        let mut usage = vec![Power::default(); island.buses.len()];
        let allowed = match self {
            Self::Rating { slot, direction } => {
                usage[slot] = direction;
                if direction.p == 0.0 { line(slot).q_max_kvar } else { line(slot).p_max_kw }
            }
            Self::Voltage { mut low, mut high } => {
                let mut allowed = bands[high].high - bands[low].low;
                while low != high {
                    let (slot, sign) = if low > high { (&mut low, 1.0) } else { (&mut high, -1.0) };
                    let link = &island.links[*slot - 1];
                    usage[*slot] = Power { p: link.drop_per_kw, q: link.drop_per_kvar } * sign;
                    allowed += line(*slot).regulation;
                    *slot = link.parent;
                }
                allowed
            }
        };
        spread_down(island, &mut usage);
        (usage, allowed)
    }
}

/// Turns figures for the flow into each slot into figures for what is drawn at each slot.
pub(super) fn spread_down(island: &Island, usage: &mut [Power]) {
    for link in &island.links {
        let above = usage[link.parent];
        usage[link.child] += above;
    }
}

/// By slot, the slot after its subtree.
pub(crate) fn subtree_ends(island: &Island) -> Vec<usize> {
    let mut ends: Vec<_> = (1..=island.buses.len()).collect();
    for link in island.links.iter().rev() {
        ends[link.parent] = ends[link.parent].max(ends[link.child]);
    }
    ends
}
