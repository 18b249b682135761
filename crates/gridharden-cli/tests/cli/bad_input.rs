//! Bad input gives exit status 2 and names the place and the cause.

use crate::support::{Folder, LINES};

#[track_caller]
fn refused(file: &str, old: &str, new: &str, parts: &[&str]) {
    Folder::new().edited(file, old, new).solve().assert_refused(parts);
}

#[track_caller]
fn refused_with(more: &str, parts: &[&str]) {
    Folder::new().extended(more).solve().assert_refused(parts);
}

/// `table` goes on line 7.
#[track_caller]
fn refused_table(table: &str, parts: &[&str]) {
    refused("study.toml", "lines.csv\"\n", &format!("lines.csv\"\n{table}\n"), parts);
}

#[test]
fn a_missing_file() {
    Folder::new().run(&["solve", "none.toml"]).assert_refused(&["none.toml", "no such file"]);
    Folder::new().run(&["solve", "."]).assert_refused(&["folder"]);
    refused("study.toml", "lines.csv", "gone.csv", &["study.toml, line 6", "gone.csv", "no such"]);
}

#[test]
fn a_file_that_is_no_study() {
    refused("study.toml", "budget = 1", "budget = = 1", &["line 12", "not valid TOML"]);
    Folder::new().with("study.toml", "").solve().assert_refused(&["study.toml", "no buses"]);
    Folder::new().with("study.toml", [0; 9]).solve().assert_refused(&["not text"]);
}

#[test]
fn a_newer_format_hides_its_unknown_keys() {
    let run = Folder::new().edited("study.toml", "format = 1", "format = 2\nnovel = 1").solve();
    run.assert_refused(&["study.toml, line 1", "`format` is 2", "newer"]);
    assert!(!run.stderr.contains("novel"));
}

#[test]
fn an_unknown_key_or_column() {
    refused("study.toml", "budget", "bugdet", &["line 12", "\"bugdet\"", "mean `budget`"]);
    refused("study.toml", "[threat]", "[threats]", &["line 8", "mean `threat`"]);
    refused_table("storage = [{ id = 'e', energy = 1 }]", &["line 7", "`energy_kwh`"]);
    refused("buses.csv", "weight", "wieght", &["buses.csv, row 1", "mean `weight`"]);
    refused("buses.csv", "p_kw", "p_kv", &["\"p_kv\"", "unit", "`p_kw`"]);
    refused("buses.csv", "weight", "KV", &["two columns `kv`"]);
    refused("buses.csv", "id,", "owner,", &["no column `id`"]);
    refused_table("file = 'Master.dss'", &["line 7", "Master.dss", "no such file"]);
}

#[test]
fn an_unknown_bus_or_unit() {
    refused(
        "lines.csv",
        "Süd",
        "Sud",
        &["lines.csv, row 3", "ends at bus \"Sud\"", "mean \"Süd\""],
    );
    refused("lines.csv", "s,007", "s,7", &["row 2", "leading zeros"]);
    refused_table("generators = [{ id = 'g', bus = 'x', p_max_kw = 9 }]", &["line 7", "bus \"x\""]);
    refused_with("[[scenario]]\nload = [1]\nbus_load = { x = 2 }", &["line 15", "bus \"x\""]);
    refused_with("[[scenario]]\nload = [1]\nstorage = { e = 1 }", &["line 15", "not a storage"]);
}

#[test]
fn a_duplicate_id() {
    refused("lines.csv", "2,007", "1,007", &["lines.csv, row 3", "duplicate id \"1\"", "row 2"]);
    refused("buses.csv", "Süd", "s", &["buses.csv, row 4", "duplicate id \"s\""]);
    refused_table("generators = [{ id = 2, bus = 's', p_max_kw = 9 }]", &["duplicate", "row 3"]);
}

#[test]
fn a_number_out_of_range() {
    for (value, cause) in
        [("NaN", "finite"), ("inf", "finite"), ("1e300", "limit"), ("9 kVA", "unit")]
    {
        refused("buses.csv", "300", value, &["buses.csv, row 4", "bus \"Süd\"", "`p_kw`", cause]);
    }
    for column in ["r_ohm", "p_max_kw", "q_max_kvar", "cost", "regulation", "length_km"] {
        let folder = Folder::new().edited("lines.csv", "r_ohm", column);
        let run = folder.edited("lines.csv", "0.25", "-3").solve();
        run.assert_refused(&["lines.csv, row 3", &format!("`{column}` is -3"), "0 or more"]);
    }
    refused("buses.csv", "s,12.5", "s,0", &["row 2", "`kv` is 0", "above 0"]);
    refused("buses.csv", "s,12.5", "s,", &["row 2", "`kv` is missing"]);
    refused("buses.csv", "false,2", "false,-2", &["row 3", "`weight` is -2"]);
    refused("study.toml", "budget = 1", "budget = nan", &["line 12", "`budget` is NaN"]);
    refused("study.toml", "failures = 1", "failures = 1.5", &["line 9", "whole number"]);
    let unit = "id = 'u', bus = 's', p_max_kw = 9";
    refused_table(&format!("generators = [{{ {unit}, q_min_kvar = 1 }}]"), &["0 or less"]);
    refused_table(&format!("storage = [{{ {unit}, energy_kwh = 9, efficiency = 95 }}]"), &["0.95"]);
}

