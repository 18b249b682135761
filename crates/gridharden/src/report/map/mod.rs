//! The feeder map. The page and the SVG files show this same drawing; the page only moves it.

mod diagram;
mod geography;
mod layer;
mod layout;
mod pins;
mod space;
mod symbols;
mod zones;

use std::collections::{BTreeMap, HashMap};

pub(super) use layer::{Layer, Look};
pub(super) use layout::Layout;
use pins::Pins;
pub(super) use pins::names_every_bus;
use space::Space;
use symbols::Stroke;

use super::case::{Case, Step, is_committed};
use super::svg::{self, Key, Path, Point};
use crate::network::{Item, LineId, Network};
use crate::result::IslandKind;
use crate::study::Study;

/// The most lines in one path. A browser skips a path that is out of sight, but works out every
/// dot of one that is partly in sight, which in a close-up takes seconds if the path is long.
const PIECE: usize = 12;

/// The lines in each look, in pieces by their number. A line has the same number in every case.
type Strokes = BTreeMap<Stroke, BTreeMap<usize, Vec<Vec<Point>>>>;

/// The paths that the maps of one page have in common, so that the page holds each of them once.
#[derive(Default)]
pub(super) struct Shared(HashMap<String, usize>);

impl Shared {
    fn reference(&mut self, path: String) -> String {
        let next = self.0.len();
        format!(r##"<use href="#p{}"/>"##, self.0.entry(path).or_insert(next))
    }

    /// What the references point to.
    pub(super) fn definitions(&self) -> String {
        let mut paths: Vec<_> = self.0.iter().collect();
        paths.sort_unstable_by_key(|&(_, number)| number);
        let named = |(path, number): (&String, &usize)| {
            path.replacen("<path", &format!(r#"<path id="p{number}""#), 1)
        };
        paths.into_iter().map(named).collect()
    }
}

/// One case, drawn.
pub(super) struct Map {
    size: Point,
    /// From the bottom to the top: the zones, the lines and the symbols.
    parts: [String; 3],
    /// What is on this map, and nothing else.
    pub keys: Vec<Key>,
}

impl Map {
    /// With `shared`, it only refers to its paths, and leaves them there.
    pub(super) fn new(
        study: &Study,
        layout: &Layout,
        case: &Case,
        mut shared: Option<&mut Shared>,
    ) -> Self {
        let weight = weight(&study.network);
        let strokes = strokes(study, layout, case);
        let mut placed = |path: String| match &mut shared {
            Some(shared) => shared.reference(path),
            None => path,
        };
        let (mut ground, mut wires) = (String::new(), String::new());
        let mut space = Space::new(layout.size);
        for zone in &layout.zones {
            ground += &zone.draw(&zone.paths.iter().cloned().map(&mut placed).collect::<String>());
        }
        for (stroke, pieces) in &strokes {
            let paths = pieces.values().map(|routes| placed(path(routes)));
            wires += &stroke.draw(&paths.collect::<String>(), weight);
            let stretches = pieces.values().flatten().flat_map(|route| route.windows(2));
            stretches.for_each(|ends| space.add_line(ends[0], ends[1]));
        }
        let pins = Pins::new(study, layout, case, space);
        let lines = strokes.keys().rev().filter_map(|stroke| stroke.key());
        let symbols = pins.used.iter().map(|symbol| symbol.key());
        let keys = lines.chain(symbols).chain(layout.zones.iter().map(zones::Zone::key)).collect();
        Self { size: layout.size, parts: [ground, wires, pins.svg()], keys }
    }

    /// For the page, which has a legend and a caption of its own.
    pub(super) fn bare(&self, title: &str) -> String {
        svg::document(self.size, title, &format!(r#"<g class="world">{}</g>"#, self.parts.concat()))
    }

    /// With its legend, to stand alone.
    pub(super) fn figure(&self, title: &str) -> String {
        let [width, height] = self.size;
        let (legend, more) = svg::legend(&self.keys, [32.0, height], width - 64.0);
        svg::document([width, height + more + 14.0], title, &(self.parts.concat() + &legend))
    }
}

/// The factor that thins the lines of a large network.
fn weight(network: &Network) -> f64 {
    (160.0 / network.buses().len() as f64).powf(0.2).clamp(0.5, 1.0)
}

/// Every line, outwards from the source, so that lines in a row make one stroke of the pen.
fn outwards(network: &Network) -> impl Iterator<Item = LineId> {
    let forest = network.forest();
    let closed = forest.order().iter().filter_map(|&bus| Some(forest.uplink(bus)?.line));
    let all = (0..network.lines().len()).map(LineId::new);
    closed.chain(all.filter(|&id| !network.lines()[id].closed))
}

fn strokes(study: &Study, layout: &Layout, case: &Case) -> Strokes {
    let network = &*study.network;
    let mut strokes = Strokes::new();
    let mut add = |looks: &[Stroke], number: usize, route: Vec<Point>| {
        for &look in looks {
            strokes.entry(look).or_default().entry(number / PIECE).or_default().push(route.clone());
        }
    };
    let of_island = |bus| match case.is_dark(bus) {
        true => Stroke::OF_DARK_BLOCK,
        false => Stroke::of_island(case.outcome(bus).kind),
    };
    for (number, line) in outwards(network).enumerate() {
        if case.works.has(study, Item::Line(line).into()) {
            let mut looks = own_looks(study, layout, case, line);
            if network.is_closed(line, &case.response.layout) {
                looks.extend(of_island(network.lines()[line].to));
            }
            add(&looks, number, layout.route(network, line));
        }
    }
    let alone = case.islands.iter().map(|outcome| &outcome.island);
    let alone = alone.filter(|island| island.links.is_empty() && !island.fed);
    for (number, island) in (network.lines().len()..).zip(alone) {
        // A stub, so that an island of one bus has its band too.
        let [x, y] = layout.at(island.buses[0]);
        add(of_island(island.buses[0]), number, vec![[x, y], [x + 0.01, y]]);
    }
    strokes
}

/// What a line has besides the look of the island that it is part of.
fn own_looks(study: &Study, layout: &Layout, case: &Case, id: LineId) -> Vec<Stroke> {
    let (item, line) = (Item::Line(id), &study.network.lines()[id]);
    let mut looks = Vec::new();
    if case.works.built.contains(&item.into()) {
        looks.extend([Stroke::Built, Stroke::BuiltCore]);
    } else if case.works.hardened.contains(item) {
        looks.push(Stroke::Hardened);
    } else if is_committed(study, item) && (line.closed || layout.geography.is_some()) {
        looks.extend([Stroke::Committed, Stroke::CommittedCore]);
    }
    let is_dead = |bus| case.outcome(bus).kind == IslandKind::Dead;
    if case.damage.contains(item) {
        looks.push(Stroke::Failed);
    } else if case.step_on(id) == Some(Step::Close) {
        looks.push(Stroke::Tie);
    } else if !study.network.is_closed(id, &case.response.layout) {
        if line.closed && is_dead(line.from) && is_dead(line.to) {
            looks.push(Stroke::Dead);
        } else if line.closed || layout.geography.is_some() {
            // In a diagram the ends of an idle tie may lie anywhere, and it would cross everything.
            looks.push(Stroke::Open);
        }
    }
    looks
}

fn path(routes: &[Vec<Point>]) -> String {
    let mut path = Path::default();
    routes.iter().for_each(|route| path.add(route.iter().copied()));
    format!(r#"<path d="{path}"/>"#)
}
