//! Closed lines between the same two buses, merged into one corridor.

use std::collections::HashMap;

use num_complex::Complex64;

use crate::error::Place;
use crate::io::findings::Findings;
use crate::network::{Bus, Exposure, Line};
use crate::wording::quoted;

/// Each corridor keeps the id, direction, position and place of its first line.
pub(super) fn merge<'a>(
    lines: impl IntoIterator<Item = (Line, &'a Place)>,
    buses: &[Bus],
    findings: &mut Findings,
) -> (Vec<Line>, Vec<&'a Place>) {
    let (mut corridors, mut places) = (Vec::<Line>::new(), Vec::new());
    let mut between = HashMap::new();
    for (line, place) in lines {
        let ends = (line.from.min(line.to), line.from.max(line.to));
        let next = corridors.len();
        let first = if line.closed { *between.entry(ends).or_insert(next) } else { next };
        if first == next {
            corridors.push(line);
            places.push(place);
        } else if let Err(why) = add(&mut corridors[first], &line, buses) {
            let (id, first) = (quoted(&line.id), quoted(&corridors[first].id));
            findings.fault(place, format!("line {id} is parallel to line {first}, but {why}"));
        }
    }
    (corridors, places)
}

/// Every field is named, so that a new one does not compile until it has its rule here.
fn add(corridor: &mut Line, line: &Line, buses: &[Bus]) -> Result<(), String> {
    let Line {
        id,
        aliases: _,
        from: _,
        to,
        r_ohm,
        x_ohm,
        p_max_kw,
        q_max_kvar,
        regulation,
        closed: _,
        switch,
        operable,
        protective,
        switch_at: _,
        candidate: _,
        length_km,
        faults_per_year,
        repair_hours,
        section,
        exposure,
    } = line;
    if let (Some(own), Some(other)) = (&corridor.section, section)
        && own != other
    {
        return Err(format!(
            "their sections are {} and {}; they are hardened as one, so give them the same",
            quoted(other),
            quoted(own)
        ));
    }
    if let (Some(own), Some(other)) = (&corridor.exposure.fragility, &exposure.fragility)
        && own != other
    {
        let classes = format!("their `fragility` is {} and {}", quoted(other), quoted(own));
        return Err(format!("{classes}; they fail as one, so give them the same"));
    }
    // Ohms count at the `to` bus's voltage, which differs for a transformer written the other way.
    let referral = (buses[corridor.to].kv / buses[*to].kv).powi(2);
    let own = Complex64::new(corridor.r_ohm, corridor.x_ohm);
    let other = Complex64::new(*r_ohm, *x_ohm) * referral;
    let product = own * other;
    let impedance = if product == Complex64::ZERO { product } else { product / (own + other) };
    if !impedance.is_finite() {
        return Err("their reactances cancel, so no power could pass; correct `x_ohm`".into());
    }
    (corridor.r_ohm, corridor.x_ohm) = (impedance.re.max(0.0), impedance.im);
    corridor.aliases.push(id.clone());
    // An end can be parted from the corridor only if each of its lines has a switch there.
    let (own, mut other) = (corridor.switches(), line.switches());
    if corridor.to != *to {
        other.reverse();
    }
    corridor.switch_at = [own[0] && other[0], own[1] && other[1]];
    corridor.switch |= *switch || corridor.switch_at.contains(&true);
    corridor.operable &= operable;
    corridor.protective &= protective;
    corridor.p_max_kw += p_max_kw;
    corridor.q_max_kvar += q_max_kvar;
    corridor.regulation = corridor.regulation.min(*regulation);
    corridor.length_km = larger(corridor.length_km, *length_km);
    corridor.faults_per_year = larger(corridor.faults_per_year, *faults_per_year);
    corridor.repair_hours = larger(corridor.repair_hours, *repair_hours);
    corridor.section = corridor.section.take().or_else(|| section.clone());
    add_exposure(&mut corridor.exposure, exposure);
    Ok(())
}

fn add_exposure(own: &mut Exposure, other: &Exposure) {
    let Exposure { vulnerable, cost, priced, zones, failure_probability, fragility, importance } =
        other;
    own.vulnerable &= vulnerable;
    own.cost += cost;
    own.priced &= priced;
    own.failure_probability = larger(own.failure_probability, *failure_probability);
    own.fragility = own.fragility.take().or_else(|| fragility.clone());
    own.importance = larger(own.importance, *importance);
    for zone in zones {
        if !own.zones.contains(zone) {
            own.zones.push(zone.clone());
        }
    }
}

fn larger(a: Option<f64>, b: Option<f64>) -> Option<f64> {
    a.into_iter().chain(b).reduce(f64::max)
}
