//! Maps as agencies publish them: grids of intensity, polygons of zones, and coordinate systems.

mod ascii;
mod crs;
mod geojson;
mod geokeys;
mod geotiff;
mod grid;
pub(super) mod polygons;
mod shapefile;

use std::io::{BufRead, BufReader};

pub(super) use crs::{Crs, Stated};
pub(super) use grid::Grid;

use super::findings::Findings;
use super::path::Folder;
use super::text;
use crate::error::{Place, Result};

/// `x` and `y`.
pub(super) type Point = [f64; 2];

/// Opens the GeoTIFF or ESRI ASCII grid at `path`, and reads its header.
pub(super) fn open_grid(path: &str, folder: Folder) -> Result<Grid> {
    let (name, source) = folder.open(path)?;
    let place = Place::whole_file(&name);
    let mut source = BufReader::with_capacity(1 << 16, source);
    let start = source.fill_buf().map_err(|error| place.error(text::unreadable(&error)))?;
    let grid = match start {
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => geotiff::open(source),
        [b'P', b'K', 3, 4, ..] | [0x1f, 0x8b, ..] => {
            Err("this is an archive; unpack it, and name the grid in it".into())
        }
        _ => ascii::open(source),
    };
    let (frame, crs, cells) = grid.map_err(|why| place.error(why))?;
    let crs = match crs {
        None => beside(path, "prj", folder)?.as_deref().map(prj),
        stated => stated,
    };
    Ok(Grid { place, frame, crs, cells })
}

/// The file that is named like `path` but for its ending, if there is one.
fn beside(path: &str, ending: &str, folder: Folder) -> Result<Option<Vec<u8>>> {
    let stem = path.rsplit_once('.').filter(|(_, own)| !own.contains(['/', '\\']));
    let found = folder.find(&format!("{}.{ending}", stem.map_or(path, |(stem, _)| stem)));
    found.map(|path| Ok(folder.read(&path)?.1)).transpose()
}

/// What a `.prj` file states.
pub(super) fn prj(bytes: &[u8]) -> Result<Crs, String> {
    let text = text::decode(bytes, "the .prj file", &mut Findings::default());
    Crs::parse(&text.map_err(|error| error.to_string())?)
}
