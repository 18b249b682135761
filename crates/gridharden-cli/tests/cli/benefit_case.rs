//! The text and the exports of expected loss and of a simulation, against figures worked by hand.

use std::fs;

use serde_json::Value;

use crate::support::{Folder, assert_mentions, assert_near};

const LINES: &str = "id,from,to,length_km,cost,failure_probability
1,s,007,2,1000,0.5
2,007,Süd,1,1000,0.2
";
const BUSES: &str = "id,kv,p_kw,source,weight,customers,x,y
s,12.5,,true,,,0,0
007,12.5,1200.5,false,2,10,2,0
Süd,12.5,300,false,,5,2,1
";
const RISK: &str = r#"budget = 1000
objective = "expected"

[[threat.storm]]
name = "gale"
annual_rate = 2

[operation]
value_of_lost_load = 2

[economics]
discount_rate = 0
years = 10
"#;

/// A storm loses 0.5 · 1200.5 + 0.6 · 300 plain kWh, and 0.2 · 300 once line 1 is hardened. So
/// that saves 1,440.5 kWh and 2,881 in money a year, and (0.5 · 10 + 0.4 · 5) · 2 · 60 minutes.
fn folder() -> Folder {
    let folder = Folder::new().with("lines.csv", LINES).with("buses.csv", BUSES);
    folder.edited("study.toml", "budget = 1\n", RISK)
}

fn read(folder: &Folder, name: &str) -> String {
    fs::read_to_string(folder.path(name)).unwrap()
}

/// With single spaces, so that a row can be named by its cells.
fn squeezed(text: &str) -> String {
    assert!(text.lines().all(|line| line.chars().count() <= 80), "{text}");
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn the_text_and_the_tables_give_the_benefit_case() {
    let folder = folder();
    let run = folder.run(&["solve", "study.toml", "--out", "out"]);
    assert_mentions(
        &squeezed(run.text()),
        &[
            "Shed, weighted kWh* 2,761.0 120.0 2,641.0",
            "Money, at 2 a kWh* 3,121 240 2,881",
            "benefit-cost ratio 28.81, net present value 27,810",
            "1 harden 2 km 1,000 2,881 28.81",
            "In the worst case 2,701.0 300.0 300.0",
            "Cost 1,000 for 2 km",
            "`hours_per_period`",
        ],
    );
    let saved = "2641.0,1440.5,840.0,2881.0";
    let project =
        format!(",1,line,1,harden,2.0,1.2427,1000.0,{saved},28810.0,27810.0,28.81,optimal,");
    assert_mentions(&read(&folder, "out/projects.csv"), &[&project, "hours_per_period"]);
    assert_mentions(&read(&folder, "out/benefit-cost.csv"), &[&format!("{saved},2.0,0.0,10.0,")]);
    assert_mentions(&read(&folder, "out/yearly-loss.csv"), &["gale,wind,2.0,with_plan,120.0,"]);
    assert_mentions(&read(&folder, "out/return-periods.csv"), &[",100.0,without_plan,2701.0,"]);
    let network: Value = serde_json::from_str(&read(&folder, "out/network.geojson")).unwrap();
    let [first, second] = [0, 1].map(|line| &network["features"][line]["properties"]);
    assert_eq!((&first["measure"], &second["measure"]), (&"harden".into(), &Value::Null));
    assert_near(&first["project_benefit_cost_ratio"], 28.81);
    assert_near(&second["storm_1_chance"], 0.2);
}

#[test]
fn a_plan_that_does_not_repay_its_cost_has_a_negative_value() {
    let folder = folder().edited("study.toml", "lost_load = 2", "lost_load = 0.02");
    let run = folder.run(&["assess", "study.toml", "--harden", "1", "--report", "plan.html"]);
    assert_mentions(run.text(), &["benefit-cost ratio 0.29, net present value -711.9"]);
    assert_mentions(&read(&folder, "plan.html"), &["does not repay", ">-711.9"]);
}

#[test]
fn a_sweep_gives_the_ratio_of_each_budget() {
    let folder = folder();
    let run = folder.run(&["sweep", "study.toml", "--budget", "0,1000,2000", "--out", "out"]);
    let rows =
        ["1,000 1,000 120.0 95.7 % 28.81 27,810", "2,000 2,000 0.0 100.0 %", "29,210 optimal"];
    assert_mentions(&squeezed(run.text()), &rows);
    assert_eq!(read(&folder, "out/benefit-cost.csv").lines().count(), 4);
}

#[test]
fn a_simulation_writes_what_it_prints_and_replaces_only_earlier_exports() {
    let folder = folder();
    let simulate = ["simulate", "study.toml", "--harden", "1", "--json", "--out", "out"];
    folder.run(&["solve", "study.toml", "--out", "out"]).text();
    folder.run(&simulate).text();
    let printed = folder.run(&[&simulate[..], &["--report", "storms.html"]].concat()).json();
    assert_eq!(printed, serde_json::from_str::<Value>(&read(&folder, "out/result.json")).unwrap());
    let table = read(&folder, "out/storm-statistics.csv");
    let row = table.lines().find(|row| row.starts_with(",10000,0,with_plan,money,mean,")).unwrap();
    let written: f64 = row.split(',').nth(6).unwrap().parse().unwrap();
    let mean = printed["with_plan"]["money"]["mean"]["value"].as_f64().unwrap();
    assert!((written - mean).abs() <= 0.005, "{written} is not {mean}");
    assert_mentions(&read(&folder, "storms.html"), &["In 10,000 random storms"]);

    let folder = folder.with("out/storm-statistics.csv", "my own figures");
    folder.run(&simulate).assert_refused(&["storm-statistics.csv", "not from an earlier report"]);
    folder.run(&["simulate", "study.toml", "--report", "x.pdf"]).assert_refused(&[".html"]);
}
