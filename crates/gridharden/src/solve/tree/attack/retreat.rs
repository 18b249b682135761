//! Where a damage moves when its items are hardened, and what it loses by that.
//!
//! A damage with a label for each island is worth the sum of the label values. If a failed line is
//! hardened, the failure can *retreat* to the next line up or down. Each node that it passes changes
//! island and takes that island's label, so it loses `value[old label] − value[new label]`, and so
//! does every side branch that hangs from that node.
//!
//! ```text
//! source ──1── a ──2── b ──3── c      Line 1 fails, and a, b and c are dead.
//! ```
//!
//! Here hardening line 1 moves the failure to line 2 and loses the load of a. Hardening lines 1 and
//! 2 loses the loads of a and b. Those are the first two *steps* of the retreat.
//!
//! Retreats keep to regions that touch neither each other nor another failure. Every island then
//! still has one label, so the total is still a lower bound and the losses add up. A step that would
//! leave its region counts as losing everything.

use rustc_hash::FxHashSet;

use super::node::{Kind, NodeId};
use super::reduced::ReducedTree;
use super::table::Table;
use super::trace::Labelled;
use crate::solve::tree::labels::{Label, Vector};
use crate::study::ProjectId;

/// Of two retreats with the same expected loss, this slight weight prefers the longer, on which
/// more has to be hardened.
const LENGTH_PREFERENCE: f64 = 1e-6;

/// One item on a retreat.
#[derive(Clone, Copy, Debug)]
pub(in crate::solve::tree) struct Step {
    pub project: ProjectId,
    pub place: InChain,
    /// The most that is lost if this item and all before it are hardened. It never falls.
    pub loss: f64,
}

/// Where an item lies in its [chain](super::node::Node::extends_chain), as the retreat runs.
///
/// Retreats that enter a chain at the same end share the relaxation's columns for its prefixes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::solve::tree) enum InChain {
    First,
    Further,
    /// In no chain, or in a chain that the retreat entered midway.
    Outside,
}

/// The retreats that the failures of one labelled damage can take.
pub(super) struct Retreats<'a> {
    tree: &'a ReducedTree,
    table: &'a Table,
    damage: &'a [Labelled],
    /// The same without the roots, which head islands but have not failed.
    failures: Vec<Labelled>,
    /// Nodes that change label on a retreat that is already chosen.
    claimed: FxHashSet<NodeId>,
    /// A retreat ends once it has lost this much.
    slack: f64,
}

/// The lines that a failure passes, each with the loss once it is passed, and the nodes that change
/// label on the way.
#[derive(Default)]
struct Walk {
    lines: Vec<(NodeId, f64)>,
    nodes: Vec<NodeId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Up,
    Down,
}

/// Where a walk ends, if nothing is in its way before.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Until {
    /// Where it has lost the slack.
    SlackIsLost,
    /// At the end of its chain, or where it first loses anything.
    ChainEnds,
}

impl<'a> Retreats<'a> {
    pub(super) fn new(
        tree: &'a ReducedTree,
        table: &'a Table,
        damage: &'a [Labelled],
        slack: f64,
    ) -> Self {
        let failed = damage.iter().filter(|part| tree.nodes[part.node].item().is_some());
        let failures = failed.copied().collect();
        Self { tree, table, damage, failures, claimed: FxHashSet::default(), slack }
    }

    /// For each failure, the retreat that loses least if `share` of each project is bought.
    pub(super) fn choose(mut self, share: impl Fn(ProjectId) -> f64) -> Vec<Vec<Step>> {
        let mut chosen = Vec::new();
        for failure in self.failures.clone() {
            let ways = self.ways(failure).into_iter();
            let ways = ways.map(|way| (self.expected_loss(&way.0, &share), way));
            if let Some((_, (steps, nodes))) = ways.min_by(|a, b| a.0.total_cmp(&b.0)) {
                self.claimed.extend(nodes);
                chosen.push(steps);
            }
        }
        chosen
    }

    /// Every retreat of every failure. They may cross, so their losses prove nothing.
    pub(super) fn all(&self) -> Vec<Vec<Step>> {
        self.failures.iter().flat_map(|&failure| self.ways(failure)).map(|way| way.0).collect()
    }

    /// Each retreat that a failure can take, with the nodes that it claims.
    fn ways(&self, failure: Labelled) -> Vec<(Vec<Step>, Vec<NodeId>)> {
        // A generator's failure has nowhere to go: the island gets the generator back.
        if matches!(self.tree.nodes[failure.node].kind, Kind::Generator(_)) {
            let loss = -failure.label.of(self.table.own(failure.node));
            return vec![(self.steps(&[(failure.node, loss)], Direction::Down), Vec::new())];
        }
        let way = |direction| {
            let mut walk = self.approach(failure, direction);
            let onward = self.walk(failure, direction, Until::SlackIsLost);
            walk.lines.extend(onward.lines);
            walk.nodes.extend(onward.nodes);
            (self.steps(&walk.lines, direction), walk.nodes)
        };
        if self.tree.nodes[failure.node].plain {
            return vec![way(Direction::Down)];
        }
        vec![way(Direction::Down), way(Direction::Up)]
    }

