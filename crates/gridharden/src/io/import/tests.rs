//! The test networks against what each format's own tool finds, and what a study makes of them.
//!
//! `scripts/network_references.py` writes `tests/networks/expected.json`.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::inspect::describe;
use crate::io::{End, Folder, Survey, SwitchKind};
use crate::network::{Generator, Line};
use crate::{Result, Study, assess_damage};

pub(super) fn networks() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/networks")
}

fn survey(file: &str) -> Survey {
    Survey::of_network(file, Folder::Disk(&networks()), &[]).unwrap()
}

/// A study of a test network, with `more` after its `file`.
fn study(file: &str, more: &str) -> Result<Study> {
    let text = format!("[network]\nfile = '{file}'\n{more}");
    Study::from_text(&text, "study.toml", Folder::Disk(&networks()))
}

fn line<'a>(lines: &'a [Line], id: &str) -> &'a Line {
    lines.iter().find(|line| line.id.eq_ignore_ascii_case(id)).unwrap_or_else(|| panic!("no {id}"))
}

fn generator<'a>(study: &'a Study, id: &str) -> &'a Generator {
    study.network.generators().iter().find(|unit| unit.id == id).unwrap()
}

fn shed(study: &Study, damage: &[&str]) -> f64 {
    assess_damage(study, damage).unwrap().objective
}

#[track_caller]
fn assert_within(found: f64, expected: f64, share: f64, what: &str) {
    let near = (found - expected).abs() <= share * expected.abs() + 1e-7;
    assert!(near, "{what}: {found}, not {expected}");
}

#[track_caller]
fn assert_warned(warnings: &[String], parts: &[&str]) {
    let has_all = |warning: &String| parts.iter().all(|part| warning.contains(part));
    assert!(warnings.iter().any(has_all), "no {parts:?} in {warnings:#?}");
}

#[test]
fn every_network_is_read_as_its_own_tool_reads_it() {
    let expected = std::fs::read_to_string(networks().join("expected.json")).unwrap();
    let expected: serde_json::Map<_, _> = serde_json::from_str(&expected).unwrap();
    assert_eq!(expected.len(), 13);
    for (file, expected) in &expected {
        let survey = survey(file);
        let (buses, lines) = (&survey.elements.buses, &survey.elements.lines);
        let number = |value: &Value| value.as_f64().unwrap();
        let own = buses.iter().filter(|bus| !bus.id.ends_with("star"));
        assert_eq!(own.clone().count(), expected["buses"].as_object().unwrap().len(), "{file}");
        for bus in own {
            let figures = expected["buses"][bus.id.to_lowercase()].as_array().unwrap();
            let pairs = [bus.kv, bus.p_kw, bus.q_kvar].into_iter().zip(figures);
            for (found, expected) in pairs.filter(|(_, expected)| !expected.is_null()) {
                assert_within(found, number(expected), 1e-7, &format!("{file}, bus {}", bus.id));
            }
        }
        let listed = expected["lines"].as_object().into_iter().flatten();
        for (id, figures) in listed.filter(|(id, _)| *id != "loose") {
            let (line, what) = (line(lines, id), format!("{file}, line {id}"));
            assert_eq!(line.closed, figures[2], "{what}");
            if line.closed {
                assert_within(line.r_ohm, number(&figures[0]), 1e-3, &what);
                assert_within(line.x_ohm, number(&figures[1]), 1e-3, &what);
            }
        }
        let flow = describe(&survey).power_flow;
        // The engine's regulators have steps and a band, and its one service is on one phase.
        let share = if file.starts_with("opendss") { 5e-4 } else { 1e-5 };
        let figures = [
            ("min_voltage", flow.min_voltage),
            ("losses_kw", flow.losses_kw),
            ("source_kw", flow.source_kw),
        ];
        for (key, found) in figures.into_iter().filter(|(key, _)| !expected[key].is_null()) {
            assert_within(found.unwrap(), number(&expected[key]), share, &format!("{file}, {key}"));
        }
        assert_eq!(describe(&survey).radial, !file.contains("meshed"), "{file}");
    }
}

