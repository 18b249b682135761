//! The lower labels and the costs as whole numbers.
//!
//! It is the total of each subtree that is rounded. An island's sum is the total at its top less the
//! totals at its failures, so rounding errors do not add up along a feeder.

use super::sections::{is_tied, shares};
use super::tables::{Cell, IMPOSSIBLE, LARGEST, Money, Shape, Shed};
use crate::solve::tree::attack::{ByNode, Kind, NodeId, Oracle};
use crate::solve::tree::labels::{LANES, Label};
use crate::solve::tree::plan::choices::lines_in_a_row;
use crate::study::{Failures, Project, Study};

/// The budget. Costs are rounded down, so no affordable plan is lost.
const BUDGET: Money = 1 << 40;
/// What a plan may cost, with room for the error of adding up the true costs.
pub(super) const MONEY: Money = BUDGET + (1 << 8);
/// The share of the range of a [`Shed`] that all values together take up, with room for rounding.
const FILL: f64 = 0.95;

pub(super) struct Units {
    pub shape: Shape,
    /// The most that can fail.
    pub failures: Failures,
    kwh: f64,
    /// The most by which rounding changes the sum of one damage.
    pub error: Shed,
    /// Each node's own values, and the totals of its subtree, in which −∞ counts as nothing.
    pub own: ByNode<Vec<Cell>>,
    pub total: ByNode<Vec<Cell>>,
    /// What a generator's failure adds under the source's label.
    pub penalty: ByNode<Shed>,
    /// What each project costs, if that is within the budget.
    pub prices: Vec<Option<Money>>,
    /// A node's share of that; `None` if no affordable project hardens it.
    pub cost: ByNode<Option<Money>>,
    /// Whether a plan needs both its line and its parent's or neither, since they are in one section
    /// or fail to the same effect.
    pub in_a_row: ByNode<bool>,
}

impl Units {
    /// For a study with one storm.
    pub(super) fn new(study: &Study, oracle: &Oracle) -> Self {
        let tree = oracle.tree(0);
        let (nodes, values) = (&tree.nodes, |node| oracle.lower_values(0, node));
        let finite = |value: &f64| if value.is_finite() { *value } else { 0.0 };
        let mut sums: ByNode<Vec<f64>> =
            nodes.map(|node| values(node).0.as_flattened().iter().map(finite).collect());
        let size =
            |node: NodeId| sums[node].iter().fold(values(node).1.abs(), |a, b| a.max(b.abs()));
        let all: f64 = nodes.ids().map(size).sum();
        let kwh = (all / (FILL * f64::from(LARGEST))).max(f64::MIN_POSITIVE);
        let below_roots = || nodes.ids().rev().filter(|&node| nodes[node].parent != node);
        for node in below_roots() {
            for label in 0..sums[node].len() {
                sums[nodes[node].parent][label] += sums[node][label];
            }
        }
        let whole = |sums: &[f64]| std::array::from_fn(|lane| (sums[lane] / kwh).round() as Shed);
        let total: ByNode<Vec<Cell>> =
            nodes.map(|node| sums[node].chunks(LANES).map(whole).collect());
        let mut own = total.clone();
        for node in below_roots() {
            let above = own[nodes[node].parent].as_flattened_mut();
            above.iter_mut().zip(total[node].as_flattened()).for_each(|(own, below)| *own -= below);
        }
        for node in nodes.ids() {
            let pairs = own[node].as_flattened_mut().iter_mut().zip(values(node).0.as_flattened());
            pairs.filter(|pair| !pair.1.is_finite()).for_each(|pair| *pair.0 = IMPOSSIBLE);
        }
        let count =
            |is_kind: fn(Kind) -> bool| nodes.iter().filter(|node| is_kind(node.kind)).count();
        let lines = tree.failures.lines.min(count(|kind| matches!(kind, Kind::Line(_))));
        let generators =
            tree.failures.generators.min(count(|kind| matches!(kind, Kind::Generator(_))));
        let limit = study.spending_limit();
        let price = |&Project { cost, .. }: &Project| {
            let share = if cost > 0.0 { cost / limit } else { 0.0 };
            (cost <= limit).then_some((share * BUDGET as f64) as Money)
        };
        let prices: Vec<_> = study.hardening.projects().iter().map(price).collect();
        let mut in_a_row = nodes.map(|node| is_tied(tree, node));
        for (upper, lower) in lines_in_a_row(study) {
            for &node in &tree.project_nodes[lower.index()] {
                in_a_row[node] = nodes[nodes[node].parent].project == Some(upper);
            }
        }
        let failures = Failures { lines, generators };
        Self {
            shape: Shape::new(failures, own.iter().next().map_or(1, Vec::len)),
            failures,
            kwh,
            // Half a unit at each root, and at each side of a failure.
            error: (tree.roots.len() / 2 + lines + generators + 1) as Shed,
            own,
            total,
            penalty: nodes.map(|node| (values(node).1 / kwh).round() as Shed),
            cost: shares(tree, &prices),
            prices,
            in_a_row,
        }
    }

    /// What the failure of a lateral's line adds to a fed island.
    pub(super) fn load(&self, node: NodeId) -> Shed {
        let total = self.total[node][0];
        total[Label::DEAD.index()] - total[Label::SOURCE.index()]
    }

    /// A sum from which on damage is sure to shed this many kWh.
    pub(super) fn reaching(&self, kwh: f64) -> Shed {
        ((kwh / self.kwh).min(f64::from(LARGEST)) as Shed) + 1 + self.error
    }

    /// The kWh that damage with this sum is sure to shed.
    pub(super) fn at_least(&self, shed: Shed) -> f64 {
        (f64::from(shed) - f64::from(self.error)).max(0.0) * self.kwh
    }
}
