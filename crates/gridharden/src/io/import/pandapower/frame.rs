//! The tables of a pandapower file. Each is a pandas frame, as JSON in a string within the JSON.

use std::collections::{HashMap, HashSet};
use std::fmt::Display;

use serde::Deserialize;
use serde_json::{Map, Value};

use crate::error::{Error, Place, Position, Result};
use crate::io::limits::{NAME_LENGTH, ROWS};
use crate::study::Piece;
use crate::wording::quoted;

pub(super) struct Net {
    place: Place,
    entries: Map<String, Value>,
}

impl Net {
    pub(super) fn parse(text: &str, name: &str) -> Result<Self> {
        let place = Place::whole_file(name);
        let mut value: Value = serde_json::from_str(&without_nan(text)).map_err(|error| {
            let hint = if error.is_eof() { "; the file may be cut off" } else { "" };
            let place = Place { position: Position::Line(error.line().max(1)), ..place.clone() };
            place.error(format!("this is not JSON: {error}{hint}"))
        })?;
        if let Some(inner) = value.get_mut("_object").map(Value::take) {
            let text =
                inner.as_str().and_then(|text| serde_json::from_str(&without_nan(text)).ok());
            value = text.unwrap_or(inner);
        }
        match value {
            Value::Object(entries) if entries.contains_key("bus") => Ok(Self { place, entries }),
            _ => Err(place.error("this has no table `bus`; write it with pandapower's to_json")),
        }
    }

    pub(super) fn name(&self) -> Option<String> {
        Some(self.entries.get("name")?.as_str()?.trim().to_owned()).filter(|name| !name.is_empty())
    }

    pub(super) fn hertz(&self) -> Result<f64> {
        let Some(entry) = self.entries.get("f_hz") else { return Ok(50.0) };
        let written = entry.get("_object").unwrap_or(entry);
        let hertz = number(written).filter(|hertz| hertz.is_finite() && *hertz > 0.0);
        hertz.ok_or_else(|| {
            let written = quoted(&written.to_string());
            self.place.error(format!("`f_hz` is {written}, but must be a number above 0"))
        })
    }

    /// The table called `name`, which is empty if the file has none.
    pub(super) fn frame(&self, name: &'static str) -> Result<Frame<'_>> {
        let fault = |why: &dyn Display| {
            let way_out = "write the network again with to_json of pandapower 2 or 3";
            self.place.error(format!("the table `{name}` cannot be read: {why}; {way_out}"))
        };
        let split = match self.entries.get(name).map(|entry| entry.get("_object").unwrap_or(entry))
        {
            Some(Value::String(text)) => serde_json::from_str(&without_nan(text)),
            Some(table) => Split::deserialize(table),
            None => Ok(Split::default()),
        };
        let split: Split = split.map_err(|error| fault(&error))?;
        let is_ragged = split.data.iter().any(|row| row.len() != split.columns.len());
        if is_ragged || split.index.len() != split.data.len() {
            return Err(fault(&"its rows, columns and index do not match"));
        }
        if split.data.len() > 2 * ROWS {
            return Err(fault(&format!("it has more than the limit of {} rows", 2 * ROWS)));
        }
        if split.index.iter().collect::<HashSet<_>>().len() < split.index.len() {
            return Err(fault(&"two of its rows have the same index"));
        }
        let columns = split.columns.into_iter().zip(0..).collect();
        let (index, data, place) = (split.index, split.data, &self.place);
        let mut frame = Frame { name, place, columns, index, data, uses: HashMap::new() };
        let mut uses = HashMap::new();
        for name in frame.rows().filter_map(|row| row.name()) {
            *uses.entry(name.to_lowercase()).or_default() += 1;
        }
        frame.uses = uses;
        Ok(frame)
    }
}

/// NumPy's numbers are written as strings.
fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.trim().parse().ok())
}

/// Python writes `NaN` and `Infinity`, which are not JSON. They become `null`.
fn without_nan(text: &str) -> String {
    let (mut mended, mut rest) = (String::with_capacity(text.len()), text);
    while !rest.is_empty() {
        let (bare, quoted) = rest.split_at(rest.find('"').unwrap_or(rest.len()));
        mended +=
            &bare.replace("-Infinity", "NaN").replace("Infinity", "NaN").replace("NaN", "null");
        let mut escaped = false;
        let end = quoted.bytes().skip(1).position(|byte| {
            let ends = byte == b'"' && !escaped;
            escaped = byte == b'\\' && !escaped;
            ends
        });
        let (string, after) = quoted.split_at(end.map_or(quoted.len(), |end| end + 2));
        mended += string;
        rest = after;
    }
    mended
}

