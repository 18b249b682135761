//! The worst case against the budget, with one curve for each threat of a sweep.

use std::collections::BTreeMap;

use super::plot::{Axis, Plot, line, swatch};
use crate::report::figures::kwh;
use crate::report::svg::{self, AMBER, BLUE, GREEN, INK, RED, SLATE};
use crate::result::{Solution, Status};
use crate::wording::counted;

const COLOURS: [&str; 5] = [BLUE, AMBER, GREEN, RED, SLATE];
/// One fewer than the colours, so that twenty curves all differ.
const MARKERS: [&str; 4] = [
    r#"circle r="4""#,
    r#"path d="M-3.5-3.5h7v7h-7z""#,
    r#"path d="M0-4.5 4.5 3.5h-9z""#,
    r#"path d="M0-5 5 0 0 5-5 0z""#,
];

/// Each point carries the place of its solution as `data-choose`, for the page.
pub(in crate::report) fn budget_curve(solutions: &[Solution]) -> String {
    let most = |figure: fn(&Solution) -> f64| solutions.iter().map(figure).fold(0.0, f64::max);
    let plot = Plot::new(
        Axis::amount("Budget", most(|solution| solution.budget)),
        Axis::amount("Worst-case shed, weighted kWh", most(|solution| solution.upper_bound)),
    );
    let mut curves: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (index, solution) in solutions.iter().enumerate() {
        let threat = (solution.line_failures, solution.generator_failures);
        curves.entry(threat).or_default().push((index, solution));
    }
    // The upper bound, since a search that was cut short may not have found the worst damage.
    let at = |solution: &Solution| plot.at(solution.budget, solution.upper_bound);
    let (mut lines, mut points, mut keys) = (String::new(), String::new(), Vec::new());
    for (number, ((line_failures, generator_failures), mut curve)) in curves.into_iter().enumerate()
    {
        let (colour, shape) = (COLOURS[number % COLOURS.len()], MARKERS[number % MARKERS.len()]);
        curve.sort_by(|a, b| a.1.budget.total_cmp(&b.1.budget));
        lines += &line(curve.iter().map(|(_, solution)| at(solution)), colour, "none");
        for (index, solution) in curve {
            let proved = solution.status == Status::Optimal;
            let (budget, shed) = (solution.units.money(solution.budget), kwh(solution.upper_bound));
            let point = format!(
                r#"<g data-choose="{index}"><title>Budget {budget}: at most {shed} kWh</title><circle r="9" fill="none" pointer-events="all"/>{}</g>"#,
                marker(shape, colour, proved)
            );
            points += &svg::moved(at(solution), &point);
        }
        let threat = [
            counted(line_failures, "line", "lines"),
            counted(generator_failures, "generator", "generators"),
        ];
        keys.push((swatch(colour, "none") + &marker(shape, colour, true), threat.join(", ")));
    }
    if solutions.iter().any(|solution| solution.status != Status::Optimal) {
        keys.push((marker(MARKERS[0], INK, false), "Not proved: an upper bound".into()));
    }
    plot.finish("The worst case against the budget", &(lines + &points), &keys)
}

fn marker(shape: &str, colour: &str, filled: bool) -> String {
    let fill = if filled { colour } else { "#fff" };
    format!(r#"<{shape} fill="{fill}" stroke="{colour}" stroke-width="1.5"/>"#)
}
