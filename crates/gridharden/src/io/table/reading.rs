//! How the cells of one column become values.

use std::cell::LazyCell;
use std::sync::LazyLock;

use regex_lite::Regex;

use super::heading::{Meaning, Scale};
use super::sheet::{Content, Entry, Origin, Row};
use crate::io::cell::{Cell, Kind};
use crate::io::draft::Key;
use crate::io::number::{Notation, has_two_readings, is_money};
use crate::io::quantity::{Quantity, Unit, letters};
use crate::wording::{quoted, whole_id};

/// What people and programs write for nothing, besides dashes.
const BLANK_SIGNS: [&str; 6] = ["n/a", "n.a.", "n.a", "<na>", "<null>", "(blank)"];
const BLANK_WORDS: [&str; 3] = ["na", "null", "none"];
const TICKS: [&str; 4] = ["x", "✓", "✔", "☑"];
/// Under `(%)`, a ratio near 1 that is at most this has been written as a ratio all the same.
const HIGHEST_RATIO: f64 = 2.0;

/// What a spreadsheet makes of `1-2` or `MAR1`, once it is saved as text.
static DATE: LazyLock<Regex> = LazyLock::new(|| {
    let month = "(jan|feb|mar|mrz|apr|may|mai|jun|jul|aug|sept?|oct|okt|nov|dec|dez)";
    let numeric = r"(\d\d?[/.-]\d\d?[/.-]20\d\d|20\d\d[/-]\d\d[/-]\d\d)([ T][\d:]+)?";
    Regex::new(&format!(r"(?i)^(\d\d?(-|\. ?){month}(-\d+)?|{month}[- ]\d\d|{numeric})$"))
        .expect("the pattern is valid")
});

pub(super) struct Reading {
    /// The column's position in the sheet.
    pub at: usize,
    pub heading: String,
    pub meaning: Meaning,
    /// That of the whole table, and that which this column alone shows.
    notation: Notation,
    own_notation: Notation,
    /// Whether its whole numbers were all written as `1.0`.
    has_float_ids: bool,
}

pub(super) enum Value {
    Text(String),
    Flag(bool),
    Number(f64, Unit),
}

impl Reading {
    pub(super) fn new(at: usize, heading: &str, meaning: Meaning, body: &[Row]) -> Self {
        let texts = || body.iter().filter_map(|row| row.get(at)).map(|entry| entry.text.as_str());
        // An id that names a bus is matched in either spelling, and so stays as it is.
        let has_float_ids = meaning.kind == Kind::Text
            && !meaning.key.is_required
            && texts().all(|text| whole_id(text) != text || text.parse::<f64>().is_err());
        let (notation, own_notation) = (Notation::POINT, Notation::POINT);
        Self { at, heading: heading.into(), meaning, notation, own_notation, has_float_ids }
    }

    pub(super) fn settle_notation(columns: &mut [Self], body: &[Row], usual: Option<char>) {
        let table = Notation::of(columns.iter().flat_map(|column| column.numerals(body)), usual);
        for column in columns {
            column.own_notation = Notation::of(column.numerals(body), usual);
            column.notation = table;
        }
    }

