//! The filled cells of a CSV file or a worksheet, before any meaning is given to them.

use std::sync::Arc;

use crate::error::{Error, Place, Position, Result};
use crate::io::limits;
use crate::wording::quoted;

/// How a failed formula is saved as text, in the main European languages.
const ERRORS: &str = "#N/A #REF! #DIV/0! #VALUE! #NAME? #NUM! #NULL! #SPILL! #CALC! #ERROR! #NV \
    #BEZUG! #WERT! #ZAHL! #VALEUR! #NOM? #NOMBRE! #N/D #¡REF! #¡DIV/0! #¡VALOR! #¿NOMBRE? #VALOR! \
    #RIF! #VALORE! #NOME? #N/B #VERW! #WAARDE! #NAAM? #DEEL/0!";

pub(super) struct Sheet {
    name: Arc<str>,
    /// Without the empty ones.
    pub rows: Vec<Row>,
    /// The decimal mark that files of this kind have, for when no number shows it.
    pub usual_decimal: Option<char>,
    cells: usize,
}

pub(super) struct Row {
    /// As an editor or a spreadsheet shows it.
    pub number: usize,
    pub entries: Vec<Entry>,
    /// How many cells were written, the empty ones too, where the format shows that.
    pub width: Option<usize>,
}

impl Row {
    pub(super) fn get(&self, column: usize) -> Option<&Entry> {
        let at = self.entries.binary_search_by_key(&column, |entry| entry.column);
        Some(&self.entries[at.ok()?])
    }

    /// Without the further cells of merged ones.
    pub(super) fn own(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(|entry| entry.origin == Origin::Own)
    }
}

#[derive(Clone)]
pub(super) struct Entry {
    pub column: usize,
    pub text: String,
    pub content: Content,
    pub origin: Origin,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Content {
    Text,
    /// The file holds a number, so that the text is in no local notation.
    Number,
    /// A number that is shown times 100.
    Percentage,
    Date,
    Error,
    /// One with no stored value.
    Formula,
}

/// Where the text of a cell was typed: in it, or in a cell that it is merged with.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    Own,
    Above,
    Left,
}

impl Entry {
    /// `None` for a blank cell.
    pub(super) fn new(column: usize, text: &str, content: Content) -> Option<Self> {
        let is_padding = |c: char| {
            c.is_whitespace() || matches!(c, '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}')
        };
        let text = text.trim_matches(is_padding);
        // `="007"` is how an export keeps a spreadsheet from dropping the zeros.
        let guarded = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
        let text = guarded.filter(|inner| !inner.contains('"')).unwrap_or(text);
        let is_error = text.starts_with('#') && ERRORS.split(' ').any(|error| error == text)
            || text.len() > 3 && text.bytes().all(|byte| byte == b'#')
            || text.starts_with("Err:5") && text.len() == "Err:502".len();
        let content = if is_error { Content::Error } else { content };
        (!text.is_empty()).then(|| Self { column, text: text.into(), content, origin: Origin::Own })
    }

    /// Why it holds no value at all, as the end of a sentence about it.
    pub(super) fn defect(&self) -> Option<String> {
        match self.content {
            Content::Text | Content::Number | Content::Percentage => None,
            Content::Date => Some(format!(
                "is a date or time ({}), which a spreadsheet makes of text such as 1-2 or 1.5; \
                 format the cell as text and type it again",
                self.text
            )),
            Content::Error => Some(format!(
                "is the spreadsheet error {}; mend its formula, or empty the cell",
                quoted(&self.text)
            )),
            Content::Formula => Some(
                "is a formula with no stored value; open the workbook in a spreadsheet program, \
                 let it calculate, and save it"
                    .into(),
            ),
        }
    }
}

/// `C7`, for a row as it is shown and a column counted from 0.
pub(super) fn cell_name(row: usize, column: usize) -> String {
    let (mut name, mut rest) = (row.to_string(), column + 1);
    while rest > 0 {
        name.insert(0, char::from(b'A' + ((rest - 1) % 26) as u8));
        rest = (rest - 1) / 26;
    }
    name
}

impl Sheet {
    pub(super) fn new(name: &str, usual_decimal: Option<char>) -> Self {
        Self { name: name.into(), rows: Vec::new(), usual_decimal, cells: 0 }
    }

    /// Cells come row by row, from left to right.
    pub(super) fn push(&mut self, number: usize, entry: Entry, width: Option<usize>) -> Result<()> {
        match self.rows.last_mut() {
            Some(row) if row.number == number => row.entries.push(entry),
            _ => self.rows.push(Row { number, entries: vec![entry], width }),
        }
        self.cells += 1;
        if self.rows.len() > limits::ROWS {
            return Err(too_many_rows(&self.whole()));
        }
        if self.cells > limits::CELLS {
            let message = format!("the table has more than the limit of {} cells", limits::CELLS);
            return Err(self.whole().error(message));
        }
        Ok(())
    }

    pub(super) fn whole(&self) -> Place {
        Place::whole_file(&self.name)
    }

    pub(super) fn place(&self, row: &Row) -> Place {
        Place { file: self.name.clone(), position: Position::Row(row.number) }
    }
}

pub(super) fn too_many_rows(place: &Place) -> Error {
    place.error(format!("the table has more than the limit of {} rows", limits::ROWS))
}
