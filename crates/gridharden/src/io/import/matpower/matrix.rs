//! The one type of value: a matrix of numbers.

use crate::io::limits::CELLS;

pub(super) type Outcome<T> = Result<T, String>;

#[derive(Clone, Default)]
pub(super) struct Matrix {
    pub rows: usize,
    pub columns: usize,
    /// Row by row.
    pub cells: Vec<f64>,
    /// Whether it came from a comparison, so that as an index it picks where it is true.
    pub is_mask: bool,
    /// The line of the file that each row was written on, where that is known.
    pub lines: Vec<usize>,
}

impl Matrix {
    pub(super) fn from_fn(
        rows: usize,
        columns: usize,
        cell: impl Fn(usize, usize) -> f64,
    ) -> Outcome<Self> {
        if rows.max(1).saturating_mul(columns.max(1)) > CELLS {
            return Err(format!("a matrix is over the limit of {CELLS} numbers"));
        }
        let cells = (0..rows * columns).map(|at| cell(at / columns, at % columns)).collect();
        Ok(Self { rows, columns, cells, ..Self::default() })
    }

    pub(super) fn scalar(value: f64) -> Self {
        Self { rows: 1, columns: 1, cells: vec![value], ..Self::default() }
    }

    pub(super) fn as_scalar(&self) -> Outcome<f64> {
        match self.cells[..] {
            [value] => Ok(value),
            _ => Err("a single number is needed".into()),
        }
    }

    /// A single row or column repeats, as in MATLAB's arithmetic.
    fn at(&self, row: usize, column: usize) -> f64 {
        self.cells[row % self.rows * self.columns + column % self.columns]
    }

    pub(super) fn map(mut self, function: impl Fn(f64) -> f64) -> Self {
        self.cells.iter_mut().for_each(|cell| *cell = function(*cell));
        Self { is_mask: false, ..self }
    }

    pub(super) fn transposed(&self) -> Outcome<Self> {
        let transposed = Self::from_fn(self.columns, self.rows, |i, j| self.at(j, i))?;
        Ok(Self { is_mask: self.is_mask, ..transposed })
    }

    pub(super) fn combine(&self, sign: &str, other: &Self) -> Outcome<Self> {
        let (single, other_single) = (self.cells.len() == 1, other.cells.len() == 1);
        let function: fn(f64, f64) -> f64 = match sign {
            "+" => |a, b| a + b,
            "-" => |a, b| a - b,
            ".*" => |a, b| a * b,
            "./" => |a, b| a / b,
            ".^" => f64::powf,
            "*" if single || other_single => |a, b| a * b,
            "/" if other_single => |a, b| a / b,
            "^" if single && other_single => f64::powf,
            "==" => |a, b| f64::from(a == b),
            "~=" => |a, b| f64::from(a != b),
            "<" => |a, b| f64::from(a < b),
            ">" => |a, b| f64::from(a > b),
            "<=" => |a, b| f64::from(a <= b),
            ">=" => |a, b| f64::from(a >= b),
            "&" | "&&" => |a, b| f64::from(a != 0.0 && b != 0.0),
            "|" | "||" => |a, b| f64::from(a != 0.0 || b != 0.0),
            _ => return Err(format!("`{sign}` of whole matrices is not evaluated")),
        };
        let size = |a: usize, b: usize| match (a, b) {
            (1, size) | (size, 1) => Ok(size),
            _ if a == b => Ok(a),
            _ => Err(format!("the two sides of `{sign}` differ in size")),
        };
        let (rows, columns) = (size(self.rows, other.rows)?, size(self.columns, other.columns)?);
        let result = Self::from_fn(rows, columns, |i, j| function(self.at(i, j), other.at(i, j)))?;
        Ok(Self { is_mask: !sign.ends_with(['+', '-', '*', '/', '^']), ..result })
    }

    /// Puts `other` below this one.
    pub(super) fn stack(&mut self, other: Self) -> Outcome<()> {
        if self.cells.is_empty() {
            *self = other;
        } else if other.columns == self.columns && self.cells.len() <= CELLS {
            self.rows += other.rows;
            self.cells.extend(other.cells);
            self.lines.extend(other.lines);
            self.is_mask &= other.is_mask;
        } else if !other.cells.is_empty() {
            let (own, other) = (self.columns, other.columns);
            return Err(format!("this row has {other} numbers, and those above it have {own}"));
        }
        Ok(())
    }

