//! The tables of expected loss, with one set of columns for a solve and a sweep, and of a simulation.

use serde_json::{Value, json};

use super::examples::resting_on;
use super::rows::{by_worth, interval};
use super::{Filing, work};
use crate::report::export::{POINT, Table, cells, point, readable, routes};
use crate::result::{Assumption, Economics, Estimate, Simulation, Solution, Yearly};
use crate::study::{EVERYDAY, KM_PER_MILE};
use crate::wording::listed;

/// The first columns of every table of a simulation.
pub(in crate::report) const SAMPLE: [&str; 3] = ["storm", "samples", "seed"];
const PROJECT: [&str; 7] =
    ["project", "kind", "items", "measure", "length_km", "length_miles", "cost"];
const LOSS: [&str; 4] = ["shed", "energy_kwh", "customer_minutes", "money"];
const SAVED: [&str; 4] =
    ["shed_saved", "energy_kwh_saved", "customer_minutes_saved", "money_saved"];
const ECONOMICS: [&str; 3] = ["benefit", "net_present_value", "benefit_cost_ratio"];
/// The last columns of a table with yearly figures, so that a row that is copied out keeps them.
const STANDING: [&str; 2] = ["status", "rests_on_examples"];

fn loss(own: Option<Yearly>) -> Vec<Value> {
    let figures =
        own.map(|own| [Some(own.shed), Some(own.energy_kwh), own.customer_minutes, own.money]);
    figures.unwrap_or_default().iter().map(|figure| json!(figure.map(readable))).collect()
}

fn economics(own: Option<Economics>) -> Vec<Value> {
    let figures =
        own.map(|own| [Some(own.benefit), Some(own.net_present_value), own.benefit_cost_ratio]);
    figures.unwrap_or_default().iter().map(|figure| json!(figure.map(readable))).collect()
}

fn standing(solution: &Solution) -> Vec<Value> {
    let keys: Vec<_> = solution.assumptions.iter().map(|own| own.key.as_str()).collect();
    cells![solution.status, keys.join("; ")]
}

impl Filing {
    pub(in crate::report) fn tables(&self) -> Vec<Table> {
        if let Some(simulation) = &self.simulation {
            return self.simulation_tables(simulation);
        }
        let projects = |index, _: &Solution| {
            let worth = by_worth(self.plan(index)).into_iter().map(|(place, project)| {
                [self.project(index, place), loss(project.saved), economics(project.economics)]
                    .concat()
            });
            worth.collect()
        };
        vec![
            self.table("projects", &[&PROJECT, &SAVED, &ECONOMICS], projects),
            routes(&self.contents),
            self.table("benefit-cost", &[&PLAN, &SAVED, &TERMS, &ECONOMICS], |_, own| {
                benefit_cost(own)
            }),
            self.table("yearly-loss", &[&CAUSE, &LOSS, &["saifi", "saidi_hours"]], |_, own| {
                causes(own)
            }),
            self.table("return-periods", &[&["years", "case"], &LOSS], |_, own| {
                return_periods(own)
            }),
            self.table("both-objectives", &[&BOTH], |_, own| both_objectives(own)),
            self.table("example-figures", &[&EXAMPLE], |_, own| examples(&own.assumptions)),
        ]
    }

