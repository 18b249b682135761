//! A quick upper bound on the shed of each microgrid within one subtree.
//!
//! It is the shed of a real dispatch: storage gives the same kW in every period, loads are served in
//! order of weight, every unit gives the same share of what it can, and all of it is scaled down
//! until it is within the limits. No period then depends on another, so eight are dispatched at once.

use std::ops::Range;

use multiversion::multiversion;
use rustc_hash::FxHashMap;

use super::kvar_per_kw;
use super::rule::{bands, subtree_ends};
use crate::network::{Damage, Island, Item};
use crate::study::{Scenario, Study};

/// A figure for each of some periods, of any scenarios.
type Cells = [f64; CELLS];
const CELLS: usize = 8;

pub(crate) struct Rough {
    island: Island,
    /// The slots behind each line.
    below: FxHashMap<Item, Range<usize>>,
    /// By link, the inverses of its ratings.
    per_rating: Vec<[f64; 2]>,
    /// The heaviest weight first, and then the least kvar.
    loads: Vec<Load>,
    units: Vec<Unit>,
    blocks: Vec<Block>,
    /// The width of a range of voltages that is within every band.
    band: f64,
}

struct Load {
    slot: usize,
    weight: f64,
    kvar_per_kw: f64,
    kw_per_kvar: f64,
}

/// A generator, a storage unit or a capacitor.
struct Unit {
    slot: usize,
    item: Option<Item>,
    kvar: f64,
    grid_forming: bool,
}

/// The length of some periods times their probability, and the kW of each load and unit in them.
struct Block {
    hours: Cells,
    loads: Vec<Cells>,
    units: Vec<Cells>,
}

impl Rough {
    /// For the islands that keep the top of `island`, which has no source.
    pub(crate) fn new(study: &Study, island: Island) -> Self {
        let (network, operation) = (&study.network, &study.operation);
        let bus = |slot: usize| &network.buses()[island.buses[slot]];
        let slots = || 0..island.buses.len();
        let load = |slot| {
            let ratio = kvar_per_kw(study, bus(slot));
            Load { slot, weight: bus(slot).weight, kvar_per_kw: ratio, kw_per_kvar: 1.0 / ratio }
        };
        let mut loads: Vec<_> = slots().filter(|&slot| bus(slot).p_kw > 0.0).map(load).collect();
        loads.sort_by(|a, b| {
            b.weight.total_cmp(&a.weight).then(a.kvar_per_kw.total_cmp(&b.kvar_per_kw))
        });

        let generators = island.generators.iter().map(|&(id, slot)| {
            let (unit, item) = (&network.generators()[id], Some(Item::Generator(id)));
            Unit { slot, item, kvar: unit.q_max_kvar, grid_forming: unit.grid_forming }
        });
        let storage = island.storage.iter().map(|&(id, slot)| {
            let unit = &network.storage()[id];
            Unit { slot, item: None, kvar: unit.q_max_kvar, grid_forming: unit.grid_forming }
        });
        let capacitors = slots()
            .map(|slot| Unit {
                slot,
                item: None,
                kvar: bus(slot).capacitor_kvar,
                grid_forming: false,
            })
            .filter(|unit| unit.kvar > 0.0);
        let units: Vec<_> = generators.chain(storage).chain(capacitors).collect();

        let scenarios = operation.scenarios.iter();
        let cells = scenarios.flat_map(|s| (0..s.load.len()).map(move |period| (s, period)));
        let cells: Vec<_> = cells.collect();
        let block = |cells: &[_]| {
            let each = |value: &dyn Fn(&Scenario, usize) -> f64| -> Cells {
                std::array::from_fn(|at| cells.get(at).map_or(0.0, |&(s, period)| value(s, period)))
            };
            let kw = |&Load { slot, .. }: &Load| {
                each(&|s, period| bus(slot).p_kw * s.load_factor(island.buses[slot], period))
            };
            let generators = island.generators.iter().map(|unit| &network.generators()[unit.0]);
            let storage =
                island.storage.iter().map(|unit| each(&|s, _| study.steady_kw(unit.0, s)));
            let mut supply: Vec<_> =
                generators.map(|unit| [unit.p_max_kw; CELLS]).chain(storage).collect();
            supply.resize(units.len(), [0.0; CELLS]);
            let hours = each(&|s, _| s.probability * operation.hours_per_period);
            Block { hours, loads: loads.iter().map(kw).collect(), units: supply }
        };
        let blocks = cells.chunks(CELLS).map(block).collect();

        let bands = bands(study, &island);
        let low = bands.iter().map(|band| band.low).fold(f64::NEG_INFINITY, f64::max);
        let high = bands.iter().map(|band| band.high).fold(f64::INFINITY, f64::min);
        let lines = island.links.iter().map(|link| &network.lines()[link.line]);
        let inverses = lines.map(|line| [line.p_max_kw, line.q_max_kvar].map(|most| 1.0 / most));
        let ends = subtree_ends(&island);
        let below =
            island.links.iter().map(|link| (Item::Line(link.line), link.child..ends[link.child]));
        Self {
            below: below.collect(),
            per_rating: inverses.collect(),
            island,
            loads,
            units,
            blocks,
            band: high - low,
        }
    }

