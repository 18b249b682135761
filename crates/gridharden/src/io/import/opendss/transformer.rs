//! A transformer of two or three windings, or the code that such transformers copy.

use num_complex::Complex64;

use super::matrix::MOST_CONDUCTORS;
use super::value::{Reading, SQRT_3, Terminal, Value};

#[derive(Clone)]
pub(super) struct Winding {
    pub terminal: Option<Terminal>,
    pub delta: bool,
    /// Across the winding for one phase, and line to line for more.
    pub kv: f64,
    pub kva: f64,
    pub tap: f64,
    pub min_tap: f64,
    pub max_tap: f64,
    percent_r: f64,
}

const WINDING: Winding = Winding {
    terminal: None,
    delta: false,
    kv: 12.47,
    kva: 1000.0,
    tap: 1.0,
    min_tap: 0.9,
    max_tap: 1.1,
    percent_r: 0.2,
};

#[derive(Clone)]
pub(super) struct Transformer {
    pub phases: usize,
    pub windings: Vec<Winding>,
    /// No-load loss and magnetising power, in per cent.
    pub percent_shunt: Complex64,
    /// Whether its kVA were given, not the engine's default.
    pub is_sized: bool,
    normal_kva: Option<f64>,
    active: usize,
    /// Between windings 1 and 2, 1 and 3, and 2 and 3.
    percent_x: [f64; 3],
}

impl Default for Transformer {
    fn default() -> Self {
        Self {
            phases: 3,
            windings: vec![WINDING; 2],
            percent_shunt: Complex64::ZERO,
            is_sized: false,
            normal_kva: None,
            active: 0,
            percent_x: [7.0, 35.0, 30.0],
        }
    }
}

impl Transformer {
    pub(super) fn set(&mut self, name: &str, value: Value) -> Reading<()> {
        match name {
            "phases" => self.phases = value.count(MOST_CONDUCTORS)?,
            "windings" => {
                let count = value.count(3).ok().filter(|&count| count > 1);
                self.resize(count.ok_or("but only two or three windings can be read")?);
            }
            "wdg" => self.active = value.count(self.windings.len())? - 1,
            "buses" | "conns" | "kvs" | "kvas" | "taps" | "%rs" => {
                let single = if name == "buses" { "bus" } else { &name[..name.len() - 1] };
                for (winding, item) in self.windings.iter_mut().zip(value.items()) {
                    winding.set(single, item)?;
                }
                self.active = self.windings.len() - 1;
            }
            "kva" if self.active == 0 || self.windings.len() == 2 => {
                self.windings.iter_mut().try_for_each(|winding| winding.set(name, value))?;
            }
            "xhl" | "x12" | "xhx" => self.percent_x[0] = value.number()?,
            "xht" | "x13" => self.percent_x[1] = value.number()?,
            "xlt" | "x23" | "xxt" => self.percent_x[2] = value.number()?,
            "xscarray" => self.percent_x.iter_mut().zip(value.numbers()?).for_each(|(x, n)| *x = n),
            "%loadloss" => {
                let half = value.number()? / 2.0;
                self.windings[..2].iter_mut().for_each(|winding| winding.percent_r = half);
            }
            "%noloadloss" => self.percent_shunt.re = value.number()?,
            "%imag" => self.percent_shunt.im = value.number()?,
            "normhkva" => self.normal_kva = Some(value.number()?),
            _ => self.windings[self.active].set(name, value)?,
        }
        if matches!(name, "kva" | "kvas") {
            self.is_sized = true;
            self.normal_kva.take_if(|_| name == "kvas" || self.active == 0);
        }
        Ok(())
    }

    /// The windings start afresh, but stay at their buses.
    fn resize(&mut self, count: usize) {
        let terminal = |at: usize| self.windings.get(at).and_then(|old| old.terminal.clone());
        self.windings =
            (0..count).map(|at| Winding { terminal: terminal(at), ..WINDING }).collect();
        self.active = self.active.min(count - 1);
    }

    /// Takes all but the buses from `pattern`.
    pub(super) fn copy(&mut self, pattern: &Self) {
        self.resize(pattern.windings.len());
        let own = std::mem::replace(self, Self { active: self.active, ..pattern.clone() });
        for (winding, own) in self.windings.iter_mut().zip(own.windings) {
            winding.terminal = own.terminal;
        }
    }

    /// The normal rating of a winding, which the engine puts 10 % above the nameplate.
    pub(super) fn rating_kva(&self, winding: usize) -> Option<f64> {
        let first = self.windings[0].kva;
        let rating = self.normal_kva.unwrap_or(1.1 * first) * self.windings[winding].kva / first;
        (self.is_sized && rating > 0.0).then_some(rating)
    }

    /// The line-to-line voltage that a winding is made for.
    ///
    /// A single phase may be wound between two phases or to the neutral. The voltage of its bus tells
    /// which, if that is known, and else its nodes do.
    pub(super) fn line_kv(&self, winding: usize, bus_kv: Option<f64>) -> f64 {
        let Winding { kv, terminal, .. } = &self.windings[winding];
        let across = match bus_kv {
            _ if self.phases > 1 => true,
            Some(bus_kv) => kv / bus_kv > SQRT_3.sqrt().recip(),
            None => terminal.as_ref().is_some_and(Terminal::spans_phases),
        };
        if across { *kv } else { kv * SQRT_3 }
    }

    /// Whether two windings have one voltage and are wound alike, as a regulator's are.
    pub(super) fn is_level(&self, one: usize, other: usize) -> bool {
        self.line_kv(one, None) == self.line_kv(other, None)
    }

    /// Each winding's impedance to the star point, in per unit on the first winding's kVA.
    pub(super) fn star(&self) -> Vec<Complex64> {
        let [hl, ht, lt] = self.percent_x;
        let twice = match self.windings.len() {
            2 => [hl, hl, 0.0],
            _ => [hl + ht - lt, hl + lt - ht, ht + lt - hl],
        };
        let legs = self.windings.iter().zip(twice);
        legs.map(|(winding, x)| Complex64::new(winding.percent_r, x / 2.0) / 100.0).collect()
    }
}

impl Winding {
    fn set(&mut self, name: &str, value: Value) -> Reading<()> {
        match name {
            "bus" => self.terminal = Some(value.terminal()?),
            "conn" => self.delta = value.is_delta(),
            "kv" => self.kv = value.positive()?,
            "kva" => self.kva = value.positive()?,
            "tap" => self.tap = value.positive()?,
            "mintap" => self.min_tap = value.number()?,
            "maxtap" => self.max_tap = value.number()?,
            "%r" => self.percent_r = value.number()?,
            _ => {}
        }
        Ok(())
    }
}
