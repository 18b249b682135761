//! A GeoTIFF of one band. Only the strips or tiles that are asked for are unpacked.

use std::io::{Read, Seek};

use regex_lite::Regex;
use tiff::decoder::ifd::Value;
use tiff::decoder::{ChunkType, Decoder, DecodingResult, Limits};
use tiff::tags::Tag;
use tiff::{TiffError, TiffResult};

use super::geokeys::GeoKeys;
use super::grid::{Cells, Frame, Opened, Touch};
use crate::io::limits::UNPACKED_MEGABYTES;
use crate::wording::quoted;

/// XML that holds the scale and the offset.
const GDAL_METADATA: u16 = 42112;
const CONVERT: &str = "convert it with `gdal_translate -b 1 -ot Float32 -co TILED=YES \
                       -co COMPRESS=DEFLATE -co PHOTOMETRIC=MINISBLACK OLD.tif NEW.tif`";

struct Tiff<R: Read + Seek> {
    decoder: Decoder<R>,
    no_data: Option<f64>,
    scale: f64,
    offset: f64,
}

pub(super) fn open(source: impl Read + Seek + 'static) -> Opened {
    let mut limits = Limits::default();
    limits.decoding_buffer_size = (UNPACKED_MEGABYTES << 20) as usize;
    limits.intermediate_buffer_size = limits.decoding_buffer_size;
    let mut decoder = Decoder::new(source).map_err(why)?.with_limits(limits);
    let mut count =
        |tag| Ok::<u16, String>(decoder.find_tag_unsigned(tag).map_err(why)?.unwrap_or(1));
    let bands = count(Tag::SamplesPerPixel)?;
    if bands != 1 {
        return Err(format!(
            "it has {bands} bands, but a storm takes one; with that band's number after -b, {CONVERT}"
        ));
    }
    // The decoder would turn the values of an image in which white is zero upside down.
    if count(Tag::PhotometricInterpretation)? != 1 || count(Tag::BitsPerSample)? % 8 != 0 {
        return Err(format!("it is stored as a picture, and not as plain values; {CONVERT}"));
    }
    let directory = decoder.find_tag_unsigned_vec(Tag::GeoKeyDirectoryTag).map_err(why)?;
    let keys = GeoKeys {
        directory: directory.unwrap_or_default(),
        numbers: numbers(&mut decoder, Tag::GeoDoubleParamsTag).map_err(why)?,
        text: text(&mut decoder, Tag::GeoAsciiParamsTag).unwrap_or_default(),
    };
    let frame = frame(&mut decoder, &keys).map_err(why)?.ok_or(
        "it does not say where it lies; export it as a GeoTIFF, which needs no world file",
    )?;
    let number = |what: &str, text: &str| {
        let parsed = text.trim().parse::<f64>();
        parsed.map_err(|_| format!("its {what} is {}, which is not a number", quoted(text)))
    };
    let no_data = text(&mut decoder, Tag::GdalNodata).map_err(why)?;
    let no_data =
        (!no_data.is_empty()).then(|| number("mark for no data", &no_data)).transpose()?;
    let metadata = text(&mut decoder, Tag::from_u16_exhaustive(GDAL_METADATA)).map_err(why)?;
    let item = |role: &str, default: f64| {
        let pattern =
            Regex::new(&format!("role=\"{role}\"[^>]*>([^<]*)<")).expect("a valid pattern");
        pattern.captures(&metadata).map_or(Ok(default), |found| number(role, &found[1]))
    };
    let tiff = Tiff { decoder, no_data, scale: item("scale", 1.0)?, offset: item("offset", 0.0)? };
    Ok((frame.checked()?, keys.crs(), Box::new(tiff)))
}

fn why(error: TiffError) -> String {
    match error {
        TiffError::UnsupportedError(what) => {
            format!("this kind of TIFF is not read ({what}); {CONVERT}")
        }
        TiffError::LimitsExceeded => format!(
            "a strip or tile of it is larger than the limit of {UNPACKED_MEGABYTES} MB; {CONVERT}"
        ),
        _ => format!("this TIFF is damaged or cut short ({error}); fetch or export it again"),
    }
}

fn numbers(decoder: &mut Decoder<impl Read + Seek>, tag: Tag) -> TiffResult<Vec<f64>> {
    decoder.find_tag(tag)?.map_or(Ok(Vec::new()), Value::into_f64_vec)
}

