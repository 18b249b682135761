//! Plans, damage and switching as results give them: by id.

use super::routes::routes;
use crate::dispatch::Response;
use crate::error::Result;
use crate::network::{Damage, Item, LineId, Network};
use crate::result::{DamageResult, PlanResult, ProjectResult, Switching};
use crate::study::{Plan, Project, Purchase, Study};

pub(super) fn plan_result(study: &Study, plan: &Plan) -> PlanResult {
    let projects = || plan.projects().iter().map(|&project| &study.hardening.projects()[project]);
    let id = |element| study.network.element_id(element).to_owned();
    let items = projects().flat_map(|project| project.items.iter().copied()).collect();
    let DamageResult { lines, generators } = damage_result(&study.network, &items);
    let result = |project: &Project| ProjectResult {
        name: project.name.clone(),
        items: project.elements().map(id).collect(),
        cost: project.cost,
        if_dropped: None,
        measure: None,
        length_km: project.length_km(&study.network),
        saved: None,
        economics: None,
    };
    let results: Vec<_> = projects().map(result).collect();
    PlanResult {
        lines,
        generators,
        built: projects().filter_map(Project::builds).map(id).collect(),
        cost: study.hardening.cost(plan),
        measures: std::collections::BTreeMap::new(),
        routes: routes(study, &results),
        projects: results,
    }
}

/// The same with each project's measure, and the cost of that.
pub(super) fn purchase_result(study: &Study, purchase: &Purchase) -> Result<PlanResult> {
    let mut plan = PlanResult { cost: 0.0, ..plan_result(study, &purchase.plan()) };
    for ((id, treatment), result) in purchase.bought().zip(&mut plan.projects) {
        let project = &study.hardening.projects()[id];
        let name = study.treatment_name(project, treatment);
        (result.cost, result.measure) = (study.cost_of(project, treatment)?, Some(name.into()));
        plan.cost += result.cost;
        let ids = project.items.iter().map(|&item| study.network.id(item).to_owned());
        plan.measures.extend(ids.map(|id| (id, name.to_owned())));
    }
    plan.routes = routes(study, &plan.projects);
    Ok(plan)
}

pub(super) fn damage_result(network: &Network, damage: &Damage) -> DamageResult {
    let id = |item| network.id(item).to_owned();
    DamageResult {
        lines: damage.lines().map(Item::Line).map(id).collect(),
        generators: damage.generators().map(Item::Generator).map(id).collect(),
    }
}

pub(super) fn switching(study: &Study, response: &Response) -> Option<Switching> {
    let ids = |lines: &[LineId]| {
        lines.iter().map(|&line| study.network.lines()[line].id.clone()).collect()
    };
    study
        .operation
        .switching
        .then(|| Switching { close: ids(&response.close), open: ids(&response.open) })
}

pub(super) fn dark_buses(study: &Study, response: &Response) -> Vec<String> {
    response.dark_buses.iter().map(|&bus| study.network.buses()[bus].id.clone()).collect()
}
