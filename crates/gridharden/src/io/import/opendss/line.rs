//! A line, and the code that lines copy their constants from.

use std::f64::consts::TAU;
use std::rc::Rc;

use num_complex::Complex64;

use super::geometry::{Geometry, Wires};
use super::matrix::{MOST_CONDUCTORS, Matrix};
use super::value::{Reading, Terminal, Value};

/// An overhead line has about 10 nF/km, so only an insulated cable can have more than this.
const CABLE_NF_PER_KM: f64 = 20.0;

/// Constants for each unit of length.
#[derive(Clone)]
pub(super) struct Code {
    phases: usize,
    /// Positive and zero sequence.
    ohm: [Complex64; 2],
    nanofarad: [f64; 2],
    /// Ohms and nanofarads, which hold instead of the sequence values.
    matrices: Option<Rc<[Matrix; 2]>>,
    unit_km: Option<f64>,
    hertz: f64,
    amps: Option<f64>,
    underground: Option<bool>,
    neutral: Option<usize>,
    has_impedance: bool,
    has_capacitance: bool,
}

impl Code {
    pub(super) fn new(hertz: f64) -> Self {
        Self {
            phases: 3,
            ohm: [Complex64::new(0.058, 0.1206), Complex64::new(0.1784, 0.4047)],
            nanofarad: [3.4, 1.6],
            matrices: None,
            unit_km: None,
            hertz,
            amps: None,
            underground: None,
            neutral: None,
            has_impedance: false,
            has_capacitance: false,
        }
    }

    pub(super) fn set(&mut self, name: &str, value: Value) -> Reading<()> {
        let sequence = usize::from(name.ends_with('0'));
        match name {
            "nphases" => self.phases = value.count(MOST_CONDUCTORS)?,
            "r1" | "r0" => self.ohm[sequence].re = value.number()?,
            "x1" | "x0" => self.ohm[sequence].im = value.number()?,
            "c1" | "c0" => self.nanofarad[sequence] = value.number()?,
            "b1" | "b0" => self.nanofarad[sequence] = value.number()? * 1e3 / (TAU * self.hertz),
            "rmatrix" => self.matrices()[0].fill(value, |entry, r| entry.re = r)?,
            "xmatrix" => self.matrices()[0].fill(value, |entry, x| entry.im = x)?,
            // Scripts often leave the neutral out of this one, and the engine takes it as zero.
            "cmatrix" if value.0.split('|').count() + 1 == self.phases && self.phases > 3 => {
                let padded = format!("{}|{}", value.0, " 0".repeat(self.phases));
                self.set(name, Value(&padded))?;
            }
            "cmatrix" => self.matrices()[1].fill(value, |entry, c| entry.re = c)?,
            "units" => self.unit_km = value.unit_km()?,
            "basefreq" => self.hertz = value.positive()?,
            "normamps" => self.amps = Some(value.number()?),
            "linetype" => self.underground = Some(value.is_underground()),
            "neutral" => self.neutral = value.count(self.phases).ok(),
            "kron" if value.flag()? && self.matrices.is_some() && self.phases > 1 => {
                let neutral = self.neutral.take().unwrap_or(self.phases).min(self.phases) - 1;
                // Grounding a conductor leaves the others' capacitances as they are.
                let [ohm, nanofarad] = self.matrices();
                ohm.ground(neutral);
                nanofarad.remove(neutral);
                self.phases -= 1;
            }
            _ => {}
        }
        if name == "nphases" || is_sequence_value(name) {
            self.matrices = None;
        }
        self.has_impedance |= matches!(name, "r1" | "x1" | "rmatrix" | "xmatrix");
        self.has_capacitance |= matches!(name, "c1" | "b1" | "cmatrix");
        Ok(())
    }

    fn matrices(&mut self) -> &mut [Matrix; 2] {
        let pairs = [self.ohm, self.nanofarad.map(Complex64::from)];
        let start = || pairs.map(|[one, zero]| Matrix::from_sequence(self.phases, one, zero));
        Rc::make_mut(self.matrices.get_or_insert_with(|| Rc::new(start())))
    }

    /// The ohms and nanofarads of each of the first `phases` conductors.
    fn per_phase(&self, phases: usize) -> (Complex64, f64) {
        match self.matrices.as_deref() {
            Some([ohm, nanofarad]) => {
                (ohm.clone().reduced(phases).per_phase(phases), nanofarad.per_phase(phases).re)
            }
            None => (self.ohm[0], self.nanofarad[0]),
        }
    }
}

fn is_sequence_value(name: &str) -> bool {
    matches!(name, "r1" | "x1" | "r0" | "x0" | "c1" | "c0" | "b1" | "b0")
}

/// The codes and geometries that are defined so far.
pub(super) trait Codes: Wires {
    fn line_code(&self, name: Value) -> Reading<&Code>;
    fn geometry(&self, name: Value) -> Reading<&Rc<Geometry>>;
}

#[derive(Clone)]
pub(super) struct Line {
    pub terminals: [Option<Terminal>; 2],
    pub is_switch: bool,
    code: Code,
    /// Whether `code` is still that of a `LineCode`, and so has that one's unit.
    follows_code: bool,
    geometry: Option<Rc<Geometry>>,
    length: f64,
    /// The engine forgets this whenever an impedance is given.
    unit_km: Option<f64>,
    written_unit_km: Option<f64>,
    /// The units of `code` in one unit of `length`.
    scale: f64,
}

