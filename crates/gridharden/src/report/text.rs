//! A result for a planner, on one screen however large the network is.

use std::fmt::{self, Display, Formatter};

use super::columns::{clipped, labelled, wrapped};
use super::figures::{duration, gap, kwh, percent, whole};
use super::{ac, expected, worth};
use crate::result::{
    DamageResult, IslandKind, IslandResult, PlanResult, ProjectResult, Question, RouteResult,
    Solution, Status, Switching, TargetResult,
};
use crate::study::Units;
use crate::wording::{counted, listed};

const PLAN_LINES: usize = 3;
/// A plan with more projects is told by its routes.
const MOST_NAMED_PROJECTS: usize = 20;
const DAMAGE_LINES: usize = 2;
const ISLAND_ROWS: usize = 6;
const TOP_WIDTH: usize = 14;
const SUPPLY_WIDTH: usize = 25;

/// The summary that the command line prints. It is for people: its layout may change.
impl Display for Solution {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n", self.study)?;
        if let Some(yearly) = &self.yearly {
            return expected::summary(f, self, yearly);
        }
        if self.question != Question::GivenDamage {
            plan(f, self)?;
        } else if !self.plan.projects.is_empty() {
            labelled(f, "Plan", &project_names(&self.plan))?;
            writeln!(f)?;
        }
        sheds(f, self)?;
        worth::comparison(f, self)?;
        worth::switching(f, self)?;
        worth::projects(f, &self.plan.projects, &self.units)?;
        islands(f, &self.islands)?;
        proof(f, self)
    }
}

impl Solution {
    /// Whether weights make any of its sheds differ from the plain kWh.
    fn is_weighted(&self) -> bool {
        let before = self.without_plan.iter().map(|own| (own.objective, own.worst_case_impact));
        before
            .chain([(self.objective, self.worst_case_impact)])
            .any(|(shed, impact)| impact.is_some_and(|impact| kwh(impact.energy_kwh) != kwh(shed)))
    }
}

fn plan(f: &mut Formatter, solution: &Solution) -> fmt::Result {
    labelled(f, "Threat", &threat(solution))?;
    let label = if solution.question == Question::BestPlan { "Harden" } else { "Hardened" };
    let builds = |items: &[String]| items.iter().any(|item| solution.plan.built.contains(item));
    let hardening = solution.plan.projects.iter().filter(|project| !builds(&project.items));
    if solution.plan.projects.len() > MOST_NAMED_PROJECTS && !solution.plan.routes.is_empty() {
        labelled(f, label, &names(hardening, 1))?;
        labelled(f, "Routes", &routes(&solution.plan.routes, &solution.units))?;
    } else {
        labelled(f, label, &names(hardening, PLAN_LINES))?;
    }
    if !solution.plan.built.is_empty() {
        let label = if solution.question == Question::BestPlan { "Build" } else { "Built" };
        labelled(f, label, &wrapped(&solution.plan.built, PLAN_LINES))?;
    }
    let units = &solution.units;
    let (spent, budget) = (units.money(solution.plan.cost), units.money(solution.budget));
    let only_lines = solution.plan.generators.is_empty() && solution.plan.built.is_empty();
    let length = solution.plan.length_km().filter(|_| only_lines);
    let length = length.map(|km| format!(" for {}", units.length(km)));
    let spent = spent + &length.unwrap_or_default();
    match solution.target {
        None => labelled(f, "Cost", &[format!("{spent}, with a budget of {budget}")])?,
        Some(target) => {
            labelled(f, "Cost", &[spent])?;
            labelled(f, "Target", &target_lines(target, solution))?;
        }
    }
    writeln!(f)
}

pub(super) fn target_lines(target: TargetResult, solution: &Solution) -> [String; 2] {
    let share = percent(target.shed, solution.demand);
    let verdict = match (target.reachable, solution.status) {
        (Some(true), Status::Optimal) => "met, and no cheaper plan meets it".into(),
        (Some(true), _) => {
            format!(
                "met; no plan below a cost of {} meets it",
                solution.units.money(target.cost_lower_bound)
            )
        }
        (Some(false), _) => "NO PLAN MEETS IT; this one comes closest".into(),
        (None, _) => "NOT KNOWN to be met: the search was cut short".into(),
    };
    [format!("a worst case of at most {} kWh, {share}", kwh(target.shed)), verdict]
}