/// As bytes, since names and units come in any encoding.
fn text(decoder: &mut Decoder<impl Read + Seek>, tag: Tag) -> TiffResult<String> {
    let mut buffer = tiff::tags::ValueBuffer::empty(tiff::tags::Type::ASCII);
    decoder.image_ifd().find_tag_buf(tag, &mut buffer)?;
    Ok(String::from_utf8_lossy(buffer.as_bytes()).trim_end_matches('\0').into())
}

fn frame(decoder: &mut Decoder<impl Read + Seek>, keys: &GeoKeys) -> TiffResult<Option<Frame>> {
    let scale = numbers(decoder, Tag::ModelPixelScaleTag)?;
    let tie = numbers(decoder, Tag::ModelTiepointTag)?;
    let matrix = numbers(decoder, Tag::ModelTransformationTag)?;
    let (origin, across, down) = match (&scale[..], &tie[..], &matrix[..]) {
        (&[width, height, ..], &[column, row, _, x, y, ..], _) => {
            ([x - column * width, y + row * height], [width, 0.0], [0.0, -height])
        }
        (_, _, &[a, b, _, x, c, d, _, y, ..]) => ([x, y], [a, c], [b, d]),
        _ => return Ok(None),
    };
    let shift = if keys.pixel_is_point() { 0.5 } else { 0.0 };
    let origin = [0, 1].map(|axis| origin[axis] - shift * (across[axis] + down[axis]));
    Ok(Some(Frame { size: decoder.dimensions()?.into(), origin, across, down }))
}

impl<R: Read + Seek> Cells for Tiff<R> {
    fn read(&mut self, touches: Vec<Touch>, meet: &mut dyn FnMut(u32, f64)) -> Result<(), String> {
        self.read_chunks(touches, meet).map_err(why)
    }
}

impl<R: Read + Seek> Tiff<R> {
    fn read_chunks(
        &mut self,
        mut touches: Vec<Touch>,
        meet: &mut dyn FnMut(u32, f64),
    ) -> TiffResult<()> {
        let decoder = &mut self.decoder;
        let (width, height) = decoder.chunk_dimensions();
        let in_a_row = decoder.dimensions()?.0.div_ceil(width);
        let sizes = decoder.get_tag_u64_vec(match decoder.get_chunk_type() {
            ChunkType::Strip => Tag::StripByteCounts,
            ChunkType::Tile => Tag::TileByteCounts,
        })?;
        let chunk_of = |touch: &Touch| touch.row / height * in_a_row + touch.column / width;
        touches.sort_unstable_by_key(chunk_of);
        for touches in touches.chunk_by(|a, b| chunk_of(a) == chunk_of(b)) {
            let chunk = chunk_of(&touches[0]);
            // A sparse file leaves out what has no data.
            if sizes.get(chunk as usize) == Some(&0) {
                continue;
            }
            let values = decoder.read_chunk(chunk)?;
            let stride = decoder.chunk_data_dimensions(chunk).0 as usize;
            // The mark is written in decimals, which need not be exactly the number in a cell.
            let is_single = matches!(values, DecodingResult::F32(_));
            let no_data =
                self.no_data.map(|own| if is_single { f64::from(own as f32) } else { own });
            for touch in touches {
                let at = (touch.row % height) as usize * stride + (touch.column % width) as usize;
                if let Some(value) = value(&values, at).filter(|&own| Some(own) != no_data) {
                    meet(touch.span, value * self.scale + self.offset);
                }
            }
        }
        Ok(())
    }
}

fn value(values: &DecodingResult, at: usize) -> Option<f64> {
    use DecodingResult::*;
    Some(match values {
        U8(values) => (*values.get(at)?).into(),
        U16(values) => (*values.get(at)?).into(),
        U32(values) => (*values.get(at)?).into(),
        U64(values) => *values.get(at)? as f64,
        I8(values) => (*values.get(at)?).into(),
        I16(values) => (*values.get(at)?).into(),
        I32(values) => (*values.get(at)?).into(),
        I64(values) => *values.get(at)? as f64,
        F16(values) => (*values.get(at)?).into(),
        F32(values) => (*values.get(at)?).into(),
        F64(values) => *values.get(at)?,
    })
}
