//! Buses, lines and units, their radial tree and its islands. Checked once, then immutable.

mod blocks;
mod damage;
mod elements;
mod forest;
mod groups;
mod island;
mod layout;
mod lists;
mod parts;
#[cfg(test)]
mod tests;

pub(crate) use blocks::{BlockId, Blocks};
pub(crate) use damage::Damage;
pub(crate) use elements::{
    Bus, BusId, Exposure, Generator, GeneratorId, Item, Line, LineId, Storage, StorageId,
};
pub(crate) use forest::{Forest, Loop};
pub(crate) use groups::Groups;
use island::Way;
pub(crate) use island::{Island, Link};
pub(crate) use layout::{Element, Layout};
pub(crate) use lists::Lists;
pub(crate) use parts::{Feeder, Part};

/// A radial network. It cannot be built with a loop, and only its sections and zones can change.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Network {
    buses: Vec<Bus>,
    lines: Vec<Line>,
    generators: Vec<Generator>,
    storage: Vec<Storage>,
    forest: Forest,
    feeders: Vec<Feeder>,
    /// These three are by bus.
    lines_at: Lists<(LineId, BusId)>,
    generators_at: Lists<GeneratorId>,
    storage_at: Lists<StorageId>,
    /// By position in the forest's order.
    ways: Lists<Way>,
    /// Whether ids are matched by [`folded_id`], as those of a network file are.
    pub folds_ids: bool,
}

crate::encoding::encode_fields!(Network { buses, lines, generators, storage, folds_ids }
    except { forest, feeders, lines_at, generators_at, storage_at, ways });

impl Network {
    /// Takes elements whose values are in range, with parallel closed lines already merged.
    pub(crate) fn new(
        buses: Vec<Bus>,
        lines: Vec<Line>,
        generators: Vec<Generator>,
        storage: Vec<Storage>,
    ) -> Result<Self, Loop> {
        let ends = lines.iter().enumerate().flat_map(|(index, line)| {
            let id = LineId::new(index);
            [(line.from.index(), (id, line.to)), (line.to.index(), (id, line.from))]
        });
        let lines_at = Lists::new(buses.len(), ends);
        let forest = Forest::new(&buses, &lines_at.filtered(|&(line, _)| lines[line].closed))?;
        let mut feeders = Vec::new();
        for root in forest.roots() {
            if buses[root].source {
                feeders
                    .extend(forest.children(root).map(|head| Feeder { source: Some(root), head }));
            } else {
                feeders.push(Feeder { source: None, head: root });
            }
        }
        let generators_at = generators.iter().map(|unit| unit.bus.index());
        let storage_at = storage.iter().map(|unit| unit.bus.index());
        Ok(Self {
            generators_at: Lists::new(buses.len(), generators_at.zip((0..).map(GeneratorId::new))),
            storage_at: Lists::new(buses.len(), storage_at.zip((0..).map(StorageId::new))),
            ways: Way::all(&buses, &lines, &forest, &lines_at),
            buses,
            lines,
            generators,
            storage,
            forest,
            feeders,
            lines_at,
            folds_ids: false,
        })
    }

    /// The same with other voltage bands, and with `lines` left out of every island that is grown.
    pub(crate) fn pruned(&self, lines: &[LineId], band: impl Fn(BusId) -> (f64, f64)) -> Self {
        let mut pruned = self.clone();
        for (index, bus) in pruned.buses.iter_mut().enumerate() {
            (bus.voltage_min, bus.voltage_max) = band(BusId::new(index));
        }
        let mut is_kept = vec![true; self.lines.len()];
        lines.iter().for_each(|line| is_kept[line.index()] = false);
        pruned.lines_at = self.lines_at.filtered(|(line, _)| is_kept[line.index()]);
        pruned.ways = self.ways.filtered(|way| is_kept[way.line.index()]);
        pruned
    }

    pub(crate) fn set_section(&mut self, line: LineId, name: &str) {
        self.lines[line.index()].section = Some(name.to_owned());
    }

    pub(crate) fn add_to_zone(&mut self, item: Item, zone: &str) {
        let exposure = match item {
            Item::Line(line) => &mut self.lines[line.index()].exposure,
            Item::Generator(generator) => &mut self.generators[generator.index()].exposure,
        };
        if !exposure.zones.iter().any(|own| own == zone) {
            exposure.zones.push(zone.to_owned());
        }
    }

    /// Whether any bus says how many customers it has.
    pub(crate) fn has_customers(&self) -> bool {
        self.buses.iter().any(|bus| bus.customers.is_some())
    }

    /// The loads that weigh more than 1 and more than the lightest, the most weighted kW first.
    pub(crate) fn critical_loads(&self) -> Vec<BusId> {
        let buses = self.buses();
        let loads = || self.forest.order().iter().copied().filter(|&bus| buses[bus].p_kw > 0.0);
        let ordinary = loads().map(|bus| buses[bus].weight).fold(f64::INFINITY, f64::min).max(1.0);
        let mut critical: Vec<BusId> =
            loads().filter(|&bus| buses[bus].weight > ordinary).collect();
        let worth = |&bus: &BusId| buses[bus].weight * buses[bus].p_kw;
        critical.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
        critical
    }

