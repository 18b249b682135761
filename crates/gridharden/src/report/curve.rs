//! A sweep as text: the worst case against money, one table for each threat.

use std::fmt::{self, Display, Formatter};

use super::figures::{duration, gap, kwh, percent};
use crate::result::{Solution, Status};
use crate::solve::ac_warning;
use crate::wording::{counted, listed};

const DROP_LINES: usize = 5;

/// The summary of a sweep that the command line prints. It is for people: its layout may change.
#[derive(Clone, Copy, Debug)]
pub struct Curve<'a>(&'a [Solution]);

impl<'a> Curve<'a> {
    /// For the results of [`sweep`](crate::sweep), in their order.
    pub fn new(solutions: &'a [Solution]) -> Self {
        Self(solutions)
    }
}

impl Display for Curve<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Some(first) = self.0.first() else { return Ok(()) };
        writeln!(f, "{}", first.study)?;
        if first.yearly.is_some() {
            return super::expected::curve(f, self.0);
        }
        let threat = |solution: &Solution| (solution.line_failures, solution.generator_failures);
        for curve in self.0.chunk_by(|a, b| threat(a) == threat(b)) {
            let lines = counted(curve[0].line_failures, "line", "lines");
            let generators = counted(curve[0].generator_failures, "generator", "generators");
            let unless =
                if first.storms.is_empty() { "" } else { ", unless a storm has its own counts" };
            writeln!(f, "\nUp to {lines} and {generators} fail{unless}")?;
            row(f, ["Budget", "Cost", "Worst kWh", "Share", "Status", "Harden"])?;
            for solution in curve {
                row(f, cells(solution).each_ref().map(String::as_str))?;
            }
            drops(f, curve)?;
        }
        if self.0.iter().any(is_doubted) {
            write!(
                f,
                "\n* The AC check has not confirmed this result. Solve that setting to see why."
            )?;
        }
        let seconds = duration(self.0.iter().map(|solution| solution.seconds).sum());
        let settings = counted(self.0.len(), "setting", "settings");
        write!(f, "\n{settings} in {seconds} of search. kWh are weighted. --json lists every plan.")
    }
}

fn row(f: &mut Formatter, [budget, cost, shed, share, status, plan]: [&str; 6]) -> fmt::Result {
    writeln!(f, "{budget:>11} {cost:>11} {shed:>12} {share:>7}  {status:11} {plan}")
}

/// Where a plan does not contain the one before it.
fn drops(f: &mut Formatter, curve: &[Solution]) -> fmt::Result {
    let mut lines = curve.iter().filter_map(|solution| {
        let dropped = solution.drops.as_ref()?;
        Some(format!(
            "  the plan for {} drops {} of the plan for {}: {}",
            solution.units.money(solution.budget),
            solution.units.money(dropped.cost),
            solution.units.money(dropped.budget),
            listed(&dropped.projects, 2)
        ))
    });
    let shown: Vec<_> = lines.by_ref().take(DROP_LINES).collect();
    if shown.is_empty() {
        return Ok(());
    }
    writeln!(f, "These plans do not nest; `gridharden programme` finds plans that do:")?;
    writeln!(f, "{}", shown.join("\n"))?;
    match lines.count() {
        0 => Ok(()),
        rest => writeln!(f, "  and {rest} more"),
    }
}

fn is_doubted(solution: &Solution) -> bool {
    ac_warning(solution.ac_check.as_ref()).is_some()
}

fn cells(solution: &Solution) -> [String; 6] {
    let gap = gap(solution.lower_bound, solution.upper_bound);
    let status =
        if solution.status == Status::Optimal { "optimal".into() } else { format!("gap {gap}") };
    let projects = &solution.plan.projects;
    let names = listed(projects.iter().map(|project| &project.name), 4);
    [
        solution.units.money(solution.budget),
        solution.units.money(solution.plan.cost),
        kwh(solution.objective),
        percent(solution.objective, solution.demand),
        status + if is_doubted(solution) { "*" } else { "" },
        match names.chars().count() {
            0 => "nothing".into(),
            1..=22 => names,
            _ => counted(projects.len(), "project", "projects"),
        },
    ]
}
