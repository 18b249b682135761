//! What `inspect` returns.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// What was read from a network or a study.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Inspection {
    /// The version of this format.
    pub format: u32,
    /// The study's or the network's name.
    pub name: String,
    /// `MATPOWER`, `OpenDSS`, `pandapower` or `tables`.
    pub read_from: String,
    /// How many buses there are.
    pub buses: usize,
    /// Closed lines and switches, each counted singly. In a study's own tables, every closed row.
    pub lines: usize,
    /// Those of `lines` that a network file gives one phase.
    #[serde(default)]
    pub single_phase_lines: usize,
    /// Those that it gives two.
    #[serde(default)]
    pub two_phase_lines: usize,
    /// Closed transformers and regulators of a network file.
    pub transformers: usize,
    /// Closed series reactors, capacitors and impedances of a network file.
    pub reactors: usize,
    /// Branches of any kind that are open or out of service.
    pub open_lines: usize,
    /// Branches of a network file that are left out, because a bus of theirs is not in use.
    #[serde(default)]
    pub stubs: usize,
    /// Branches, open or closed, with a switch that does not open by itself on a fault.
    #[serde(default)]
    pub plain_switches: usize,
    /// Those with a fuse.
    #[serde(default)]
    pub fuses: usize,
    /// Those with a recloser.
    #[serde(default)]
    pub reclosers: usize,
    /// Those with a breaker that a relay trips.
    #[serde(default)]
    pub relays: usize,
    /// Those of all four kinds whose switch a network file puts at only one end.
    #[serde(default)]
    pub one_ended_switches: usize,
    /// Closed branches that the operator may open, in a study with switching.
    #[serde(default)]
    pub operable_switches: usize,
    /// Open branches that the operator may close, in a study with switching.
    #[serde(default)]
    pub ties: usize,
    /// Those of `ties` that have no rating.
    #[serde(default)]
    pub unrated_ties: usize,
    /// The open branches that are not operable.
    #[serde(default)]
    pub unused_ties: Vec<String>,
    /// How many blocks between switches a failed line can darken. Absent unless it is radial.
    #[serde(default)]
    pub blocks: Option<usize>,
    /// The most lines that can fail in one of those blocks.
    #[serde(default)]
    pub largest_block_lines: Option<usize>,
    /// Ties, generators and storage that exist only if they are built. No other figure counts them.
    #[serde(default)]
    pub candidates: usize,
    /// Closed branches that can fail.
    pub vulnerable_lines: usize,
    /// Pairs of buses with a regulator or a tap between them.
    pub regulators: usize,
    /// The length of the closed lines that have one.
    pub length_km: Option<f64>,
    /// How many buses are sources.
    pub sources: usize,
    /// The signed sum of the nominal loads.
    pub load_kw: f64,
    /// The same for reactive load.
    pub load_kvar: f64,
    /// Absent if no bus says.
    pub customers: Option<f64>,
    /// The sum of all capacitors.
    pub capacitor_kvar: f64,
    /// How many generators there are, PV and wind too.
    pub generators: usize,
    /// The kW that they are counted on for.
    pub generator_kw: f64,
    /// How many storage units there are.
    pub storage: usize,
    /// The sum of their kW.
    pub storage_kw: f64,
    /// How many buses have coordinates.
    pub located_buses: usize,
    /// Whether there is no loop and no path between two sources. Parallel lines are no loop.
    pub radial: bool,
    /// One way to make it radial: the lines to open.
    pub loop_lines: Vec<String>,
    /// How many buses no source reaches.
    pub unsupplied_buses: usize,
    /// Of the intact network at nominal load.
    pub power_flow: PowerFlow,
    /// What was left out or assumed.
    pub warnings: Vec<String>,
}

/// A balanced AC power flow. Its figures are absent if it did not converge.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct PowerFlow {
    /// Whether a solution was found.
    pub converged: bool,
    /// In per unit, among the buses that a source reaches.
    pub min_voltage: Option<f64>,
    /// Where that is.
    pub min_voltage_bus: Option<String>,
    /// In per unit.
    pub max_voltage: Option<f64>,
    /// Where that is.
    pub max_voltage_bus: Option<String>,
    /// In lines and transformers.
    pub losses_kw: Option<f64>,
    /// What the sources give.
    pub source_kw: Option<f64>,
}
