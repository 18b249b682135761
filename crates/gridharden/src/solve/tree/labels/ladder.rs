//! Upper labels for a fed island that follow the damage: what is cut off relieves the rest.
//!
//! A *ladder* is a row of dispatches of the intact feeder. The first rung serves nothing, and each
//! further one is the best under wider limits, until all is served. After a damage, what is left of a
//! mix of two rungs is a real dispatch if it keeps to the limits. Go down from the top rung to the
//! first mix that does. That is the top rung itself, or else some rule is met exactly there, and the
//! rung above breaks it.
//!
//! Where a rule is met exactly, its excess is 0, so the shed is the same as the shed plus any price
//! on the excess. That sum is linear in the mix, and so at most its value at one of the two rungs. At
//! a rung it is a sum over the buses and units that the damage leaves, which makes it a label.

use crate::dispatch::rule::{Band, Rule, bands, subtree_ends};
use crate::dispatch::{Dispatch, Loss, Power, dispatch_within};
use crate::network::{Island, Item};
use crate::stop::{Stop, Stoppable};
use crate::study::Study;

/// The multiples of the limits within which the rungs above the first are the best.
const STRETCHES: [f64; 8] = [0.6, 0.8, 0.9, 1.0, 1.1, 1.25, 1.6, 1e6];

pub(in crate::solve::tree) struct Ladder {
    pub island: Island,
    bands: Vec<Band>,
    /// By slot, the slot after its subtree.
    ends: Vec<usize>,
    rungs: Vec<Rung>,
}

struct Rung {
    sheds: Vec<f64>,
    /// The periods of one scenario after another.
    cells: Vec<Dispatch>,
}

/// A value for each slot with its storage, and for each generator while it works.
pub(in crate::solve::tree) struct Values {
    pub slots: Vec<f64>,
    pub generators: Vec<f64>,
}

/// A rule that may be met exactly in one cell, between `rung` and the rung below it.
#[derive(Clone, Copy)]
pub(in crate::solve::tree) struct Crossing {
    pub rung: usize,
    cell: usize,
    rule: Rule,
}

impl Ladder {
    pub(in crate::solve::tree) fn new(
        study: &Study,
        island: Island,
        stop: &Stop,
    ) -> Stoppable<Self> {
        let (bands, size) = (bands(study, &island), island.buses.len());
        let mut rungs: Vec<Rung> = Vec::new();
        for stretch in [0.0].into_iter().chain(STRETCHES) {
            let mut rung = Rung { sheds: vec![0.0; size], cells: Vec::new() };
            for scenario in &study.operation.scenarios {
                stop.check()?;
                let periods = if rungs.is_empty() {
                    vec![Dispatch::idle(&island); scenario.load.len()]
                } else {
                    dispatch_within(study, &island, scenario, &bands, stretch)
                };
                for (slot, shed) in rung.sheds.iter_mut().enumerate().skip(1) {
                    *shed += Loss::at(study, &island, scenario, &periods, slot).shed;
                }
                rung.cells.extend(periods);
            }
            let serves_all = rung.sheds.iter().all(|&shed| shed == 0.0);
            rungs.push(rung);
            if serves_all {
                break;
            }
        }
        let ends = subtree_ends(&island);
        Ok(Self { island, bands, ends, rungs })
    }

    pub(in crate::solve::tree) fn top(&self) -> usize {
        self.rungs.len() - 1
    }

    pub(in crate::solve::tree) fn sheds(&self, rung: usize) -> Values {
        let generators = vec![0.0; self.island.generators.len()];
        Values { slots: self.rungs[rung].sheds.clone(), generators }
    }

    /// The share by which the rule is exceeded, at the lower and at the upper rung.
    pub(in crate::solve::tree) fn excess(&self, study: &Study, crossing: Crossing) -> [Values; 2] {
        let Crossing { rung, cell, rule } = crossing;
        let (usage, allowed) = rule.usage(study, &self.island, &self.bands);
        let scale = if allowed > 0.0 { 1.0 / allowed } else { 1.0 };
        let used = |slot: usize, power: Power| usage[slot].times(power) * scale;
        [rung - 1, rung].map(|rung| {
            let dispatch = &self.rungs[rung].cells[cell];
            let own = dispatch.served.iter().zip(&dispatch.capacitors_kvar).enumerate();
            let mut slots: Vec<_> = own
                .map(|(slot, (&load, kvar))| used(slot, Power { q: load.q - kvar, ..load }))
                .collect();
            for (&(_, slot), &output) in self.island.storage.iter().zip(&dispatch.storage) {
                slots[slot] -= used(slot, output);
            }
            slots[0] -= allowed * scale;
            let generators = self.island.generators.iter().zip(&dispatch.generators);
            Values {
                slots,
                generators: generators.map(|(unit, &own)| -used(unit.1, own)).collect(),
            }
        })
    }

