//! The rules of `[operation]`.

use super::{sampling, scenarios};
use crate::error::Result;
use crate::io::draft::{OperationDraft, StudyDraft};
use crate::io::findings::Findings;
use crate::network::Network;
use crate::study::{Operation, ReactiveShedding};

/// The study's voltage limits and the voltage of its sources, in per unit.
#[derive(Clone, Copy)]
pub(super) struct Band {
    pub min: f64,
    pub max: f64,
    source: f64,
}

impl Band {
    /// What is wrong, if these limits leave out the source voltage.
    pub(super) fn clash(self, min: Option<f64>, max: Option<f64>) -> Option<String> {
        let below = min.filter(|&min| self.source < min).map(|min| ("below `voltage_min`", min));
        let above = max.filter(|&max| self.source > max).map(|max| ("above `voltage_max`", max));
        let (side, limit) = below.or(above)?;
        Some(format!(
            "`source_voltage` {} is outside the voltage band, {side} {limit}; widen the band or \
             change the source voltage (all are per unit, so 95 % is 0.95)",
            self.source
        ))
    }
}

pub(super) fn band(draft: &OperationDraft, findings: &mut Findings) -> Band {
    let band = Band {
        min: draft.voltage_min(findings),
        max: draft.voltage_max(findings),
        source: draft.source_voltage(findings),
    };
    let limit = if band.source < band.min { &draft.voltage_min } else { &draft.voltage_max };
    if let Some(clash) = band.clash(Some(band.min), Some(band.max))
        && let Some(written) = draft.source_voltage.as_ref().or(limit.as_ref())
    {
        findings.fault(&written.place, clash);
    }
    band
}

pub(super) fn check(
    study: &StudyDraft,
    band: Band,
    network: &Network,
    findings: &mut Findings,
) -> Result<Operation> {
    let draft = &study.operation;
    let reactive_shedding = match draft.reactive_shedding(findings).as_str() {
        "independent" => ReactiveShedding::Independent,
        _ => ReactiveShedding::Proportional,
    };
    Ok(Operation {
        source_voltage: band.source,
        hours_per_period: draft.hours_per_period(findings),
        reactive_shedding,
        switching: draft.switching(),
        isolation: draft.isolation(findings).parse().unwrap_or_default(),
        scenarios: match &study.sampling {
            Some(draft) => sampling::check(study, draft, network, findings)?,
            None => scenarios::check(study, network, findings)?,
        },
    })
}