#[derive(Default, Deserialize)]
struct Split {
    columns: Vec<String>,
    index: Vec<i64>,
    data: Vec<Vec<Value>>,
}

pub(super) struct Frame<'a> {
    name: &'static str,
    place: &'a Place,
    columns: HashMap<String, usize>,
    index: Vec<i64>,
    data: Vec<Vec<Value>>,
    /// How many rows have each name, in lower case.
    uses: HashMap<String, usize>,
}

impl Frame<'_> {
    pub(super) fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.index.iter().zip(&self.data).map(|(&index, cells)| Row { frame: self, index, cells })
    }
}

pub(super) struct Row<'a> {
    frame: &'a Frame<'a>,
    pub index: i64,
    cells: &'a [Value],
}

impl<'a> Row<'a> {
    /// `line 32`.
    pub(super) fn label(&self) -> String {
        format!("{} {}", self.frame.name, self.index)
    }

    pub(super) fn piece(&self) -> Piece {
        Piece { object: self.label(), ..Piece::default() }
    }

    fn name(&self) -> Option<String> {
        let name = self.get("name")?;
        let name = name.as_str().map_or_else(|| name.to_string(), |name| name.trim().to_owned());
        // A comma would part it in a list of ids on the command line.
        let fits =
            name.len() <= NAME_LENGTH && !name.contains(|c: char| c == ',' || c.is_control());
        (fits && !name.is_empty()).then_some(name)
    }

    /// Its name if no other row has that, and else its label.
    pub(super) fn id(&self) -> String {
        let own = self.name().filter(|name| self.frame.uses.get(&name.to_lowercase()) == Some(&1));
        own.unwrap_or_else(|| self.label())
    }

    pub(super) fn error(&self, message: impl Display) -> Error {
        self.frame.place.error(format!("{}: {message}", self.label()))
    }

    pub(super) fn has_column(&self, column: &str) -> bool {
        self.frame.columns.contains_key(column)
    }

    pub(super) fn get(&self, column: &str) -> Option<&'a Value> {
        Some(&self.cells[*self.frame.columns.get(column)?]).filter(|cell| !cell.is_null())
    }

    pub(super) fn text(&self, column: &str) -> &'a str {
        self.get(column).and_then(Value::as_str).unwrap_or_default()
    }

    pub(super) fn flag(&self, column: &str) -> Option<bool> {
        let cell = self.get(column)?;
        let written = || Some(cell.as_str()?.eq_ignore_ascii_case("true"));
        cell.as_bool().or(cell.as_f64().map(|number| number != 0.0)).or_else(written)
    }

    pub(super) fn in_service(&self) -> bool {
        self.flag("in_service") != Some(false)
    }

    pub(super) fn optional(&self, column: &str) -> Result<Option<f64>> {
        let number = |cell: &Value| {
            let number = number(cell);
            let cell = || quoted(cell.as_str().unwrap_or(&cell.to_string()));
            number.ok_or_else(|| self.error(format!("`{column}` is {}, not a number", cell())))
        };
        Ok(self.get(column).map(number).transpose()?.filter(|number| !number.is_nan()))
    }

    pub(super) fn or(&self, column: &str, default: f64) -> Result<f64> {
        Ok(self.optional(column)?.unwrap_or(default))
    }

    pub(super) fn number(&self, column: &str) -> Result<f64> {
        self.optional(column)?.ok_or_else(|| {
            let is_old = self.has_column("p_kw") || self.has_column("sn_kva");
            let hint =
                if is_old { "; convert this file of pandapower 1 with a newer one" } else { "" };
            self.error(format!("`{column}` is missing{hint}"))
        })
    }

    pub(super) fn positive(&self, column: &str) -> Result<f64> {
        match self.number(column)? {
            number if number > 0.0 => Ok(number),
            number => Err(self.error(format!("`{column}` is {number}, but must be above 0"))),
        }
    }

    /// The index of a row of another table.
    pub(super) fn reference(&self, column: &str) -> Result<i64> {
        match (self.get(column).and_then(Value::as_i64), self.number(column)?) {
            (Some(index), _) => Ok(index),
            (None, number) if number.fract() == 0.0 => Ok(number as i64),
            (None, number) => Err(self.error(format!("`{column}` is {number}, which is no index"))),
        }
    }
}
