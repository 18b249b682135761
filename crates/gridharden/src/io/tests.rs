//! What a study file becomes. Tests of the messages drive the real binary, in its own crate.

use crate::network::{BusId, Item, Line, LineId, StorageId};
use crate::study::Study;

/// A source at 10 kV, a bus at 10 kV and one at 5 kV, then `rest`.
fn study(rest: &str) -> Study {
    let buses = r#"[network]
        buses = [{ id = "s", kv = 10, source = true }, { id = 1, kv = 10, p_kw = 90 }, { id = "low", kv = 5 }]"#;
    Study::from_toml(&format!("{buses}\n{rest}")).unwrap()
}

fn only_line(lines: &str) -> Line {
    let study = study(&format!("lines = [{lines}]"));
    let [line] = study.network.lines() else { panic!("not one corridor") };
    line.clone()
}

fn assert_near(actual: f64, expected: f64) {
    assert!((actual - expected).abs() < 1e-9, "{actual} is not {expected}");
}

#[test]
fn defaults_are_those_of_the_manual() {
    let study = study(
        r#"lines = [{ id = "a", from = "s", to = 1 }]
        generators = [{ id = "g", bus = 1, p_max_kw = 100 }]
        storage = [{ id = "e", bus = 1, p_max_kw = 100, energy_kwh = 50, power_factor = 0.8 }]"#,
    );
    let network = &study.network;
    let (bus, line) = (&network.buses()[1], &network.lines()[0]);
    assert_eq!((bus.weight, bus.voltage_min, bus.voltage_max), (1.0, 0.9, 1.1));
    assert_eq!((line.p_max_kw, line.exposure.cost), (f64::INFINITY, 1.0));
    assert!(line.closed && line.exposure.vulnerable && network.generators()[0].grid_forming);
    assert_near(network.generators()[0].q_min_kvar, -100.0 * 0.19_f64.sqrt() / 0.9);
    assert_near(network.storage()[0].q_max_kvar, 75.0);
    assert_eq!(
        (study.name(), crate::dispatch::Evaluator::new(&study).total_demand()),
        ("study", 90.0)
    );
    assert!(study.warnings().iter().any(|text| text.contains("reach 1 bus (\"low\")")));
}

#[test]
fn parallel_lines_are_one_corridor() {
    let line = only_line(
        r#"{ id = "a", from = "s", to = 1, r_ohm = 2, p_max_kw = 10, q_max_kvar = 5, zone = "x" },
        { id = "b", from = 1, to = "s", x_ohm = 2, p_max_kw = 20, cost = 3, vulnerable = false, zone = "y" }"#,
    );
    assert_eq!((line.id.as_str(), line.to), ("a", BusId::new(1)));
    assert_eq!((line.r_ohm, line.x_ohm), (1.0, 1.0));
    assert_eq!((line.p_max_kw, line.q_max_kvar), (30.0, f64::INFINITY));
    assert_eq!((line.exposure.cost, line.exposure.vulnerable), (4.0, false));
    assert_eq!(line.exposure.zones, ["x", "y"]);
}

#[test]
fn a_line_without_impedance_shorts_its_corridor() {
    let line = only_line(
        r#"{ id = "a", from = "s", to = 1 }, { id = "b", from = "s", to = 1 },
        { id = "c", from = "s", to = 1, r_ohm = 3 }"#,
    );
    assert_eq!((line.r_ohm, line.x_ohm), (0.0, 0.0));
}

#[test]
fn a_transformer_written_the_other_way_is_referred_to_the_first_ones_side() {
    let line = only_line(
        r#"{ id = "a", from = "s", to = "low", x_ohm = 1 }, { id = "b", from = "low", to = "s", x_ohm = 4 }"#,
    );
    assert_near(line.x_ohm, 0.5);
}

#[test]
fn every_id_of_a_corridor_names_it_and_an_open_line_stays_apart() {
    let study = study(
        r#"lines = [{ id = "north", from = "s", to = 1 }, { id = "south", from = "s", to = 1 },
        { id = "tie", from = "s", to = 1, closed = false }]"#,
    );
    assert_eq!(study.find_item("south").unwrap(), Item::Line(LineId::new(0)));
    assert_eq!(study.find_item("tie").unwrap(), Item::Line(LineId::new(1)));
    assert!(study.find_item("suoth").unwrap_err().to_string().contains("mean \"south\""));
}

#[test]
fn sections_are_priced_by_length_without_what_is_committed() {
    let study = study(
        r#"lines = [{ id = "a", from = "s", to = 1, section = "main" },
        { id = "b", from = 1, to = "low", section = "main", length_km = 1.5 }]
        [hardening]
        committed = ["a"]
        line_cost_per_km = 1000"#,
    );
    let [project] = study.hardening.projects() else { panic!("not one project") };
    assert_eq!((project.name.as_str(), project.cost, project.items.len()), ("main", 1500.0, 1));
}

#[test]
fn a_storm_reaches_only_its_zones() {
    let study = study(
        r#"lines = [{ id = "a", from = "s", to = 1, zone = "coast" }, { id = "b", from = 1, to = "low" }]
        [threat]
        line_failures = 2
        storm = [{ name = "surge", zones = ["coast"] }, { name = "wind", line_failures = 1 }]"#,
    );
    let footprints: Vec<_> =
        study.footprints().into_iter().map(|h| (h.exposed, h.failures.lines)).collect();
    assert_eq!(footprints, [(vec![true, false], 1), (vec![true, true], 1)]);
}

#[test]
fn scenario_factors_reach_their_bus_period_and_unit() {
    let study = study(
        r#"storage = [{ id = "e", bus = 1, p_max_kw = 10, energy_kwh = 50 }]
        [[scenario]]
        load = [1, 2]
        storage = { e = 0.5 }
        bus_load = { 1 = [3, 4], low = 5 }"#,
    );
    let scenario = &study.operation.scenarios[0];
    let factors = |bus| [0, 1].map(|period| scenario.load_factor(BusId::new(bus), period));
    assert_eq!([0, 1, 2].map(factors), [[1.0, 2.0], [3.0, 8.0], [5.0, 10.0]]);
    assert_eq!(scenario.storage_factor(StorageId::new(0)), 0.5);
}
