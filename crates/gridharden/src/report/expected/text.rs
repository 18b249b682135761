//! An expected loss for a planner, in the terminal.

use std::fmt::{self, Formatter};

use super::examples::{Figure, marked};
use super::rows::{self, by_worth, gain, interval, purchases, rate, ratio, sampled, signed, unit};
use super::work;
use crate::report::columns::{clipped, labelled, paragraph, wrapped};
use crate::report::figures::{cost, duration, gap, kwh, whole};
use crate::report::text::target_lines;
use crate::result::{
    Assumption, BothObjectives, Economics, PlanResult, Question, Solution, Status, YearlyLoss,
};
use crate::study::{EVERYDAY, Units};
use crate::wording::counted;

const MOST_MEASURES: usize = 5;
const MOST_PROJECTS: usize = 5;

pub(in crate::report) fn summary(
    f: &mut Formatter,
    solution: &Solution,
    yearly: &YearlyLoss,
) -> fmt::Result {
    plan(f, solution, yearly)?;
    losses(f, solution, yearly)?;
    projects(f, solution)?;
    comparison(f, solution)?;
    status(f, solution)?;
    examples(f, &solution.assumptions)?;
    write!(f, "\nThese are averages over many years. --json lists everything.")
}

pub(super) fn is_weighted(solution: &Solution) -> bool {
    let before = solution.yearly.as_ref().map(|yearly| yearly.without_plan);
    before.is_some_and(|own| (own.shed - own.energy_kwh).abs() > 1e-9 * own.shed)
}

/// The mark of a figure that rests on a default or an example.
pub(super) fn star(assumptions: &[Assumption], figure: Figure) -> &'static str {
    if marked(assumptions).contains(&figure) { "*" } else { "" }
}

pub(super) fn about(is_sampled: bool) -> &'static str {
    if is_sampled { "~" } else { "" }
}

fn row(f: &mut Formatter, label: &str, cells: &[impl AsRef<str>]) -> fmt::Result {
    let cells: String = cells.iter().map(|cell| format!(" {:>15}", cell.as_ref())).collect();
    writeln!(f, "{label:31}{cells}")
}

/// One line for each measure of `plan`.
pub(in crate::report) fn names_by_measure(plan: &PlanResult) -> Vec<String> {
    let purchases = purchases(plan);
    let each = purchases.iter().take(MOST_MEASURES).flat_map(|purchase| {
        let mut names: Vec<_> =
            purchase.projects.iter().map(|own| clipped(&own.name, 26)).collect();
        names[0] = format!("{}: {}", clipped(purchase.measure, 22), names[0]);
        wrapped(&names, 1)
    });
    let mut lines: Vec<_> = each.collect();
    match purchases.len().saturating_sub(MOST_MEASURES) {
        0 if lines.is_empty() => lines.push("nothing".into()),
        0 => {}
        more => lines.push(format!("and {}", counted(more, "more measure", "more measures"))),
    }
    lines
}

fn plan(f: &mut Formatter, solution: &Solution, yearly: &YearlyLoss) -> fmt::Result {
    let storms = yearly.causes.iter().filter(|cause| cause.hazard != EVERYDAY).count();
    let threat = match (storms, storms < yearly.causes.len()) {
        (0, true) => "everyday faults".into(),
        (_, true) => counted(storms, "storm", "storms") + " and everyday faults",
        (_, false) => counted(storms, "storm", "storms"),
    };
    labelled(f, "Threat", &[format!("{threat}, in an average year")])?;
    labelled(f, "Plan", &names_by_measure(&solution.plan))?;
    let units = &solution.units;
    let (label, spent) = (
        format!("Cost{}", star(&solution.assumptions, Figure::Cost)),
        units.money(solution.plan.cost),
    );
    let length = solution.plan.length_km().map(|km| format!(" for {}", units.length(km)));
    let spent = spent + &length.unwrap_or_default();
    match solution.target {
        None => labelled(
            f,
            &label,
            &[format!("{spent}, with a budget of {}", units.money(solution.budget))],
        )?,
        Some(target) => {
            labelled(f, &label, &[spent])?;
            let goal = format!(
                "a yearly loss of at most {} {}",
                kwh(target.shed),
                unit(is_weighted(solution))
            );
            let [_, verdict] = target_lines(target, solution);
            labelled(f, "Target", &[goal, verdict])?;
        }
    }
    if !solution.plan.projects.is_empty() {
        let lines = match solution.economics {
            Some(economics) => benefit(economics, units, about(sampled(solution)[2])),
            None => {
                vec!["not known: it needs a `value_of_lost_load` and [economics]".into()]
            }
        };
        let star = solution.economics.map_or("", |_| star(&solution.assumptions, Figure::Benefit));
        labelled(f, &format!("Benefit{star}"), &lines)?;
    }
    writeln!(f)
}

