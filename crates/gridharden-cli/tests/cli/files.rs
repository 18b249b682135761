//! Files as people really save them give the result of the clean file.

use serde_json::json;

use crate::support::{BUSES, Folder, LINES, STUDY, assert_near};

const WORKBOOK: &[u8] = include_bytes!("../data/feeder.xlsx");

#[track_caller]
fn assert_as_clean(folder: Folder) {
    let result = folder.solve().json();
    assert_near(&result["demand"], 2701.0);
    assert_near(&result["objective"], 300.0);
    assert_eq!(result["plan"]["lines"], json!(["1"]));
    assert_eq!(result["islands"][0]["buses"], json!(["Süd"]));
}

#[track_caller]
fn assert_buses_as_clean(buses: &str) {
    assert_as_clean(Folder::new().with("buses.csv", buses));
}

#[test]
fn every_encoding_and_line_ending() {
    let encoders: [fn(&str) -> Vec<u8>; 7] = [
        |text| format!("\u{feff}{text}").into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.chars().map(|letter| u8::try_from(letter).unwrap()).collect(),
    ];
    for encode in encoders {
        let folder = Folder::new().with("study.toml", encode(STUDY));
        assert_as_clean(folder.with("buses.csv", encode(BUSES)).with("lines.csv", encode(LINES)));
    }
}

#[test]
fn separators_and_decimal_marks() {
    let european = BUSES.replace(',', ";").replace('.', ",");
    assert_buses_as_clean(&european);
    assert_buses_as_clean(&format!("sep=;\n{}", european.replace("1200,5", "1.200,5")));
    assert_buses_as_clean(&european.replace(';', "\t").replace("1200", "1\u{a0}200"));
    assert_buses_as_clean(&BUSES.replace(',', ";"));
    assert_buses_as_clean(&BUSES.replace("1200.5", "\"1,200.5\""));
}

#[test]
fn titles_gaps_and_other_spellings() {
    assert_buses_as_clean(&format!("Loads, at peak\n\n{}", BUSES.replace('\n', ",,\n,,,,,,\n\n")));
    assert_buses_as_clean(&BUSES.replace("id,kv,p_kw,source", " ID , kV ,P (kW),Source"));
    assert_buses_as_clean(&BUSES.replace("true", "Yes").replace("false", "0"));
    assert_buses_as_clean(&BUSES.replace("true", "TRUE").replace(',', " , "));
}

#[test]
fn ids_that_look_the_same_and_costs_saved_as_money() {
    assert_buses_as_clean(&BUSES.replace('ü', "u\u{308}"));
    let lines = "id,from,to,cost\n1,s,007,$1.00\n2,007,Süd,\"$1,250.00\"\n";
    assert_as_clean(Folder::new().with("lines.csv", lines));
}

#[test]
fn a_row_of_totals_is_not_taken_for_a_bus() {
    let with_row = |row: &str| Folder::new().with("buses.csv", format!("{BUSES}{row}\n")).solve();
    with_row("Total,37.5,1501,,").assert_warned(&["buses.csv, row 5", "totals"]);
    assert_buses_as_clean(&format!("{BUSES}Total,37.5,1501,,"));
    with_row("Summit,12.5,1400,,").assert_warned(&["no source can reach 1 bus"]);
}

#[test]
fn a_doubtful_encoding_is_named_beside_the_faults() {
    let damaged = [b"Loads \xe9\n", BUSES.as_bytes()].concat();
    Folder::new().with("buses.csv", damaged).solve().assert_refused(&["buses.csv: not UTF-8"]);
    Folder::new()
        .with("buses.csv", BUSES.replace("007", "0\0"))
        .solve()
        .assert_refused(&["not text"]);
    let pasted = Folder::new().edited("study.toml", "\"Two loads\"", "“Two loads”");
    pasted.solve().assert_refused(&["line 2", "curly quotes"]);
}

