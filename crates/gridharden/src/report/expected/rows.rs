//! The figures that the terminal and the page both give, in the same words.

use serde::Serialize;

use super::examples::{Figure, marked};
use super::work;
use crate::report::figures::{cost, kwh, whole};
use crate::result::{Indices, PlanResult, ProjectResult, Solution, Status, Yearly};
use crate::study::Units;

/// One figure without the plan, with it, and the difference.
#[derive(Serialize)]
pub(super) struct Row {
    pub label: String,
    /// Whether it rests on a default or an example.
    pub marked: bool,
    pub cells: [String; 3],
}

/// What a plan buys of one measure.
#[derive(Serialize)]
pub(super) struct Purchase<'a> {
    pub measure: &'a str,
    #[serde(skip)]
    pub projects: Vec<&'a ProjectResult>,
    pub count: usize,
    pub cost: f64,
}

/// The dearest first.
pub(super) fn purchases(plan: &PlanResult) -> Vec<Purchase<'_>> {
    let mut projects: Vec<_> = plan.projects.iter().map(|own| (work(plan, own), own)).collect();
    projects.sort_by_key(|own| own.0);
    let purchases = projects.chunk_by(|a, b| a.0 == b.0).map(|alike| Purchase {
        measure: alike[0].0,
        projects: alike.iter().map(|own| own.1).collect(),
        count: alike.len(),
        cost: alike.iter().map(|own| own.1.cost).sum(),
    });
    let mut purchases: Vec<_> = purchases.collect();
    purchases.sort_by(|a, b| b.cost.total_cmp(&a.cost));
    purchases
}

/// The projects of `plan` with their places, those that save the most for their cost first.
pub(super) fn by_worth(plan: &PlanResult) -> Vec<(usize, &ProjectResult)> {
    let worth = |project: &ProjectResult| {
        let saved = project.saved.map_or(0.0, |saved| saved.money.unwrap_or(saved.shed));
        saved / project.cost.max(f64::MIN_POSITIVE)
    };
    let mut projects: Vec<_> = plan.projects.iter().enumerate().collect();
    projects.sort_by(|a, b| worth(b.1).total_cmp(&worth(a.1)));
    projects
}

/// The 95 % interval of the objective, unless that is exact.
pub(super) fn interval(solution: &Solution) -> Option<[f64; 2]> {
    solution.objective_interval.filter(|[low, high]| low < high)
}

/// Whether the loss without the plan, the loss with it and the saving come from a sample.
pub(super) fn sampled(solution: &Solution) -> [bool; 3] {
    let before = solution.without_plan.as_ref().is_some_and(|own| own.status != Status::Optimal);
    let after = interval(solution).is_some();
    [before, after, before || after]
}

/// A figure that may be negative, as a net present value or a saving in a sample may.
pub(super) fn signed(show: impl Fn(f64) -> String, value: f64) -> String {
    let text = show(value.abs());
    let is_negative = value < 0.0 && text.contains(|digit| ('1'..='9').contains(&digit));
    if is_negative { format!("-{text}") } else { text }
}

pub(in crate::report) fn money_label(units: &Units, value_of_lost_load: Option<f64>) -> String {
    format!("Money, at {} a kWh", units.money(value_of_lost_load.unwrap_or(0.0)))
}

/// Money that may be negative.
pub(super) fn gain(units: &Units, amount: f64) -> String {
    signed(|size| units.money(size), amount)
}

/// A benefit-cost ratio. One that falls just short of 1 is not rounded up to it.
pub(super) fn ratio(value: f64) -> String {
    let value = if value < 1.0 { value.min(0.99) } else { value };
    signed(|size| if size < 100.0 { format!("{size:.2}") } else { whole(size) }, value)
}

pub(super) fn unit(weighted: bool) -> &'static str {
    if weighted { "weighted kWh" } else { "kWh" }
}

/// The share of a discount rate: `5.5 %`.
pub(super) fn rate(share: f64) -> String {
    format!("{} %", cost(100.0 * share))
}

/// What an average year loses. Figures that come from a sample start with `about`.
pub(super) fn yearly(solution: &Solution, weighted: bool, about: &str) -> Vec<Row> {
    let marks = marked(&solution.assumptions);
    let mut rows = Vec::new();
    let mut add = |label: &str, kind, figures: [Option<f64>; 3], show: &dyn Fn(f64) -> String| {
        let [Some(before), Some(after), Some(saved)] = figures else { return };
        let is_sampled = sampled(solution).map(|is| is && kind != Figure::Indices);
        let cells = std::array::from_fn(|column| {
            let figure = signed(show, [before, after, saved][column]);
            if is_sampled[column] { format!("{about}{figure}") } else { figure }
        });
        rows.push(Row { label: label.to_owned(), marked: marks.contains(&kind), cells });
    };
    if let Some(yearly) = &solution.yearly {
        let all: [Yearly; 3] = [yearly.without_plan, yearly.with_plan, yearly.saved];
        add(
            &format!("Shed, {}", unit(weighted)),
            Figure::Loss,
            all.map(|own| Some(own.shed)),
            &kwh,
        );
        let plain = all.map(|own| weighted.then_some(own.energy_kwh));
        add("Not served, plain kWh", Figure::Loss, plain, &kwh);
        add("Customer minutes", Figure::Loss, all.map(|own| own.customer_minutes), &whole);
        let money = |amount: f64| solution.units.money(amount);
        let label = money_label(&solution.units, solution.value_of_lost_load);
        add(&label, Figure::Money, all.map(|own| own.money), &money);
    }
    if let Some(reliability) = solution.reliability {
        let of = |index: fn(Indices) -> Option<f64>| {
            let [before, after] = [reliability.without_plan, reliability.with_plan].map(index);
            [before, after, before.zip(after).map(|(before, after)| before - after)]
        };
        let fine = |value: f64| format!("{value:.3}");
        add("Everyday SAIFI", Figure::Indices, of(|own| own.saifi), &fine);
        add("Everyday SAIDI, hours", Figure::Indices, of(|own| own.saidi_hours), &fine);
    }
    rows
}
