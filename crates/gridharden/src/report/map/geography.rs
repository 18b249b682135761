//! Buses at their coordinates, and a likely place for those that have none.

use std::f64::consts::FRAC_PI_2;

use crate::network::{Forest, Network};
use crate::report::svg::Point;

/// The smallest upright rectangle around some points.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub corner: Point,
    pub size: Point,
}

impl Extent {
    pub(super) fn of(points: impl IntoIterator<Item = Point>) -> Self {
        let mut points = points.into_iter();
        let first = points.next().unwrap_or_default();
        let (low, high) = points.fold((first, first), |(low, high), [x, y]| {
            ([low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)])
        });
        Self { corner: low, size: [high[0] - low[0], high[1] - low[1]] }
    }

    fn span(self) -> f64 {
        self.size[0].max(self.size[1])
    }
}

/// Where each bus lies, in the study's own coordinates.
#[derive(Debug)]
pub(in crate::report) struct Geography {
    pub positions: Vec<Point>,
    /// By bus, whether its position is our guess.
    pub guessed: Vec<bool>,
}

impl Geography {
    /// `None` unless the buses lie at two places or more.
    pub(super) fn new(network: &Network) -> Option<Self> {
        let mut known: Vec<_> = network.buses().iter().map(|bus| bus.position).collect();
        forget_placeholders(&mut known);
        let extent = Extent::of(known.iter().flatten().copied());
        (extent.span() > 0.0).then(|| Self {
            positions: complete(network.forest(), &known, extent),
            guessed: known.iter().map(Option::is_none).collect(),
        })
    }

    /// The factors that put north up on a screen, and keep shapes true if they look like degrees.
    pub(super) fn projection(&self) -> Point {
        let extent = Extent::of(self.positions.iter().copied());
        let [x, y] = extent.corner;
        let degrees = x.abs() <= 180.0 && y.abs() <= 80.0 && extent.span() < 2.0;
        let stretch = if degrees { y.to_radians().cos() } else { 1.0 };
        [stretch, -1.0]
    }
}

/// Exports write 0, 0 for a bus whose place is unknown. Far from all others, it is taken so.
fn forget_placeholders(known: &mut [Option<Point>]) {
    const ORIGIN: Point = [0.0, 0.0];
    let others = Extent::of(known.iter().flatten().copied().filter(|&point| point != ORIGIN));
    if others.span() > 0.0 && distance(ORIGIN, others.corner) > 20.0 * others.span() {
        known.iter_mut().filter(|point| **point == Some(ORIGIN)).for_each(|point| *point = None);
    }
}

/// A bus on the way to a known one is spaced evenly along that way. The rest fan out.
fn complete(forest: &Forest, known: &[Option<Point>], extent: Extent) -> Vec<Point> {
    let step = usual_length(forest, known).unwrap_or(extent.span() / (known.len() as f64).sqrt());
    // By bus, how many lines below it the nearest known bus is, and where.
    let mut nearest: Vec<_> = known.iter().map(|point| point.map(|point| (0.0, point))).collect();
    for &bus in forest.order().iter().rev() {
        if let (Some(up), Some((hops, point))) = (forest.uplink(bus), nearest[bus.index()]) {
            let above = &mut nearest[up.parent.index()];
            if above.is_none_or(|(least, _)| hops + 1.0 < least) {
                *above = Some((hops + 1.0, point));
            }
        }
    }
    let mut positions = vec![[0.0; 2]; known.len()];
    let mut spare = extent.corner;
    for root in forest.roots() {
        positions[root.index()] = match nearest[root.index()] {
            Some((hops, [x, y])) => [x - hops * step, y],
            None => {
                spare[1] -= 2.0 * step;
                spare
            }
        };
    }
    for &bus in forest.order() {
        let [x, y] = positions[bus.index()];
        let from = forest.uplink(bus).map_or([x, y], |up| positions[up.parent.index()]);
        let (led, loose): (Vec<_>, Vec<_>) =
            forest.children(bus).partition(|child| nearest[child.index()].is_some());
        for (child, (hops, to)) in led.iter().filter_map(|c| Some((c, nearest[c.index()]?))) {
            let back = hops / (hops + 1.0);
            positions[child.index()] = [to[0] + back * (x - to[0]), to[1] + back * (y - to[1])];
        }
        let heading =
            (y - from[1]).atan2(x - from[0]) + if led.is_empty() { 0.0 } else { FRAC_PI_2 };
        for (index, child) in loose.iter().enumerate() {
            let angle = heading + 2.0 * ((index as f64 + 0.5) / loose.len() as f64 - 0.5);
            positions[child.index()] = [x + step * angle.cos(), y + step * angle.sin()];
        }
    }
    positions
}

/// The median length of the lines whose two ends are known and apart.
fn usual_length(forest: &Forest, known: &[Option<Point>]) -> Option<f64> {
    let lengths = forest.order().iter().filter_map(|&bus| {
        Some(distance(known[bus.index()]?, known[forest.uplink(bus)?.parent.index()]?))
    });
    let mut lengths: Vec<f64> = lengths.filter(|&length| length > 0.0).collect();
    lengths.sort_by(f64::total_cmp);
    lengths.get(lengths.len() / 2).copied()
}

pub(super) fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}
