//! For each sum of money, the best choice among projects whose savings simply add up.

use super::model::Model;
use super::world::Linear;

/// Beyond this many choices, those that shed nearly the same as a cheaper one are dropped.
const MOST_POINTS: usize = 50_000;

#[derive(Clone, Copy)]
struct Point {
    cost: f64,
    shed: f64,
    /// Its place among the choices for the projects before, and its place in this one's menu.
    before: usize,
    pick: usize,
}

pub(super) struct Frontier {
    /// Each project that can save anything, and the choices up to it by rising cost.
    layers: Vec<(usize, Vec<Point>)>,
    /// The shed of the others.
    constant: f64,
    /// The most that dropping choices may have added to a shed.
    pub error: f64,
}

impl Frontier {
    pub(super) fn new(
        model: &Model,
        linear: &Linear,
        projects: impl Iterator<Item = usize>,
        limit: f64,
    ) -> Self {
        let mut frontier = Self { layers: Vec::new(), constant: 0.0, error: 0.0 };
        let start = [Point { cost: 0.0, shed: 0.0, before: 0, pick: 0 }];
        for project in projects {
            let sheds = &linear[project];
            if sheds.iter().all(|&shed| shed >= sheds[0]) {
                frontier.constant += sheds[0];
                continue;
            }
            let earlier = frontier.layers.last().map_or(&start[..], |layer| &layer.1[..]);
            let mut points = Vec::new();
            for (pick, (offer, shed)) in model.menus[project].iter().zip(sheds).enumerate() {
                points.extend(earlier.iter().enumerate().map(|(before, own)| Point {
                    cost: own.cost + offer.cost,
                    shed: own.shed + shed,
                    before,
                    pick,
                }));
            }
            points.retain(|point| point.cost <= limit);
            points.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            points.dedup_by(|dearer, kept| dearer.shed >= kept.shed);
            if points.len() > MOST_POINTS {
                let step = (points[0].shed - points[points.len() - 1].shed) / MOST_POINTS as f64;
                points.dedup_by(|dearer, kept| dearer.shed >= kept.shed - step);
                frontier.error += step;
            }
            frontier.layers.push((project, points));
        }
        frontier
    }

    fn place(points: &[Point], money: f64) -> usize {
        points.partition_point(|point| point.cost <= money) - 1
    }

    /// The least shed for this much money, which is not negative.
    pub(super) fn least(&self, money: f64) -> f64 {
        let best = self.layers.last().map(|(_, points)| points[Self::place(points, money)].shed);
        self.constant + best.unwrap_or(0.0)
    }

    /// Each project of that choice, with its place in the menu.
    pub(super) fn picks(&self, money: f64) -> impl Iterator<Item = (usize, usize)> + '_ {
        let mut place = self.layers.last().map_or(0, |(_, points)| Self::place(points, money));
        self.layers.iter().rev().map(move |(project, points)| {
            let point = points[place];
            place = point.before;
            (*project, point.pick)
        })
    }
}
