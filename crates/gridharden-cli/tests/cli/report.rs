//! `--report` and `--out`: which files are written, and which are never touched.

use std::fs;

use serde_json::Value;

use crate::support::{Folder, assert_mentions};

const BOTH: [&str; 6] = ["solve", "study.toml", "--report", "out/plan.html", "--out", "out"];

fn read(folder: &Folder, name: &str) -> String {
    fs::read_to_string(folder.path(name)).unwrap()
}

fn names(folder: &Folder, inside: &str) -> Vec<String> {
    let entries = fs::read_dir(folder.path(inside)).unwrap();
    let mut names: Vec<_> =
        entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn the_files_hold_the_result_that_is_printed() {
    let folder = Folder::new();
    let printed = folder.run(&[&BOTH[..], &["--json"]].concat()).json();
    assert_eq!(printed, serde_json::from_str::<Value>(&read(&folder, "out/result.json")).unwrap());
    assert_eq!(
        names(&folder, "out").join(" "),
        "bounds.svg critical.csv dispatch.csv islands.csv map-without-plan.svg map.svg plan.html projects.csv \
         result.json routes.csv supply-without-plan.svg supply.svg"
    );
    assert_mentions(&read(&folder, "out/plan.html"), &["from 2,701.0 to 300.0", "Two loads"]);
    assert_mentions(&read(&folder, "out/islands.csv"), &["with_plan,,Süd,dead,1,,300.0,300.0"]);
}

#[test]
fn a_network_with_coordinates_gets_its_geojson() {
    let buses = "id,kv,p_kw,source,x,y\ns,11,,true,7.5,48\n007,11,9,,7.6,48\nSüd,11,3,,7.6,47.9\n";
    let folder = Folder::new().with("buses.csv", buses);
    folder.run(&BOTH).text();
    let network: Value = serde_json::from_str(&read(&folder, "out/network.geojson")).unwrap();
    let feature = |id: &str| {
        network["features"]
            .as_array()
            .unwrap()
            .iter()
            .find(|f| f["properties"]["id"] == id)
            .unwrap()
    };
    let flags = |id| {
        ["hardened", "damaged", "damaged_without_plan"]
            .map(|key| feature(id)["properties"][key] == true)
    };
    assert_eq!([flags("1"), flags("2")], [[true, false, true], [false, true, false]]);
    assert_eq!(feature("2")["geometry"]["coordinates"].to_string(), "[[7.6,48.0],[7.6,47.9]]");
    let supply = ["supply", "supply_without_plan"].map(|key| &feature("007")["properties"][key]);
    assert_eq!(supply, ["fed", "dead"]);
}

#[test]
fn a_sweep_and_an_assessment_are_written_too() {
    let folder = Folder::new();
    folder.run(&["sweep", "study.toml", "--budget", "0,1.5", "--out", "sweep"]).text();
    let written = names(&folder, "sweep").join(" ");
    assert_mentions(&written, &["budget-curve.svg", "map-budget-1.5-lines-1-generators-0.svg"]);
    folder.run(&["assess", "study.toml", "--damage", "2", "--report", "damage.html"]).text();
    assert_mentions(&read(&folder, "damage.html"), &["With 1 line out of service"]);
}

#[test]
fn an_earlier_report_is_replaced_but_a_file_of_the_user_is_not() {
    let folder = Folder::new();
    folder.run(&BOTH).text();
    folder.run(&[&BOTH[..], &["--budget", "2"]].concat()).text();
    assert_eq!(read(&folder, "out/projects.csv").lines().count(), 3);

    let folder = Folder::new().with("out/projects.csv", "project,owner\n");
    folder.run(&BOTH).assert_refused(&["projects.csv", "not from an earlier report"]);
    assert_eq!(names(&folder, "out"), ["projects.csv"]);
    assert_eq!(read(&folder, "out/projects.csv"), "project,owner\n");
}

#[test]
fn a_path_that_cannot_be_written_is_refused_before_there_is_a_result() {
    let folder = Folder::new().with("taken.html/inside", "");
    let too_long = format!("{}.html", "x".repeat(300));
    let cases = [
        ("--report", "study.toml", "ends in .html"),
        ("--report", "taken.html", "it is a folder"),
        ("--report", "buses.csv/new/plan.html", "buses.csv is a file, not a folder"),
        ("--report", &too_long, "cannot write"),
        ("--out", "buses.csv", "buses.csv is a file, not a folder"),
    ];
    for command in ["solve", "assess", "sweep"] {
        for (option, path, cause) in cases {
            folder.run(&[command, "study.toml", option, path]).assert_refused(&[cause]);
        }
    }
    assert_eq!(names(&folder, ""), ["buses.csv", "lines.csv", "study.toml", "taken.html"]);
}
