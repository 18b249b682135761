//! One plan under one damage, as the operator answers it, dispatched again so that every bus and unit can be shown.

use crate::dispatch::{Dispatch, Evaluator, Loss, Power, Response, TieBreak};
use crate::error::Result;
use crate::network::{BusId, Damage, Element, GeneratorId, Island, Item, LineId, StorageId};
use crate::result::IslandKind;
use crate::stop::Stop;
use crate::study::{Plan, Scenario, Study};

/// What a plan does to the network.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Works {
    pub hardened: Damage,
    /// The candidates that it buys.
    pub built: Vec<Element>,
}

impl Works {
    pub(super) fn is_empty(&self) -> bool {
        self.hardened.items().is_empty() && self.built.is_empty()
    }

    /// The projects that build, which are all that the operator needs to know of a plan.
    pub(super) fn building(&self, study: &Study) -> Plan {
        self.built.iter().filter_map(|&element| study.hardening.project_building(element)).collect()
    }

    /// Whether `element` is there once the work is done.
    pub(super) fn has(&self, study: &Study, element: Element) -> bool {
        !study.network.is_candidate(element)
            || self.built.contains(&element)
            || study.hardening.committed_candidates().contains(&element)
    }
}

/// Where the operator's answer leaves a line's switch, if not in its normal position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Step {
    /// Open, to part a dark block from what is live.
    Isolate,
    Open,
    Close,
}

/// What a map, a table of islands and a chart of supply are drawn from.
#[derive(Debug)]
pub(super) struct Case {
    pub works: Works,
    pub damage: Damage,
    pub response: Response,
    /// In the order in which the operator takes them.
    pub steps: Vec<(Step, LineId)>,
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
    /// In the period of the heaviest load.
    pub at_peak: Dispatch,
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
    pub(super) fn new(
        evaluator: &Evaluator,
        works: Works,
        damage: Damage,
        response: Response,
    ) -> Result<Self> {
        let study = evaluator.study();
        let buses = study.network.buses().len();
        let mut lost_share = vec![0.0; buses];
        let islands = study.network.islands_in(&response.layout).into_iter();
        let peak = study.operation.heaviest_period(&study.network);
        let outcomes = islands.map(|island| Outcome::new(evaluator, island, peak, &mut lost_share));
        let mut islands = outcomes.collect::<Result<Vec<_>>>()?;
        islands.sort_by(|a, b| b.loss.shed.total_cmp(&a.loss.shed));
        let mut island_of = vec![0; buses];
        for (index, outcome) in islands.iter().enumerate() {
            outcome.island.buses.iter().for_each(|bus| island_of[bus.index()] = index);
        }
        let mut case =
            Self { works, damage, response, steps: Vec::new(), islands, island_of, lost_share };
        case.steps = case.steps_taken(study);
        Ok(case)
    }

    /// A switch with nothing live behind it can stay as it is, so it is no step.
    fn steps_taken(&self, study: &Study) -> Vec<(Step, LineId)> {
        let Response { layout, open, close, .. } = &self.response;
        let isolates = |&id: &LineId| {
            let line = &study.network.lines()[id];
            let ends = [line.from, line.to];
            line.closed
                && ends.iter().any(|&bus| self.is_dark(bus))
                && ends.iter().any(|&bus| self.outcome(bus).kind != IslandKind::Dead)
        };
        (layout.lines().filter(isolates).map(|line| (Step::Isolate, line)))
            .chain(open.iter().map(|&line| (Step::Open, line)))
            .chain(close.iter().map(|&line| (Step::Close, line)))
            .collect()
    }

    pub(super) fn step_on(&self, line: LineId) -> Option<Step> {
        self.steps.iter().find(|step| step.1 == line).map(|step| step.0)
    }

    /// Whether a fault takes `bus` out with it.
    pub(super) fn is_dark(&self, bus: BusId) -> bool {
        self.response.dark_buses.binary_search(&bus).is_ok()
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
    fn new(
        evaluator: &Evaluator,
        island: Island,
        peak: (usize, usize),
        lost_share: &mut [f64],
    ) -> Result<Self> {
        let study = evaluator.study();
        let (mut loss, mut flows, mut scenario_index) = (Loss::default(), Vec::new(), 0);
        let idle = vec![Dispatch::idle(&island); study.operation.periods()];
        let mut at_peak = Dispatch::idle(&island);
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
            if scenario_index == peak.0 {
                at_peak.clone_from(&periods[peak.1]);
            }
            scenario_index += 1;
        })?;
        for (bus, (lost, wanted)) in island.buses.iter().zip(energy) {
            lost_share[bus.index()] = if wanted > 0.0 { lost / wanted } else { 0.0 };
        }
        let (kind, demand) = (IslandKind::of(&island), evaluator.demand(&island.buses));
        Ok(Self { island, kind, demand, loss, flows, at_peak })
    }

    /// The id of the bus that names the island.
    pub(super) fn top<'a>(&self, study: &'a Study) -> &'a str {
        &study.network.buses()[self.island.buses[0]].id
    }

    /// The ids of its working generators that can supply it, then those of its storage.
    pub(super) fn units<'a>(&self, study: &'a Study) -> Vec<&'a str> {
        let (island, network) = (&self.island, &study.network);
        let generators = island.generators.iter().map(|&(id, _)| &network.generators()[id]);
        let generators = generators.filter(|unit| unit.is_supply()).map(|unit| &unit.id);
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
