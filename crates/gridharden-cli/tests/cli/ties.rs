//! The switches and ties of network files, and what `inspect` and `init` make of them.

use std::fs;

use serde_json::{Value, json};

use crate::support::{Folder, assert_mentions, assert_near, repository};

/// Two branches from the source: `a` and then `b`, and `c`.
const SCRIPT: &str = "New Circuit.small basekv=12.47 bus1=s r1=0 x1=0.0001
New LineCode.wire r1=0.3 x1=0.4 c1=0 c0=0 units=km
New Line.a bus1=s bus2=a linecode=wire length=2
New Line.b bus1=a bus2=b linecode=wire length=2
New Line.c bus1=s bus2=c linecode=wire length=2
New Load.a bus1=a kw=100
New Load.b bus1=b kw=40
New Load.c bus1=c kw=7
";

/// The script with `more`, and a study of it with `keys` under `[network]`.
fn feeder(more: &str, keys: &str) -> Folder {
    let study = format!("[network]\nfile = 'a.dss'\n{keys}\n");
    Folder::new().with("a.dss", format!("{SCRIPT}{more}")).with("study.toml", study)
}

fn assess(folder: &Folder, damage: &str, flag: &str) -> Value {
    folder.run(&["assess", "study.toml", "--damage", damage, flag, "--json"]).json()
}

fn inspect(folder: &Folder) -> Value {
    folder.run(&["inspect", "study.toml", "--json"]).json()
}

/// The cells of one line in the table that `init` writes.
fn cells<const N: usize>(folder: &Folder, file: &str, id: &str, names: [&str; N]) -> [String; N] {
    folder.run(&["init", file, "-o", "own.toml", "--tables", "--force"]).text();
    let table = fs::read_to_string(folder.path("own-lines.csv")).unwrap();
    let rows: Vec<Vec<_>> = table.lines().map(|row| row.split(',').collect()).collect();
    let row = rows.iter().find(|row| row[0] == id).unwrap();
    names.map(|name| row[rows[0].iter().position(|&own| own == name).unwrap()].to_owned())
}

#[test]
fn each_device_fills_its_columns() {
    let columns = ["switch", "operable", "protective", "switch_at"];
    let cases = [
        ("", ["", "", "", ""]),
        ("Line.b.switch=yes", ["true", "", "", ""]),
        ("New SwtControl.x SwitchedObj=Line.b SwitchedTerm=2", ["true", "", "", "to"]),
        ("New Fuse.x MonitoredObj=Line.b", ["true", "false", "true", "from"]),
        ("New Recloser.x MonitoredObj=Line.b", ["true", "", "true", "from"]),
        ("New Relay.x MonitoredObj=Line.b MonitoredTerm=2", ["true", "", "true", "to"]),
    ];
    for (more, expected) in cases {
        assert_eq!(cells(&feeder(more, ""), "a.dss", "b", columns), expected, "{more}");
    }
    let net = repository().join("crates/gridharden/tests/networks/pandapower/feeder-3.json");
    let tie = cells(&Folder::new(), net.to_str().unwrap(), "tie", ["closed", "switch_at"]);
    assert_eq!(tie, ["false", "to"]);
}

#[test]
fn a_study_may_take_a_switch_away_move_it_or_turn_its_line_round() {
    let cases = [
        ("cost = 1", 40.0),
        ("switch = false", 140.0),
        ("switch_at = 'to'", 140.0),
        ("from = 'b', to = 'a'", 40.0),
    ];
    for (cells, shed) in cases {
        let keys = format!("lines = [{{ id = 'b', {cells} }}]");
        let folder = feeder("New Fuse.x MonitoredObj=Line.b", &keys);
        assert_near(&assess(&folder, "b", "--isolation=switches")["objective"], shed);
    }
}

