//! The report against the result that it shows, on seeded feeders and on awkward shapes.

use std::collections::HashMap;
use std::fmt::Write;

use serde_json::Value;

use super::svg::Point;
use super::{Report, Table};
use crate::network::BusId;
use crate::testing::{Feeder, assert_close, seeds};
use crate::{Options, Study, Target, assess, assess_damage, solve, solve_for_target};

fn solved(study: &Study) -> Report {
    Report::new(study, &solve(study, &Options::default().threads(1)).unwrap()).unwrap()
}

fn intact(study: &Study) -> Report {
    Report::new(study, &assess_damage(study, &[""; 0]).unwrap()).unwrap()
}

fn records(table: &Table) -> impl Iterator<Item = HashMap<&str, &Value>> {
    table.rows.iter().map(|row| table.columns.iter().copied().zip(row).collect())
}

/// A study in which bus `i + 1` hangs on `parents[i]`. `more` gives a bus further columns.
fn tree(parents: &[usize], more: impl Fn(usize) -> String) -> Study {
    let mut text = String::from("[network]\nbuses = [\n");
    for bus in 0..=parents.len() {
        let (source, more) = (bus == 0, more(bus));
        writeln!(text, "{{ id = {bus}, kv = 11, p_kw = 1, source = {source}{more} }},").unwrap();
    }
    text += "]\nlines = [\n";
    for (line, parent) in parents.iter().enumerate() {
        writeln!(text, "{{ id = \"L{line}\", from = {parent}, to = {} }},", line + 1).unwrap();
    }
    Study::from_toml(&(text + "]\n[hardening]\nbudget = 0\n")).unwrap()
}

fn points(report: &Report) -> Vec<Point> {
    let buses = 0..report.contents().study.network.buses().len();
    buses.map(|bus| report.contents().layout.at(BusId::new(bus))).collect()
}

#[test]
fn the_tables_add_up_to_the_result() {
    for (seed, feeder) in
        seeds(60).flat_map(|seed| [(seed, Feeder::new(seed)), (seed, Feeder::switched(seed))])
    {
        let study = feeder.study();
        let report = solved(&study);
        let (solution, tables) = (&report.contents().solutions[0], report.tables());
        let own =
            |row: &HashMap<&str, &Value>| row["case"] == "with_plan" && row["storm"].is_null();
        let number = |cell: &Value| cell.as_f64().unwrap();
        let close = |found: f64, expected: f64, what: &str| {
            assert!(
                (found - expected).abs() < 1e-3,
                "seed {seed}, {what}: {found}, not {expected}"
            );
        };
        close(records(&tables[0]).map(|row| number(row["cost"])).sum(), solution.plan.cost, "cost");
        let shed = records(&tables[1]).filter(own).map(|row| number(row["shed"]));
        close(shed.sum(), solution.objective, "shed");

        let (mut balances, mut lost) = (HashMap::<_, [f64; 2]>::new(), 0.0);
        for row in records(&tables[2]).filter(own) {
            let power = [number(row["p_kw"]), number(row["q_kvar"])];
            if row["term"] == "shed" {
                lost += power[0] * number(row["probability"]) * study.operation.hours_per_period;
                continue;
            }
            let sign = if row["term"] == "served" { -1.0 } else { 1.0 };
            let key = ["island", "scenario", "period"].map(|column| row[column].to_string());
            let balance = balances.entry(key).or_default();
            (0..2).for_each(|part| balance[part] += sign * power[part]);
        }
        balances.values().flatten().for_each(|&rest| close(rest, 0.0, "power balance"));
        close(lost, solution.worst_case_impact.unwrap().energy_kwh, "energy not served");
    }
}

#[test]
fn every_question_gives_a_page_and_files_with_finite_figures() {
    for seed in seeds(40) {
        let study = if seed % 2 == 0 { Feeder::new(seed) } else { Feeder::switched(seed) }.study();
        let stopped = Options::default().time_limit(std::time::Duration::ZERO);
        let results = [
            solve(&study, &Options::default()).unwrap(),
            solve(&study, &stopped).unwrap(),
            assess(&study, &[""; 0], &Options::default()).unwrap(),
            assess_damage(&study, &[&study.network.lines()[0].id]).unwrap(),
        ];
        let mut reports: Vec<_> =
            results.iter().map(|one| Report::new(&study, one).unwrap()).collect();
        reports.push(Report::of_sweep(&study, &results[..2]).unwrap());
        for report in reports {
            for (name, text) in report.files().into_iter().chain([("page".into(), report.html())]) {
                assert!(!text.contains("NaN") && !text.contains("inf "), "seed {seed}, {name}");
            }
        }
    }
}

#[test]
fn a_plan_that_is_not_proved_is_never_called_the_best() {
    let study = tree(&[0, 1, 1], |_| String::new()).with_line_failures(1).with_budget(1.0).unwrap();
    let mut solution = solve(&study, &Options::default()).unwrap();
    let claims = |solution| {
        let html = Report::new(&study, &solution).unwrap().html();
        ["No plan within the budget does better", ">Optimal<", "Not proved"]
            .map(|c| html.contains(c))
    };
    assert_eq!(claims(solution.clone()), [true, true, false]);
    solution.lower_bound = 0.5;
    assert_eq!(claims(solution.clone())[1..], [false, false]);
    solution.status = crate::Status::TimeLimit;
    assert_eq!(claims(solution.clone()), [false, false, true]);
    (solution.status, solution.upper_bound) = (crate::Status::Optimal, 1.5);
    assert!(Report::new(&study, &solution).unwrap().html().contains("at most 1.500"));
}