/// A whole line, for each of its phases.
pub(super) struct Totals {
    pub phases: usize,
    pub ohm: Complex64,
    pub siemens: f64,
    pub amps: Option<f64>,
    pub length_km: Option<f64>,
    pub underground: bool,
    pub has_impedance: bool,
}

impl Line {
    pub(super) fn new(hertz: f64) -> Self {
        Self {
            terminals: [None, None],
            is_switch: false,
            code: Code::new(hertz),
            follows_code: false,
            geometry: None,
            length: 1.0,
            unit_km: None,
            written_unit_km: None,
            scale: 1.0,
        }
    }

    pub(super) fn set(&mut self, name: &str, value: Value, library: &impl Codes) -> Reading<()> {
        match name {
            "bus1" => self.terminals[0] = Some(value.terminal()?),
            "bus2" => self.terminals[1] = Some(value.terminal()?),
            "length" => self.length = value.number()?,
            "phases" if self.code.matrices.is_none() => self.code.set("nphases", value)?,
            "linecode" => {
                let underground = self.code.underground;
                self.code = library.line_code(value)?.clone();
                self.code.underground = self.code.underground.or(underground);
                (self.follows_code, self.geometry) = (true, None);
                self.scale = ratio(self.unit_km, self.code.unit_km);
            }
            "units" => {
                let unit = value.unit_km()?;
                self.scale = match self.follows_code {
                    true => ratio(unit, self.code.unit_km),
                    false => self.scale * ratio(unit, self.unit_km),
                };
                (self.unit_km, self.written_unit_km) = (unit, unit);
            }
            "switch" => {
                self.is_switch = value.flag()?;
                if self.is_switch {
                    self.forget_code();
                    let Code { phases, hertz, amps, .. } = self.code;
                    let (ohm, nanofarad) = ([Complex64::new(1.0, 1.0); 2], [1.1, 1.0]);
                    self.code = Code { phases, amps, ohm, nanofarad, ..Code::new(hertz) };
                    (self.code.has_impedance, self.length) = (true, 0.001);
                }
            }
            "geometry" => {
                (self.geometry, self.code.amps) = (Some(library.geometry(value)?.clone()), None);
            }
            "spacing" | "wires" | "cncables" | "tscables" => {
                self.geometry.take_if(|_| name == "spacing");
                Rc::make_mut(self.geometry.get_or_insert_default()).set(name, value, library)?;
            }
            _ => {
                self.code.set(name, value)?;
                if is_sequence_value(name) || name.ends_with("matrix") {
                    self.forget_code();
                }
            }
        }
        Ok(())
    }

    fn forget_code(&mut self) {
        (self.follows_code, self.geometry, self.unit_km, self.scale) = (false, None, None, 1.0);
    }

    /// The engine copies the constants and the length, but not the conversion between their units.
    pub(super) fn copy(&mut self, pattern: &Self) {
        let terminals = std::mem::take(&mut self.terminals);
        *self =
            Self { terminals, follows_code: false, unit_km: None, scale: 1.0, ..pattern.clone() };
    }

    pub(super) fn totals(&self, hertz: f64) -> Result<Totals, &'static str> {
        let code = &self.code;
        let code_unit = code.unit_km.filter(|_| self.follows_code);
        let length_km = self.written_unit_km.or(code_unit).map(|km| km * self.length);
        let siemens = |nanofarad: f64| TAU * hertz * nanofarad * 1e-9;
        if let Some(geometry) = &self.geometry {
            let (ohm, nanofarad) = geometry.constants(hertz)?;
            let km = length_km.unwrap_or(self.length / 1e3);
            return Ok(Totals {
                phases: geometry.phases(),
                ohm: ohm * km,
                siemens: siemens(nanofarad * km),
                amps: code.amps.or(geometry.amps()),
                length_km: Some(km),
                underground: code.underground.unwrap_or(geometry.underground),
                has_impedance: true,
            });
        }
        let phases = self.phases();
        let (ohm, nanofarad) = code.per_phase(phases);
        let units = self.length * self.scale;
        let is_cable = |km: f64| code.has_capacitance && nanofarad * units > CABLE_NF_PER_KM * km;
        Ok(Totals {
            phases,
            ohm: Complex64::new(ohm.re, ohm.im * hertz / code.hertz) * units,
            siemens: siemens(nanofarad * units),
            amps: code.amps,
            length_km,
            underground: code.underground.unwrap_or(length_km.is_some_and(is_cable)),
            has_impedance: code.has_impedance,
        })
    }

    /// How many conductors join its buses, neutrals too.
    pub(super) fn conductors(&self) -> usize {
        let Some(geometry) = &self.geometry else { return self.code.phases };
        let written = self.terminals.iter().flatten().map(|terminal| terminal.nodes.len()).min();
        geometry.phases().max(written.unwrap_or(0)).min(MOST_CONDUCTORS)
    }

    /// Conductors on node 0, or on one above 3, are neutrals.
    fn phases(&self) -> usize {
        let neutrals = self.terminals.iter().flatten().map(|terminal| {
            terminal.nodes.iter().take(self.code.phases).filter(|n| !(1..=3).contains(*n)).count()
        });
        // A second circuit on the same poles has such nodes alone.
        let neutrals = neutrals.filter(|&count| count < self.code.phases).min().unwrap_or(0);
        (self.code.phases - neutrals).min(3)
    }
}

/// One unit of length over another, or 1 if either is unknown.
fn ratio(unit: Option<f64>, other: Option<f64>) -> f64 {
    unit.zip(other).map_or(1.0, |(unit, other)| unit / other)
}
