//! A portfolio's result as text, tables and files.

use std::fmt::{self, Display, Formatter};

use serde_json::{Value, json};

use super::Table;
use super::columns::{clipped, labelled};
use super::contents::is_settled;
use super::export::tidy;
use super::figures::{cost, duration, gap, kwh};
use crate::result::{FailedFeeder, FeederResult, PortfolioResult, PortfolioStatus, WorstShed};
use crate::wording::{counted, listed};

/// The files of a summary: the result, its page and its tables.
pub(crate) const PORTFOLIO_FILES: [&str; 4] =
    ["portfolio.json", "portfolio.html", "portfolio-feeders.csv", "portfolio-projects.csv"];

const ROWS: usize = 12;
const NAME_WIDTH: usize = 24;
const PLAN_WIDTH: usize = 18;

impl PortfolioResult {
    /// The summary page. Its links to the feeders' reports work from the portfolio's folder.
    pub fn html(&self) -> String {
        super::page::portfolio(self)
    }

    /// The tables `feeders` and `projects`.
    pub fn tables(&self) -> Vec<Table> {
        let feeders = self.feeders.iter().map(|feeder| {
            cells(json!([
                feeder.name,
                feeder.file,
                tidy(feeder.plan.cost),
                feeder.plan.projects.len(),
                tidy(feeder.demand),
                tidy(feeder.without_plan.objective),
                tidy(feeder.objective),
                tidy(feeder.upper_bound),
                feeder.report,
            ]))
        });
        let projects = self.feeders.iter().flat_map(|feeder| {
            feeder.plan.projects.iter().map(|project| {
                cells(json!([feeder.name, project.name, project.cost, project.items.join("; ")]))
            })
        });
        let feeder_columns = vec![
            "feeder",
            "file",
            "cost",
            "projects",
            "demand",
            "shed_without_plan",
            "shed",
            "upper_bound",
            "report",
        ];
        let project_columns = vec!["feeder", "project", "cost", "items"];
        vec![
            Table { name: "feeders", columns: feeder_columns, rows: feeders.collect() },
            Table { name: "projects", columns: project_columns, rows: projects.collect() },
        ]
    }

    /// The text of each of [`PORTFOLIO_FILES`].
    pub(crate) fn files(&self) -> Vec<String> {
        let json = serde_json::to_string_pretty(self).expect("a result is plain data") + "\n";
        [json, self.html()].into_iter().chain(self.tables().iter().map(Table::csv)).collect()
    }

    /// Those that get the most come first.
    pub(super) fn by_cost(&self) -> Vec<&FeederResult> {
        let mut feeders: Vec<_> = self.feeders.iter().collect();
        feeders.sort_by(|a, b| b.plan.cost.total_cmp(&a.plan.cost));
        feeders
    }
}

fn cells(row: Value) -> Vec<Value> {
    serde_json::from_value(row).expect("a row is an array")
}

/// Each line of its message, after its name unless the line starts with its file.
impl Display for FailedFeeder {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let line = |line: &str| match line.starts_with(&self.file) {
            true => line.to_owned(),
            false => format!("{}: {line}", self.name),
        };
        f.write_str(&self.message.lines().map(line).collect::<Vec<_>>().join("\n"))
    }
}

/// The summary that the command line prints. It is for people: its layout may change.
impl Display for PortfolioResult {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "A portfolio of {}\n", counted(self.feeders.len(), "feeder", "feeders"))?;
        row(f, ["Feeder", "Cost", "kWh before", "kWh after", "Harden"].map(String::from))?;
        for feeder in self.by_cost().into_iter().take(ROWS) {
            let (name, spent) = (clipped(&feeder.name, NAME_WIDTH), cost(feeder.plan.cost));
            let after = at_most(feeder.objective, feeder.upper_bound);
            row(f, [name, spent, at_least(feeder.without_plan), after, bought(feeder)])?;
        }
        if self.feeders.len() > ROWS {
            writeln!(f, "and {} more; --json and --out list all", self.feeders.len() - ROWS)?;
        }
        let (before, after) =
            (at_least(self.without_plan), at_most(self.objective, self.upper_bound));
        let projects = self.feeders.iter().map(|feeder| feeder.plan.projects.len()).sum();
        let projects = counted(projects, "project", "projects");
        row(f, ["Total".into(), cost(self.cost), before, after, projects])?;
        writeln!(f)?;
        labelled(f, "Budget", &[cost(self.budget)])?;
        if !self.failed.is_empty() {
            let names = listed(self.failed.iter().map(|feeder| &feeder.name), 3);
            labelled(f, "LEFT OUT", &[names])?;
        }
        let (lower, upper) = (self.lower_bound, self.upper_bound);
        let bounds =
            format!("from {} to {} kWh, gap {}", kwh(lower), kwh(upper), gap(lower, upper));
        labelled(f, "Status", &[verdict(self.status).into(), format!("the best sum is {bounds}")])?;
        let solved = counted(self.points_solved, "point", "points");
        let (reused, seconds) = (self.points_reused, duration(self.seconds));
        write!(f, "\n{solved} of the curves solved and {reused} reused, in {seconds}.")
    }
}

fn verdict(status: PortfolioStatus) -> &'static str {
    match status {
        PortfolioStatus::Optimal => "optimal: no share-out is better by more than the gap",
        PortfolioStatus::Incomplete => "INCOMPLETE: the whole budget went to the other feeders",
        PortfolioStatus::TimeLimit => "NOT PROVED: time ran out for some budgets",
        PortfolioStatus::Unproved => "NOT PROVED: too many share-outs are nearly as good",
        PortfolioStatus::Estimated => "NOT PROVED: the losses of some feeders are estimates",
        PortfolioStatus::Interrupted => "NOT PROVED: interrupted",
    }
}

fn row(f: &mut Formatter, [name, cost, before, after, plan]: [String; 5]) -> fmt::Result {
    writeln!(f, "{name:NAME_WIDTH$} {cost:>10} {before:>12} {after:>12}  {plan}")
}

fn at_least(WorstShed { objective, upper_bound }: WorstShed) -> String {
    format!("{}{}", if is_settled(objective, upper_bound) { "" } else { "≥ " }, kwh(objective))
}

fn at_most(objective: f64, upper_bound: f64) -> String {
    if is_settled(objective, upper_bound) {
        kwh(objective)
    } else {
        format!("≤ {}", kwh(upper_bound))
    }
}

fn bought(feeder: &FeederResult) -> String {
    let projects = &feeder.plan.projects;
    let names = listed(projects.iter().map(|project| &project.name), PLAN_WIDTH);
    match names.chars().count() {
        0 => "nothing".into(),
        1..=PLAN_WIDTH => names,
        _ => counted(projects.len(), "project", "projects"),
    }
}
