//! What a study holds, as it is solved: with defaults filled in and parallel lines merged.

use super::{Bus, Generator, Line, Storage};
use crate::network::BusId;
use crate::study::Study;

impl Study {
    /// Its buses, each with the voltage limits that hold for it.
    pub fn buses(&self) -> impl ExactSizeIterator<Item = Bus> + '_ {
        self.network.buses().iter().map(|bus| Bus {
            id: bus.id.clone(),
            kv: bus.kv,
            p_kw: bus.p_kw,
            q_kvar: bus.q_kvar,
            weight: bus.weight,
            source: bus.source,
            capacitor_kvar: bus.capacitor_kvar,
            voltage_min: Some(bus.voltage_min),
            voltage_max: Some(bus.voltage_max),
            customers: bus.customers,
            x: bus.position.map(|[x, _]| x),
            y: bus.position.map(|[_, y]| y),
        })
    }

    /// Its lines. Closed lines between the same two buses are one line, with the id of the first.
    pub fn lines(&self) -> impl ExactSizeIterator<Item = Line> + '_ {
        let rating = |limit: f64| limit.is_finite().then_some(limit);
        self.network.lines().iter().map(move |line| Line {
            id: line.id.clone(),
            from: self.id_of_bus(line.from),
            to: self.id_of_bus(line.to),
            r_ohm: line.r_ohm,
            x_ohm: line.x_ohm,
            regulation: line.regulation,
            closed: line.closed,
            switch: line.switch,
            protective: line.protective,
            candidate: line.candidate,
            operable: Some(line.operable),
            switch_at: match line.switches() {
                [true, false] => Some("from".into()),
                [false, true] => Some("to".into()),
                _ => None,
            },
            vulnerable: line.exposure.vulnerable,
            p_max_kw: rating(line.p_max_kw),
            q_max_kvar: rating(line.q_max_kvar),
            cost: Some(line.exposure.cost),
            length_km: line.length_km,
            faults_per_year: line.faults_per_year,
            repair_hours: line.repair_hours,
            section: line.section.clone(),
            failure_probability: line.exposure.failure_probability,
            fragility: line.exposure.fragility.clone(),
            importance: line.exposure.importance,
            zones: line.exposure.zones.clone(),
        })
    }

    /// The id of each line that is merged into a parallel one, and the id of that one.
    pub fn merged_lines(&self) -> impl Iterator<Item = (&str, &str)> {
        let lines = self.network.lines().iter();
        lines.flat_map(|line| line.aliases.iter().map(move |id| (id.as_str(), line.id.as_str())))
    }

    /// Its generators.
    pub fn generators(&self) -> impl ExactSizeIterator<Item = Generator> + '_ {
        self.network.generators().iter().map(|generator| Generator {
            id: generator.id.clone(),
            bus: self.id_of_bus(generator.bus),
            p_max_kw: generator.p_max_kw,
            grid_forming: generator.grid_forming,
            candidate: generator.candidate,
            vulnerable: generator.exposure.vulnerable,
            q_min_kvar: Some(generator.q_min_kvar),
            q_max_kvar: Some(generator.q_max_kvar),
            cost: Some(generator.exposure.cost),
            failure_probability: generator.exposure.failure_probability,
            fragility: generator.exposure.fragility.clone(),
            importance: generator.exposure.importance,
            zones: generator.exposure.zones.clone(),
        })
    }

    /// Its storage units.
    pub fn storage(&self) -> impl ExactSizeIterator<Item = Storage> + '_ {
        self.network.storage().iter().map(|unit| Storage {
            id: unit.id.clone(),
            bus: self.id_of_bus(unit.bus),
            p_max_kw: unit.p_max_kw,
            energy_kwh: unit.energy_kwh,
            efficiency: unit.efficiency,
            grid_forming: unit.grid_forming,
            candidate: unit.candidate,
            cost: Some(unit.cost),
            q_max_kvar: Some(unit.q_max_kvar),
        })
    }

    /// The most that a plan may cost.
    pub fn budget(&self) -> f64 {
        self.budget
    }

    /// How many lines may fail, in a storm that has no count of its own.
    pub fn line_failures(&self) -> usize {
        self.threat.failures.lines
    }

    /// How many generators may fail, in a storm that has no count of its own.
    pub fn generator_failures(&self) -> usize {
        self.threat.failures.generators
    }

    fn id_of_bus(&self, bus: BusId) -> String {
        self.network.buses()[bus].id.clone()
    }
}
