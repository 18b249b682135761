//! The price of money that gives the best bound, and the plans on either side of the budget.

use super::problem::{Picks, Problem};

const MOST_PRICES: usize = 40;

pub(super) struct Plan {
    pub picks: Picks,
    pub cost: f64,
    pub shed: f64,
}

pub(super) struct Relaxation {
    /// No plan's `shed + price · (cost − limit)` is lower, so no plan within the limit sheds less.
    pub bound: f64,
    pub price: f64,
    /// How much of that bound may be lost to slots that disagree, and the menu most to blame.
    pub torn: Option<(f64, usize)>,
    pub under: Plan,
    pub over: Option<Plan>,
    pub work: usize,
}

impl Problem {
    pub(super) fn plan(&self, picks: Picks) -> Plan {
        Plan { cost: self.cost(&picks), shed: self.shed(&picks), picks }
    }

    /// The cheapest plan must be within `limit`. The search starts at `price`, and ends once the bound
    /// reaches `cutoff` or can rise by no more than about `enough`.
    ///
    /// Each next price is that at which the plans on either side of the limit are equally good.
    pub(super) fn relaxed(
        &self,
        limit: f64,
        mut price: f64,
        cutoff: f64,
        enough: f64,
    ) -> Relaxation {
        let under = self.plan(vec![0; self.menus.len()]);
        let mut best =
            Relaxation { bound: f64::NEG_INFINITY, price, torn: None, under, over: None, work: 0 };
        for round in 0..MOST_PRICES {
            let priced = self.priced(price, enough);
            let value = |plan: &Plan| plan.shed + price * plan.cost;
            let plan = self.plan(priced.picks);
            best.work += priced.work;
            if priced.bound - price * limit > best.bound {
                (best.bound, best.price) = (priced.bound - price * limit, price);
                best.torn = priced.torn.map(|menu| (value(&plan) - priced.bound, menu));
            }
            let is_known = best.over.is_some() && value(&plan) >= value(&best.under) - enough;
            if best.bound >= cutoff || is_known {
                break;
            } else if plan.cost > limit {
                best.over = Some(plan);
            } else {
                best.under = plan;
            }
            price = match &best.over {
                Some(over) => {
                    ((best.under.shed - over.shed) / (over.cost - best.under.cost)).max(0.0)
                }
                None if price == 0.0 => break,
                None if round == 0 => 0.7 * price,
                None => 0.0,
            };
        }
        best
    }
}
