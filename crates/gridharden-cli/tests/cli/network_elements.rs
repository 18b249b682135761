//! What single elements of a network file become, as `inspect` tells it.

use serde_json::Value;

use crate::support::{Folder, Run, assert_mentions, assert_near};

const SCRIPT: &str = "New Circuit.small basekv=12.47 bus1=s r1=0 x1=0.0001
New LineCode.wire r1=0.3 x1=0.4 c1=0 c0=0 units=km
New Line.main bus1=s bus2=a linecode=wire length=2
New Load.a bus1=a kw=100
";
const CASE: &str = "function mpc = small
mpc.baseMVA = 10;
mpc.bus = [1 3 0 0 0 0 1 1 0 10 1 1.1 0.9
           2 1 1 0 0 0 1 1 0 10 1 1.1 0.9
           3 1 2 0 0 0 1 1 0 10 1 1.1 0.9];
mpc.gen = [1 0 0 9 -9 1 10 1 9 0];
mpc.branch = [1 2 0.01 0 0 0 0 0 0 0 1; 2 3 0.01 0 0 0 0 0 0 0 1];
";

fn inspect(file: &str, text: String) -> Run {
    Folder::new().with(file, text).run(&["inspect", file, "--json"])
}

fn script(more: &str) -> Value {
    inspect("a.dss", format!("{SCRIPT}{more}")).json()
}

fn case(more: &str) -> Value {
    inspect("a.m", format!("{CASE}{more}")).json()
}

#[test]
fn switches_are_counted_by_kind_and_stubs_apart_from_open_lines() {
    let more = "New Line.b bus1=a.1 bus2=b.1 phases=1 switch=yes
        New Fuse.b MonitoredObj=Line.b
        New Recloser.main MonitoredObj=Line.main
        New Line.c bus1=a bus2=c linecode=wire
        New Relay.c MonitoredObj=Line.main SwitchedObj=Line.c
        New Line.d bus1=c bus2=d linecode=wire
        New Fuse.gone MonitoredObj=Line.d enabled=no
        New Line.tie bus1=s bus2=d.11.12.13 switch=yes
        New Line.stub bus1=d bus2=nowhere enabled=no";
    let found = script(more);
    for key in ["plain_switches", "fuses", "reclosers", "relays", "open_lines", "stubs"] {
        assert_eq!(found[key], 1, "{key}");
    }
    assert_eq!((&found["one_ended_switches"], &found["radial"]), (&2.into(), &true.into()));
    let run = Folder::new().with("a.dss", format!("{SCRIPT}{more}")).run(&["inspect", "a.dss"]);
    assert_mentions(run.text(), &["1 plain switch, 1 fuse", "1 single-phase", "1 unused stub"]);
}

#[test]
fn a_short_link_cannot_fail_but_a_route_in_short_pieces_can() {
    let can_fail = |more: &str| script(more)["vulnerable_lines"].clone();
    assert_eq!(can_fail("New Line.b bus1=a bus2=b linecode=wire length=5 units=ft"), 1);
    assert_eq!(can_fail("New Line.b bus1=a bus2=b r1=1e-4 x1=0"), 1);
    assert_eq!(can_fail("New Line.b bus1=a bus2=b linecode=wire length=10 units=m"), 2);
    let pieces = "Line.main.length=0.01\nNew Line.b bus1=a bus2=b linecode=wire length=0.002";
    assert_eq!(can_fail(pieces), 2);
    assert_eq!(can_fail(&format!("{pieces}\nNew Fuse.b MonitoredObj=Line.b")), 1);
}

#[test]
fn a_generator_follows_the_weather_only_if_something_says_so() {
    let cases = [
        ("DieselGen2 model=7", 60.0),
        ("g1 model=7", 60.0),
        ("g1 model=7 daily=sun", 0.0),
        ("g1 model=7 daily=sun usefuel=yes", 60.0),
        ("RoofPV", 0.0),
        ("wind_3 model=7", 0.0),
        ("Windsor", 60.0),
        ("pv2 model=3", 60.0),
        ("backup daily=actual", 80.0),
    ];
    let shapes = "New LoadShape.sun mult=[0 1]\nNew LoadShape.actual mult=[0 80] useactual=yes";
    for (generator, kw) in cases {
        let (name, rest) = generator.split_once(' ').unwrap_or((generator, ""));
        let found = script(&format!("{shapes}\nNew Generator.{name} bus1=a kw=60 {rest}"));
        assert_eq!(found["generator_kw"], kw, "{generator}");
    }
}

