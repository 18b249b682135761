//! The report of a study with ties, blocks and things to build.

use super::Report;
use crate::testing::{Enumeration, Feeder, assert_close, seeds};
use crate::{Isolation, Options, Study, assess, assess_damage, solve};

/// Two arms, `s-a-b-c` and `s-d`, with a tie from `c` to `d`. `ab` has no switch.
const RING: &str = r#"
    threat.line_failures = 1
    hardening.budget = 1
    operation = { switching = true, isolation = "switches" }
    [network]
    buses = [
        { id = "s", kv = 11, source = true }, { id = "a", kv = 11, p_kw = 1 },
        { id = "b", kv = 11, p_kw = 2 }, { id = "c", kv = 11, p_kw = 40 }, { id = "d", kv = 11, p_kw = 8 },
    ]
    lines = [
        { id = "sa", from = "s", to = "a" }, { id = "ab", from = "a", to = "b" },
        { id = "bc", from = "b", to = "c", switch = true }, { id = "sd", from = "s", to = "d" },
        { id = "tie", from = "c", to = "d", closed = false },
    ]
    storage = [{ id = "battery", bus = "d", p_max_kw = 8, energy_kwh = 8, candidate = true }]
"#;

#[test]
fn the_steps_isolate_first_and_close_last() {
    let study = Study::from_toml(RING).unwrap();
    let solution = assess_damage(&study, &["ab"]).unwrap();
    assert!(solution.to_string().contains("isolate the dark buses, close tie"), "{solution}");
    // The result says how it was operated, whatever the study's file says.
    let plain = study.with_switching(false).unwrap().with_isolation(Isolation::Line);
    let report = Report::new(&plain, &solution).unwrap();
    let table = report.tables().into_iter().find(|table| table.name == "switching").unwrap();
    let steps: Vec<_> = table.rows.iter().map(|row| format!("{} {}", row[6], row[7])).collect();
    assert_eq!(steps, [r#""isolate" "sa""#, r#""isolate" "bc""#, r#""close" "tie""#]);
    let map = report.map_svg();
    assert!(["Dark block", "Opened switch", "Closed tie"].iter().all(|key| map.contains(key)));
}

#[test]
fn a_candidate_is_shown_only_where_it_is_built() {
    let study = Study::from_toml(RING).unwrap();
    let map = |plan: &[&str]| {
        Report::new(&study, &assess(&study, plan, &Options::default()).unwrap()).unwrap().map_svg()
    };
    assert!(!map(&[]).contains("battery"));
    assert!(map(&["battery"]).contains("New storage"));
}

#[test]
fn switching_that_the_study_does_not_allow_is_refused() {
    let study = Study::from_toml(RING).unwrap();
    let mut solution = assess_damage(&study, &[""; 0]).unwrap();
    solution.switching.as_mut().unwrap().close.push("tie".into());
    let refusal = Report::new(&study, &solution).unwrap_err().to_string();
    assert!(refusal.contains("its switching is not possible"), "{refusal}");
}

#[test]
fn the_plan_that_ignores_switching_is_that_of_plain_enumeration() {
    let (mut compared, mut worse) = (0, 0);
    for seed in seeds(60) {
        let (study, exact) = (Feeder::switched(seed).study(), Options::default().gap(1e-9));
        let solution = solve(&study, &exact).unwrap();
        let Some(fixed) = solution.without_switching else { continue };
        let Some(switched) = fixed.if_switched else { continue };
        let best = Enumeration::new(&study.clone().switched(false)).optimum(study.budget);
        assert_close(fixed.assessment.objective, best, seed);
        let ids: Vec<_> = fixed.plan.projects.iter().flat_map(|project| &project.items).collect();
        assert_close(switched.objective, assess(&study, &ids, &exact).unwrap().objective, seed);
        compared += 1;
        worse += usize::from(best > solution.objective + 1e-3);
    }
    assert!(compared > 20 && worse > 3, "{compared} {worse}");
}

#[test]
fn the_smallest_of_many_islands_share_a_row() {
    let rows = |row: fn(usize) -> String| (1..=40).map(row).collect::<Vec<_>>().join(", ");
    let buses = rows(|bus| format!("{{ id = {bus}, kv = 11, p_kw = {bus} }}"));
    let lines = rows(|bus| format!("{{ id = 'L{bus}', from = 0, to = {bus} }}"));
    let text = format!(
        "[network]\nbuses = [{{ id = 0, kv = 11, source = true }}, {buses}]\nlines = [{lines}]"
    );
    let study = Study::from_toml(&text).unwrap();
    let damage: Vec<_> = (1..=40).map(|bus| format!("L{bus}")).collect();
    let html = Report::new(&study, &assess_damage(&study, &damage).unwrap()).unwrap().html();
    assert_eq!(html.matches("<tr data-island").count(), 30);
    assert!(html.contains(">11 more<") && html.contains(">55.0<"));
}
