//! The rules for the network as a whole: unique ids, a source, no loop.

use std::collections::HashMap;

use super::hardening::LinePrices;
use super::operation::Band;
use super::row::{BusIds, Row};
use super::{corridor, elements};
use crate::error::{Place, Result};
use crate::io::draft::{Fields, NetworkDraft, Record, StudyDraft};
use crate::io::findings::Findings;
use crate::io::limits;
use crate::network::{Bus, Generator, Line, Loop, Network, Storage};
use crate::wording::{counted, listed, quoted};

/// The rows of the four tables, in their order, each with its defaults and in range.
pub(crate) struct Elements {
    pub buses: Vec<Bus>,
    pub lines: Vec<Line>,
    pub generators: Vec<Generator>,
    pub storage: Vec<Storage>,
}

pub(super) fn rows(study: &StudyDraft, band: Band, findings: &mut Findings) -> Result<Elements> {
    let draft = &study.network;
    check_size(study, findings)?;
    check_ids(draft, findings);
    let ids = BusIds::new(draft);
    let prices = LinePrices::new(&study.hardening, findings);
    let switching = study.operation.switching();
    let buses = each(&draft.buses, findings, |row| elements::bus(row, band));
    let lines = each(&draft.lines, findings, |row| elements::line(row, &ids, &prices, switching));
    let generators = each(&draft.generators, findings, |row| elements::generator(row, &ids));
    let storage = each(&draft.storage, findings, |row| elements::storage(row, &ids));
    findings.stop_at_faults()?;
    for (line, record) in
        lines.iter().zip(&draft.lines).filter(|(line, _)| line.closed || switching && line.operable)
    {
        let (ohm, kv) = (line.r_ohm.hypot(line.x_ohm), buses[line.to].kv);
        if ohm / (1000.0 * kv * kv) > limits::DROP_PER_KW {
            let way_out = if line.closed { "correct it, or open the line" } else { "correct it" };
            Row { record, findings }
                .fault(format!("{ohm:e} ohm at {kv} kV lets no power pass; {way_out}"));
        }
    }
    findings.stop_at_faults()?;
    Ok(Elements { buses, lines, generators, storage })
}

pub(super) fn check(study: &StudyDraft, band: Band, findings: &mut Findings) -> Result<Network> {
    let Elements { buses, lines, generators, storage } = rows(study, band, findings)?;
    let draft = &study.network;
    let bus_table = Place::whole_file(draft.bus_file());
    if !buses.iter().any(|bus| bus.source) {
        return Err(bus_table.error("no bus is a source; set `source` to true at the substation"));
    }
    let lines = lines.into_iter().zip(draft.lines.iter().map(|line| &line.place));
    let (lines, places) = corridor::merge(lines, &buses, findings);
    let names: Vec<_> = lines.iter().map(|line| line.id.clone()).zip(places).collect();
    let mut network = Network::new(buses, lines, generators, storage).map_err(|found| {
        let last = found.lines.iter().map(|line| line.index()).max().unwrap_or(0);
        names[last].1.error(describe_loop(&found, draft, |line| &names[line].0))
    })?;
    network.folds_ids = draft.imported.is_some();
    warn_of_unreachable_buses(&network, &bus_table, findings);
    Ok(network)
}

fn each<F, T>(
    records: &[Record<F>],
    findings: &mut Findings,
    check: impl Fn(Row<F>) -> Option<T>,
) -> Vec<T> {
    records.iter().filter_map(|record| check(Row { record, findings })).collect()
}

fn check_size(study: &StudyDraft, findings: &mut Findings) -> Result<()> {
    let message = match study.network.buses.len() {
        0 => "the study has no buses; list them under `buses` in [network]".into(),
        1..=limits::BUSES => return Ok(()),
        buses => format!("the study has {buses} buses, more than the limit of {}", limits::BUSES),
    };
    findings.fault(&study.place, message);
    findings.stop_at_faults()
}

fn check_ids(draft: &NetworkDraft, findings: &mut Findings) {
    unique(&draft.buses, &mut HashMap::new(), findings);
    unique(&draft.storage, &mut HashMap::new(), findings);
    // Plans and damage name both lines and generators.
    let mut items = HashMap::new();
    unique(&draft.lines, &mut items, findings);
    unique(&draft.generators, &mut items, findings);
    // They also name storage that may be built.
    let candidates = draft.storage.iter().filter(|unit| unit.fields.candidate());
    unique(
        candidates.filter(|unit| items.contains_key(unit.id.as_str())),
        &mut items.clone(),
        findings,
    );
}

fn unique<'a, F: Fields + 'a>(
    records: impl IntoIterator<Item = &'a Record<F>>,
    taken: &mut HashMap<&'a str, (&'static str, &'a Place)>,
    findings: &mut Findings,
) {
    for record in records {
        if let Some((noun, first)) = taken.get(record.id.as_str()) {
            let id = quoted(&record.id);
            let message =
                format!("duplicate id {id}: the {noun} at {first} has it too; rename one");
            findings.fault(&record.place, message);
        } else {
            taken.insert(&record.id, (F::NOUN, &record.place));
        }
    }
}

fn describe_loop<'a>(found: &Loop, draft: &NetworkDraft, id: impl Fn(usize) -> &'a str) -> String {
    let lines = listed(found.lines.iter().map(|line| quoted(id(line.index()))), 100);
    let fault = match found.sources {
        Some(ends) => {
            let [a, b] = ends.map(|bus| quoted(&draft.buses[bus.index()].id));
            format!(
                "the sources {a} and {b} are joined, which makes a loop, by the closed lines {lines}"
            )
        }
        None => format!("the closed lines {lines} form a loop"),
    };
    format!("{fault}; the network must be radial, so set `closed` to false on one of them")
}

fn warn_of_unreachable_buses(network: &Network, table: &Place, findings: &mut Findings) {
    let (forest, buses) = (network.forest(), network.buses());
    let roots = forest.roots().filter(|&root| !buses[root].source);
    let cut_off: Vec<_> = roots.flat_map(|root| forest.subtree(root)).collect();
    if !cut_off.is_empty() {
        let message = format!(
            "no source can reach {} ({}); only local units can serve load there",
            counted(cut_off.len(), "bus", "buses"),
            listed(cut_off.iter().map(|&&bus| quoted(&buses[bus].id)), 8)
        );
        findings.warn(table, message);
    }
}