fn threat(solution: &Solution) -> Vec<String> {
    let counts = |lines, generators| {
        let generators = counted(generators, "generator", "generators");
        format!("up to {} and {generators} fail", counted(lines, "line", "lines"))
    };
    match solution.storms.as_slice() {
        [] => vec![counts(solution.line_failures, solution.generator_failures)],
        storms @ ([_] | [_, _]) => {
            let each = storms.iter().map(|storm| {
                let counts = counts(storm.line_failures, storm.generator_failures);
                format!("{}: {counts}", clipped(&storm.name, 22))
            });
            each.collect()
        }
        storms => vec![format!("any one of {} storms", storms.len())],
    }
}

pub(super) fn project_names(plan: &PlanResult) -> Vec<String> {
    names(plan.projects.iter(), PLAN_LINES)
}

fn names<'a>(projects: impl Iterator<Item = &'a ProjectResult>, lines: usize) -> Vec<String> {
    let projects = projects.map(|project| match project.items.as_slice() {
        [only] if *only == project.name => only.clone(),
        items => format!("{} ({})", project.name, counted(items.len(), "line", "lines")),
    });
    wrapped(&projects.collect::<Vec<_>>(), lines)
}

fn routes(routes: &[RouteResult], units: &Units) -> Vec<String> {
    let shown = if routes.len() > PLAN_LINES { PLAN_LINES - 1 } else { routes.len() };
    let each = routes[..shown].iter().map(|route| {
        let [start, end] = [Some(&route.start), route.ends.first()]
            .map(|bus| clipped(bus.map_or("", String::as_str), TOP_WIDTH));
        let lines = || counted(route.lines.len(), "line", "lines");
        let size = route.length_km.map_or_else(lines, |km| units.length(km));
        let behind = match route.customers {
            Some(customers) => format!("{} customers", whole(customers)),
            None => format!("{} kW", whole(route.load_kw)),
        };
        format!("{start} to {end}: {size}, {behind}")
    });
    let rest = (shown < routes.len()).then(|| format!("and {} more", routes.len() - shown));
    each.chain(rest).collect()
}

/// A damage, the buses that it takes out, and the operator's answer.
type Event<'a> = (&'a DamageResult, &'a [String], Option<&'a Switching>);

/// Lines are opened first, so that no loop is ever closed.
fn steps(switching: &Switching, dark: &[String]) -> Vec<String> {
    let isolate = (!dark.is_empty()).then(|| "isolate the dark buses".to_owned());
    let open = switching.open.iter().map(|line| format!("open {line}"));
    let close = switching.close.iter().map(|line| format!("close {line}"));
    let steps: Vec<_> = isolate.into_iter().chain(open).chain(close).collect();
    if steps.is_empty() { vec!["none would help".into()] } else { wrapped(&steps, PLAN_LINES) }
}

fn sheds(f: &mut Formatter, solution: &Solution) -> fmt::Result {
    let mut case = |label, kind: &str, shed, (damage, dark, switching): Event| {
        let (share, demand) = (percent(shed, solution.demand), kwh(solution.demand));
        let figures = match solution.is_weighted() {
            true => format!("{} weighted kWh, {share} of demand", kwh(shed)),
            false => format!("{} kWh, {share} of {demand}", kwh(shed)),
        };
        labelled(f, label, &[format!("{kind} {figures}")])?;
        let failed = [damage.lines.as_slice(), &damage.generators].concat();
        labelled(f, "  damage", &wrapped(&failed, DAMAGE_LINES))?;
        if !dark.is_empty() {
            labelled(f, "  dark buses", &wrapped(dark, 1))?;
        }
        switching.map_or(Ok(()), |switching| labelled(f, "  switching", &steps(switching, dark)))
    };
    let worst = |status| match status {
        Status::Optimal => "the worst case sheds",
        _ => "the worst found sheds",
    };
    let shed = solution.objective;
    let damage = (&solution.worst_case, &solution.dark_buses[..], solution.switching.as_ref());
    if solution.question == Question::GivenDamage {
        let before = solution.without_plan.as_ref();
        if let Some(before) = before {
            let damage = (&before.worst_case, &before.dark_buses[..], before.switching.as_ref());
            case("Without plan", "this damage sheds", before.objective, damage)?;
        }
        case(before.map_or("Result", |_| "With plan"), "this damage sheds", shed, damage)?;
    } else if solution.plan.projects.is_empty() {
        case("Without plan", worst(solution.status), shed, damage)?;
    } else {
        if let Some(before) = &solution.without_plan {
            let damage = (&before.worst_case, &before.dark_buses[..], before.switching.as_ref());
            case("Without plan", worst(before.status), before.objective, damage)?;
        }
        case("With plan", worst(solution.status), shed, damage)?;
    }
    writeln!(f)
}

