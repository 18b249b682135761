//! Lines, impedances and switches.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::frame::Row;
use super::reader::Reader;
use super::switches::{self, Switches};
use crate::error::Result;
use crate::io::imported::{End, Kind};

pub(super) fn lines(reader: &mut Reader, switches: &Switches) -> Result<()> {
    let hertz = reader.net.hertz()?;
    reader.net.frame("line")?.rows().try_for_each(|row| line(reader, &row, switches, hertz))
}

pub(super) fn impedances(reader: &mut Reader) -> Result<()> {
    for row in reader.net.frame("impedance")?.rows() {
        let Some(mut branch) = reader.branch(&row, Kind::Reactor, ["from_bus", "to_bus"])? else {
            continue;
        };
        let forward = Complex64::new(row.number("rft_pu")?, row.number("xft_pu")?);
        if Complex64::new(row.or("rtf_pu", forward.re)?, row.or("xtf_pu", forward.im)?) != forward {
            let remark = "impedances that differ by direction have their forward value";
            reader.network.notes.add(remark, row.label());
        }
        let kv = reader.network.buses[branch.ends[1]].kv;
        branch.ohm = forward * kv * kv / row.positive("sn_mva")?;
        reader.network.branches.push(branch);
    }
    Ok(())
}

pub(super) fn bus_switches(reader: &mut Reader) -> Result<()> {
    for row in reader.net.frame("switch")?.rows().filter(|row| row.text("et") == "b") {
        if let Some(mut branch) = reader.branch(&row, Kind::Switch, ["bus", "element"])? {
            // pandapower's power flow gives it twice as much resistance as reactance.
            branch.ohm = Complex64::new(2.0, 1.0) * row.or("z_ohm", 0.0)? / 5f64.sqrt();
            branch.closed = row.flag("closed") != Some(false);
            branch.add_switch(switches::kind(&row), End::Both);
            reader.network.branches.push(branch);
        }
    }
    Ok(())
}

fn line(reader: &mut Reader, row: &Row, switches: &Switches, hertz: f64) -> Result<()> {
    let kind = if row.text("type") == "cs" { Kind::Cable } else { Kind::Line };
    let Some(mut branch) = reader.branch(row, kind, ["from_bus", "to_bus"])? else { return Ok(()) };
    let (km, parallel) = (row.number("length_km")?, row.or("parallel", 1.0)?);
    let kv = reader.network.buses[branch.ends[1]].kv;
    let per_km = Complex64::new(row.number("r_ohm_per_km")?, row.number("x_ohm_per_km")?);
    let susceptance = TAU * hertz * row.or("c_nf_per_km", 0.0)? * 1e-9;
    let siemens = Complex64::new(row.or("g_us_per_km", 0.0)? * 1e-6, -susceptance);
    let kiloamps = row.or("max_i_ka", 0.0)? * row.or("df", 1.0)? * parallel;
    branch.ohm = per_km * km / parallel;
    branch.shunt_kva = siemens * km * parallel * kv * kv * 1e3;
    branch.rating_kva = (kiloamps > 0.0).then_some(3f64.sqrt() * kv * kiloamps * 1e3);
    branch.length_km = Some(km);
    switches.fit("l", row, &mut branch);
    let live = branch.ends.map(|end| branch.closed && !switches.is_open("l", row, Some(end)));
    branch.closed &= !switches.is_open("l", row, None);
    if live[0] != live[1] {
        branch.charged_from = Some(branch.ends[usize::from(live[1])]);
    }
    reader.network.branches.push(branch);
    Ok(())
}
