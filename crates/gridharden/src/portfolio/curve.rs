//! What is known of one feeder's worst case against its budget.
//!
//! Each solved budget gives a plan that can be bought, and a proof that no plan up to that budget
//! does better. Between two solved budgets lies a *stretch*, where there may be plans that were not
//! seen. The best that one of them could be is to cost the least in the stretch and to shed what the
//! proof at its upper end allows. Beyond the last budget, a plan might shed nothing.

use serde::{Deserialize, Serialize};

use crate::result::{CurvePoint, DamageResult, Outlay, PlanResult, Solution, Status, WorstShed};
use crate::study::Costs;

/// How many budgets the first round has, besides 0.
const FIRST_BUDGETS: i32 = 3;

/// All that has been solved for one feeder. This is what is saved.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Curve {
    pub demand: f64,
    pub without_plan: WorstShed,
    /// Those of solving. The warnings of reading name files, which may have moved since.
    pub warnings: Vec<String>,
    /// By rising budget.
    pub points: Vec<Point>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Point {
    #[serde(flatten)]
    pub figures: CurvePoint,
    pub plan: PlanResult,
    pub worst_case: DamageResult,
    /// The time limit in seconds, if it ended the search.
    pub cut_short: Option<f64>,
    /// That of its objective, if it is an estimate.
    #[serde(default)]
    pub interval: Option<[f64; 2]>,
}

/// The costs between two solved budgets, or above the last.
#[derive(Clone, Debug)]
pub(super) struct Stretch {
    /// No plan in it costs less.
    pub cost: f64,
    /// No plan in it sheds less.
    pub proved: f64,
    /// The same if the plans found are the best at their budgets.
    pub found: f64,
    /// The budgets that would tell more. None if there is no cheaper plan to be found.
    pub wanted: Vec<f64>,
}

impl Point {
    pub(super) fn new(solution: Solution, time_limit: Option<f64>) -> Self {
        let Solution { budget, objective, lower_bound, upper_bound, plan, worst_case, .. } =
            solution;
        let is_ended = matches!(solution.status, Status::Optimal | Status::Estimated);
        Self {
            figures: CurvePoint { budget, cost: plan.cost, objective, lower_bound, upper_bound },
            plan,
            worst_case,
            cut_short: time_limit.filter(|_| !is_ended),
            interval: solution.objective_interval.filter(|_| solution.status == Status::Estimated),
        }
    }

    pub(super) fn outlay(&self) -> Outlay {
        let CurvePoint { cost, objective, upper_bound, .. } = self.figures;
        Outlay { cost, shed: if self.interval.is_some() { objective } else { upper_bound } }
    }
}

impl Curve {
    /// Whether it has the point that every share-out can fall back on.
    pub(super) fn is_started(&self) -> bool {
        self.points.first().is_some_and(|point| point.figures.budget == 0.0)
    }

    pub(super) fn has(&self, budget: f64) -> bool {
        self.points.iter().any(|point| point.figures.budget == budget)
    }

    pub(super) fn merge(&mut self, other: Self) {
        let (old, new) = (self.without_plan, other.without_plan);
        let width = |shed: WorstShed| shed.upper_bound - shed.objective;
        if self.points.is_empty() || width(new) < width(old) {
            self.without_plan = new;
        }
        if !other.warnings.is_empty() {
            self.warnings = other.warnings;
        }
        self.demand = other.demand;
        self.points.extend(other.points);
        let key = |point: &Point| (point.figures.budget, point.figures.upper_bound);
        self.points.sort_by(|a, b| key(a).partial_cmp(&key(b)).expect("no figure is NaN"));
        // Of two tries at one budget, the better plan and the better proof are kept.
        self.points.dedup_by(|worse, kept| {
            let is_same = worse.figures.budget == kept.figures.budget;
            if is_same {
                kept.figures.lower_bound = kept.figures.lower_bound.max(worse.figures.lower_bound);
                kept.cut_short = kept.cut_short.zip(worse.cut_short).map(|(a, b)| a.max(b));
            }
            is_same
        });
    }

    /// Every stretch that `limit` reaches into. The first is the cost 0 alone.
    pub(super) fn stretches(&self, costs: &Costs, limit: f64) -> Vec<Stretch> {
        let mut stretches = Vec::new();
        let (mut from, mut best) = (0.0, self.points[0].outlay());
        for (index, point) in self.points.iter().enumerate() {
            let (budget, outlay) = (point.figures.budget, point.outlay());
            if (outlay.shed, outlay.cost) < (best.shed, best.cost) {
                best = outlay;
            }
            // What is proved for more money holds for less.
            let proofs = self.points[index..].iter().map(|point| point.figures.lower_bound);
            let top = costs.below(best.cost).min(costs.rounded_down(limit));
            let halfway = costs.rounded_down((from + top) / 2.0);
            stretches.push(Stretch {
                cost: from,
                proved: proofs.fold(0.0, f64::max),
                found: best.shed,
                wanted: if index > 0 && from <= top { vec![halfway, top] } else { Vec::new() },
            });
            match costs.above(budget) {
                Some(next) if budget < limit => from = next,
                _ => return stretches,
            }
        }
        let last = self.points[self.points.len() - 1].figures.budget;
        let wanted = vec![within(costs, from.max(2.0 * last), limit)];
        stretches.push(Stretch { cost: from, proved: 0.0, found: 0.0, wanted });
        stretches
    }
}

/// Where a curve starts: 0, and budgets that double up to an even `share` of `limit`.
pub(super) fn first_budgets(costs: &Costs, share: f64, limit: f64) -> Vec<f64> {
    let doublings = (share / costs.cheapest).log2().ceil().max(0.0);
    let top = within(costs, costs.cheapest * doublings.exp2(), limit);
    let budgets = (0..FIRST_BUDGETS).map(|halvings| costs.rounded_down(top / 2_f64.powi(halvings)));
    budgets.filter(|&budget| budget >= costs.cheapest).chain([0.0]).collect()
}

/// `budget`, or less if that buys everything or is all that there is.
fn within(costs: &Costs, budget: f64, limit: f64) -> f64 {
    if budget.min(limit) >= costs.total {
        costs.total
    } else {
        costs.rounded_down(budget.min(limit))
    }
}
