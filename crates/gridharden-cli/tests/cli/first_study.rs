//! From a network file to a study that a planner would write.

use std::fs;

use crate::support::{Folder, assert_mentions, assert_near, repository};

const SCRIPT: &str = "New Circuit.small basekv=12.47 bus1=s
New Line.a bus1=s bus2=a r1=0.1 x1=0.1 length=2 units=km
New Line.b bus1=a bus2=b r1=0.1 x1=0.1 length=1 units=km
New Load.Hospital bus1=a kw=100
New Load.east bus1=b.1 phases=1 kw=30
New Load.west bus1=b.2 phases=1 kw=10
New Load.a bus1=s kw=1
";

#[test]
fn the_keys_that_init_offers_work_as_they_stand() {
    let without_lengths =
        repository().join("crates/gridharden/tests/networks/matpower/converted.m");
    for file in ["a.dss", without_lengths.to_str().unwrap()] {
        let folder = Folder::new().with("a.dss", SCRIPT);
        folder.run(&["init", file, "--force"]).text();
        let is_key = |line: &&str| {
            line.starts_with("[[") || line.split_whitespace().nth(1).is_some_and(|word| word == "=")
        };
        let study = fs::read_to_string(folder.path("study.toml")).unwrap();
        let lines =
            study.lines().map(|line| line.strip_prefix("# ").filter(is_key).unwrap_or(line));
        let study = lines.collect::<Vec<_>>().join("\n");
        assert_mentions(
            &study,
            &["\nautomatic_sections", "\nrepair_hours", "\n[[hardening.measure]]"],
        );
        let simulation =
            folder.with("study.toml", study).run(&["simulate", "study.toml", "--json"]);
        let money = &simulation.json()["without_plan"]["money"]["mean"]["value"];
        assert!(money.as_f64().unwrap() > 0.0, "{file}");
    }
}

#[test]
fn a_critical_load_may_be_named_in_place_of_its_bus() {
    let run = |rows: &str| {
        let study = "[network]\nfile = 'a.dss'\nbuses = 'critical.csv'";
        let folder = Folder::new().with("a.dss", SCRIPT).with("study.toml", study);
        folder.with("critical.csv", format!("id,weight,p_kw\n{rows}")).solve()
    };
    let cases = [
        ("Load.hospital,2,", 241.0),
        ("HOSPITAL,,50", 91.0),
        ("east,2,\nload.west,2,", 181.0),
        ("a,2,", 241.0),
        ("Load.a,2,", 142.0),
    ];
    for (rows, demand) in cases {
        let run = run(rows);
        assert_near(&run.json()["demand"], demand);
        assert!(!run.stderr.contains("other loads"), "{rows}");
    }
    run("east,2,").assert_warned(&["other loads at its bus", "east at b"]);
    run("east,2,\nwest,3,").assert_refused(&["critical.csv, row 3", "row 2 gives other values"]);
    run("east,,5").assert_refused(&["critical.csv, row 2", "shares bus \"b\""]);
    run("Load.north,2,").assert_refused(&["\"Load.north\" is not in"]);
}

#[test]
fn a_network_in_place_of_a_study_points_to_init() {
    let folder = Folder::new().with("my feeder.dss", SCRIPT).with("case.m", "function mpc = c");
    folder
        .run(&["solve", "my feeder.dss"])
        .assert_refused(&["`gridharden init \"my feeder.dss\"`"]);
    folder.run(&["rank", "case.m"]).assert_refused(&["MATPOWER", "`gridharden init case.m`"]);
}
