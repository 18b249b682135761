//! Expected loss against cost and against return period, and the spread of simulated storms.

use super::plot::{Axis, Plot, line, swatch};
use crate::report::figures::kwh;
use crate::report::svg::{self, AMBER, BLUE, FAINT, GREEN, INK, MUTED, Path, Point, SLATE};
use crate::result::{Outcomes, ReturnLoss, Simulation, Solution, Status};

fn dot(colour: &str, filled: bool) -> String {
    let fill = if filled { colour } else { "#fff" };
    format!(r#"<circle r="4.5" fill="{fill}" stroke="{colour}" stroke-width="1.5"/>"#)
}

/// An interval between two points, one above the other.
fn whisker(low: Point, high: Point) -> String {
    let mut path = Path::through([low, high]);
    [low, high].into_iter().for_each(|[x, y]| path.add([[x - 4.0, y], [x + 4.0, y]]));
    format!(r#"<path d="{path}" stroke="{INK}" stroke-width="1.2"/>"#)
}

fn whisker_key() -> svg::Key {
    (whisker([0.0, 6.0], [0.0, -6.0]), "95 % interval".into())
}

fn storm_title(weighted: bool) -> &'static str {
    if weighted { "Shed of one storm, weighted kWh" } else { "Shed of one storm, kWh" }
}

pub(in crate::report) fn return_periods(curve: &[ReturnLoss], weighted: bool) -> String {
    let most = |figure: fn(&ReturnLoss) -> f64| curve.iter().map(figure).fold(0.0, f64::max);
    let plot = Plot::new(
        Axis::decades("Exceeded once in so many years", most(|at| at.years)),
        Axis::amount(storm_title(weighted), most(|at| at.without_plan.shed.max(at.with_plan.shed))),
    );
    let before = line(curve.iter().map(|at| plot.at(at.years, at.without_plan.shed)), SLATE, "5 4");
    let after = line(curve.iter().map(|at| plot.at(at.years, at.with_plan.shed)), BLUE, "none");
    let keys =
        [(swatch(SLATE, "5 4"), "Without plan".into()), (swatch(BLUE, "none"), "With plan".into())];
    plot.finish("The loss against the return period", &(after + &before), &keys)
}

/// What a plan must cost for each weighted kWh a year that it saves, to just repay itself.
/// There is no such figure where loads have weights, since money counts plain kWh.
fn break_even_price(solutions: &[Solution]) -> Option<f64> {
    solutions.iter().find_map(|solution| {
        let saved = solution.yearly.as_ref()?.saved.shed;
        (saved > 0.0).then_some(solution.economics?.benefit / saved).filter(|&price| price > 0.0)
    })
}

/// One plan beside no plan and the worst-case plan, or the plans of a sweep. Each point of a sweep
/// carries the place of its solution as `data-choose`, for the page.
pub(in crate::report) fn cost_against_loss(
    solutions: &[Solution],
    is_sweep: bool,
    weighted: bool,
) -> String {
    let before = solutions[0].yearly.as_ref().map_or(0.0, |yearly| yearly.without_plan.shed);
    let rival = solutions[0].comparison.as_ref().filter(|_| !is_sweep);
    let rival = rival.map(|both| [both.worst_case_plan.cost, both.with_worst_case_plan.expected]);
    let tops = solutions
        .iter()
        .map(|own| [own.plan.cost, own.objective_interval.map_or(own.objective, |ends| ends[1])]);
    let most = |axis: usize| tops.clone().chain(rival).map(|at| at[axis]).fold(0.0, f64::max);
    let title = if weighted { "Yearly loss, weighted kWh" } else { "Yearly loss, kWh" };
    let plot = Plot::new(Axis::amount("Cost", most(0)), Axis::amount(title, most(1).max(before)));
    let at = |solution: &Solution| plot.at(solution.plan.cost, solution.objective);

    let square = format!(r#"<path d="M-4-4h8v8h-8z" fill="{SLATE}"/>"#);
    let mut keys = vec![(square.clone(), "No plan".to_owned())];
    let mut marks = String::new();
    if let Some(price) = break_even_price(solutions).filter(|_| !weighted) {
        let end = most(0).min(before * price);
        marks += &line([plot.at(0.0, before), plot.at(end, before - end / price)], GREEN, "2 4");
        keys.push((swatch(GREEN, "2 4"), "Below this, a plan repays its cost".into()));
    }
    if is_sweep {
        let mut points: Vec<_> = solutions.iter().map(at).collect();
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        marks += &line([plot.at(0.0, before)].into_iter().chain(points), BLUE, "none");
    }
    marks += &svg::moved(plot.at(0.0, before), &square);
    if let Some([spent, loss]) = rival {
        let triangle = format!(r#"<path d="M0-7 7 5h-14z" fill="{AMBER}"/>"#);
        marks += &svg::moved(plot.at(spent, loss), &triangle);
        keys.push((triangle, "Worst-case plan".into()));
    }
    let mut has_intervals = false;
    for (index, solution) in solutions.iter().enumerate() {
        let spent = solution.plan.cost;
        if let Some([low, high]) = solution.objective_interval.filter(|ends| ends[0] < ends[1]) {
            marks += &whisker(plot.at(spent, low), plot.at(spent, high));
            has_intervals = true;
        }
        let mut point = dot(BLUE, solution.status == Status::Optimal);
        if is_sweep {
            let (budget, loss) = (solution.units.money(solution.budget), kwh(solution.objective));
            point = format!(
                r#"<g data-choose="{index}"><title>Budget {budget}: {loss} kWh a year</title><circle r="9" fill="none" pointer-events="all"/>{point}</g>"#
            );
        }
        marks += &svg::moved(at(solution), &point);
    }
    let name = if is_sweep { "A budget’s plan" } else { "This plan" };
    let is_cut_short = |own: &Solution| !matches!(own.status, Status::Optimal | Status::Estimated);
    let doubt = if solutions.iter().any(is_cut_short) { ", not proved" } else { ", estimated" };
    for (proved, note) in [(false, doubt), (true, "")] {
        if solutions.iter().any(|solution| (solution.status == Status::Optimal) == proved) {
            keys.insert(1, (dot(BLUE, proved), format!("{name}{note}")));
        }
    }
    keys.extend(has_intervals.then(whisker_key));
    plot.finish("The yearly loss against the cost", &marks, &keys)
}

/// The mean, the 95th percentile and the CVaR of the shed, each with its interval.
pub(in crate::report) fn storm_statistics(simulation: &Simulation, weighted: bool) -> String {
    let estimates = |own: &Outcomes| [own.shed.mean, own.shed.p95, own.shed.cvar95];
    let mut series = vec![("Without plan", FAINT, estimates(&simulation.without_plan))];
    if !simulation.plan.projects.is_empty() {
        series.push(("With plan", BLUE, estimates(&simulation.with_plan)));
    }
    let most = series.iter().flat_map(|own| own.2).map(|own| own.high).fold(0.0, f64::max);
    let mut groups = Axis::counting("", 3);
    groups.ticks.clear();
    let plot = Plot::new(groups, Axis::amount(storm_title(weighted), most));
    let (mut marks, mut keys) = (String::new(), Vec::new());
    for (place, (name, colour, estimates)) in (0..).zip(&series) {
        let offset = 0.3 * (f64::from(place) - (series.len() - 1) as f64 / 2.0);
        for (group, estimate) in (1..).zip(estimates) {
            let x = f64::from(group) + offset;
            let bar = Path::through([plot.at(x, 0.0), plot.at(x, estimate.value)]);
            marks += &format!(r#"<path d="{bar}" stroke="{colour}" stroke-width="36"/>"#);
            marks += &whisker(plot.at(x, estimate.low.max(0.0)), plot.at(x, estimate.high));
        }
        keys.push((format!(r#"<path d="M0-6h13v12H0z" fill="{colour}"/>"#), (*name).to_owned()));
    }
    for (group, name) in (1..).zip(["Mean", "95th percentile", "Mean of worst 5 %"]) {
        let [x, y] = plot.at(f64::from(group), 0.0);
        marks += &svg::text([x, y + 19.0], "middle", 12.0, MUTED, name);
    }
    keys.push(whisker_key());
    plot.finish("The shed of one storm, without the plan and with it", &marks, &keys)
}
