//! The self-contained page. Its words, style and scripts are the files in `assets`.
//!
//! Every plan and case is in the page from the start, and the scripts only choose which is shown.
//! So it can be read and printed without them.

pub(super) mod data;
pub(super) mod inputs;
pub(super) mod plan;
pub(super) mod template;

use minijinja::value::Serde;
use minijinja::{Value, context};

use super::case::is_committed;
use super::chart;
use super::contents::Contents;
use super::map::Shared;
use crate::result::PortfolioResult;
use crate::study::{Isolation, ReactiveShedding, Units};

/// A page with more maps than this holds the lines that they have in common once.
pub(super) const MOST_WHOLE_MAPS: usize = 2;

pub(super) fn html(contents: &Contents) -> String {
    let mut shared = (contents.cases.len() > MOST_WHOLE_MAPS).then(Shared::default);
    let cases = (0..contents.cases.len()).map(|index| case(contents, index, shared.as_mut()));
    let cases: Vec<_> = cases.collect();
    let plans = contents.solutions.iter().enumerate().map(|(index, solution)| {
        context! {
            index,
            result => Serde(solution),
            views => Serde(&contents.views[index]),
            projects => Serde(&contents.projects[index]),
            length_km => solution.plan.length_km(),
            routes => plan::routes(contents, index),
            critical => plan::critical_loads(contents, index),
            bounds => Value::from_safe_string(chart::bounds(&solution.iterations)),
        }
    });
    let curve = contents.is_sweep.then(|| chart::budget_curve(&contents.solutions));
    let page = context! {
        study => study(contents),
        plans => plans.collect::<Vec<_>>(),
        first => contents.first,
        cases,
        shared => shared.map(|shared| Value::from_safe_string(shared.definitions())),
        inputs => inputs::inputs(&contents.study),
        curve => curve.map(Value::from_safe_string),
        data => template::script_data(&data::data(contents)),
    };
    render("report.html", &contents.study.units, page)
}

pub(super) fn portfolio(result: &PortfolioResult) -> String {
    let page = context! {
        result => Serde(result),
        feeders => Serde(result.by_cost()),
        chart => Value::from_safe_string(chart::spending(result)),
    };
    render("portfolio.html", &Units::default(), page)
}

fn render(name: &str, units: &Units, page: Value) -> String {
    let environment = template::environment(units);
    let html = environment.get_template(name).and_then(|template| template.render(page));
    html.expect("the templates fit their context")
}

pub(super) fn study(contents: &Contents) -> Value {
    let study = &contents.study;
    let (network, operation) = (&study.network, &study.operation);
    let buses = network.buses();
    let geography = contents.layout.geography.as_ref();
    let weighted = buses.iter().any(|bus| bus.p_kw > 0.0 && bus.weight != 1.0);
    context! {
        name => study.name(),
        date => time::OffsetDateTime::now_utc().date().to_string(),
        unit => if weighted { "weighted kWh" } else { "kWh" },
        digest => study.digest(),
        buses => buses.len(),
        lines => network.lines().len(),
        open_lines => network.lines().iter().filter(|line| !line.closed).count(),
        generators => network.generators().len(),
        storage => network.storage().len(),
        committed => network.items().filter(|&item| is_committed(study, item)).count(),
        load_kw => buses.iter().map(|bus| bus.p_kw.max(0.0)).sum::<f64>(),
        weighted,
        voltage_min => buses.iter().map(|bus| bus.voltage_min).fold(f64::INFINITY, f64::min),
        voltage_max => buses.iter().map(|bus| bus.voltage_max).fold(0.0, f64::max),
        source_voltage => operation.source_voltage,
        scenarios => operation.scenarios.len(),
        periods => operation.periods(),
        hours => operation.hours_per_period * operation.periods() as f64,
        proportional => operation.reactive_shedding == ReactiveShedding::Proportional,
        switching => operation.switching,
        blocks => operation.isolation == Isolation::Switches,
        candidates => network.candidates().count(),
        map_height => contents.layout.size[1],
        diagram => geography.is_none(),
        guessed => geography.map_or(0, |places| places.guessed.iter().filter(|&&is| is).count()),
    }
}

fn case(contents: &Contents, index: usize, shared: Option<&mut Shared>) -> Value {
    let (study, case) = (&contents.study, &contents.cases[index]);
    let map = contents.map(index, shared);
    let islands = case.islands.iter().map(|outcome| {
        context! {
            top => outcome.top(study),
            top_index => outcome.island.buses[0].index(),
            kind => Serde(outcome.kind),
            dark => case.is_dark(outcome.island.buses[0]),
            buses => outcome.island.buses.len(),
            units => Serde(outcome.units(study)),
            demand => outcome.demand,
            shed => outcome.loss.shed,
            energy_kwh => outcome.loss.energy_kwh,
        }
    });
    let failed = case.damage.items().iter().map(|&item| {
        context! { id => study.network.id(item), index => study.network.item_index(item) }
    });
    let steps = case.steps.chunk_by(|a, b| a.0 == b.0).map(|alike| {
        let lines = alike.iter().map(|&(_, line)| {
            context! { id => study.network.lines()[line].id.as_str(), index => line.index() }
        });
        context! { kind => Serde(alike[0].0), lines => lines.collect::<Vec<_>>() }
    });
    context! {
        index,
        planned => !case.works.is_empty(),
        steps => steps.collect::<Vec<_>>(),
        shed => case.shed(),
        energy_kwh => case.islands.iter().map(|outcome| outcome.loss.energy_kwh).sum::<f64>(),
        failed => failed.collect::<Vec<_>>(),
        islands => islands.collect::<Vec<_>>(),
        map => Value::from_safe_string(map.bare("Map of the feeder")),
        keys => Serde(&map.keys),
        supply => Value::from_safe_string(chart::supply(study, case)),
    }
}
