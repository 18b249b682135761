//! The feeder map. The page and the SVG files show this same drawing; the page only moves it.

mod diagram;
mod geography;
mod layout;
mod pins;
mod space;
mod symbols;

use std::collections::BTreeMap;

pub(super) use layout::Layout;
use pins::Pins;
pub(super) use pins::names_every_bus;
use space::Space;
use symbols::Stroke;

use super::case::{Case, Step, is_committed};
use super::svg::{self, Key, Path, Point};
use crate::network::{Item, LineId};
use crate::result::IslandKind;
use crate::study::Study;

/// The most lines in one path. A browser skips a path that is out of sight, but works out every
/// dot of one that is partly in sight, which in a close-up takes seconds if the path is long.
const PIECE: usize = 12;

/// One case, drawn.
pub(super) struct Map {
    size: Point,
    body: String,
    /// What is on this map, and nothing else.
    pub keys: Vec<Key>,
}

impl Map {
    pub(super) fn new(study: &Study, layout: &Layout, case: &Case) -> Self {
        let weight = (160.0 / study.network.buses().len() as f64).powf(0.2).clamp(0.5, 1.0);
        let strokes = strokes(study, layout, case);
        let (mut body, mut space) = (String::new(), Space::new(layout.size));
        for (stroke, routes) in &strokes {
            body += &stroke.draw(&routes.chunks(PIECE).map(path).collect::<String>(), weight);
            let stretches = routes.iter().flat_map(|route| route.windows(2));
            stretches.for_each(|ends| space.add_line(ends[0], ends[1]));
        }
        let pins = Pins::new(study, layout, case, space);
        let lines = strokes.keys().rev().filter_map(|stroke| stroke.key());
        let keys = lines.chain(pins.used.iter().map(|symbol| symbol.key())).collect();
        Self { size: layout.size, body: body + &pins.svg(), keys }
    }

    /// For the page, which has a legend and a caption of its own.
    pub(super) fn bare(&self, title: &str) -> String {
        svg::document(self.size, title, &format!(r#"<g class="world">{}</g>"#, self.body))
    }

    /// With its legend, to stand alone.
    pub(super) fn figure(&self, title: &str) -> String {
        let [width, height] = self.size;
        let (legend, more) = svg::legend(&self.keys, [32.0, height], width - 64.0);
        svg::document([width, height + more + 14.0], title, &(self.body.clone() + &legend))
    }
}

/// The routes to draw in each look.
fn strokes(study: &Study, layout: &Layout, case: &Case) -> BTreeMap<Stroke, Vec<Vec<Point>>> {
    let network = &*study.network;
    let mut strokes: BTreeMap<Stroke, Vec<Vec<Point>>> = BTreeMap::new();
    let mut add = |looks: &[Stroke], route: Vec<Point>| {
        looks.iter().for_each(|&look| strokes.entry(look).or_default().push(route.clone()));
    };
    for outcome in &case.islands {
        let island = &outcome.island;
        let is_dark = case.is_dark(island.buses[0]);
        let looks = if is_dark { Stroke::OF_DARK_BLOCK } else { Stroke::of_island(outcome.kind) };
        if island.links.is_empty() && !island.fed {
            // A stub, so that an island of one bus has its band too.
            let [x, y] = layout.at(island.buses[0]);
            add(looks, vec![[x, y], [x + 0.01, y]]);
        }
        island.links.iter().for_each(|link| add(looks, layout.route(network, link.line)));
    }
    // Outwards from the source, so that lines in a row make one stroke of the pen.
    let forest = network.forest();
    let closed = forest.order().iter().filter_map(|&bus| Some(forest.uplink(bus)?.line));
    let open =
        (0..network.lines().len()).map(LineId::new).filter(|&id| !network.lines()[id].closed);
    for line in closed.chain(open).filter(|&line| case.works.has(study, Item::Line(line).into())) {
        let looks = own_looks(study, layout, case, line);
        if !looks.is_empty() {
            add(&looks, layout.route(network, line));
        }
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
