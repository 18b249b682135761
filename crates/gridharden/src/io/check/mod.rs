//! The one step from a draft to a study: every default and every rule.

mod corridor;
mod elements;
mod fragility;
mod hardening;
mod intensity;
mod network;
mod operation;
mod risk;
mod row;
mod sampling;
mod scenarios;
mod sections;
mod threat;
mod units;
mod zones;

use std::sync::Arc;

pub(crate) use hardening::NO_BUDGET;

use super::draft::StudyDraft;
use super::findings::Findings;
use super::imported::Imported;
use super::path::Folder;
use crate::error::Result;
use crate::network::Network;
use crate::study::Study;

pub(crate) use network::Elements;

/// Checks the tables row by row, but not the shape of the network.
pub(super) fn elements(draft: &StudyDraft, findings: &mut Findings) -> Result<Elements> {
    network::rows(draft, operation::band(&draft.operation, findings), findings)
}

/// Checks the network and its shape, and nothing that stands on it.
pub(super) fn network(draft: &StudyDraft, findings: &mut Findings) -> Result<Network> {
    network::check(draft, operation::band(&draft.operation, findings), findings)
}

pub(super) fn study(draft: &StudyDraft, folder: Folder, mut findings: Findings) -> Result<Study> {
    let band = operation::band(&draft.operation, &mut findings);
    let budget = hardening::budget(draft, &mut findings);
    let mut network = network::check(draft, band, &mut findings)?;
    let (mapped, outlines) = zones::lay_over(draft, &mut network, folder, &mut findings);
    let operation = operation::check(draft, band, &network, &mut findings)?;
    let hardening =
        hardening::check(&draft.hardening, operation.switching, &mut network, &mut findings);
    let mut threat = threat::check(draft, &network, mapped, &mut findings);
    threat.outlines = Arc::new(outlines);
    let risk = Arc::new(risk::check(draft, &threat, &mut findings));
    units::warn(draft, &mut findings);
    Ok(Study {
        name: draft.name.clone(),
        network: Arc::new(network),
        operation: Arc::new(operation),
        hardening: Arc::new(hardening),
        threat,
        risk,
        budget,
        value_of_lost_load: draft.operation.value_of_lost_load(&mut findings),
        units: draft.units(&mut findings),
        file_objects: Arc::new(
            draft.network.imported.as_ref().map(Imported::objects).unwrap_or_default(),
        ),
        warnings: findings.finish()?,
    })
}
