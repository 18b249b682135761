//! The best plan for a table of losses. Nothing is assumed of them: more damage may shed less.
//!
//! Deciding a project averages its items out of each storm's table, which halves it for each item.

use super::aim::{Aim, Best};
use super::frontier::Frontier;
use super::lost::chance;
use super::model::Model;
use super::table::Table;
use super::world::Linear;
use crate::study::{Purchase, StormFaults};

/// A project with items in the table.
struct Step {
    project: usize,
    /// By storm, by place in the menu, and by its items from the highest bit: the chance of failing.
    chances: Vec<Vec<Vec<f64>>>,
}

/// Some projects decided.
struct Node {
    /// For each storm, times its rate.
    tables: Vec<Vec<f64>>,
    picks: Vec<usize>,
    left: f64,
    shed: f64,
}

struct Search<'a> {
    model: &'a Model,
    aim: &'a Aim<'a>,
    linear: &'a Linear,
    steps: Vec<Step>,
    /// The other projects.
    rest: Frontier,
    best: (f64, Vec<usize>, f64),
    lower: f64,
}

pub(super) fn best(
    model: &Model,
    table: &Table,
    constant: f64,
    linear: &Linear,
    aim: &Aim,
) -> Best {
    // The search is short, so it leaves next to none of the gap open.
    let (study, aim) = (&model.study, &Aim { gap: aim.gap / 100.0, ..*aim });
    let yearly = |own: &StormFaults| -> Vec<f64> {
        table.losses.iter().map(|lost| own.storm.annual_rate * lost.shed()).collect()
    };
    let mut tables: Vec<_> = model.storms.iter().map(yearly).collect();
    let mut steps = Vec::new();
    for items in table.items.chunk_by(|&a, &b| study.project_of(a) == study.project_of(b)).rev() {
        let chances = |storm: &StormFaults, left: f64| -> Vec<f64> {
            items.iter().rev().map(|&item| chance(left * storm.faults[model.index(item)])).collect()
        };
        let Some(project) = study.project_of(items[0]).map(|project| project.index()) else {
            for (table, storm) in tables.iter_mut().zip(&model.storms) {
                *table = averaged(table, &chances(storm, 1.0));
            }
            continue;
        };
        let by_offer = |storm: &StormFaults| -> Vec<Vec<f64>> {
            let left = model.menus[project]
                .iter()
                .map(|own| study.remaining(own.treatment, &storm.storm.hazard));
            left.map(|left| chances(storm, left)).collect()
        };
        steps.push(Step { project, chances: model.storms.iter().map(by_offer).collect() });
    }
    let others = (0..model.menus.len()).filter(|&own| steps.iter().all(|step| step.project != own));
    let rest = Frontier::new(model, linear, others, aim.limit);
    let best = (f64::INFINITY, Vec::new(), 0.0);
    let mut search = Search { model, aim, linear, steps, rest, best, lower: f64::INFINITY };
    search.explore(&Node { tables, picks: Vec::new(), left: aim.limit, shed: constant });

    let (shed, picks, left) = &search.best;
    let mut purchase: Purchase = model.nothing();
    let decided = search.steps.iter().map(|step| step.project).zip(picks.iter().copied());
    for (project, pick) in decided.chain(search.rest.picks(*left)) {
        purchase.0[project] = model.menus[project][pick].treatment;
    }
    Best {
        purchase,
        shed: *shed,
        lower: search.lower.min(*shed) - search.rest.error,
        is_late: false,
    }
}

/// The table once its highest items fail with these chances.
fn averaged(table: &[f64], chances: &[f64]) -> Vec<f64> {
    let mut table = table.to_vec();
    for chance in chances {
        fold_top(&mut table, |whole, broken| whole + chance * (broken - whole));
    }
    table
}

fn fold_top(table: &mut Vec<f64>, join: impl Fn(f64, f64) -> f64) {
    let half = table.len() / 2;
    let (whole, broken) = table.split_at_mut(half);
    whole.iter_mut().zip(broken).for_each(|(whole, broken)| *whole = join(*whole, *broken));
    table.truncate(half);
}

