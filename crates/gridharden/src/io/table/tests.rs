//! A table as a planner keeps it gives the network of the clean table, or a message with its cell.

use std::fs;
use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::sheet::cell_name;
use crate::study::Study;

const BUSES: &str = "id,kv,p_kw,source\n1,12.5,,true\n2,12.5,1001,\n3,12.5,-300,\n4,12.5,40,\n";
const LINES: &str = "id,from,to,r_ohm,length_km,cost,closed,zone\n\
    a,1,2,0.5,1.524,12000,,west\nb,2,3,1,3.048,8000,,west\nc,2,4,,,,,\nt,3,4,,,,false,\n";

fn load(buses: impl AsRef<[u8]>, lines: impl AsRef<[u8]>) -> Result<Study, String> {
    let folder = tempfile::tempdir().unwrap();
    let study = "network = { buses = 'buses', lines = 'lines' }\nhardening.budget = 1";
    for (name, bytes) in
        [("buses", buses.as_ref()), ("lines", lines.as_ref()), ("s", study.as_ref())]
    {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    Study::load(folder.path().join("s")).map_err(|error| error.to_string())
}

#[track_caller]
fn assert_clean(buses: impl AsRef<[u8]>, lines: impl AsRef<[u8]>, warned: &[&str]) {
    let (clean, study) = (load(BUSES, LINES).unwrap(), load(buses, lines).unwrap());
    assert_eq!(study.network.buses(), clean.network.buses());
    assert_eq!(study.network.lines(), clean.network.lines());
    assert_mentions(&study.warnings().join("\n"), warned);
}

#[track_caller]
fn assert_refused(buses: impl AsRef<[u8]>, lines: impl AsRef<[u8]>, parts: &[&str]) {
    assert_mentions(&load(buses, lines).map(|_| ()).unwrap_err(), parts);
}

#[track_caller]
fn assert_mentions(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "no {part:?} in:\n{text}"));
}

fn edited(text: &str, changes: &[(&str, &str)]) -> String {
    changes.iter().fold(text.to_owned(), |text, (old, new)| {
        assert!(text.contains(old), "no {old} in {text}");
        text.replace(old, new)
    })
}

