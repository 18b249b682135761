//! An ESRI ASCII grid. It is read as a stream, as far as the last cell that is asked for.

use std::collections::HashMap;
use std::io::{BufRead, Bytes, Cursor, Read};

use super::grid::{Cells, Frame, Opened, Touch};
use crate::io::findings::Findings;
use crate::io::limits::{FILE_MEGABYTES, VALUE_LENGTH};
use crate::io::text;
use crate::wording::quoted;

const KEYS: &[&str] = &[
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
];

struct Ascii {
    bytes: Bytes<std::io::BufReader<Box<dyn Read>>>,
    /// The word that was read last; empty at the end of the file.
    word: Vec<u8>,
    size: [u32; 2],
    no_data: Option<f64>,
}

pub(super) fn open(source: impl BufRead + 'static) -> Opened {
    let bytes = std::io::BufReader::new(in_utf8(source)?).bytes();
    let mut grid = Ascii { bytes, word: Vec::new(), size: [0; 2], no_data: None };
    let mut header = HashMap::new();
    grid.advance()?;
    while let Some(&key) = KEYS.iter().find(|key| key.as_bytes().eq_ignore_ascii_case(&grid.word)) {
        grid.advance()?;
        header.insert(key, grid.number(|| format!("`{key}`"))?);
        grid.advance()?;
    }
    if header.is_empty() {
        return Err("this is neither a GeoTIFF nor an ESRI ASCII grid; export the map as one of \
                    them, or for polygons add a [[threat.zone]] and give an intensity by zone"
            .into());
    }
    let get = |key: &str| header.get(key).copied();
    let lacks = |key: &str| {
        let word = quoted(&String::from_utf8_lossy(&grid.word));
        format!("its header has no `{key}` before {word}; export the map again")
    };
    let count = |key: &str| match get(key).ok_or_else(|| lacks(key))? {
        count if f64::from(count as u32) == count => Ok(count as u32),
        count => Err(format!("`{key}` is {count}, but must be a whole number above 0")),
    };
    let size = [count("ncols")?, count("nrows")?];
    let step = |key| get(key).or(get("cellsize")).ok_or_else(|| lacks("cellsize"));
    let (width, height) = (step("dx")?, step("dy")?);
    let edge = |corner, middle, step: f64| {
        get(corner).or(get(middle).map(|own| own - step / 2.0)).ok_or_else(|| lacks(corner))
    };
    let west = edge("xllcorner", "xllcenter", width)?;
    let north = edge("yllcorner", "yllcenter", height)? + f64::from(size[1]) * height;
    let frame = Frame { size, origin: [west, north], across: [width, 0.0], down: [0.0, -height] };
    (grid.size, grid.no_data) = (size, get("nodata_value"));
    Ok((frame.checked()?, None, Box::new(grid)))
}

/// Without a byte-order mark. UTF-16, which only an editor writes, is decoded whole.
fn in_utf8(mut source: impl BufRead + 'static) -> Result<Box<dyn Read>, String> {
    match source.fill_buf().map_err(|error| text::unreadable(&error))? {
        [0xef, 0xbb, 0xbf, ..] => source.consume(3),
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [b'n' | b'N', 0, ..] | [0, b'n' | b'N', ..] => {
            let mut bytes = Vec::new();
            let read = source.take(FILE_MEGABYTES << 20).read_to_end(&mut bytes);
            let size = read.map_err(|error| text::unreadable(&error))?;
            let text = text::decode(&bytes, "", &mut Findings::default()).ok();
            let text = text.filter(|_| (size as u64) < FILE_MEGABYTES << 20);
            return Ok(Box::new(Cursor::new(
                text.ok_or("it is not plain text; save it as UTF-8")?,
            )));
        }
        _ => {}
    }
    Ok(Box::new(source))
}

impl Ascii {
    fn advance(&mut self) -> Result<(), String> {
        self.word.clear();
        for byte in &mut self.bytes {
            match byte.map_err(|error| text::unreadable(&error))? {
                byte if byte > b' ' && self.word.len() < VALUE_LENGTH => self.word.push(byte),
                _ if self.word.is_empty() => {}
                _ => break,
            }
        }
        Ok(())
    }

    /// The last word. Where a comma is the decimal mark, ArcGIS writes one.
    fn number(&self, subject: impl Fn() -> String) -> Result<f64, String> {
        let word = String::from_utf8_lossy(&self.word);
        word.replace(',', ".").parse().map_err(|_| {
            format!("{} is {}, which is not a number; correct it", subject(), quoted(&word))
        })
    }
}

impl Cells for Ascii {
    fn read(
        &mut self,
        mut touches: Vec<Touch>,
        meet: &mut dyn FnMut(u32, f64),
    ) -> Result<(), String> {
        touches.sort_unstable_by_key(|touch| (touch.row, touch.column));
        let [columns, rows] = self.size;
        let mut at = 0;
        for Touch { row, column, span } in touches {
            while at < u64::from(row) * u64::from(columns) + u64::from(column)
                && !self.word.is_empty()
            {
                self.advance()?;
                at += 1;
            }
            if self.word.is_empty() {
                return Err(format!(
                    "it ends after {at} values, but its header promises {rows} rows of {columns}; \
                     fetch or export it again"
                ));
            }
            let value =
                self.number(|| format!("the value in row {}, column {}", row + 1, column + 1))?;
            if self.no_data.is_none_or(|mark| mark as f32 != value as f32) {
                meet(span, value);
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use crate::error::Result;
    use crate::io::path::Folder;
    use crate::study::Study;

    const STUDY: &str = r#"
        threat.storm = [{ intensity = "wind.asc" }]
        [network]
        buses = [
          { id = "s", kv = 11, source = true, x = 1, y = 15 },
          { id = "a", kv = 11, x = 29, y = 15 },
          { id = "b", kv = 11, x = 29, y = 5 },
        ]
        lines = [{ id = "top", from = "s", to = "a" }, { id = "side", from = "a", to = "b" }]
        generators = [{ id = "G", bus = "a", p_max_kw = 1 }]
    "#;

    fn intensity(grid: &str) -> Result<Vec<f64>> {
        let study = Study::from_text(STUDY, "study.toml", Folder::Bundled(&[("wind.asc", grid)]))?;
        Ok(study.threat.storms[0].intensity.as_deref().cloned().unwrap_or_default())
    }

    #[test]
    fn a_grid_may_be_written_in_any_usual_way() {
        let grids = [
            "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 10\n1 7.5 -2\n9 9 4\n",
            "\u{feff}NROWS 2\r\nNCOLS 3\r\nXLLCENTER 5,0\r\nYLLCENTER 5\r\nDX 10\r\nDY 10\r\n\
             NODATA_value 99\r\n 1\t7,5\r\n99 9 9 4",
        ];
        for grid in grids {
            assert_eq!(intensity(grid).unwrap(), [7.5, 4.0, 0.0], "{grid}");
        }
    }

    #[test]
    fn too_many_cells_along_the_lines_are_refused() {
        let grid = "ncols 30000000 nrows 2 xllcorner 0 yllcorner 0 dx 1e-6 dy 10 1 2 3";
        assert!(intensity(grid).unwrap_err().to_string().contains("limit of 10000000"));
    }
}
