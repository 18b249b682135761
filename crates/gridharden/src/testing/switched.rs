//! Random feeders with ties, switches and candidates, and their sheds by trying every state.

use std::collections::HashMap;

use super::{Dice, Feeder};
use crate::dispatch::island_shed_by_lp;
use crate::network::{
    BusId, Damage, Element, GeneratorId, Groups, Island, Layout, LineId, Network, StorageId,
};
use crate::stop::Stop;
use crate::study::{Isolation, Study};

impl Feeder {
    /// Up to 8 buses and 3 ties. Switching, isolation by switches and candidates come alone and together.
    pub(crate) fn switched(seed: u64) -> Self {
        let feeder = if seed % 4 == 3 { Self::mixed(seed) } else { Self::sized(seed, 4..9) };
        feeder.with_switches(seed, 3)
    }

    pub(crate) fn with_switches(mut self, seed: u64, most_ties: usize) -> Self {
        let dice = &mut Dice::new(!seed);
        let (switching, isolation, builds) = (dice.chance(85), dice.chance(40), dice.chance(35));
        let (size, switches) = (self.buses.len(), dice.pick(&[0, 30, 50, 100]));
        let end = |dice: &mut Dice| dice.pick(&["from", "to", "both", "both"]);
        for (_, cells) in &mut self.lines {
            if dice.chance(switches) {
                *cells += &format!(
                    ", switch = true, operable = {}, switch_at = {:?}",
                    dice.chance(80),
                    end(dice)
                );
            }
        }
        for tie in 0..1 + dice.below(most_ties) {
            let (from, ohms) = (dice.below(size), dice.pick(&[0.3, 5.0, 15.0]));
            let mut cells = format!(
                "id = \"t{tie}\", closed = false, r_ohm = {:?}, x_ohm = {:?}, cost = {:?}, vulnerable = {}, \
                 switch_at = {:?}, zone = {:?}",
                dice.between(0.0, ohms),
                dice.between(0.0, ohms),
                dice.pick(&[0.5, 1.0, 2.0]),
                dice.chance(70),
                end(dice),
                dice.pick(&["a", "b"]),
            );
            if dice.chance(35) {
                cells += &format!(", p_max_kw = {:?}", dice.between(50.0, 500.0));
            }
            if switching && builds && dice.chance(40) {
                cells += ", candidate = true";
            } else if dice.chance(8) {
                cells += ", operable = false";
            }
            self.lines.push(([from, (from + 1 + dice.below(size - 1)) % size], cells));
        }
        for units in [&mut self.generators, &mut self.storage] {
            if let Some(unit) = units.first_mut().filter(|_| builds && dice.chance(60)) {
                *unit += ", candidate = true";
            }
        }
        let isolation = if isolation { "switches" } else { "line" };
        let keys = format!("[operation]\nswitching = {switching}\nisolation = {isolation:?}\n");
        self.rest = self.rest.replace("[operation]\n", &keys);
        self
    }
}

type IslandKey = (BusId, Vec<LineId>, Vec<(GeneratorId, usize)>, Vec<(StorageId, usize)>);

/// The rules of switching, followed to the letter with the LP and nothing else.
pub(crate) struct States<'a> {
    study: &'a Study,
    known: HashMap<IslandKey, f64>,
    /// Every island met so far, with its shed.
    pub islands: Vec<(Island, f64)>,
}

impl<'a> States<'a> {
    pub(crate) fn new(study: &'a Study) -> Self {
        Self { study, known: HashMap::new(), islands: Vec::new() }
    }

    /// The least shed, and the fewest operations that reach it.
    pub(crate) fn best(&mut self, damage: &Damage, built: &[Element]) -> (f64, usize) {
        let (study, network) = (self.study, &*self.study.network);
        let exists = |element| !network.is_candidate(element) || built.contains(&element);
        let plays = |line: LineId| {
            network.lines()[line].closed || study.is_operable(line) && exists(Element::Line(line))
        };
        let mut dark = vec![false; network.buses().len()];
        if study.operation.isolation == Isolation::Switches {
            damage
                .lines()
                .filter(|&line| plays(line))
                .for_each(|line| darken(network, line, &mut dark));
        }
        let works = |element: Element| {
            exists(element)
                && element.item().is_none_or(|item| !damage.contains(item))
                && network.buses_of(element).iter().all(|bus| !dark[bus.index()])
        };
        let lines = (0..network.lines().len()).map(LineId::new);
        let free: Vec<_> =
            lines.filter(|&line| study.is_operable(line) && works(Element::Line(line))).collect();
        let mut states = Vec::new();
        for operated in 0..1_usize << free.len() {
            let in_service = |element| match element {
                Element::Line(line) => {
                    let is_operated = free
                        .iter()
                        .position(|&own| own == line)
                        .is_some_and(|at| operated >> at & 1 == 1);
                    works(element) && network.lines()[line].closed != is_operated
                }
                _ => works(element),
            };
            let mut groups = Groups::new(network.buses().len());
            for (index, _) in network.buses().iter().enumerate().filter(|(_, bus)| bus.source) {
                groups.join([0, index]);
            }
            let mut closed =
                network.elements().take(network.lines().len()).filter(|&line| in_service(line));
            if closed.all(|line| groups.join(network.buses_of(line).map(BusId::index))) {
                let changed = |&element: &Element| {
                    in_service(element) != network.is_normally_in_service(element)
                };
                let shed = self.shed(&network.elements().filter(changed).collect());
                states.push((shed, operated.count_ones() as usize));
            }
        }
        let least = states.iter().map(|state| state.0).fold(f64::INFINITY, f64::min);
        let best = states.iter().filter(|state| state.0 <= least * (1.0 + 1e-10) + 1e-10);
        (least, best.map(|state| state.1).min().unwrap())
    }

    pub(crate) fn shed(&mut self, layout: &Layout) -> f64 {
        let study = self.study;
        let shed = |island: Island| {
            let lines = island.links.iter().map(|link| link.line).collect();
            let key = (island.buses[0], lines, island.generators.clone(), island.storage.clone());
            *self.known.entry(key).or_insert_with(|| {
                let shed = island_shed_by_lp(study, &island, &Stop::default()).unwrap();
                self.islands.push((island, shed));
                shed
            })
        };
        study.network.islands_in(layout).into_iter().map(shed).sum()
    }
}

/// Spreads the dark from each end of `line` that has no switch, along lines that have none.
fn darken(network: &Network, line: LineId, dark: &mut [bool]) {
    let ends = network.buses_of(Element::Line(line)).into_iter().zip(network.switched_ends(line));
    for (bus, _) in ends.filter(|&(_, switched)| !switched) {
        if !std::mem::replace(&mut dark[bus.index()], true) {
            let onward =
                network.lines_at(bus).iter().filter(|at| network.switched_ends(at.0) == [false; 2]);
            onward.for_each(|&(next, _)| darken(network, next, dark));
        }
    }
}
