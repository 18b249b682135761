//! A network as its own file describes it, in this crate's units and with one phase for all.
//!
//! It holds more than the linear model uses: the AC power flow of `inspect` needs the rest.

mod notes;
mod switch;

use num_complex::Complex64;

use crate::error::Place;
use crate::study::{FileBus, FileLine, FileObjects, FileUnit, Piece};
pub(crate) use notes::Notes;
pub(crate) use switch::{End, Switch, SwitchKind};

/// Below this is low voltage.
pub(super) const PRIMARY_KV: f64 = 1.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Matpower,
    OpenDss,
    Pandapower,
}

impl Format {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Matpower => "MATPOWER",
            Self::OpenDss => "OpenDSS",
            Self::Pandapower => "pandapower",
        }
    }
}

/// Its buses and branches become the first rows of the study's tables, in this order.
pub(crate) struct Imported {
    pub format: Format,
    pub place: Place,
    pub name: Option<String>,
    pub buses: Vec<ImportedBus>,
    pub branches: Vec<Branch>,
    pub units: Vec<Unit>,
    /// Open branches that are not in `branches`, because a bus of theirs is not in use.
    pub loose_branches: usize,
    /// The lowest and the highest voltage that the file allows at any bus but a source.
    pub band: Option<[f64; 2]>,
    pub notes: Notes,
}

impl Imported {
    pub(super) fn new(format: Format, file: &str) -> Self {
        Self {
            format,
            place: Place::whole_file(file),
            name: None,
            buses: Vec::new(),
            branches: Vec::new(),
            units: Vec::new(),
            loose_branches: 0,
            band: None,
            notes: Notes::default(),
        }
    }

    /// The lowest voltage among the sources, in per unit.
    pub(crate) fn source_voltage(&self) -> Option<f64> {
        self.buses.iter().filter_map(|bus| Some(bus.source?.voltage)).reduce(f64::min)
    }

    pub(super) fn objects(&self) -> FileObjects {
        let bus = |bus: &ImportedBus| FileBus { load_kva: bus.load_kva, ..bus.objects.clone() };
        let line = |line: &Branch| FileLine { closed: line.closed, pieces: line.pieces.clone() };
        FileObjects {
            is_opendss: self.format == Format::OpenDss,
            buses: self.buses.iter().map(|own| (own.id.clone(), bus(own))).collect(),
            lines: self.branches.iter().map(|own| (own.id.clone(), line(own))).collect(),
            units: self.units.iter().map(|own| (own.id.clone(), own.object.clone())).collect(),
        }
    }

    /// Widens the band to take in the limits of one more bus.
    pub(super) fn allow(&mut self, min: f64, max: f64) {
        if 0.0 < min && min < max && max < 2.0 {
            let [low, high] = self.band.unwrap_or([min, max]);
            self.band = Some([low.min(min), high.max(max)]);
        }
    }
}

pub(crate) struct ImportedBus {
    pub id: String,
    pub place: Place,
    pub kv: f64,
    pub load_kva: Complex64,
    pub customers: Option<f64>,
    pub capacitor_kvar: f64,
    /// What is drawn at nominal voltage on top of what `capacitor_kvar` gives.
    pub shunt_kva: Complex64,
    pub source: Option<Source>,
    pub position: Option<[f64; 2]>,
    pub objects: FileBus,
}

impl ImportedBus {
    pub(super) fn new(id: String, place: Place, kv: f64) -> Self {
        Self {
            id,
            place,
            kv,
            load_kva: Complex64::ZERO,
            customers: None,
            capacitor_kvar: 0.0,
            shunt_kva: Complex64::ZERO,
            source: None,
            position: None,
            objects: FileBus::default(),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Source {
    /// In per unit.
    pub voltage: f64,
    pub degrees: f64,
    /// Between that voltage and the bus.
    pub ohm: Complex64,
}

/// What a branch is, which decides whether it can fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Overhead, or not known to be anything else.
    Line,
    Cable,
    /// Below 1 kV, in a network that has lines above it.
    Service,
    /// Also a jumper, or any other link too short to be a span.
    Switch,
    Transformer,
    /// A series reactor, capacitor or other impedance.
    Reactor,
}

impl Kind {
    pub(crate) const ALL: [Self; 6] =
        [Self::Line, Self::Cable, Self::Service, Self::Switch, Self::Transformer, Self::Reactor];

    /// As written in the study file's `vulnerable`.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Line => "line",
            Self::Cable => "cable",
            Self::Service => "service",
            Self::Switch => "switch",
            Self::Transformer => "transformer",
            Self::Reactor => "reactor",
        }
    }
}

