//! The four tables of a network. Each column is declared once, here.

use super::records::{Record, columns};
use crate::io::imported::Imported;
use crate::io::range::Range::{NotNegative, NotPositive, Positive, Probability, Share};

/// What a reader of networks makes. Buses are named by id, and the lines may form any graph.
#[derive(Default)]
pub(in crate::io) struct NetworkDraft {
    pub buses: Vec<Record<BusDraft>>,
    pub lines: Vec<Record<LineDraft>>,
    pub generators: Vec<Record<GeneratorDraft>>,
    pub storage: Vec<Record<StorageDraft>>,
    /// The network file that the first rows come from, if there is one.
    pub imported: Option<Imported>,
}

impl NetworkDraft {
    /// The file that lists the buses.
    pub(in crate::io) fn bus_file(&self) -> &str {
        let imported = self.imported.as_ref().map(|imported| &imported.place);
        imported.or(self.buses.first().map(|bus| &bus.place)).map_or("the study", |at| &at.file)
    }
}

columns!(BusDraft, "bus", "buses", {
    /// Line-to-line voltage.
    kv: f64 => Positive, required();
    /// Load. A negative one is generation that can be curtailed.
    p_kw: f64 = 0.0;
    /// Reactive load.
    q_kvar: f64 = 0.0;
    /// How much each kWh shed here counts.
    weight: f64 = 1.0 => NotNegative;
    /// Whether it is a substation.
    source: bool = false;
    /// The most that its capacitors give.
    capacitor_kvar: f64 = 0.0 => NotNegative;
    /// Per unit; by default that of `operation`.
    voltage_min: f64 => NotNegative;
    /// Per unit; by default that of `operation`.
    voltage_max: f64 => Positive;
    /// For customers affected and customer minutes.
    customers: f64 => NotNegative;
    /// Easting or longitude.
    x: f64;
    /// Northing or latitude.
    y: f64;
});

columns!(LineDraft, "line", "lines", {
    /// The bus at one end.
    from: String, required();
    /// The bus at the other end.
    to: String, required();
    /// Resistance, at the voltage of the `to` bus.
    r_ohm: f64 = 0.0 => NotNegative;
    /// Reactance, at the voltage of the `to` bus.
    x_ohm: f64 = 0.0;
    /// Its rating; by default none.
    p_max_kw: f64 => NotNegative;
    /// Its reactive rating; by default none.
    q_max_kvar: f64 => NotNegative;
    /// A regulator's range in per unit: 0.1 for 10 % either way.
    regulation: f64 = 0.0 => NotNegative;
    /// False for an open tie.
    closed: bool = true;
    /// Whether it is a switch or has one. An automatic section starts there.
    switch: bool = false;
    /// Whether it can fail.
    vulnerable: bool = true;
    /// The cost of hardening it.
    cost: f64 = 1.0 => NotNegative;
    /// For costs and failure rates per km.
    length_km: f64 => NotNegative;
    /// Lines of one section are hardened together.
    section: String;
    /// The zone that it lies in, for storms.
    zone: String;
    /// Its chance of failing in one simulated storm.
    failure_probability: f64 => Probability;
    /// Its class, which picks its fragility curves.
    fragility: String;
    /// Your own index for ranking.
    importance: f64 => NotNegative;
});

columns!(GeneratorDraft, "generator", "generators", {
    /// The bus that it is at.
    bus: String, required();
    /// The most that it gives.
    p_max_kw: f64 => NotNegative, required();
    /// The least reactive power; by default from the power factor.
    q_min_kvar: f64 => NotPositive;
    /// The most reactive power that it gives; by default from the power factor.
    q_max_kvar: f64 => NotNegative;
    /// Sets the default reactive limits.
    power_factor: f64 = 0.9 => Share;
    /// Whether it can energise an island alone.
    grid_forming: bool = true;
    /// Whether it can fail.
    vulnerable: bool = true;
    /// The cost of hardening it.
    cost: f64 = 1.0 => NotNegative;
    /// The zone that it lies in, for storms.
    zone: String;
    /// Its chance of failing in one simulated storm.
    failure_probability: f64 => Probability;
    /// Its class, which picks its fragility curves.
    fragility: String;
    /// Your own index for ranking.
    importance: f64 => NotNegative;
});

columns!(StorageDraft, "storage unit", "storage", {
    /// The bus that it is at.
    bus: String, required();
    /// The most that it gives.
    p_max_kw: f64 => NotNegative, required();
    /// What it holds.
    energy_kwh: f64 => NotNegative, required();
    /// The most reactive power that it gives; by default from the power factor.
    q_max_kvar: f64 => NotNegative;
    /// Sets the default reactive limits.
    power_factor: f64 = 0.9 => Share;
    /// Of discharging.
    efficiency: f64 = 1.0 => Share;
    /// Whether it can energise an island alone.
    grid_forming: bool = true;
});
