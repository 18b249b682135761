//! Finding the one or two rows that head a table, below any title and notes.

use std::collections::{BTreeMap, HashMap};

use super::heading::{Meaning, meaning};
use super::sheet::{Origin, Row, Sheet};
use crate::io::cell::Kind;
use crate::io::draft::Fields;
use crate::io::number::Notation;
use crate::io::quantity::{is_unit, letters};

/// How far down the header may be.
pub(super) const SEARCHED_ROWS: usize = 50;
/// How many cells of a row are looked at to tell whether it is the header.
pub(super) const SEARCHED_CELLS: usize = 300;
/// What a row of units has in the column of ids.
const UNIT_LABELS: [&str; 9] =
    ["", "unit", "units", "einheit", "unite", "text", "string", "npera", "na"];

pub(super) struct Layout {
    /// The positions of the header's first row, and of the first row after it.
    pub top: usize,
    pub body: usize,
    pub headings: Vec<Heading>,
}

pub(super) struct Heading {
    pub column: usize,
    pub text: String,
    pub meaning: Option<Meaning>,
}

impl Layout {
    /// The first place where the most headings are understood; `None` for an empty sheet.
    pub(super) fn find<F: Fields>(sheet: &Sheet) -> Option<Self> {
        let tops = (0..sheet.rows.len().min(SEARCHED_ROWS)).rev();
        let top = tops.max_by_key(|&top| Self::at::<F>(sheet, top, SEARCHED_CELLS).fit())?;
        Some(Self::at::<F>(sheet, top, usize::MAX))
    }

    /// A column's own name counts for more than another word for it.
    pub(super) fn fit(&self) -> usize {
        let mut best = HashMap::new();
        for meaning in self.meanings() {
            let points = best.entry(meaning.key.name).or_insert(2);
            *points = if meaning.rank == 0 { 3 } else { *points };
        }
        best.values().sum()
    }

    pub(super) fn meanings(&self) -> impl Iterator<Item = &Meaning> {
        self.headings.iter().filter_map(|heading| heading.meaning.as_ref())
    }

    fn at<F: Fields>(sheet: &Sheet, top: usize, most: usize) -> Self {
        let row = &sheet.rows[top];
        let alone = Self { top, body: top + 1, headings: headings::<F>(row, None, most) };
        match sheet.rows.get(top + 1).filter(|next| alone.goes_on_in::<F>(next)) {
            Some(next) => {
                Self { top, body: top + 2, headings: headings::<F>(row, Some(next), most) }
            }
            None => alone,
        }
    }

    /// Whether `next` holds units or the second halves of headings, and so no element.
    fn goes_on_in<F: Fields>(&self, next: &Row) -> bool {
        let ids = self.headings.iter().filter_map(|h| Some((h.meaning.filter(Meaning::is_id)?, h)));
        let Some((_, id)) = ids.min_by_key(|(meaning, _)| meaning.rank) else { return false };
        let own = || next.own().take(SEARCHED_CELLS);
        if own().any(|entry| Notation::reads(&entry.text)) {
            return false;
        }
        let is_heading = |text: &str| is_unit(&letters(text)) || meaning::<F>(text, "").is_some();
        let label = own().find(|entry| entry.column == id.column).map_or("", |entry| &entry.text);
        if letters(label).is_empty() {
            return own().any(|entry| is_heading(&entry.text));
        }
        let is_label = UNIT_LABELS.contains(&letters(label).as_str())
            || label.starts_with(['(', '['])
            || meaning::<F>(label, "").is_some_and(|meaning| meaning.is_id());
        let mut numbers =
            self.headings.iter().filter(|h| h.meaning.is_some_and(|m| m.kind == Kind::Number));
        is_label && numbers.any(|h| next.get(h.column).is_some_and(|entry| is_heading(&entry.text)))
    }
}

fn headings<F: Fields>(row: &Row, next: Option<&Row>, most: usize) -> Vec<Heading> {
    let mut texts: BTreeMap<usize, [&str; 2]> = BTreeMap::new();
    for entry in next.into_iter().flat_map(Row::own).take(most) {
        texts.entry(entry.column).or_default()[1] = &entry.text;
    }
    for entry in row.entries.iter().take(most) {
        // A merged heading spans several columns only if each has a heading of its own below.
        if entry.origin != Origin::Left || texts.contains_key(&entry.column) {
            texts.entry(entry.column).or_default()[0] = &entry.text;
        }
    }
    let heading = |(column, [text, below]): (usize, [&str; 2])| Heading {
        column,
        text: format!("{text} {below}").trim().to_owned(),
        meaning: meaning::<F>(text, below),
    };
    texts.into_iter().map(heading).collect()
}
