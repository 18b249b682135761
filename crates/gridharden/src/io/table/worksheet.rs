//! The cells of one worksheet, with what a spreadsheet shows and the file only implies.

use std::collections::{BTreeMap, HashSet};
use std::io::Cursor;

use calamine::{DataRef, Xlsx, XlsxError};

use super::sheet::{Content, Entry, Origin};
use crate::io::limits::CELLS;

pub(super) type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;
/// By row and column, from 0. It stops growing once it is over the limit.
pub(super) type Cells = BTreeMap<(u32, u32), Entry>;

/// The filled cells, up to `most`. A formula with no stored value is missing from them.
pub(super) fn stored(book: &mut Workbook, title: &str, most: usize) -> Result<Cells, XlsxError> {
    let mut reader = book.worksheet_cells_reader(title)?;
    let formats = reader.styles().iter().map(|style| style.number_format.as_ref());
    let shows_per_cent: Vec<_> =
        formats.map(|format| format.is_some_and(|own| is_per_cent(&own.format_code))).collect();
    let mut cells = Cells::new();
    while cells.len() <= most
        && let Some((cell, style)) = reader.next_cell_with_style_id()?
    {
        let (text, mut content) = written(cell.get_value());
        if content == Content::Number && shows_per_cent.get(style) == Some(&true) {
            content = Content::Percentage;
        }
        let at = cell.get_position();
        cells.extend(Entry::new(at.1 as usize, &text, content).map(|entry| (at, entry)));
    }
    Ok(cells)
}

/// `is_stale` is whether the workbook asks to be calculated when it is opened.
pub(super) fn cells(book: &mut Workbook, title: &str, is_stale: bool) -> Result<Cells, XlsxError> {
    let mut cells = stored(book, title, CELLS)?;
    for at in uncalculated(book, title, is_stale)? {
        cells.extend(Entry::new(at.1 as usize, "=…", Content::Formula).map(|entry| (at, entry)));
    }
    let last_row = cells.last_key_value().map_or(0, |(at, _)| at.0);
    let last_column = cells.keys().map(|at| at.1).max().unwrap_or(0);
    let mut room = CELLS;
    for region in book.merge_cells_by_sheet_name(title)? {
        let Some(first) = cells.get(&region.start).cloned() else { continue };
        let columns = region.start.1..=region.end.1.min(last_column);
        let rows = region.start.0..=region.end.0.min(last_row);
        for at in rows.flat_map(|row| columns.clone().map(move |column| (row, column))).skip(1) {
            room = room.checked_sub(1).ok_or(XlsxError::Unexpected("too many merged cells"))?;
            let origin = if at.1 == region.start.1 { Origin::Above } else { Origin::Left };
            cells.insert(at, Entry { column: at.1 as usize, origin, ..first.clone() });
        }
    }
    Ok(cells)
}

/// Programs that write formulas store no value for them, or 0 for every one.
fn uncalculated(
    book: &mut Workbook,
    title: &str,
    is_stale: bool,
) -> Result<HashSet<(u32, u32)>, XlsxError> {
    let mut reader = book.worksheet_cells_reader(title)?;
    let (mut empty, mut zero, mut has_values) = (HashSet::new(), Vec::new(), false);
    while empty.len() + zero.len() <= CELLS
        && let Some(cell) = reader.next_cell_with_formula_metadata()?
    {
        match cell.value {
            _ if cell.formula.is_none() => {}
            DataRef::Empty => empty.extend([cell.pos]),
            DataRef::Float(0.0) => zero.push(cell.pos),
            _ => has_values = true,
        }
    }
    if is_stale && !has_values {
        empty.extend(zero);
    }
    Ok(empty)
}

fn written(value: &DataRef) -> (String, Content) {
    match value {
        DataRef::Int(number) => (number.to_string(), Content::Number),
        DataRef::Float(number) => (number.to_string(), Content::Number),
        DataRef::Bool(flag) => (flag.to_string(), Content::Text),
        DataRef::SharedString(text) => ((*text).to_owned(), Content::Text),
        DataRef::String(text) => (text.clone(), Content::Text),
        DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => (text.clone(), Content::Date),
        // Later than the year 9999, a spreadsheet shows no date either.
        DataRef::DateTime(date) if date.is_datetime() && (1.0..3e6).contains(&date.as_f64()) => {
            let (year, month, day, ..) = date.to_ymd_hms_milli();
            (format!("{year}-{month:02}-{day:02}"), Content::Date)
        }
        DataRef::DateTime(time) => (format!("{} days", time.as_f64()), Content::Date),
        DataRef::Error(error) => (error.to_string(), Content::Error),
        DataRef::Empty => (String::new(), Content::Text),
    }
}

/// A `%` in quotes or after a backslash is only printed, and does not multiply by 100.
fn is_per_cent(format: &str) -> bool {
    format.replace("\\%", "").split('"').step_by(2).any(|code| code.contains('%'))
}