fn benefit(economics: Economics, units: &Units, about: &str) -> Vec<String> {
    let Economics { discount_rate, years, benefit, net_present_value, .. } = economics;
    let (benefit, years, rate) = (gain(units, benefit), cost(years), rate(discount_rate));
    let ratio = economics
        .benefit_cost_ratio
        .map(|own| format!("benefit-cost ratio {about}{}, ", ratio(own)));
    vec![
        format!("{about}{benefit} over {years} years, discounted at {rate}"),
        format!(
            "{}net present value {about}{}",
            ratio.unwrap_or_default(),
            gain(units, net_present_value)
        ),
    ]
}

fn losses(f: &mut Formatter, solution: &Solution, yearly: &YearlyLoss) -> fmt::Result {
    let columns = if solution.plan.projects.is_empty() { 1 } else { 3 };
    let weighted = is_weighted(solution);
    row(f, "In an average year", &["Without plan", "With plan", "Saved"][..columns])?;
    for own in rows::yearly(solution, weighted, "~") {
        let star = if own.marked { "*" } else { "" };
        row(f, &format!("  {}{star}", own.label), &own.cells[..columns])?;
    }
    if !yearly.return_periods.is_empty() {
        writeln!(
            f,
            "Shed of one storm, {}{}, which may come from a sample",
            unit(weighted),
            star(&solution.assumptions, Figure::Loss)
        )?;
    }
    for period in &yearly.return_periods {
        let cells = [period.without_plan.shed, period.with_plan.shed].map(kwh);
        let label = format!("  exceeded once in {} years", cost(period.years));
        row(f, &label, &cells[..columns.min(2)])?;
    }
    writeln!(f)
}

fn projects(f: &mut Formatter, solution: &Solution) -> fmt::Result {
    let (plan, units) = (&solution.plan, &solution.units);
    let Some(first) = plan.projects.iter().find_map(|project| project.saved) else { return Ok(()) };
    let mut row = |[name, measure, length, cost, saved, ratio]: [&str; 6]| {
        let (name, measure) = (clipped(name, 15), clipped(measure, 17));
        let line = format!("{name:15} {measure:17} {length:>11} {cost:>12} {saved:>13} {ratio:>7}");
        writeln!(f, "{}", line.trim_end())
    };
    let heading = match first.money {
        Some(_) => format!("Money a year{}", star(&solution.assumptions, Figure::Money)),
        None => format!("kWh a year{}", star(&solution.assumptions, Figure::Loss)),
    };
    let ratios = solution
        .economics
        .map(|_| format!("Ratio{}", star(&solution.assumptions, Figure::Benefit)));
    row(["Project", "Measure", "Length", "Cost", &heading, &ratios.unwrap_or_default()])?;
    let about = about(sampled(solution)[2]);
    for (_, project) in by_worth(plan).into_iter().take(MOST_PROJECTS) {
        let saved = project
            .saved
            .map(|own| own.money.map_or_else(|| signed(kwh, own.shed), |money| gain(units, money)));
        let ratio = project.economics.and_then(|own| own.benefit_cost_ratio).map(ratio);
        let [saved, ratio] =
            [saved, ratio].map(|own| own.map_or(String::new(), |own| format!("{about}{own}")));
        let length = project.length_km.map_or(String::new(), |km| units.length(km));
        row([
            &project.name,
            work(plan, project),
            &length,
            &units.money(project.cost),
            &saved,
            &ratio,
        ])?;
    }
    if plan.projects.len() > MOST_PROJECTS {
        let more = plan.projects.len() - MOST_PROJECTS;
        writeln!(f, "and {} more; these save the most for their cost", whole(more as f64))?;
    }
    writeln!(f)
}

