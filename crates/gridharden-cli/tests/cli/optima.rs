//! Studies whose optimum is known from other means.

use std::io::Write;

use serde_json::Value;

use crate::support::{Folder, repository};

const OPTIMA: &str = include_str!("../../../gridharden/tests/cases/optima.json");
/// The default gap, and the rounding of the known figures.
const GAP: f64 = 1e-4;
const ROUNDING: f64 = 1e-3;

#[test]
fn every_known_optimum_is_proved() {
    let folder = Folder::new();
    let cases: Vec<Value> = serde_json::from_str(OPTIMA).unwrap();
    assert!(!cases.is_empty());
    for case in cases {
        let study = repository().join(case["study"].as_str().unwrap());
        let settings = ["budget", "line_failures", "generator_failures"]
            .map(|key| format!("--{}={}", key.replace('_', "-"), case[key]));
        let mut args = vec!["solve", study.to_str().unwrap(), "--json"];
        args.extend(settings.iter().map(String::as_str));
        let result = folder.run(&args).json();
        assert_eq!(result["status"], "optimal", "{case}");
        for (key, known) in [
            ("objective", "objective"),
            ("lower_bound", "objective"),
            ("upper_bound", "objective"),
            ("demand", "demand"),
        ] {
            let (found, known) = (result[key].as_f64().unwrap(), case[known].as_f64().unwrap());
            assert!((found - known).abs() <= GAP * known + ROUNDING, "{key} is {found} for {case}");
        }
        assert!(result["plan"]["cost"].as_f64() <= case["budget"].as_f64(), "{case}");
    }
}

#[test]
fn the_8500_node_feeder_has_its_known_optima() {
    let study = repository().join("../shared/studies/ieee8500/wires.toml");
    if !study.exists() {
        // Not `eprintln!`, whose output a passing test hides.
        writeln!(std::io::stderr(), "skipped: there is no {}", study.display()).unwrap();
        return;
    }
    let solve = |study: &std::path::Path, more: &[&str]| {
        let args = ["solve", study.to_str().unwrap(), "--json", "--no-explain"];
        let result = Folder::new().run(&[&args[..], more].concat()).json();
        assert_eq!(result["status"], "optimal");
        ["lower_bound", "objective"].map(|key| result[key].as_f64().unwrap())
    };
    for (lines, budget, known) in [("5", "10", 8069.1), ("5", "25", 2737.03), ("10", "25", 4281.91)]
    {
        for found in solve(&study, &["--line-failures", lines, "--budget", budget]) {
            assert!((found - known).abs() <= GAP * known, "{found}, not {known}");
        }
    }
    // Branch and cut alone proves these too, in seconds to a minute.
    let study = study.with_file_name("microgrids.toml");
    for (lines, budget, known) in
        [("2", "25", 2302.0875), ("5", "10", 11935.134), ("5", "25", 4710.894)]
    {
        for found in solve(&study, &["--line-failures", lines, "--budget", budget]) {
            assert!((found - known).abs() <= GAP * known, "{found}, not {known}");
        }
    }
}
