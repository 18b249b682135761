//! A line's constants from its wires and their positions.
//!
//! The earth return is Deri's complex depth, which is the engine's default. A cable's concentric
//! neutral or tape shield is one more conductor. All but the phases are then grounded.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::class::Class;
use super::matrix::{MOST_CONDUCTORS, Matrix};
use super::properties::Properties;
use super::value::{Reading, Value};
use crate::error::Result;

const MU_0: f64 = 4e-7 * PI;
const EPSILON_0: f64 = 8.854e-12;
const EARTH_OHM_M: f64 = 100.0;
const TAPE_OHM_M: f64 = 2.3718e-8;
/// A solid wire's geometric mean radius over its radius.
const SOLID: f64 = 0.7788;
const FOOT_M: f64 = 0.3048;

/// In metres and ohms.
#[derive(Clone, Copy)]
struct Wire {
    dc_ohm_per_m: f64,
    gmr: f64,
    radius: f64,
    amps: Option<f64>,
    shield: Option<Shield>,
}

#[derive(Clone, Copy)]
struct Shield {
    ohm_per_m: f64,
    gmr: f64,
    radius: f64,
    farad_per_m: f64,
}

impl Wire {
    fn new(class: Class, data: &Properties) -> Result<Option<Self>> {
        let unit = |name| {
            data.read(name, |unit| Ok(unit.unit_km()?.map(|km| km * 1e3))).map(Option::flatten)
        };
        let size = |name| data.read(name, Value::number);
        let (gmr_unit, radius_unit) = (unit("gmrunits")?, unit("radunits")?);
        let gmr_m = gmr_unit.or(radius_unit).unwrap_or(1.0);
        let radius_m = radius_unit.or(gmr_unit).unwrap_or(1.0);
        let resistance_m = unit("runits")?.unwrap_or(1.0);
        let gmr = size("gmrac")?.map(|gmr| gmr * gmr_m);
        let radius = size("radius")?.or(size("diam")?.map(|d| d / 2.0)).map(|r| r * radius_m);
        let ohm = size("rdc")?.or(size("rac")?.map(|ac| ac / 1.02));
        let (Some(ohm), Some(gmr)) = (ohm, gmr.or(radius.map(|radius| SOLID * radius))) else {
            return Ok(None);
        };
        let across = |name| data.number(name, 0.0).map(|size| size * radius_m);
        let insulation = across("diains")? / 2.0;
        let farad_per_m = TAU * EPSILON_0 * data.number("epsr", 2.3)?
            / (insulation / (insulation - across("inslayer")?)).ln();
        let shield = match class {
            Class::CnData => {
                let (strands, strand) = (data.number("k", 2.0)?, across("diastrand")?);
                let radius = (across("diacable")? - strand) / 2.0;
                let own = size("gmrstrand")?.map_or(SOLID * strand / 2.0, |gmr| gmr * gmr_m);
                let gmr = radius * (own * strands / radius).powf(strands.recip());
                let ohm_per_m = data.number("rstrand", f64::NAN)? / resistance_m / strands;
                Some(Shield { ohm_per_m, gmr, radius, farad_per_m })
            }
            Class::TsData => {
                let (diameter, tape) = (across("diashield")?, across("tapelayer")?);
                let overlap = (50.0 / (100.0 - data.number("tapelap", 20.0)?)).sqrt();
                let ohm_per_m = TAPE_OHM_M / (PI * diameter * tape * overlap);
                let radius = (diameter - tape) / 2.0;
                Some(Shield { ohm_per_m, gmr: radius, radius, farad_per_m })
            }
            _ => None,
        };
        Ok(Some(Self {
            dc_ohm_per_m: ohm / resistance_m,
            gmr,
            radius: radius.unwrap_or(gmr / SOLID),
            amps: size("normamps")?.or(size("emergamps")?.map(|amps| amps / 1.5)),
            shield,
        }))
    }

