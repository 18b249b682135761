//! Network files: `inspect`, `init`, what is refused, and the public feeders if they are at hand.

use std::fs;

use serde_json::Value;

use crate::support::{Folder, assert_mentions, assert_near, repository};

const MASTER: &str = "New Circuit.small basekv=12.47 bus1=s pu=1.03
Redirect parts\\LINES
New Load.a bus1=a kw=100
New Load.b bus1=b kw=40
";
const LINES: &str = "New Line.Main bus1=s bus2=a r1=0.1 x1=0.1 length=2 units=km
New Line.Spur bus1=a bus2=b r1=0.1 x1=0.1 length=1 units=km
";
const CASE: &str = "function mpc = small
mpc.baseMVA = 10;
mpc.bus = [1 3 0 0 0 0 1 1 0 10 1 1.1 0.9
           2 1 1 0 0 0 1 1 0 10 1 1.05 0.95];
mpc.gen = [1 0 0 9 -9 1 10 1 9 0];
mpc.branch = [1 2 0.75 0 0 0 0 0 0 0 1];
";

fn feeder() -> Folder {
    Folder::new().with("my feeder/Master.dss", MASTER).with("my feeder/Parts/Lines.DSS", LINES)
}

#[track_caller]
fn assert_script_refused(more: &str, parts: &[&str]) {
    let folder = feeder().with("my feeder/Master.dss", format!("{MASTER}{more}"));
    folder.run(&["inspect", "my feeder/Master.dss"]).assert_refused(parts);
}

#[track_caller]
fn assert_case_refused(text: &str, parts: &[&str]) {
    Folder::new().with("case.m", text).run(&["inspect", "case.m"]).assert_refused(parts);
}

#[test]
fn two_commands_lead_from_a_script_to_a_plan() {
    let folder = feeder();
    let init = ["init", "my feeder/master.dss", "-o", "plans/first.toml"];
    assert_mentions(folder.run(&init).text(), &["gridharden solve plans/first.toml"]);
    let text = fs::read_to_string(folder.path("plans/first.toml")).unwrap();
    let file = "file = \"../my feeder/master.dss\"";
    assert_mentions(
        &text,
        &[file, "source_voltage = 1.03", "line_cost_per_km = 1", "pv_share = 0"],
    );
    let solution = folder.run(&["solve", "plans/first.toml", "--json"]).json();
    assert_eq!(solution["plan"]["lines"][0], "Main");
    assert_near(&solution["objective"], 40.0);
    assert_eq!(solution["ac_check"]["converged"], true);

    // The examples in its comments work too.
    let uncommented =
        text.replace("# buses =", "buses =").replace("# generators =", "generators =");
    let folder = folder.with("plans/first.toml", &uncommented);
    assert_near(&folder.run(&["solve", "plans/first.toml", "--json"]).json()["demand"], 1040.0);
    folder.run(&init).assert_refused(&["first.toml already exists", "--force"]);
    assert_eq!(fs::read_to_string(folder.path("plans/first.toml")).unwrap(), uncommented);
    folder.run(&[&init[..], &["--force"]].concat()).text();
    assert_eq!(fs::read_to_string(folder.path("plans/first.toml")).unwrap(), text);
    let onto_network = ["init", "my feeder/Master.dss", "-o", "my feeder/Master.dss", "--force"];
    folder.run(&onto_network).assert_refused(&["it is no study"]);
}

#[test]
fn the_tables_of_init_give_the_same_result_as_the_file() {
    let networks = repository().join("crates/gridharden/tests/networks");
    for file in ["opendss/Master.dss", "opendss/lines.dss", "pandapower/feeder-3.json"] {
        let (folder, file) = (Folder::new(), networks.join(file).display().to_string());
        folder.run(&["init", &file, "-o", "file.toml"]).text();
        folder.run(&["init", &file, "-o", "own.toml", "--tables"]).text();
        assert!(folder.path("own-lines.csv").exists());
        let [by_file, by_tables] =
            ["file.toml", "own.toml"].map(|study| folder.run(&["solve", study, "--json"]).json());
        for key in ["objective", "plan", "ac_check"] {
            assert_eq!(by_file[key], by_tables[key], "{file}");
        }
    }
}

#[test]
fn init_widens_a_band_that_the_intact_network_does_not_keep() {
    let folder = Folder::new().with("case.m", CASE);
    folder
        .run(&["init", "case.m", "-o", "s.toml"])
        .assert_warned(&["0.95 to 1.05", "0.92 to 1.05"]);
    assert_near(
        &folder.run(&["assess", "s.toml", "--damage", "", "--json"]).json()["objective"],
        0.0,
    );
}

