//! The coordinate system that the keys of a GeoTIFF state. The numbers are those of OGC 19-008r4.

use super::crs::{Crs, Stated};

const RASTER_TYPE: u16 = 1025;
const MODEL_TYPE: u16 = 1024;
const GEOGRAPHIC_CODE: u16 = 2048;
const DATUM_CODE: u16 = 2050;
const ANGULAR_UNIT: u16 = 2054;
const ELLIPSOID_CODE: u16 = 2056;
const SEMI_MAJOR_AXIS: u16 = 2057;
const SEMI_MINOR_AXIS: u16 = 2058;
const INVERSE_FLATTENING: u16 = 2059;
const PRIME_MERIDIAN: u16 = 2061;
const TO_WGS84: u16 = 2062;
const PROJECTED_CODE: u16 = 3072;
const PROJECTION_CODE: u16 = 3074;
const METHOD: u16 = 3075;
const LINEAR_UNIT: u16 = 3076;
const LINEAR_UNIT_SIZE: u16 = 3077;
const FIRST_PARALLEL: u16 = 3078;
const SECOND_PARALLEL: u16 = 3079;
/// Writers differ in which of these keys they give a parameter in.
const ORIGIN_LONGITUDE: &[u16] = &[3080, 3084, 3088];
const ORIGIN_LATITUDE: &[u16] = &[3081, 3085, 3089];
const FALSE_EASTING: &[u16] = &[3082, 3086];
const FALSE_NORTHING: &[u16] = &[3083, 3087];
const SCALE: &[u16] = &[3092, 3093];
/// In place of a code, where further keys spell the thing out.
const USER_DEFINED: u16 = 32767;
/// The tag of the keys' numbers.
const NUMBERS: u16 = 34736;

#[derive(Default)]
pub(super) struct GeoKeys {
    /// Fours of numbers: a header, then each key, the tag with its values, their count and offset.
    pub directory: Vec<u16>,
    pub numbers: Vec<f64>,
    pub text: String,
}

impl GeoKeys {
    /// Whether the tie point is at the middle of a cell, and not at its corner.
    pub(super) fn pixel_is_point(&self) -> bool {
        self.code(RASTER_TYPE) == Some(2)
    }

    pub(super) fn crs(&self) -> Stated {
        let definition = match (self.code(MODEL_TYPE), self.code(PROJECTED_CODE)) {
            (Some(2), _) => match self.code(GEOGRAPHIC_CODE) {
                Some(code) => return Some(Crs::of_code(code.into())),
                None => self.in_degrees("+proj=longlat".into()),
            },
            (_, Some(code)) => return Some(self.coded(code)),
            (model, None) => match self.text.split_once("ESRI PE String = ") {
                Some((_, wkt)) => return Some(Crs::parse(wkt.split('|').next()?)),
                None if model == Some(1) => self.projection().and_then(|own| self.in_degrees(own)),
                None => return None,
            },
        };
        let definition = definition.ok_or("its own definition is not one that is supported");
        let name = || "a system of its own".to_owned();
        Some(definition.map_err(Into::into).and_then(|own| Crs::new(name(), &own)))
    }

    fn entry(&self, key: u16) -> Option<&[u16]> {
        self.directory.chunks(4).skip(1).find(|entry| entry.len() == 4 && entry[0] == key)
    }

    fn code(&self, key: u16) -> Option<u16> {
        let value = self.entry(key).filter(|entry| entry[1] == 0)?[3];
        (value != 0 && value != USER_DEFINED).then_some(value)
    }

    fn values(&self, key: u16) -> Option<&[f64]> {
        let entry = self.entry(key).filter(|entry| entry[1] == NUMBERS)?;
        self.numbers.get(usize::from(entry[3])..)?.get(..usize::from(entry[2]))
    }

    fn number(&self, keys: &[u16]) -> Option<f64> {
        keys.iter().find_map(|&key| self.values(key)?.first().copied())
    }

    fn metres_in_unit(&self) -> Option<f64> {
        match self.code(LINEAR_UNIT) {
            Some(9001) => Some(1.0),
            Some(9002) => Some(0.3048),
            Some(9003) => Some(1200.0 / 3937.0),
            _ => self.number(&[LINEAR_UNIT_SIZE]),
        }
    }