    pub(crate) fn buses(&self) -> &[Bus] {
        &self.buses
    }

    pub(crate) fn lines(&self) -> &[Line] {
        &self.lines
    }

    pub(crate) fn generators(&self) -> &[Generator] {
        &self.generators
    }

    pub(crate) fn storage(&self) -> &[Storage] {
        &self.storage
    }

    pub(crate) fn forest(&self) -> &Forest {
        &self.forest
    }

    /// The normal state in parts that do not affect each other, in the order of the forest.
    pub(crate) fn feeders(&self) -> &[Feeder] {
        &self.feeders
    }

    /// Each line that ends at `bus`, open or closed, with its other end.
    pub(crate) fn lines_at(&self, bus: BusId) -> &[(LineId, BusId)] {
        &self.lines_at[bus.index()]
    }

    pub(crate) fn generators_at(&self, bus: BusId) -> &[GeneratorId] {
        &self.generators_at[bus.index()]
    }

    pub(crate) fn storage_at(&self, bus: BusId) -> &[StorageId] {
        &self.storage_at[bus.index()]
    }

    /// The end of `line` that is further from the root; `None` for an open line.
    pub(crate) fn lower_end(&self, line: LineId) -> Option<BusId> {
        let ends = [self.lines[line].to, self.lines[line].from];
        ends.into_iter().find(|&bus| self.forest.uplink(bus).is_some_and(|up| up.line == line))
    }

    /// All lines, then all generators.
    pub(crate) fn items(&self) -> impl Iterator<Item = Item> + use<> {
        let lines = (0..self.lines.len()).map(|index| Item::Line(LineId::new(index)));
        let generators = (0..self.generators.len()).map(GeneratorId::new);
        lines.chain(generators.map(Item::Generator))
    }

    /// The position of `item` in [`Self::items`], for side tables.
    pub(crate) fn item_index(&self, item: Item) -> usize {
        match item {
            Item::Line(line) => line.index(),
            Item::Generator(generator) => self.lines.len() + generator.index(),
        }
    }

    pub(crate) fn id(&self, item: Item) -> &str {
        self.element_id(item.into())
    }

    pub(crate) fn exposure(&self, item: Item) -> &Exposure {
        match item {
            Item::Line(line) => &self.lines[line].exposure,
            Item::Generator(generator) => &self.generators[generator].exposure,
        }
    }

    /// Whether `item` is vulnerable and in use in the normal state.
    pub(crate) fn is_vulnerable(&self, item: Item) -> bool {
        self.exposure(item).vulnerable && self.is_normally_in_service(item.into())
    }

    /// Whether `item` is an open line that can fail where switching gives it a part.
    pub(crate) fn is_vulnerable_tie(&self, item: Item) -> bool {
        let Item::Line(line) = item else { return false };
        let line = &self.lines[line];
        line.exposure.vulnerable && !line.closed && line.operable && !line.candidate
    }

    /// All lines, then all generators, then all storage.
    pub(crate) fn elements(&self) -> impl Iterator<Item = Element> + use<> {
        let storage = (0..self.storage.len()).map(StorageId::new).map(Element::Storage);
        self.items().map(Element::from).chain(storage)
    }

    /// What exists only if it is built.
    pub(crate) fn candidates(&self) -> impl Iterator<Item = Element> + '_ {
        self.elements().filter(|&element| self.is_candidate(element))
    }

    pub(crate) fn is_candidate(&self, element: Element) -> bool {
        match element {
            Element::Line(line) => self.lines[line].candidate,
            Element::Generator(generator) => self.generators[generator].candidate,
            Element::Storage(storage) => self.storage[storage].candidate,
        }
    }

    pub(crate) fn element_id(&self, element: Element) -> &str {
        match element {
            Element::Line(line) => &self.lines[line].id,
            Element::Generator(generator) => &self.generators[generator].id,
            Element::Storage(storage) => &self.storage[storage].id,
        }
    }

    /// What it costs to harden, or to build if it is a candidate.
    pub(crate) fn cost(&self, element: Element) -> f64 {
        match element {
            Element::Line(line) => self.lines[line].exposure.cost,
            Element::Generator(generator) => self.generators[generator].exposure.cost,
            Element::Storage(storage) => self.storage[storage].cost,
        }
    }
}

/// An id in lower case, and without the `Line.` that OpenDSS puts before a line's name.
pub(crate) fn folded_id(id: &str) -> String {
    let id = crate::wording::whole_id(id.trim()).to_lowercase();
    id.strip_prefix("line.").map(str::to_owned).unwrap_or(id)
}