#[test]
fn only_overhead_lines_fail_unless_the_study_says_otherwise() {
    let fails = |study: &Study, id| line(study.network.lines(), id).exposure.vulnerable;
    let lines = study("opendss/lines.dss", "").unwrap();
    let kinds = ["feet", "pole", "switch", "buried", "marked", "trench", "duct"];
    assert_eq!(kinds.map(|id| fails(&lines, id)), [true, true, false, false, false, false, false]);
    let all = lines.network.lines();
    assert!(line(all, "switch").switch && !line(all, "feet").switch);
    let lengths = ["feet", "nounit", "bare", "two"].map(|id| line(all, id).length_km.unwrap());
    for (found, expected) in lengths.into_iter().zip([0.36576, 0.6096, 0.402336, 0.4]) {
        assert_within(found, expected, 1e-9, "km");
    }
    assert_within(line(all, "feet").p_max_kw, 300.0 * 12.47 * 3f64.sqrt(), 1e-9, "rating");
    assert_eq!(line(all, "own").p_max_kw, f64::INFINITY);

    let kinds = ["trunk", "drop", "service", "limit"];
    let usual = study("opendss/Master.dss", "").unwrap();
    assert_eq!(kinds.map(|id| fails(&usual, id)), [true, false, false, false]);
    let other = study("opendss/Master.dss", "vulnerable = ['service', 'Reactor']").unwrap();
    assert_eq!(kinds.map(|id| fails(&other, id)), [false, true, false, true]);
}

#[test]
fn a_script_keeps_its_banks_coordinates_and_source_voltage() {
    let study = study("opendss/Master.dss", "").unwrap();
    let bank = line(study.network.lines(), "ra");
    assert_eq!(bank.aliases, ["rb", "rc"]);
    assert_within(bank.regulation, 0.1, 1e-9, "regulation");
    assert_within(study.operation.source_voltage, 1.02, 1e-9, "source");
    let positions = study.network.buses().iter().filter_map(|b| Some((&*b.id, b.position?)));
    assert_eq!(Vec::from_iter(positions), [("mv", [10.0, 20.0]), ("a", [30.0, -40.5])]);
    assert_warned(study.warnings(), &["name is taken", "b#2"]);
    assert_warned(study.warnings(), &["fixed taps", "(1: sub)"]);
}

#[test]
fn a_branch_keeps_its_phases_and_its_switch() {
    use SwitchKind::{Fuse, Plain, Recloser};
    let cases = [
        ("opendss/phases.dss", "trunk", 3, None),
        ("opendss/phases.dss", "pole", 2, None),
        ("opendss/phases.dss", "fused", 2, Some((Fuse, End::From))),
        ("opendss/phases.dss", "rolled", 1, Some((Recloser, End::To))),
        ("opendss/switches.dss", "far", 3, Some((Plain, End::To))),
        ("opendss/switches.dss", "action", 3, Some((Plain, End::Both))),
        ("opendss/switches.dss", "disabled", 3, None),
        ("pandapower/feeder-3.json", "trunk", 3, Some((Plain, End::From))),
        ("pandapower/feeder-3.json", "tie", 3, Some((Plain, End::To))),
        ("pandapower/feeder-3.json", "spare", 3, Some((Plain, End::Both))),
    ];
    for (file, id, phases, switch) in cases {
        let survey = survey(file);
        let branch = survey.imported().unwrap().branches.iter().find(|b| b.id == id).unwrap();
        assert_eq!(
            (branch.phases, branch.switch.map(|s| (s.kind, s.at))),
            (phases, switch),
            "{id}"
        );
    }
    let warnings = survey("opendss/phases.dss").warnings;
    assert_warned(&warnings, &["no phase reaches", "3: Load.dead at c, Load.dark at d", "left"]);
}

#[test]
fn units_are_no_loads_and_pv_is_not_counted_on() {
    let usual = study("opendss/loads.dss", "").unwrap();
    let (roof, battery) = (generator(&usual, "roof"), &usual.network.storage()[0]);
    assert_eq!((roof.p_max_kw, roof.grid_forming), (0.0, false));
    assert_eq!(generator(&usual, "diesel").p_max_kw, 300.0);
    assert_eq!(
        (battery.p_max_kw, battery.energy_kwh.round(), battery.efficiency),
        (200.0, 400.0, 0.9)
    );
    assert_eq!(usual.network.buses()[1].customers, Some(12.0));
    assert_warned(usual.warnings(), &["PV and wind are not counted on", "roof"]);
    assert_warned(usual.warnings(), &["disabled elements", "2: Load.off, Load.disabled"]);
    let sunny = study("opendss/loads.dss", "pv_share = 0.5").unwrap();
    assert_eq!(generator(&sunny, "roof").p_max_kw, 50.0);
    assert_eq!(shed(&sunny, &["b"]), 100.0);
    let forming = "pv_share = 0.5\ngenerators = [{ id = 'ROOF', grid_forming = true }]";
    assert_within(shed(&study("opendss/loads.dss", forming).unwrap(), &["b"]), 50.0, 1e-9, "shed");
}

