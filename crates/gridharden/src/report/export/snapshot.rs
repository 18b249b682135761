//! One case in the period of the heaviest load, as another tool needs it for a power flow.

use serde_json::{Value, json};

use super::table::Table;
use super::tidy;
use crate::dispatch::Power;
use crate::network::{Bus, Item, Line, LineId};
use crate::report::case::{Case, Outcome};
use crate::study::Study;

pub(super) struct Snapshot<'a> {
    /// Every line, and whether it is closed. A sound one between dead buses stays as it was.
    pub lines: Vec<(&'a Line, bool)>,
    /// The buses that have voltage.
    pub buses: Vec<LiveBus<'a>>,
    /// The units that run.
    pub units: Vec<RunningUnit<'a>>,
}

pub(super) struct LiveBus<'a> {
    pub bus: &'a Bus,
    pub served: Power,
    /// `None` where a source supplies the bus. Its capacitors then keep their own controls.
    pub capacitor_kvar: Option<f64>,
}

pub(super) struct RunningUnit<'a> {
    pub id: &'a str,
    pub bus: &'a Bus,
    pub power: Power,
    /// Whether it gives an island its voltage, and so adds the losses.
    pub is_slack: bool,
}

impl<'a> Snapshot<'a> {
    pub(super) fn new(study: &'a Study, case: &Case) -> Self {
        let network = &study.network;
        let lines = network.lines().iter().enumerate().map(|(at, line)| {
            let id = LineId::new(at);
            let is_live = |bus| case.outcome(bus).island.energised;
            let matters = is_live(line.from) || is_live(line.to);
            let matters = matters || case.damage.items().contains(&Item::Line(id));
            (line, if matters { network.is_closed(id, &case.response.layout) } else { line.closed })
        });
        let mut snapshot = Self { lines: lines.collect(), buses: Vec::new(), units: Vec::new() };
        for outcome in case.islands.iter().filter(|outcome| outcome.island.energised) {
            snapshot.add(study, outcome);
        }
        snapshot
    }

    fn add(&mut self, study: &'a Study, Outcome { island, at_peak, .. }: &Outcome) {
        let network = &study.network;
        self.buses.extend(island.buses.iter().enumerate().map(|(slot, &bus)| LiveBus {
            bus: &network.buses()[bus],
            served: at_peak.served[slot],
            capacitor_kvar: (!island.fed).then_some(at_peak.capacitors_kvar[slot]),
        }));
        let generators = island.generators.iter().map(|&(id, _)| &network.generators()[id]);
        let storage = island.storage.iter().map(|&(id, _)| &network.storage()[id]);
        let units = (generators.map(|unit| (&unit.id, unit.bus, unit.grid_forming, unit.p_max_kw)))
            .chain(storage.map(|unit| (&unit.id, unit.bus, unit.grid_forming, unit.p_max_kw)));
        let forming = units.clone().enumerate().filter(|(_, unit)| unit.2 && !island.fed);
        let slack = forming.max_by(|(_, a), (_, b)| a.3.total_cmp(&b.3)).map(|(at, _)| at);
        let powers = at_peak.generators.iter().chain(&at_peak.storage);
        for (at, ((id, bus, ..), &power)) in units.zip(powers).enumerate() {
            let (bus, is_slack) = (&network.buses()[bus], slack == Some(at));
            if is_slack || tidy(power.p.hypot(power.q)) > 0.0 {
                self.units.push(RunningUnit { id, bus, power, is_slack });
            }
        }
    }
}

/// The voltage that a unit holds an island at, in per unit.
pub(super) fn island_voltage(bus: &Bus) -> f64 {
    1f64.max(bus.voltage_min).min(bus.voltage_max)
}

/// See [`Report::snapshot`](crate::Report::snapshot).
pub(in crate::report) fn table(study: &Study, case: &Case) -> Table {
    let (snapshot, mut rows) = (Snapshot::new(study, case), Vec::new());
    let buses = study.network.buses();
    for (line, closed) in snapshot.lines {
        for id in std::iter::once(&line.id).chain(&line.aliases) {
            let piece = study.file_objects.lines.get(id).and_then(|line| line.pieces.first());
            rows.push(json!({
                "kind": "line", "id": id, "object": piece.map(|piece| &piece.object),
                "bus": buses[line.from].id, "to": buses[line.to].id, "closed": closed,
            }));
        }
    }
    rows.extend(snapshot.buses.iter().map(|LiveBus { bus, served, capacitor_kvar }| {
        json!({
            "kind": "bus", "id": bus.id, "bus": bus.id, "p_kw": served.p, "q_kvar": served.q,
            "capacitor_kvar": capacitor_kvar,
        })
    }));
    rows.extend(snapshot.units.iter().map(|RunningUnit { id, bus, power, is_slack }| {
        json!({
            "kind": "unit", "id": id, "bus": bus.id, "p_kw": power.p, "q_kvar": power.q,
            "voltage": is_slack.then(|| island_voltage(bus)),
        })
    }));
    let columns = vec![
        "kind",
        "id",
        "object",
        "bus",
        "to",
        "closed",
        "p_kw",
        "q_kvar",
        "capacitor_kvar",
        "voltage",
    ];
    let cells = |row: &Value| columns.iter().map(|&column| row[column].clone()).collect();
    Table { name: "snapshot", rows: rows.iter().map(cells).collect(), columns }
}
