//! `gridharden portfolio`.

use std::fs;

use serde_json::Value;

use crate::support::{BUSES, Folder, LINES, Run, STUDY, assert_mentions, assert_near};

/// Feeder `a` sheds 2701, then 300, then 0 as its lines are bought; `b` 3401, 1000 and 0.
fn two_feeders() -> Folder {
    let feeder = |folder: Folder, name: &str, buses: &str| {
        folder
            .with(&format!("feeders/{name}/study.toml"), STUDY.replace("Two loads", name))
            .with(&format!("feeders/{name}/buses.csv"), buses)
            .with(&format!("feeders/{name}/lines.csv"), LINES)
    };
    feeder(feeder(Folder::new(), "a", BUSES), "b", &BUSES.replace("300", "1000"))
}

fn run(folder: &Folder, budget: &str) -> Run {
    folder.run(&["portfolio", "feeders", "--budget", budget, "--out", "out", "--json"])
}

fn count(folder: &Folder, inside: &str) -> usize {
    fs::read_dir(folder.path(inside)).unwrap().count()
}

#[test]
fn the_money_goes_where_it_saves_most_and_the_summary_links_to_each_report() {
    let folder = two_feeders();
    let result = run(&folder, "3").json();
    assert_eq!(result["status"], "optimal");
    assert_near(&result["objective"], 300.0);
    assert_near(&result["without_plan"]["objective"], 6102.0);
    let page =
        fs::read_to_string(folder.path("out/portfolio.html")).unwrap().replace("&#x2f;", "/");
    for (feeder, cost) in result["feeders"].as_array().unwrap().iter().zip([1.0, 2.0]) {
        assert_near(&feeder["plan"]["cost"], cost);
        let report = feeder["report"].as_str().unwrap();
        assert_mentions(&page, &[&format!("href=\"{report}\"")]);
        let report = fs::read_to_string(folder.path("out").join(report)).unwrap();
        assert_mentions(&report, &[&format!("<h1>{}</h1>", feeder["name"].as_str().unwrap())]);
    }
    let projects = fs::read_to_string(folder.path("out/portfolio-projects.csv")).unwrap();
    assert_eq!(projects.lines().count(), 4);
    let text = folder.run(&["portfolio", "feeders", "--budget", "3"]);
    assert_mentions(text.text(), &["2 feeders", "6,102.0", "3 projects", "optimal"]);
}

#[test]
fn a_second_run_solves_only_what_changed_or_was_lost() {
    let folder = two_feeders();
    let points = |result: &Value, feeder: usize| {
        result["feeders"][feeder]["curve"].as_array().unwrap().len()
    };
    let (first, again) = (run(&folder, "3").json(), run(&folder, "3").json());
    assert_eq!((&again["points_solved"], &again["feeders"]), (&0.into(), &first["feeders"]));

    let folder = folder.edited("feeders/a/buses.csv", "300", "2000");
    let changed = run(&folder, "3").json();
    assert_near(&changed["objective"], 1000.0);
    assert_eq!(changed["points_reused"], points(&first, 1));
    assert_eq!(changed["points_solved"], points(&changed, 0));
    assert_eq!(count(&folder, "out/reports"), 2);

    for saved in fs::read_dir(folder.path("out/saved-curves")).unwrap() {
        fs::write(saved.unwrap().path(), "{\"demand\":").unwrap();
    }
    let redone = run(&folder, "3").json();
    assert_eq!((&redone["points_reused"], &redone["feeders"]), (&0.into(), &changed["feeders"]));
}

#[test]
fn a_saved_curve_that_is_wrong_is_caught_by_the_report() {
    let folder = two_feeders();
    run(&folder, "2").json();
    fs::remove_dir_all(folder.path("out/reports")).unwrap();
    for saved in fs::read_dir(folder.path("out/saved-curves")).unwrap() {
        let path = saved.unwrap().path();
        fs::write(&path, fs::read_to_string(&path).unwrap().replace(":300.0", ":200.0")).unwrap();
    }
    let caught = run(&folder, "2");
    assert_eq!(caught.status, Some(1));
    assert_mentions(&caught.stderr, &["a: ", "300 kWh", "says 200"]);
}

