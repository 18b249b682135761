//! Which lines and generators a polygon touches, in the plane.

use rstar::primitives::{GeomWithData, Line as Segment};
use rstar::{AABB, RTree};
use rustc_hash::FxHashSet;

use crate::io::map::Point;
use crate::network::Item;

/// Each item as the straight span between its buses. A generator's has no length.
pub(super) struct Spans(RTree<GeomWithData<Segment<Point>, Item>>);

impl Spans {
    pub(super) fn new(spans: impl Iterator<Item = (Item, [Point; 2])>) -> Self {
        let spans = spans.map(|(item, [from, to])| GeomWithData::new(Segment::new(from, to), item));
        Self(RTree::bulk_load(spans.collect()))
    }

    /// The items with any point within the polygon or on its edge. A ring within another is a hole.
    ///
    /// A span that meets no edge lies on the same side as its start, which is inside if a ray from
    /// it to the east crosses an odd number of edges.
    ///
    /// Each comparison takes one of the `steps`. `None` if they run out.
    pub(super) fn touching(
        &self,
        rings: &[Vec<Point>],
        steps: &mut usize,
    ) -> Option<FxHashSet<Item>> {
        let west = rings.iter().flatten().map(|corner| corner[0]).fold(f64::INFINITY, f64::min);
        let (mut met, mut inside) = (FxHashSet::default(), FxHashSet::default());
        for ring in rings {
            for (&a, &b) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                let strip = AABB::from_corners([west, a[1]], [a[0].max(b[0]), b[1]]);
                for span in self.0.locate_in_envelope_intersecting(strip) {
                    *steps = steps.checked_sub(1)?;
                    let Segment { from, to } = *span.geom();
                    if meet([a, b], [from, to]) {
                        met.insert(span.data);
                    }
                    let crossed = from[0] >= west
                        && (a[1] > from[1]) != (b[1] > from[1])
                        && (side([a, b], from) > 0) == (b[1] > a[1]);
                    if crossed && !inside.insert(span.data) {
                        inside.remove(&span.data);
                    }
                }
            }
        }
        met.extend(inside);
        Some(met)
    }
}

/// 1 if `point` is to the left of the way from `a` to `b`, −1 to the right, 0 in line with it.
fn side([a, b]: [Point; 2], point: Point) -> i8 {
    let area = (b[0] - a[0]) * (point[1] - a[1]) - (b[1] - a[1]) * (point[0] - a[0]);
    i8::from(area > 0.0) - i8::from(area < 0.0)
}

fn meet(one: [Point; 2], other: [Point; 2]) -> bool {
    let straddles = |line, [a, b]: [Point; 2]| side(line, a) * side(line, b) <= 0;
    let reaches = |[a, b]: [Point; 2], [c, d]: [Point; 2]| {
        (0..2).all(|axis| a[axis].max(b[axis]) >= c[axis].min(d[axis]))
    };
    reaches(one, other) && reaches(other, one) && straddles(one, other) && straddles(other, one)
}

#[cfg(test)]
mod tests {
    use super::{Point, Spans};
    use crate::network::{Item, LineId};

    #[test]
    fn a_span_is_touched_if_any_part_of_it_is_inside_or_on_the_edge() {
        let diamond = vec![[5.0, 0.0], [10.0, 5.0], [5.0, 10.0], [0.0, 5.0], [5.0, 0.0]];
        let hole = vec![[4.0, 4.0], [6.0, 4.0], [6.0, 6.0], [4.0, 6.0]];
        let cases: [([Point; 2], bool); 11] = [
            ([[2.0, 5.0], [3.0, 5.0]], true),
            ([[-9.0, 2.0], [20.0, 2.0]], true),
            ([[8.0, 5.0], [8.0, 5.0]], true),
            ([[2.5, 2.5], [2.5, 2.5]], true),
            ([[10.0, 5.0], [12.0, 5.0]], true),
            ([[5.0, 5.0], [7.0, 5.0]], true),
            ([[4.5, 5.0], [5.5, 5.0]], false),
            ([[-3.0, 5.0], [-1.0, 5.0]], false),
            ([[1.0, 1.0], [-1.0, 4.0]], false),
            ([[-1.0, 1.0], [2.0, 0.0]], false),
            ([[11.0, 6.0], [12.0, 7.0]], false),
        ];
        for (span, expected) in cases {
            let spans = Spans::new([(Item::Line(LineId::new(0)), span)].into_iter());
            assert!(!expected || spans.touching(std::slice::from_ref(&diamond), &mut 0).is_none());
            let reversed = diamond.iter().rev().copied().collect();
            for outline in [diamond.clone(), reversed] {
                let touched = spans.touching(&[outline, hole.clone()], &mut 9).unwrap();
                assert_eq!(!touched.is_empty(), expected, "{span:?}");
            }
        }
    }
}
