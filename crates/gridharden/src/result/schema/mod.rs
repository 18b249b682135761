//! The files that are derived from the result types: their JSON Schema and their Python classes.
//!
//! These tests fail when a file is stale. `make generate` runs them with `UPDATE_EXPECT=1`, which
//! writes the files instead.

mod python;

use std::path::Path;

use expect_test::expect_file;
use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde_json::Value;

use super::{AcFigures, Inspection, PortfolioResult, Programme, Ranking, Simulation, Solution};

/// What a command prints with `--json`. Later versions may add keys, and values to a list of words.
#[derive(JsonSchema)]
#[schemars(untagged, title = "A gridharden result")]
#[expect(dead_code, reason = "only its schema is used")]
enum Printed {
    /// From `solve` and `assess`.
    Solution(Box<Solution>),
    /// From `sweep`.
    Sweep(Vec<Solution>),
    /// From `simulate`.
    Simulation(Box<Simulation>),
    /// From `rank`.
    Ranking(Box<Ranking>),
    /// From `inspect`.
    Inspection(Box<Inspection>),
    /// From `portfolio`.
    Portfolio(Box<PortfolioResult>),
    /// From `programme`.
    Programme(Box<Programme>),
}

fn schema() -> Value {
    let mut generator = SchemaSettings::draft2020_12().for_serialize().into_generator();
    // Other types only flatten it, but Python has a class for it.
    generator.subschema_for::<AcFigures>();
    generator.into_root_schema_for::<Printed>().to_value()
}

/// `path` starts at the top of the repository.
fn assert_current(path: &str, text: &str) {
    expect_file![Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)].assert_eq(text);
}

#[test]
fn the_generated_json_schema_is_current() {
    assert_current("docs/result.schema.json", &format!("{:#}\n", schema()));
}

#[test]
fn the_generated_python_classes_are_current() {
    let schema = schema();
    assert_current("python/gridharden/records.py", &python::records(&schema));
    assert_current("python/gridharden/_keys.py", &python::keys(&schema));
}