#[test]
fn scenarios_that_do_not_fit_together() {
    let two =
        |second| format!("[[scenario]]\nprobability = 0.5\nload = [1]\n[[scenario]]\n{second}");
    refused_with(&two("probability = 0.4\nload = [1]"), &["line 13", "0.9", "add up to 1"]);
    refused_with(
        &two("probability = 0.5\nload = [1, 1]"),
        &["line 18", "2 periods", "same length"],
    );
    refused_with(&two("probability = 0.5\nload = [-1]"), &["line 18", "`load` is -1"]);
    refused_with(&two("load = [1]"), &["line 16", "no `probability`"]);
    refused_with("[[scenario]]\nload = [1]\nbus_load = { s = [1, 1] }", &["line 15", "length 2"]);
}

#[test]
fn a_source_voltage_outside_a_band() {
    refused_with("[operation]\nsource_voltage = 1.2", &["line 14", "1.2", "`voltage_max` 1.1"]);
    refused(
        "buses.csv",
        "weight",
        "voltage_min",
        &["row 3", "`source_voltage` 1", "`voltage_min` 2"],
    );
}

#[test]
fn a_network_that_is_not_radial() {
    let looped = Folder::new().with("lines.csv", format!("{LINES}tie,Süd,s,0\n"));
    looped.solve().assert_refused(&["lines.csv, row 4", "\"1\"", "\"2\"", "\"tie\"", "loop"]);
    refused("buses.csv", "300,false", "300,true", &["sources \"s\" and \"Süd\"", "\"1\", \"2\""]);
    refused("buses.csv", "true", "false", &["buses.csv", "no bus is a source"]);
    refused("lines.csv", "007,Süd", "007,007", &["row 3", "to itself"]);
}

#[test]
fn hardening_and_storms_that_contradict_the_network() {
    refused_with(
        "committed = [1]\nexcluded = [1]",
        &["line 14", "both `committed` and `excluded`"],
    );
    refused_with("committed = ['11']", &["line 13", "no line or generator \"11\""]);
    refused_with("line_cost_per_km = 9", &["lines.csv, row 2", "`length_km`"]);
    refused_with("[[threat.storm]]\nzones = ['coast']", &["line 14", "\"coast\"", "matches no"]);
    let sections = Folder::new().with("lines.csv", "id,from,to,section\n1,s,007,A\n2,007,Süd,A\n");
    sections.extended("excluded = [2]").solve().assert_refused(&["\"A\" is partly excluded"]);
}

#[test]
fn several_faults_come_together_and_many_are_counted() {
    let folder = Folder::new().edited("buses.csv", "300", "x").edited("buses.csv", ",2", ",-2");
    let run = folder.edited("lines.csv", "1,s", "1,t").solve();
    run.assert_refused(&["buses.csv, row 3", "buses.csv, row 4", "lines.csv, row 2"]);
    assert_eq!(run.stderr.lines().count(), 3);
    let rows: String = (0..50).map(|row| format!("x{row},s,nowhere,0\n")).collect();
    Folder::new().with("lines.csv", format!("{LINES}{rows}")).solve().assert_refused(&["30 more"]);
}

#[test]
fn a_bad_option() {
    let folder = Folder::new();
    for (option, value, cause) in [
        ("--budget", "-1", "budget is -1"),
        ("--gap", "5", "gap is 5"),
        ("--threads", "0", "threads"),
        ("--time-limit", "-1", "seconds"),
        ("--line-failures", "-1", "whole number"),
        ("--method", "magic", "tree"),
    ] {
        folder.run(&["solve", "study.toml", option, value]).assert_refused(&[cause]);
    }
    folder.run(&["assess", "study.toml", "--harden", "1,9"]).assert_refused(&["\"9\""]);
    folder.run(&["assess", "study.toml", "--damage", "9"]).assert_refused(&["\"9\""]);
}
