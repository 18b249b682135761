//! The tables of routes, of critical loads and of the operator's steps.

use serde_json::json;

use super::table::Table;
use super::tables::{POINT, cells, point, readable};
use crate::report::contents::Contents;
use crate::study::KM_PER_MILE;

pub(in crate::report) fn routes(contents: &Contents) -> Table {
    let mut rows = Vec::new();
    for solution in &contents.solutions {
        for (number, route) in (1..).zip(&solution.plan.routes) {
            let cells = cells![
                number,
                route.start,
                route.ends.join("; "),
                route.measure,
                route.length_km.map(readable),
                route.length_km.map(|km| readable(km / KM_PER_MILE)),
                readable(route.cost),
                readable(route.load_kw),
                route.customers.map(readable),
                route.critical_loads.join("; "),
                route.lines.join("; "),
            ];
            rows.push([point(solution), cells].concat());
        }
    }
    let columns = [
        "route",
        "start",
        "ends",
        "measure",
        "length_km",
        "length_miles",
        "cost",
        "load_kw",
        "customers",
        "critical_loads",
        "lines",
    ];
    Table { name: "routes", columns: [&POINT[..], &columns].concat(), rows }
}

pub(super) fn critical(contents: &Contents) -> Table {
    let network = &contents.study.network;
    let (loads, mut rows) = (network.critical_loads(), Vec::new());
    for (solution, view) in contents.all_views() {
        let storm = view.storm.map(|index| &solution.storms[index].name);
        let case = &contents.cases[view.case];
        for &id in &loads {
            let bus = &network.buses()[id];
            let cells = cells![
                view.name(solution),
                storm,
                bus.id,
                readable(bus.p_kw),
                bus.weight,
                case.outcome(id).kind,
                readable(case.lost_share(id)),
            ];
            rows.push([point(solution), cells].concat());
        }
    }
    let columns = ["case", "storm", "bus", "p_kw", "weight", "supply", "lost_share"];
    Table { name: "critical", columns: [&POINT[..], &columns].concat(), rows }
}

pub(super) fn switching(contents: &Contents) -> Table {
    let mut rows = Vec::new();
    for (solution, view) in contents.all_views() {
        let storm = view.storm.map(|index| &solution.storms[index].name);
        for (number, &(step, line)) in (1..).zip(&contents.cases[view.case].steps) {
            let id = &contents.study.network.lines()[line].id;
            let cells = cells![view.name(solution), storm, number, step, id];
            rows.push([point(solution), cells].concat());
        }
    }
    let columns = ["case", "storm", "step", "action", "line"];
    Table { name: "switching", columns: [&POINT[..], &columns].concat(), rows }
}
