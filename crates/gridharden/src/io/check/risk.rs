//! The rules of the objective, of measures, of everyday faults and of `[economics]`.

use std::collections::HashSet;

use crate::io::draft::{EconomicsDraft, MeasureDraft, Placed, StudyDraft};
use crate::io::findings::Findings;
use crate::io::limits::MEASURES;
use crate::io::range::Range::Probability;
use crate::study::{Discounting, EVERYDAY, Measure, Risk, Threat, WIND};
use crate::wording::{listed, quoted, suggestion};

pub(super) fn check(study: &StudyDraft, threat: &Threat, findings: &mut Findings) -> Risk {
    let mut hazards: Vec<&str> = threat.storms.iter().map(|own| own.hazard.as_str()).collect();
    hazards.extend(threat.storms.is_empty().then_some(WIND));
    hazards.push(EVERYDAY);
    hazards.sort_unstable();
    hazards.dedup();
    let drafts = &study.hardening.measures;
    if let Some(draft) = drafts.get(MEASURES) {
        let message = format!("there are more than the limit of {MEASURES} measures");
        findings.fault(&draft.place, message);
    }
    let (mut names, mut measures) = (HashSet::new(), Vec::new());
    for draft in drafts.iter().take(MEASURES) {
        let Some(measure) = measure(draft, &hazards, findings) else { continue };
        if !names.insert(measure.name.clone()) {
            let message = format!("duplicate measure name {}; rename one", quoted(&measure.name));
            findings.fault(&draft.place, message);
        }
        measures.push(measure);
    }
    let operation = &study.operation;
    let switching_hours = operation.switching_hours(findings);
    Risk {
        objective: study.hardening.objective(findings).parse().unwrap_or_default(),
        measures,
        faults_per_km_year: study.threat.faults_per_km_year(findings),
        repair_hours: operation.repair_hours(findings),
        switching_hours: operation.switching_hours.as_ref().map(|_| switching_hours),
        discounting: study.economics.as_ref().and_then(|draft| discounting(draft, findings)),
    }
}

fn measure(draft: &MeasureDraft, hazards: &[&str], findings: &mut Findings) -> Option<Measure> {
    let Some(name) = draft.name.clone().filter(|name| !name.is_empty()) else {
        findings
            .fault(&draft.place, "this measure has no `name`; give one, such as \"underground\"");
        return None;
    };
    let mut fault =
        |why: &str| findings.fault(&draft.place, format!("measure {} {why}", quoted(&name)));
    match (&draft.cost_per_km, &draft.cost_factor) {
        (Some(_), Some(_)) => fault("has both `cost_per_km` and `cost_factor`; keep one"),
        (None, None) => fault("needs a `cost_per_km`, or a `cost_factor` on each line's `cost`"),
        _ => {}
    }
    if draft.effectiveness.common.is_none() && draft.effectiveness.by_id.is_empty() {
        fault("needs an `effectiveness`: the share of faults that it prevents, such as 0.9");
    }
    let mut by_hazard = Vec::new();
    for (hazard, Placed { value, place }) in &draft.effectiveness.by_id {
        match Probability.check(&format!("effectiveness.{hazard}"), *value) {
            Ok(value) => by_hazard.push((hazard.clone(), value)),
            Err(why) => findings.fault(place, why),
        }
        if !hazards.contains(&hazard.as_str()) {
            let message = format!(
                "measure {} names the hazard {}, which no storm has{}; the hazards are {}",
                quoted(&name),
                quoted(hazard),
                suggestion(hazard, hazards.iter().copied()),
                listed(hazards.iter().map(|own| quoted(own)), 10)
            );
            findings.warn(place, message);
        }
    }
    Some(Measure {
        name,
        cost_per_km: draft.cost_per_km(findings),
        cost_factor: draft.cost_factor(findings).unwrap_or(1.0),
        effectiveness: draft.effectiveness(findings).unwrap_or(0.0),
        by_hazard,
    })
}

fn discounting(draft: &EconomicsDraft, findings: &mut Findings) -> Option<Discounting> {
    if draft.discount_rate.is_none() || draft.years.is_none() {
        let message = "[economics] needs both `discount_rate` and `years`, such as 0.07 and 40";
        findings.fault(&draft.place, message);
    }
    let (rate, years) = (draft.discount_rate(findings), draft.years(findings));
    Some(Discounting { rate: rate?, years: years? })
}
