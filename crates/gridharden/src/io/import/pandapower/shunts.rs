//! What is at one bus: sources, loads, shunts, generators and storage.

use num_complex::Complex64;

use super::frame::Row;
use super::reader::Reader;
use crate::error::Result;
use crate::io::import::naming::{says_weather, words};
use crate::io::imported::{Imported, Source, Unit, UnitKind};

type Read = fn(&Row, usize, &mut Imported) -> Result<()>;

const TABLES: [(&str, Read); 11] = [
    ("ext_grid", source),
    ("load", load),
    ("asymmetric_load", load),
    ("motor", motor),
    ("ward", ward),
    ("xward", extended_ward),
    ("shunt", shunt),
    ("gen", generator),
    ("sgen", static_generator),
    ("asymmetric_sgen", static_generator),
    ("storage", storage),
];

pub(super) fn read(reader: &mut Reader) -> Result<()> {
    for (table, read) in TABLES {
        for row in reader.net.frame(table)?.rows() {
            match reader.bus(&row, "bus")?.filter(|_| row.in_service()) {
                Some(bus) => read(&row, bus, &mut reader.network)?,
                None => {
                    reader.network.notes.add("elements out of service are left out", row.label())
                }
            }
        }
    }
    Ok(())
}

fn source(row: &Row, bus: usize, network: &mut Imported) -> Result<()> {
    let (voltage, degrees) = (row.positive("vm_pu")?, row.or("va_degree", 0.0)?);
    network.buses[bus].source = Some(Source { voltage, degrees, ohm: Complex64::ZERO });
    Ok(())
}

/// Its kVA before `scaling`, over all phases.
fn power(row: &Row) -> Result<Complex64> {
    if !row.has_column("p_a_mw") {
        return Ok(Complex64::new(row.number("p_mw")?, row.or("q_mvar", 0.0)?) * 1e3);
    }
    let phase = |phase| {
        let (p, q) =
            (row.or(&format!("p_{phase}_mw"), 0.0)?, row.or(&format!("q_{phase}_mvar"), 0.0)?);
        Ok(Complex64::new(p, q) * 1e3)
    };
    ["a", "b", "c"].into_iter().map(phase).sum()
}

fn load(row: &Row, bus: usize, network: &mut Imported) -> Result<()> {
    network.buses[bus].load_kva += power(row)? * row.or("scaling", 1.0)?;
    let shares = ["z", "i", "z_p", "i_p", "z_q", "i_q"].map(|part| format!("const_{part}_percent"));
    if shares.iter().any(|share| row.or(share, 0.0).is_ok_and(|share| share != 0.0)) {
        network.notes.add("loads that vary with voltage are taken as constant", row.label());
    }
    Ok(())
}

fn motor(row: &Row, bus: usize, network: &mut Imported) -> Result<()> {
    let share = row.or("loading_percent", 100.0)? / row.or("efficiency_percent", 100.0)?;
    let kw = row.number("pn_mech_mw")? * 1e3 * share * row.or("scaling", 1.0)?;
    network.buses[bus].load_kva += Complex64::new(kw, kw * row.positive("cos_phi")?.acos().tan());
    Ok(())
}

fn ward(row: &Row, bus: usize, network: &mut Imported) -> Result<()> {
    let kva = |p, q| Ok::<_, crate::Error>(Complex64::new(row.or(p, 0.0)?, row.or(q, 0.0)?) * 1e3);
    network.buses[bus].load_kva += kva("ps_mw", "qs_mvar")?;
    network.buses[bus].shunt_kva += kva("pz_mw", "qz_mvar")?;
    Ok(())
}

fn extended_ward(row: &Row, bus: usize, network: &mut Imported) -> Result<()> {
    network.notes.add("the voltage support of extended wards is left out", row.label());
    ward(row, bus, network)
}

fn shunt(row: &Row, bus: usize, network: &mut Imported) -> Result<()> {
    if row.flag("step_dependency_table") == Some(true) {
        network.notes.add("characteristic tables are left out", row.label());
    }
    let bus = &mut network.buses[bus];
    let kva = Complex64::new(row.or("p_mw", 0.0)?, row.number("q_mvar")?)
        * (bus.kv / row.or("vn_kv", bus.kv)?).powi(2)
        * row.or("step", 1.0)?
        * 1e3;
    bus.capacitor_kvar += (-kva.im).max(0.0);
    bus.shunt_kva += Complex64::new(kva.re, kva.im.max(0.0));
    Ok(())
}

/// A generator, which follows the weather if its type or name says so.
fn unit(row: &Row, kind: UnitKind, bus: usize, network: &Imported) -> Result<Unit> {
    let described = format!("{} {}", row.text("type"), row.text("name"));
    // Benchmark networks call their renewable sources RES.
    let is_weather = says_weather(&described) || words(&described).iter().any(|word| word == "res");
    let kind = if is_weather { UnitKind::Weather } else { kind };
    let (written, scaling) = (power(row)?, row.or("scaling", 1.0)?);
    let kilo = |column| row.optional(column).map(|mega| Some(mega? * 1e3));
    let usual = if kind == UnitKind::Weather { written.re } else { written.re * scaling };
    let most = kilo("max_p_mw")?.unwrap_or(usual);
    let mut unit = Unit::new(row.id(), network.place.clone(), kind, bus, most);
    (unit.q_min_kvar, unit.q_max_kvar) = (kilo("min_q_mvar")?, kilo("max_q_mvar")?);
    unit.output_kva = written * scaling;
    Ok(unit)
}

fn generator(row: &Row, bus: usize, network: &mut Imported) -> Result<()> {
    if row.flag("slack") == Some(true) {
        return source(row, bus, network);
    }
    let unit = unit(row, UnitKind::Machine, bus, network)?;
    network.units.push(Unit { voltage: Some(row.positive("vm_pu")?), ..unit });
    Ok(())
}

fn static_generator(row: &Row, bus: usize, network: &mut Imported) -> Result<()> {
    let unit = unit(row, UnitKind::Follower, bus, network)?;
    if unit.output_kva.re < 0.0 {
        network.notes.add("generators that draw power are no part of the demand", row.label());
    }
    network.units.push(unit);
    Ok(())
}

/// Its power counts as a load does, so it discharges below zero.
fn storage(row: &Row, bus: usize, network: &mut Imported) -> Result<()> {
    let (full, written) = (row.optional("max_e_mwh")?, power(row)?);
    if full.is_none() {
        network
            .notes
            .add("storage without `max_e_mwh` is empty, unless you set `energy_kwh`", row.id());
    }
    let stored = full.unwrap_or(0.0) * row.or("soc_percent", 100.0)? / 100.0;
    let energy_kwh = (stored - row.or("min_e_mwh", 0.0)?).max(0.0) * 1e3;
    let rated = row.optional("min_p_mw")?.map(|least| -least).or(row.optional("sn_mva")?);
    let kind = UnitKind::Storage { energy_kwh, efficiency: 1.0 };
    let most = rated.map_or(written.re.abs(), |mw| mw * 1e3);
    let mut unit = Unit::new(row.id(), network.place.clone(), kind, bus, most);
    unit.output_kva = -written * row.or("scaling", 1.0)?;
    network.units.push(unit);
    Ok(())
}
