//! A limit that the flows away from a source break, and the cheapest load to shed for it.

use super::Power;
use super::rule::{NEGLIGIBLE, spread_down};
use crate::network::Island;
use crate::study::Study;

/// A limit as a linear rule on what each slot draws. Every feasible dispatch keeps to it.
pub(crate) struct Breach {
    /// By slot, how much of the limit each kW and each kvar takes up.
    pub usage: Vec<Power>,
    /// How far the flows in hand are over the limit.
    pub excess: f64,
}

impl Breach {
    /// The overloaded line that is furthest out, or else the voltage that is furthest below its band.
    pub(crate) fn worst(study: &Study, island: &Island, flows: &[Power]) -> Option<Self> {
        Self::overload(study, island, flows).or_else(|| Self::low_voltage(study, island, flows))
    }

    fn overload(study: &Study, island: &Island, flows: &[Power]) -> Option<Self> {
        island.links.iter().rev().find_map(|link| {
            let (line, flow) = (&study.network.lines()[link.line], flows[link.child]);
            let (usage, excess) = if flow.p > line.p_max_kw * (1.0 + NEGLIGIBLE) {
                (Power { p: 1.0, q: 0.0 }, flow.p - line.p_max_kw)
            } else if flow.q > line.q_max_kvar * (1.0 + NEGLIGIBLE) {
                (Power { p: 0.0, q: 1.0 }, flow.q - line.q_max_kvar)
            } else {
                return None;
            };
            Some(Self::on_lines(island, [(link.child, usage)], excess))
        })
    }

    /// Carries down the highest voltage that each slot can have, and the slot whose limit sets it.
    fn low_voltage(study: &Study, island: &Island, flows: &[Power]) -> Option<Self> {
        let network = &study.network;
        let mut highest = Vec::with_capacity(flows.len());
        highest.push((study.operation.source_voltage, 0));
        let mut worst = (NEGLIGIBLE, None);
        for link in &island.links {
            let (bus, flow) = (&network.buses()[island.buses[link.child]], flows[link.child]);
            let (above, anchor) = highest[link.parent];
            let drop = link.drop_per_kw * flow.p + link.drop_per_kvar * flow.q;
            let voltage = above - drop + network.lines()[link.line].regulation;
            let capped = voltage > bus.voltage_max;
            highest.push(if capped { (bus.voltage_max, link.child) } else { (voltage, anchor) });
            if bus.voltage_min - voltage > worst.0 {
                worst = (bus.voltage_min - voltage, Some(link.child));
            }
        }
        let (excess, slot) = (worst.0, worst.1?);
        let upwards = std::iter::successors(Some(slot), |&slot| {
            Some(island.links[slot.checked_sub(1)?].parent)
        });
        let path = upwards.take_while(|&on| on != highest[slot].1).map(|on| {
            let link = &island.links[on - 1];
            (on, Power { p: link.drop_per_kw, q: link.drop_per_kvar })
        });
        Some(Self::on_lines(island, path, excess))
    }

    /// A rule on the flows into some slots is one on what is drawn at and below them.
    fn on_lines(
        island: &Island,
        lines: impl IntoIterator<Item = (usize, Power)>,
        excess: f64,
    ) -> Self {
        let mut usage = vec![Power::default(); island.buses.len()];
        lines.into_iter().for_each(|(slot, own)| usage[slot] = own);
        spread_down(island, &mut usage);
        Self { usage, excess }
    }

    /// Lowers the `shares` served of `loads` until the excess is gone, with the least loss of `worth`.
    ///
    /// Returns what the last bit of the excess cost, or `None` if shedding cannot remove it.
    pub(crate) fn relieve(
        &self,
        loads: &[Power],
        worth: &[f64],
        shares: &mut [f64],
    ) -> Option<f64> {
        let relief = |slot: usize| self.usage[slot].times(loads[slot]);
        let useful = (0..loads.len()).filter(|&slot| shares[slot] > 0.0 && relief(slot) > 0.0);
        let mut order: Vec<_> = useful.map(|slot| (worth[slot] / relief(slot), slot)).collect();
        // Of loads that cost the same, the one furthest out helps the most with other limits.
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
        let mut left = self.excess;
        for (price, slot) in order {
            let needed = left / relief(slot);
            if needed <= shares[slot] {
                shares[slot] -= needed;
                return Some(price);
            }
            left -= std::mem::take(&mut shares[slot]) * relief(slot);
        }
        None
    }
}
