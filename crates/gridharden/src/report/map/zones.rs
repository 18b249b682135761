//! The polygons of the storms' zones, cut to the canvas and thinned to what can be seen.

use super::geography::distance;
use crate::report::columns::clipped;
use crate::report::svg::{Key, Path, Point};
use crate::study::{Outline, Study};
use crate::wording::whole_id;

/// A corner that is nearer than this to the one before it is left out.
const FINEST: f64 = 1.0;
/// A fill, an edge and its dashes for each zone. Further zones share the last look.
const LOOKS: [(&str, &str, &str); 4] = [
    ("#4aa3df", "#3d86b8", "5 3"),
    ("#e0b400", "#a88700", "2 3"),
    ("#b06ad0", "#8b54a5", "8 3 2 3"),
    ("#7d8b99", "#7d8b99", "10 4"),
];

/// All the polygons that have one look.
#[derive(Debug)]
pub(super) struct Zone {
    /// One element for each polygon.
    pub paths: Vec<String>,
    look: usize,
    name: String,
}

/// The zones of `outlines` that a storm strikes. `place` puts a point on a canvas of `size`.
pub(super) fn drawn(
    study: &Study,
    outlines: &[Outline],
    size: Point,
    place: impl Fn(Point) -> Point,
) -> Vec<Zone> {
    let storms = || study.threat.storms.iter();
    // An intensity may go by zones that the storm does not list.
    let by_intensity = storms().any(|storm| storm.intensity.is_some());
    let is_struck = |outline: &&Outline| {
        let mut named = storms().flat_map(|storm| storm.zones.iter().flatten());
        by_intensity || named.any(|zone| whole_id(zone) == whole_id(&outline.zone))
    };
    let mut names: Vec<&str> = Vec::new();
    let mut zones: Vec<Zone> = Vec::new();
    for outline in outlines.iter().filter(is_struck) {
        let number = names.iter().position(|name| *name == outline.zone).unwrap_or(names.len());
        if number == names.len() {
            names.push(&outline.zone);
            match zones.get_mut(LOOKS.len() - 1) {
                Some(last) => last.name = "Other zones".into(),
                None => {
                    let name = format!("Zone: {}", clipped(&outline.zone, 22));
                    zones.push(Zone { paths: Vec::new(), look: number, name });
                }
            }
        }
        let rings = outline.rings.iter().map(|ring| {
            let mut corners = cut(ring.iter().map(|&corner| place(corner)).collect(), size);
            corners.dedup_by(|next, kept| distance(*next, *kept) < FINEST);
            if corners.len() < 3 { String::new() } else { format!("{}z", Path::through(corners)) }
        });
        let path = format!(r#"<path d="{}"/>"#, rings.collect::<String>());
        zones[number.min(LOOKS.len() - 1)].paths.push(path);
    }
    zones
}

impl Zone {
    /// `paths` in its look.
    pub(super) fn draw(&self, paths: &str) -> String {
        let (fill, edge, dashes) = LOOKS[self.look];
        format!(
            r#"<g class="zone" fill="{fill}" fill-opacity="0.13" fill-rule="evenodd" stroke="{edge}" stroke-width="0.8" stroke-dasharray="{dashes}">{paths}</g>"#
        )
    }

    pub(super) fn key(&self) -> Key {
        (self.draw(r#"<path d="M-11-7h22v14h-22z"/>"#), self.name.clone())
    }
}

/// The part of a ring that is on the canvas, cut along one side after the other.
fn cut(mut ring: Vec<Point>, size: Point) -> Vec<Point> {
    for (axis, limit, sign) in
        [(0, 0.0, 1.0), (0, size[0], -1.0), (1, 0.0, 1.0), (1, size[1], -1.0)]
    {
        let inside = |point: Point| sign * (point[axis] - limit);
        let mut kept = Vec::new();
        for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            if inside(from) >= 0.0 {
                kept.push(from);
            }
            if (inside(from) >= 0.0) != (inside(to) >= 0.0) {
                let share = inside(from) / (inside(from) - inside(to));
                kept.push([0, 1].map(|i| from[i] + share * (to[i] - from[i])));
            }
        }
        ring = kept;
    }
    ring.retain(|corner| corner.iter().all(|part| part.is_finite()));
    ring
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_ring_is_cut_where_it_leaves_the_canvas() {
        let ring = vec![[-4.0, 2.0], [4.0, 2.0], [4.0, 18.0], [-4.0, 18.0]];
        let expected = [[0.0, 2.0], [4.0, 2.0], [4.0, 10.0], [0.0, 10.0]];
        assert_eq!(super::cut(ring, [10.0, 10.0]), expected);
    }
}
