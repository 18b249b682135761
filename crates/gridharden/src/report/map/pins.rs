//! The symbols and names on the map. Each is pinned to a point, and keeps its size in a zoom.

use std::collections::BTreeSet;

use super::layout::Layout;
use super::space::{ABOVE_FIRST, BELOW_FIRST, BESIDE_FIRST, Space};
use super::symbols::Symbol;
use crate::network::{BusId, Element, GeneratorId, Item, LineId, Network, StorageId};
use crate::report::case::{Case, Step, is_committed};
use crate::report::columns::clipped;
use crate::report::svg::{self, AMBER, INK, MUTED, Path, Point, RED};
use crate::result::IslandKind;
use crate::study::Study;

/// Up to this many buses, each has a dot and a name.
const MOST_NAMED_BUSES: usize = 160;
/// Up to this many units or failed lines, each has its name.
const MOST_NAMES: usize = 30;
/// Of more critical loads than this, only those with the most weighted load are marked.
const MOST_CRITICAL: usize = 160;
const NAME_LENGTH: usize = 22;

pub(in crate::report) fn names_every_bus(network: &Network) -> bool {
    network.buses().len() <= MOST_NAMED_BUSES
}

/// A name that waits for all symbols to be placed. Its symbol lies at `offset` from `anchor`.
struct Name<'a> {
    text: &'a str,
    symbol: Symbol,
    anchor: Point,
    offset: Point,
}

pub(super) struct Pins<'a> {
    study: &'a Study,
    layout: &'a Layout,
    case: &'a Case,
    space: Space,
    pub used: BTreeSet<Symbol>,
    /// From the bottom of the picture to the top.
    drawn: Vec<String>,
}

impl<'a> Pins<'a> {
    /// `space` has the lines in it.
    pub(super) fn new(study: &'a Study, layout: &'a Layout, case: &'a Case, space: Space) -> Self {
        let mut pins =
            Self { study, layout, case, space, used: BTreeSet::new(), drawn: Vec::new() };
        let (sources, buses) = pins.buses();
        // Units go first, so that they stay where they are from one damage to another.
        let units = pins.units();
        let failures = pins.failures();
        let switches = pins.switches();
        // In a diagram each bus's name has its own place below it, which the others leave free.
        let buses = if names_every_bus(&study.network) { buses } else { Vec::new() };
        let (early, late) =
            if layout.geography.is_none() { (buses, Vec::new()) } else { (Vec::new(), buses) };
        let few = [sources, failures, switches, units]
            .into_iter()
            .filter(|names| names.len() <= MOST_NAMES);
        early.into_iter().chain(few.flatten()).chain(late).for_each(|name| pins.name(&name));
        pins
    }

    pub(super) fn svg(&self) -> String {
        self.drawn.concat()
    }