impl Search<'_> {
    fn explore(&mut self, node: &Node) {
        let Some(step) = self.steps.get(node.picks.len()) else {
            let shed = self.bound(node);
            // Of plans that shed the same, the cheapest is kept.
            let same = 1e-12 * shed.abs();
            if shed < self.best.0 - same || shed <= self.best.0 + same && node.left > self.best.2 {
                self.best = (shed, node.picks.clone(), node.left);
            }
            self.lower = self.lower.min(shed);
            return;
        };
        let menu = self.model.menus[step.project].iter().enumerate();
        let child = |(pick, offer): (usize, &super::model::Offer)| {
            let tables = node.tables.iter().zip(&step.chances);
            let child = Node {
                tables: tables.map(|(table, chances)| averaged(table, &chances[pick])).collect(),
                picks: [&node.picks[..], &[pick]].concat(),
                left: node.left - offer.cost,
                shed: node.shed + self.linear[step.project][pick],
            };
            (self.bound(&child), child)
        };
        let mut children: Vec<_> =
            menu.filter(|(_, own)| own.cost <= node.left).map(child).collect();
        // In single precision, so that rounding does not put a useless purchase first.
        children.sort_by(|a, b| (a.0 as f32).total_cmp(&(b.0 as f32)));
        for (bound, child) in children {
            let has_plan = self.best.0.is_finite();
            if has_plan && (bound >= self.aim.cutoff(self.best.0) || self.aim.stop.is_due()) {
                self.lower = self.lower.min(bound);
            } else {
                self.explore(&child);
            }
        }
    }

    /// The shed if nothing more is bought, less the most that the money left could save.
    ///
    /// The open items are changed one at a time, from the highest bit. Each saves its fall in chance
    /// times what its failure adds, which is taken at its greatest over the chances of those before.
    fn bound(&self, node: &Node) -> f64 {
        let (first, menus) = (node.picks.len(), &self.model.menus);
        let steps = &self.steps[first..];
        let saved = |step: &Step| -> Vec<f64> {
            self.linear[step.project].iter().map(|own| self.linear[step.project][0] - own).collect()
        };
        let mut savings: Vec<_> = steps.iter().map(saved).collect();
        let mut shed = node.shed + self.rest.least(node.left);
        shed += steps.iter().map(|step| self.linear[step.project][0]).sum::<f64>();
        for (storm, table) in node.tables.iter().enumerate() {
            // From the highest bit: its step, its place there, and its least and greatest chance.
            let mut bits = Vec::new();
            for (at, step) in steps.iter().enumerate() {
                let chances = &step.chances[storm];
                let least = |item: usize| chances.iter().map(|own| own[item]).fold(1.0, f64::min);
                bits.extend(
                    (0..chances[0].len()).map(|item| (at, item, least(item), chances[0][item])),
                );
            }
            let mut table = table.clone();
            while let Some((at, item, _, most)) = bits.pop() {
                let mut added: Vec<_> = table.chunks(2).map(|pair| pair[1] - pair[0]).collect();
                table = table.chunks(2).map(|pair| pair[0] + most * (pair[1] - pair[0])).collect();
                for &(_, _, low, high) in &bits {
                    fold_top(&mut added, |a, b| a + (low * (b - a)).max(high * (b - a)));
                }
                for (saving, chances) in savings[at].iter_mut().zip(&steps[at].chances[storm]) {
                    *saving += (most - chances[item]) * added[0];
                }
            }
            shed += table[0];
        }
        // At any price of money, no choice within the budget saves more than this.
        let at_price = |price: f64| {
            let (mut saved, mut cost) = (price * node.left, 0.0);
            for (step, savings) in steps.iter().zip(&savings) {
                let offers =
                    menus[step.project].iter().zip(savings).filter(|own| own.0.cost <= node.left);
                let net = offers.map(|(offer, saving)| (saving - price * offer.cost, offer.cost));
                let best =
                    net.fold((0.0, 0.0), |best, own| if own.0 > best.0 { own } else { best });
                (saved, cost) = (saved + best.0, cost + best.1);
            }
            (saved, cost)
        };
        let (mut most, cost) = at_price(0.0);
        if cost > node.left {
            let (mut low, mut high) = (0.0, most / node.left);
            for _ in 0..8 {
                let price = (low + high) / 2.0;
                let (saved, cost) = at_price(price);
                most = most.min(saved);
                *(if cost > node.left { &mut low } else { &mut high }) = price;
            }
        }
        shed - most
    }
}