    /// A shed that suffices for what `damage` leaves connected to the top.
    pub(crate) fn shed(&self, damage: &Damage) -> f64 {
        let mut kept = vec![true; self.island.buses.len()];
        for below in damage.items().iter().filter_map(|item| self.below.get(item)) {
            kept[below.clone()].fill(false);
        }
        let works = |unit: &Unit| {
            kept[unit.slot] && unit.item.is_none_or(|item| !damage.items().contains(&item))
        };
        let working: Vec<_> = (0..self.units.len()).filter(|&at| works(&self.units[at])).collect();
        let energised = working.iter().any(|&at| self.units[at].grid_forming);
        shed(self, &kept, if energised { &working } else { &[] })
    }
}

#[inline(always)]
fn each(value: impl FnMut(usize) -> f64) -> Cells {
    std::array::from_fn(value)
}

/// Unlike `f64::min` and `f64::max`, each of these is one instruction. If `a` is no number, they give `b`.
#[inline(always)]
fn min(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
fn max(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn shed(rough: &Rough, kept: &[bool], working: &[usize]) -> f64 {
    const NONE: Cells = [0.0; CELLS];
    let all_kvar: f64 = working.iter().map(|&at| rough.units[at].kvar).sum();
    // By slot its kW and kvar, then the flows into it, and last its voltage in place of the kW.
    let (mut flows, mut shed) = (vec![[NONE; 2]; kept.len()], 0.0);
    for block in &rough.blocks {
        flows.fill([NONE; 2]);
        let all_kw = working.iter().fold(NONE, |sum, &at| each(|c| sum[c] + block.units[at][c]));
        // What is used is counted, and not what is left, which a huge rating would round away.
        let (mut kw_used, mut kvar_used) = (NONE, NONE);
        let (mut worth, mut served) = (NONE, NONE);
        for (load, kw) in rough.loads.iter().zip(&block.loads).filter(|load| kept[load.0.slot]) {
            let mut p = each(|c| min(kw[c], all_kw[c] - kw_used[c]));
            if load.kvar_per_kw > 0.0 {
                p = each(|c| min(max(all_kvar - kvar_used[c], 0.0) * load.kw_per_kvar, p[c]));
            }
            let q = each(|c| p[c] * load.kvar_per_kw);
            (kw_used, kvar_used) = (each(|c| kw_used[c] + p[c]), each(|c| kvar_used[c] + q[c]));
            worth = each(|c| worth[c] + load.weight * kw[c]);
            served = each(|c| served[c] + load.weight * p[c]);
            flows[load.slot] = [p, q];
        }
        let kw_share = each(|c| max(kw_used[c] / all_kw[c], 0.0));
        let kvar_share = each(|c| min(max(kvar_used[c] / all_kvar, 0.0), 1.0));
        for &at in working {
            let (unit, [p, q]) = (&rough.units[at], &mut flows[rough.units[at].slot]);
            *p = each(|c| p[c] - kw_share[c] * block.units[at][c]);
            *q = each(|c| q[c] - kvar_share[c] * unit.kvar);
        }

        // How many times the strictest limit is taken up. Regulators stay at rest.
        let mut times = [1.0; CELLS];
        let links = || rough.island.links.iter().zip(&rough.per_rating).filter(|l| kept[l.0.child]);
        for (link, &[per_kw, per_kvar]) in links().rev() {
            let ([p, q], [kw, kvar]) = (flows[link.child], flows[link.parent]);
            flows[link.parent] = [each(|c| kw[c] + p[c]), each(|c| kvar[c] + q[c])];
            times = each(|c| max(p[c].abs() * per_kw, max(q[c].abs() * per_kvar, times[c])));
        }
        let (mut lowest, mut highest) = (NONE, NONE);
        flows[0][0] = NONE;
        for (link, _) in links() {
            let ([p, q], above) = (flows[link.child], flows[link.parent][0]);
            let own = each(|c| above[c] - link.drop_per_kw * p[c] - link.drop_per_kvar * q[c]);
            (lowest, highest) =
                (each(|c| min(own[c], lowest[c])), each(|c| max(own[c], highest[c])));
            flows[link.child][0] = own;
        }
        let lost = each(|c| {
            let times = max((highest[c] - lowest[c]) / rough.band, times[c]);
            // No unit is asked to take kvar.
            let served = if kvar_used[c] < 0.0 { 0.0 } else { served[c] / times };
            block.hours[c] * (worth[c] - served)
        });
        shed += lost.iter().sum::<f64>();
    }
    shed
}
