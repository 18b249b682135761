//! Each row of the four tables, made into an element of the network.

use super::hardening::LinePrices;
use super::operation::Band;
use super::row::{BusIds, Row};
use crate::io::draft::{BusDraft, GeneratorDraft, LineDraft, StorageDraft};
use crate::network::{Bus, Exposure, Generator, Line, Storage};
use crate::wording::quoted;

/// From the columns that lines and generators share.
macro_rules! exposure {
    ($draft:ident) => {
        Exposure {
            vulnerable: $draft.vulnerable(),
            cost: $draft.cost(),
            priced: $draft.cost.is_some(),
            zones: $draft.zone.iter().cloned().collect(),
            failure_probability: $draft.failure_probability,
            fragility: $draft.fragility.clone(),
            importance: $draft.importance,
        }
    };
}

pub(super) fn bus(mut row: Row<BusDraft>, band: Band) -> Option<Bus> {
    let (written, draft) = (&row.record.fields, row.checked());
    if let Some(clash) = band.clash(draft.voltage_min, draft.voltage_max) {
        row.fault(clash);
    }
    if written.x.is_some() != written.y.is_some() && !row.record.has_unread_cell {
        row.fault("only one of `x` and `y` is given; give both or neither");
    }
    Some(Bus {
        id: row.record.id.clone(),
        kv: draft.kv?,
        p_kw: draft.p_kw(),
        q_kvar: draft.q_kvar(),
        weight: draft.weight(),
        source: draft.source(),
        capacitor_kvar: draft.capacitor_kvar(),
        voltage_min: draft.voltage_min.unwrap_or(band.min),
        voltage_max: draft.voltage_max.unwrap_or(band.max),
        customers: draft.customers,
        position: draft.x.zip(draft.y).map(Into::into),
    })
}

pub(super) fn line(
    mut row: Row<LineDraft>,
    buses: &BusIds,
    prices: &LinePrices,
    switching: bool,
) -> Option<Line> {
    let (written, draft) = (&row.record.fields, row.checked());
    let from = row.bus(draft.from.as_deref(), "starts at", buses);
    let to = row.bus(draft.to.as_deref(), "ends at", buses);
    if let Some(bus) = draft.from.as_ref().filter(|_| from.is_some() && from == to) {
        row.fault(format!("it runs from bus {} to itself; correct `from` or `to`", quoted(bus)));
    }
    let closed = draft.closed();
    let operable = draft.operable.unwrap_or(draft.switch() || !closed);
    let has_switch = draft.switch() || operable || draft.protective() || !closed;
    if let Some(end) = draft.switch_at.as_deref().filter(|_| !has_switch) {
        row.fault(format!(
            "`switch_at` is {}, but the line has no switch; set `switch` to true, or leave \
             `switch_at` out",
            quoted(end)
        ));
    }
    if draft.candidate() && (closed || !operable) {
        row.fault(
            "a `candidate` line is a new tie, so it must be open and operable; set `closed` to \
             false and leave `operable` out",
        );
    } else if draft.candidate() && !switching {
        row.fault(
            "a `candidate` line is of no use without switching; set `switching = true` in \
             [operation], or take the line out",
        );
    }
    let mut exposure = exposure!(draft);
    if let (None, Some(per_km)) = (written.cost, prices.per_km) {
        let is_tie = switching && operable;
        let at_risk = exposure.vulnerable && (closed || is_tie);
        let on_offer = (at_risk || draft.candidate()) && !prices.is_settled(&row.record.id);
        if on_offer && written.length_km.is_none() && !row.record.has_unread_cell {
            row.fault(
                "`line_cost_per_km` needs its `length_km`; give that, or a `cost` of its own",
            );
        }
        exposure.cost = per_km * draft.length_km.unwrap_or(0.0);
        exposure.priced = draft.length_km.is_some();
    }
    Some(Line {
        id: row.record.id.clone(),
        aliases: Vec::new(),
        from: from?,
        to: to?,
        r_ohm: draft.r_ohm(),
        x_ohm: draft.x_ohm(),
        p_max_kw: draft.p_max_kw.unwrap_or(f64::INFINITY),
        q_max_kvar: draft.q_max_kvar.unwrap_or(f64::INFINITY),
        regulation: draft.regulation(),
        closed,
        switch: draft.switch(),
        operable,
        protective: draft.protective(),
        switch_at: ["to", "from"].map(|other_end| draft.switch_at() != other_end),
        candidate: draft.candidate(),
        length_km: draft.length_km,
        faults_per_year: draft.faults_per_year,
        repair_hours: draft.repair_hours,
        section: draft.section.clone(),
        exposure,
    })
}

pub(super) fn generator(mut row: Row<GeneratorDraft>, buses: &BusIds) -> Option<Generator> {
    let draft = row.checked();
    let bus = row.bus(draft.bus.as_deref(), "is at", buses)?;
    let p_max_kw = draft.p_max_kw?;
    let kvar = p_max_kw * kvar_per_kw(draft.power_factor());
    Some(Generator {
        id: row.record.id.clone(),
        bus,
        p_max_kw,
        q_min_kvar: draft.q_min_kvar.unwrap_or(-kvar),
        q_max_kvar: draft.q_max_kvar.unwrap_or(kvar),
        grid_forming: draft.grid_forming(),
        candidate: draft.candidate(),
        exposure: exposure!(draft),
    })
}

pub(super) fn storage(mut row: Row<StorageDraft>, buses: &BusIds) -> Option<Storage> {
    let draft = row.checked();
    let bus = row.bus(draft.bus.as_deref(), "is at", buses)?;
    let p_max_kw = draft.p_max_kw?;
    Some(Storage {
        id: row.record.id.clone(),
        bus,
        p_max_kw,
        q_max_kvar: draft.q_max_kvar.unwrap_or(p_max_kw * kvar_per_kw(draft.power_factor())),
        energy_kwh: draft.energy_kwh?,
        efficiency: draft.efficiency(),
        grid_forming: draft.grid_forming(),
        candidate: draft.candidate(),
        cost: draft.cost(),
    })
}

fn kvar_per_kw(power_factor: f64) -> f64 {
    power_factor.acos().tan()
}
