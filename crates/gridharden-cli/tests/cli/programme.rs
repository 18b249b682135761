//! `programme`, plans that do not nest, a storm replayed, and amounts as they are typed.

use std::fs;

use serde_json::json;

use crate::support::{Folder, assert_mentions, assert_near};

/// Two lines fail. A budget of 1 is best spent on `near`, and one of 2 on `far`.
const STUDY: &str = r#"
name = "Two spurs"
threat.line_failures = 2
hardening.budget = 2
[network]
buses = [
  { id = "s", kv = 11, source = true }, { id = "a", kv = 11, p_kw = 100 },
  { id = "b", kv = 11, p_kw = 300 },
]
lines = [
  { id = "near", from = "s", to = "a", cost = 1 }, { id = "far", from = "s", to = "b", cost = 2 },
]
"#;

fn run(folder: &Folder, line: &str) -> crate::support::Run {
    folder.run(&line.split(' ').collect::<Vec<_>>())
}

fn spurs() -> Folder {
    Folder::new().with("s.toml", STUDY)
}

#[test]
fn a_programme_saves_up_for_the_best_plan_and_says_what_that_gives_up() {
    let folder = spurs();
    let printed = run(&folder, "programme s.toml --budget 1,1 --json --report last.html");
    let years = &printed.json()["years"];
    assert_eq!(years[0]["plan"]["lines"], json!([]));
    assert_eq!(years[0]["own_optimum"]["plan"]["lines"], json!(["near"]));
    assert_near(&years[0]["gives_up"], 100.0);
    assert_eq!(years[1]["projects"][0]["name"], "far");
    assert!(fs::read_to_string(folder.path("last.html")).unwrap().contains("far"));
    let text = run(&folder, "programme s.toml --budget 1,1");
    assert_mentions(text.text(), &["Year 1        nothing", "may serve a year better"]);
    let text = run(&folder, "programme s.toml --budget 2,1");
    assert_mentions(text.text(), &["Year 2        near", "every year's plan is the best"]);
    let folder = folder.with("p.json", printed.text());
    assert_near(&run(&folder, "assess s.toml --plan p.json --json").json()["objective"], 100.0);
}

#[test]
fn a_sweep_says_where_its_plans_do_not_nest() {
    let folder = spurs();
    let text = run(&folder, "sweep s.toml --budget 0..3");
    assert_mentions(text.text(), &["the plan for 2 drops 1 of the plan for 1: near"]);
    let results = run(&folder, "sweep s.toml --budget 1..3 --line-failures 1,2 --json").json();
    assert_eq!(results[4]["drops"], json!({"budget": 1.0, "projects": ["near"], "cost": 1.0}));
    assert!(results[3]["drops"].is_null() && results[5]["drops"].is_null());
    assert!(!run(&folder, "sweep s.toml --budget 2,3").text().contains("nest"));
}

#[test]
fn a_past_storm_is_replayed_against_a_plan() {
    let (folder, line) = (spurs(), "assess s.toml --harden far --damage near,far");
    let result = run(&folder, &format!("{line} --json --report r.html --out files")).json();
    assert_eq!(result["worst_case"]["lines"], json!(["near"]));
    assert_near(&result["objective"], 100.0);
    assert_near(&result["without_plan"]["objective"], 400.0);
    assert_mentions(run(&folder, line).text(), &["With plan     this damage sheds 100.0"]);

    let committed =
        spurs().edited("s.toml", "[network]", "hardening.committed = ['near']\n[network]");
    let result = run(&committed, &format!("{line} --json"));
    result.assert_warned(&["committed (\"near\")"]);
    assert_near(&result.json()["without_plan"]["objective"], 300.0);
    let sturdy = spurs().edited("s.toml", "cost = 2", "vulnerable = false");
    run(&sturdy, line).assert_refused(&["\"far\" is in both"]);
}

#[test]
fn a_programme_with_measures_is_replayed_at_its_own_cost() {
    let risk = "threat.storm = [{ annual_rate = 1 }]\nhardening.objective = 'expected'\n\
        hardening.measure = [{ name = 'poles', cost_factor = 0.5, effectiveness = 0.6 }]\n[network]";
    let study = STUDY.replace("cost =", "failure_probability = 0.2, cost =");
    let folder = Folder::new().with("s.toml", study.replace("[network]", risk));
    let printed = run(&folder, "programme s.toml --budget 0.5,0.5 --json");
    assert_eq!(printed.json()["plan"]["measures"], json!({"far": "poles"}));
    let folder = folder.with("p.json", printed.text());
    let replayed = run(&folder, "assess s.toml --plan p.json --damage near,far --json --out files");
    replayed.assert_warned(&["may save less"]);
    assert_near(&replayed.json()["objective"], 100.0);
    assert_near(&replayed.json()["plan"]["cost"], 1.0);
}

#[test]
fn amounts_may_be_written_with_separators_and_endings() {
    let folder = spurs();
    for amount in ["1,200,000", "1_200_000", "1.2M"] {
        for command in ["solve", "portfolio"] {
            let result = run(&folder, &format!("{command} s.toml --budget {amount} --json"));
            assert_near(&result.json()["budget"], 1.2e6);
        }
    }
    let swept = run(&folder, "sweep s.toml --budget 600,000,1,200,000 --json");
    swept.assert_warned(&["600000 and 1200000"]);
    assert_eq!(swept.json().as_array().unwrap().len(), 2);
    run(&folder, "sweep s.toml --budget 600,000,800,000").assert_refused(&["600k,1.2M"]);
    run(&folder, "solve s.toml --budget 1,5").assert_refused(&["point for decimals"]);
    run(&folder, "solve s.toml --target-shed 0.25").assert_warned(&["0.25 kWh, not 25 %"]);
    assert_eq!(run(&folder, "solve s.toml --target-shed 25%").stderr, "");
    let result = run(&folder, "solve s.toml --target-shed 1,000 --json").json();
    assert_near(&result["target"]["shed"], 1000.0);
}