fn comparison(f: &mut Formatter, solution: &Solution) -> fmt::Result {
    let Some(both) = &solution.comparison else { return Ok(()) };
    let all = [both.without_plan, both.with_plan, both.with_worst_case_plan];
    let title = format!("Both objectives, {}", unit(is_weighted(solution)));
    row(f, &title, &["Without plan", "This plan", "Worst-case plan"])?;
    let about = about(sampled(solution)[2]);
    let label = format!("  In an average year{}", star(&solution.assumptions, Figure::Loss));
    row(f, &label, &all.map(|own| format!("{about}{}", kwh(own.expected))))?;
    let worst = |own: BothObjectives| {
        let bound = if own.worst_case_status == Status::Optimal { "" } else { ">= " };
        format!("{bound}{}", kwh(own.worst_case))
    };
    let mut worst = all.map(worst);
    if both.has_partial_measures {
        worst[1] = format!(">= {}", kwh(both.with_plan.worst_case));
    }
    row(f, "  In the worst case", &worst)?;
    row(
        f,
        "  Cost",
        &[0.0, solution.plan.cost, both.worst_case_plan.cost].map(|own| solution.units.money(own)),
    )?;
    if both.has_partial_measures {
        writeln!(
            f,
            "The worst case takes every measure as never failing, which flatters this plan.\n\
             The worst-case plan pays each line's own `cost`, and not that of a measure."
        )?;
    }
    writeln!(f)
}

fn status(f: &mut Formatter, solution: &Solution) -> fmt::Result {
    let time = duration(solution.seconds);
    let (lower, upper) = (kwh(solution.lower_bound), kwh(solution.upper_bound));
    let gap = gap(solution.lower_bound, solution.upper_bound);
    let is_best = solution.question == Question::BestPlan;
    let mut lines = vec![match solution.status {
        Status::Optimal if lower != upper => format!("proved to a gap of {gap} in {time}"),
        Status::Optimal if is_best => format!("optimal, proved in {time}"),
        Status::Optimal => format!("the yearly loss is exact, found in {time}"),
        Status::Estimated => format!("ESTIMATED in {time}, with no proof"),
        Status::TimeLimit => format!("NOT proved: time limit after {time}, gap {gap}"),
        Status::Interrupted => format!("NOT proved: interrupted after {time}, gap {gap}"),
    }];
    if let Some([low, high]) = interval(solution) {
        lines.push(format!("95 % interval of the yearly shed: {} to {} kWh", kwh(low), kwh(high)));
    }
    if sampled(solution)[2] {
        lines.push("figures with ~ come from a sample".into());
    }
    if solution.status != Status::Optimal {
        lines.push(format!("for certain, this plan sheds at most {upper} kWh a year"));
    }
    if is_best {
        lines.push(format!("no plan within the budget gets below {lower} kWh a year"));
    }
    labelled(f, "Status", &lines)
}

pub(super) fn examples(f: &mut Formatter, assumptions: &[Assumption]) -> fmt::Result {
    if assumptions.is_empty() {
        return Ok(());
    }
    let notes = assumptions.iter();
    let notes = notes.flat_map(|own| paragraph(&format!("`{}`: {}", own.key, own.note)));
    let lead = "figures with * rest on these; give your own in their place".to_owned();
    labelled(f, "* Examples", &[lead].into_iter().chain(notes).collect::<Vec<_>>())
}
