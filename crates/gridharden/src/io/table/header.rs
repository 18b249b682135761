//! Which column of a sheet fills which field, and what a user is told of that.

use std::collections::BTreeSet;

use super::heading::{Meaning, Scale, is_misspelling};
use super::layout::{Heading, Layout};
use super::reading::Reading;
use super::sheet::{Row, Sheet, cell_name};
use crate::error::Result;
use crate::io::draft::Fields;
use crate::io::findings::Findings;
use crate::io::quantity::{Quantity, Unit};
use crate::wording::{listed, quoted};

pub(super) struct Header<'a> {
    pub row: &'a Row,
    /// The rows below it.
    pub body: &'a [Row],
    pub id: Reading,
    /// The other columns that are used.
    pub columns: Vec<Reading>,
    /// The number of columns up to the last one with a name.
    pub width: usize,
}

impl<'a> Header<'a> {
    pub(super) fn find<F: Fields>(sheet: &'a Sheet, findings: &mut Findings) -> Result<Self> {
        let Some(Layout { top, body, headings }) = Layout::find::<F>(sheet) else {
            return Err(sheet.whole().error("the table is empty; it needs at least a header"));
        };
        let (row, body) = (&sheet.rows[top], &sheet.rows[body..]);
        let place = sheet.place(row);
        if let Some((entry, why)) = row.own().find_map(|entry| Some((entry, entry.defect()?))) {
            let cell = cell_name(row.number, entry.column);
            findings.doubt(&place, format!("the heading in cell {cell} {why}"));
        }
        let mut columns = choose(&headings, sheet, row, body, findings)?;
        let Some(id) = columns.iter().position(|column| column.meaning.is_id()) else {
            return Err(place.error(format!(
                "there is no column `id`; a table of {} starts with a header of names among {}",
                F::TABLE,
                F::names().join(", ")
            )));
        };
        let id = columns.remove(id);
        let has_length = columns.iter().any(|column| {
            column.key().quantity == Quantity::Length && column.meaning.scale != Scale::Foreign
        });
        let mut faults = Findings::default();
        columns.retain(|column| {
            let Some(why) = obstacle(column, has_length, body) else { return true };
            let (heading, cell) = (quoted(&column.heading), cell_name(row.number, column.at));
            let (key, message) = (column.key(), format!("{heading} (cell {cell}) {why}"));
            match !key.may_be_unknown() || column.meaning.rank < 3 {
                true => faults.fault(&place, format!("column {message}")),
                false => findings.doubt(&place, format!("left out column {message}")),
            }
            false
        });
        faults.stop_at_faults()?;
        let used = || std::iter::once(&id).chain(&columns);
        let mut extras = headings.iter().filter(|h| used().all(|column| column.at != h.column));
        for extra in extras.clone().filter(|extra| extra.meaning.is_none()) {
            let mut absent = F::names().into_iter().filter(|&n| used().all(|c| c.key().name != n));
            if let Some(name) = absent.find(|name| is_misspelling(&extra.text, name)) {
                let way_out = "if it is something else, give it a less similar name";
                let message =
                    format!("unknown column {} (did you mean `{name}`?)", quoted(&extra.text));
                faults.fault(&place, format!("{message}; {way_out}"));
            }
        }
        faults.stop_at_faults()?;
        let read: Vec<_> = used().filter_map(describe).collect();
        if !read.is_empty() {
            findings.doubt(&sheet.whole(), format!("read {}", read.join("; ")));
        }
        let width = headings.last().map_or(0, |heading| heading.column + 1);
        let named = extras.by_ref().map(|extra| quoted(&extra.text));
        let left_out: Vec<_> = named.chain(unnamed_columns(&headings, body, width)).collect();
        if !left_out.is_empty() {
            let message = format!("columns that the model does not use: {}", listed(left_out, 30));
            findings.warn(&sheet.whole(), message);
        }
        Reading::settle_notation(&mut columns, body, sheet.usual_decimal);
        Ok(Self { row, body, id, columns, width })
    }

    pub(super) fn used(&self) -> impl Iterator<Item = &Reading> {
        std::iter::once(&self.id).chain(&self.columns)
    }
}

