//! The plan that a list of ids stands for.

use std::cell::LazyCell;

use crate::error::{Error, Result};
use crate::study::{HARDEN, ItemIds, Objective, Plan, Purchase, Study, Treatment};
use crate::wording::{listed, quoted, suggestion};

/// Each id, and the measure that follows it as in `ID=MEASURE`. An id may itself hold a `=`.
pub(super) fn split<'a>(
    study: &Study,
    ids: &'a [impl AsRef<str>],
) -> Vec<(&'a str, Option<&'a str>)> {
    let known = LazyCell::new(|| ItemIds::new(&study.network));
    let is_known = |id: &str| {
        known.element(id).is_some()
            || study.hardening.projects().iter().any(|own| own.name == id.trim())
    };
    let one = |text: &'a str| {
        let mut places = text.rmatch_indices('=').map(|own| own.0);
        let place = places.find(|&at| is_known(&text[..at]));
        let place = place.filter(|_| known.element(text).is_none());
        place.map_or((text, None), |at| (&text[..at], Some(text[at + 1..].trim())))
    };
    ids.iter().map(|id| one(id.as_ref())).collect()
}

/// The same as [`named_plan`], with the measures. A line that is given none is hardened in whole.
pub(super) fn named_purchase(
    study: &Study,
    ids: &[impl AsRef<str>],
) -> Result<(Purchase, Vec<String>)> {
    let (plan, mut notes) = named_plan(study, ids)?;
    let (projects, measures) = (study.hardening.projects(), &study.risk.measures);
    let (mut purchase, mut named) = (Purchase::of(study, &plan), vec![None; projects.len()]);
    let known = ItemIds::new(&study.network);
    for (id, name) in split(study, ids) {
        let Some(name) = name else { continue };
        let project = match known.element(id) {
            Some(element) => element.item().and_then(|item| study.project_of(item)),
            None => study.hardening.project_ids().find(|&own| projects[own].name == id.trim()),
        };
        let Some(project) = project else { continue };
        let offered = || {
            measures
                .iter()
                .map(|own| own.name.as_str())
                .filter(|_| projects[project].takes_measures())
        };
        purchase.0[project.index()] = match offered().position(|own| own == name) {
            Some(index) => Treatment::Measure(index),
            None if name == HARDEN => Treatment::Whole,
            None => {
                return Err(Error::Input(format!(
                    "there is no measure {} for {}{}; use {}",
                    quoted(name),
                    quoted(id),
                    suggestion(name, offered()),
                    listed(offered().chain([HARDEN]).map(quoted), 10)
                )));
            }
        };
        if let Some(other) = named[project.index()].replace(name).filter(|&other| other != name) {
            return Err(Error::Input(format!(
                "{} is given both {} and {}; a line or a section takes one measure",
                quoted(&projects[project].name),
                quoted(other),
                quoted(name)
            )));
        }
    }
    let is_bare = |own: &&crate::study::ProjectId| {
        named[own.index()].is_none() && projects[**own].takes_measures()
    };
    let bare: Vec<_> =
        plan.projects().iter().filter(is_bare).map(|&own| quoted(&projects[own].name)).collect();
    if !bare.is_empty() && !measures.is_empty() && study.objective() == Objective::Expected {
        notes.push(format!(
            "no measure is named for {}, which is taken as hardening that never fails, at the line's \
             `cost`; name one as in `ID={}`",
            listed(&bare, 5),
            measures[0].name
        ));
    }
    Ok((purchase, notes))
}

/// The plan that hardens or builds these ids, and a note on each one that does not mean just itself.
pub(super) fn named_plan(study: &Study, ids: &[impl AsRef<str>]) -> Result<(Plan, Vec<String>)> {
    let (network, hardening) = (&study.network, &study.hardening);
    let ids: Vec<_> = split(study, ids).into_iter().map(|(id, _)| id).collect();
    let elements = study.find_bought(&ids)?;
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