    /// A file may give a system in metres, and say apart from that that it counts in feet.
    fn coded(&self, code: u16) -> Result<Crs, String> {
        let crs = Crs::of_code(code.into())?;
        let Some(unit) = self.metres_in_unit() else { return Ok(crs) };
        let is_unit = |term: &&str| term.starts_with("+units=") || term.starts_with("+to_meter=");
        let terms: Vec<_> = crs.definition.split(' ').filter(|term| !is_unit(term)).collect();
        if (crs.metres_in_unit() / unit - 1.0).abs() < 1e-9 {
            return Ok(crs);
        }
        let name = format!("{} in units of {unit} m", crs.name);
        Crs::new(name, &format!("{} +to_meter={unit}", terms.join(" ")))
    }

    fn projection(&self) -> Option<String> {
        let unit = self.metres_in_unit()?;
        let latitude = self.number(ORIGIN_LATITUDE).unwrap_or(0.0);
        let scale = self.number(SCALE).unwrap_or(1.0);
        let parallels = || {
            let (first, second) =
                (self.number(&[FIRST_PARALLEL])?, self.number(&[SECOND_PARALLEL])?);
            Some(format!("+lat_1={first} +lat_2={second}"))
        };
        let utm = |zone: String| Some(format!("+proj=utm +zone={zone} +to_meter={unit}"));
        let method = match (self.code(METHOD), self.code(PROJECTION_CODE)) {
            (Some(1), _) => format!("tmerc +k={scale}"),
            (Some(8), _) => format!("lcc {}", parallels()?),
            (Some(9), _) => format!("lcc +lat_1={latitude} +k_0={scale}"),
            (Some(10), _) => "laea".into(),
            (Some(11), _) => format!("aea {}", parallels()?),
            (None, Some(code @ 16001..=16060)) => return utm((code - 16000).to_string()),
            (None, Some(code @ 16101..=16160)) => return utm(format!("{} +south", code - 16100)),
            _ => return None,
        };
        let [x, y] =
            [FALSE_EASTING, FALSE_NORTHING].map(|key| self.number(key).unwrap_or(0.0) * unit);
        let origin = format!("+lat_0={latitude} +lon_0={}", self.number(ORIGIN_LONGITUDE)?);
        Some(format!("+proj={method} {origin} +x_0={x} +y_0={y} +to_meter={unit}"))
    }

    /// `projection` with the earth that it is of, if its angles are degrees from Greenwich.
    fn in_degrees(&self, projection: String) -> Option<String> {
        let is_plain = matches!(self.code(ANGULAR_UNIT), None | Some(9102 | 9122))
            && self.number(&[PRIME_MERIDIAN]).unwrap_or(0.0) == 0.0;
        Some(format!("{projection} {}", self.earth().filter(|_| is_plain)?))
    }

    fn earth(&self) -> Option<String> {
        // EPSG numbers these datums 2,000 above their geographic systems.
        let datum = self.code(DATUM_CODE).filter(|code| (6000..7000).contains(code));
        let code = self.code(GEOGRAPHIC_CODE).or(datum.map(|code| code - 2000));
        if let Some(crs) = code.and_then(|code| Crs::of_code(code.into()).ok()) {
            return crs.definition.strip_prefix("+proj=longlat").map(Into::into);
        }
        let ellipsoid = match (self.number(&[SEMI_MAJOR_AXIS]), self.code(ELLIPSOID_CODE)) {
            (Some(a), _) => match self.number(&[INVERSE_FLATTENING]).filter(|&own| own > 0.0) {
                Some(inverse) => format!("+a={a} +rf={inverse}"),
                None => format!("+a={a} +b={}", self.number(&[SEMI_MINOR_AXIS]).unwrap_or(a)),
            },
            (None, Some(7019)) => "+ellps=GRS80".into(),
            (None, Some(7030)) => "+ellps=WGS84".into(),
            _ => return None,
        };
        let Some(shift) = self.values(TO_WGS84) else { return Some(ellipsoid) };
        let shift: Vec<_> = shift.iter().map(f64::to_string).collect();
        Some(format!("{ellipsoid} +towgs84={}", shift.join(",")))
    }
}
