//! Generators, PV systems and storage.

use num_complex::Complex64;

use super::class::Class;
use super::load::{kvar_per_kw, power_factor};
use super::object::Object;
use super::properties::Properties;
use super::value::Value;
use crate::error::Result;
use crate::io::import::naming::{says_fuel, says_weather};
use crate::io::imported::{Imported, Unit, UnitKind};

/// The engine's `model` of a generator that holds its voltage.
const HOLDS_VOLTAGE: f64 = 3.0;
/// That of one whose current is limited, as an inverter's is.
const LIMITS_CURRENT: f64 = 7.0;

pub(super) fn add(
    network: &mut Imported,
    object: &Object,
    own: &Properties,
    bus: usize,
) -> Result<()> {
    let new = |kind, kw| Unit::new(object.name.clone(), object.place.clone(), kind, bus, kw);
    network.units.push(match object.class {
        Class::Generator => generator(&object.name, own, new)?,
        Class::PvSystem => solar(own, new)?,
        _ => storage(own, new)?,
    });
    if let Some(remark) = doubt_about_size(own, object.class)? {
        network.notes.add(remark, object.name.as_str());
    }
    Ok(())
}

/// The kvar that go with `kw`, by whichever of `kvar` and `pf` came last.
fn kvar(own: &Properties, kw: f64, usual_factor: f64) -> Result<f64> {
    match own.last_of(&["kvar", "pf"]) {
        Some("kvar") => own.number("kvar", 0.0),
        _ => Ok(kw * kvar_per_kw(own.read("pf", power_factor)?.unwrap_or(usual_factor))),
    }
}

/// A generator's `kW` is only its set point. One of 0 is warned of for all formats together.
fn doubt_about_size(own: &Properties, class: Class) -> Result<Option<&'static str>> {
    /// A little below the power factor that generators are rated at.
    const FULL_OUTPUT: f64 = 0.75;
    let rated_kva = || match own.last_of(&["kva", "mva"]) {
        Some("mva") => own.number("mva", 0.0).map(|mva| mva * 1e3),
        _ => own.number("kva", 0.0),
    };
    Ok(match class {
        Class::Generator => match own.read("kw", Value::number)? {
            None => Some("generators that give no `kW` have OpenDSS's default of 1,000"),
            Some(kw) => (kw > 0.0 && kw < FULL_OUTPUT * rated_kva()?).then_some(
                "generators set well below their kVA are counted on for their `kW` only, unless \
                 you set `p_max_kw`",
            ),
        },
        Class::Storage if own.value("kwrated").is_none() => {
            Some("storage units that give no `kWrated` have OpenDSS's default of 25")
        }
        _ => None,
    })
}

/// No property says what drives a generator, so its name and its model have to.
fn generator_kind(name: &str, own: &Properties, model: f64) -> Result<UnitKind> {
    let burns_fuel = says_fuel(name) || own.read("usefuel", Value::flag)? == Some(true);
    let has_shape = own.last_of(&["yearly", "daily", "duty"]).is_some();
    // In the name of one that holds its voltage, PV is the type of its bus.
    Ok(if burns_fuel || model == HOLDS_VOLTAGE {
        UnitKind::Machine
    } else if says_weather(name) || model == LIMITS_CURRENT && has_shape {
        UnitKind::Weather
    } else if model == LIMITS_CURRENT {
        UnitKind::Follower
    } else {
        UnitKind::Machine
    })
}

fn generator(name: &str, own: &Properties, new: impl Fn(UnitKind, f64) -> Unit) -> Result<Unit> {
    let (kw, model) = (own.number("kw", 1000.0)?, own.number("model", 1.0)?);
    let mut unit = new(generator_kind(name, own, model)?, kw);
    unit.output_kva = Complex64::new(kw, kvar(own, kw, 0.88)?);
    unit.q_max_kvar = own.read("maxkvar", Value::number)?;
    unit.q_min_kvar = own.read("minkvar", Value::number)?;
    unit.voltage = (model == HOLDS_VOLTAGE).then_some(own.positive("vpu", 1.0)?);
    Ok(unit)
}

fn solar(own: &Properties, new: impl Fn(UnitKind, f64) -> Unit) -> Result<Unit> {
    let (peak, inverter) = (own.number("pmpp", 500.0)?, own.number("kva", 500.0)?);
    let most = (peak * own.number("%pmpp", 100.0)? / 100.0).min(inverter);
    let kw = (peak * own.number("irradiance", 1.0)?).min(most);
    let mut unit = new(UnitKind::Weather, most);
    unit.output_kva = Complex64::new(kw, kvar(own, kw, 1.0)?);
    Ok(unit)
}

fn storage(own: &Properties, new: impl Fn(UnitKind, f64) -> Unit) -> Result<Unit> {
    let (rated_kw, rated_kwh) = (own.number("kwrated", 25.0)?, own.number("kwhrated", 50.0)?);
    let share = |name, usual| own.number(name, usual).map(|percent| percent / 100.0);
    let stored = match own.last_of(&["kwhrated", "kwhstored", "%stored"]) {
        Some("kwhstored") => own.number("kwhstored", 0.0)?,
        Some("%stored") => rated_kwh * share("%stored", 100.0)?,
        _ => rated_kwh,
    };
    let energy_kwh = (stored - rated_kwh * share("%reserve", 20.0)?).max(0.0);
    let kind = UnitKind::Storage { energy_kwh, efficiency: share("%effdischarge", 90.0)? };
    let most = (rated_kw * share("%kwrated", 100.0)?).min(own.number("kva", rated_kw)?);
    let state = own.value("state").and_then(Value::initial);
    let kw = match (own.last_of(&["kw", "state"]), state) {
        (Some("kw"), _) => own.number("kw", 0.0)?,
        (_, Some('d')) => rated_kw * share("%discharge", 100.0)?,
        (_, Some('c')) => -rated_kw * share("%charge", 100.0)?,
        _ => 0.0,
    };
    let mut unit = new(kind, most);
    unit.output_kva = Complex64::new(kw, kvar(own, kw, 1.0)?);
    Ok(unit)
}
