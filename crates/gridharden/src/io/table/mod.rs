//! Tables, from a file or inline, read into records.

mod body;
mod delimited;
mod header;
mod heading;
mod layout;
mod reading;
mod sheet;
#[cfg(test)]
mod tests;
mod totals;
mod workbook;
mod worksheet;

use super::cell::Cell;
use super::document::Node;
use super::draft::{Column, Fields, Record};
use super::findings::Findings;
use super::number::Notation;
use super::path::Folder;
use super::quantity::{Quantity, Unit};
use super::{limits, text};
use crate::error::{Place, Result};
use crate::wording::{counted, quoted};
use header::Header;
use reading::{Reading, Value};
use sheet::{Row, Sheet, cell_name};
pub(super) use totals::leave_out_totals;

/// The table in the file at `path`, which the study names at `named_at`.
pub(super) fn from_file<F: Fields>(
    path: &str,
    named_at: &Place,
    folder: Folder,
    findings: &mut Findings,
) -> Result<Vec<Record<F>>> {
    let (path, sheet_name) = workbook::split_sheet_name(path);
    let (name, bytes) = folder
        .read(path)
        .map_err(|error| named_at.error(format!("`{}` names {error}", F::TABLE)))?;
    let sheet = if workbook::is_workbook(&bytes) {
        workbook::read::<F>(&bytes, &name, sheet_name, findings)?
    } else {
        delimited::read::<F>(&text::decode(&bytes, &name, findings)?, &name)?
    };
    let header = Header::find::<F>(&sheet, findings)?;
    let rows = body::elements(&sheet, &header, findings);
    if let Some(row) = rows.iter().find(|row| row.width.is_some_and(|width| width < header.width)) {
        let message = "this row has fewer cells than the header; the missing ones count as empty";
        findings.warn(&sheet.place(row), message);
    }
    warn_of_doubtful_cells(&sheet, &header, &rows, findings);
    Ok(rows.iter().filter_map(|row| from_row(&sheet, row, &header, findings)).collect())
}

fn from_row<F: Fields>(
    sheet: &Sheet,
    row: &Row,
    header: &Header,
    findings: &mut Findings,
) -> Option<Record<F>> {
    let value = |column: &Reading| Some(column.value(column.entry(row)?));
    let length = header.columns.iter().find(|column| column.key().quantity == Quantity::Length);
    let km = match length.and_then(value) {
        Some(Ok(Value::Number(length, unit))) => Some(length * unit.factor),
        _ => None,
    };
    let text = |column: &Reading| Some(value(column)?.and_then(|value| plain(value, column, km)));
    let in_cell =
        |column: &Reading, why| format!("{why} (cell {})", cell_name(row.number, column.at));
    let id = text(&header.id).map(|text| {
        let id = text.and_then(|text| Cell { text: &text, notation: Notation::POINT }.read("id"));
        id.map_err(|why| in_cell(&header.id, why))
    });
    let mut record = start(id, sheet.place(row), findings)?;
    for reading in &header.columns {
        if let (Some(column), Some(text)) = (F::column(reading.key().name), text(reading)) {
            let outcome = text.and_then(|text| {
                set(&mut record, column, Cell { text: &text, notation: Notation::POINT })
            });
            note(&mut record, outcome.map_err(|why| in_cell(reading, why)), findings);
        }
    }
    Some(record)
}

/// The value as the study file would have it, in a row that is `km` long.
fn plain(value: Value, column: &Reading, km: Option<f64>) -> Result<String, String> {
    Ok(match value {
        Value::Text(text) => text,
        Value::Flag(flag) => flag.to_string(),
        Value::Number(number, Unit::OWN) => format!("{number:e}"),
        Value::Number(number, Unit { factor, per_km }) => {
            let length = if per_km && number != 0.0 { km } else { Some(1.0) }.ok_or_else(|| {
                let name = column.key().name;
                format!("`{name}` is for each unit of length, and this row has no length; add it")
            })?;
            // With a spreadsheet's 15 digits, 1.001 MW is exactly 1001 kW.
            format!("{:.14e}", number * factor * length)
        }
    })
}

/// One warning for each column that has any.
fn warn_of_doubtful_cells(sheet: &Sheet, header: &Header, rows: &[&Row], findings: &mut Findings) {
    for column in header.used() {
        let mut doubts = rows.iter().filter_map(|row| {
            let entry = column.entry(row)?;
            Some((row, entry, column.doubt(entry, &column.value(entry).ok()?)?))
        });
        let Some((row, entry, doubt)) = doubts.next() else { continue };
        let (text, mut cells) = (quoted(&entry.text), cell_name(row.number, column.at));
        if let more @ 1.. = doubts.count() {
            cells += &format!(", and {}", counted(more, "other", "others"));
        }
        let message = format!("`{}` {text} (cell {cells}) {doubt}", column.key().name);
        findings.doubt(&sheet.place(row), message);
    }
}

/// A table written in the study file, as a list of inline tables.
pub(super) fn inline<F: Fields>(node: Node, findings: &mut Findings) -> Result<Vec<Record<F>>> {
    if !node.is_list() {
        return Err(node.place().error(format!(
            "`{}` must be the path of a table, or a list such as [{{ id = \"a\", ... }}]",
            F::TABLE
        )));
    }
    if node.items().len() > limits::ROWS {
        return Err(sheet::too_many_rows(&node.place()));
    }
    let names = F::names();
    let record = |row: Node| {
        let row = row.table(&names, findings)?;
        let id = row.get("id").map(|id| id.with_cell(|cell| cell.read("id")));
        let mut record = start(id, row.place(), findings)?;
        for entry in row.entries().filter(|entry| entry.key != "id") {
            let Some(column) = F::column(entry.key) else {
                record.has_unread_cell = true;
                continue;
            };
            let outcome = entry.with_cell(|cell| set(&mut record, column, cell));
            note(&mut record, outcome, findings);
        }
        Some(record)
    };
    Ok(node.items().filter_map(record).collect())
}

/// A record with nothing set, if its row has an id.
fn start<F: Fields>(
    id: Option<Result<String, String>>,
    place: Place,
    findings: &mut Findings,
) -> Option<Record<F>> {
    match id {
        Some(Ok(id)) if !id.is_empty() => return Some(Record::new(id, place)),
        Some(Err(message)) => findings.fault(&place, message),
        _ => findings.fault(&place, format!("this {} has no `id`; give it one", F::NOUN)),
    }
    None
}

/// An empty cell leaves the field as it is.
fn set<F>(record: &mut Record<F>, column: &Column<F>, cell: Cell) -> Result<(), String> {
    if cell.text.is_empty() { Ok(()) } else { (column.set)(&mut record.fields, cell) }
}

fn note<F: Fields>(record: &mut Record<F>, outcome: Result<(), String>, findings: &mut Findings) {
    if let Err(message) = outcome {
        record.has_unread_cell = true;
        findings.fault(&record.place, format!("{}: {message}", record.label()));
    }
}