    fn pin(&mut self, class: &str, anchor: Point, body: &str) {
        self.drawn.push(svg::moved(anchor, &format!(r#"<g class="{class}">{body}</g>"#)));
    }

    fn mark(&mut self, symbol: Symbol, anchor: Point, text: &'a str) -> Name<'a> {
        self.used.insert(symbol);
        self.space.take(anchor, [symbol.size(); 2]);
        self.pin("pin", anchor, &pointable(symbol, text));
        Name { text, symbol, anchor, offset: [0.0; 2] }
    }

    /// Marks the buses, and returns the names of the sources and of the others.
    fn buses(&mut self) -> (Vec<Name<'a>>, Vec<Name<'a>>) {
        let network = &*self.study.network;
        let critical: BTreeSet<_> =
            network.critical_loads().into_iter().take(MOST_CRITICAL).collect();
        let (sources, others): (Vec<BusId>, Vec<BusId>) =
            network.forest().order().iter().partition(|&&bus| network.buses()[bus].source);
        let mut names = Vec::new();
        for bus in others {
            let sheds =
                self.case.lost_share(bus) > 0.0 || self.case.outcome(bus).kind == IslandKind::Dead;
            let symbol = match (critical.contains(&bus), sheds) {
                (true, false) => Symbol::Critical,
                (true, true) => Symbol::SheddingCritical,
                _ if !names_every_bus(network) => continue,
                (false, false) => Symbol::Bus,
                (false, true) => Symbol::SheddingBus,
            };
            names.push(self.mark(symbol, self.layout.at(bus), &network.buses()[bus].id));
        }
        let source = |bus| self.mark(Symbol::Source, self.layout.at(bus), &network.buses()[bus].id);
        (sources.into_iter().map(source).collect(), names)
    }

    fn units(&mut self) -> Vec<Name<'a>> {
        let (study, case) = (self.study, self.case);
        let network = &*study.network;
        let generators = (0..).map(GeneratorId::new).zip(network.generators());
        let generators = generators.filter_map(|(id, unit)| {
            let item = Item::Generator(id);
            let symbol = if case.damage.contains(item) {
                Symbol::FailedGenerator
            } else if case.works.built.contains(&item.into()) {
                Symbol::BuiltGenerator
            } else if case.works.hardened.contains(item) || is_committed(study, item) {
                Symbol::HardenedGenerator
            } else if unit.is_supply() && case.works.has(study, item.into()) {
                Symbol::Generator
            } else {
                return None;
            };
            Some((symbol, unit.bus, &unit.id, unit.grid_forming))
        });
        let storage = (0..).map(StorageId::new).zip(network.storage()).filter_map(|(id, unit)| {
            let element = Element::Storage(id);
            let is_new = case.works.built.contains(&element);
            let symbol = if is_new { Symbol::BuiltStorage } else { Symbol::Storage };
            case.works.has(study, element).then_some((
                symbol,
                unit.bus,
                &unit.id,
                unit.grid_forming,
            ))
        });
        let units: Vec<_> = generators.chain(storage).collect();
        // Hundreds of rooftop units would hide the lines, so only those that matter stand out.
        let few = units.len() <= MOST_NAMES;
        let few_forming = units.iter().filter(|&&(.., forming)| forming).count() <= MOST_NAMES;
        let (large, small): (Vec<_>, Vec<_>) =
            units.into_iter().partition(|&(symbol, .., forming)| {
                few || (forming && few_forming)
                    || !matches!(symbol, Symbol::Generator | Symbol::Storage)
            });
        for bus in small.into_iter().map(|(_, bus, ..)| bus).collect::<BTreeSet<_>>() {
            let beside = svg::moved([0.0, -7.0], &Symbol::SmallUnit.draw());
            self.used.insert(Symbol::SmallUnit);
            self.pin("pin", self.layout.at(bus), &beside);
        }
        large.into_iter().map(|(symbol, bus, id, _)| self.unit(symbol, bus, id)).collect()
    }

    /// A unit stands beside its bus, on a short stalk.
    fn unit(&mut self, symbol: Symbol, bus: BusId, text: &'a str) -> Name<'a> {
        let anchor = self.layout.at(bus);
        let spot = self.space.find(anchor, [symbol.size(); 2], &[11.0, 23.0, 35.0], &ABOVE_FIRST);
        let offset = spot.map_or([0.0, -20.0], |spot| spot.centre);
        let length = offset[0].hypot(offset[1]);
        let stalk = stalk(offset.map(|part| part / length), 4.0, length, INK, 1.2);
        self.used.insert(symbol);
        let body = svg::moved(offset, &pointable(symbol, text));
        self.pin("pin", anchor, &(stalk + &body));
        Name { text, symbol, anchor, offset }
    }

    fn failures(&mut self) -> Vec<Name<'a>> {
        let (network, case) = (&*self.study.network, self.case);
        let cross = |line| {
            self.mark(Symbol::Failure, self.layout.middle(network, line), &network.lines()[line].id)
        };
        case.damage.lines().map(cross).collect()
    }

    /// The cross on a failed line stands for its own switch too.
    fn switches(&mut self) -> Vec<Name<'a>> {
        let (network, case) = (&*self.study.network, self.case);
        let steps = case.steps.iter().filter(|step| !case.damage.contains(Item::Line(step.1)));
        let mark = |&(step, line): &(Step, LineId)| {
            let symbol = if step == Step::Close { Symbol::ClosedTie } else { Symbol::OpenedSwitch };
            self.mark(symbol, self.layout.middle(network, line), &network.lines()[line].id)
        };
        steps.map(mark).collect()
    }

    /// Writes a name beside its symbol, or leaves it out if there is no room.
    fn name(&mut self, name: &Name) {
        let (colour, ways) = match name.symbol {
            Symbol::Failure => (RED, &ABOVE_FIRST),
            Symbol::FailedGenerator => (RED, &BESIDE_FIRST),
            Symbol::Generator | Symbol::HardenedGenerator | Symbol::Storage => (INK, &BESIDE_FIRST),
            Symbol::BuiltGenerator | Symbol::BuiltStorage => (INK, &BESIDE_FIRST),
            Symbol::OpenedSwitch | Symbol::ClosedTie => (AMBER, &ABOVE_FIRST),
            Symbol::Source => (INK, &BELOW_FIRST),
            _ => (MUTED, &BELOW_FIRST),
        };
        let is_bus = colour == MUTED;
        let text = clipped(name.text, NAME_LENGTH);
        let centre = [0, 1].map(|i| name.anchor[i] + name.offset[i]);
        // Where there is room, a name keeps clear of an island's band.
        let (font, near) = match is_bus && self.layout.cramped {
            true => (9.5, name.symbol.size() / 2.0 + 1.0),
            false => (11.0, name.symbol.size().max(14.0) / 2.0 + 2.0),
        };
        let gaps: &[f64] = if is_bus { &[near] } else { &[near, near + 14.0, near + 28.0] };
        let room = [svg::text_width(&text, font) + if is_bus { 6.0 } else { 4.0 }, font + 1.0];
        let Some(spot) = self.space.find(centre, room, gaps, ways) else { return };
        let words = svg::text(
            [spot.centre[0], spot.centre[1] + 0.36 * font],
            "middle",
            font,
            colour,
            &text,
        );
        let mut body = String::new();
        if spot.gap > near {
            body += &stalk(spot.way, near - 1.0, spot.gap, colour, 0.7);
        }
        if !is_bus {
            // A white copy underneath keeps it legible where it has to cross a line.
            body +=
                &format!(r##"<g stroke="#fff" stroke-width="3" aria-hidden="true">{words}</g>"##);
        }
        body += &words;
        let body = if name.offset == [0.0; 2] { body } else { svg::moved(name.offset, &body) };
        self.pin("pin name", name.anchor, &body);
    }
}

/// A thin line along `way`, between two distances from the origin.
fn stalk(way: Point, from: f64, to: f64, colour: &str, width: f64) -> String {
    let path = Path::through([from, to].map(|length| way.map(|part| part * length)));
    format!(r#"<path d="{path}" stroke="{colour}" stroke-width="{width}"/>"#)
}

/// A symbol that tells the page what it stands for, where the nearest bus would be a wrong guess.
fn pointable(symbol: Symbol, id: &str) -> String {
    let kind = match symbol {
        Symbol::Failure | Symbol::OpenedSwitch | Symbol::ClosedTie => "Line",
        Symbol::Generator
        | Symbol::HardenedGenerator
        | Symbol::FailedGenerator
        | Symbol::BuiltGenerator => "Generator",
        Symbol::Storage | Symbol::BuiltStorage => "Storage",
        _ => return symbol.draw(),
    };
    format!(r#"<g data-kind="{kind}" data-id="{}">{}</g>"#, svg::escaped(id), symbol.draw())
}
