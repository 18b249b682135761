//! The templates, and what they may call. Whatever a template prints is escaped, unless it is `safe`.

use minijinja::syntax::SyntaxConfig;
use minijinja::value::Serde;
use minijinja::{Environment, UndefinedBehavior, Value};

use crate::report::contents::is_settled;
use crate::report::figures;
use crate::study::Units;
use crate::wording::{counted, listed};

macro_rules! embedded {
    ($($name:literal),* $(,)?) => { [$(($name, include_str!(concat!("assets/", $name)))),*] };
}

/// A way to write money or a length in a study's units.
pub(in crate::report) type InUnits = fn(&Units, f64) -> String;

/// Any part of a result that holds a worst case.
#[derive(serde::Deserialize)]
struct Bounded {
    objective: f64,
    upper_bound: f64,
}

/// An environment with our filters and templates. Another page extends `base.html` for its style.
pub(in crate::report) fn environment(units: &Units) -> Environment<'static> {
    let mut environment = Environment::new();
    let syntax = SyntaxConfig::builder().trim_blocks(true).lstrip_blocks(true).build();
    environment.set_syntax(syntax.expect("the delimiters are the usual ones"));
    environment.set_undefined_behavior(UndefinedBehavior::SemiStrict);
    environment.add_filter("kwh", figures::kwh);
    environment.add_filter("whole", figures::whole);
    environment.add_filter("per_unit", |voltage: f64| format!("{voltage:.3}"));
    environment.add_filter("cost", figures::cost);
    let in_units: [(_, InUnits); 3] =
        [("money", Units::money), ("round_money", Units::round_money), ("distance", Units::length)];
    for (name, show) in in_units {
        let units = units.clone();
        environment.add_filter(name, move |value: f64| show(&units, value).replace(' ', "\u{a0}"));
    }
    environment.add_filter("percent_of", |part, whole| {
        figures::percent(part, whole).replace(' ', "\u{a0}")
    });
    environment
        .add_filter("gap_to", |lower, upper| figures::gap(lower, upper).replace(" %", "\u{a0}%"));
    environment.add_filter("duration", figures::duration);
    environment.add_filter("counted", counted);
    environment.add_filter("listed", |items: Vec<String>, most| listed(items, most));
    environment.add_test("settled", |Serde(found): Serde<Bounded>| {
        is_settled(found.objective, found.upper_bound)
    });
    environment.add_global("version", env!("CARGO_PKG_VERSION"));
    let templates = embedded![
        "base.html",
        "report.html",
        "portfolio.html",
        "parts.html",
        "answer.html",
        "sweep.html",
        "map.html",
        "placement.html",
        "routes.html",
        "projects.html",
        "critical.html",
        "inputs.html",
        "worth.html",
        "storms.html",
        "switching.html",
        "case.html",
        "ac.html",
        "proof.html",
        "assumptions.html",
        "base.css",
        "report.css",
        "viewport.js",
        "network.js",
        "inspector.js",
        "controls.js",
    ];
    for (name, source) in templates {
        environment.add_template(name, source).expect("the templates are well formed");
    }
    environment
}

/// JSON for the inside of a script element: with no `<`, nothing in it can end the element.
pub(in crate::report) fn script_data(data: &serde_json::Value) -> Value {
    Value::from_safe_string(data.to_string().replace('<', "\\u003c"))
}