fn islands(f: &mut Formatter, islands: &[IslandResult]) -> fmt::Result {
    let mut row = |[top, buses, supply, demand, shed]: [&str; 5]| {
        let (top, supply) = (clipped(top, TOP_WIDTH), clipped(supply, SUPPLY_WIDTH));
        writeln!(f, "{top:TOP_WIDTH$} {buses:>6}  {supply:SUPPLY_WIDTH$} {demand:>14} {shed:>14}")
    };
    let summed = |top: &str, supply: &str, islands: &[IslandResult]| {
        let buses: usize = islands.iter().map(|island| island.buses.len()).sum();
        let demand = kwh(islands.iter().map(|island| island.demand).sum());
        let shed = kwh(islands.iter().map(|island| island.shed).sum());
        [top.to_owned(), buses.to_string(), supply.to_owned(), demand, shed]
    };
    row(["Island at bus", "Buses", "Supply", "Demand kWh", "Shed kWh"])?;
    let shown = if islands.len() > ISLAND_ROWS { ISLAND_ROWS - 1 } else { islands.len() };
    let (shown, rest) = islands.split_at(shown);
    let each = shown.iter().map(|island| {
        let top = island.buses.first().map_or("", String::as_str);
        summed(top, &supply(island), std::slice::from_ref(island))
    });
    let others = (!rest.is_empty()).then(|| summed(&format!("{} more", rest.len()), "", rest));
    for cells in each.chain(others) {
        row(cells.each_ref().map(String::as_str))?;
    }
    writeln!(f)
}

fn supply(island: &IslandResult) -> String {
    let units = island.generators.iter().chain(&island.storage).map(String::as_str);
    let names: Vec<&str> = match island.kind {
        IslandKind::Dead if units.clone().next().is_some() => return "no grid-forming unit".into(),
        IslandKind::Dead => return "none".into(),
        IslandKind::Fed => std::iter::once("source").chain(units).collect(),
        IslandKind::Microgrid => units.collect(),
    };
    let mut shorter = (1..=names.len().min(SUPPLY_WIDTH)).rev().map(|most| listed(&names, most));
    let fitting = shorter.find(|text| text.chars().count() <= SUPPLY_WIDTH);
    fitting.unwrap_or_else(|| counted(names.len(), "unit", "units"))
}

fn proof(f: &mut Formatter, solution: &Solution) -> fmt::Result {
    let time = duration(solution.seconds);
    let (lower, upper) = (kwh(solution.lower_bound), kwh(solution.upper_bound));
    let gap = gap(solution.lower_bound, solution.upper_bound);
    let verdict = match (solution.status, solution.question) {
        (_, Question::GivenDamage) => format!("the best dispatch, found in {time}"),
        (Status::Optimal, _) if lower != upper => format!("proved to a gap of {gap} in {time}"),
        (Status::Optimal, Question::BestPlan) => format!("optimal, proved in {time}"),
        (Status::Optimal, _) => format!("the worst case is proved, in {time}"),
        (Status::Estimated, _) => format!("NOT proved: estimated in {time}, gap {gap}"),
        (Status::TimeLimit, _) => format!("NOT proved: time limit after {time}, gap {gap}"),
        (Status::Interrupted, _) => format!("NOT proved: interrupted after {time}, gap {gap}"),
    };
    let mut lines = vec![verdict];
    if solution.question != Question::GivenDamage {
        lines.push(format!("no damage to this plan sheds more than {upper} kWh"));
    }
    if solution.question == Question::BestPlan {
        lines.push(format!("no plan within the budget gets below {lower} kWh"));
    }
    labelled(f, "Status", &lines)?;
    if let Some(check) = &solution.ac_check {
        let leans = (!check.concerns.is_empty())
            .then(|| "it LEANS on the linear model: see the warning".into());
        labelled(f, "AC check", &Vec::from_iter([ac::figures(check)].into_iter().chain(leans)))?;
    }
    if solution.ranked_plan.is_some() {
        write!(
            f,
            "\nThe ranked plan buys from the top by single-outage shed for each unit of cost."
        )?;
    }
    write!(f, "\nkWh are weighted by bus and averaged over scenarios. --json lists everything.")
}
