//! One written value, from a table or a study file, and the types that it can be read as.

use serde_json::{Value, json};

use super::limits::NAME_LENGTH;
use super::number::Notation;
use crate::error::Place;
use crate::wording::{normalised, quoted};

/// A value, and where it was written.
#[derive(Clone, Debug)]
pub(super) struct Placed<T> {
    pub value: T,
    pub place: Place,
}

pub(super) type Setting<T> = Option<Placed<T>>;

#[derive(Clone, Copy)]
pub(super) struct Cell<'a> {
    pub text: &'a str,
    pub notation: Notation,
}

impl Cell<'_> {
    /// The value, or a sentence about what is wrong with the one given for `key`.
    pub(super) fn read<T: FromCell>(self, key: &str) -> Result<T, String> {
        T::from_cell(self).map_err(|why| format!("`{key}` is {}, {why}", quoted(self.text)))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Number,
    Flag,
    Text,
}

/// As spreadsheets and people write them, in the main European languages.
const TRUE: &str = "true yes y t 1 1.0 1,0 wahr ja j vrai oui verdadero sí si sì vero verdadeiro \
    sim waar sant sann sand tosi kyllä prawda tak pravda ano igaz igen adevărat da истина да";
const FALSE: &str = "false no n f 0 0.0 0,0 falsch nein faux non falso não nao onwaar nee falskt \
    falsk usann nej nei epätosi ei fałsz nie nepravda ne hamis nem fals nu ложь нет";

pub(super) trait FromCell: Sized {
    const KIND: Kind;

    /// The error goes on from "`key` is "text", ".
    fn from_cell(cell: Cell) -> Result<Self, String>;

    fn schema() -> Value;
}

impl FromCell for f64 {
    const KIND: Kind = Kind::Number;

    fn schema() -> Value {
        json!({ "type": "number" })
    }

    fn from_cell(cell: Cell) -> Result<Self, String> {
        cell.notation.parse(cell.text)
    }
}

impl FromCell for usize {
    const KIND: Kind = Kind::Number;

    fn schema() -> Value {
        json!({ "type": "integer", "minimum": 0 })
    }

    fn from_cell(cell: Cell) -> Result<Self, String> {
        let whole = f64::from_cell(cell).ok().filter(|n| *n >= 0.0 && n.fract() == 0.0);
        whole.map(|n| n as usize).ok_or_else(|| "but must be a whole number, 0 or more".into())
    }
}

impl FromCell for bool {
    const KIND: Kind = Kind::Flag;

    fn schema() -> Value {
        json!({ "type": "boolean" })
    }

    fn from_cell(cell: Cell) -> Result<Self, String> {
        if let Ok(flag) = cell.text.parse() {
            return Ok(flag);
        }
        let word = normalised(cell.text).to_lowercase();
        match [TRUE, FALSE].map(|words| words.split(' ').any(|own| own == word)) {
            [true, _] => Ok(true),
            [_, true] => Ok(false),
            _ => Err("but must be true or false (or yes, no, 1, 0)".into()),
        }
    }
}

/// An id or a name. It stays as written, so `007` and `7` differ.
impl FromCell for String {
    const KIND: Kind = Kind::Text;

    fn schema() -> Value {
        json!({ "type": ["string", "number"] })
    }

    fn from_cell(cell: Cell) -> Result<Self, String> {
        if cell.text.chars().count() > NAME_LENGTH {
            Err(format!("which is longer than the limit of {NAME_LENGTH} characters"))
        } else if cell.text.contains(char::is_control) {
            Err("but may not hold a line break, tab or other control character".into())
        } else {
            Ok(normalised(cell.text))
        }
    }
}
