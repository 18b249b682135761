//! A programme as text: a row for each year, and what is proved.

use std::fmt::{self, Display, Formatter};

use super::columns::{labelled, wrapped};
use super::figures::{duration, kwh};
use crate::result::{Programme, ProgrammeYear, ProjectResult, Status};
use crate::study::{Objective, Units};

/// The most lines that one year's projects take.
const PROJECT_LINES: usize = 2;

/// The summary that the command line prints. It is for people: its layout may change.
impl Display for Programme {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n", self.study)?;
        let is_yearly = self.solution.objective_kind == Objective::Expected;
        let shed = if is_yearly { "kWh a year" } else { "Worst kWh" };
        row(f, ["Year", "Budget", "Spent", "Carried over", shed, "Gives up kWh"])?;
        if let Some(before) = &self.solution.without_plan {
            row(f, ["now", "", "", "", &kwh(before.objective), ""])?;
        }
        for year in &self.years {
            row(f, cells(year, &self.solution.units).each_ref().map(String::as_str))?;
        }
        writeln!(f)?;
        for year in &self.years {
            let names: Vec<_> = year.projects.iter().map(name).collect();
            labelled(f, &format!("Year {}", year.year), &wrapped(&names, PROJECT_LINES))?;
        }
        writeln!(f)?;
        labelled(f, "Status", &proof(self))?;
        write!(
            f,
            "\nA year gives up what it sheds beyond the best plan for the money so far.\n\
             kWh are weighted by bus and averaged over scenarios. --json lists everything."
        )
    }
}

fn row(f: &mut Formatter, [year, budget, spent, left, shed, given_up]: [&str; 6]) -> fmt::Result {
    let text = format!("{year:>4} {budget:>13} {spent:>13} {left:>13} {shed:>14} {given_up:>17}");
    writeln!(f, "{}", text.trim_end())
}

fn name(project: &ProjectResult) -> String {
    match &project.measure {
        Some(measure) => format!("{} ({measure})", project.name),
        None => project.name.clone(),
    }
}

fn cells(year: &ProgrammeYear, units: &Units) -> [String; 6] {
    let is_proved = year.status == Status::Optimal;
    [
        year.year.to_string(),
        units.money(year.budget),
        units.money(year.cost),
        units.money(year.budget_so_far - year.plan.cost),
        if is_proved { kwh(year.objective) } else { format!("<= {}", kwh(year.upper_bound)) },
        if is_proved { kwh(year.gives_up) } else { format!("<= {}", kwh(year.gives_up_at_most)) },
    ]
}

fn proof(programme: &Programme) -> Vec<String> {
    let time = duration(programme.seconds);
    if programme.status != Status::Optimal {
        return vec![
            format!("NOT proved after {time}: the figures marked <= are bounds"),
            "each year's plan still contains the last and keeps to the budget".into(),
        ];
    }
    let mut lines = vec![
        format!("proved in {time}, to within the gap:"),
        "no plan for all the money beats the last year's".into(),
    ];
    if programme.years.iter().any(|year| year.gives_up > 1e-9 * year.objective) {
        lines.push("each earlier plan is the best part of the next year's".into());
        lines.push("another order, or another last plan, may serve a year better".into());
    } else {
        lines.push("every year's plan is the best for the money so far".into());
    }
    lines
}
