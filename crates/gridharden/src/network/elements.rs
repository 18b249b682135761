//! The four kinds of element. Fields are named like the columns of the study's tables.

use crate::index::typed_index;

typed_index!(BusId => Bus);
typed_index!(LineId => Line);
typed_index!(GeneratorId => Generator);
typed_index!(StorageId => Storage);

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Bus {
    pub id: String,
    /// Line to line.
    pub kv: f64,
    /// Negative for generation that may be curtailed and cannot energise an island.
    pub p_kw: f64,
    pub q_kvar: f64,
    pub weight: f64,
    pub source: bool,
    pub capacitor_kvar: f64,
    /// The bus's own limit, or else the study's, in per unit.
    pub voltage_min: f64,
    pub voltage_max: f64,
    pub customers: Option<f64>,
    /// `x` and `y`.
    pub position: Option<[f64; 2]>,
}

/// A corridor: one line, or several closed ones between the same two buses.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Line {
    pub id: String,
    /// The ids of the corridor's other lines, which name it too.
    pub aliases: Vec<String>,
    pub from: BusId,
    pub to: BusId,
    pub r_ohm: f64,
    pub x_ohm: f64,
    /// Infinite where there is no rating.
    pub p_max_kw: f64,
    pub q_max_kvar: f64,
    pub regulation: f64,
    pub closed: bool,
    /// Whether it is a switch or has one, so that an automatic section starts with it.
    pub switch: bool,
    /// Whether the operator may set it either way, in a study with switching.
    pub operable: bool,
    /// Whether its switch trips by itself.
    pub protective: bool,
    /// Whether its switch, if it has one, is at its `from` end, and whether at its `to` end.
    pub switch_at: [bool; 2],
    /// Whether it exists only if it is built. It is then open and operable.
    pub candidate: bool,
    pub length_km: Option<f64>,
    /// These two are of everyday faults, where the line has its own.
    pub faults_per_year: Option<f64>,
    pub repair_hours: Option<f64>,
    pub section: Option<String>,
    pub exposure: Exposure,
}

impl Line {
    /// Whether it has a switch at its `from` end, and at its `to` end.
    pub(crate) fn switches(&self) -> [bool; 2] {
        let has_one = self.switch || self.operable || self.protective || !self.closed;
        self.switch_at.map(|here| here && has_one)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Generator {
    pub id: String,
    pub bus: BusId,
    pub p_max_kw: f64,
    pub q_min_kvar: f64,
    pub q_max_kvar: f64,
    pub grid_forming: bool,
    /// Whether it exists only if it is built.
    pub candidate: bool,
    pub exposure: Exposure,
}

impl Generator {
    /// Whether it can give an island energy or voltage. PV that is counted at 0 kW cannot.
    pub(crate) fn is_supply(&self) -> bool {
        self.p_max_kw > 0.0 || self.grid_forming
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Storage {
    pub id: String,
    pub bus: BusId,
    pub p_max_kw: f64,
    pub q_max_kvar: f64,
    pub energy_kwh: f64,
    pub efficiency: f64,
    pub grid_forming: bool,
    /// Whether it exists only if it is built, at `cost`.
    pub candidate: bool,
    pub cost: f64,
}

/// What lines and generators share: whether they can fail, and the cost of preventing it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Exposure {
    pub vulnerable: bool,
    pub cost: f64,
    /// Whether the study gives that cost. If not, it is the default.
    pub priced: bool,
    /// The zones that the item lies in.
    pub zones: Vec<String>,
    pub failure_probability: Option<f64>,
    /// Its class, which picks its fragility curves.
    pub fragility: Option<String>,
    /// The user's own index of how much it matters.
    pub importance: Option<f64>,
}

impl Exposure {
    /// Whether its cost goes by a length that it does not have. It must then not be on offer.
    pub(crate) fn lacks_length(&self) -> bool {
        !self.priced && self.cost == 0.0
    }
}

/// Something that can fail and can be hardened.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Item {
    Line(LineId),
    Generator(GeneratorId),
}
