//! What a plan is worth, as text: its worst case beside the alternatives, and its main projects.

use std::fmt::{self, Formatter};

use super::columns::{WIDTH, clipped};
use super::figures::{kwh, whole};
use crate::result::{Assessment, Impact, ProjectResult, Question, Solution, Status};
use crate::study::Units;

const CELL_WIDTH: usize = 15;
const STORM_ROWS: usize = 4;
const PROJECT_ROWS: usize = 5;
/// For what there was no time to work out.
const UNKNOWN: &str = "-";

/// A label on the left, and up to three figures on the right.
fn row(f: &mut Formatter, label: &str, cells: &[impl AsRef<str>]) -> fmt::Result {
    let width = WIDTH - 3 * (CELL_WIDTH + 1);
    let cells = cells.iter().map(|cell| format!(" {:>CELL_WIDTH$}", cell.as_ref()));
    writeln!(
        f,
        "{}",
        format!("{:width$}{}", clipped(label, width), cells.collect::<String>()).trim_end()
    )
}

/// One worst case in the comparison.
struct Column<'a> {
    heading: &'a str,
    cost: f64,
    shed: String,
    impact: Option<Impact>,
    /// One for each storm, if they were assessed under this plan.
    storms: Vec<Option<&'a Assessment>>,
}

/// A shed that is not proved to be the worst is marked as a least value.
fn shed(status: Status, value: f64) -> String {
    format!("{}{}", if status == Status::Optimal { "" } else { ">= " }, kwh(value))
}

fn columns(solution: &Solution) -> Vec<Column<'_>> {
    let has_plan = !solution.plan.projects.is_empty();
    let storms = solution.storms.iter();
    let before = solution.without_plan.as_ref().filter(|_| has_plan).map(|before| Column {
        heading: "Without plan",
        cost: 0.0,
        shed: shed(before.status, before.objective),
        impact: before.worst_case_impact,
        storms: storms.clone().map(|storm| storm.without_plan.as_ref()).collect(),
    });
    let after = Column {
        heading: match solution.question {
            Question::GivenDamage if !has_plan => "",
            _ if has_plan => "With plan",
            _ => "Without plan",
        },
        cost: solution.plan.cost,
        shed: own_shed(solution),
        impact: solution.worst_case_impact,
        storms: storms.map(|storm| storm.with_plan.as_ref()).collect(),
    };
    let ranked =
        solution.ranked_plan.as_ref().filter(|ranked| !ranked.plan.projects.is_empty() || has_plan);
    let ranked = ranked.map(|ranked| Column {
        heading: "Ranked plan",
        cost: ranked.plan.cost,
        shed: shed(ranked.assessment.status, ranked.assessment.objective),
        impact: Some(ranked.assessment.worst_case_impact),
        storms: Vec::new(),
    });
    before.into_iter().chain([after]).chain(ranked).collect()
}

/// The figures of a filing, for no plan, the plan and the plan that ranking buys.
pub(super) fn comparison(f: &mut Formatter, solution: &Solution) -> fmt::Result {
    let columns = columns(solution);
    // A row is left out if it has no figure at all.
    let mut line = |label: &str, cell: &dyn Fn(&Column) -> Option<String>| {
        let cells: Vec<_> = columns.iter().map(cell).collect();
        if cells.iter().all(Option::is_none) {
            return Ok(());
        }
        row(
            f,
            label,
            &cells.iter().map(|cell| cell.as_deref().unwrap_or(UNKNOWN)).collect::<Vec<_>>(),
        )
    };
    let title = match solution.question {
        Question::GivenDamage => "With this damage",
        _ => "In the worst case (one event)",
    };
    line(title, &|column| Some(column.heading.into()))?;
    line("Shed, weighted kWh", &|column| Some(column.shed.clone()))?;
    let mut storms: Vec<_> = solution.storms.iter().enumerate().collect();
    let worst = |own: &Option<Assessment>| own.as_ref().map_or(-1.0, |own| own.objective);
    storms.sort_by(|a, b| worst(&b.1.with_plan).total_cmp(&worst(&a.1.with_plan)));
    for &(index, storm) in storms.iter().take(STORM_ROWS) {
        line(&format!("  in {}", clipped(&storm.name, 26)), &|column| {
            let own = (*column.storms.get(index)?)?;
            Some(shed(own.status, own.objective))
        })?;
    }
    if storms.len() > STORM_ROWS {
        line(&format!("  and {} more", storms.len() - STORM_ROWS), &|_| Some(String::new()))?;
    }
    line("Not served, plain kWh", &|column| Some(kwh(column.impact?.energy_kwh)))?;
    line("Customers affected", &|column| column.impact?.customers_affected.map(whole))?;
    line("Customer minutes", &|column| column.impact?.customer_minutes.map(whole))?;
    let money = |amount: f64| solution.units.money(amount);
    let label = format!("Money, at {} a kWh", money(solution.value_of_lost_load.unwrap_or(0.0)));
    line(&label, &|column| column.impact?.money.map(money))?;
    if solution.ranked_plan.is_some() && columns.len() > 1 {
        line(
            if solution.plan.built.is_empty() { "Cost of hardening" } else { "Cost" },
            &|column| Some(solution.units.money(column.cost)),
        )?;
    }
    writeln!(f)
}

/// What switching is worth, and what it costs to plan as if there were none.
pub(super) fn switching(f: &mut Formatter, solution: &Solution) -> fmt::Result {
    let Some(fixed) = &solution.without_switching else { return Ok(()) };
    let of = |found: &Assessment| shed(found.status, found.objective);
    let own = own_shed(solution);
    row(f, "Worst case, weighted kWh", &["No switching", "With switching"])?;
    if solution.question != Question::BestPlan {
        row(f, "This plan", &[of(&fixed.assessment), own])?;
        return writeln!(f);
    }
    // Unless it is proved, a better plan may shed less and this one may shed more.
    let best = match fixed.assessment.status {
        Status::Optimal => kwh(fixed.assessment.objective),
        _ => format!("<= {}", kwh(fixed.assessment.upper_bound)),
    };
    let switched = fixed.if_switched.as_ref().map_or(UNKNOWN.into(), of);
    row(f, "The plan that ignores switching", &[best, switched])?;
    row(f, "This plan", &[String::new(), own])?;
    writeln!(f)
}

/// A plan that is not proved the best may still have its own worst case proved.
fn own_shed(solution: &Solution) -> String {
    match solution.upper_bound > solution.objective {
        true => shed(solution.status, solution.objective),
        false => kwh(solution.objective),
    }
}

/// The projects that the worst case depends on most.
pub(super) fn projects(
    f: &mut Formatter,
    projects: &[ProjectResult],
    units: &Units,
) -> fmt::Result {
    let known = projects.iter().filter_map(|project| Some((project, project.if_dropped.as_ref()?)));
    let mut known: Vec<_> = known.collect();
    if known.is_empty() {
        return Ok(());
    }
    known.sort_by(|a, b| b.1.rise.total_cmp(&a.1.rise));
    known.truncate(if projects.len() > PROJECT_ROWS { PROJECT_ROWS - 1 } else { PROJECT_ROWS });
    row(f, "If one project is dropped", &["Its cost", "Worst case kWh", "Rise in kWh"])?;
    for (project, dropped) in &known {
        let Assessment { status, objective, .. } = dropped.assessment;
        row(
            f,
            &project.name,
            &[units.money(project.cost), shed(status, objective), shed(status, dropped.rise)],
        )?;
    }
    if projects.len() > known.len() {
        writeln!(f, "{} more", projects.len() - known.len())?;
    }
    writeln!(f)
}
