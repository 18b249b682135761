//! Files for spreadsheets, GIS and papers.

mod buses;
mod destination;
pub(super) mod geojson;
mod opendss;
mod planning;
mod snapshot;
mod table;
mod tables;

pub(super) use buses::buses;
pub(super) use destination::{check_folder, check_page, write_folder, write_page};
pub(super) use planning::routes;
pub(super) use snapshot::table as snapshot;
pub(super) use table::BYTE_ORDER_MARK;
pub use table::Table;
pub(super) use tables::{POINT, cells, point, readable, tables, tidy};

use super::chart;
use super::contents::{Contents, View};
use crate::result::{Question, Solution};

pub(super) fn map(contents: &Contents, view: &View) -> String {
    contents.map(view.case, None).figure(&format!("Map of {}", contents.study.name()))
}

/// The name and the text of every file.
pub(super) fn files(contents: &Contents) -> Vec<(String, String)> {
    let solutions = &contents.solutions;
    let mut files = vec![solutions_json(contents)];
    files.extend(tables(contents).iter().map(|table| (format!("{}.csv", table.name), table.csv())));
    if contents.is_sweep {
        files.push(("budget-curve.svg".into(), chart::budget_curve(solutions)));
    }
    for (solution, views) in solutions.iter().zip(&contents.views) {
        let point = if contents.is_sweep { point_suffix(solution) } else { String::new() };
        if let Some(text) = geojson::network(contents, solution, views) {
            files.push((format!("network{point}.geojson"), text));
        }
        if solution.question != Question::GivenDamage {
            files.push((format!("bounds{point}.svg"), chart::bounds(&solution.iterations)));
        }
        for view in views {
            let suffix = point.clone() + &view_suffix(view);
            let supply = chart::supply(&contents.study, &contents.cases[view.case]);
            files.push((format!("map{suffix}.svg"), map(contents, view)));
            files.push((format!("supply{suffix}.svg"), supply));
            let script = opendss::script(&contents.study, &contents.cases[view.case]);
            files.extend(script.map(|script| (format!("worst-case{suffix}.dss"), script)));
        }
    }
    files
}

pub(super) fn result_json(result: &impl serde::Serialize) -> (String, String) {
    let json = serde_json::to_string_pretty(result).expect("a result is plain data");
    ("result.json".into(), json + "\n")
}

pub(super) fn solutions_json(contents: &Contents) -> (String, String) {
    let solutions = &contents.solutions;
    if contents.is_sweep { result_json(solutions) } else { result_json(&solutions[0]) }
}

pub(super) fn point_suffix(solution: &Solution) -> String {
    let Solution { budget, line_failures, generator_failures, .. } = solution;
    let budget = format!("{budget:?}");
    let budget = budget.strip_suffix(".0").unwrap_or(&budget);
    format!("-budget-{budget}-lines-{line_failures}-generators-{generator_failures}")
}

/// A storm goes by its number, since its name may not be fit for a file.
fn view_suffix(view: &View) -> String {
    let storm = view.storm.map(|index| format!("-storm-{}", index + 1)).unwrap_or_default();
    storm + if view.planned { "" } else { "-without-plan" }
}
