//! The shed of an island: by closed forms or the limits that bind where they prove it, else by the LP.

use std::sync::OnceLock;

use super::cache::Cache;
use super::microgrid::Microgrid;
use super::operator::Switchgear;
use super::{Dispatch, IslandLp, Loss, Power, TieBreak, fed, limits, radial};
use crate::network::{BusId, Damage, Island};
use crate::stop::{Stop, Stoppable};
use crate::study::{BusLoad, ReactiveShedding, Scenario, Study};

/// Bounds on a shed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bracket {
    pub lower: f64,
    pub upper: f64,
}

impl Bracket {
    pub(crate) fn exactly(shed: f64) -> Self {
        Self { lower: shed, upper: shed }
    }

    pub(crate) fn is_exact(self) -> bool {
        agree(self.lower, self.upper)
    }
}

impl std::ops::Add for Bracket {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { lower: self.lower + other.lower, upper: self.upper + other.upper }
    }
}

/// Whether a loss that was reached is the least possible, but for rounding.
fn agree(least: f64, reached: f64) -> bool {
    reached - least <= 1e-12 * reached
}

/// Evaluates the islands of one study. It does not depend on the budget or the threat, and threads
/// may share it.
pub(crate) struct Evaluator {
    study: Study,
    /// These two are by bus: its shed if it gets nothing, and its largest load factor.
    demand: Vec<f64>,
    peak_factor: Vec<f64>,
    /// By bus: all that it loses if it gets nothing.
    unserved: OnceLock<Vec<Loss>>,
    sources_suffice: OnceLock<bool>,
    switchgear: OnceLock<Switchgear>,
    pub(super) cache: Cache,
}

impl Evaluator {
    pub(crate) fn new(study: &Study) -> Self {
        let (buses, operation) = (study.network.buses(), &study.operation);
        let (mut expected, mut peak_factor) = (vec![0.0; buses.len()], vec![0.0_f64; buses.len()]);
        for scenario in &operation.scenarios {
            let figures = |bus: usize| {
                let factors =
                    (0..scenario.load.len()).map(|t| scenario.load_factor(BusId::new(bus), t));
                factors.fold((0.0, 0.0_f64), |(sum, most), factor| (sum + factor, most.max(factor)))
            };
            let shared = (scenario.bus_load == BusLoad::Uniform).then(|| figures(0));
            for bus in 0..buses.len() {
                let (sum, most) = shared.unwrap_or_else(|| figures(bus));
                expected[bus] += scenario.probability * sum * operation.hours_per_period;
                peak_factor[bus] = peak_factor[bus].max(most);
            }
        }
        let demand =
            buses.iter().zip(expected).map(|(bus, hours)| bus.weight * bus.p_kw.max(0.0) * hours);
        Self {
            study: study.clone(),
            demand: demand.collect(),
            peak_factor,
            unserved: OnceLock::new(),
            sources_suffice: OnceLock::new(),
            switchgear: OnceLock::new(),
            cache: Cache::default(),
        }
    }

    pub(crate) fn study(&self) -> &Study {
        &self.study
    }

    pub(super) fn switchgear(&self) -> &Switchgear {
        self.switchgear.get_or_init(|| Switchgear::new(&self.study))
    }

    /// The shed of `buses` if they get nothing.
    pub(crate) fn demand(&self, buses: &[BusId]) -> f64 {
        buses.iter().fold(0.0, |sum, bus| sum + self.demand[bus.index()])
    }

    /// The same for each bus.
    pub(crate) fn demands(&self) -> &[f64] {
        &self.demand
    }

    pub(crate) fn total_demand(&self) -> f64 {
        self.demand(self.study.network.forest().order())
    }

    pub(crate) fn peak_factor(&self, bus: BusId) -> f64 {
        self.peak_factor[bus.index()]
    }

    /// The most that must flow to `bus` for all its kW to be served.
    pub(crate) fn peak_load(&self, id: BusId) -> Power {
        let bus = &self.study.network.buses()[id];
        let q = match self.study.operation.reactive_shedding {
            ReactiveShedding::Proportional => bus.q_kvar,
            ReactiveShedding::Independent => 0.0,
        };
        let needed = bus.p_kw > 0.0;
        if needed { Power { p: bus.p_kw, q } * self.peak_factor(id) } else { Power::default() }
    }

    /// Whether a source alone, with the capacitors, serves all of `island` and of any part of it.
    pub(crate) fn source_suffices(&self, island: &Island) -> bool {
        let buses = self.study.network.buses();
        let loads: Vec<_> = island.buses.iter().map(|&bus| self.peak_load(bus)).collect();
        let capacitor = |&bus: &BusId| Power { p: 0.0, q: buses[bus].capacitor_kvar };
        let support: Vec<_> = island.buses.iter().map(capacitor).collect();
        limits::holds_after_any_cut(&self.study, island, &loads, &support)
    }

    /// Whether that holds for every feeder that has a source.
    pub(crate) fn sources_suffice(&self) -> bool {
        *self.sources_suffice.get_or_init(|| {
            let feeders = self.study.network.feeder_islands();
            feeders.iter().all(|feeder| !feeder.fed || self.source_suffices(feeder))
        })
    }

    /// The shed, where it is plain without looking at any scenario.
    fn plain_shed(&self, island: &Island) -> Option<f64> {
        let demand = self.demand(&island.buses);
        if !island.energised || demand == 0.0 {
            return Some(demand);
        }
        (island.fed && self.source_suffices(island)).then_some(0.0)
    }

