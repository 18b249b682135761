//! The box around some points, and what two such boxes say about their coordinate systems.

use std::fmt;

use crate::io::map::Point;

/// Of two layers on one map, neither is this many times the size of the other.
const OUT_OF_SCALE: f64 = 1_000.0;

#[derive(Clone, Copy)]
pub(super) struct Extent {
    least: Point,
    most: Point,
}

impl Extent {
    pub(super) fn of(points: impl Iterator<Item = Point>) -> Option<Self> {
        points.map(|point| Self { least: point, most: point }).reduce(|a, b| Self {
            least: [0, 1].map(|axis| a.least[axis].min(b.least[axis])),
            most: [0, 1].map(|axis| a.most[axis].max(b.most[axis])),
        })
    }

    fn size(self) -> f64 {
        (self.most[0] - self.least[0]).max(self.most[1] - self.least[1])
    }

    /// The widest gap along an axis; not above 0 if the two overlap.
    fn gap(self, other: Self) -> f64 {
        let along = |axis: usize| {
            (self.least[axis] - other.most[axis]).max(other.least[axis] - self.most[axis])
        };
        along(0).max(along(1))
    }

    fn could_be_degrees(self) -> bool {
        self.least.iter().chain(&self.most).all(|value| value.abs() <= 180.0)
    }

    /// The sign, if there is a plain one, that these buses and the polygons are not on one map.
    pub(super) fn mismatch(self, polygons: Self) -> Option<&'static str> {
        let sizes = [self.size(), polygons.size()];
        let (smaller, larger) = (sizes[0].min(sizes[1]), sizes[0].max(sizes[1]));
        let far_apart = self.gap(polygons) > 10.0 * larger;
        let swap = |[x, y]: Point| [y, x];
        let swapped = Self { least: swap(self.least), most: swap(self.most) };
        let unlike = far_apart || (smaller > 0.0 && larger > OUT_OF_SCALE * smaller);
        match (self.could_be_degrees(), polygons.could_be_degrees()) {
            _ if far_apart && swapped.gap(polygons) <= 0.0 => {
                Some("`x` and `y` look swapped (longitude is `x`, and comes first)")
            }
            (false, true) if unlike => Some("the polygons look like degrees and the buses do not"),
            (true, false) if unlike => Some("the buses look like degrees and the polygons do not"),
            _ => far_apart.then_some("they lie far apart"),
        }
    }
}

impl fmt::Display for Extent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ([west, south], [east, north]) = (self.least, self.most);
        write!(f, "x {west:?} to {east:?}, y {south:?} to {north:?}")
    }
}