/// For each field, the one column whose heading fits it best.
fn choose(
    headings: &[Heading],
    sheet: &Sheet,
    row: &Row,
    body: &[Row],
    findings: &mut Findings,
) -> Result<Vec<Reading>> {
    let mut candidates: Vec<(&Heading, Meaning)> =
        headings.iter().filter_map(|heading| Some((heading, heading.meaning?))).collect();
    // Beside a `y`, a bare `x` is a coordinate and no reactance.
    if headings.iter().any(|heading| heading.text.eq_ignore_ascii_case("y")) {
        candidates
            .retain(|(own, meaning)| meaning.rank == 0 || !own.text.eq_ignore_ascii_case("x"));
    }
    let mut contested = Vec::new();
    candidates.sort_by_key(|(_, meaning)| meaning.rank);
    let mut chosen: Vec<Reading> = Vec::new();
    for (heading, meaning) in candidates {
        let rival = chosen.iter().find(|column| column.key().name == meaning.key.name);
        let is_settled = |rival: &Reading| {
            rival.meaning.rank < meaning.rank || meaning.scale == Scale::Foreign && meaning.rank > 0
        };
        if rival.is_some_and(is_settled) || contested.contains(&meaning.key.name) {
            continue;
        }
        let column = Reading::new(heading.column, &heading.text, meaning, body);
        if meaning.rank > 0 && !meaning.is_id() && !column.holds_its_kind(body) {
            continue;
        }
        if let Some(rival) = rival {
            let [first, second] = [rival, &column].map(|own| {
                format!("{} in cell {}", quoted(&own.heading), cell_name(row.number, own.at))
            });
            let (key, way_out) = (meaning.key, "remove or rename the one that is not meant");
            let clash = format!("there are two columns `{}`, {first} and {second}", key.name);
            if meaning.rank == 0 || meaning.is_id() || !key.may_be_unknown() {
                return Err(sheet.place(row).error(format!("{clash}; {way_out}")));
            }
            findings.doubt(&sheet.place(row), format!("{clash}, so neither is used; {way_out}"));
            contested.push(key.name);
        }
        chosen.push(column);
    }
    chosen.retain(|column| !contested.contains(&column.key().name));
    chosen.sort_by_key(|column| column.at);
    Ok(chosen)
}

/// Why its numbers cannot be brought into the field's unit.
fn obstacle(column: &Reading, has_length: bool, body: &[Row]) -> Option<String> {
    let key = column.key();
    match column.meaning.scale {
        Scale::Foreign => Some(format!(
            "has a unit that cannot be converted to that of `{}`; give its values in {}",
            key.name,
            key.quantity.symbol().unwrap_or("plain numbers")
        )),
        // No length is more usual than another.
        Scale::Missing if key.quantity == Quantity::Length && column.has_bare_number(body) => {
            Some("names no unit; add the one that it is in: (km), (m), (mi) or (ft)".into())
        }
        Scale::Given(unit) if unit.per_km && !has_length => Some(format!(
            "is for each unit of length, and the table has no lengths; add them, or give `{}` for \
             the whole line",
            key.name
        )),
        _ => None,
    }
}

/// `"Length (ft)" as `length_km`, times 0.0003048`, unless the heading is the field's name.
fn describe(column: &Reading) -> Option<String> {
    let (key, meaning) = (column.key(), column.meaning);
    let how = match meaning.scale {
        Scale::Given(Unit::OWN) if meaning.rank == 0 => return None,
        _ if meaning.is_opposite => ", with true and false swapped".into(),
        Scale::Given(Unit::OWN) | Scale::Foreign => String::new(),
        Scale::Given(Unit::PER_CENT) => ", in per cent".into(),
        Scale::Given(Unit { per_km: true, .. }) => ", times each line's length".into(),
        Scale::Given(Unit { factor, .. }) if key.quantity == Quantity::Money => {
            format!(", times {factor} (the budget is not multiplied)")
        }
        Scale::Given(Unit { factor, .. }) => format!(", times {factor}"),
        Scale::Missing => {
            format!(
                ", in {} unless a cell names its unit",
                key.quantity.symbol().unwrap_or_default()
            )
        }
    };
    Some(format!("{} as `{}`{how}", quoted(&column.heading), key.name))
}

/// The columns within `width` that hold something and have no name.
fn unnamed_columns(
    headings: &[Heading],
    rows: &[Row],
    width: usize,
) -> impl Iterator<Item = String> + use<> {
    let filled = rows.iter().flat_map(Row::own).map(|entry| entry.column);
    let mut unnamed: BTreeSet<_> = filled.filter(|&at| at < width).collect();
    for heading in headings {
        unnamed.remove(&heading.column);
    }
    unnamed.into_iter().map(|at| format!("column {} (it has no name)", at + 1))
}