    fn expected_loss(&self, steps: &[Step], share: impl Fn(ProjectId) -> f64) -> f64 {
        let (mut held, mut lost, mut sum) = (1.0_f64, 0.0, 0.0);
        for step in steps {
            held = held.min(share(step.project));
            let loss = step.loss.min(self.slack);
            sum += (held + LENGTH_PREFERENCE / steps.len() as f64) * (loss - lost);
            lost = loss;
        }
        sum
    }

    /// The lines from the start of the failure's chain up to the failure, if it could move to any of
    /// them and lose nothing. A plan must then harden those too, which makes the cut stronger.
    fn approach(&self, failure: Labelled, direction: Direction) -> Walk {
        let back = if direction == Direction::Up { Direction::Down } else { Direction::Up };
        if self.tree.nodes[failure.node].plain {
            return Walk::default();
        }
        let mut walk = self.walk(failure, back, Until::ChainEnds);
        let Some(&(first, _)) = walk.lines.last() else { return Walk::default() };
        if !self.starts_chain(first, direction) {
            return Walk::default();
        }
        walk.lines.reverse();
        walk.lines.pop();
        walk.lines.iter_mut().for_each(|line| line.1 = 0.0);
        walk
    }

    /// Moves a failure line by line. Where the walk ends or is blocked, everything counts as lost.
    fn walk(&self, failure: Labelled, direction: Direction, until: Until) -> Walk {
        let (tree, above) = (self.tree, self.label_above(failure.node));
        let most = if until == Until::SlackIsLost { self.slack } else { f64::MIN_POSITIVE };
        let (old, new) = match direction {
            Direction::Down => (failure.label, above),
            Direction::Up => (above, failure.label),
        };
        let change = |values: &[Vector]| old.of(values) - new.of(values);
        let others = || self.failures.iter().map(|other| other.node).filter(|&n| n != failure.node);
        let holds_another = |top: NodeId| others().any(|n| (top..tree.nodes[top].end).contains(&n));
        let (mut walk, mut line, mut sum, mut loss) = (Walk::default(), failure.node, 0.0, 0.0_f64);
        loop {
            // The node that changes island when the failure leaves `line`, and its other branches.
            let node = if direction == Direction::Down { line } else { tree.nodes[line].parent };
            let branches = || tree.children(node).filter(|&child| child != line);
            let damaged = || branches().filter(|&child| holds_another(child));
            let next = match direction {
                Direction::Up => Some(node),
                Direction::Down if until == Until::ChainEnds => {
                    branches().find(|&child| tree.nodes[child].extends_chain)
                }
                // At a fork it follows another failure, or else the branch with the most to lose.
                Direction::Down => damaged().next().or_else(|| {
                    let lines = branches().filter(|&child| tree.nodes[child].is_line());
                    let stakes = lines.map(|child| (change(self.table.total(child)), child));
                    stakes.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|s| s.0 > 0.0).map(|s| s.1)
                }),
            };
            let leaves_chain = match direction {
                Direction::Up => !tree.nodes[line].extends_chain,
                Direction::Down => next.is_none(),
            };
            let blocked = !tree.nodes[node].is_line()
                || self.claimed.contains(&node)
                || others().any(|other| other == node || tree.nodes[other].parent == node)
                || damaged().any(|child| Some(child) != next);
            if blocked || until == Until::ChainEnds && leaves_chain {
                walk.lines.push((line, f64::INFINITY));
                return walk;
            }
            let passed = branches().filter(|&child| Some(child) != next);
            sum += change(self.table.own(node));
            sum += passed.map(|child| change(self.table.total(child))).sum::<f64>();
            loss = loss.max(sum);
            // A finite loss would rely on this node's new label, and the node is not claimed yet.
            walk.lines.push((line, if loss >= most { f64::INFINITY } else { loss }));
            if loss >= most {
                return walk;
            }
            walk.nodes.push(node);
            let Some(next) = next else { return walk };
            line = next;
        }
    }

    /// The label of the island above a failed line.
    fn label_above(&self, node: NodeId) -> Label {
        let is_above = |top: &&Labelled| top.node < node && node < self.tree.nodes[top.node].end;
        let island = self.damage.iter().filter(is_above).max_by_key(|top| top.node);
        island.expect("every line is below a root").label
    }

    fn starts_chain(&self, line: NodeId, direction: Direction) -> bool {
        let nodes = &self.tree.nodes;
        !nodes[line].plain
            && nodes[line].is_line()
            && match direction {
                Direction::Down => !nodes[line].extends_chain,
                Direction::Up => !self.tree.children(line).any(|child| nodes[child].extends_chain),
            }
    }

    /// The steps of a walk. They end before the first item that no project hardens.
    fn steps(&self, lines: &[(NodeId, f64)], direction: Direction) -> Vec<Step> {
        let mut place = InChain::Outside;
        let step = |&(line, loss): &(NodeId, f64)| {
            place = match place {
                _ if self.starts_chain(line, direction) => InChain::First,
                InChain::First | InChain::Further if !self.tree.nodes[line].plain => {
                    InChain::Further
                }
                _ => InChain::Outside,
            };
            Some(Step { project: self.tree.nodes[line].project?, place, loss })
        };
        lines.iter().map_while(step).collect()
    }
}
