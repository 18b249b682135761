//! A load, whose size may be given in six ways. The one that was used last holds.

use num_complex::Complex64;

use super::matrix::MOST_CONDUCTORS;
use super::value::{Reading, Terminal, Value};

#[derive(Clone, Copy, PartialEq)]
enum Size {
    KwAndFactor,
    KwAndKvar,
    Kva,
    /// A share of the service transformer's kVA.
    Allocated,
    /// From a bill.
    Energy,
}

#[derive(Clone)]
pub(super) struct Load {
    pub terminal: Option<Terminal>,
    pub phases: usize,
    pub delta: bool,
    pub kva: Complex64,
    pub customers: f64,
    pub is_sized: bool,
    pub varies_with_voltage: bool,
    /// The name of its load shape.
    pub shape: Option<String>,
    /// Whether its size is the peak of that shape.
    pub is_peak: bool,
    /// The name of its growth shape.
    pub growth: Option<String>,
    size: Size,
    power_factor: f64,
    /// Whether `pf` was given, and no `kvar` since.
    keeps_factor: bool,
    apparent_kva: f64,
    transformer_kva: f64,
    allocation: f64,
    kwh: f64,
    days: f64,
    peak_over_mean: f64,
}

impl Default for Load {
    fn default() -> Self {
        Self {
            terminal: None,
            phases: 3,
            delta: false,
            kva: Complex64::new(10.0, 0.0),
            customers: 1.0,
            is_sized: false,
            varies_with_voltage: false,
            shape: None,
            is_peak: false,
            growth: None,
            size: Size::KwAndFactor,
            power_factor: 0.88,
            keeps_factor: false,
            apparent_kva: 0.0,
            transformer_kva: 0.0,
            allocation: 0.5,
            kwh: 0.0,
            days: 30.0,
            peak_over_mean: 4.0,
        }
    }
}

impl Load {
    pub(super) fn set(&mut self, name: &str, value: Value) -> Reading<()> {
        match name {
            "bus1" => self.terminal = Some(value.terminal()?),
            "phases" => self.phases = value.count(MOST_CONDUCTORS)?,
            "conn" => self.delta = value.is_delta(),
            "growth" => self.growth = Some(value.0.to_lowercase()),
            "kw" => (self.kva.re, self.size) = (value.number()?, Size::KwAndFactor),
            "kvar" => (self.kva.im, self.size) = (value.number()?, Size::KwAndKvar),
            "kva" => (self.apparent_kva, self.size) = (value.number()?, Size::Kva),
            "pf" => self.power_factor = power_factor(value)?,
            "xfkva" => (self.transformer_kva, self.size) = (value.number()?, Size::Allocated),
            "allocationfactor" => (self.allocation, self.size) = (value.number()?, Size::Allocated),
            "kwh" => (self.kwh, self.size) = (value.number()?, Size::Energy),
            "kwhdays" => (self.days, self.size) = (value.positive()?, Size::Energy),
            "cfactor" => (self.peak_over_mean, self.size) = (value.number()?, Size::Energy),
            "numcust" => self.customers = value.number()?,
            "model" => self.varies_with_voltage = value.count(8)? != 1,
            "yearly" | "daily" | "duty" => self.shape = Some(value.0.to_lowercase()),
            _ => {}
        }
        let is_size = matches!(name, "kw" | "kva" | "xfkva" | "kwh");
        self.is_sized |= is_size;
        self.is_peak &= !is_size;
        self.keeps_factor = name == "pf" || self.keeps_factor && name != "kvar";
        // The engine works these out at once, so a `pf` that comes later changes only the kvar.
        match name {
            "xfkva" | "allocationfactor" if self.transformer_kva > 0.0 => {
                self.kva.re = self.transformer_kva * self.allocation * self.power_factor.abs();
            }
            "kwh" | "kwhdays" | "cfactor" => {
                self.kva.re = self.kwh / (24.0 * self.days) * self.peak_over_mean;
            }
            _ => {}
        }
        Ok(())
    }

    /// Takes its size from a shape in actual kW.
    pub(super) fn take_peak(&mut self, kva: Complex64) {
        self.size = if self.keeps_factor { Size::KwAndFactor } else { Size::KwAndKvar };
        (self.kva, self.is_sized, self.is_peak) = (kva, true, true);
    }

    /// Works out the rest at the end of each command, as the engine does.
    pub(super) fn settle(&mut self) {
        if self.size == Size::Kva {
            self.kva.re = self.apparent_kva * self.power_factor.abs();
        }
        if self.size != Size::KwAndKvar {
            self.kva.im = self.kva.re * kvar_per_kw(self.power_factor);
        } else if self.kva.re != 0.0 {
            self.power_factor = (self.kva.re / self.kva.norm()).copysign(self.kva.re * self.kva.im);
        }
    }
}

pub(super) fn power_factor(value: Value) -> Reading<f64> {
    let factor = Some(value.number()?).filter(|factor| *factor != 0.0 && factor.abs() <= 1.0);
    factor.ok_or_else(|| "but must be from -1 to 1, and not 0".into())
}

/// A negative power factor gives kvar of the other sign than the kW.
pub(super) fn kvar_per_kw(power_factor: f64) -> f64 {
    power_factor.abs().acos().tan().copysign(power_factor)
}
