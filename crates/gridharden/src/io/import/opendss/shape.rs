//! The curves that set the size of a load: load shapes in actual kW, and growth over the years.
//!
//! Most load shapes are only factors, which are not used, so points are read only when needed.

use std::rc::Rc;

use num_complex::Complex64;

use super::class::Class;
use super::files::Files;
use super::token::Tokens;
use super::value::{Reading, Value};
use crate::error::{Place, Position, Result};
use crate::wording::quoted;

/// Where one series of a shape is written.
#[derive(Clone)]
enum Series {
    /// A list, or a file in the place of one: `(file=kw.csv col=2 header=yes)`.
    List(Rc<str>),
    /// By the property that names it, a file whose rows have this many columns, and which of them.
    File { property: &'static str, name: Rc<str>, column: usize, columns: usize },
}

#[derive(Clone, Default)]
pub(super) struct Shape {
    /// kW and kvar, or years and the yearly factor from each on.
    series: [Option<Series>; 2],
    count: Option<usize>,
    /// Whether each row of a file starts with its hour.
    has_hours: bool,
    pub is_actual: bool,
    is_read: bool,
    /// For a shape in actual kW: its largest point, and the kvar at that time.
    pub peak: Option<Complex64>,
    /// For a growth shape.
    rates: Rc<[(f64, f64)]>,
}

impl Shape {
    pub(super) fn set(&mut self, class: Class, name: &'static str, value: Value) -> Reading<()> {
        let (grows, hours) = (class == Class::GrowthShape, usize::from(self.has_hours));
        let list = || Some(Series::List(value.0.into()));
        let file = |column, columns| {
            Some(Series::File { property: name, name: value.0.into(), column, columns })
        };
        match name {
            "npts" => self.count = value.number().ok().map(|n| n as usize).filter(|&n| n > 0),
            "interval" | "sinterval" | "minterval" => self.has_hours = value.number() == Ok(0.0),
            "useactual" => self.is_actual = value.flag()?,
            "action" if value.initial() == Some('n') => {
                (self.is_actual, self.series) = (false, [None, None]);
            }
            "mult" if grows => self.series[1] = list(),
            "mult" | "pmult" | "year" => self.series[0] = list(),
            "qmult" => self.series[1] = list(),
            "csvfile" | "sngfile" | "dblfile" if grows => self.series = [file(0, 2), file(1, 2)],
            "csvfile" | "sngfile" | "dblfile" => self.series[0] = file(hours, hours + 1),
            "pqcsvfile" => self.series = [file(hours, hours + 2), file(hours + 1, hours + 2)],
            _ => return Ok(()),
        }
        (self.is_read, self.peak) = (false, None);
        Ok(())
    }

    /// Reads the points at the end of a command, if they matter. Gives a file that is missing.
    pub(super) fn settle(
        &mut self,
        class: Class,
        files: &mut Files,
        place: &Place,
    ) -> Result<Option<String>> {
        let matters = self.is_actual || class == Class::GrowthShape;
        if !matters || std::mem::replace(&mut self.is_read, true) {
            return Ok(None);
        }
        let mut points = [Vec::new(), Vec::new()];
        for (series, points) in self.series.iter().zip(&mut points) {
            let Some(series) = series else { continue };
            match series.read(self.count.unwrap_or(usize::MAX), files, place)? {
                Ok(read) => *points = read,
                Err(missing) => return Ok(Some(missing)),
            }
        }
        let [first, second] = points;
        if class == Class::GrowthShape {
            self.rates = first.into_iter().map(f64::round).zip(second).collect();
        } else {
            let largest = first.iter().enumerate().rev();
            let largest = largest.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
            let kvar = |at| second.get(at).copied().unwrap_or(0.0);
            self.peak = largest.map(|(at, &kw)| Complex64::new(kw, kvar(at)));
        }
        Ok(None)
    }

    /// The factor on a load in `year`.
    pub(super) fn growth(&self, year: f64) -> f64 {
        let ends = self.rates.iter().skip(1).map(|&(from, _)| from.min(year)).chain([year]);
        let spans = self.rates.iter().zip(ends);
        spans.map(|(&(from, rate), until)| rate.powf((until - from).max(0.0))).product()
    }
}

/// The points, or else the name of the file that should hold them.
type Points = std::result::Result<Vec<f64>, String>;

impl Series {
    fn read(&self, most: usize, files: &mut Files, place: &Place) -> Result<Points> {
        let text = match self {
            Self::List(text) => text,
            Self::File { property, name, column, columns } => {
                let layout = Layout { property, column: *column, columns: *columns, header: false };
                return layout.read(name, most, files, place);
            }
        };
        files.charge(text.len(), place)?;
        let mut given = Tokens::new(text);
        let Some((property, name)) = given.next().and_then(|f| Some((f.name?, f.value.0))) else {
            let points = Value(text).items().take(most).map(|item| point(item, place));
            return points.collect::<Result<_>>().map(Ok);
        };
        let property = &property.to_ascii_lowercase();
        let mut layout = Layout { property, column: 0, columns: 1, header: false };
        for option in given {
            let fault =
                |why| place.error(format!("{} follows {name}, {why}", quoted(option.value.0)));
            match option.name.and_then(|name| Value(name).initial()) {
                Some('c') => layout.column = option.value.count(1 << 20).map_err(fault)? - 1,
                Some('h') => layout.header = option.value.flag().map_err(fault)?,
                _ => {}
            }
        }
        layout.read(name, most, files, place)
    }
}

/// Where a series is in its file.
struct Layout<'a> {
    property: &'a str,
    column: usize,
    columns: usize,
    header: bool,
}

impl Layout<'_> {
    fn read(&self, name: &str, most: usize, files: &mut Files, place: &Place) -> Result<Points> {
        let width = match self.property {
            "sngfile" => 4,
            "dblfile" => 8,
            _ => {
                let Some(file) = files.open(name, place)? else { return Ok(Err(name.into())) };
                let rows = (1..).zip(file.text.lines()).skip(usize::from(self.header));
                let cells =
                    rows.filter_map(|(line, row)| Some((line, Tokens::new(row).nth(self.column)?)));
                let whole = Place::whole_file(&file.name);
                let points = cells.take(most).map(|(line, cell)| {
                    point(cell.value, &Place { position: Position::Line(line), ..whole.clone() })
                });
                return points.collect::<Result<_>>().map(Ok);
            }
        };
        let Some(bytes) = files.bytes(name, place)? else { return Ok(Err(name.into())) };
        let number = |bytes: &[u8]| match bytes.try_into() {
            Ok(single) => f32::from_le_bytes(single).into(),
            Err(_) => bytes.try_into().map_or(f64::NAN, f64::from_le_bytes),
        };
        let cells = bytes.chunks_exact(width).skip(self.column).step_by(self.columns);
        Ok(Ok(cells.take(most).map(number).collect()))
    }
}

fn point(value: Value, place: &Place) -> Result<f64> {
    value
        .number()
        .map_err(|why| place.error(format!("a point of a shape is {}, {why}", quoted(value.0))))
}