#[test]
fn a_tie_is_found_however_the_script_writes_it() {
    let cases = [
        ("New Line.tie bus1=b bus2=c linecode=wire enabled=no", 1),
        ("New Line.tie bus1=b bus2=c switch=yes\nOpen Line.tie 2", 1),
        ("New Line.tie bus1=b bus2=C_OPEN switch=yes", 0),
        (
            "New Line.bar bus1=c bus2=mid linecode=wire enabled=no
             New Line.tie bus1=b bus2=MID switch=yes enabled=no",
            2,
        ),
    ];
    for (more, open_lines) in cases {
        let folder = feeder(more, "");
        let found = inspect(&folder);
        let counts = ["ties", "unrated_ties", "open_lines", "stubs"].map(|key| found[key].clone());
        assert_eq!(counts, [1, 1, open_lines, 0], "{more}");
        assert_near(&assess(&folder, "a", "--no-switching")["objective"], 140.0);
        let switched = assess(&folder, "a", "--switching");
        assert_near(&switched["objective"], 0.0);
        assert_eq!(switched["switching"]["close"], json!(["tie"]), "{more}");
    }
    let row = cells(&feeder(cases[3].0, ""), "a.dss", "tie", ["from", "to", "switch_at", "r_ohm"]);
    assert_eq!(row[..3], ["c", "b", "to"]);
    assert_near(&row[3].parse().unwrap(), 0.301);
    for no_tie in [
        "New Line.x bus1=b bus2=c_open switch=yes\nNew Load.x bus1=c_open kw=1",
        "New Line.x bus1=b bus2=z_open switch=yes",
        "New Line.x bus1=b bus2=mid enabled=no\nNew Line.y bus1=mid bus2=far enabled=no",
    ] {
        assert_eq!(inspect(&feeder(no_tie, ""))["ties"], 0, "{no_tie}");
    }
}

#[test]
fn a_tie_with_too_few_phases_is_used_only_if_the_study_says_so() {
    let line = |id: &str, from: &str, to: &str| {
        format!("New Line.{id} bus1={from} bus2={to} phases=1 r1=0.1 x1=0.1\n")
    };
    let tie = |id, from, to| format!("{}Disable Line.{id}\n", line(id, from, to));
    let folder = feeder(&tie("tie", "b.1", "c.1"), "");
    let run = folder.run(&["inspect", "study.toml"]);
    run.assert_warned(&["fewer phases than both", "`operable`", "(1: tie)"]);
    assert_mentions(run.text(), &["1 not operable, and not used: tie"]);
    assert_near(&assess(&folder, "a", "--switching")["objective"], 140.0);
    let allowed = feeder(&tie("tie", "b.1", "c.1"), "lines = [{ id = 'tie', operable = true }]");
    assert_near(&assess(&allowed, "a", "--switching")["objective"], 0.0);

    let ties = |more: &[String]| inspect(&feeder(&more.concat(), ""))["ties"].clone();
    let laterals = |bus| [line("x", "b.1", "x.1"), line("y", bus, "y.1"), tie("t", "x.1", "y.1")];
    assert_eq!((ties(&laterals("b.1")), ties(&laterals("c.1"))), (1.into(), 0.into()));
    assert_eq!(ties(&[tie("t", "b.1", "c.1"), tie("u", "b.2", "c.2"), tie("v", "b.3", "c.3")]), 3);
}

#[test]
fn init_turns_on_what_the_file_supports_and_says_why() {
    let tie = "New Line.tie bus1=b bus2=c linecode=wire enabled=no\n";
    let fuses = "New Fuse.x MonitoredObj=Line.b\n";
    let too_few =
        "New Line.d bus1=b bus2=d linecode=wire\nNew Line.e bus1=d bus2=e linecode=wire\n";
    let cases = [
        (String::new(), false, "line", ["no open line", "no closed switch or fuse"]),
        (tie.into(), true, "line", ["1 tie (1 without a rating", "only its line"]),
        (format!("{tie}{fuses}"), true, "switches", ["Switching is on", "nearest switches"]),
        (format!("{fuses}{too_few}"), false, "line", ["Switching is off", "3 of the 5 lines"]),
    ];
    for (more, switching, isolation, reasons) in cases {
        let folder = feeder(&more, "");
        assert_mentions(folder.run(&["init", "a.dss", "--force"]).text(), &reasons);
        let study = fs::read_to_string(folder.path("study.toml")).unwrap();
        let keys =
            [format!("\nswitching = {switching}\n"), format!("\nisolation = \"{isolation}\"")];
        assert_mentions(&study, &[&keys[0], &keys[1], reasons[0], reasons[1]]);
        assert_eq!(folder.solve().json()["status"], "optimal");
    }
}

#[test]
fn candidates_do_not_exist_yet() {
    let keys = "generators = [{ id = 'g', candidate = true }]
        storage = [{ id = 'e', bus = 'a', p_max_kw = 5, energy_kwh = 5, candidate = true }]
        lines = [{ id = 'new', from = 'b', to = 'c', closed = false, candidate = true }]
        [operation]\nswitching = true";
    let found = inspect(&feeder("New Generator.g bus1=b kw=30", keys));
    let without = inspect(&feeder("", ""));
    assert_eq!(found["candidates"], 3);
    for key in ["generators", "generator_kw", "storage", "storage_kw", "ties", "open_lines"] {
        assert_eq!(found[key], without[key], "{key}");
    }
    assert_eq!(found["power_flow"], without["power_flow"]);
}