#[test]
fn a_shape_is_read_from_a_file_of_any_kind() {
    let run = |points: &str| {
        let shape = format!("New LoadShape.day useactual=yes {points}\nLoad.a.yearly=day");
        Folder::new()
            .with("a.dss", format!("{SCRIPT}{shape}"))
            .with("day.csv", "hour,kW\r\n1,20\r\n2,70\r\n")
            .with("day.sng", [20f32, 70.0].map(f32::to_le_bytes).concat())
            .with("day.dbl", [100f64, 20.0, 200.0, 70.0].map(f64::to_le_bytes).concat())
            .run(&["inspect", "a.dss", "--json"])
    };
    let files = ["mult=(file=DAY.csv col=2 header=yes)", "mult=(sngfile=day.sng)"];
    for points in files.into_iter().chain(["interval=0 dblfile=day.dbl"]) {
        assert_near(&run(points).json()["load_kw"], 70.0);
    }
    run("csvfile=gone.csv").assert_warned(&["shapes are missing", "gone.csv"]);
    run("csvfile=day.csv").assert_refused(&["day.csv, line 1", "\"hour\""]);
}

#[test]
fn regulators_in_series_carry_a_load_that_has_no_solution_without_them() {
    let stage = |at: usize| {
        format!(
            "New Transformer.r{at} buses=[b{at} r{at}] kvas=[9000 9000] xhl=0.01 %loadloss=0.001
            New RegControl.r{at} transformer=r{at} winding=2 vreg=124
            New Line.l{at} bus1=r{at} bus2=b{} linecode=wire length=5\n",
            at + 1
        )
    };
    let stages: String = (0..6).map(stage).collect();
    let ends = "New Line.head bus1=a bus2=b0 switch=yes\nNew Load.far bus1=b6 kw=4000 pf=1";
    let flow = &script(&format!("{stages}{ends}"))["power_flow"];
    assert!((flow["max_voltage"].as_f64().unwrap() - 124.0 * 60.0 / 7199.56).abs() < 1e-4);
    let fixed = script(&format!("{stages}{ends}\nDisable RegControl.*"));
    assert_eq!(fixed["power_flow"]["converged"], false);
}

#[test]
fn a_case_may_add_and_delete_rows() {
    let bus = "mpc.bus(end+1, :) = mpc.bus(end, :);\nmpc.bus(end, 1) = max(mpc.bus(:, 1)) + 1;\n";
    for branch in [
        "mpc.branch(3, [1 2 3 11]) = [3 4 0.01 1];",
        "mpc.branch = vertcat(mpc.branch, [3 4 0.01 0 0 0 0 0 0 0 1]);",
        "new = [];\nnew(end+1, :) = [3 4 0.01 0 0 0 0 0 0 0 1];\nmpc.branch = [mpc.branch; new];",
    ] {
        let found = case(&format!("{bus}{branch}"));
        assert_near(&found["load_kw"], 5000.0);
        assert_eq!((&found["lines"], &found["unsupplied_buses"]), (&3.into(), &0.into()));
    }
    let found = case("mpc.bus(mpc.bus(:, 1) == 3, :) = [];\nmpc.branch(end, :) = [];");
    assert_near(&found["load_kw"], 1000.0);
    inspect("a.m", format!("{CASE}mpc.bus(2, 3) = [];")).assert_refused(&["line 8", "whole rows"]);
    inspect("a.m", format!("{CASE}mpc.bus(3e6, 1) = 1;")).assert_refused(&["line 8", "limit"]);
}

#[test]
fn a_branch_of_a_case_is_a_line_unless_it_transforms() {
    let usual = case("");
    for more in ["mpc.bus([1 3], 10) = 0;", "mpc.bus(2:3, 10) = 0;", "mpc.branch(:, 9) = 1;"] {
        let found = case(more);
        assert_eq!(found["vulnerable_lines"], 2, "{more}");
        assert_eq!(found["power_flow"], usual["power_flow"], "{more}");
    }
    assert_eq!(case("mpc.branch(1, 9) = 1;")["transformers"], 1);
    assert_eq!(case("mpc.bus(3, 10) = 0.4;")["transformers"], 1);
}
