//! The plan that a list of ids stands for.

use crate::error::{Error, Result};
use crate::study::{Plan, Study};

/// The plan that hardens or builds these ids, and a note on each one that does not mean just itself.
pub(super) fn named_plan(study: &Study, ids: &[impl AsRef<str>]) -> Result<(Plan, Vec<String>)> {
    let (network, hardening) = (&study.network, &study.hardening);
    let elements = study.find_bought(ids)?;
    let (mut projects, mut notes) = (Vec::new(), Vec::new());
    for &element in &elements {
        let id = network.element_id(element);
        let (project, is_excluded, needless) = match element.item() {
            Some(item) if !network.is_candidate(element) => (
                study.project_of(item),
                hardening.can_fail(network.item_index(item)),
                "cannot fail, so hardening it",
            ),
            _ => (
                hardening.project_building(element),
                !hardening.committed_candidates().contains(&element),
                "is committed, so building it",
            ),
        };
        match project {
            Some(project) => projects.push(project),
            None if is_excluded => {
                return Err(Error::Input(format!(
                    "{id:?} is excluded from hardening; leave it out of the plan, or out of `excluded`"
                )));
            }
            None => notes.push(format!("{id:?} {needless} changes nothing and costs nothing")),
        }
    }
    let plan: Plan = projects.into_iter().collect();
    for project in plan.projects().iter().map(|&project| &hardening.projects()[project]) {
        if !project.elements().all(|element| elements.binary_search(&element).is_ok()) {
            let (name, count) = (&project.name, project.items.len());
            notes.push(format!(
                "section {name:?} is hardened as a whole, with all {count} of its lines"
            ));
        }
    }
    Ok((plan, notes))
}
