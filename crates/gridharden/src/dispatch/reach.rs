//! How much can flow on each line, whatever the damage, and which constraints can then never bind.
//!
//! A line carries no more than one side can give and the other can take.
//!
//! Without voltage limits, and with no load that ties taking one kind of power to giving the other,
//! a dispatch splits into paths from suppliers to takers. Dropping those that serve no kW leaves a
//! *frugal* dispatch with the same shed and smaller flows. If every frugal dispatch keeps to the
//! voltage band, after any damage, the band changes no shed and can be left out.

use super::{Evaluator, Power, limits};
use crate::network::{Bus, BusId, Damage, Island};
use crate::study::{ReactiveShedding, Study};

/// The constraints that may change the shed of some damage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binding {
    /// Only those on kW.
    Kw,
    /// Those on kW and kvar.
    Power,
    /// Voltage too, for all that could be shown.
    All,
}

/// The range of the flow into each slot from its parent.
pub(super) struct Reach {
    pub least: Vec<Power>,
    pub most: Vec<Power>,
}

impl Binding {
    pub(super) fn of(evaluator: &Evaluator, feeders: &[Island]) -> Self {
        let study = evaluator.study();
        let proportional = study.operation.reactive_shedding == ReactiveShedding::Proportional;
        let tied = |bus: &Bus| bus.p_kw * bus.q_kvar != 0.0 && bus.p_kw.min(bus.q_kvar) < 0.0;
        if proportional && study.network.buses().iter().any(tied)
            || !feeders.iter().all(|feeder| keeps_band(evaluator, feeder))
        {
            Self::All
        } else if proportional && !feeders.iter().all(|feeder| kvar_follows_kw(evaluator, feeder)) {
            Self::Power
        } else {
            Self::Kw
        }
    }
}

/// Whether every frugal dispatch of every part of `feeder` is within the voltage band.
fn keeps_band(evaluator: &Evaluator, feeder: &Island) -> bool {
    let study = evaluator.study();
    let holds = |island: &Island| {
        let reach = Reach::new(study, island, true, |bus| evaluator.peak_factor(bus));
        limits::holds_between(study, island, &reach.least, &reach.most)
    };
    if !feeder.fed {
        return holds(feeder);
    }
    let cut_off =
        study.network.island_of(&study.network.part_below(feeder.buses[1], &Damage::default()));
    holds(&cut_off) && (evaluator.source_suffices(feeder) || holds(feeder))
}

/// Whether whatever gives a load its kW can send the load's kvar along with them.
fn kvar_follows_kw(evaluator: &Evaluator, feeder: &Island) -> bool {
    let (study, network) = (evaluator.study(), &evaluator.study().network);
    let buses = || feeder.buses.iter().map(|&bus| &network.buses()[bus]);
    let loaded = buses().filter(|bus| bus.p_kw > 0.0);
    let ratio = loaded.map(|bus| bus.q_kvar / bus.p_kw).fold(0.0, f64::max);
    let Reach { least, most } = Reach::new(study, feeder, true, |bus| evaluator.peak_factor(bus));
    let generators = feeder.generators.iter().map(|&(id, _)| &network.generators()[id]);
    let storage = feeder.storage.iter().map(|&(id, _)| &network.storage()[id]);
    let lines = feeder.links.iter().map(|link| {
        (most[link.child].p.max(-least[link.child].p), network.lines()[link.line].q_max_kvar)
    });
    (generators.map(|unit| (unit.p_max_kw, unit.q_max_kvar)))
        .chain(storage.map(|unit| (unit.p_max_kw, unit.q_max_kvar)))
        .chain(buses().map(|bus| (-bus.p_kw, 0.0)))
        .chain(lines)
        .all(|(kw, kvar)| ratio * kw <= kvar)
}

impl Reach {
    /// Of any dispatch or of a `frugal` one, with each bus's load at up to `factor` times nominal.
    pub(super) fn new(
        study: &Study,
        island: &Island,
        frugal: bool,
        factor: impl Fn(BusId) -> f64,
    ) -> Self {
        let (mut gives, mut takes) = gives_and_takes(study, island, frugal, factor);
        for link in island.links.iter().rev() {
            let (below_gives, below_takes) = (gives[link.child], takes[link.child]);
            gives[link.parent] += below_gives;
            takes[link.parent] += below_takes;
        }
        let unlimited = Power { p: f64::INFINITY, q: f64::INFINITY };
        let all_gives = if island.fed { unlimited } else { gives[0] };
        let all_takes = match (island.fed, frugal) {
            (true, false) => unlimited,
            // The source can give what it would pass on, so nothing need go up to it.
            (true, true) => takes[1],
            (false, _) => takes[0],
        };
        let none = vec![Power::default(); island.buses.len()];
        let mut reach = Self { least: none.clone(), most: none };
        for link in &island.links {
            let line = &study.network.lines()[link.line];
            let through = |below: Power, other: Power, all: Power| Power {
                p: below.p.min(all.p - other.p).clamp(0.0, line.p_max_kw),
                q: below.q.min(all.q - other.q).clamp(0.0, line.q_max_kvar),
            };
            let (gives, takes) = (gives[link.child], takes[link.child]);
            reach.most[link.child] = through(takes, gives, all_gives);
            reach.least[link.child] = through(gives, takes, all_takes) * -1.0;
        }
        reach
    }
}

/// The most that each slot can give to the lines and take from them.
fn gives_and_takes(
    study: &Study,
    island: &Island,
    frugal: bool,
    factor: impl Fn(BusId) -> f64,
) -> (Vec<Power>, Vec<Power>) {
    let network = &study.network;
    let proportional = study.operation.reactive_shedding == ReactiveShedding::Proportional;
    let own = |&id: &BusId| {
        let bus = &network.buses()[id];
        let (p, q) = (bus.p_kw * factor(id), bus.q_kvar * factor(id));
        let takes_kvar = !frugal || proportional && p > 0.0;
        let gives = Power { p: (-p).max(0.0), q: (-q).max(0.0) + bus.capacitor_kvar };
        (gives, Power { p: p.max(0.0), q: if takes_kvar { q.max(0.0) } else { 0.0 } })
    };
    let (mut gives, mut takes): (Vec<_>, Vec<_>) = island.buses.iter().map(own).unzip();
    for &(id, slot) in &island.generators {
        let unit = &network.generators()[id];
        gives[slot] += Power { p: unit.p_max_kw, q: unit.q_max_kvar };
        if !frugal {
            takes[slot].q -= unit.q_min_kvar;
        }
    }
    for &(id, slot) in &island.storage {
        let unit = &network.storage()[id];
        gives[slot] += Power { p: unit.p_max_kw, q: unit.q_max_kvar };
    }
    (gives, takes)
}
