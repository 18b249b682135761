//! From an imported network to the draft's four tables.

use super::amend::{self, Spellings};
use super::choices::Choices;
use super::{load_names, ratings, switches};
use crate::error::Place;
use crate::io::draft::{
    BusDraft, Fields, GeneratorDraft, LineDraft, NetworkDraft, Record, StorageDraft,
};
use crate::io::findings::Findings;
use crate::io::imported::{Branch, Imported, ImportedBus, Unit, UnitKind};
use crate::io::limits::LARGEST;

/// The tables of `network`, amended by the study's `own`.
pub(in crate::io) fn tables(
    mut network: Imported,
    choices: &Choices,
    mut own: NetworkDraft,
    findings: &mut Findings,
) -> NetworkDraft {
    let mut draft = NetworkDraft::default();
    draft.buses.extend(network.buses.iter().map(bus));
    draft.lines.extend(network.branches.iter().map(|branch| line(branch, &network, choices)));
    let mut counted_kw: Vec<_> =
        network.units.iter().map(|unit| counted_kw(unit, choices)).collect();
    for (unit, &kw) in network.units.iter().zip(&counted_kw) {
        add_unit(&mut draft, unit, &network.buses[unit.bus].id, kw);
        if unit.kind == UnitKind::Weather && choices.pv_share == 0.0 {
            let remark = "PV and wind are not counted on, unless you set `pv_share`";
            network.notes.add(remark, unit.id.as_str());
        }
    }
    let own_buses = load_names::resolve(own.buses, &mut network, findings);
    amend::amend(&mut draft.buses, own_buses, &network, findings);
    let buses = Spellings::new(&draft.buses);
    let ends = own.lines.iter_mut().flat_map(|line| [&mut line.fields.from, &mut line.fields.to]);
    let generators = own.generators.iter_mut().map(|unit| &mut unit.fields.bus);
    let storage = own.storage.iter_mut().map(|unit| &mut unit.fields.bus);
    ends.chain(generators).chain(storage).flatten().for_each(|id| buses.respell(id));
    amend::amend(&mut draft.lines, own.lines, &network, findings);
    amend::amend(&mut draft.generators, own.generators, &network, findings);
    amend::amend(&mut draft.storage, own.storage, &network, findings);
    switches::fill(&mut draft, &mut network);
    let candidates = draft.generators.iter().filter(|unit| unit.fields.candidate());
    for at in candidates.filter_map(|unit| network.units.iter().position(|own| own.id == unit.id)) {
        counted_kw[at] = 0.0;
    }
    if choices.ratings {
        rate(&mut draft.lines, &mut network, &counted_kw);
    }
    network.notes.sentences().for_each(|sentence| findings.warn(&network.place, sentence));
    draft.imported = Some(network);
    draft
}

/// Gives lines the file's ratings where the study gives none.
fn rate(lines: &mut [Record<LineDraft>], network: &mut Imported, counted_kw: &[f64]) {
    let closed: Vec<_> = lines.iter().map(|line| line.fields.closed != Some(false)).collect();
    let exceeded = ratings::exceeded(network, &closed, counted_kw);
    for ((line, branch), exceeded) in lines.iter_mut().zip(&network.branches).zip(exceeded) {
        let rating = branch.rating_kva.filter(|&kva| !exceeded && kva <= LARGEST);
        if exceeded && line.fields.p_max_kw.is_none() {
            let remark = "ratings that the intact network already exceeds are left out";
            network.notes.add(remark, branch.id.as_str());
        }
        // A study that raises the kW does not mean the kvar to stay behind.
        let rating = rating.map(|kva| kva.max(line.fields.p_max_kw.unwrap_or(0.0)));
        line.fields.p_max_kw = line.fields.p_max_kw.or(rating);
        line.fields.q_max_kvar = line.fields.q_max_kvar.or(rating);
    }
}

fn record<F: Fields>(id: &str, place: &Place, fields: F) -> Record<F> {
    Record { fields, ..Record::new(id.to_owned(), place.clone()) }
}

fn nonzero(value: f64) -> Option<f64> {
    (value != 0.0).then_some(value)
}

fn bus(bus: &ImportedBus) -> Record<BusDraft> {
    let fields = BusDraft {
        kv: Some(bus.kv),
        p_kw: nonzero(bus.load_kva.re),
        q_kvar: nonzero(bus.load_kva.im),
        source: bus.source.map(|_| true),
        capacitor_kvar: nonzero(bus.capacitor_kvar),
        customers: bus.customers,
        x: bus.position.map(|[x, _]| x),
        y: bus.position.map(|[_, y]| y),
        ..BusDraft::default()
    };
    record(&bus.id, &bus.place, fields)
}

fn line(branch: &Branch, network: &Imported, choices: &Choices) -> Record<LineDraft> {
    let [from, to] = branch.ends.map(|bus| Some(network.buses[bus].id.clone()));
    let fields = LineDraft {
        from,
        to,
        r_ohm: Some(branch.ohm.re),
        x_ohm: Some(branch.ohm.im),
        regulation: nonzero(branch.regulation),
        closed: Some(branch.closed),
        switch: branch.switch.map(|_| true),
        vulnerable: Some(choices.vulnerable.contains(&branch.kind)),
        length_km: branch.length_km,
        ..LineDraft::default()
    };
    record(&branch.id, &branch.place, fields)
}

fn counted_kw(unit: &Unit, choices: &Choices) -> f64 {
    let share = if unit.kind == UnitKind::Weather { choices.pv_share } else { 1.0 };
    share * unit.p_max_kw.clamp(0.0, LARGEST)
}

fn add_unit(draft: &mut NetworkDraft, unit: &Unit, bus: &str, kw: f64) {
    let (bus, p_max_kw) = (Some(bus.to_owned()), Some(kw));
    let runs = unit.kind != UnitKind::Weather;
    let q_max_kvar = unit.q_max_kvar.filter(|_| runs).map(|kvar| kvar.clamp(0.0, LARGEST));
    if let UnitKind::Storage { energy_kwh, efficiency } = unit.kind {
        let (energy_kwh, efficiency) = (Some(energy_kwh), Some(efficiency));
        let fields =
            StorageDraft { bus, p_max_kw, energy_kwh, efficiency, q_max_kvar, ..<_>::default() };
        draft.storage.push(record(&unit.id, &unit.place, fields));
        return;
    }
    let fields = GeneratorDraft {
        bus,
        p_max_kw,
        q_min_kvar: unit.q_min_kvar.filter(|_| runs).map(|kvar| kvar.clamp(-LARGEST, 0.0)),
        q_max_kvar,
        grid_forming: Some(unit.kind == UnitKind::Machine),
        // `pv_share` is what is left of them after the storm.
        vulnerable: Some(runs),
        ..GeneratorDraft::default()
    };
    draft.generators.push(record(&unit.id, &unit.place, fields));
}
