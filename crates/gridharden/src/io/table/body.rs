//! Which rows below the header are elements, and which are notes, rules or totals.

use super::header::Header;
use super::sheet::{Entry, Origin, Row, Sheet, cell_name};
use super::totals::Totals;
use crate::io::cell::Kind;
use crate::io::findings::Findings;
use crate::io::number::Notation;
use crate::wording::{listed, quoted};

/// So many words make a sentence, not a name.
const SENTENCE: usize = 5;

/// The rows that are elements. A warning names all that is left out.
pub(super) fn elements<'a>(
    sheet: &Sheet,
    header: &Header<'a>,
    findings: &mut Findings,
) -> Vec<&'a Row> {
    let mut rows: Vec<_> = header.body.iter().filter(|row| !is_furniture(row, header)).collect();
    let mut totals = Totals::new(header, &rows);
    rows.retain(|row| {
        let is_totals = totals.are_in(row);
        if is_totals {
            findings.doubt(&sheet.place(row), "left out this row, which holds totals");
        }
        !is_totals
    });
    let foot = foot(&rows, header);
    let (mut kept, mut notes) = (Vec::new(), Vec::new());
    for (index, row) in rows.into_iter().enumerate() {
        if index >= foot || is_note(row, header) {
            notes.extend(row.own().next().map(|entry| (row, entry)));
            continue;
        }
        if let Some(beside) = row.own().find(|entry| entry.column >= header.width) {
            if is_spill(beside, row, header) {
                let way_out =
                    "name its column, or put quotes around a cell that holds the separator";
                let stray = quoted(&beside.text);
                let message = format!("{stray} lies beyond the last column; {way_out}");
                findings.fault(&sheet.place(row), message);
            } else {
                notes.push((row, beside));
            }
        }
        kept.push(row);
    }
    if !notes.is_empty() {
        let notes = notes.iter().map(|(row, entry)| {
            format!("{} (cell {})", quoted(&entry.text), cell_name(row.number, entry.column))
        });
        findings.doubt(&sheet.whole(), format!("left out as notes: {}", listed(notes, 5)));
    }
    kept
}

/// A ruled line, the rest of a merged row, or the header again on a new page.
fn is_furniture(row: &Row, header: &Header) -> bool {
    let is_rule = |entry: &Entry| entry.text.chars().all(|c| "-–—=_*".contains(c));
    let is_again = header.used().all(|column| {
        row.get(column.at).map(|entry| &entry.text) == header.row.get(column.at).map(|e| &e.text)
    });
    row.own().all(is_rule) || is_again
}

/// The cells of `row` that were typed into columns which are used.
fn filled<'a>(row: &'a Row, header: &'a Header) -> impl Iterator<Item = &'a Entry> {
    header.used().filter_map(|column| row.get(column.at)).filter(|e| e.origin == Origin::Own)
}

/// Whether it holds nothing for the model, or only a line of text.
fn is_note(row: &Row, header: &Header) -> bool {
    match filled(row, header).collect::<Vec<_>>()[..] {
        [] => true,
        [only] => {
            // With merged cells from above, an id alone is a whole row.
            let inherits = header.columns.iter().filter_map(|column| row.get(column.at));
            let inherits = inherits.into_iter().any(|entry| entry.origin == Origin::Above);
            let is_text = words(only) > 1 && !Notation::reads(&only.text) || is_label(only);
            is_text && !header.columns.is_empty() && !inherits
        }
        _ => false,
    }
}

/// Where the notes at the foot of the table start.
fn foot(rows: &[&Row], header: &Header) -> usize {
    let has_labels_as_ids = rows.first().and_then(|row| row.own().next()).is_some_and(is_label);
    let mut start = rows.len();
    for index in (1..rows.len()).rev() {
        let row = rows[index];
        let Some(first) = row.own().next() else { break };
        let is_labelled = is_label(first) && !has_labels_as_ids;
        // A comma in a note parts it into cells, but seldom into as many as the header has.
        let is_short = row.width.is_some_and(|width| width < header.width);
        let is_remark = is_labelled && (is_short || first.text.ends_with(':'));
        if !is_remark && !is_note(row, header) && could_be_element(row, header) {
            break;
        }
        let follows_gap = row.number > rows[index - 1].number + 1;
        if is_labelled || words(first) >= SENTENCE || follows_gap || is_note(row, header) {
            // What does not read as a note is one only below a row that starts the notes.
            let is_joined = start == index + 1 || follows_gap || is_labelled;
            start = if is_joined { index } else { start };
        }
    }
    start
}

/// Whether it has a number or a flag where one belongs, or all the names that a row needs.
fn could_be_element(row: &Row, header: &Header) -> bool {
    let has_value = header.columns.iter().any(|column| {
        let entry = column.entry(row).filter(|entry| entry.origin != Origin::Left);
        entry.is_some_and(|entry| {
            let starts_as_number = entry.text.starts_with(|c: char| c.is_ascii_digit());
            let is_meant =
                column.value(entry).is_ok() || starts_as_number || entry.defect().is_some();
            column.meaning.kind != Kind::Text && is_meant
        })
    });
    let names = header.columns.iter().filter(|column| column.meaning.kind == Kind::Text);
    let mut names = names.filter(|column| column.key().is_required).peekable();
    let is_amendment = header.columns.iter().all(|column| !column.key().is_required);
    has_value
        || names.peek().is_some() && names.all(|column| row.get(column.at).is_some())
        || is_amendment && filled(row, header).count() > 1
        || header.columns.is_empty()
}

/// Whether a separator inside a cell may have pushed `entry` out of the table.
fn is_spill(entry: &Entry, row: &Row, header: &Header) -> bool {
    let is_set_apart = entry.column > header.width && !Notation::reads(&entry.text);
    row.width > header.row.width && !is_set_apart && !is_label(entry)
}

/// `Source: survey`, `Notes:`, `# draft` or `* estimated`.
fn is_label(entry: &Entry) -> bool {
    let text = entry.text.as_str();
    text.ends_with(':') || text.contains(": ") || text.starts_with(['#', '*']) && words(entry) > 1
}

fn words(entry: &Entry) -> usize {
    entry.text.split_whitespace().count()
}
