//! A TOML file as values that know their line.

use std::borrow::Cow;
use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::cell::{Cell, FromCell, Placed};
use super::findings::Findings;
use super::limits::VALUES;
use super::number::Notation;
use crate::error::{Place, Position, Result};
use crate::wording::{nearest, quoted};

pub(super) struct Document<'a> {
    lines: Lines,
    root: Spanned<DeValue<'a>>,
}

struct Lines {
    file: Arc<str>,
    /// The offset of each line break.
    ends: Vec<usize>,
}

impl Lines {
    fn place(&self, offset: usize) -> Place {
        let line = self.ends.partition_point(|&end| end < offset) + 1;
        Place { file: self.file.clone(), position: Position::Line(line) }
    }
}

impl<'a> Document<'a> {
    pub(super) fn parse(text: &'a str, name: &str) -> Result<Self> {
        if text.matches([',', '\n']).count() > VALUES {
            return Err(Place::whole_file(name).error(format!(
                "the file has more than the limit of {VALUES} values; move its tables to CSV \
                 files, or use fewer scenarios"
            )));
        }
        let ends = text.match_indices('\n').map(|(offset, _)| offset).collect();
        let lines = Lines { file: name.into(), ends };
        let table = DeTable::parse(text).map_err(|error| {
            let Some(span) = error.span() else {
                return Place::whole_file(name).error(format!("not TOML: {}", error.message()));
            };
            let start = text.bytes().take(span.start).rposition(|byte| byte == b'\n');
            let line = text[start.map_or(0, |end| end + 1)..].lines().next().unwrap_or_default();
            let hint = match line.contains(['“', '”', '‘', '’', '\u{a0}']) {
                true => "; retype its curly quotes or no-break spaces in a plain text editor",
                false => "",
            };
            let line = quoted(line.trim()).replace("\\\"", "\"");
            lines
                .place(span.start)
                .error(format!("{line} is not valid TOML: {}{hint}", error.message()))
        })?;
        Ok(Self { lines, root: Spanned::new(table.span(), DeValue::Table(table.into_inner())) })
    }

    pub(super) fn root(&self) -> Node<'_> {
        Node { lines: &self.lines, key: "", value: &self.root }
    }
}

/// A value, with the key that it or its list was given under.
#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    lines: &'a Lines,
    pub key: &'a str,
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Node<'a> {
    pub(super) fn place(self) -> Place {
        self.lines.place(self.value.span().start)
    }

    pub(super) fn is_table(self) -> bool {
        self.value.get_ref().is_table()
    }

    pub(super) fn is_list(self) -> bool {
        self.value.get_ref().is_array()
    }

    pub(super) fn as_str(self) -> Option<&'a str> {
        self.value.get_ref().as_str()
    }

    pub(super) fn get(self, key: &'a str) -> Option<Self> {
        Some(Self { key, value: self.value.get_ref().get(key)?, ..self })
    }

    /// The entries of a table; none for any other value.
    pub(super) fn entries(self) -> impl Iterator<Item = Self> {
        let entries = self.value.get_ref().as_table().into_iter().flatten();
        entries.map(move |(key, value)| Self { key: key.get_ref(), value, ..self })
    }

    /// The items of a list. Any other value is a list of itself.
    pub(super) fn items(self) -> impl ExactSizeIterator<Item = Self> {
        let items: &[_] = match self.value.get_ref() {
            DeValue::Array(items) => items,
            _ => std::slice::from_ref(self.value),
        };
        items.iter().map(move |value| Self { value, ..self })
    }

    /// This value if it is a table. Each key that is not `known` is a fault.
    pub(super) fn table(self, known: &[&str], findings: &mut Findings) -> Option<Self> {
        if !self.is_table() {
            let keys = known.join(", ");
            let message = format!("`{}` must be a table, with keys among {keys}", self.key);
            findings.fault(&self.place(), message);
            return None;
        }
        for entry in self.entries().filter(|entry| !known.contains(&entry.key)) {
            findings.fault_with(&entry.place(), || self.unknown_key(entry.key, known));
        }
        Some(self)
    }

    fn unknown_key(self, key: &str, known: &[&str]) -> String {
        let within =
            if self.key.is_empty() { "at the top".into() } else { format!("in `{}`", self.key) };
        let hint = match nearest(key, known.iter().copied()) {
            Some((near, edits)) if edits <= key.len() / 3 + 1 => format!("did you mean `{near}`?"),
            Some((near, _)) => {
                format!("the nearest is `{near}`; the keys here are {}", known.join(", "))
            }
            None => format!("the keys here are {}", known.join(", ")),
        };
        format!("unknown key {} {within} ({hint})", quoted(key))
    }

    /// Passes a single value to `read`. The error is a sentence about this key.
    pub(super) fn with_cell<T>(
        self,
        read: impl FnOnce(Cell) -> Result<T, String>,
    ) -> Result<T, String> {
        let text: Cow<str> = match self.value.get_ref() {
            DeValue::String(text) => text.trim().into(),
            DeValue::Integer(number) => i128::from_str_radix(number.as_str(), number.radix())
                .map_or_else(|_| number.to_string(), |number| number.to_string())
                .into(),
            DeValue::Float(number) => number.as_str().into(),
            DeValue::Boolean(flag) => flag.to_string().into(),
            DeValue::Datetime(date) => date.to_string().into(),
            DeValue::Array(_) | DeValue::Table(_) => {
                return Err(format!(
                    "`{}` takes a single value here, not a list or table",
                    self.key
                ));
            }
        };
        read(Cell { text: &text, notation: Notation::POINT })
    }

    /// This value as a `T`. If it is none, that is a fault.
    pub(super) fn read<T: FromCell>(self, findings: &mut Findings) -> Option<Placed<T>> {
        let place = self.place();
        let value = self.with_cell(|cell| cell.read(self.key));
        let value = value.map_err(|message| findings.fault(&place, message)).ok()?;
        Some(Placed { value, place })
    }

    /// The value under `key`, if this table has one.
    pub(super) fn field<T: FromCell>(
        self,
        key: &'a str,
        findings: &mut Findings,
    ) -> Option<Placed<T>> {
        self.get(key)?.read(findings)
    }
}