#[test]
fn rows_are_numbered_as_in_an_editor() {
    let buses = format!("Title\n\n{}", BUSES.replace("\nSüd,12.5", "\n\n\nSüd,-1"));
    let run = Folder::new().with("buses.csv", buses.replace('\n', "\r\n")).solve();
    run.assert_refused(&["buses.csv, row 8"]);
}

#[test]
fn paths_with_spaces_and_backslashes() {
    for path in [r#""my data\lines.csv""#, r#""my data\\lines.csv""#, r"'my data\lines.csv'"] {
        let folder = Folder::new().with("lines.csv", "").with("my data/lines.csv", LINES);
        assert_as_clean(folder.edited("study.toml", "\"lines.csv\"", path));
    }
}

#[test]
fn sheets_of_a_workbook() {
    let folder = |lines| {
        let folder = Folder::new().with("feeder.xlsx", WORKBOOK);
        folder.edited("study.toml", "buses.csv", "feeder.xlsx").edited(
            "study.toml",
            "lines.csv",
            lines,
        )
    };
    assert_as_clean(folder("feeder.xlsx#Spans"));
    assert_as_clean(folder("feeder.xlsx"));
    folder("feeder.xlsx#lines").solve().assert_refused(&[
        "no sheet \"lines\"",
        "\"Spans\"",
        "#SHEET",
    ]);
    let cut_off = folder("feeder.xlsx#Spans").with("feeder.xlsx", &WORKBOOK[..900]);
    cut_off.solve().assert_refused(&["feeder.xlsx", "cannot be read"]);
}

#[test]
fn what_is_ambiguous_is_refused() {
    let refused =
        |buses: String, parts| Folder::new().with("buses.csv", buses).solve().assert_refused(parts);
    refused(BUSES.replace("12.5", "12").replace("1200.5", "\"1,200\""), &["row 3", "1200 or 1.2"]);
    refused(BUSES.replace("1200.5", "1200,5"), &["row 3", "beyond the last column"]);
    refused(BUSES.replace("007", "\"007"), &["row 3", "not closed"]);
}

#[test]
fn extra_columns_get_one_warning() {
    let lines = "id,from,to,owner,built\n1,s,007,us,1970\n2,007,Süd,us,1985\n";
    let run = Folder::new().with("lines.csv", lines).solve();
    run.assert_warned(&["lines.csv", "\"owner\", \"built\""]);
    assert_eq!(run.stderr.lines().count(), 1);
}

#[test]
fn values_in_the_wrong_unit_get_a_warning() {
    let buses = |buses: String| Folder::new().with("buses.csv", buses).solve();
    buses(BUSES.replace("12.5", "12500")).assert_warned(&["row 2", "volts"]);
    buses(BUSES.replace("1200.5", "1.2").replace("300", "0.3")).assert_warned(&["row 3", "MW"]);
    let per_cent = Folder::new().extended("[operation]\nvoltage_max = 105").solve();
    per_cent.assert_warned(&["line 14", "per cent"]);
}

#[test]
fn the_manual_has_the_schema_and_every_key_in_it() {
    let docs = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs");
    let read = |name: &std::path::Path| std::fs::read_to_string(docs.join(name)).unwrap();
    let schema = Folder::new().run(&["schema"]).json();
    let stored: serde_json::Value = read("study.schema.json".as_ref()).parse().unwrap();
    assert!(schema == stored, "run `gridharden schema > docs/study.schema.json`");
    let manual = read("study-file.md".as_ref());
    let mut tables = vec![&schema];
    while let Some(table) = tables.pop() {
        for (key, value) in table["properties"].as_object().into_iter().flatten() {
            let is_named = [format!("`{key}`"), format!("{key}]")].map(|at| manual.contains(&at));
            assert!(is_named.contains(&true), "docs/study-file.md does not describe `{key}`");
            tables.extend([value, &value["items"]]);
        }
    }
}
