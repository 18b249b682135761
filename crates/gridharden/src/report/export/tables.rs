//! The projects, the islands and the dispatch, with one set of columns for a solve and a sweep.

use serde_json::{Value, json};

use super::planning::{critical, routes, switching};
use super::table::Table;
use crate::network::Item;
use crate::report::case::{Outcome, Term};
use crate::report::contents::Contents;
use crate::result::Solution;
use crate::study::{Isolation, Study};

/// The first columns of every table. They tell the points of a sweep apart.
pub(in crate::report) const POINT: [&str; 3] = ["budget", "line_failures", "generator_failures"];
const ISLAND: [&str; 3] = ["case", "storm", "island"];

macro_rules! cells {
    ($($cell:expr),* $(,)?) => { vec![$(json!($cell)),*] };
}
pub(in crate::report) use cells;

pub(in crate::report) fn tables(contents: &Contents) -> Vec<Table> {
    let mut tables = vec![projects(contents), islands(contents), dispatch(contents)];
    tables.push(routes(contents));
    if !contents.study.network.critical_loads().is_empty() {
        tables.push(critical(contents));
    }
    let operation = &contents.study.operation;
    if operation.switching || operation.isolation == Isolation::Switches {
        tables.push(switching(contents));
    }
    tables
}

pub(in crate::report) fn point(solution: &Solution) -> Vec<Value> {
    cells![solution.budget, solution.line_failures, solution.generator_failures]
}

/// Without the last digits of a sum or of an LP, which are noise.
pub(in crate::report) fn tidy(figure: f64) -> f64 {
    (figure * 1e6).round() / 1e6 + 0.0
}

/// To the cent or to a tenth of a metre, for the tables that people read.
pub(in crate::report) fn readable(figure: f64) -> f64 {
    let scale = if figure.abs() < 100.0 { 1e4 } else { 1e2 };
    if figure.abs() < 1e12 { (figure * scale).round() / scale + 0.0 } else { figure }
}

fn projects(contents: &Contents) -> Table {
    let mut rows = Vec::new();
    for (solution, facts) in contents.solutions.iter().zip(&contents.projects) {
        for (project, facts) in solution.plan.projects.iter().zip(facts) {
            let dropped = project.if_dropped.as_ref();
            let cells = cells![
                project.name,
                facts.kind,
                project.items.join("; "),
                facts.length_km.map(readable),
                readable(project.cost),
                dropped.map(|dropped| readable(dropped.assessment.objective)),
                dropped.map(|dropped| readable(dropped.rise)),
                dropped.map(|dropped| dropped.assessment.status),
            ];
            rows.push([point(solution), cells].concat());
        }
    }
    let columns = [
        "project",
        "kind",
        "items",
        "length_km",
        "cost",
        "shed_if_dropped",
        "rise_if_dropped",
        "status_if_dropped",
    ];
    Table { name: "projects", columns: [&POINT[..], &columns].concat(), rows }
}

/// Every island of every view, with the cells that name it.
fn outcomes(contents: &Contents) -> impl Iterator<Item = (Vec<Value>, &Outcome)> {
    contents.all_views().flat_map(move |(solution, view)| {
        contents.cases[view.case].islands.iter().map(move |outcome| {
            let storm = view.storm.map(|index| &solution.storms[index].name);
            let cells = cells![view.name(solution), storm, outcome.top(&contents.study)];
            ([point(solution), cells].concat(), outcome)
        })
    })
}

fn islands(contents: &Contents) -> Table {
    let has_customers = contents.study.network.buses().iter().any(|bus| bus.customers.is_some());
    let rows = outcomes(contents).map(|(name, outcome)| {
        let cells = cells![
            outcome.kind,
            outcome.island.buses.len(),
            outcome.units(&contents.study).join("; "),
            tidy(outcome.demand),
            tidy(outcome.loss.shed),
            tidy(outcome.loss.energy_kwh),
            has_customers.then(|| tidy(outcome.loss.customer_minutes)),
        ];
        [name, cells].concat()
    });
    let columns = ["kind", "buses", "units", "demand", "shed", "energy_kwh", "customer_minutes"];
    Table {
        name: "islands",
        columns: [&POINT[..], &ISLAND, &columns].concat(),
        rows: rows.collect(),
    }
}

fn dispatch(contents: &Contents) -> Table {
    let study = &contents.study;
    let mut rows = Vec::new();
    for (name, outcome) in outcomes(contents) {
        for flow in &outcome.flows {
            let (term, id) = term(study, outcome, flow.term);
            let cells = cells![
                flow.scenario + 1,
                study.operation.scenarios[flow.scenario].probability,
                flow.period + 1,
                term,
                id,
                tidy(flow.power.p),
                tidy(flow.power.q),
            ];
            rows.push([name.clone(), cells].concat());
        }
    }
    let columns = ["scenario", "probability", "period", "term", "id", "p_kw", "q_kvar"];
    Table { name: "dispatch", columns: [&POINT[..], &ISLAND, &columns].concat(), rows }
}

fn term<'a>(study: &'a Study, outcome: &Outcome, term: Term) -> (&'static str, Option<&'a str>) {
    match term {
        Term::Source => ("source", Some(outcome.top(study))),
        Term::Generator(id) => ("generator", Some(study.network.id(Item::Generator(id)))),
        Term::Storage(id) => ("storage", Some(&study.network.storage()[id].id)),
        Term::NegativeLoad => ("negative_load", None),
        Term::Capacitors => ("capacitors", None),
        Term::Served => ("served", None),
        Term::Shed => ("shed", None),
    }
}
