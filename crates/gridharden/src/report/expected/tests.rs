use super::hazard::classes;
use super::rows::{ratio, signed};
use crate::report::figures::whole;
use crate::result::{Assumption, Solution, Status};
use crate::{Curve, Objective, Options, Report, Study, solve};

const STUDY: &str = r#"
    threat = { line_failures = 1, failure_rate_per_km = 0.2, storm = [{ name = "gale", annual_rate = 2 }] }
    operation = { hours_per_period = 5, value_of_lost_load = 3 }
    economics = { discount_rate = 0.05, years = 20 }
    [hardening]
    objective = "expected"
    budget = 500
    measure = [{ name = "poles", cost_per_km = 400, effectiveness = 0.5 }]
    [network]
    buses = [{ id = "s", kv = 11, source = true }, { id = "a", kv = 11, p_kw = 90 }, { id = "b", kv = 11, p_kw = 9 }]
    lines = [{ id = "sa", from = "s", to = "a", length_km = 1 }, { id = "ab", from = "a", to = "b", length_km = 1 }]
"#;

fn solved() -> (Study, Solution) {
    let study = Study::from_toml(STUDY).unwrap();
    let solution = solve(&study, &Options::default()).unwrap();
    (study, solution)
}

/// The text and the page of `solution`, alone and as a sweep.
fn shown(study: &Study, solution: &Solution) -> [String; 4] {
    let sweep = std::slice::from_ref(solution);
    [
        solution.to_string(),
        Report::new(study, solution).unwrap().html(),
        Curve::new(sweep).to_string(),
        Report::of_sweep(study, sweep).unwrap().html(),
    ]
}

#[test]
fn an_estimate_shows_its_interval_and_is_never_called_proved() {
    let (study, mut solution) = solved();
    assert!(shown(&study, &solution).iter().all(|text| text.to_lowercase().contains("optimal")));
    solution.status = Status::Estimated;
    for ends in [[solution.objective; 2], [101.5, 123.5]] {
        solution.objective_interval = Some(ends);
        for text in shown(&study, &solution).map(|text| text.to_lowercase()) {
            assert!(text.contains("estimated"), "{text}");
            assert!(!text.contains("proved") && !text.contains("optimal"), "{text}");
            assert_eq!(text.contains("101.5 to 123.5"), ends[0] < ends[1], "{text}");
        }
    }
}

#[test]
fn an_example_marks_only_the_figures_that_rest_on_it() {
    let (study, mut solution) = solved();
    assert_eq!(solution.assumptions, []);
    assert!(!solution.to_string().contains('*') && !shown(&study, &solution)[1].contains('†'));
    for (key, cost, loss) in [("cost", true, false), ("annual_rate", false, true)] {
        solution.assumptions = vec![Assumption { key: key.into(), note: "A guess.".into() }];
        let [text, page, ..] = shown(&study, &solution);
        let stars = ["Cost*", "Shed, kWh*", "Benefit*", "A guess."].map(|own| text.contains(own));
        assert_eq!(stars, [cost, loss, true, true], "{text}");
        let labels = ["Cost", "Yearly loss after", "Net present value"];
        assert_eq!(labels.map(|own| page.contains(&format!("<dt>{own}<a"))), [cost, loss, true]);
    }
}

#[test]
fn a_result_of_another_study_or_objective_is_refused() {
    let (study, solution) = solved();
    let other = Study::from_toml(&STUDY.replace("poles", "cable")).unwrap();
    let message = Report::new(&other, &solution).unwrap_err().to_string();
    assert!(message.contains(r#"there is no measure "poles""#), "{message}");
    let worst = solve(&study.clone().with_objective(Objective::WorstCase), &Options::default());
    let message = Report::of_sweep(&study, &[solution, worst.unwrap()]).unwrap_err().to_string();
    assert!(message.contains("mix the worst case"), "{message}");
}

#[test]
fn a_hazard_is_classed_by_differences_or_by_ratios() {
    assert_eq!(classes(&[0.0, 3.0, 1.0, 3.0]), [[1.0; 2], [3.0; 2]]);
    let even = [30.0, 31.0, 35.0, 39.0, 43.0, 47.0, 50.0];
    assert_eq!(classes(&even), [[30.0, 31.0], [35.0; 2], [39.0; 2], [43.0; 2], [47.0, 50.0]]);
    let wide = [1e-4, 2e-4, 2e-3, 2e-2, 0.2, 2.0, 10.0];
    assert_eq!(classes(&wide), [[1e-4, 2e-4], [2e-3; 2], [2e-2; 2], [0.2; 2], [2.0, 10.0]]);
}

#[test]
fn rounding_never_turns_a_loss_into_a_gain() {
    assert_eq!([0.999, 1.0, -0.5].map(ratio), ["0.99", "1.00", "-0.50"]);
    assert_eq!([-1234.4, -1e-9].map(|value| signed(whole, value)), ["-1,234", "0.0"]);
}
