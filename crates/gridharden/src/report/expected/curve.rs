//! A sweep of expected loss as text: what each budget saves, and whether it repays itself.

use std::fmt::{self, Formatter};

use super::examples::{Figure, of_all};
use super::rows::{gain, interval, ratio, unit};
use super::text::{about, examples, is_weighted, star};
use crate::report::figures::{duration, gap, kwh, percent};
use crate::result::{Solution, Status};
use crate::wording::counted;

pub(in crate::report) fn curve(f: &mut Formatter, solutions: &[Solution]) -> fmt::Result {
    let first = &solutions[0];
    let all = of_all(solutions);
    let title = format!("Shed in an average year, in {}", unit(is_weighted(first)));
    writeln!(f, "\n{title}{}", star(&all, Figure::Loss))?;
    let row = |f: &mut Formatter, [budget, cost, shed, saved, ratio, value, status]: [&str; 7]| {
        let money = if first.economics.is_some() {
            format!(" {ratio:>6} {value:>12}")
        } else {
            String::new()
        };
        writeln!(f, "{budget:>11} {cost:>11} {shed:>12} {saved:>7}{money}  {status}")
    };
    let [ratios, values] =
        ["Ratio", "Net value"].map(|own| format!("{own}{}", star(&all, Figure::Benefit)));
    row(f, ["Budget", "Cost", "Shed", "Saved", &ratios, &values, "Status"])?;
    for solution in solutions {
        row(f, cells(solution).each_ref().map(String::as_str))?;
        if let Some([low, high]) = interval(solution) {
            writeln!(f, "{:25}95 % interval {} to {}", "", kwh(low), kwh(high))?;
        } else if solution.status != Status::Optimal {
            writeln!(f, "{:25}gap {}", "", gap(solution.lower_bound, solution.upper_bound))?;
        }
    }
    writeln!(f)?;
    examples(f, &all)?;
    let seconds = duration(solutions.iter().map(|solution| solution.seconds).sum());
    let settings = counted(solutions.len(), "setting", "settings");
    write!(f, "{settings} in {seconds} of search. --json lists every plan.")
}

fn cells(solution: &Solution) -> [String; 7] {
    let shed = solution.objective;
    let status = match solution.status {
        Status::Optimal => "optimal",
        Status::Estimated => "estimated",
        Status::TimeLimit => "time limit",
        Status::Interrupted => "interrupted",
    };
    let before = solution.yearly.as_ref().map_or(0.0, |yearly| yearly.without_plan.shed);
    let economics = solution.economics;
    [
        solution.units.money(solution.budget),
        solution.units.money(solution.plan.cost),
        format!("{}{}", about(interval(solution).is_some()), kwh(shed)),
        percent(before - shed, before),
        economics.and_then(|own| own.benefit_cost_ratio).map_or(String::new(), ratio),
        economics.map_or(String::new(), |own| gain(&solution.units, own.net_present_value)),
        status.into(),
    ]
}
