//! What `inspect` prints.

use std::fmt::{self, Display, Formatter};

use super::columns::labelled;
use super::figures::{kwh, whole};
use crate::result::Inspection;
use crate::wording::{counted, listed};

/// The summary that the command line prints. It is for people: its layout may change.
impl Display for Inspection {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} ({})\n", self.name, self.read_from)?;
        let sources = counted(self.sources, "source", "sources");
        let buses =
            format!("{}, with {sources}; {} have coordinates", self.buses, self.located_buses);
        labelled(f, "Buses", &[buses])?;
        labelled(f, "Branches", &branches(self))?;
        labelled(f, "Switches", &switches(self))?;
        labelled(f, "Ties", &ties(self))?;
        labelled(f, "Blocks", &Vec::from_iter(blocks(self)))?;
        let customers = self.customers.map(|count| format!(", {} customers", whole(count)));
        let (kw, kvar) = (signed(self.load_kw), signed(self.load_kvar));
        labelled(f, "Load", &[format!("{kw} kW, {kvar} kvar{}", customers.unwrap_or_default())])?;
        labelled(f, "Equipment", &equipment(self))?;
        labelled(f, "Shape", &shape(self))?;
        labelled(f, "AC flow", &power_flow(self))?;
        write!(f, "\nThe power flow is balanced, of the intact network at nominal load.")?;
        if !self.warnings.is_empty() {
            write!(f, "\nThe warnings say what was left out or assumed.")?;
        }
        Ok(())
    }
}

fn signed(value: f64) -> String {
    format!("{}{}", if value < -0.05 { "-" } else { "" }, kwh(value.abs()))
}

fn branches(inspection: &Inspection) -> Vec<String> {
    let others = [
        (inspection.transformers, "transformer", "transformers"),
        (inspection.reactors, "reactor", "reactors"),
    ];
    let others = others.into_iter().filter(|kind| kind.0 > 0);
    let kinds = std::iter::once((inspection.lines, "line", "lines")).chain(others);
    let kinds = listed(kinds.map(|(count, one, many)| counted(count, one, many)), 3);
    let length = inspection.length_km.map(|km| format!("; {} km in all", kwh(km)));
    let Inspection { single_phase_lines: single, two_phase_lines: two, stubs, .. } = *inspection;
    let lines = [
        Some(format!("{kinds} closed; {} open", inspection.open_lines)),
        (single + two > 0)
            .then(|| format!("of the lines, {single} single-phase and {two} two-phase")),
        (stubs > 0).then(|| format!("{} left out", counted(stubs, "unused stub", "unused stubs"))),
        Some(format!("{} can fail{}", inspection.vulnerable_lines, length.unwrap_or_default())),
    ];
    lines.into_iter().flatten().collect()
}

fn switches(inspection: &Inspection) -> Vec<String> {
    let kinds = [
        (inspection.plain_switches, "plain switch", "plain switches"),
        (inspection.fuses, "fuse", "fuses"),
        (inspection.reclosers, "recloser", "reclosers"),
        (inspection.relays, "relay", "relays"),
    ];
    let kinds = kinds.into_iter().filter(|kind| kind.0 > 0);
    let kinds: Vec<_> = kinds.map(|(count, one, many)| counted(count, one, many)).collect();
    let (one_ended, operable) = (inspection.one_ended_switches, inspection.operable_switches);
    let lines = [
        (!kinds.is_empty()).then(|| listed(&kinds, 4)),
        (one_ended > 0).then(|| format!("{one_ended} at only one end of the branch")),
        (operable > 0).then(|| format!("{operable} closed that the operator may open")),
    ];
    lines.into_iter().flatten().collect()
}

fn ties(inspection: &Inspection) -> Vec<String> {
    let Inspection { ties, unrated_ties: unrated, unused_ties: unused, .. } = inspection;
    let unrated = (*unrated > 0).then(|| format!(", {unrated} of them without a rating"));
    let lines = [
        (*ties > 0)
            .then(|| format!("{ties} that switching may close{}", unrated.unwrap_or_default())),
        (!unused.is_empty())
            .then(|| format!("{} not operable, and not used: {}", unused.len(), listed(unused, 3))),
    ];
    lines.into_iter().flatten().collect()
}

fn blocks(inspection: &Inspection) -> Option<String> {
    let count = inspection.blocks.filter(|&count| count > 0)?;
    let largest = counted(inspection.largest_block_lines?, "line", "lines");
    Some(format!("{count} that a fault can darken; the largest has {largest} that can fail"))
}

fn equipment(inspection: &Inspection) -> Vec<String> {
    let Inspection { generators, storage, regulators, capacitor_kvar, .. } = *inspection;
    let sized = |count, one, many, kw| {
        format!("{}, counted on for {} kW", counted(count, one, many), kwh(kw))
    };
    let lines = [
        (generators > 0)
            .then(|| sized(generators, "generator", "generators", inspection.generator_kw)),
        (storage > 0)
            .then(|| sized(storage, "storage unit", "storage units", inspection.storage_kw)),
        (capacitor_kvar > 0.0).then(|| format!("{} kvar of capacitors", kwh(capacitor_kvar))),
        (regulators > 0).then(|| counted(regulators, "regulator or tap", "regulators or taps")),
        (inspection.candidates > 0).then(|| {
            format!(
                "{} to build, not counted",
                counted(inspection.candidates, "candidate", "candidates")
            )
        }),
    ];
    lines.into_iter().flatten().collect()
}

fn shape(inspection: &Inspection) -> Vec<String> {
    let mut lines = match inspection.loop_lines.as_slice() {
        [] => vec!["radial".to_owned()],
        ids => vec![
            "NOT radial, so it cannot be solved as it stands".to_owned(),
            format!("opening these would make it radial: {}", listed(ids, 3)),
        ],
    };
    if inspection.unsupplied_buses > 0 {
        lines.push(format!(
            "no source reaches {}",
            counted(inspection.unsupplied_buses, "bus", "buses")
        ));
    }
    lines
}

fn power_flow(inspection: &Inspection) -> Vec<String> {
    let flow = &inspection.power_flow;
    let voltage = |which, voltage: Option<f64>, bus: &Option<String>| {
        Some(format!("{which} voltage {:.4} pu, at bus {}", voltage?, bus.as_ref()?))
    };
    let lines = || {
        Some(vec![
            voltage("lowest", flow.min_voltage, &flow.min_voltage_bus)?,
            voltage("highest", flow.max_voltage, &flow.max_voltage_bus)?,
            format!(
                "losses {} kW; sources give {} kW",
                signed(flow.losses_kw?),
                signed(flow.source_kw?)
            ),
        ])
    };
    lines().unwrap_or_else(|| {
        vec!["NO solution found; check the units of loads and impedances".into()]
    })
}