/// Each sheet is a name, its rows as CSV, and a merged range. A name with `~` is hidden. A cell
/// that starts with `<` is XML, and one with `'` is text; style 1 is a date and 2 is per cent.
fn workbook(sheets: &[(&str, &str, &str)]) -> Vec<u8> {
    let styles = r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="9"/></cellXfs></styleSheet>"#;
    let kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |id: usize, part: &str, target: &str| {
        format!(r#"<Relationship Id="r{id}" Type="{kind}/{part}" Target="{target}"/>"#)
    };
    let root = link(0, "officeDocument", "xl/workbook.xml");
    let mut parts = vec![("xl/styles.xml".to_owned(), styles.to_owned())];
    let (mut list, mut links) = (String::new(), String::new());
    for (id, (name, rows, merged)) in sheets.iter().enumerate() {
        let state = if name.contains('~') { "hidden" } else { "visible" };
        list += &format!(r#"<sheet name="{name}" sheetId="{id}" state="{state}" r:id="r{id}"/>"#);
        links += &link(id, "worksheet", &format!("worksheets/{id}.xml"));
        let mut xml = String::from("<worksheet><sheetData>");
        for (row, cells) in rows.lines().enumerate() {
            xml += "<row>";
            for (column, text) in cells.split(',').enumerate() {
                let rest = match text.strip_prefix('<') {
                    Some(rest) => rest.to_owned(),
                    None if text.parse::<f64>().is_ok() => format!("><v>{text}</v>"),
                    None => format!(r#"t="str"><v>{}</v>"#, text.trim_start_matches('\'')),
                };
                xml += &format!(r#"<c r="{}" {rest}</c>"#, cell_name(row + 1, column));
            }
            xml += "</row>";
        }
        xml += "</sheetData><mergeCells>";
        merged.split_whitespace().for_each(|at| xml += &format!(r#"<mergeCell ref="{at}"/>"#));
        parts.push((format!("xl/worksheets/{id}.xml"), xml + "</mergeCells></worksheet>"));
    }
    let book = format!(
        r#"<workbook xmlns:r="{kind}"><sheets>{list}</sheets><calcPr fullCalcOnLoad="1"/></workbook>"#
    );
    parts.push(("xl/workbook.xml".into(), book));
    for (name, links) in [("_rels/.rels", root), ("xl/_rels/workbook.xml.rels", links)] {
        parts.push((name.into(), format!("<Relationships>{links}</Relationships>")));
    }
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, xml) in parts {
        writer.start_file(name, SimpleFileOptions::default()).unwrap();
        writer.write_all(xml.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn sheet(rows: &str) -> Vec<u8> {
    workbook(&[("Sheet1", rows, "")])
}

#[test]
fn headings_as_people_write_them() {
    for header in [
        "Bus,Voltage (kV),Load (kW),Slack",
        "Node No.,Base kV,kW,Is source",
        "NAME,vn_kv,PeakLoad_2025_kW,Substation",
    ] {
        assert_clean(edited(BUSES, &[("id,kv,p_kw,source", header)]), LINES, &["as `p_kw`"]);
    }
    let header = "Line ID,From Bus,To node,R (Ω),Line length [km],Cost (USD),Status,zone";
    let lines = edited(LINES, &[("id,from,to,r_ohm,length_km,cost,closed,zone", header)]);
    assert_clean(BUSES, lines, &["\"From Bus\" as `from`", "\"Status\" as `closed`"]);
}

#[test]
fn units_are_converted() {
    let megawatts = [("p_kw", "Load (MW)"), ("1001", "1.001"), ("-300", "-0.3"), (",40", ",0.04")];
    assert_clean(edited(BUSES, &megawatts), LINES, &["times 1000"]);
    assert_clean(edited(BUSES, &[("kv", "Voltage (V)"), ("12.5", "12500")]), LINES, &[]);
    assert_clean(edited(BUSES, &[("1001", "1.001 MW"), (",40", ",40kW")]), LINES, &[]);
    let feet = [("length_km", "Length (ft)"), ("1.524", "5000"), ("3.048", "10000")];
    assert_clean(BUSES, edited(LINES, &feet), &["times 0.0003048"]);
    let thousands = [("cost", "Cost ($k)"), ("12000", "12"), ("8000", "8")];
    assert_clean(BUSES, edited(LINES, &thousands), &["budget"]);
    let per_length = [("r_ohm", "R (ohm/kft)"), ("0.5,", "0.1,"), ("3,1,", "3,0.1,")];
    assert_clean(BUSES, edited(LINES, &per_length), &["length"]);
}

#[test]
fn a_second_row_of_the_header() {
    assert_clean(edited(BUSES, &[("source\n", "source\n-,kV,[kW],y/n\n")]), LINES, &[]);
    let feet = [
        ("length_km", "Length"),
        ("zone\n", "zone\n,,,Ω,ft,$,,\n"),
        ("1.524", "5000"),
        ("3.048", "10000"),
    ];
    assert_clean(BUSES, edited(LINES, &feet), &["Length ft"]);
    let tiers = edited(LINES, &[("from,to", "Bus,"), ("zone\n", "zone\n,From,To\n")]);
    assert_clean(BUSES, workbook(&[("a", &tiers, "A1:A2 B1:C1 D1:D2")]), &[]);
    let at_odds = edited(BUSES, &[("source\n", "source\n,kV,MW,\n")]);
    assert_refused(at_odds, LINES, &["cell C1", "unit"]);
}

#[test]
fn a_heading_is_never_guessed() {
    assert_refused(BUSES, edited(LINES, &[("length_km", "Length")]), &["cell E1", "no unit"]);
    assert_refused(BUSES, edited(LINES, &[("r_ohm", "R (pu)")]), &["cell D1", "in ohm"]);
    assert_refused(edited(BUSES, &[("p_kw", "Load (kVA)")]), LINES, &["cell C1", "in kW"]);
    let years = "id,kv,source,Load 2025 (kW),Load 2030 (kW)\n1,12.5,true,1,2";
    assert_refused(years, LINES, &["two columns `p_kw`", "D1", "E1"]);
}

#[test]
fn other_columns_do_not_displace_a_fields_own() {
    let extra = |text: &str, headings: &str, cells: &str| {
        text.replace('\n', &format!(",{cells}\n")).replacen(cells, headings, 1)
    };
    let buses = extra(BUSES, "Name,Load (MW),Easting,Longitude", "z,7,8,9");
    let lines = extra(LINES, "Rating (A),Exposed,x,y", "400,partly,8,9");
    assert_clean(buses, lines, &["\"Name\", \"Load (MW)\"", "Rating (A)", "\"Exposed\""]);
}

#[test]
fn words_for_true_false_and_nothing() {
    for yes in ["WAHR", "Vrai", "sí", "x"] {
        assert_clean(edited(BUSES, &[("true", yes)]), LINES, &[]);
    }
    for [closed, open] in [["Closed", "Open"], ["N.C.", "N/O"], ["ja", "FALSCH"]] {
        let lines = edited(LINES, &[("12000,", &format!("12000,{closed}")), ("false", open)]);
        assert_clean(BUSES, lines, &[]);
    }
    assert_clean(
        BUSES,
        edited(LINES, &[("closed", "Normally open"), ("false", "yes")]),
        &["swapped"],
    );
    assert_clean(BUSES, edited(LINES, &[("c,2,4,,,,,", "c,2,4,NA,-,n/a,–,-")]), &[]);
    assert_refused(BUSES, edited(LINES, &[("false", "x")]), &["cell G5", "true or false"]);
}

#[test]
fn numbers_and_ids_as_programs_save_them() {
    assert_clean(edited(BUSES, &[("-300", "(300)"), ("\n2,", "\n=\"2\",")]), LINES, &[]);
    assert_clean(BUSES, edited(LINES, &[(",2,", ",2.0,")]), &[]);
    assert_clean(edited(BUSES, &[(",12.5", ".0,12.5")]), LINES, &[]);
    let sections = load(format!("{BUSES}5.0,12.5,,\n5.1,12.5,,"), LINES).unwrap();
    assert_eq!(sections.network.buses()[4].id, "5.0");
    let dated = load(BUSES, edited(LINES, &[("\na,", "\n2-Jan,")])).unwrap();
    assert_mentions(&dated.warnings().join("\n"), &["cell A2", "date"]);
}

#[test]
fn a_mark_that_may_part_thousands() {
    let euros = edited(LINES, &[("12000", "12.000 €"), ("8000", "8.000 €")]);
    assert_clean(BUSES, sheet(&euros), &["cell F2", "thousands"]);
    assert_refused(BUSES, euros, &["cell F2", "12000 or 12"]);
    assert_refused(
        BUSES,
        sheet(&edited(LINES, &[("12000", "'12.000")])),
        &["cell F2", "thousands"],
    );
}

#[test]
fn notes_are_left_out_and_named() {
    for note in [
        "\nDraft",
        "Source: survey, 2025",
        "Checked by:,J. Smith,,",
        ",* at peak,,",
        "\nEstimates only, see the report",
    ] {
        assert_clean(format!("{BUSES}{note}"), format!("{LINES}{note}"), &["notes", "cell"]);
    }
    let beside =
        edited(BUSES, &[("1001,", "1001,,,to be checked"), ("\n3,", "\nNorth feeder\n3,")]);
    assert_clean(&beside, LINES, &["cell F3", "North feeder"]);
    assert_clean(sheet(&beside), LINES, &["cell F3"]);
    assert_clean(edited(BUSES, &[("\n3,", "\nid,kv,p_kw,source\n---,---\n3,")]), LINES, &[]);
    assert_refused(format!("{BUSES}5"), LINES, &["`kv` is missing"]);
}

#[test]
fn totals_are_left_out_wherever_they_stand() {
    for row in [
        "Feeder total,12.5,741,",
        "Summe,,700,",
        ",,741,",
        "All,,741,",
        "All,12.5,741,",
        "TOTAL,50,741,1",
    ] {
        assert_clean(format!("{BUSES}{row}\nNotes: none"), LINES, &["row 6", "totals"]);
    }
    let buses = edited(BUSES, &[("\n4,", "\nSubtotal,12.5,701,\n4,")]);
    assert_clean(
        buses,
        format!("{LINES}Total,,,1.5,4.572,20000,,"),
        &["lines, row 6", "buses, row 5"],
    );
    let refinery = load(format!("{BUSES}Total,12.5,741,"), format!("{LINES}total,4,Total,1.5,,,,"));
    assert_eq!(refinery.unwrap().network.buses()[4].p_kw, 741.0);
}

#[test]
fn a_merged_cell_counts_for_all_its_rows() {
    let buses = format!("Loads\n{}", BUSES.replace("12.5", "").replacen("1,", "1,12.5", 1));
    let lines = edited(LINES, &[("8000,,west", "8000,,"), ("c,2", "c,")]);
    assert_clean(
        workbook(&[("a", &buses, "A1:D1 B3:B6")]),
        workbook(&[("a", &lines, "H2:H3 B3:B4")]),
        &[],
    );
    let shared = load(BUSES, workbook(&[("a", LINES, "F3:F4")])).unwrap();
    assert_mentions(&shared.warnings().join("\n"), &["cell F4", "merged"]);
}

#[test]
fn a_cell_without_a_value_is_named() {
    for (cell, cause) in [
        ("<><f>1+1</f><v></v>", "formula"),
        ("<><f>1+1</f><v>0</v>", "formula"),
        ("<t=\"e\"><v>#REF!</v>", "#REF!"),
        ("<s=\"1\"><v>46024</v>", "date or time (2026-01-02)"),
    ] {
        assert_refused(sheet(&edited(BUSES, &[("1001", cell)])), LINES, &["cell C3", cause]);
        assert_refused(BUSES, sheet(&edited(LINES, &[("west", cell)])), &["cell H2", cause]);
    }
    assert_refused(BUSES, edited(LINES, &[("west", "#NV")]), &["cell H2", "#NV"]);
    let calculated =
        [("1001", "<><f>1+1000</f><v>1001</v>"), (",,true", ",<t=\"str\"><f>\"\"</f><v></v>,true")];
    assert_clean(sheet(&edited(BUSES, &calculated)), LINES, &[]);
}

#[test]
fn per_cent_is_divided_once() {
    for cell in ["5", "5 %", "<s=\"2\"><v>0.05</v>"] {
        let lines = sheet(&format!("id,from,to,Failure probability (%)\na,1,2,{cell}"));
        let study = load(BUSES, lines).unwrap();
        assert_eq!(study.network.lines()[0].exposure.failure_probability, Some(0.05), "{cell}");
    }
}

#[test]
fn the_sheet_that_holds_the_table_is_found() {
    let old = BUSES.replace("1001", "9");
    assert_clean(workbook(&[("old~", &old, ""), ("b", "", ""), ("c", BUSES, "")]), LINES, &[]);
    let all =
        workbook(&[("Read me", "Made in May", ""), ("Loads", BUSES, ""), ("Spans", LINES, "")]);
    assert_clean(&all, &all, &["\"Loads\"", "\"Spans\""]);
    assert_refused(workbook(&[("a", &old, ""), ("b", BUSES, "")]), LINES, &["#SHEET"]);
}