#[test]
fn a_meshed_network_is_described_and_can_be_opened() {
    let tie = "New Line.tie bus1=s bus2=b r1=1 x1=1 length=1 units=km";
    let folder = feeder().with("my feeder/Master.dss", format!("{MASTER}{tie}"));
    let file = "my feeder/Master.dss";
    assert_mentions(
        folder.run(&["inspect", file]).text(),
        &["NOT radial", "tie", "lowest voltage"],
    );
    folder.run(&["init", file, "-o", "s.toml"]).assert_refused(&["form a loop", "--open"]);
    folder.run(&["init", file, "-o", "s.toml", "--open", "TIE"]).text();
    let inspection = folder.run(&["inspect", "s.toml", "--json"]).json();
    assert_eq!((&inspection["radial"], &inspection["open_lines"]), (&true.into(), &1.into()));
}

#[test]
fn a_script_runs_nothing_and_says_what_it_leaves_out() {
    let more = "DOScmd touch ran\nSave circuit dir=ran\nExport voltages ran\nSolve\nAllocateLoads
        New Isource.i bus1=a amps=5\nBusCoords none.csv\nRedirect C:\\Work\\Parts\\more.dss";
    let folder = feeder().with("my feeder/Master.dss", format!("{MASTER}{more}"));
    let folder =
        folder.with("my feeder/Parts/more.dss", "New Load.c bus1=b\0\r\n! as some tools end it");
    let run = folder.run(&["inspect", "my feeder/Master.dss", "--json"]);
    run.assert_warned(&["allocateloads", "Isource.i", "none.csv", "default of 10 kW (1: c)"]);
    assert_near(&run.json()["load_kw"], 150.0);
    assert!(!folder.path("ran").exists() && !folder.path("my feeder/ran").exists());
}

#[test]
fn a_unit_whose_size_is_in_doubt_is_named() {
    let units =
        "New Generator.standby bus1=a kVA=500 kW=0\nNew Generator.full bus1=a kVA=500 kW=400
        New Generator.idling bus1=a MVA=0.5 kW=50\nNew Generator.unsized bus1=a
        New Storage.battery bus1=b kVA=250\nNew Storage.rated bus1=b kWrated=100";
    let folder = feeder().with("my feeder/Master.dss", format!("{MASTER}{units}"));
    let run = folder.run(&["inspect", "my feeder/Master.dss", "--json"]);
    run.assert_warned(&[
        "0 kW serve no load, unless you set `p_max_kw` (1: standby)",
        "`kW` only, unless you set `p_max_kw` (1: idling)",
        "default of 1,000 (1: unsized)",
        "default of 25 (1: battery)",
    ]);
    assert_near(&run.json()["generator_kw"], 1450.0);
}

#[test]
fn a_faulty_script_is_refused_with_its_file_and_line() {
    assert_script_refused("Redirect gone.dss", &["Master.dss, line 5", "no file \"gone.dss\""]);
    assert_script_refused("New Line.x bus1=a bus2=", &["line 5", "cut off"]);
    assert_script_refused("New Line.x bus1=a", &["line 5", "Line.x lacks a bus"]);
    assert_script_refused("New LineCode.x r1=(1 2", &["line 5", "cut off"]);
    assert_script_refused("New Line.x bus1=a bus2=c linecode=z", &["line 5", "no LineCode"]);
    assert_script_refused("Line.spur.lenght=2", &["line 5", "mean \"length\""]);
    assert_script_refused("Edit Line.spru length=2", &["line 5", "mean \"Spur\""]);
    assert_script_refused("Load.a.kw=1,5x", &["line 5", "`pf` is \"5x\""]);
    assert_script_refused("Line.spur.r1=1e14", &["Lines.DSS, line 2", "lets no power pass"]);
    assert_script_refused("New Lien.x", &["line 5", "mean \"Line\""]);
    assert_script_refused("Nwe Line.x", &["line 5", "not an OpenDSS command"]);
    let cycle = feeder().with("my feeder/Parts/Lines.DSS", format!("{LINES}Redirect ..\\master"));
    cycle.run(&["inspect", "my feeder/Master.dss"]).assert_refused(&["Lines.DSS, line 3", "cycle"]);
    feeder()
        .run(&["inspect", "my feeder/Parts/Lines.DSS"])
        .assert_refused(&["name the master file"]);
}

