//! The balanced equivalents of what is at one bus: sources, loads, capacitors and reactors.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::circuit::Circuit;
use super::class::Class;
use super::equivalent::Balanced;
use super::load::Load;
use super::object::{Body, Object};
use super::properties::Properties;
use super::units;
use super::value::{SQRT_3, Terminal, Value};
use crate::error::Result;
use crate::io::imported::Source;

/// Adds an object, this `share` of whose phases work.
pub(super) fn add(
    balanced: &mut Balanced,
    object: &Object,
    terminal: &Terminal,
    bus: usize,
    share: f64,
) -> Result<()> {
    let hertz = balanced.circuit.hertz;
    let at = &mut balanced.network.buses[bus];
    match (&object.body, object.class) {
        (Body::Load(own), _) => load(balanced, object, own, bus, share),
        (Body::Plain(own), Class::Vsource) => at.source = Some(source(own, at.kv)?),
        (Body::Plain(own), Class::Capacitor) => {
            let (rated, switched_on) = capacitor_kvar(own, hertz)?;
            let (rated, switched_on) = (rated * share, switched_on * share);
            let across = if own.is_delta() || terminal.spans_phases() && own.phases()? == 1.0 {
                at.kv
            } else {
                at.kv / SQRT_3
            };
            at.capacitor_kvar += rated;
            at.objects.capacitors.push(object.label());
            at.shunt_kva.im += rated - switched_on * (across / phase_kv(own)?).powi(2);
        }
        (Body::Plain(own), Class::Reactor) => {
            let per_unit = (at.kv / SQRT_3).powi(2) * 1e3 * own.phases()?;
            at.shunt_kva += match own.last_of(&["kvar", "x"]) {
                Some("x") => {
                    per_unit / Complex64::new(own.number("r", 0.0)?, -own.number("x", 0.0)?)
                }
                _ => Complex64::new(0.0, own.number("kvar", 100.0)?),
            };
        }
        (Body::Plain(own), _) => units::add(&mut balanced.network, object, own, bus)?,
        _ => {}
    }
    Ok(())
}

fn load(balanced: &mut Balanced, object: &Object, load: &Load, bus: usize, share: f64) {
    let (circuit, network) = (balanced.circuit, &mut balanced.network);
    let growth = growth(circuit, load);
    network.buses[bus].load_kva += load.kva * share * growth;
    network.buses[bus].objects.loads.push((object.label(), load.kva));
    *network.buses[bus].customers.get_or_insert(0.0) += load.customers;
    let mut note = |remark| network.notes.add(remark, object.name.as_str());
    if !load.is_sized {
        note("loads that give no size have OpenDSS's default of 10 kW");
    }
    if load.varies_with_voltage {
        note("loads that vary with voltage are taken as constant");
    }
    if growth != 1.0 {
        note("loads include their growth up to the script's `Set Year`");
    }
    if let Some(shape) = load.shape.as_ref().and_then(|name| circuit.shape(Class::LoadShape, name))
    {
        note(match (load.is_peak, shape.is_actual) {
            (true, _) => "loads whose shape gives actual kW are each taken at its peak",
            (false, true) => "loads whose shape gives actual kW have their own `kW`, not its peak",
            (false, false) => "load shapes are left out; scenarios vary the load",
        });
    }
}

/// The factor on a load in the script's year.
fn growth(circuit: &Circuit, load: &Load) -> f64 {
    match load.growth.as_ref().and_then(|name| circuit.shape(Class::GrowthShape, name)) {
        _ if circuit.year == 0.0 => 1.0,
        Some(shape) => shape.growth(circuit.year),
        None => (1.0 + circuit.percent_growth / 100.0).powf(circuit.year - 1.0),
    }
}

/// Line to line.
pub(super) fn source_kv(own: &Properties) -> Result<f64> {
    Ok(own.positive("basekv", 115.0)? * if own.phases()? == 1.0 { SQRT_3 } else { 1.0 })
}

fn source(own: &Properties, bus_kv: f64) -> Result<Source> {
    let kv = own.positive("basekv", 115.0)?;
    let short_circuit =
        |mva: f64| Ok(Complex64::from_polar(kv * kv / mva, own.number("x1r1", 4.0)?.atan()));
    let complex = |name| Ok(own.read(name, Value::complex)?.unwrap_or_default());
    let ohm: Result<Complex64> = match own.last_of(&["mvasc3", "isc3", "r1", "x1", "z1", "puz1"]) {
        Some("r1" | "x1") => Ok(Complex64::new(own.number("r1", 1.65)?, own.number("x1", 6.6)?)),
        Some("z1") => complex("z1"),
        Some("puz1") => Ok(complex("puz1")? * kv * kv / own.positive("basemva", 100.0)?),
        Some("isc3") => short_circuit(SQRT_3 * kv * own.positive("isc3", 1.0)? / 1e3),
        _ => short_circuit(own.positive("mvasc3", 2000.0)?),
    };
    Ok(Source {
        voltage: own.positive("pu", 1.0)? * source_kv(own)? / bus_kv,
        // The equivalent has no phase shifts for an angle to make up for.
        degrees: 0.0,
        ohm: ohm? * 3.0 / own.phases()?,
    })
}

/// The rated voltage across one phase of a capacitor or reactor.
pub(super) fn phase_kv(own: &Properties) -> Result<f64> {
    let wye = own.phases()? > 1.0 && !own.is_delta();
    Ok(own.positive("kv", 12.47)? / if wye { SQRT_3 } else { 1.0 })
}

/// The rated kvar of all steps, and of those that are switched on.
pub(super) fn capacitor_kvar(own: &Properties, hertz: f64) -> Result<(f64, f64)> {
    let count = own.read("numsteps", |steps| steps.count(100))?.unwrap_or(1);
    let list = |name| own.read(name, Value::numbers).map(Option::unwrap_or_default);
    let mut steps: Vec<f64> = match own.last_of(&["kvar", "cuf"]) {
        Some("cuf") => {
            let kvar = TAU * hertz * phase_kv(own)?.powi(2) * own.phases()? / 1e3;
            list("cuf")?.iter().map(|microfarad| microfarad * kvar).collect()
        }
        Some(_) => list("kvar")?,
        None => vec![1200.0],
    };
    // `numsteps` divides the size that was given before it.
    if let ([whole], Some("numsteps")) = (&steps[..], own.last_of(&["kvar", "numsteps"])) {
        steps = vec![whole / count as f64; count];
    } else if let ([step], Some("kvar")) = (&steps[..], own.last_of(&["kvar", "cuf"])) {
        steps = vec![*step; count];
    }
    steps.truncate(count);
    let states: Vec<f64> = list("states")?;
    let on = steps.iter().enumerate().filter(|(step, _)| states.get(*step) != Some(&0.0));
    Ok((steps.iter().sum(), on.map(|(_, kvar)| kvar).sum()))
}
