//! The polygons of a GeoJSON file, each with the name of its zone.

use std::path::Path;

use geojson::{Feature, GeoJson, Geometry, GeometryValue, JsonValue, Position as Coordinates};

use super::cell::Cell;
use super::draft::{Placed, Polygon};
use super::findings::Findings;
use super::limits::LARGEST;
use super::number::Notation;
use super::path::Folder;
use super::text;
use crate::error::{Place, Position, Result};
use crate::wording::{counted, listed, quoted, whole_id};

/// Where the name of a polygon's zone comes from.
pub(super) enum Naming {
    /// All polygons form one zone.
    Given(String),
    /// Each feature's value of this property.
    Property(String),
    /// One zone, called like the file.
    File,
}

pub(super) fn read(
    file: &Placed<String>,
    naming: &Naming,
    folder: Folder,
    findings: &mut Findings,
) -> Result<Vec<Polygon>> {
    let (name, bytes) = folder
        .read(&file.value)
        .map_err(|error| file.place.error(format!("`file` names {error}")))?;
    let place = Place::whole_file(&name);
    let features = features(&text::decode(&bytes, &name, findings)?, &place)?;
    let (mut polygons, mut others) = (Vec::new(), 0);
    let mut unnamed = Vec::new();
    for (index, feature) in features.iter().enumerate() {
        let fault = |why: String| place.error(format!("feature {}: {why}", index + 1));
        let mut shapes = Vec::new();
        feature.geometry.iter().for_each(|geometry| collect(geometry, &mut shapes));
        if shapes.is_empty() {
            others += 1;
            continue;
        }
        let zone = match naming {
            Naming::Given(zone) => zone.clone(),
            Naming::Property(key) => match property(feature, key).map_err(fault)? {
                Some(zone) => zone,
                None => {
                    unnamed.push(index);
                    continue;
                }
            },
            Naming::File => {
                Path::new(&name).file_stem().unwrap_or_default().to_string_lossy().into()
            }
        };
        for rings in shapes {
            let rings = rings.iter().map(|corners| ring(corners)).collect::<Result<_, _>>();
            polygons.push(Polygon { zone: zone.clone(), rings: rings.map_err(fault)? });
        }
    }
    if let (Naming::Property(key), [first, ..]) = (naming, &unnamed[..]) {
        if polygons.is_empty() {
            let why = lack_of(&features[*first], key);
            return Err(place.error(format!("feature {}: {why}", first + 1)));
        }
        let message = format!(
            "left out {} with no value for the property {} (number {})",
            counted(unnamed.len(), "feature", "features"),
            quoted(key),
            listed(unnamed.iter().map(|index| index + 1), 5)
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
    Ok(polygons)
}

fn features(text: &str, file: &Place) -> Result<Vec<Feature>> {
    let parsed = serde_json::from_str(text).map_err(|error| {
        let position = match error.line() {
            0 => Position::WholeFile,
            line => Position::Line(line),
        };
        let cause: String = error.to_string().chars().take(200).collect();
        Place { position, ..file.clone() }
            .error(format!("this is not GeoJSON ({cause}); export the layer as GeoJSON"))
    })?;
    Ok(match parsed {
        GeoJson::FeatureCollection(collection) => collection.features,
        GeoJson::Feature(feature) => vec![feature],
        GeoJson::Geometry(geometry) => vec![geometry.into()],
    })
}

/// Adds the rings of each polygon in `geometry`. The JSON parser bounds how deep this goes.
fn collect<'a>(geometry: &'a Geometry, shapes: &mut Vec<&'a Vec<Vec<Coordinates>>>) {
    let polygons = match &geometry.value {
        GeometryValue::Polygon { coordinates } => std::slice::from_ref(coordinates),
        GeometryValue::MultiPolygon { coordinates } => coordinates,
        GeometryValue::GeometryCollection { geometries } => {
            return geometries.iter().for_each(|part| collect(part, shapes));
        }
        _ => &[],
    };
    shapes.extend(polygons.iter().filter(|rings| rings.iter().any(|ring| !ring.is_empty())));
}

/// A height after `x` and `y` is left out, and the last corner need not repeat the first.
fn ring(corners: &[Coordinates]) -> Result<Vec<[f64; 2]>, String> {
    if corners.len() < 3 {
        let corners = counted(corners.len(), "corner", "corners");
        return Err(format!("a ring of its polygon has {corners}; it needs 3 or more"));
    }
    let point = |corner: &Coordinates| match *corner.as_slice() {
        [x, y, ..] if x.abs().max(y.abs()) <= LARGEST => Ok([x, y]),
        _ => Err(format!(
            "a corner is [{}]; give `x` and `y`, each within {LARGEST:e}",
            listed(corner.as_slice().iter().map(|number| format!("{number:?}")), 3)
        )),
    };
    corners.iter().map(point).collect()
}

/// The name of the feature's zone. A map has none where the attribute is null, empty or left out.
fn property(feature: &Feature, key: &str) -> Result<Option<String>, String> {
    let text = match value_of(feature, key) {
        None | Some(JsonValue::Null) => return Ok(None),
        Some(JsonValue::String(text)) if text.trim().is_empty() => return Ok(None),
        Some(JsonValue::String(text)) => text.trim().to_owned(),
        Some(value @ (JsonValue::Number(_) | JsonValue::Bool(_))) => {
            whole_id(&value.to_string()).to_owned()
        }
        Some(_) => return Err(lack_of(feature, key)),
    };
    Cell { text: &text, notation: Notation::POINT }.read(key).map(Some)
}

fn value_of<'a>(feature: &'a Feature, key: &str) -> Option<&'a JsonValue> {
    let mut all = feature.properties.iter().flatten();
    let in_any_case = || all.find(|(own, _)| own.eq_ignore_ascii_case(key)).map(|(_, value)| value);
    feature.property(key).or_else(in_any_case)
}

fn lack_of(feature: &Feature, key: &str) -> String {
    if value_of(feature, key).is_some() {
        return format!("its property {} holds no name; give it one", quoted(key));
    }
    let own = match listed(feature.properties.iter().flatten().map(|(own, _)| quoted(own)), 20) {
        own if own.is_empty() => "it has none, so set `name` instead".into(),
        own => format!("set `property` to one of {own}"),
    };
    format!("it has no property {}; {own}", quoted(key))
}