#[derive(Clone)]
pub(crate) struct Branch {
    pub id: String,
    pub place: Place,
    pub kind: Kind,
    /// The positions of its `from` and `to` buses.
    pub ends: [usize; 2],
    /// At the voltage of `to`.
    pub ohm: Complex64,
    /// Charging and magnetising, drawn at nominal voltage, half at each end of `ohm`.
    pub shunt_kva: Complex64,
    /// The voltage at `to` over that at `from` without load, both in per unit.
    pub ratio: Complex64,
    pub regulation: f64,
    pub regulator: Option<Regulator>,
    pub rating_kva: Option<f64>,
    pub closed: bool,
    /// How many phases it carries, from 1 to 3.
    pub phases: usize,
    /// If it is a switch or has one on it.
    pub switch: Option<Switch>,
    pub length_km: Option<f64>,
    /// The bus that still charges it, if it is open at only its other end.
    pub charged_from: Option<usize>,
    /// Whether it is the second or third branch of one three-winding transformer.
    pub further_winding: bool,
    /// Whether it is a tie that the file writes as a closed switch to a dead end.
    pub is_dead_end: bool,
    /// The objects of an OpenDSS or pandapower file that it stands for.
    pub pieces: Vec<Piece>,
}

impl Branch {
    pub(super) fn new(id: String, place: Place, kind: Kind, ends: [usize; 2]) -> Self {
        Self {
            id,
            place,
            kind,
            ends,
            ohm: Complex64::ZERO,
            shunt_kva: Complex64::ZERO,
            ratio: Complex64::ONE,
            regulation: 0.0,
            regulator: None,
            rating_kva: None,
            closed: true,
            phases: 3,
            switch: (kind == Kind::Switch)
                .then_some(Switch { kind: SwitchKind::Plain, at: End::Both }),
            length_km: None,
            charged_from: None,
            further_winding: false,
            is_dead_end: false,
            pieces: Vec::new(),
        }
    }

    pub(super) fn add_switch(&mut self, kind: SwitchKind, at: End) {
        let added = Switch { kind, at };
        self.switch = Some(self.switch.map_or(added, |switch| switch.with(added)));
    }
}

/// The setting of a control that moves a branch's taps.
#[derive(Clone, Copy)]
pub(crate) struct Regulator {
    /// The position of the bus whose voltage it holds, which is one of the branch's ends.
    pub bus: usize,
    /// In per unit.
    pub voltage: f64,
    /// The voltage is held this far down the line.
    pub compensator_ohm: Complex64,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum UnitKind {
    /// Can energise an island.
    Machine,
    /// Runs at will, but only follows a voltage that is there.
    Follower,
    /// PV or wind.
    Weather,
    Storage {
        energy_kwh: f64,
        efficiency: f64,
    },
}

pub(crate) struct Unit {
    pub id: String,
    pub place: Place,
    pub kind: UnitKind,
    pub bus: usize,
    pub p_max_kw: f64,
    pub q_min_kvar: Option<f64>,
    pub q_max_kvar: Option<f64>,
    /// Its set point.
    pub output_kva: Complex64,
    /// What it holds its bus at, in per unit, with whatever kvar that takes.
    pub voltage: Option<f64>,
    pub object: FileUnit,
}

impl Unit {
    pub(super) fn new(id: String, place: Place, kind: UnitKind, bus: usize, p_max_kw: f64) -> Self {
        Self {
            id,
            place,
            kind,
            bus,
            p_max_kw,
            q_min_kvar: None,
            q_max_kvar: None,
            output_kva: Complex64::ZERO,
            voltage: None,
            object: FileUnit::default(),
        }
    }
}