    /// The `parts` side by side.
    pub(super) fn beside(mut parts: Vec<Self>) -> Outcome<Self> {
        parts.retain(|part| !part.cells.is_empty());
        let rows = parts.first().map_or(0, |part| part.rows);
        if parts.iter().any(|part| part.rows != rows) {
            return Err("the parts of this row differ in height".into());
        }
        let row = |row| parts.iter().flat_map(move |part: &Self| part.row(row));
        let cells: Vec<f64> = (0..rows).flat_map(row).copied().collect();
        let is_mask = parts.iter().all(|part| part.is_mask);
        Ok(Self { rows, columns: cells.len() / rows.max(1), cells, is_mask, lines: Vec::new() })
    }

    pub(super) fn row(&self, row: usize) -> &[f64] {
        &self.cells[row * self.columns..][..self.columns]
    }

    /// The positions from 0 that this picks, as an index among `size`.
    pub(super) fn positions(&self, size: usize) -> Outcome<Vec<usize>> {
        let picked = (1..).zip(&self.cells).filter(|&(_, &cell)| !self.is_mask || cell != 0.0);
        let position = |(count, &cell): (u32, &f64)| {
            let index = if self.is_mask { f64::from(count) } else { cell };
            let fits = index >= 1.0 && index <= size as f64 && index.fract() == 0.0;
            fits.then(|| index as usize - 1)
                .ok_or_else(|| format!("index {index} is not from 1 to {size}"))
        };
        picked.map(position).collect()
    }

    pub(super) fn part(&self, [rows, columns]: &[Vec<usize>; 2]) -> Outcome<Self> {
        Self::from_fn(rows.len(), columns.len(), |i, j| self.at(rows[i], columns[j]))
    }

    /// Adds rows and columns of zeros, written at `line`, until it has the cells of `index`.
    pub(super) fn grow(&mut self, index: &[Vec<usize>; 2], line: usize) -> Outcome<usize> {
        let size = |side: usize, own| index[side].iter().map(|at| at + 1).fold(own, usize::max);
        let (rows, columns) = (size(0, self.rows), size(1, self.columns));
        if (rows, columns) == (self.rows, self.columns) {
            return Ok(0);
        }
        let cell = |i, j| if i < self.rows && j < self.columns { self.at(i, j) } else { 0.0 };
        let grown = Self::from_fn(rows, columns, cell)?;
        *self = Self { lines: std::mem::take(&mut self.lines), ..grown };
        self.lines.resize(rows, line);
        Ok(self.cells.len().max(rows))
    }

    /// Takes out the whole rows or the whole columns of `index`.
    pub(super) fn delete(&mut self, index: &[Vec<usize>; 2]) -> Outcome<usize> {
        let sizes = [self.rows, self.columns];
        let rest = [0, 1].map(|side| {
            let mut stays = vec![true; sizes[side]];
            index[side].iter().for_each(|&at| stays[at] = false);
            (0..sizes[side]).filter(|&at| stays[at]).collect::<Vec<_>>()
        });
        let kept = match rest {
            [rows, columns] if columns.is_empty() => [rows, (0..self.columns).collect()],
            [rows, columns] if rows.is_empty() => [(0..self.rows).collect(), columns],
            _ => return Err("only whole rows or whole columns can be deleted".into()),
        };
        let lines = kept[0].iter().filter_map(|&row| self.lines.get(row).copied()).collect();
        *self = Self { lines, ..self.part(&kept)? };
        Ok(sizes[0].max(1) * sizes[1].max(1))
    }

    /// Sets a part, and returns how many cells that is.
    pub(super) fn assign(&mut self, index: &[Vec<usize>; 2], value: &Self) -> Outcome<usize> {
        let [rows, columns] = index;
        let count = rows.len().saturating_mul(columns.len());
        let is_vector =
            (rows.len() == 1 || columns.len() == 1) && value.rows.min(value.columns) == 1;
        let fits = value.cells.len() == count && (is_vector || value.rows == rows.len());
        if count > CELLS || !fits && value.cells.len() != 1 {
            return Err("the two sides of `=` differ in size".into());
        }
        let cells = rows.iter().flat_map(|row| columns.iter().map(move |column| (row, column)));
        for ((row, column), &cell) in cells.zip(value.cells.iter().cycle()) {
            self.cells[row * self.columns + column] = cell;
        }
        Ok(count)
    }
}