#[test]
fn pandapower_elements_have_their_names_kinds_and_sizes() {
    for file in ["pandapower/feeder-2.json", "pandapower/feeder-3.json"] {
        let study = study(file, "pv_share = 1").unwrap();
        let lines = study.network.lines();
        let state = |id| (line(lines, id).closed, line(lines, id).exposure.vulnerable);
        let states =
            ["trunk", "line 2", "line 20", "tie", "retired", "coupler", "spare"].map(state);
        let (closed, vulnerable): (Vec<_>, Vec<_>) = states.into_iter().unzip();
        assert_eq!(closed, [true, true, true, false, false, true, false]);
        assert_eq!(vulnerable, [true, false, true, false, true, false, false]);
        assert_within(line(lines, "main").regulation, 0.135, 1e-9, "tap range");
        assert_eq!(study.network.buses()[0].position, Some([7.5, 48.25]));
        let units = ["roof", "engine"].map(|id| generator(&study, id));
        assert_eq!(
            units.map(|unit| (unit.p_max_kw, unit.grid_forming)),
            [(600.0, false), (200.0, false)]
        );
        let battery = &study.network.storage()[0];
        assert_eq!((battery.p_max_kw, battery.energy_kwh), (400.0, 1000.0));
        assert_warned(study.warnings(), &["out of service", "(2: load"]);
    }
    let coupled = study("pandapower/substation-3.json", "").unwrap();
    assert_eq!(line(coupled.network.lines(), "trafo 0").aliases, ["trafo 1"]);
}

#[test]
fn a_rating_that_the_intact_network_exceeds_is_left_out() {
    let rating =
        |more, id| line(study("matpower/equipment.m", more).unwrap().network.lines(), id).p_max_kw;
    assert_eq!([rating("", "L11-12"), rating("", "L30-31")], [16_000.0, f64::INFINITY]);
    assert_eq!(rating("ratings = false", "L11-12"), f64::INFINITY);
    assert_eq!(rating("lines = [{ id = 'L30-31', p_max_kw = 9 }]", "L30-31"), 9.0);
    // A load that the study adds is held to the file's ratings.
    assert_eq!(rating("buses = [{ id = 13, p_kw = 9000 }]", "L13-12"), 5000.0);
    let warnings = study("matpower/equipment.m", "").unwrap().warnings;
    assert_warned(&warnings, &["already exceeds", "(1: L30-31)"]);
    assert_warned(&warnings, &["one source voltage", "(1: 10)"]);
    assert_warned(&warnings, &["shunts other than capacitors", "(2: 11, 13)"]);
}

#[test]
fn tables_amend_the_file_by_id_in_any_letter_case() {
    let more = "buses = [{ id = 'E', weight = 3 }, { id = 'new', kv = 12.47, p_kw = 7 }]
        lines = [{ id = 'Line.C', closed = false }, { id = 'FAR', closed = true },
                 { id = 'spur', from = 'A', to = 'new' }]
        [hardening]
        committed = ['D']
        [[scenario]]
        load = 1
        bus_load = { E = 2 }";
    let amended = study("opendss/switches.dss", more).unwrap();
    assert_eq!([shed(&amended, &["LINE.far"]), shed(&amended, &["A"])], [600.0, 7.0]);

    let refusal = |more| study("matpower/converted.m", more).unwrap_err().to_string();
    let cases = [
        ("buses = [{ id = 21, weight = 2 }]", "line 3: bus \"21\" is not in"),
        (
            "lines = [{ id = 'L1-6', cost = 2 }]",
            "(did you mean \"L1-5\"?); a new one needs `from`, `to`",
        ),
        ("buses = [{ id = 5, weight = 2 }, { id = 5, weight = 3 }]", "duplicate id \"5\""),
        ("buses = [{ id = 5, weight = -2 }]", "study.toml, line 3: bus \"5\": `weight` is -2"),
        ("lines = [{ id = 'L7-20', closed = true }]", "form a loop"),
        ("vulnerable = ['pole']", "the kinds are line, cable"),
        ("pv_share = 50", "must be from 0 to 1"),
    ];
    for (more, part) in cases {
        assert!(refusal(more).contains(part), "{more}: {}", refusal(more));
    }
}

#[test]
fn a_network_is_read_from_memory() {
    let json = std::fs::read_to_string(networks().join("pandapower/feeder-3.json")).unwrap();
    let with_nan = json.replacen("\"f_hz\"", "\"odd\": [NaN, -Infinity], \"f_hz\"", 1);
    let folder = Folder::Bundled(&[("live", &with_nan)]);
    let read = Study::from_text("network.file = 'live'", "study.toml", folder).unwrap();
    assert_eq!(read.network, study("pandapower/feeder-3.json", "").unwrap().network);
}
