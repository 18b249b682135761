//! One plan under one damage, dispatched again so that every bus and unit can be shown.

use crate::dispatch::{Dispatch, Evaluator, Loss, Power, TieBreak};
use crate::error::Result;
use crate::network::{BusId, Damage, GeneratorId, Island, Item, StorageId};
use crate::result::IslandKind;
use crate::stop::Stop;
use crate::study::{Scenario, Study};

/// What a map, a table of islands and a chart of supply are drawn from.
#[derive(Debug)]
pub(super) struct Case {
    /// The items of the plan.
    pub hardened: Damage,
    pub damage: Damage,
    /// Largest shed first.
    pub islands: Vec<Outcome>,
    /// These two are by bus: its place in `islands`, and the share of its energy that it loses.
    island_of: Vec<usize>,
    lost_share: Vec<f64>,
}

/// How one island fares.
#[derive(Debug)]
pub(super) struct Outcome {
    pub island: Island,
    pub kind: IslandKind,
    pub demand: f64,
    pub loss: Loss,
    pub flows: Vec<Flow>,
}

/// One term of an island's power balance.
#[derive(Debug)]
pub(super) struct Flow {
    pub scenario: usize,
    pub period: usize,
    pub term: Term,
    pub power: Power,
}

/// The first five add up to the load that is served.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Term {
    Source,
    Generator(GeneratorId),
    Storage(StorageId),
    NegativeLoad,
    Capacitors,
    Served,
    Shed,
}

impl Case {
    pub(super) fn new(evaluator: &Evaluator, hardened: Damage, damage: Damage) -> Result<Self> {
        let study = evaluator.study();
        let buses = study.network.buses().len();
        let mut lost_share = vec![0.0; buses];
        let islands = study.network.islands(&damage).into_iter();
        let outcomes = islands.map(|island| Outcome::new(evaluator, island, &mut lost_share));
        let mut islands = outcomes.collect::<Result<Vec<_>>>()?;
        islands.sort_by(|a, b| b.loss.shed.total_cmp(&a.loss.shed));
        let mut island_of = vec![0; buses];
        for (index, outcome) in islands.iter().enumerate() {
            outcome.island.buses.iter().for_each(|bus| island_of[bus.index()] = index);
        }
        Ok(Self { hardened, damage, islands, island_of, lost_share })
    }

    pub(super) fn shed(&self) -> f64 {
        self.islands.iter().fold(0.0, |sum, outcome| sum + outcome.loss.shed)
    }

    pub(super) fn outcome(&self, bus: BusId) -> &Outcome {
        &self.islands[self.island_of[bus.index()]]
    }

    pub(super) fn lost_share(&self, bus: BusId) -> f64 {
        self.lost_share[bus.index()]
    }
}

/// Whether `item` was hardened before any plan.
pub(super) fn is_committed(study: &Study, item: Item) -> bool {
    study.is_vulnerable(item) && !study.hardening.can_fail(study.network.item_index(item))
}

impl Outcome {
    fn new(evaluator: &Evaluator, island: Island, lost_share: &mut [f64]) -> Result<Self> {
        let study = evaluator.study();
        let (mut loss, mut flows, mut scenario_index) = (Loss::default(), Vec::new(), 0);
        let idle = vec![Dispatch::idle(&island); study.operation.periods()];
        // By slot, the kWh that are lost and those that are wanted.
        let mut energy = vec![(0.0, 0.0); island.buses.len()];
        evaluator.dispatch(&island, TieBreak::Ranked, &Stop::default(), |scenario, periods| {
            for (slot, (lost, wanted)) in energy.iter_mut().enumerate() {
                let here = Loss::at(study, &island, scenario, periods, slot);
                loss += here;
                *lost += here.energy_kwh;
                *wanted += Loss::at(study, &island, scenario, &idle, slot).energy_kwh;
            }
            for (period, dispatch) in periods.iter().enumerate() {
                let terms = balance(study, &island, scenario, period, dispatch).into_iter();
                let scenario = scenario_index;
                flows.extend(terms.map(|(term, power)| Flow { scenario, period, term, power }));
            }
            scenario_index += 1;
        })?;
        for (bus, (lost, wanted)) in island.buses.iter().zip(energy) {
            lost_share[bus.index()] = if wanted > 0.0 { lost / wanted } else { 0.0 };
        }
        let (kind, demand) = (IslandKind::of(&island), evaluator.demand(&island.buses));
        Ok(Self { island, kind, demand, loss, flows })
    }

    /// The id of the bus that names the island.
    pub(super) fn top<'a>(&self, study: &'a Study) -> &'a str {
        &study.network.buses()[self.island.buses[0]].id
    }

    /// The ids of its working generators, then those of its storage.
    pub(super) fn units<'a>(&self, study: &'a Study) -> Vec<&'a str> {
        let (island, network) = (&self.island, &study.network);
        let generators = island.generators.iter().map(|&(id, _)| &network.generators()[id].id);
        let storage = island.storage.iter().map(|&(id, _)| &network.storage()[id].id);
        generators.chain(storage).map(String::as_str).collect()
    }
}

fn balance(
    study: &Study,
    island: &Island,
    scenario: &Scenario,
    period: usize,
    dispatch: &Dispatch,
) -> Vec<(Term, Power)> {
    let [mut served, mut shed, mut negative] = [Power::default(); 3];
    for (&id, &power) in island.buses.iter().zip(&dispatch.served) {
        let bus = &study.network.buses()[id];
        if bus.p_kw < 0.0 {
            negative -= power;
        } else {
            let mut lost = Power { p: bus.p_kw, q: bus.q_kvar } * scenario.load_factor(id, period);
            lost -= power;
            served += power;
            shed += lost;
        }
    }
    let capacitors = Power { p: 0.0, q: dispatch.capacitors_kvar.iter().sum() };
    let generators = island.generators.iter().map(|&(id, _)| Term::Generator(id));
    let storage = island.storage.iter().map(|&(id, _)| Term::Storage(id));
    let others = [(Term::NegativeLoad, negative), (Term::Capacitors, capacitors)];
    let source = island.fed.then(|| (Term::Source, dispatch.flows(island)[0]));
    (source.into_iter())
        .chain(generators.zip(dispatch.generators.iter().copied()))
        .chain(storage.zip(dispatch.storage.iter().copied()))
        .chain(others.into_iter().filter(|&(_, power)| power != Power::default()))
        .chain([(Term::Served, served), (Term::Shed, shed)])
        .collect()
}
