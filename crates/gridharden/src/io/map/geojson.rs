//! The polygons of a GeoJSON file.

use geojson::{GeoJson, Geometry, GeometryValue, JsonValue, Position as Coordinates};

use super::polygons::{Feature, Layer, Naming, no_such_property};
use super::{Crs, Point};
use crate::error::{Place, Position, Result};
use crate::wording::whole_id;

pub(super) fn read(text: &str, naming: &Naming, file: &Place) -> Result<Layer> {
    let parsed = serde_json::from_str(text).map_err(|error| {
        let position = match error.line() {
            0 => Position::WholeFile,
            line => Position::Line(line),
        };
        let cause: String = error.to_string().chars().take(200).collect();
        Place { position, ..file.clone() }.error(format!(
            "this is not GeoJSON ({cause}); export the layer as GeoJSON or as a shapefile"
        ))
    })?;
    let (members, features) = match parsed {
        GeoJson::FeatureCollection(all) => (all.foreign_members, all.features),
        GeoJson::Feature(feature) => (feature.foreign_members.clone(), vec![feature]),
        GeoJson::Geometry(geometry) => (geometry.foreign_members.clone(), vec![geometry.into()]),
    };
    let feature = |feature: &geojson::Feature| {
        let mut polygons = Vec::new();
        feature.geometry.iter().for_each(|geometry| collect(geometry, &mut polygons));
        let property = match naming {
            Naming::Property(key) => property(feature, key),
            _ => Ok(String::new()),
        };
        Feature { polygons, property }
    };
    let features: Vec<_> = features.iter().map(feature).collect();
    // RFC 7946 fixes longitude and latitude. The format's first version let a file name a system.
    let named = members.as_ref().and_then(|own| own.get("crs")?["properties"]["name"].as_str());
    let mut corners = features.iter().flat_map(|own| own.polygons.iter().flatten().flatten());
    let is_in_degrees = corners.all(|[x, y]| x.abs() <= 360.0 && y.abs() <= 90.0);
    let crs = named.map(Crs::parse).or(is_in_degrees.then(|| Crs::of_code(4326)));
    Ok(Layer { features, crs })
}

/// Adds the rings of each polygon in `geometry`. The JSON parser bounds how deep this goes.
fn collect(geometry: &Geometry, shapes: &mut Vec<Vec<Vec<Point>>>) {
    let polygons = match &geometry.value {
        GeometryValue::Polygon { coordinates } => std::slice::from_ref(coordinates),
        GeometryValue::MultiPolygon { coordinates } => coordinates,
        GeometryValue::GeometryCollection { geometries } => {
            return geometries.iter().for_each(|part| collect(part, shapes));
        }
        _ => &[],
    };
    // A height after `x` and `y` is left out.
    let point = |corner: &Coordinates| {
        [0, 1].map(|axis| corner.as_slice().get(axis).copied().unwrap_or(f64::NAN))
    };
    let ring = |corners: &Vec<Coordinates>| corners.iter().map(point).collect();
    shapes.extend(polygons.iter().map(|rings| rings.iter().map(ring).collect()));
}

fn property(feature: &geojson::Feature, key: &str) -> Result<String, String> {
    let all = || feature.properties.iter().flatten();
    let in_any_case =
        || all().find(|(own, _)| own.eq_ignore_ascii_case(key)).map(|(_, value)| value);
    match feature.property(key).or_else(in_any_case) {
        Some(JsonValue::String(text)) => Ok(text.clone()),
        Some(value @ (JsonValue::Number(_) | JsonValue::Bool(_))) => {
            Ok(whole_id(&value.to_string()).to_owned())
        }
        Some(_) => Ok(String::new()),
        None => Err(no_such_property(key, all().map(|(own, _)| own.as_str()))),
    }
}
