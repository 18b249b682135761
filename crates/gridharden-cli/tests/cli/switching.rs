//! Every command on studies with switching, and what such a study may not say.

use std::fs;

use serde_json::{Value, json};

use crate::support::{Folder, assert_near, repository};

/// Without its tie it sheds 2701 kWh if line 1 fails. The tie can carry 1000 of the kW.
const LINES: &str = "id,from,to,closed,p_max_kw,vulnerable,failure_probability,switch_at,candidate
1,s,007,,,,1,,
2,007,Süd,,,,0,,
tie,s,Süd,false,1000,false,,,
";
/// The tie's 1000 kW go to bus 007, whose weight is 2.
const SWITCHED: f64 = 701.0;

fn tied() -> Folder {
    Folder::new().with("lines.csv", LINES).extended("[operation]\nswitching = true")
}

#[test]
fn every_known_optimum_is_proved() {
    let studies = repository().join("crates/gridharden/tests/cases/switching");
    let cases = fs::read_to_string(studies.join("optima.json")).unwrap();
    let cases: Vec<Value> = serde_json::from_str(&cases).unwrap();
    assert!(!cases.is_empty());
    for case in cases {
        let study = studies.join(case["study"].as_str().unwrap());
        let failures = format!("--line-failures={}", case["line_failures"]);
        let run = |command, more: &str| {
            Folder::new().run(&[command, study.to_str().unwrap(), &failures, more, "--json"]).json()
        };
        let check = |found: &Value, key: &str| {
            let (found, known) = (found.as_f64().unwrap(), case[key].as_f64().unwrap());
            // The default gap, and the rounding of the known figures.
            assert!((found - known).abs() <= 1e-4 * known + 1e-3, "{found} for {key} of {case}");
        };
        let result = run("solve", &format!("--budget={}", case["budget"]));
        assert_eq!(result["status"], "optimal", "{case}");
        for key in ["objective", "lower_bound", "upper_bound"] {
            check(&result[key], "objective");
        }
        check(&result["without_plan"]["objective"], "without_plan");
        assert!(result["plan"]["cost"].as_f64() <= case["budget"].as_f64(), "{case}");
        let plan: Vec<String> = serde_json::from_value(case["a_best_plan"].clone()).unwrap();
        check(&run("assess", &format!("--harden={}", plan.join(",")))["objective"], "objective");
    }
}

#[test]
fn the_flags_override_the_study() {
    let assess = |folder: Folder, more: &[&str]| {
        folder.run(&[&["assess", "study.toml", "--damage", "1", "--json"], more].concat()).json()
    };
    let plain = || Folder::new().with("lines.csv", LINES);
    for switched in [assess(tied(), &[]), assess(plain(), &["--switching"])] {
        assert_near(&switched["objective"], SWITCHED);
        assert_eq!(switched["switching"], json!({ "close": ["tie"], "open": [] }));
    }
    for fixed in [assess(tied(), &["--no-switching"]), assess(plain(), &[])] {
        assert_near(&fixed["objective"], 2701.0);
        assert_eq!(fixed["switching"], Value::Null);
    }
    let dark = assess(tied(), &["--isolation", "switches"]);
    assert_near(&dark["objective"], 2701.0);
    assert_eq!(dark["dark_buses"], json!(["007", "Süd"]));
}

#[test]
fn simulate_rank_and_sweep_count_on_the_tie() {
    let folder = tied();
    let simulation = folder.run(&["simulate", "study.toml", "--samples", "20", "--json"]).json();
    assert_near(&simulation["without_plan"]["shed"]["mean"]["value"], SWITCHED);
    let ranking = folder.run(&["rank", "study.toml", "--json"]).json();
    assert_near(&ranking["items"][0]["shed"], SWITCHED);
    assert_near(&ranking["items"][1]["shed"], 0.0);
    let sweep = folder.run(&["sweep", "study.toml", "--budget", "0,1", "--json"]).json();
    assert_near(&sweep[0]["objective"], SWITCHED);
    assert_near(&sweep[1]["objective"], 0.0);
}

#[test]
fn a_portfolio_spends_its_money_on_the_feeder_without_a_tie() {
    let folder = tied();
    let study = fs::read_to_string(folder.path("study.toml")).unwrap();
    let fixed = study.replace("switching = true", "").replace("Two loads", "Fixed");
    let args = ["portfolio", "study.toml", "fixed.toml", "--budget", "1", "--out", "o", "--json"];
    let result = folder.with("fixed.toml", fixed).run(&args).json();
    assert_eq!(result["status"], "optimal");
    assert_near(&result["without_plan"]["objective"], SWITCHED + 2701.0);
    assert_near(&result["objective"], SWITCHED + 300.0);
}

#[test]
fn bad_input_about_switching_is_refused() {
    let line = |row: &str| tied().with("lines.csv", format!("{LINES}{row}\n"));
    let cases = [
        ("own,007,007,false,,,,,", "from bus \"007\" to itself"),
        ("new,s,007,,,,,,true", "must be open and operable"),
        ("new,s,007,,,,,from,", "the line has no switch"),
        ("new,s,007,false,,,,middle,", "\"middle\""),
    ];
    for (row, part) in cases {
        line(row).solve().assert_refused(&["lines.csv, row 5", part]);
    }
    let candidate = line("new,s,007,false,,,,,true");
    let run = candidate.run(&["solve", "study.toml", "--no-switching"]);
    run.assert_refused(&["\"new\"", "without switching"]);
    let run = candidate.edited("study.toml", "switching = true", "").solve();
    run.assert_refused(&["lines.csv, row 5", "set `switching = true`"]);
    let run = tied().edited("study.toml", "switching = true", "isolation = 'fuses'").solve();
    run.assert_refused(&["study.toml, line 14", "\"fuses\"", "switches"]);
    tied().run(&["solve", "study.toml", "--isolation", "fuses"]).assert_refused(&["switches"]);
}
