//! The rules of `[sampling]`, and the scenarios that it stands for.

use super::row::BusIds;
use super::scenarios::check_size;
use crate::error::Result;
use crate::io::draft::{Placed, SamplingDraft, StudyDraft};
use crate::io::findings::Findings;
use crate::io::range::Range::Probability;
use crate::network::Network;
use crate::study::{BusLoad, Hypercube, Scenario};

pub(super) fn check(
    study: &StudyDraft,
    draft: &SamplingDraft,
    network: &Network,
    findings: &mut Findings,
) -> Result<Vec<Scenario>> {
    if !study.scenarios.is_empty() {
        let message = "there are both [sampling] and [[scenario]]; keep one of them";
        findings.fault(&draft.place, message);
    }
    let profile = profile(draft, findings);
    let cube = Hypercube { count: count(draft, findings), seed: seed(draft, findings) };
    check_size(network, cube.count, profile.len()).map_err(|why| draft.place.error(why))?;
    let load_spread = draft.load_spread(findings);
    let storage_spread = draft.storage_spread(findings);
    let bus_spreads = bus_spreads(study, draft, findings);

    let scenario = |level: f64| Scenario {
        probability: 1.0 / cube.count as f64,
        load: profile.iter().map(|factor| factor * level).collect(),
        storage: Vec::new(),
        bus_load: BusLoad::Uniform,
    };
    let levels = cube.factors("load", load_spread);
    let mut scenarios: Vec<_> = levels.into_iter().map(scenario).collect();
    for unit in network.storage() {
        let factors = cube.factors(&format!("storage {}", unit.id), storage_spread);
        scenarios.iter_mut().zip(factors).for_each(|(own, factor)| own.storage.push(factor));
    }
    if bus_spreads.iter().any(|&spread| spread > 0.0) {
        let mut by_bus = vec![Vec::new(); cube.count];
        for (bus, spread) in network.buses().iter().zip(bus_spreads) {
            let factors = cube.factors(&format!("bus {}", bus.id), spread);
            by_bus.iter_mut().zip(factors).for_each(|(own, factor)| own.push(factor));
        }
        for (scenario, factors) in scenarios.iter_mut().zip(by_bus) {
            scenario.bus_load = BusLoad::ByBus(factors);
        }
    }
    Ok(scenarios)
}

fn count(draft: &SamplingDraft, findings: &mut Findings) -> usize {
    let way_out = "give the number of scenarios to draw, such as 10";
    match &draft.count {
        None => findings.fault(&draft.place, format!("[sampling] has no `count`; {way_out}")),
        Some(Placed { value: 0, place }) => {
            findings.fault(place, format!("`count` is 0; {way_out}"))
        }
        Some(count) => return count.value,
    }
    1
}

fn seed(draft: &SamplingDraft, findings: &mut Findings) -> u32 {
    let value = draft.seed();
    u32::try_from(value).unwrap_or_else(|_| {
        let place = draft.seed.as_ref().map_or(&draft.place, |seed| &seed.place);
        findings.fault(place, format!("`seed` is {value}, but must be at most {}", u32::MAX));
        0
    })
}

fn profile(draft: &SamplingDraft, findings: &mut Findings) -> Vec<f64> {
    if let Some(Placed { place, .. }) = draft.load.as_ref().filter(|load| load.value.is_empty()) {
        findings.fault(place, "`load` is empty; give a factor for each period, such as [1.0]");
        return vec![1.0];
    }
    draft.load(findings)
}

/// One for each bus.
fn bus_spreads(study: &StudyDraft, draft: &SamplingDraft, findings: &mut Findings) -> Vec<f64> {
    let mut spreads = vec![draft.bus_spread(findings); study.network.buses.len()];
    let buses = BusIds::new(&study.network);
    for (id, Placed { value, place }) in &draft.bus_spread.by_id {
        match (buses.get(id.trim()), Probability.check(&format!("bus_spread.{id}"), *value)) {
            (Some(bus), Ok(spread)) => spreads[bus.index()] = spread,
            (Some(_), Err(why)) => findings.fault(place, why),
            (None, _) => {
                findings.fault_with(place, || format!("`bus_spread` names {}", buses.unknown(id)));
            }
        }
    }
    spreads
}
