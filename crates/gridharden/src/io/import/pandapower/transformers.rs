//! Transformers of two and three windings, and their tap changers.

use num_complex::Complex64;

use super::frame::Row;
use super::reader::Reader;
use super::switches::Switches;
use crate::error::Result;
use crate::io::imported::{Branch, ImportedBus, Kind, PRIMARY_KV};

pub(super) fn read(reader: &mut Reader, switches: &Switches) -> Result<()> {
    for row in reader.net.frame("trafo")?.rows() {
        two_windings(reader, &row, switches)?;
    }
    for row in reader.net.frame("trafo3w")?.rows() {
        three_windings(reader, &row, switches)?;
    }
    Ok(())
}

/// The tap changer on one side of a transformer.
struct Tap {
    /// On that side's rated voltage.
    factor: Complex64,
    /// How far it can move either way under load.
    range: f64,
}

fn tap(reader: &mut Reader, row: &Row, side: &str) -> Result<Tap> {
    let mut tap = Tap { factor: Complex64::ONE, range: 0.0 };
    // Version 3 moves no tap without a type. Version 2 has only the flag.
    let changes_ratio = match row.has_column("tap_changer_type") {
        true => matches!(row.text("tap_changer_type"), "Ratio" | "Symmetrical"),
        false => row.flag("tap_phase_shifter") != Some(true),
    };
    if side == "hv" && row.flag("tap_dependency_table") == Some(true) {
        reader.network.notes.add("characteristic tables are left out", row.label());
    }
    if side == "hv" && row.get("tap2_pos").is_some() {
        reader.network.notes.add("second tap changers are left out", row.label());
    }
    if row.text("tap_side") != side || !changes_ratio {
        return Ok(tap);
    }
    let (neutral, step) = (row.optional("tap_neutral")?, row.or("tap_step_percent", 0.0)? / 100.0);
    let Some(neutral) = neutral else { return Ok(tap) };
    let steps = |column| row.or(column, neutral).map(|position| position - neutral);
    let angle = row.or("tap_step_degree", 0.0)?.to_radians();
    tap.factor += Complex64::from_polar(steps("tap_pos")? * step, angle);
    // The taps of a transformer to low voltage are only set while it is off.
    if row.flag("oltc") == Some(true) || row.positive("vn_lv_kv")? >= PRIMARY_KV {
        tap.range = (steps("tap_max")?.min(-steps("tap_min")?) * step * angle.cos()).abs();
    }
    Ok(tap)
}

/// In per unit, from the short-circuit voltage and its real part in two columns.
fn impedance(row: &Row, whole: &str, real: &str) -> Result<Complex64> {
    let (whole, real) = (row.number(whole)? / 100.0, row.number(real)? / 100.0);
    Ok(Complex64::new(real, (whole * whole - real * real).max(0.0).sqrt().copysign(whole)))
}

fn magnetising_kva(row: &Row, mva: f64) -> Result<Complex64> {
    let (kw, kva) = (row.or("pfe_kw", 0.0)?, row.or("i0_percent", 0.0)? * mva * 10.0);
    Ok(Complex64::new(kw, (kva * kva - kw * kw).max(0.0).sqrt()))
}

fn lag(row: &Row, column: &str) -> Result<Complex64> {
    Ok(Complex64::from_polar(1.0, -row.or(column, 0.0)?.to_radians()))
}

fn two_windings(reader: &mut Reader, row: &Row, switches: &Switches) -> Result<()> {
    let Some(mut branch) = reader.branch(row, Kind::Transformer, ["hv_bus", "lv_bus"])? else {
        return Ok(());
    };
    let (high, low) = (tap(reader, row, "hv")?, tap(reader, row, "lv")?);
    let [high_bus, low_bus] = branch.ends.map(|bus| reader.network.buses[bus].kv);
    let high_kv = row.positive("vn_hv_kv")? * high.factor;
    let low_kv = row.positive("vn_lv_kv")? * low.factor;
    let (mva, parallel) = (row.positive("sn_mva")?, row.or("parallel", 1.0)?);
    branch.ratio = low_kv / low_bus / (high_kv / high_bus) * lag(row, "shift_degree")?;
    branch.ohm = impedance(row, "vk_percent", "vkr_percent")? * low_kv.norm_sqr() / mva / parallel;
    branch.shunt_kva = magnetising_kva(row, mva)? * parallel * low_bus.powi(2) / low_kv.norm_sqr();
    branch.regulation = high.range.max(low.range);
    branch.rating_kva = Some(mva * parallel * row.or("df", 1.0)? * 1e3);
    branch.closed &= !switches.is_open("t", row, None);
    switches.fit("t", row, &mut branch);
    reader.network.branches.push(branch);
    Ok(())
}

/// Three branches that meet at a star point, which has the voltage of the high side.
fn three_windings(reader: &mut Reader, row: &Row, switches: &Switches) -> Result<()> {
    let sides = ["hv", "mv", "lv"];
    let mva = [row.positive("sn_hv_mva")?, row.positive("sn_mv_mva")?, row.positive("sn_lv_mva")?];
    // For each MVA, between each side and the next. Each is given on the lesser of their ratings.
    let between = |at: usize| {
        let (whole, real) =
            (format!("vk_{}_percent", sides[at]), format!("vkr_{}_percent", sides[at]));
        Ok::<_, crate::Error>(impedance(row, &whole, &real)? / mva[at].min(mva[(at + 1) % 3]))
    };
    let between = [between(0)?, between(1)?, between(2)?];
    let (star, star_kv) = (reader.network.buses.len(), row.positive("vn_hv_kv")?);
    let place = reader.network.place.clone();
    let mut legs = Vec::new();
    for (at, side) in sides.into_iter().enumerate() {
        let Some(bus) = reader.bus(row, &format!("{side}_bus"))? else {
            let remark = "branches to a bus that is out of service are left out";
            reader.network.notes.add(remark, format!("{} {side}", row.id()));
            continue;
        };
        let tap = tap(reader, row, side)?;
        let kv = row.positive(&format!("vn_{side}_kv"))? * tap.factor;
        let turns = kv / reader.network.buses[bus].kv;
        let (id, ends, ratio, ohm_kv) = match side {
            "hv" => (row.id(), [bus, star], turns.inv(), star_kv),
            _ => {
                let lag = lag(row, &format!("shift_{side}_degree"))?;
                (format!("{} {side}", row.id()), [star, bus], turns * lag, kv.norm())
            }
        };
        let own = (between[at] + between[(at + 2) % 3] - between[(at + 1) % 3]) / 2.0;
        let mut leg = Branch::new(id, place.clone(), Kind::Transformer, ends);
        leg.pieces.push(row.piece());
        (leg.ohm, leg.ratio, leg.regulation) = (own * ohm_kv * ohm_kv, ratio, tap.range);
        leg.rating_kva = Some(mva[at] * 1e3);
        leg.closed = row.in_service() && !switches.is_open("t3", row, Some(bus));
        switches.fit("t3", row, &mut leg);
        leg.further_winding = !legs.is_empty();
        if side == "hv" {
            leg.shunt_kva = magnetising_kva(row, mva[0])?;
        }
        legs.push(leg);
    }
    if !legs.is_empty() {
        reader.network.buses.push(ImportedBus::new(
            format!("{} star", row.label()),
            place,
            star_kv,
        ));
        reader.network.branches.extend(legs);
    }
    Ok(())
}
