//! A grid of values, and the greatest of them along straight spans.

use super::{Point, Stated};
use crate::error::{Place, Result};
use crate::io::limits::{GRID_CELLS, LARGEST};

/// An open file, of which only the header has been read.
pub(in crate::io) struct Grid {
    pub place: Place,
    pub frame: Frame,
    pub crs: Stated,
    pub(super) cells: Box<dyn Cells>,
}

/// What a reader finds in a header. The error is a sentence about the file.
pub(super) type Opened = Result<(Frame, Stated, Box<dyn Cells>), String>;

pub(super) trait Cells {
    /// Tells `meet` the span and the value of each touch, but for cells without data.
    fn read(&mut self, touches: Vec<Touch>, meet: &mut dyn FnMut(u32, f64)) -> Result<(), String>;
}

/// A span passes through a cell.
#[derive(Clone, Copy)]
pub(super) struct Touch {
    pub row: u32,
    pub column: u32,
    pub span: u32,
}

/// Where the cells lie.
#[derive(Clone, Copy)]
pub(in crate::io) struct Frame {
    /// Columns and rows.
    pub(super) size: [u32; 2],
    /// The outer corner of the first cell.
    pub(super) origin: Point,
    /// The step from one column to the next.
    pub(super) across: Point,
    /// The step from one row to the next.
    pub(super) down: Point,
}

impl Frame {
    pub(super) fn checked(self) -> Result<Self, String> {
        let is_finite = self.corners().as_flattened().iter().all(|value| value.abs() <= LARGEST);
        match is_finite && self.cell_area().is_normal() && !self.size.contains(&0) {
            true => Ok(self),
            false => Err("its cells have no size or no place; export the map again".into()),
        }
    }

    pub(in crate::io) fn corners(&self) -> [Point; 4] {
        let [columns, rows] = self.size.map(f64::from);
        [[0.0, 0.0], [columns, 0.0], [0.0, rows], [columns, rows]].map(|[column, row]| {
            [0, 1]
                .map(|axis| self.origin[axis] + column * self.across[axis] + row * self.down[axis])
        })
    }

    pub(in crate::io) fn holds(&self, point: Point) -> bool {
        let cell = self.cell(point);
        (0..2).all(|axis| (0.0..f64::from(self.size[axis])).contains(&cell[axis]))
    }

    fn cell_area(&self) -> f64 {
        self.across[0] * self.down[1] - self.across[1] * self.down[0]
    }

    /// The column and the row, with their fractions.
    fn cell(&self, point: Point) -> Point {
        let [x, y] = [point[0] - self.origin[0], point[1] - self.origin[1]];
        let Self { across, down, .. } = self;
        if across[1] == 0.0 && down[0] == 0.0 {
            // One rounding, so that a point on an edge stays on it.
            return [x / across[0], y / down[1]];
        }
        [x * down[1] - y * down[0], y * across[0] - x * across[1]].map(|own| own / self.cell_area())
    }

    /// Each row that the span passes through, with the columns there. A cell holds the two of its
    /// edges that face the origin.
    fn crossed(&self, span: [Point; 2]) -> impl Iterator<Item = (u32, std::ops::Range<u32>)> {
        let [a, b] = span.map(|point| self.cell(point));
        let [top, bottom] = if a[1] <= b[1] { [a, b] } else { [b, a] };
        let [columns, rows] = self.size;
        // A cast to `u32` turns what is negative into 0.
        let within = |first: f64, end: f64, most: u32| first as u32..(end as u32).min(most);
        let column_at =
            move |row: f64| top[0] + (bottom[0] - top[0]) * (row - top[1]) / (bottom[1] - top[1]);
        within(top[1].floor(), bottom[1].floor() + 1.0, rows).map(move |row| {
            let (start, end) = (f64::from(row), f64::from(row) + 1.0);
            let enters = if start <= top[1] { top[0] } else { column_at(start) };
            let leaves = if end >= bottom[1] { bottom[0] } else { column_at(end) };
            // The point at which it enters the next row is not in this one.
            let is_open = end <= bottom[1] && leaves > enters;
            let after = if is_open { leaves.ceil() } else { enters.max(leaves).floor() + 1.0 };
            (row, within(enters.min(leaves).floor(), after, columns))
        })
    }
}

impl Grid {
    /// For each span, the greatest value of the cells that it passes through, if any has data.
    ///
    /// `None` if no span passes through any cell.
    pub(in crate::io) fn greatest(
        &mut self,
        spans: &[[Point; 2]],
    ) -> Result<Option<Vec<Option<f64>>>> {
        let (mut touches, mut steps) = (Vec::new(), 0);
        for (&ends, span) in spans.iter().zip(0..) {
            for (row, columns) in self.frame.crossed(ends) {
                steps += columns.len().max(1);
                if steps > GRID_CELLS {
                    return Err(self.place.error(format!(
                        "the lines pass through more than the limit of {GRID_CELLS} of its cells; \
                         make the cells larger, or correct the buses that lie far off"
                    )));
                }
                touches.extend(columns.map(|column| Touch { row, column, span }));
            }
        }
        if touches.is_empty() {
            return Ok(None);
        }
        let mut greatest = vec![None; spans.len()];
        // Not every file declares its mark for no data, which is often NaN or the largest number.
        let mut meet = |span: u32, value: f64| {
            let own = &mut greatest[span as usize];
            if value.abs() <= LARGEST && own.is_none_or(|own| value > own) {
                *own = Some(value);
            }
        };
        self.cells.read(touches, &mut meet).map_err(|why| self.place.error(why))?;
        Ok(Some(greatest))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::Frame;

    /// Every span between points at half cells, so edges and corners are met in every way.
    #[test]
    fn a_span_crosses_the_cells_that_hold_a_point_of_it() {
        let frame = Frame { size: [3, 2], origin: [0.0; 2], across: [2.0, 0.0], down: [0.0, 2.0] };
        let points = || (-1..=7).flat_map(|x| (-1..=5).map(move |y| [x, y]));
        // It meets the edges at multiples of 1/840 of its length, so these steps skip no cell.
        const STEPS: i32 = 1680;
        for (a, b) in points().flat_map(|a| points().map(move |b| (a, b))) {
            let at = |step: i32, axis: usize| {
                (a[axis] * (STEPS - step) + b[axis] * step).div_euclid(2 * STEPS)
            };
            let mut expected: Vec<_> = (0..=STEPS).map(|step| (at(step, 1), at(step, 0))).collect();
            expected.dedup();
            expected.retain(|(row, column)| (0..2).contains(row) && (0..3).contains(column));
            let crossed = frame.crossed([a, b].map(|point| point.map(f64::from)));
            let crossed = crossed.flat_map(|(row, own)| own.map(move |at| (row as i32, at as i32)));
            assert_eq!(BTreeSet::from_iter(crossed), BTreeSet::from_iter(expected), "{a:?} {b:?}");
        }
    }
}
