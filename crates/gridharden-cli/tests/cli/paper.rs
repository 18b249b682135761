//! The paper's methods on the studies with known optima, and the command that reruns its experiments.

use std::fs;

use serde_json::Value;

use crate::support::{Folder, assert_mentions, repository};

const OPTIMA: &str = include_str!("../../../gridharden/tests/cases/optima.json");

#[test]
fn every_method_proves_the_known_optima_of_the_small_studies() {
    let folder = Folder::new();
    let mut cases: Vec<Value> = serde_json::from_str(OPTIMA).unwrap();
    cases.retain(|case| case["study"].as_str().unwrap().contains("tests/cases"));
    assert!(cases.len() > 20);
    for case in cases {
        let study = repository().join(case["study"].as_str().unwrap());
        let settings = ["budget", "line_failures", "generator_failures"]
            .map(|key| format!("--{}={}", key.replace('_', "-"), case[key]));
        let methods = ["pccg-enhanced", "pccg", "ccg", "benders"].into_iter();
        for (method, master) in methods.flat_map(|method| [(method, "search"), (method, "milp")]) {
            let mut args = vec!["solve", study.to_str().unwrap(), "--json", "--method", method];
            args.extend(["--master", master]);
            args.extend(settings.iter().map(String::as_str));
            let result = folder.run(&args).json();
            assert_eq!([&result["status"], &result["method"]], ["optimal", method], "{case}");
            let known = case["objective"].as_f64().unwrap();
            for key in ["objective", "lower_bound", "upper_bound"] {
                let found = result[key].as_f64().unwrap();
                assert!((found - known).abs() <= 1e-4 * known + 1e-3, "{method}: {found}, {case}");
            }
        }
    }
}

/// The one run that needs no master: the 33-bus case with no budget.
fn no_budget(time_limit: &str) -> Vec<&str> {
    vec!["experiments", "out", "--only", "budgets", "--budget", "0", "--time-limit", time_limit]
}

#[test]
fn experiments_resume_and_repeat_only_what_had_too_little_time() {
    let folder = Folder::new();
    let cut_short = folder.run(&no_budget("0"));
    assert_mentions(cut_short.text(), &["≥ 1, gap 100.0 %", "not run (48.6 %)"]);
    assert_eq!(folder.run(&no_budget("0")).stderr, "");

    let finished = folder.run(&no_budget("600"));
    finished.assert_warned(&["budget 0, pccg-enhanced: optimal"]);
    let page = fs::read_to_string(folder.path("out/results.md")).unwrap();
    assert_mentions(&page, &["| 5 | 0 | 54.9 % (54.1 %) |", "not run (over 12 h)"]);

    let again = folder.run(&[no_budget("900"), vec!["--json"]].concat());
    assert_eq!(again.stderr, "");
    assert_eq!(again.json()[0]["time_limit"], 600.0);
}

#[test]
fn a_folder_of_experiments_keeps_to_one_master() {
    let folder = Folder::new();
    folder.run(&[no_budget("0"), vec!["--master", "milp"]].concat()).text();
    let other = folder.run(&[no_budget("600"), vec!["--master", "search"]].concat());
    other.assert_refused(&["milp", "another folder"]);
    assert_mentions(folder.run(&no_budget("600")).text(), &["The master is `milp`", "54.9 %"]);
}

#[test]
fn tree_is_held_against_the_fastest_method() {
    let setting = ["--only", "speed", "--line-failures", "10", "--budget", "6"];
    let args =
        [["experiments", "out", "--method", "pccg-enhanced,ccg"].as_slice(), &setting].concat();
    let folder = Folder::new();
    let runs = folder.run(&[args.as_slice(), &["--json"]].concat()).json();
    let seconds = |run: &&Value| run["cpu_seconds"].as_f64().unwrap();
    let fastest = runs.as_array().unwrap().iter().min_by(|a, b| seconds(a).total_cmp(&seconds(b)));
    let method = fastest.unwrap()["solution"]["method"].as_str().unwrap();
    let row = format!("| 10 | 6 | ieee118 | `{method}` |");
    assert_mentions(folder.run(&args).text(), &[&row, "ratio over 1 setting is"]);
}

#[test]
fn the_convergence_plot_has_both_methods() {
    let folder = Folder::new();
    folder.run(&["experiments", "out", "--only", "convergence", "--time-limit", "0"]).text();
    let plot = fs::read_to_string(folder.path("out/convergence.svg")).unwrap();
    assert_mentions(&plot, &["pccg-enhanced, upper bound (unfinished)", "pccg, lower bound"]);
}

#[test]
fn experiments_replace_no_file_of_the_users_and_refuse_an_empty_subset() {
    let own = Folder::new().with("out/results.md", "my notes");
    own.run(&no_budget("0")).assert_refused(&["results.md", "another folder"]);
    assert_eq!(fs::read_to_string(own.path("out/results.md")).unwrap(), "my notes");
    let broken = Folder::new().with("out/runs/ieee33-k5-g1-b0-pccg-enhanced.json", "{");
    broken.run(&no_budget("0")).assert_refused(&["ieee33-k5-g1-b0", "not a stored run"]);
    Folder::new().run(&["experiments", "out", "--budget", "3"]).assert_refused(&["no run"]);
}
