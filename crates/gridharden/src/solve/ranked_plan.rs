//! The plan of today's practice: rank projects by single-outage shed for their cost, buy from the top.

use super::importance::single_outage_sheds;
use super::monitor::ROUNDING;
use crate::dispatch::Evaluator;
use crate::network::{Damage, Item};
use crate::stop::{Stop, Stoppable};
use crate::study::{Footprint, Plan, ProjectId, Study};

/// A project that no longer fits the budget is passed over. One that averts nothing is not bought.
pub(super) fn ranked_plan(study: &Study, evaluator: &Evaluator, stop: &Stop) -> Stoppable<Plan> {
    let projects = study.hardening.projects();
    let footprints = study.footprints();
    let intact = evaluator.shed(&Damage::default(), stop)?;
    let mut importance = vec![0.0; projects.len()];
    for (item, shed) in single_outage_sheds(evaluator, stop)? {
        let can_break = |footprint: &Footprint| {
            let count = match item {
                Item::Line(_) => footprint.failures.lines,
                Item::Generator(_) => footprint.failures.generators,
            };
            count > 0 && footprint.exposed[study.network.item_index(item)]
        };
        if let Some(project) = study.project_of(item)
            && shed - intact > ROUNDING * shed
            && footprints.iter().any(can_break)
        {
            importance[project.index()] += shed - intact;
        }
    }
    let mut order: Vec<_> = (0..projects.len()).filter(|&at| importance[at] > 0.0).collect();
    let worth = |at: usize| importance[at] / projects[at].cost.abs();
    order.sort_by(|&a, &b| worth(b).total_cmp(&worth(a)));
    let mut spent = 0.0;
    order.retain(|&at| {
        let fits = spent + projects[at].cost <= study.spending_limit();
        spent += if fits { projects[at].cost } else { 0.0 };
        fits
    });
    Ok(order.into_iter().map(ProjectId::new).collect())
}