    /// Bounds on the shed of `island` without the LP. Those of a fed island nearly always agree.
    pub(crate) fn bracket(&self, island: &Island) -> Bracket {
        if let Some(shed) = self.plain_shed(island) {
            return Bracket::exactly(shed);
        }
        let study = &self.study;
        let mut microgrid = (!island.fed).then(|| Microgrid::new(study, island, TieBreak::Any));
        study.operation.scenarios.iter().fold(Bracket::exactly(0.0), |sum, scenario| {
            let Some(microgrid) = &mut microgrid else {
                return sum + radial::solve(study, island, scenario).shed;
            };
            let (least, _, reached) = microgrid.dispatch(scenario);
            sum + Bracket { lower: least.shed, upper: reached.shed }
        })
    }

    pub(crate) fn island_shed(&self, island: &Island, stop: &Stop) -> Stoppable<f64> {
        if let Some(shed) = self.plain_shed(island) {
            return Ok(shed);
        }
        let mut shed = 0.0;
        self.dispatch(island, TieBreak::Any, stop, |scenario, periods| {
            shed += Loss::of(&self.study, island, scenario, periods).shed;
        })?;
        Ok(shed)
    }

    /// All that `island` loses under the dispatch that results report.
    pub(super) fn island_loss(&self, island: &Island, stop: &Stop) -> Stoppable<Loss> {
        let mut loss = Loss::default();
        if !island.energised {
            island.buses.iter().for_each(|bus| loss += self.unserved()[bus.index()]);
        } else if !(island.fed && self.source_suffices(island)) {
            self.dispatch(island, TieBreak::Ranked, stop, |scenario, periods| {
                loss += Loss::of(&self.study, island, scenario, periods);
            })?;
        }
        Ok(loss)
    }

    pub(crate) fn unserved(&self) -> &[Loss] {
        self.unserved.get_or_init(|| {
            let study = &self.study;
            let mut unserved = vec![Loss::default(); study.network.buses().len()];
            for island in study.network.islands(&Damage::default()) {
                let idle = vec![Dispatch::idle(&island); study.operation.periods()];
                for scenario in &study.operation.scenarios {
                    for (slot, bus) in island.buses.iter().enumerate() {
                        unserved[bus.index()] += Loss::at(study, &island, scenario, &idle, slot);
                    }
                }
            }
            unserved
        })
    }

    /// Calls `visit` with each scenario in turn and its best dispatch, period by period.
    pub(crate) fn dispatch(
        &self,
        island: &Island,
        ties: TieBreak,
        stop: &Stop,
        mut visit: impl FnMut(&Scenario, &[Dispatch]),
    ) -> Stoppable<()> {
        let study = &self.study;
        let mut microgrid =
            (island.energised && !island.fed).then(|| Microgrid::new(study, island, ties));
        let mut kept_lp = None;
        for scenario in &study.operation.scenarios {
            let proved = if let Some(microgrid) = &mut microgrid {
                let (least, periods, reached) = microgrid.dispatch(scenario);
                let ranked = agree(least.energy_kwh, reached.energy_kwh)
                    && agree(least.customer_minutes, reached.customer_minutes);
                (agree(least.shed, reached.shed) && (ranked || ties == TieBreak::Any))
                    .then_some(periods)
            } else if island.fed {
                (ties == TieBreak::Ranked)
                    .then(|| fed::serve_all(study, island, scenario))
                    .flatten()
            } else {
                Some(vec![Dispatch::idle(island); scenario.load.len()])
            };
            let proved = proved.or_else(|| {
                let solved =
                    (ties == TieBreak::Any).then(|| radial::solve(study, island, scenario))?;
                solved.shed.is_exact().then_some(solved.periods)
            });
            let periods = match (proved, ties, &mut kept_lp) {
                (Some(periods), ..) => periods,
                (None, TieBreak::Ranked, _) => {
                    IslandLp::new(study, island)?.ranked_dispatch(scenario, stop)?
                }
                (None, TieBreak::Any, None) => {
                    kept_lp.insert(IslandLp::new(study, island)?).dispatch(scenario, stop)?
                }
                (None, TieBreak::Any, Some(lp)) => lp.dispatch(scenario, stop)?,
            };
            visit(scenario, &periods);
        }
        Ok(())
    }
}

/// The shed of `damage` by the LP alone, with no closed form.
#[cfg(test)]
pub(crate) fn shed_by_lp(study: &Study, damage: &Damage, stop: &Stop) -> Stoppable<f64> {
    let islands = study.network.islands(damage);
    islands.iter().try_fold(0.0, |sum, island| Ok(sum + island_shed_by_lp(study, island, stop)?))
}

#[cfg(test)]
pub(crate) fn island_shed_by_lp(study: &Study, island: &Island, stop: &Stop) -> Stoppable<f64> {
    let mut lp = island.energised.then(|| IslandLp::new(study, island)).transpose()?;
    study.operation.scenarios.iter().try_fold(0.0, |sum, scenario| {
        let periods = match &mut lp {
            Some(lp) => lp.dispatch(scenario, stop)?,
            None => vec![Dispatch::idle(island); scenario.load.len()],
        };
        Ok(sum + Loss::of(study, island, scenario, &periods).shed)
    })
}
