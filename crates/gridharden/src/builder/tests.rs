//! Studies in code against the same studies in files.

use proptest::prelude::*;
use serde_json::{Value, json};

use crate::testing::cases;
use crate::{Bus, Error, ErrorKind, Example, Generator, Line, Position, Storage};
use crate::{Study, StudyBuilder};

fn small() -> StudyBuilder {
    Study::builder("small")
        .buses([Bus::new("s", 11.0).source(true), Bus::new("a", 11.0).p_kw(100.0)])
        .lines([Line::new("L", "s", "a")])
        .line_failures(1)
        .budget(1.0)
}

/// The file and the position of each fault.
fn places(error: &Error) -> Vec<(String, Position)> {
    assert_eq!(error.kind(), ErrorKind::File, "{error}");
    let places = error.faults().into_iter().map(|fault| fault.place.unwrap());
    places.map(|place| (place.file.to_string(), place.position)).collect()
}

#[test]
fn the_defaults_are_those_of_a_file() {
    let file = Study::from_toml(
        r#"
        name = "small"
        threat = { line_failures = 1, generator_failures = 1 }
        hardening.budget = 1
        scenario = [{ load = [1, 0.5] }]
        [network]
        buses = [{ id = "s", kv = 11, source = true }, { id = "a", kv = 11, p_kw = 100 }]
        lines = [{ id = "L", from = "s", to = "a" }]
        generators = [{ id = "G", bus = "a", p_max_kw = 9 }]
        storage = [{ id = "S", bus = "a", p_max_kw = 8, energy_kwh = 20 }]
        "#,
    );
    let builder = small()
        .generators([Generator::new("G", "a", 9.0)])
        .storage([Storage::new("S", "a", 8.0, 20.0)])
        .generator_failures(1)
        .set("scenario", json!([{ "load": [1, 0.5] }]));
    let (study, files) = builder.build_with_files().unwrap();
    assert_eq!(study.digest(), file.unwrap().digest());
    assert_eq!(files.load().unwrap().digest(), study.digest());
    assert_eq!((study.budget(), study.line_failures(), study.generator_failures()), (1.0, 1, 1));
}

#[test]
fn every_column_of_a_table_is_a_field() {
    let schema: Value = serde_json::from_str(Study::json_schema()).unwrap();
    for (table, element) in [
        ("buses", json!(Bus::new("a", 11.0))),
        ("lines", json!(Line::new("L", "s", "a"))),
        ("generators", json!(Generator::new("G", "a", 9.0))),
        ("storage", json!(Storage::new("S", "a", 8.0, 20.0))),
    ] {
        let row = &schema["properties"]["network"]["properties"][table]["items"];
        let columns = row["properties"].as_object().unwrap().keys();
        // A power factor only stands for the reactive limits.
        for column in columns.filter(|&column| column != "power_factor") {
            assert!(
                element.get(column).is_some(),
                "builder/elements.rs lacks `{column}` of {table}"
            );
        }
    }
}

#[test]
fn every_field_comes_back_as_it_was_given() {
    let band = |bus: Bus| bus.voltage_min(0.8).voltage_max(1.2);
    let load = Bus::new("a", 11.0).p_kw(90.0).q_kvar(-2.0).weight(3.0).capacitor_kvar(4.0);
    let buses = [Bus::new("s", 11.0).source(true), load.customers(5.0).x(6.0).y(7.0)].map(band);
    let line = Line::new("L", "s", "a")
        .r_ohm(0.1)
        .x_ohm(0.2)
        .regulation(0.05)
        .switch(true)
        .operable(false)
        .protective(true)
        .switch_at("to");
    let line = line.p_max_kw(400.0).q_max_kvar(300.0).cost(5.0).length_km(1.234).section("trunk");
    let line = line.failure_probability(0.25).fragility("pole").importance(8.0).zone("coast");
    let lines =
        [line, Line::new("T", "a", "s").closed(false).operable(true).vulnerable(false).cost(2.0)];
    let generator = Generator::new("G", "a", 9.0).grid_forming(false).vulnerable(false).cost(3.0);
    let generator = generator.q_min_kvar(-1.0).q_max_kvar(2.0).failure_probability(0.5);
    let generators = [generator.fragility("pole").importance(4.0).zone("hill")];
    let storage = [Storage::new("S", "a", 8.0, 20.0)
        .efficiency(0.9)
        .grid_forming(false)
        .q_max_kvar(1.0)
        .candidate(true)
        .cost(6.0)];
    let curves = json!([{ "name": "pole", "median": 40, "dispersion": 0.2 }]);
    let builder =
        Study::builder("all").set("fragility", curves).buses(buses.clone()).lines(lines.clone());
    let study = builder.generators(generators.clone()).storage(storage.clone()).build().unwrap();
    assert_eq!(Vec::from_iter(study.buses()), buses);
    assert_eq!(Vec::from_iter(study.lines()), lines);
    assert_eq!(Vec::from_iter(study.generators()), generators);
    assert_eq!(Vec::from_iter(study.storage()), storage);
}

#[test]
fn what_is_read_back_builds_the_same_network() {
    for example in Example::all() {
        let study = example.load().unwrap();
        let builder = Study::builder("copy").buses(study.buses()).lines(study.lines());
        let copy = builder.generators(study.generators()).storage(study.storage()).build().unwrap();
        assert!(copy.buses().eq(study.buses()), "{}", example.name());
        assert!(copy.lines().eq(study.lines()), "{}", example.name());
        assert!(copy.generators().eq(study.generators()), "{}", example.name());
        assert!(copy.storage().eq(study.storage()), "{}", example.name());
    }
}

#[test]
fn a_fault_has_the_table_and_the_row_of_its_element() {
    let at = |table: &str, row| (table.to_owned(), Position::Row(row));
    let faults = |builder: StudyBuilder| places(&builder.build().unwrap_err());
    assert_eq!(faults(small().lines([Line::new("M", "a", "b")])), [at("lines", 3)]);
    for kv in [f64::NAN, f64::INFINITY, -1.0] {
        assert_eq!(faults(small().buses([Bus::new("b", kv)])), [at("buses", 4)]);
    }
    let mut generator = Generator::new("G", "a", 9.0);
    generator.zones = vec!["coast".into(), "hill".into()];
    assert_eq!(faults(small().generators([generator])), [at("generators", 2)]);
}

#[test]
fn a_wrong_setting_is_named() {
    for (builder, words) in [
        (small().set("operation.voltage_mni", 0.9), "voltage_min"),
        (small().budget(-1.0), "`budget`"),
        (small().set("name.first", 1), "`name.first` lies within `name`"),
        (small().set("hardening.budget", None::<f64>), "`hardening.budget` has no TOML form"),
        (small().set("network.buses", "buses.csv"), "keep one"),
    ] {
        let error = builder.build().unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
        assert_eq!(places(&error)[0].0, "settings");
    }
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn any_id_and_any_number_come_through_a_table_unchanged(
        id in r#"b[a-c0-9 ,;|#"'.éß=-]{0,8}z"#,
        p_kw in prop_oneof![1e-9..1e12, (1..99_999).prop_map(|digits| f64::from(digits) / 1e3)],
    ) {
        let builder = small().buses([Bus::new(&id, 11.0).p_kw(p_kw)]);
        let study = builder.lines([Line::new(&id, "a", &id)]).build().unwrap();
        let (bus, line) = (study.buses().last().unwrap(), study.lines().last().unwrap());
        prop_assert_eq!((&bus.id, bus.p_kw, &line.to), (&id, p_kw, &id));
    }
}
