//! Where everything lies on the canvas. It is worked out once, for every view and every format.

use super::diagram;
use super::geography::{Extent, Geography};
use crate::network::{BusId, LineId, Network};
use crate::report::svg::Point;

const MOST_SIZE: Point = [1000.0, 760.0];
/// Room for the legend.
const LEAST_WIDTH: f64 = 560.0;
/// Room for the symbols and names of the outermost buses.
const MARGIN: Point = [52.0, 42.0];
/// Times the square root of the number of buses, so that a handful do not fill a page.
const HEIGHT_PER_ROOT_BUS: f64 = 110.0;
/// The most that a column and a row of a diagram take.
const MOST_PITCH: Point = [120.0, 76.0];
const TIE_CLEARANCE: f64 = 30.0;

#[derive(Debug)]
pub(in crate::report) struct Layout {
    pub size: Point,
    /// `None` for a diagram.
    pub geography: Option<Geography>,
    /// Whether it is a diagram whose rows leave little room for names.
    pub cramped: bool,
    points: Vec<Point>,
}

impl Layout {
    pub(in crate::report) fn new(network: &Network) -> Self {
        let geography = Geography::new(network);
        let points = geography
            .as_ref()
            .map_or_else(|| diagram::cells(network.forest()), Geography::projected);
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
        Self {
            size: [width, height],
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
    /// keeps clear of the row or the column that both its ends are in.
    pub(in crate::report) fn bend(&self, network: &Network, line: LineId) -> Option<Point> {
        let [from, to] = Self::ends(network, line).map(|bus| self.at(bus));
        let [x, y] = [0, 1].map(|i| (from[i] + to[i]) / 2.0);
        match (network.lines()[line].closed, from[0] == to[0], from[1] == to[1]) {
            _ if self.geography.is_some() => None,
            (true, _, false) => Some([from[0], to[1]]),
            (false, _, true) => Some([x, y - TIE_CLEARANCE]),
            (false, true, _) => Some([x + TIE_CLEARANCE, y]),
            _ => None,
        }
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
