use crate::study::Study;
use crate::{MonteCarlo, Options, simulate};

const STUDY: &str = r#"
    hardening = { budget = 1, committed = ["done"] }
    [network]
    buses = [
      { id = "s", kv = 11, source = true }, { id = "a", kv = 11, p_kw = 1 },
      { id = "b", kv = 11, p_kw = 10 }, { id = "c", kv = 11, p_kw = 100 },
      { id = "d", kv = 11 }, { id = "e", kv = 11 },
    ]
    lines = [
      { id = "own", from = "s", to = "a", failure_probability = 0.5, zone = "coast" },
      { id = "wood", from = "s", to = "b", length_km = 0.1, zone = "coast" },
      { id = "cable", from = "s", to = "c", length_km = 2, fragility = "cable", zone = "hill" },
      { id = "done", from = "s", to = "d" },
    ]
    generators = [{ id = "G", bus = "e", p_max_kw = 1, fragility = "cable", zone = "coast" }]
    [threat]
    line_fragility = "wood"
    failure_rate_per_km = 0.01
    storm = [
      { name = "gale", annual_rate = 3, intensity = 50 },
      { name = "100", hazard = "flood", return_period = 100, intensity = { coast = 9, hill = 1.5 } },
      { name = "10", hazard = "flood", return_period = 10, intensity = { coast = 0.5 } },
      { name = "ice", hazard = "ice", zones = ["hill"], failure_rate_per_km = 0.3 },
    ]
    [[fragility]]
    name = "wood"
    median = 65
    dispersion = 0.2
    span_m = 40
    [[fragility]]
    name = "cable"
    hazard = "flood"
    points = [[1, 0], [2, 0.5]]
"#;

#[test]
fn the_first_rule_that_applies_gives_the_faults() {
    let storms = Study::from_toml(STUDY).unwrap().storm_faults().unwrap();
    let half = std::f64::consts::LN_2;
    // The chance is Φ(ln(50 / 65) / 0.2), from Python's `statistics.NormalDist`.
    let poles = -2.5 * (1.0 - 0.09479021441720148_f64).ln();
    let expected = [
        (3.0, [half, poles, 0.02, 0.0, 0.0]),
        (0.01, [half, 0.001, -0.75_f64.ln(), 0.0, half]),
        (0.09, [half, 0.001, 0.0, 0.0, 0.0]),
        (1.0, [0.0, 0.0, 0.6, 0.0, 0.0]),
    ];
    for (own, (rate, faults)) in storms.iter().zip(expected) {
        assert!((own.storm.annual_rate - rate).abs() < 1e-15, "{own:?}");
        assert!(own.faults.iter().zip(faults).all(|(a, b)| (a - b).abs() < 1e-12), "{own:?}");
    }
    assert_eq!(storms.iter().map(|own| own.unrated.len()).collect::<Vec<_>>(), [1, 0, 0, 0]);
}

#[test]
fn a_simulated_storm_is_any_of_them_by_its_rate() {
    let study = Study::from_toml(STUDY).unwrap();
    let chances = study.failure_chances().unwrap();
    let exact: f64 = [1.0, 10.0, 100.0].iter().zip(chances).map(|(kw, p)| kw * p.unwrap()).sum();
    let drawn = simulate(&study, &[""; 0], &MonteCarlo::default(), &Options::default()).unwrap();
    let mean = drawn.without_plan.shed.mean;
    assert_eq!(drawn.samples, 10_000);
    assert!(mean.low < exact && exact < mean.high, "{exact} {mean:?}");
    assert!(mean.high - mean.low < 0.15 * exact, "{mean:?}");
}

#[test]
fn mistakes_are_named() {
    let cases = [
        ("[2, 0.5]", "[2, 50]", "write 95 % as 0.95"),
        ("[2, 0.5]", "[1, 0.5]", "must rise"),
        ("[2, 0.5]", "[2]", "pairs"),
        ("median = 65", "", "needs `median` and `dispersion`"),
        ("name = \"cable\"", "name = \"cable\"\nmedian = 1", "keep one"),
        ("name = \"cable\"\n    hazard = \"flood\"", "name = \"wood\"", "two curves"),
        ("line_fragility = \"wood\"", "line_fragility = \"wod\"", "did you mean \"wood\""),
        ("2, fragility = \"cable\"", "2, fragility = \"oak\"", "line \"cable\": `fragility`"),
        ("return_period = 10,", "return_period = 100,", "the same `return_period`"),
        ("return_period = 10,", "return_period = 10, annual_rate = 1,", "keep one"),
        ("{ coast = 0.5 }", "{ cost = 0.5 }", "zone \"cost\" of storm \"10\" matches no"),
        ("{ coast = 0.5 }", "{ coast = -1 }", "not negative"),
        ("length_km = 0.1,", "", "\"wood\" has no `length_km`, which the `span_m`"),
        ("intensity = 50", "intensity = 110", "110 mph is 49.2 m/s"),
        ("median = 65\n    dispersion = 0.2", "median = 145\ndispersion = 0.12", "in mph"),
        ("coast = 9,", "coast = 900,", "another unit"),
        ("\"gale\",", "\"gale\", hazard = \"Wind\",", "did you mean \"wind\""),
    ];
    assert!(!Study::from_toml(STUDY).unwrap().warnings.join("").contains("storm"));
    for (old, new, words) in cases {
        let study = Study::from_toml(&STUDY.replace(old, new));
        let said = study.and_then(|study| study.storm_faults().map(|_| study.warnings.join("\n")));
        let said = said.unwrap_or_else(|error| error.to_string());
        assert!(said.contains(words), "{new}: {said}");
    }
}
