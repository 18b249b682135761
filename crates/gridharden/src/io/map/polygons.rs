//! The polygons of a file of zones, each with the name of its zone.

use std::path::Path;

use super::{Point, Stated, beside, geojson, shapefile};
use crate::error::{Place, Result};
use crate::io::cell::Cell;
use crate::io::draft::{Placed, Polygon};
use crate::io::findings::Findings;
use crate::io::limits::LARGEST;
use crate::io::number::Notation;
use crate::io::path::Folder;
use crate::io::text;
use crate::wording::{counted, listed, quoted};

/// Where the name of a polygon's zone comes from.
pub(in crate::io) enum Naming {
    /// All polygons form one zone.
    Given(String),
    /// Each feature's value of this property.
    Property(String),
    /// One zone, called like the file.
    File,
}

/// A file as its reader found it.
pub(super) struct Layer {
    pub features: Vec<Feature>,
    pub crs: Stated,
}

pub(super) struct Feature {
    /// The rings of each.
    pub polygons: Vec<Vec<Vec<Point>>>,
    /// Its value of the property that names zones. The error says that it has no such property.
    pub property: Result<String, String>,
}

/// The polygons, and the coordinate system that the file states.
pub(in crate::io) fn read(
    file: &Placed<String>,
    naming: &Naming,
    folder: Folder,
    findings: &mut Findings,
) -> Result<(Vec<Polygon>, Stated)> {
    let (name, bytes) = folder
        .read(&file.value)
        .map_err(|error| file.place.error(format!("`file` names {error}")))?;
    let place = Place::whole_file(&name);
    let mut parts =
        |ending: &str| beside(&file.value, ending, folder).map_err(|error| error.to_string());
    let layer = match bytes[..] {
        [0, 0, 0x27, 0x0a, ..] => {
            shapefile::read(&bytes, &mut parts, naming).map_err(|why| place.error(why))?
        }
        [b'P', b'K', 3, 4, ..] => {
            shapefile::read_zipped(&bytes, naming).map_err(|why| place.error(why))?
        }
        _ => geojson::read(&text::decode(&bytes, &name, findings)?, naming, &place)?,
    };
    let (mut polygons, mut others, mut unnamed) = (Vec::new(), 0, Vec::new());
    for (index, mut feature) in layer.features.into_iter().enumerate() {
        let fault = |why: String| place.error(format!("feature {}: {why}", index + 1));
        feature.polygons.retain(|rings| rings.iter().any(|ring| !ring.is_empty()));
        if feature.polygons.is_empty() {
            others += 1;
            continue;
        }
        let zone = match naming {
            Naming::Given(zone) => zone.clone(),
            Naming::Property(key) => match feature.property.and_then(|own| named(key, own)) {
                Ok(text) => {
                    Cell { text: &text, notation: Notation::POINT }.read(key).map_err(fault)?
                }
                Err(why) => {
                    unnamed.push((index + 1, fault(why)));
                    continue;
                }
            },
            Naming::File => {
                Path::new(&name).file_stem().unwrap_or_default().to_string_lossy().into()
            }
        };
        for rings in feature.polygons {
            rings.iter().try_for_each(|corners| check_ring(corners)).map_err(fault)?;
            polygons.push(Polygon { zone: zone.clone(), rings });
        }
    }
    if let (Naming::Property(key), false) = (naming, unnamed.is_empty()) {
        if polygons.is_empty() {
            return Err(unnamed.remove(0).1);
        }
        let message = format!(
            "left out {} with no value for the property {} (number {})",
            counted(unnamed.len(), "feature", "features"),
            quoted(key),
            listed(unnamed.iter().map(|(number, _)| number), 5)
        );
        findings.doubt(&place, message);
    }
    if polygons.is_empty() {
        return Err(place.error("there is no Polygon or MultiPolygon in it; a zone is an area"));
    }
    if others > 0 {
        let others = counted(others, "feature", "features");
        findings.warn(&place, format!("left out {others} without a polygon; a zone is an area"));
    }
    Ok((polygons, layer.crs))
}

/// The last corner need not repeat the first.
fn check_ring(corners: &[Point]) -> Result<(), String> {
    if corners.len() < 3 {
        let corners = counted(corners.len(), "corner", "corners");
        return Err(format!("a ring of its polygon has {corners}; it needs 3 or more"));
    }
    match corners.iter().find(|corner| !corner.iter().all(|own| own.abs() <= LARGEST)) {
        Some(corner) => {
            Err(format!("a corner is {corner:?}; give `x` and `y`, each within {LARGEST:e}"))
        }
        None => Ok(()),
    }
}

fn named(key: &str, value: String) -> Result<String, String> {
    match value.trim() {
        "" => Err(format!("its property {} holds no name; give it one", quoted(key))),
        text => Ok(text.to_owned()),
    }
}

pub(super) fn no_such_property<'a>(key: &str, known: impl Iterator<Item = &'a str>) -> String {
    let way_out = match listed(known.map(quoted), 20) {
        own if own.is_empty() => "it has none, so set `name` instead".into(),
        own => format!("set `property` to one of {own}"),
    };
    format!("it has no property {}; {way_out}", quoted(key))
}