#[test]
fn a_bad_feeder_is_named_and_the_others_keep_their_work() {
    let folder = two_feeders().edited("feeders/a/lines.csv", "2,007,Süd", "2,007,Nord");
    let partial = run(&folder, "3");
    assert_eq!(partial.status, Some(2));
    assert_mentions(&partial.stderr, &["study.toml", "lines.csv, row 3", "Nord"]);
    let result: Value = serde_json::from_str(&partial.stdout).unwrap();
    assert_eq!(
        (&result["status"], &result["feeders"][0]["name"]),
        (&"incomplete".into(), &"b".into())
    );
    assert_mentions(&fs::read_to_string(folder.path("out/portfolio.html")).unwrap(), &["Nord"]);

    let mended = run(&folder.with("feeders/a/lines.csv", LINES), "3").json();
    assert_eq!(mended["points_reused"], result["points_solved"]);
    assert_near(&mended["objective"], 300.0);
}

#[test]
fn feeders_of_one_name_are_told_apart() {
    let folder = two_feeders().edited("feeders/b/study.toml", "\"b\"", "\"a\"");
    let result = run(&folder, "0").json();
    assert_ne!(result["feeders"][0]["name"], result["feeders"][1]["name"]);
}

#[test]
fn what_is_no_portfolio_is_refused() {
    let folder = two_feeders().with("empty/notes.txt", "").with("mine/portfolio.html", "mine");
    let refused = |args: &[&str], parts: &[&str]| {
        folder.run(&[&["portfolio", "--budget", "1"], args].concat()).assert_refused(parts);
    };
    refused(&["empty"], &["empty", "no study file"]);
    refused(&["feeders", "feeders/a/../a/study.toml"], &["listed twice"]);
    refused(&["none.toml"], &["none.toml", "no such file"]);
    refused(&["feeders", "--out", "mine"], &["portfolio.html", "there already"]);
    refused(&["feeders", "--out", "study.toml"], &["is a file"]);
    run(&folder, "-1").assert_refused(&["the budget is -1"]);
}

#[test]
fn a_total_time_limit_gives_true_bounds_and_an_ample_one_changes_nothing() {
    let folder = two_feeders();
    let within = |seconds| {
        let args = ["portfolio", "feeders", "--budget", "3", "--out", "out", "--json"];
        folder.run(&[&args[..], &["--total-time-limit", seconds]].concat()).json()
    };
    let (stopped, ample) = (within("0"), within("1e6"));
    assert_eq!((&stopped["status"], &ample["status"]), (&"time_limit".into(), &"optimal".into()));
    assert_eq!(stopped["feeders"].as_array().unwrap().len(), 2);
    assert!(stopped["lower_bound"].as_f64().unwrap() <= 300.0);
    assert!(stopped["upper_bound"].as_f64().unwrap() >= 300.0);
    assert_near(&ample["objective"], 300.0);
    assert!(ample["feeders"][1]["report"].is_string());
}

#[test]
fn one_cent_too_little_is_proved_to_be_too_little() {
    for cost in [20.01, 20_000_000.01, 900_000_000.07, 3_000_000_000.01_f64] {
        let lines = |cost: f64| format!("id,from,to,cost\n1,s,007,{cost:.2}\n2,007,Süd,9e9\n");
        let folder = two_feeders()
            .with("feeders/a/lines.csv", lines(cost))
            .with("feeders/b/lines.csv", lines(5.02));
        for (budget, shed) in [(cost + 5.01, 3701.0), (cost + 5.02, 1300.0)] {
            let result = run(&folder, &format!("{budget:.2}")).json();
            assert_eq!(result["status"], "optimal", "{budget}");
            assert_near(&result["objective"], shed);
        }
    }
}

#[test]
fn a_feeder_without_costs_is_named_beside_one_with_them() {
    let lines = "id,from,to,cost\n1,s,007,90000\n2,007,Süd,70000\n";
    let folder = two_feeders().with("feeders/a/lines.csv", lines);
    run(&folder, "3").assert_warned(&["b: the default cost of 1 is taken for 2 items"]);
}