    pub(super) fn key(&self) -> &'static Key {
        self.meaning.key
    }

    /// Whether any cell fits the field. A `Status` of `built` and `planned` is not `closed`.
    pub(super) fn holds_its_kind(&self, body: &[Row]) -> bool {
        body.iter().filter_map(|row| self.entry(row)).any(|entry| match self.meaning.kind {
            _ if entry.defect().is_some() => true,
            Kind::Text => true,
            Kind::Flag => self.flag(&entry.text).is_ok(),
            Kind::Number => entry.text.contains(|c: char| c.is_ascii_digit()),
        })
    }

    pub(super) fn has_bare_number(&self, body: &[Row]) -> bool {
        body.iter().filter_map(|row| self.entry(row)).any(|entry| Notation::reads(&entry.text))
    }

    /// Its cell in `row`, unless that is empty or says that there is nothing.
    pub(super) fn entry<'a>(&self, row: &'a Row) -> Option<&'a Entry> {
        let entry = row.get(self.at)?;
        let is_among = |words: &[&str]| words.iter().any(|w| w.eq_ignore_ascii_case(&entry.text));
        let names_an_element =
            self.meaning.kind == Kind::Text && (self.key().is_required || self.meaning.is_id());
        if names_an_element || entry.text.ends_with(|c: char| c.is_ascii_digit()) {
            return Some(entry);
        }
        let is_blank = entry.text.chars().all(|c| "-‐‑‒–—−".contains(c))
            || is_among(&BLANK_SIGNS)
            || is_among(&BLANK_WORDS) && !self.key().takes_any_word;
        (!is_blank).then_some(entry)
    }

    /// The error is a sentence about the cell.
    pub(super) fn value(&self, entry: &Entry) -> Result<Value, String> {
        let name = self.key().name;
        if let Some(why) = entry.defect() {
            return Err(format!("`{name}` {why}"));
        }
        match self.meaning.kind {
            Kind::Text if self.has_float_ids => Ok(Value::Text(whole_id(&entry.text).into())),
            Kind::Text => Ok(Value::Text(entry.text.clone())),
            Kind::Flag => self.flag(&entry.text).map(Value::Flag),
            Kind::Number => self
                .number(entry)
                .map_err(|why| format!("`{name}` is {}, {why}", quoted(&entry.text))),
        }
    }

    /// Why a cell that can be read may still not hold what was meant.
    pub(super) fn doubt(&self, entry: &Entry, value: &Value) -> Option<String> {
        let (text, quantity) = (entry.text.as_str(), self.key().quantity);
        let is_whole = matches!(quantity, Quantity::Money | Quantity::Count);
        let is_sure = self.own_notation.is_proved() || self.notation.is_proved() && !is_whole;
        let adds_up = is_whole || quantity.symbol().is_some() && quantity != Quantity::Voltage;
        match value {
            Value::Text(_) if text.contains(['-', '.', '/', ' ']) && DATE.is_match(text) => Some(
                "looks like a date, which a spreadsheet makes of an id such as 1-2; if so, \
                      format the column as text and type it again"
                    .into(),
            ),
            Value::Text(_) if has_lost_digits(entry) => Some(
                "looks like a long number whose last digits a spreadsheet dropped; if so, \
                      format the column as text and type it again"
                    .into(),
            ),
            Value::Number(number, _)
                if entry.content == Content::Text
                    && !is_sure
                    && has_two_readings(self.split(text).0) =>
            {
                Some(format!(
                    "is read as {number}, though its mark could be a decimal mark or a thousands \
                     separator; if that is wrong, write it without a thousands separator"
                ))
            }
            Value::Number(..) if entry.origin != Origin::Own && adds_up => {
                Some("is in a merged cell, and counts in full for each row or column of it".into())
            }
            _ => None,
        }
    }

    fn flag(&self, text: &str) -> Result<bool, String> {
        let (key, word) = (self.key(), LazyCell::new(|| letters(text)));
        let is_among = |words: &str| words.split_whitespace().any(|own| own == *word);
        let ticked = !self.meaning.is_opposite;
        match (Cell { text, notation: Notation::POINT }).read::<bool>(key.name) {
            // `N.O.` is normally open, and `NO` is no.
            Ok(flag) => Ok(flag == ticked),
            Err(_) if is_among(key.words[0]) => Ok(true),
            Err(_) if is_among(key.words[1]) => Ok(false),
            // A tick says something only where an empty cell says the opposite.
            Err(_)
                if TICKS.contains(&text.to_lowercase().as_str())
                    && key.default().is_some_and(|default| default != ticked) =>
            {
                Ok(ticked)
            }
            Err(why) => Err(why),
        }
    }

    fn number(&self, entry: &Entry) -> Result<Value, String> {
        let quantity = self.key().quantity;
        let (numeral, own_unit) = self.split(&entry.text);
        let number = match entry.content {
            Content::Text if numeral.starts_with('=') => {
                return Err("a formula and not its value; save the values".into());
            }
            Content::Text if is_money(numeral) && own_unit.is_none() => {
                self.notation.parse_money(numeral, self.own_notation)?
            }
            Content::Text => self.notation.parse(numeral)?,
            _ => Notation::POINT.parse(numeral)?,
        };
        let is_ratio = entry.content == Content::Percentage
            || quantity == Quantity::PerUnit && number <= HIGHEST_RATIO;
        let unit = match self.meaning.scale {
            Scale::Given(unit) if !(unit == Unit::PER_CENT && is_ratio) => unit,
            _ => Unit::OWN,
        };
        Ok(Value::Number(number, own_unit.unwrap_or(unit)))
    }

    /// `250 ft` as its number and its unit. A sign of money belongs to the number.
    fn split<'a>(&self, text: &'a str) -> (&'a str, Option<Unit>) {
        let quantity = self.key().quantity;
        let end = text.rfind(|c: char| c.is_ascii_digit()).map_or(text.len(), |last| last + 1);
        let (numeral, rest) = text.split_at(end);
        let is_per_km = matches!(self.meaning.scale, Scale::Given(unit) if unit.per_km);
        // What brackets or a last minus say of the sign must not be lost with the unit.
        if rest.is_empty() || is_per_km || rest.contains(['-', '−', '–', ')']) {
            return (text, None);
        }
        match quantity.unit(&letters(rest)) {
            Some(unit) if quantity != Quantity::Money || unit != Unit::OWN => (numeral, Some(unit)),
            _ => (text, None),
        }
    }

    /// Its numbers that are written as text, and so show a notation.
    fn numerals<'a>(&'a self, body: &'a [Row]) -> impl Iterator<Item = &'a str> {
        let rows = if self.meaning.kind == Kind::Number { body } else { &[] };
        let entries = rows.iter().filter_map(|row| row.get(self.at));
        entries
            .filter(|entry| entry.content == Content::Text)
            .map(|entry| self.split(&entry.text).0)
    }
}

/// A spreadsheet keeps 15 digits of a number, and saves a long one as `1.23457E+11`.
fn has_lost_digits(entry: &Entry) -> bool {
    match entry.content {
        Content::Number => entry.text.len() > 15 && !entry.text.contains('.'),
        _ => entry.text.contains("E+") && Notation::reads(&entry.text),
    }
}