#[test]
fn a_faulty_case_is_refused_with_its_file_and_line() {
    let with = |more: &str| format!("{CASE}{more}");
    assert_case_refused(&CASE[..100], &["case.m, line 3", "cut off"]);
    assert_case_refused(CASE.rsplit_once("mpc.branch").unwrap().0, &["line 5", "`mpc.branch`"]);
    assert_case_refused(&CASE.replace("0.95]", "]"), &["line 4", "12 numbers", "have 13"]);
    assert_case_refused(&CASE.replace("[1 2 0.75", "[1 7 0.75"), &["line 6", "bus 7"]);
    assert_case_refused(&with("mpc = scale_load(2, mpc);"), &["line 7", "`mpc`", "savecase"]);
    assert_case_refused(&with("k = rand();\nmpc.bus(2, 3) = k;"), &["line 8", "\"k\"", "line 7"]);
    assert_case_refused(&with("for i = 1:2\nmpc.bus(i, 3) = 0;\nend"), &["line 8", "loop"]);
    assert_case_refused(&with("other_script"), &["line 7", "cannot be evaluated"]);
    let harmless = Folder::new().with("case.m", with("mpc.gencost = polyfit(x);\ndisp('a')"));
    assert_near(&harmless.run(&["inspect", "case.m", "--json"]).json()["load_kw"], 1000.0);
}

#[test]
fn what_is_no_network_is_refused() {
    let refused = |name, text: &str, parts| {
        Folder::new().with(name, text).run(&["inspect", name]).assert_refused(parts);
    };
    refused("net.json", "{\n\"_object\": {\"bus\": ", &["net.json, line 2", "cut off"]);
    refused("net.json", "{\"type\": \"FeatureCollection\"}", &["no table `bus`", "to_json"]);
    refused("net.raw", "0, 100.0", &["net.raw", ".dss", ".m", ".json"]);
}

#[test]
fn a_file_past_a_limit_is_refused() {
    let nested = |calls: usize, depth: usize| {
        let include = |level: usize| format!("Redirect {}\n", level + 1).repeat(calls);
        let folder = Folder::new().with(&format!("{depth}.dss"), "");
        let folder =
            (0..depth).fold(folder, |all, level| all.with(&format!("{level}.dss"), include(level)));
        folder.run(&["inspect", "0.dss"])
    };
    nested(1, 40).assert_refused(&["32.dss, line 1", "limit of 32"]);
    assert_case_refused(&format!("{CASE}{}", "x = ones(2e3, 2e3);".repeat(99)), &["computes more"]);
    assert_script_refused(
        &format!("Load.a.kw={}", "1".repeat(2000)),
        &["limit of 1000 characters"],
    );
    nested(10, 9).assert_refused(&["limit of 10000 files"]);
    assert_case_refused(&format!("{CASE}mpc.bus = ones(1e5, 1e5);"), &["line 7", "limit"]);
    assert_case_refused(
        &format!("{CASE}mpc.bus = {}1{};", "(".repeat(9999), ")".repeat(9999)),
        &["limit of 32"],
    );
}

#[test]
fn the_public_feeders_have_the_figures_of_their_own_tools() {
    let feeders = repository().join("../shared/feeders");
    let Ok(expected) = fs::read_to_string(feeders.join("expected.json")) else {
        return eprintln!("skipped: there is no {}", feeders.display());
    };
    let expected: serde_json::Map<String, Value> = serde_json::from_str(&expected).unwrap();
    for (name, expected) in &expected {
        let (folder, file) = (Folder::new(), feeders.join(name).display().to_string());
        let near = |found: &Value, expected: &Value, most: f64| {
            let off = (found.as_f64().unwrap() - expected.as_f64().unwrap()).abs();
            assert!(off <= most, "{name}: {found}, not {expected}");
        };
        let found = folder.run(&["inspect", &file, "--json"]).json();
        for key in ["buses", "lines", "transformers", "sources", "radial"] {
            assert_eq!(found[key], expected[key], "{name}: {key}");
        }
        let open: u64 =
            ["open_lines", "stubs"].map(|key| found[key].as_u64().unwrap()).iter().sum();
        assert_eq!(open, expected["open_branches"], "{name}");
        for key in ["load_kw", "load_kvar"] {
            near(
                &found[key],
                expected.get(format!("{key}_scaled")).unwrap_or(&expected[key]),
                1e-3,
            );
        }
        if expected["format"] != "opendss" {
            near(&found["power_flow"]["min_voltage"], &expected["power_flow"]["vmin_pu"], 1e-4);
        }
        if expected["radial"] == false {
            continue;
        }
        folder.run(&["init", &file, "-o", "s.toml"]).text();
        let as_it_stands = ["assess", "s.toml", "--no-switching", "--isolation", "line", "--json"];
        let shed = |damage| folder.run(&[&as_it_stands[..], &["--damage", damage]].concat()).json();
        near(&shed("")["objective"], &0.into(), 1e-6);
        for outage in expected["line_outages"].as_array().into_iter().flatten() {
            near(&shed(outage["line"].as_str().unwrap())["objective"], &outage["kw_lost"], 1e-2);
        }
        folder.run(&["solve", "s.toml", "--time-limit", "0.5"]).text();
    }
}
