//! Two sums over paths between which the shed of every damage lies, whatever is built.
//!
//! Each bus has two nodes. Failures that part only its line from above cut the first. Those that
//! darken the block of which it is the top cut the second, which holds its load.

use super::cuts::Cuts;
use super::lost::Lost;
use crate::dispatch::{Evaluator, Power, limits};
use crate::network::{BusId, Element, Island, Item, LineId};
use crate::study::{Plan, Study};

pub(super) struct Envelope {
    /// Only what no tie or unit could reach is lost, and no limit binds.
    pub lower: Cuts,
    /// No tie or unit is used, and each feeder serves a share of its load that is always safe.
    pub upper: Cuts,
    /// By node: whether a tie or a unit could feed something below it.
    pub has_backup: Vec<bool>,
    /// Whether all that hangs on a source is served, and all else is dead, while no backup is cut off.
    pub is_tight: bool,
}

impl Envelope {
    pub(super) fn new(evaluator: &Evaluator) -> Self {
        let study = evaluator.study();
        let (network, forest) = (&study.network, study.network.forest());
        let operator = evaluator.operator(&Plan::default());
        let block = |bus| operator.blocks().map(|blocks| blocks.of(bus).index());
        let (backed, shares) = (backed(study), safe_shares(evaluator));
        let (mut place, mut fed) = (vec![0; backed.len()], vec![false; backed.len()]);
        let mut tops = vec![None; backed.len()];
        let (mut parents, mut values) = ([Vec::new(), Vec::new()], [Vec::new(), Vec::new()]);
        let (mut always, mut has_backup) = ([Lost::default(); 2], Vec::new());
        // Whether a bus without a source is dead: no backup is anywhere on its tree.
        let mut dead = vec![false; backed.len()];
        for (at, &bus) in forest.order().iter().enumerate() {
            let (own, up) = (bus.index(), forest.uplink(bus).map(|up| up.parent));
            place[own] = 2 * at;
            fed[own] = up.map_or(network.buses()[bus].source, |up| fed[up.index()]);
            dead[own] = up.map_or(!fed[own] && !backed[own], |up| dead[up.index()]);
            if let Some(block) = block(bus) {
                tops[block].get_or_insert(2 * at + 1);
            }
            let in_block = up.is_some_and(|up| block(up).is_some() && block(up) == block(bus));
            let parent = up.map(|up| place[up.index()] + 1);
            parents[0].extend([parent.filter(|_| in_block || !backed[own]), Some(2 * at)]);
            parents[1].extend([parent, Some(2 * at)]);
            let load = Lost::from(evaluator.unserved()[own]);
            for (side, served) in
                [if dead[own] { 0.0 } else { 1.0 }, shares[own]].iter().enumerate()
            {
                values[side].extend([Lost::default(), load * *served]);
                always[side] += load * (1.0 - served);
            }
            has_backup.extend([backed[own]; 2]);
        }
        let gate = |item| match (operator.darkened_by(item), item) {
            (Some(block), _) => tops[block.index()],
            (None, Item::Line(line)) => network.lower_end(line).map(|bus| place[bus.index()]),
            (None, Item::Generator(_)) => None,
        };
        let gates: Vec<_> = network.items().map(gate).collect();
        let is_sure = |&node: &usize| node % 2 == 1 || !has_backup[node];
        let sure = gates.iter().map(|gate| gate.filter(is_sure)).collect();
        let ([lower_parents, parents], [lower_values, values]) = (parents, values);
        let is_plain = |bus: usize| dead[bus] || fed[bus] && shares[bus] == 1.0;
        Self {
            lower: Cuts::new(lower_parents, lower_values, sure, always[0]),
            upper: Cuts::new(parents, values, gates, always[1]),
            is_tight: (0..fed.len()).all(is_plain),
            has_backup,
        }
    }

    /// Whether both sums are exact for every damage made of items for which this holds.
    pub(super) fn is_exact_for(&self, item_index: usize) -> bool {
        self.is_tight && self.upper.gates[item_index].is_none_or(|node| !self.has_backup[node])
    }
}

/// By bus, whether its subtree has the end of a tie or a unit that can run an island.
fn backed(study: &Study) -> Vec<bool> {
    let network = &study.network;
    let generators = network.generators().iter().filter(|unit| unit.grid_forming);
    let storage = network.storage().iter().filter(|unit| unit.grid_forming);
    let lines = (0..network.lines().len()).map(LineId::new);
    let ties = lines.filter(|&line| !network.lines()[line].closed && study.is_operable(line));
    let ends = ties.flat_map(|tie| network.buses_of(Element::Line(tie)));
    let mut own = vec![0.0; network.buses().len()];
    for bus in generators.map(|unit| unit.bus).chain(storage.map(|unit| unit.bus)).chain(ends) {
        own[bus.index()] = 1.0;
    }
    network.forest().sums_below(&own).into_iter().map(|count| count > 0.0).collect()
}

/// By bus, a share of its load that its source can serve after any cuts, with all the others'.
fn safe_shares(evaluator: &Evaluator) -> Vec<f64> {
    let study = evaluator.study();
    let buses = study.network.buses();
    let mut shares: Vec<f64> = buses.iter().map(|bus| f64::from(u8::from(bus.source))).collect();
    let safe = |feeder: &Island| {
        let capacitor = |&bus: &BusId| Power { p: 0.0, q: buses[bus].capacitor_kvar };
        let support: Vec<_> = feeder.buses.iter().map(capacitor).collect();
        limits::largest_factor(12, |share| {
            let loads = feeder.buses.iter().map(|&bus| evaluator.peak_load(bus) * share);
            limits::holds_after_any_cut(study, feeder, &loads.collect::<Vec<_>>(), &support)
        })
    };
    for feeder in study.network.feeder_islands().iter().filter(|feeder| feeder.fed) {
        let share = safe(feeder);
        feeder.buses[1..].iter().for_each(|bus| shares[bus.index()] = share);
    }
    shares
}
