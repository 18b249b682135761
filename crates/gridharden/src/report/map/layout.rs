//! Where everything lies on the canvas. It is worked out once, for every view and every format.

use super::diagram;
use super::geography::{Extent, Geography, distance};
use super::zones::{self, Zone};
use crate::network::{BusId, LineId, Network};
use crate::report::svg::Point;
use crate::study::Study;

const MOST_SIZE: Point = [1000.0, 760.0];
/// Room for the legend.
const LEAST_WIDTH: f64 = 560.0;
/// Room for the symbols and names of the outermost buses.
const MARGIN: Point = [52.0, 42.0];
/// Times the square root of the number of buses, so that a handful do not fill a page.
const HEIGHT_PER_ROOT_BUS: f64 = 110.0;
/// The most that a column and a row of a diagram take.
const MOST_PITCH: Point = [120.0, 76.0];
/// How far the middle of a tie may be moved aside in a diagram, to pass buses by this much.
const TIE_DETOURS: [f64; 7] = [0.0, 30.0, -30.0, 55.0, -55.0, 80.0, -80.0];
const TIE_CLEARANCE: f64 = 10.0;

#[derive(Debug)]
pub(in crate::report) struct Layout {
    pub size: Point,
    /// `None` for a diagram.
    pub geography: Option<Geography>,
    /// Whether it is a diagram whose rows leave little room for names.
    pub cramped: bool,
    pub(super) zones: Vec<Zone>,
    points: Vec<Point>,
}

impl Layout {
    pub(in crate::report) fn new(study: &Study) -> Self {
        let network = &*study.network;
        let geography = Geography::new(network);
        let projection = geography.as_ref().map_or([1.0; 2], Geography::projection);
        let project = |point: &Point| [0, 1].map(|i| point[i] * projection[i]);
        let points: Vec<Point> = match &geography {
            Some(geography) => geography.positions.iter().map(project).collect(),
            None => diagram::cells(network.forest()),
        };
        let Extent { corner, size } = Extent::of(points.iter().copied());
        let fit = [0, 1].map(|i| (MOST_SIZE[i] - 2.0 * MARGIN[i]) / size[i]);
        let scale = match geography {
            Some(_) => {
                let most_height = HEIGHT_PER_ROOT_BUS * (points.len() as f64).sqrt();
                [fit[0].min(fit[1]).min(most_height / size[1]).min(f64::MAX); 2]
            }
            None => [fit[0].min(MOST_PITCH[0]), fit[1].min(MOST_PITCH[1])],
        };
        let [width, height] = [0, 1].map(|i| (size[i] * scale[i] + 2.0 * MARGIN[i]).round());
        let width = width.max(LEAST_WIDTH);
        let start = [(width - size[0] * scale[0]) / 2.0, MARGIN[1]];
        let place = |point: Point| [0, 1].map(|i| start[i] + (point[i] - corner[i]) * scale[i]);
        let cramped = geography.is_none() && scale[1] < 36.0;
        let size = [width, height];
        let outlines = if geography.is_some() { &study.threat.outlines[..] } else { &[] };
        Self {
            zones: zones::drawn(study, outlines, size, |point| place(project(&point))),
            size,
            cramped,
            geography,
            points: points.into_iter().map(place).collect(),
        }
    }

    pub(in crate::report) fn at(&self, bus: BusId) -> Point {
        self.points[bus.index()]
    }

    /// The ends of a line, the one nearer the source first.
    fn ends(network: &Network, id: LineId) -> [BusId; 2] {
        let line = &network.lines()[id];
        if network.lower_end(id) == Some(line.from) {
            [line.to, line.from]
        } else {
            [line.from, line.to]
        }
    }

    /// In a diagram, the corner that the first line of a lateral turns, or the one by which a tie
    /// keeps clear of the buses between its ends.
    pub(in crate::report) fn bend(&self, network: &Network, line: LineId) -> Option<Point> {
        let [from, to] = Self::ends(network, line).map(|bus| self.at(bus));
        match network.lines()[line].closed {
            _ if self.geography.is_some() => None,
            true => (from[1] != to[1]).then_some([from[0], to[1]]),
            false => self.way_round(from, to),
        }
    }

    /// The first corner whose two stretches clear every bus, or else the one that comes closest.
    fn way_round(&self, from: Point, to: Point) -> Option<Point> {
        let length = distance(from, to);
        let across = [(to[1] - from[1]) / length, (from[0] - to[0]) / length];
        let corner = |aside: f64| [0, 1].map(|i| (from[i] + to[i]) / 2.0 + aside * across[i]);
        let on_canvas = |at: &Point| (0..2).all(|i| (10.0..self.size[i] - 10.0).contains(&at[i]));
        let clearance = |corner: Point| {
            let others = self.points.iter().filter(|&&bus| bus != from && bus != to);
            let away =
                |&bus: &Point| off_stretch(bus, from, corner).min(off_stretch(bus, corner, to));
            others.map(away).fold(TIE_CLEARANCE, f64::min)
        };
        let corners = TIE_DETOURS.map(corner).into_iter().filter(on_canvas);
        let rated = corners.map(|corner| (clearance(corner), corner));
        rated.min_by(|a, b| b.0.total_cmp(&a.0)).map(|(_, corner)| corner)
    }

    /// The two or three points that a line is drawn through, away from the source.
    pub(super) fn route(&self, network: &Network, line: LineId) -> Vec<Point> {
        let [from, to] = Self::ends(network, line).map(|bus| self.at(bus));
        [Some(from), self.bend(network, line), Some(to)].into_iter().flatten().collect()
    }

    /// The middle of the last stretch of a line, which no other line shares, or the corner of a tie.
    pub(super) fn middle(&self, network: &Network, line: LineId) -> Point {
        let route = self.route(network, line);
        if let (false, [_, corner, _]) = (network.lines()[line].closed, &route[..]) {
            return *corner;
        }
        [0, 1].map(|i| (route[route.len() - 2][i] + route[route.len() - 1][i]) / 2.0)
    }
}

/// How far `point` is from the straight stretch between `from` and `to`.
fn off_stretch(point: Point, from: Point, to: Point) -> f64 {
    let along: f64 = (0..2).map(|i| (point[i] - from[i]) * (to[i] - from[i])).sum();
    let share = (along / distance(from, to).powi(2)).clamp(0.0, 1.0);
    distance(point, [0, 1].map(|i| from[i] + share * (to[i] - from[i])))
}