    /// With the skin effect, by the usual series for a round wire.
    fn ohm_per_m(&self, hertz: f64) -> f64 {
        let skin = (2.0 * hertz * MU_0 / self.dc_ohm_per_m).powi(2);
        self.dc_ohm_per_m * (1.0 + 1.0 / (192.0 / skin + 0.8))
    }
}

#[derive(Clone, Copy, Default)]
struct Conductor {
    wire: Option<Wire>,
    x: f64,
    height: f64,
    unit_m: Option<f64>,
}

#[derive(Clone, Default)]
pub(super) struct Geometry {
    pub underground: bool,
    phases: Option<usize>,
    amps: Option<f64>,
    conductors: Vec<Conductor>,
    active: usize,
    last_unit_m: Option<f64>,
}

/// The wires, cables and spacings that are defined so far.
pub(super) trait Wires {
    fn properties(&self, class: Class, name: Value) -> Reading<&Properties>;
}

impl Geometry {
    pub(super) fn set(&mut self, name: &str, value: Value, library: &impl Wires) -> Reading<()> {
        match name {
            "nconds" => {
                self.conductors = vec![Conductor::default(); value.count(MOST_CONDUCTORS)?];
                (self.active, self.last_unit_m) = (0, None);
            }
            "nphases" => self.phases = Some(value.count(MOST_CONDUCTORS)?),
            "cond" => {
                self.active = value.count(self.conductors.len())? - 1;
                let unit = self.last_unit_m.unwrap_or(FOOT_M);
                self.conductor()?.unit_m.get_or_insert(unit);
            }
            "x" => self.conductor()?.x = value.number()?,
            "h" => self.conductor()?.height = value.number()?,
            "units" => {
                self.last_unit_m = Some(value.unit_km()?.map_or(1.0, |km| km * 1e3));
                self.conductor()?.unit_m = self.last_unit_m;
            }
            "normamps" => self.amps = Some(value.number()?),
            "linetype" => self.underground = value.is_underground(),
            "spacing" => self.space(library.properties(Class::LineSpacing, value)?)?,
            "wire" | "cncable" | "tscable" => self.string(self.active, name, value, library)?,
            "wires" | "cncables" | "tscables" => {
                // After cables, bare wires are the neutrals.
                let cables = self.wires().take_while(|wire| wire.shield.is_some()).count();
                let first = if name == "wires" { cables } else { 0 };
                for (at, item) in value.items().enumerate() {
                    self.string(first + at, name, item, library)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn conductor(&mut self) -> Reading<&mut Conductor> {
        self.conductors.get_mut(self.active).ok_or_else(|| "but `nconds` must come first".into())
    }

    fn wires(&self) -> impl Iterator<Item = Wire> + '_ {
        self.conductors.iter().filter_map(|conductor| conductor.wire)
    }

    fn string(
        &mut self,
        at: usize,
        property: &str,
        name: Value,
        library: &impl Wires,
    ) -> Reading<()> {
        let class = match &property[..2] {
            "cn" => Class::CnData,
            "ts" => Class::TsData,
            _ => Class::WireData,
        };
        let wire = Wire::new(class, library.properties(class, name)?)
            .map_err(|error| format!("which cannot be read: {error}"))?
            .ok_or("which has no resistance or no radius; give it `rac` and `gmrac`")?;
        self.underground |= wire.shield.is_some();
        let conductor = self.conductors.get_mut(at);
        conductor.ok_or("but `nconds` or `spacing` has no room for it")?.wire = Some(wire);
        Ok(())
    }

    fn space(&mut self, spacing: &Properties) -> Reading<()> {
        let value = |name| spacing.value(name);
        let count = |name| value(name).map_or(Ok(3), |count| count.count(MOST_CONDUCTORS));
        let list = |name| value(name).map_or(Ok(Vec::new()), Value::numbers);
        let unread = |_| "whose numbers or unit cannot be read".to_owned();
        self.conductors.resize(count("nconds").map_err(unread)?, Conductor::default());
        self.phases = self.phases.or(Some(count("nphases").map_err(unread)?));
        let unit = value("units").map(Value::unit_km).transpose().map_err(unread)?;
        self.last_unit_m = Some(unit.map_or(FOOT_M, |km| km.map_or(1.0, |km| km * 1e3)));
        let (xs, heights) = (list("x").map_err(unread)?, list("h").map_err(unread)?);
        for (conductor, (x, height)) in self.conductors.iter_mut().zip(xs.into_iter().zip(heights))
        {
            *conductor = Conductor { x, height, unit_m: self.last_unit_m, ..*conductor };
        }
        Ok(())
    }

    pub(super) fn phases(&self) -> usize {
        self.phases.unwrap_or(usize::MAX).min(self.conductors.len()).min(3)
    }

    pub(super) fn amps(&self) -> Option<f64> {
        self.amps.or_else(|| self.wires().next()?.amps)
    }

    /// The ohms and the nanofarads of one phase, for each kilometre.
    pub(super) fn constants(&self, hertz: f64) -> Result<(Complex64, f64), &'static str> {
        let wires: Vec<Wire> = self.wires().collect();
        if wires.is_empty() || wires.len() < self.conductors.len() {
            return Err("a conductor of its geometry has no wire");
        }
        let position = |at: usize| {
            let conductor = &self.conductors[at];
            Complex64::new(conductor.x, conductor.height.abs()) * conductor.unit_m.unwrap_or(1.0)
        };
        let apart = |i: usize, j: usize| {
            let [a, b] = [i, j].map(|at| (position(at), self.conductors[at].height.signum()));
            (a.0.re - b.0.re).hypot(a.0.im * a.1 - b.0.im * b.1)
        };
        // Each path of current: its conductor, resistance, mean radius and, for a shield, radius.
        let cores = wires.iter().enumerate().map(|(at, w)| (at, w.ohm_per_m(hertz), w.gmr, 0.0));
        let shields = wires.iter().enumerate().filter_map(|(at, wire)| {
            wire.shield.map(|shield| (at, shield.ohm_per_m, shield.gmr, shield.radius))
        });
        let paths: Vec<_> = cores.chain(shields).collect();
        let depth = Complex64::new(0.0, TAU * hertz * MU_0 / EARTH_OHM_M).sqrt().inv();
        let impedance = Matrix::from_fn(paths.len(), |i, j| {
            let ((a, ohm, gmr, radius), (b, .., other_radius)) = (paths[i], paths[j]);
            let (ohm, near) = match (i == j, a == b) {
                (true, _) => (ohm, gmr),
                (false, true) => (0.0, radius + other_radius),
                (false, false) => (0.0, apart(a, b)),
            };
            let mirror = position(a) - position(b).conj();
            let far = ((mirror.im + 2.0 * depth).powi(2) + mirror.re.powi(2)).sqrt();
            ohm + Complex64::new(0.0, hertz * MU_0) * (far / near).ln()
        });
        let potential = Matrix::from_fn(wires.len(), |i, j| {
            let near = if i == j { wires[i].radius } else { apart(i, j) };
            (((position(i) - position(j).conj()).norm() / near).ln() / (TAU * EPSILON_0)).into()
        });
        let phases = self.phases();
        let ohm = impedance.reduced(phases).per_phase(phases) * 1e3;
        let in_air = || potential.reduced(phases).per_phase(phases).re.recip();
        let farad = wires[0].shield.map_or_else(in_air, |shield| shield.farad_per_m);
        if !ohm.is_finite() {
            return Err(
                "its geometry has two conductors in one place, or a wire that lacks a size",
            );
        }
        Ok((ohm, if farad.is_finite() { farad.max(0.0) * 1e12 } else { 0.0 }))
    }
}
