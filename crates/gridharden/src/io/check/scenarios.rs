//! The rules of `[[scenario]]`.

use std::collections::HashMap;

use super::row::BusIds;
use crate::error::{Place, Result};
use crate::io::draft::{Factors, Placed, ScenarioDraft, StudyDraft};
use crate::io::findings::Findings;
use crate::io::limits::{PERIODS, SCENARIOS, STUDY_SIZE};
use crate::io::range::Range::NotNegative;
use crate::network::Network;
use crate::study::{BusLoad, Scenario};
use crate::wording::{by_id, counted, quoted, suggestion};

/// How far from 1 the probabilities may add up to: thirds need six decimals.
const PROBABILITY_TOLERANCE: f64 = 2e-6;

pub(super) fn check(
    study: &StudyDraft,
    network: &Network,
    findings: &mut Findings,
) -> Result<Vec<Scenario>> {
    let drafts = &study.scenarios;
    let Some(first) = drafts.first() else {
        let storage = vec![1.0; network.storage().len()];
        let bus_load = BusLoad::Uniform;
        return Ok(vec![Scenario { probability: 1.0, load: vec![1.0], storage, bus_load }]);
    };
    let periods = first.load.as_ref().map_or(0, |load| load.value.len());
    check_size(network, drafts.len(), periods).map_err(|why| first.place.error(why))?;
    let probabilities = probabilities(drafts, findings);
    let buses = BusIds::new(&study.network);
    let units = network.storage().iter().enumerate().map(|(at, unit)| (unit.id.as_str(), at));
    let units: HashMap<_, _> = units.collect();
    let scenarios = drafts.iter().zip(probabilities).map(|(draft, probability)| Scenario {
        probability,
        load: load(draft, periods, findings),
        storage: storage(draft, network, &units, findings),
        bus_load: bus_load(draft, periods, network, &buses, findings),
    });
    Ok(scenarios.collect())
}

pub(super) fn check_size(
    network: &Network,
    scenarios: usize,
    periods: usize,
) -> Result<(), String> {
    let elements = network.buses().len() + network.generators().len() + network.storage().len();
    if scenarios > SCENARIOS {
        Err(format!("there are {scenarios} scenarios, more than the limit of {SCENARIOS}"))
    } else if periods > PERIODS {
        Err(format!("`load` has {periods} periods, more than the limit of {PERIODS}"))
    } else if elements.saturating_mul(scenarios * periods.max(1)) > STUDY_SIZE {
        Err(format!(
            "{elements} buses and units times {scenarios} scenarios times {periods} periods is more \
             than the limit of {STUDY_SIZE}; use fewer scenarios or longer periods"
        ))
    } else {
        Ok(())
    }
}

fn probabilities(drafts: &[ScenarioDraft], findings: &mut Findings) -> Vec<f64> {
    let probability = |draft: &ScenarioDraft| match draft.probability {
        None if drafts.len() == 1 => Some(1.0),
        None => {
            findings.fault(&draft.place, "this scenario has no `probability`; give it one");
            None
        }
        Some(_) => draft.probability(findings),
    };
    let probabilities: Vec<_> = drafts.iter().map(probability).collect();
    if let Some(sum) = probabilities.iter().copied().sum::<Option<f64>>()
        && (sum - 1.0).abs() > PROBABILITY_TOLERANCE
    {
        let sum = (sum * 1e9).round() / 1e9;
        let rule = "the scenarios' probabilities must add up to 1";
        findings.fault(&drafts[0].place, format!("`probability` adds up to {sum}, but {rule}"));
    }
    probabilities.into_iter().map(|probability| probability.unwrap_or(0.0)).collect()
}

fn check_factors(key: &str, factors: &[f64], place: &Place, findings: &mut Findings) {
    if let Some(why) = factors.iter().find_map(|&factor| NotNegative.check(key, factor).err()) {
        findings.fault(place, why);
    }
}

fn load(draft: &ScenarioDraft, periods: usize, findings: &mut Findings) -> Vec<f64> {
    let Some(Placed { value, place }) = draft.load.as_ref().filter(|load| !load.value.is_empty())
    else {
        let message = "this scenario has no `load`; give a factor for each period, such as [1.0]";
        findings.fault(&draft.place, message);
        return Vec::new();
    };
    if periods > 0 && value.len() != periods {
        let own = counted(value.len(), "period", "periods");
        let rule = "all scenarios must have the same length";
        findings.fault(
            place,
            format!("`load` has {own} and the first scenario's has {periods}; {rule}"),
        );
    }
    draft.load(findings).unwrap_or_else(|| value.clone())
}

fn storage(
    draft: &ScenarioDraft,
    network: &Network,
    units: &HashMap<&str, usize>,
    findings: &mut Findings,
) -> Vec<f64> {
    let common = draft.storage(findings);
    let mut factors = vec![common; network.storage().len()];
    for (id, Placed { value, place }) in &draft.storage.by_id {
        check_factors(&format!("storage.{id}"), &[*value], place, findings);
        match by_id(id.trim(), |id| units.get(id)) {
            Some(&unit) => factors[unit] = *value,
            None => findings.fault_with(place, || {
                let hint = suggestion(id, network.storage().iter().map(|unit| unit.id.as_str()));
                format!("`storage` names {}, which is not a storage unit{hint}", quoted(id))
            }),
        }
    }
    factors
}

fn bus_load(
    draft: &ScenarioDraft,
    periods: usize,
    network: &Network,
    buses: &BusIds,
    findings: &mut Findings,
) -> BusLoad {
    if draft.bus_load.is_empty() || periods == 0 {
        return BusLoad::Uniform;
    }
    let by_period = draft.bus_load.iter().any(|(_, f)| matches!(f.value, Factors::ByPeriod(_)));
    let stride = if by_period { periods } else { 1 };
    let mut factors = vec![1.0; network.buses().len() * stride];
    for (id, Placed { value, place }) in &draft.bus_load {
        let Some(bus) = buses.get(id.trim()) else {
            findings.fault_with(place, || format!("`bus_load` names {}", buses.unknown(id)));
            continue;
        };
        let key = format!("bus_load.{id}");
        let own = &mut factors[bus.index() * stride..][..stride];
        match value {
            Factors::Constant(factor) => own.fill(*factor),
            Factors::ByPeriod(list) if list.len() == periods => own.copy_from_slice(list),
            Factors::ByPeriod(list) => {
                let (given, needed) = (list.len(), counted(periods, "period", "periods"));
                let way_out = "give one factor for each period, or a single number";
                findings
                    .fault(place, format!("`{key}` has length {given} for {needed}; {way_out}"));
            }
        }
        check_factors(&key, own, place, findings);
    }
    if by_period { BusLoad::ByBusAndPeriod(factors) } else { BusLoad::ByBus(factors) }
}
