//! The rows of a plan's routes and critical loads.

use std::collections::HashMap;

use minijinja::value::Serde;
use minijinja::{Value, context};

use crate::network::BusId;
use crate::report::case::Case;
use crate::report::contents::Contents;

/// The most rows of routes, and of critical loads.
const MOST_ROWS: usize = 20;

/// The routes of the solution at `index`, each with the places of its lines. Of too many, those
/// that cost least are not `shown`, and share the last row.
pub(in crate::report) fn routes(contents: &Contents, index: usize) -> Vec<Value> {
    let plan = &contents.solutions[index].plan;
    let places: HashMap<&str, &[usize]> = (plan.projects.iter())
        .zip(&contents.projects[index])
        .map(|(project, facts)| (project.name.as_str(), &facts.items[..]))
        .collect();
    let mut by_cost: Vec<usize> = (0..plan.routes.len()).collect();
    by_cost.sort_by(|&a, &b| plan.routes[b].cost.total_cmp(&plan.routes[a].cost));
    by_cost.truncate(if by_cost.len() > MOST_ROWS { MOST_ROWS - 1 } else { MOST_ROWS });
    let rows = plan.routes.iter().enumerate().map(|(number, route)| {
        let own = route.projects.iter().filter_map(|name| places.get(name.as_str()));
        let places: Vec<_> = own.flat_map(|places| places.iter().map(usize::to_string)).collect();
        context! { route => Serde(route), places => places.join(" "), shown => by_cost.contains(&number) }
    });
    rows.collect()
}

/// What each critical load loses in the worst case, with the plan and without it.
pub(super) fn critical_loads(contents: &Contents, index: usize) -> Value {
    let network = &contents.study.network;
    let (case, before) = contents.with_and_without(index);
    let mut critical = network.critical_loads();
    let is_served = |share: f64| share < 5e-4;
    let served =
        |case: &Case| critical.iter().filter(|&&bus| is_served(case.lost_share(bus))).count();
    let (count, served, served_before) = (critical.len(), served(case), before.map(served));
    if count > MOST_ROWS {
        // Those that the plan leaves without power must not be the ones that are left out.
        critical.sort_by_key(|&bus| is_served(case.lost_share(bus)));
    }
    let row = |&id: &BusId| {
        let bus = &network.buses()[id];
        context! {
            id => bus.id.as_str(),
            place => network.elements().count() + id.index(),
            p_kw => bus.p_kw,
            weight => bus.weight,
            supply => Serde(case.outcome(id).kind),
            lost => case.lost_share(id),
            supply_before => Serde(before.map(|before| before.outcome(id).kind)),
            lost_before => before.map(|before| before.lost_share(id)),
        }
    };
    let rows: Vec<_> = critical.iter().take(MOST_ROWS).map(row).collect();
    context! { count, served, served_before, rows }
}