    /// All that has to be priced for the damage of at most `most` items that `can_fail`.
    pub(in crate::solve::tree) fn crossings(
        &self,
        study: &Study,
        can_fail: impl Fn(Item) -> bool,
        most: usize,
        stop: &Stop,
    ) -> Stoppable<Vec<Crossing>> {
        let mut crossings = Vec::new();
        for cell in 0..self.rungs[0].cells.len() {
            let mut below = vec![Extremes::default(); self.island.buses.len()];
            for rung in 1..self.rungs.len() {
                stop.check()?;
                let own = self.extremes(&self.rungs[rung].cells[cell], &can_fail, most);
                let rules = self.ratings(study, &own).chain(self.voltages(study, &below, &own));
                crossings.extend(rules.map(|rule| Crossing { rung, cell, rule }));
                below = own;
            }
        }
        Ok(crossings)
    }

    /// By slot, what the line into it can come to while it is connected.
    fn extremes(
        &self,
        dispatch: &Dispatch,
        can_fail: impl Fn(Item) -> bool,
        most: usize,
    ) -> Vec<Extremes> {
        let (island, flows) = (&self.island, dispatch.flows(&self.island));
        // What each failure adds to the draw of a slot.
        let lines = island.links.iter().filter(|link| can_fail(Item::Line(link.line)));
        let generators = island.generators.iter().zip(&dispatch.generators);
        let generators = generators.filter(|(unit, _)| can_fail(Item::Generator(unit.0)));
        let mut changes: Vec<_> = (lines.map(|link| (link.parent, flows[link.child] * -1.0)))
            .chain(generators.map(|(unit, &output)| (unit.1, output)))
            .collect();
        changes.sort_by_key(|change| change.0);

        let (mut extremes, mut gains) = (vec![Extremes::default(); flows.len()], Vec::new());
        for link in &island.links {
            let [from, to] = [link.child, self.ends[link.child]]
                .map(|slot| changes.partition_point(|change| change.0 < slot));
            let mut largest = |measure: Power| {
                gains.clear();
                let all = changes[from..to].iter().map(|change| measure.times(change.1));
                gains.extend(all.filter(|&gain| gain > 0.0));
                if gains.len() > most {
                    gains.select_nth_unstable_by(most, |a, b| b.total_cmp(a));
                }
                measure.times(flows[link.child]) + gains.iter().take(most).sum::<f64>()
            };
            let drop = Power { p: link.drop_per_kw, q: link.drop_per_kvar };
            extremes[link.child] = Extremes {
                drop: largest(drop),
                rise: largest(drop * -1.0),
                flows: DIRECTIONS.map(largest),
            };
        }
        extremes
    }

    fn ratings(&self, study: &Study, extremes: &[Extremes]) -> impl Iterator<Item = Rule> {
        self.island.links.iter().flat_map(move |link| {
            let (line, slot) = (&study.network.lines()[link.line], link.child);
            let ratings = [line.p_max_kw, line.p_max_kw, line.q_max_kvar, line.q_max_kvar];
            let broken =
                (0..DIRECTIONS.len()).filter(move |&at| extremes[slot].flows[at] > ratings[at]);
            broken.map(move |at| Rule::Rating { slot, direction: DIRECTIONS[at] })
        })
    }

    /// The rules on voltage that a rung may break, less those that others imply down to the rung `below`.
    fn voltages(&self, study: &Study, below: &[Extremes], own: &[Extremes]) -> Vec<Rule> {
        let (links, bands) = (&self.island.links, &self.bands);
        let regulation = |slot: usize| study.network.lines()[links[slot - 1].line].regulation;
        // Along a line whose voltage never rises, the lower end is the lower, and the upper the higher.
        let (mut may_be_low, mut may_be_high) = (vec![true; bands.len()], vec![true; bands.len()]);
        for link in links {
            let (parent, child) = (link.parent, link.child);
            if below[child].rise.max(own[child].rise) <= 0.0 && regulation(child) == 0.0 {
                may_be_low[parent] &= bands[child].low < bands[parent].low;
                may_be_high[child] = bands[child].high < bands[parent].high;
            }
        }
        // By slot, how far it can lie below the high slot, whatever regulators do to prevent that.
        let (mut rules, mut falls) = (Vec::new(), vec![0.0; bands.len()]);
        for high in (0..bands.len()).filter(|&slot| may_be_high[slot]) {
            let mut slot = high;
            falls[high] = 0.0;
            while slot > 0 {
                falls[links[slot - 1].parent] = falls[slot] + own[slot].rise - regulation(slot);
                slot = links[slot - 1].parent;
            }
            for link in
                links.iter().filter(|link| !(link.child..self.ends[link.child]).contains(&high))
            {
                falls[link.child] =
                    falls[link.parent] + own[link.child].drop - regulation(link.child);
            }
            let breaks =
                |&low: &usize| may_be_low[low] && falls[low] > bands[high].high - bands[low].low;
            rules.extend((0..bands.len()).filter(breaks).map(|low| Rule::Voltage { low, high }));
        }
        rules
    }
}

const DIRECTIONS: [Power; 4] = [
    Power { p: 1.0, q: 0.0 },
    Power { p: -1.0, q: 0.0 },
    Power { p: 0.0, q: 1.0 },
    Power { p: 0.0, q: -1.0 },
];

/// The most that a line's voltage can drop and rise, and its flow in each of the [`DIRECTIONS`].
#[derive(Clone, Copy, Default)]
struct Extremes {
    drop: f64,
    rise: f64,
    flows: [f64; 4],
}
