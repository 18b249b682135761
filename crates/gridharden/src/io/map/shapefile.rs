//! The polygons of a shapefile, which may lie in a zip archive.

use std::io::{Cursor, Read};

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use shapefile::dbase::encoding::EncodingRs;
use shapefile::dbase::{self, FieldValue};
use shapefile::record::traits::HasXY;
use shapefile::{PolygonRing, Shape, ShapeReader};

use super::polygons::{Feature, Layer, Naming, no_such_property};
use super::{Point, prj};
use crate::io::limits::UNPACKED_MEGABYTES;
use crate::wording::{listed, quoted};

/// The bytes of the shapefile's part with this ending, if there is one.
type Parts<'a> = dyn FnMut(&str) -> Result<Option<Vec<u8>>, String> + 'a;

pub(super) fn read(shapes: &[u8], parts: &mut Parts, naming: &Naming) -> Result<Layer, String> {
    let damaged = |error| format!("this shapefile is damaged ({error}); export the layer again");
    let reader = match parts("shx")? {
        Some(index) => ShapeReader::with_shx(Cursor::new(shapes), Cursor::new(index)),
        None => ShapeReader::new(Cursor::new(shapes)),
    };
    let shapes = reader.and_then(ShapeReader::read).map_err(damaged)?;
    let rows = match (parts("dbf")?, naming) {
        (Some(table), _) => rows(table, parts("cpg")?, naming)?,
        (None, Naming::Property(_)) => {
            return Err("there is no .dbf file beside it, which `property` needs".into());
        }
        (None, _) => vec![Some(Ok(String::new())); shapes.len()],
    };
    if rows.len() != shapes.len() {
        let counts = format!("{} shapes, but its .dbf file has {} rows", shapes.len(), rows.len());
        return Err(format!("it has {counts}; export the layer again"));
    }
    let feature = |(shape, row): (&Shape, Option<_>)| {
        let rings = match shape {
            Shape::Polygon(polygon) => rings(polygon.rings()),
            Shape::PolygonM(polygon) => rings(polygon.rings()),
            Shape::PolygonZ(polygon) => rings(polygon.rings()),
            _ => Vec::new(),
        };
        Some(Feature { polygons: vec![rings], property: row? })
    };
    let features = shapes.iter().zip(rows).filter_map(feature).collect();
    Ok(Layer { features, crs: parts("prj")?.as_deref().map(prj) })
}

pub(super) fn read_zipped(bytes: &[u8], naming: &Naming) -> Result<Layer, String> {
    let damaged = |error: &dyn std::error::Error| format!("this archive cannot be read ({error})");
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged(&error))?;
    let names: Vec<String> = (0..archive.len())
        .map(|index| {
            archive.name_for_index(index).and_then(Result::ok).unwrap_or_default().to_lowercase()
        })
        .collect();
    let stems = names.iter().filter(|name| !name.starts_with("__macosx/"));
    let stems: Vec<_> = stems.filter_map(|name| name.strip_suffix(".shp")).collect();
    let [stem] = stems[..] else {
        return Err(match stems.len() {
            0 => "there is no shapefile in this archive; export the layer as one".into(),
            _ => {
                let stems = listed(stems.iter().map(|stem| quoted(stem)), 5);
                format!("this archive holds several shapefiles ({stems}); unpack it, and name one")
            }
        });
    };
    let mut parts = |ending: &str| {
        let wanted = format!("{stem}.{ending}");
        let Some(index) = names.iter().position(|name| *name == wanted) else { return Ok(None) };
        let part = archive.by_index(index).map_err(|error| damaged(&error))?;
        let (most, mut bytes) = (UNPACKED_MEGABYTES << 20, Vec::new());
        if part.take(most + 1).read_to_end(&mut bytes).map_err(|error| damaged(&error))? as u64
            > most
        {
            return Err(format!(
                "unpacked, it is over the limit of {UNPACKED_MEGABYTES} MB; clip it"
            ));
        }
        Ok(Some(bytes))
    };
    read(&parts("shp")?.unwrap_or_default(), &mut parts, naming)
}

/// Outlines and holes alike: a point is inside if it is within an odd number of them.
fn rings<P: HasXY>(rings: &[PolygonRing<P>]) -> Vec<Vec<Point>> {
    rings.iter().map(|ring| ring.points().iter().map(|own| [own.x(), own.y()]).collect()).collect()
}

/// For each row the value of the naming property; `None` for a row that was deleted.
fn rows(
    table: Vec<u8>,
    code_page: Option<Vec<u8>>,
    naming: &Naming,
) -> Result<Vec<Option<Result<String, String>>>, String> {
    let damaged = |error| format!("its .dbf file cannot be read ({error}); export the layer again");
    let open = |encoding: &'static Encoding| {
        dbase::File::open_with_encoding(Cursor::new(&table), EncodingRs::from(encoding))
    };
    let read = |encoding| -> Result<Vec<_>, String> {
        let mut file = open(encoding).map_err(damaged)?;
        let field = match naming {
            Naming::Property(key) => Some(file.field_index(key).ok_or_else(|| {
                no_such_property(key, file.fields().iter().map(|field| field.name()))
            })?),
            _ => None,
        };
        let (mut records, mut rows) = (file.records(), Vec::new());
        while let Some(mut record) = records.next() {
            let is_kept = !record.is_deleted().map_err(damaged)?;
            let value = field.filter(|_| is_kept).map(|field| record.read_field(field));
            let text = value.transpose().map_err(damaged)?.and_then(text);
            rows.push(is_kept.then(|| Ok(text.unwrap_or_default())));
        }
        Ok(rows)
    };
    // A `.cpg` file holds a name such as `UTF-8`, or the number of a Windows code page.
    let label = code_page.map(|label| String::from_utf8_lossy(&label).replace("ANSI", ""));
    let stated = label.and_then(|label| {
        let mut spellings =
            ["", "windows-", "iso"].iter().map(|own| format!("{own}{}", label.trim()));
        spellings.find_map(|label| Encoding::for_label(label.as_bytes()))
    });
    let is_garbled =
        |row: &Option<Result<String, _>>| matches!(row, Some(Ok(own)) if own.contains('\u{fffd}'));
    match (stated, read(stated.unwrap_or(UTF_8))) {
        (None, Ok(rows)) if !rows.iter().any(is_garbled) => Ok(rows),
        (None, _) => read(WINDOWS_1252),
        (Some(_), rows) => rows,
    }
}

fn text(value: FieldValue) -> Option<String> {
    Some(match value {
        FieldValue::Character(text) => text?,
        FieldValue::Numeric(number) => number?.to_string(),
        FieldValue::Float(number) => number?.to_string(),
        FieldValue::Logical(flag) => flag?.to_string(),
        FieldValue::Integer(number) => number.to_string(),
        FieldValue::Double(number) => number.to_string(),
        _ => return None,
    })
}
