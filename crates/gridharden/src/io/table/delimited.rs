//! CSV files, with whichever separator they were saved.

use csv::{Reader, ReaderBuilder, StringRecord};

use super::heading::meaning;
use super::layout::{SEARCHED_CELLS, SEARCHED_ROWS};
use super::sheet::{Content, Entry, Sheet};
use crate::error::{Place, Position, Result};
use crate::io::draft::Fields;
use crate::io::limits::ROW_LENGTH;

/// Of two that fit equally well, the later one is taken.
const SEPARATORS: [u8; 4] = [b'|', b'\t', b';', b','];

/// The separator is the one that makes a row with the most known headings.
pub(super) fn read<F: Fields>(text: &str, name: &str) -> Result<Sheet> {
    if let Some(index) = text.lines().position(|line| line.len() > ROW_LENGTH) {
        let place = Place { file: name.into(), position: Position::Row(index + 1) };
        return Err(place.error(format!("this row is longer than the limit of {ROW_LENGTH} bytes")));
    }
    let fit = |&separator: &u8| {
        let rows = reader(text, separator).into_records().take(SEARCHED_ROWS).flatten();
        rows.map(|row| {
            row.iter().take(SEARCHED_CELLS).filter_map(|cell| meaning::<F>(cell, "")).count()
        })
        .max()
    };
    let separator = SEPARATORS.into_iter().max_by_key(fit).unwrap_or(b',');
    // Spreadsheets turn to semicolons where the comma is the decimal mark.
    let mut sheet = Sheet::new(name, Some(if separator == b';' { ',' } else { '.' }));
    let mut reader = reader(text, separator);
    let mut record = StringRecord::new();
    while reader.read_record(&mut record).map_err(|error| sheet.whole().error(error))? {
        let (start, line) = record.position().map_or((0, 1), |at| (at.byte(), at.line()));
        let written = &text.as_bytes()[start as usize..reader.position().byte() as usize];
        // The reader counts a row from the empty lines before it.
        let row = line as usize + written.iter().take_while(|&&byte| byte == b'\n').count();
        let quotes = written.iter().filter(|&&byte| byte == b'"').count();
        if quotes % 2 == 1 && record.iter().any(|cell| cell.contains('\n')) {
            let place = Place { file: name.into(), position: Position::Row(row) };
            return Err(
                place.error("a quote opens in this row and is not closed; add or remove one")
            );
        }
        for (column, cell) in record.iter().enumerate() {
            if let Some(entry) = Entry::new(column, cell, Content::Text) {
                sheet.push(row, entry, Some(record.len()))?;
            }
        }
    }
    Ok(sheet)
}

fn reader(text: &str, separator: u8) -> Reader<&[u8]> {
    let mut builder = ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes())
}
