//! An `.xlsx` workbook, and which of its sheets holds a table.

use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{Reader, SheetType, SheetVisible, Xlsx};

use super::layout::Layout;
use super::sheet::Sheet;
use super::worksheet::{self, Cells, Workbook};
use crate::error::{Error, Place, Result};
use crate::io::draft::{BusDraft, Fields, GeneratorDraft, LineDraft, StorageDraft};
use crate::io::findings::Findings;
use crate::io::limits::UNPACKED_MEGABYTES;
use crate::wording::{listed, quoted};

/// How many cells of a sheet are read to tell what it holds.
const PREVIEW: usize = 2_000;

/// Parts `grid.xlsx#Loads` into the file's path and the sheet's name.
pub(super) fn split_sheet_name(path: &str) -> (&str, Option<&str>) {
    match path.to_ascii_lowercase().find(".xlsx#") {
        Some(start) => (&path[..start + ".xlsx".len()], Some(&path[start + ".xlsx#".len()..])),
        None => (path, None),
    }
}

/// Whether the file starts like a ZIP archive, or like the container of old and locked workbooks.
pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0")
}

/// The `wanted` sheet; or else the one called like the table, or the only one that can hold it.
pub(super) fn read<F: Fields>(
    bytes: &[u8],
    name: &str,
    wanted: Option<&str>,
    findings: &mut Findings,
) -> Result<Sheet> {
    let place = Place::whole_file(name);
    check_unpacked_size(bytes, &place)?;
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(|error| unreadable(&place, error))?;
    let sheets = book.sheets_metadata().to_vec();
    let sought = wanted.unwrap_or(F::TABLE);
    let title = match (
        sheets.iter().find(|own| own.name.trim().to_lowercase() == sought.to_lowercase()),
        &sheets[..],
    ) {
        (Some(own), _) => {
            if wanted.is_none() && own.visible != SheetVisible::Visible {
                findings.doubt(&place, format!("read the hidden sheet {}", quoted(&own.name)));
            }
            Some(own.name.clone())
        }
        (None, _) if wanted.is_some() => None,
        (None, [only]) => Some(only.name.clone()),
        (None, _) => choose::<F>(&mut book, &place, findings)?,
    };
    let Some(title) = title else {
        return Err(place.error(format!(
            "there is no sheet {}, only {}; choose one by adding #SHEET to the path",
            quoted(sought),
            listed(sheets.iter().map(|own| quoted(&own.name)), 10)
        )));
    };
    let cells = worksheet::cells(&mut book, &title, asks_to_be_calculated(bytes));
    sheet(&format!("{name}#{title}"), cells.map_err(|error| unreadable(&place, error))?)
}

/// Among the sheets that are neither hidden nor blank: the only one, or the only one that fits.
fn choose<F: Fields>(
    book: &mut Workbook,
    place: &Place,
    findings: &mut Findings,
) -> Result<Option<String>> {
    let (mut filled, mut fitting) = (Vec::new(), Vec::new());
    for own in book.sheets_metadata().to_vec() {
        if own.visible != SheetVisible::Visible || own.typ != SheetType::WorkSheet {
            continue;
        }
        let cells =
            worksheet::stored(book, &own.name, PREVIEW).map_err(|e| unreadable(place, e))?;
        let preview = sheet(&own.name, cells)?;
        if fits::<F>(&preview) {
            fitting.push(own.name.clone());
        }
        filled.extend((!preview.rows.is_empty()).then_some(own.name));
    }
    Ok(match (&filled[..], &fitting[..]) {
        ([only], _) => Some(only.clone()),
        (_, [only]) => {
            let message =
                format!("read the sheet {}, whose header fits `{}`", quoted(only), F::TABLE);
            findings.doubt(place, message);
            Some(only.clone())
        }
        _ => None,
    })
}

/// Whether its header has an id and more of this table than of any other.
fn fits<F: Fields>(sheet: &Sheet) -> bool {
    fn fit<F: Fields>(sheet: &Sheet) -> (&'static str, usize) {
        let layout = Layout::find::<F>(sheet).filter(|layout| {
            layout.meanings().any(|own| own.is_id()) && layout.meanings().any(|own| !own.is_id())
        });
        (F::TABLE, layout.map_or(0, |layout| layout.fit()))
    }
    let own = fit::<F>(sheet).1;
    // A sheet of generators has nothing that one of storage lacks, so it wins a tie.
    let all = [fit::<StorageDraft>, fit::<GeneratorDraft>, fit::<LineDraft>, fit::<BusDraft>];
    let best = all.map(|fit| fit(sheet)).into_iter().max_by_key(|&(_, fit)| fit);
    own > 0 && best.is_some_and(|(table, _)| table == F::TABLE)
}

fn sheet(name: &str, cells: Cells) -> Result<Sheet> {
    let mut sheet = Sheet::new(name, None);
    for ((row, _), entry) in cells {
        sheet.push(row as usize + 1, entry, None)?;
    }
    Ok(sheet)
}

/// A program that writes formulas, and cannot calculate them, sets this.
fn asks_to_be_calculated(bytes: &[u8]) -> bool {
    let settings = zip::ZipArchive::new(Cursor::new(bytes))
        .ok()
        .and_then(|mut archive| io::read_to_string(archive.by_name("xl/workbook.xml").ok()?).ok());
    settings.is_some_and(|xml| xml.contains("fullCalcOnLoad=\"1\""))
}

/// Unpacks every part and keeps nothing, since the sizes that an archive states can be wrong.
fn check_unpacked_size(bytes: &[u8], place: &Place) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|e| unreadable(place, e))?;
    let mut room = UNPACKED_MEGABYTES << 20;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(|error| unreadable(place, error))?;
        let size = io::copy(&mut part.take(room + 1), &mut io::sink());
        room = room.checked_sub(size.map_err(|e| unreadable(place, e))?).ok_or_else(|| {
            place.error(format!("it unpacks to more than the limit of {UNPACKED_MEGABYTES} MB"))
        })?;
    }
    Ok(())
}

fn unreadable(place: &Place, cause: impl Display) -> Error {
    place.error(format!(
        "this workbook cannot be read ({cause}); save it as .xlsx without a password, or as CSV"
    ))
}