    fn table(
        &self,
        name: &'static str,
        columns: &[&[&'static str]],
        rows: impl Fn(usize, &Solution) -> Vec<Vec<Value>>,
    ) -> Table {
        let rows = self.contents.solutions.iter().enumerate().flat_map(|(index, solution)| {
            let own = rows(index, solution).into_iter();
            own.map(move |cells| [point(solution), cells, standing(solution)].concat())
        });
        let columns = [&POINT[..], &columns.concat(), &STANDING].concat();
        Table { name, columns, rows: rows.collect() }
    }

    /// The cells of [`PROJECT`].
    fn project(&self, index: usize, place: usize) -> Vec<Value> {
        let (plan, facts) = (self.plan(index), &self.contents.projects[index][place]);
        let own = &plan.projects[place];
        let [km, miles] =
            [1.0, KM_PER_MILE].map(|unit| facts.length_km.map(|km| readable(km / unit)));
        cells![
            own.name,
            facts.kind,
            own.items.join("; "),
            work(plan, own),
            km,
            miles,
            readable(own.cost)
        ]
    }

    fn simulation_tables(&self, simulation: &Simulation) -> Vec<Table> {
        let table = |name, columns: &[&'static str], rows: Vec<Vec<Value>>| {
            let sample = cells![simulation.storm, simulation.samples, simulation.seed];
            let rows = rows.into_iter().map(|cells| [sample.clone(), cells].concat()).collect();
            Table { name, columns: [&SAMPLE[..], columns].concat(), rows }
        };
        let projects = (0..simulation.plan.projects.len()).map(|place| self.project(0, place));
        let columns = ["case", "figure", "statistic", "value", "low", "high"];
        vec![
            table("projects", &PROJECT, projects.collect()),
            table("storm-statistics", &columns, statistics(simulation)),
            table("example-figures", &EXAMPLE, examples(&simulation.assumptions)),
        ]
    }
}

const PLAN: [&str; 8] = [
    "projects",
    "cost",
    "shed_without_plan",
    "shed",
    "shed_low",
    "shed_high",
    "lower_bound",
    "upper_bound",
];
const TERMS: [&str; 3] = ["value_of_lost_load", "discount_rate", "years"];

fn benefit_cost(solution: &Solution) -> Vec<Vec<Value>> {
    let (yearly, ends, terms) = (solution.yearly.as_ref(), interval(solution), solution.economics);
    let plan = cells![
        solution.plan.projects.len(),
        readable(solution.plan.cost),
        yearly.map(|own| readable(own.without_plan.shed)),
        readable(solution.objective),
        ends.map(|ends| readable(ends[0])),
        ends.map(|ends| readable(ends[1])),
        readable(solution.lower_bound),
        readable(solution.upper_bound),
    ];
    let terms = cells![
        solution.value_of_lost_load,
        terms.map(|own| own.discount_rate),
        terms.map(|own| own.years),
    ];
    vec![[plan, loss(yearly.map(|own| own.saved)), terms, economics(solution.economics)].concat()]
}

const CAUSE: [&str; 4] = ["cause", "hazard", "annual_rate", "case"];
const CASES: [&str; 2] = ["without_plan", "with_plan"];

fn causes(solution: &Solution) -> Vec<Vec<Value>> {
    let mut rows = Vec::new();
    for cause in solution.yearly.iter().flat_map(|yearly| &yearly.causes) {
        let indices = solution.reliability.filter(|_| cause.hazard == EVERYDAY);
        let indices = [indices.map(|own| own.without_plan), indices.map(|own| own.with_plan)];
        for (side, own) in [cause.without_plan, cause.with_plan].into_iter().enumerate() {
            let name = cells![cause.name, cause.hazard, cause.annual_rate, CASES[side]];
            let saifi = indices[side].and_then(|own| own.saifi).map(readable);
            let saidi = indices[side].and_then(|own| own.saidi_hours).map(readable);
            rows.push([name, loss(Some(own)), cells![saifi, saidi]].concat());
        }
    }
    rows
}

fn return_periods(solution: &Solution) -> Vec<Vec<Value>> {
    let all =
        solution.yearly.iter().flat_map(|own| own.return_periods.iter().chain(&own.return_curve));
    let mut periods: Vec<_> = all.collect();
    periods.sort_by(|a, b| a.years.total_cmp(&b.years));
    periods.dedup_by_key(|period| readable(period.years));
    let rows = periods.into_iter().flat_map(|period| {
        let sides = CASES.into_iter().zip([period.without_plan, period.with_plan]);
        sides.map(move |(case, own)| {
            [cells![readable(period.years), case], loss(Some(own))].concat()
        })
    });
    rows.collect()
}

const BOTH: [&str; 6] = [
    "case",
    "cost",
    "expected_shed",
    "worst_case_shed",
    "worst_case_status",
    "has_partial_measures",
];

fn both_objectives(solution: &Solution) -> Vec<Vec<Value>> {
    let Some(both) = &solution.comparison else { return Vec::new() };
    let plans = [
        (CASES[0], 0.0, both.without_plan),
        (CASES[1], solution.plan.cost, both.with_plan),
        ("with_worst_case_plan", both.worst_case_plan.cost, both.with_worst_case_plan),
    ];
    let rows = plans.into_iter().map(|(case, cost, own)| {
        let is_partial = both.has_partial_measures && case == CASES[1];
        cells![
            case,
            readable(cost),
            readable(own.expected),
            readable(own.worst_case),
            own.worst_case_status,
            is_partial,
        ]
    });
    rows.collect()
}

const EXAMPLE: [&str; 3] = ["key", "note", "bears_on"];

fn examples(assumptions: &[Assumption]) -> Vec<Vec<Value>> {
    let rows = assumptions.iter().map(|own| {
        let kinds = resting_on(own).iter().map(|kind| format!("{kind:?}").to_lowercase());
        cells![own.key, own.note, listed(kinds, usize::MAX)]
    });
    rows.collect()
}

fn statistics(simulation: &Simulation) -> Vec<Vec<Value>> {
    let row = |names: [&str; 3], Estimate { value, low, high }| {
        cells![names[0], names[1], names[2], readable(value), readable(low), readable(high)]
    };
    let mut rows = Vec::new();
    for (case, own) in CASES.into_iter().zip([simulation.without_plan, simulation.with_plan]) {
        let all = [Some(own.shed), Some(own.energy_kwh), own.customer_minutes, own.money];
        for (figure, own) in LOSS.into_iter().zip(all).filter_map(|(name, own)| Some((name, own?)))
        {
            let each = [("mean", own.mean), ("p95", own.p95), ("cvar95", own.cvar95)];
            rows.extend(each.map(|(statistic, estimate)| row([case, figure, statistic], estimate)));
        }
    }
    rows.push(row(["avoided", "shed", "mean"], simulation.mean_shed_avoided));
    rows
}
