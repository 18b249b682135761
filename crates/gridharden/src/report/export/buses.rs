//! How each bus fares in the result that a report opens on.

use serde_json::json;

use super::table::Table;
use super::tidy;
use crate::network::BusId;
use crate::report::contents::Contents;

pub(in crate::report) fn buses(contents: &Contents) -> Table {
    let (study, views) = (&contents.study, &contents.views[contents.first]);
    let before = views.iter().find(|view| !view.planned && view.storm.is_none());
    let [case, before] = [&views[0], before.unwrap_or(&views[0])].map(|v| &contents.cases[v.case]);
    let rows = study.network.buses().iter().enumerate().map(|(index, own)| {
        let bus = BusId::new(index);
        let (outcome, [x, y]) = (case.outcome(bus), contents.layout.at(bus));
        vec![
            json!(own.id),
            json!(outcome.top(study)),
            json!(outcome.kind),
            json!(tidy(case.lost_share(bus))),
            json!(tidy(before.lost_share(bus))),
            json!(tidy(x)),
            json!(tidy(contents.layout.size[1] - y)),
        ]
    });
    let columns =
        vec!["id", "island", "kind", "lost_share", "lost_share_without_plan", "map_x", "map_y"];
    Table { name: "buses", columns, rows: rows.collect() }
}