#[test]
fn the_page_says_whether_a_target_is_met() {
    let page = |study: Study| {
        let solution = solve_for_target(&study, Target::Kwh(1.0), &Options::default()).unwrap();
        Report::new(&study, &solution).unwrap().html()
    };
    let study = tree(&[0, 1], |_| String::new()).with_line_failures(1);
    assert!(page(study).contains("No cheaper plan meets the target of 1.000 kWh"));
    let weak =
        "[network]\nbuses = [{ id = 0, kv = 11, source = true }, { id = 1, kv = 11, p_kw = 9 }]
        lines = [{ id = \"L\", from = 0, to = 1, p_max_kw = 5 }]\n[hardening]\nbudget = 0";
    assert!(page(Study::from_toml(weak).unwrap()).contains("No plan meets the target"));
}

#[test]
fn the_page_says_when_a_result_leans_on_the_linear_model() {
    let verdicts = |p_kw: f64| {
        let text = format!(
            "[network]\nbuses = [{{ id = 0, kv = 1, source = true }}, {{ id = 1, kv = 1, p_kw = {p_kw} }}]
            lines = [{{ id = \"L\", from = 0, to = 1, r_ohm = 1, p_max_kw = 500 }}]
            [hardening]\nbudget = 0"
        );
        let html = intact(&Study::from_toml(&text).unwrap()).html();
        ["It holds", "The result leans on the linear model"].map(|verdict| html.contains(verdict))
    };
    assert_eq!([verdicts(10.0), verdicts(100.0)], [[true, false], [false, true]]);
}

#[test]
fn a_result_of_another_study_is_refused() {
    let study = tree(&[0, 1], |_| String::new());
    let solution = assess_damage(&study, &["L1"]).unwrap();
    let refusal = |other| Report::new(&other, &solution).unwrap_err().to_string();
    assert!(refusal(tree(&[0], |_| String::new())).contains("no line or generator \"L1\""));
    assert!(
        refusal(tree(&[0, 1], |_| ", weight = 2".into())).contains("sheds 2.000 kWh, not 1.000")
    );
}

#[test]
fn in_a_diagram_no_line_runs_through_a_bus_or_across_another_line() {
    for seed in seeds(40) {
        let report = intact(&Feeder::sized(seed, 10..80).study());
        let (forest, points) = (report.contents().study.network.forest(), points(&report));
        let links =
            forest.order().iter().filter_map(|&bus| Some((forest.uplink(bus)?.parent, bus)));
        let links: Vec<_> =
            links.map(|(up, bus)| (points[up.index()], points[bus.index()])).collect();
        for (index, point) in points.iter().enumerate() {
            assert!(!points[..index].contains(point), "seed {seed}: two buses at {point:?}");
        }
        // A line runs down its parent's column, then along its own row to the next column.
        for &([x, from], [_, to]) in &links {
            let on_the_way = |y: f64| y != from && (from.min(to)..=from.max(to)).contains(&y);
            assert!(!points.iter().any(|bus| bus[0] == x && on_the_way(bus[1])), "seed {seed}");
            let crosses =
                |(up, bus): &(Point, Point)| up[0] == x && up[1] != from && on_the_way(bus[1]);
            assert!(!links.iter().any(crosses), "seed {seed}");
        }
    }
}

#[test]
fn a_bus_without_coordinates_goes_between_or_beside_those_with() {
    let report = intact(&tree(&[0, 1, 2, 3, 1], |bus| match bus {
        0 => ", x = 5000, y = 9000".into(),
        2 => ", x = 0, y = 0".into(),
        3 => ", x = 5030, y = 9060".into(),
        _ => String::new(),
    }));
    let geography = report.contents().layout.geography.as_ref().unwrap();
    assert_eq!(geography.guessed, [false, true, true, false, true, true]);
    for (bus, expected) in [(1, [5010.0, 9020.0]), (2, [5020.0, 9040.0]), (3, [5030.0, 9060.0])] {
        (0..2).for_each(|i| assert_close(geography.positions[bus][i], expected[i], bus));
    }
    let points = points(&report);
    assert!(points[3][1] < points[0][1], "north is up");
    assert!((1..6).all(|bus| !points[..bus].contains(&points[bus])), "{points:?}");
}

#[test]
fn a_long_chain_is_drawn_on_a_small_stack() {
    let parents: Vec<usize> = (0..20_000).collect();
    let ends = |bus| if bus % 20_000 == 0 { format!(", x = {bus}, y = 1") } else { String::new() };
    for study in [tree(&parents, |_| String::new()), tree(&parents, ends)] {
        let draw = move || {
            let report = intact(&study);
            (report.map_svg(), points(&report))
        };
        let thread = std::thread::Builder::new().stack_size(256 << 10).spawn(draw);
        let (map, points) = thread.unwrap().join().unwrap();
        assert!(points.is_sorted_by(|a, b| a[0] < b[0]) && map.contains("Fed by the source"));
    }
}

#[test]
fn the_digest_changes_with_every_input_and_with_nothing_else() {
    let text = Feeder::new(1).toml();
    let study = || Study::from_toml(&text).unwrap();
    let reformatted = Study::from_toml(&format!("# a remark\n{}", text.replace(" = ", "  =  ")));
    assert_eq!(study().digest(), reformatted.unwrap().digest());
    let mut digests = vec![
        study().digest(),
        study().with_budget(123.0).unwrap().digest(),
        study().with_line_failures(77).digest(),
        study().with_value_of_lost_load(9.0).unwrap().digest(),
        Study::from_toml(&text.replacen("kv = 11", "kv = 11.000000000001", 1)).unwrap().digest(),
    ];
    digests.sort();
    digests.dedup();
    assert_eq!(digests.iter().map(String::len).collect::<Vec<_>>(), [64; 5]);
}
