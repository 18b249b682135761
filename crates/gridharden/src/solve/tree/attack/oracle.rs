//! The questions that the search for a plan asks about damage, over all storms.

use rustc_hash::FxHashMap;

use super::islands::Patience;
use super::loads::Loads;
use super::memory::{Memory, Proved};
use super::node::{ByNode, Kind, NodeId};
use super::proof::Proof;
use super::reduced::ReducedTree;
use super::separator::Separator;
use super::table::Table;
use crate::dispatch::Evaluator;
use crate::error::{Error, Result};
use crate::network::{BusId, Damage};
use crate::solve::tree::labels::{Label, LabelSets, Vector, priced_sheds};
use crate::stop::{Stop, Stoppable, unless_stopped};
use crate::study::{Plan, Study};

/// The most that the tables of all storms may take.
const MOST_GIGABYTES: f64 = 4.0;
/// The most sets of priced loads that one storm keeps.
const MOST_PRICED: usize = 12;

/// Real damage, and a shed that it reaches at least.
#[derive(Clone, Debug, Default)]
pub(in crate::solve::tree) struct Attack {
    pub damage: Damage,
    pub shed: f64,
}

/// The worst damage found for a plan, and a shed that none exceeds.
#[derive(Clone, Debug)]
pub(in crate::solve::tree) struct WorstCase {
    pub attack: Attack,
    pub upper: f64,
}

/// One storm's tree, with its dynamic program for each set of labels.
struct StormTables {
    tree: ReducedTree,
    lower: Table,
    upper: Table,
    proved: Proved,
    /// The latest sets of loads from prices on the limits.
    priced: Vec<Loads>,
}

pub(in crate::solve::tree) struct Oracle<'a> {
    evaluator: &'a Evaluator,
    storms: Vec<StormTables>,
    memory: Memory,
    pub(super) patience: Patience,
    /// The damage that the last search by hitting sets needed. The next one starts from it.
    pub known: Vec<Attack>,
}

impl<'a> Oracle<'a> {
    /// `study` is the evaluator's, with any budget and threat.
    pub(in crate::solve::tree) fn new(
        study: &Study,
        evaluator: &'a Evaluator,
        LabelSets { lower, upper }: &LabelSets,
    ) -> Result<Self> {
        let trees: Vec<_> =
            study.footprints().iter().map(|storm| ReducedTree::new(study, storm)).collect();
        let counts: f64 = trees.iter().map(|tree| tree.counts() as f64).sum();
        let gigabytes = counts * ((lower.width + upper.width) * size_of::<Vector>()) as f64 / 1e9;
        if gigabytes > MOST_GIGABYTES {
            return Err(Error::Input(format!(
                "this many failures on a network of this size need tables of {gigabytes:.0} GB, and the \
                 most is {MOST_GIGABYTES} GB; lower `line_failures` or `generator_failures`, or study \
                 each feeder on its own"
            )));
        }
        let storm = |tree: ReducedTree| StormTables {
            lower: Table::new(&tree, lower),
            upper: Table::new(&tree, upper),
            tree,
            proved: Proved::default(),
            priced: Vec::new(),
        };
        let storms = trees.into_iter().map(storm).collect();
        Ok(Self {
            evaluator,
            storms,
            memory: Memory::default(),
            patience: Patience::default(),
            known: Vec::new(),
        })
    }

    pub(in crate::solve::tree) fn storms(&self) -> usize {
        self.storms.len()
    }

    pub(in crate::solve::tree) fn tree(&self, storm: usize) -> &ReducedTree {
        &self.storms[storm].tree
    }

    pub(in crate::solve::tree) fn trees(&self) -> Vec<&ReducedTree> {
        self.storms.iter().map(|storm| &storm.tree).collect()
    }

    pub(in crate::solve::tree) fn separator(&self, storm: usize) -> Separator {
        Separator::new(self.storms[storm].lower.clone())
    }

    /// The values of a node under the lower labels, and what its failure adds under the source's.
    pub(in crate::solve::tree) fn lower_values(
        &self,
        storm: usize,
        node: NodeId,
    ) -> (&[Vector], f64) {
        let lower = &self.storms[storm].lower;
        (lower.own(node), lower.failure_penalty(node))
    }

    /// For each node of a storm's tree, a shed that its subtree reaches as one island.
    pub(in crate::solve::tree) fn loads(&self, storm: usize) -> ByNode<f64> {
        let StormTables { tree, lower, .. } = &self.storms[storm];
        tree.nodes.map(|node| {
            let labels = Label::without_source(lower.width);
            labels.map(|label| label.of(lower.total(node))).fold(0.0, f64::max)
        })
    }

    /// What each subtree sheds as one island beyond `fed`, its part of a bound on a fed island's shed.
    pub(in crate::solve::tree) fn loads_beyond(
        &self,
        storm: usize,
        fed: impl Fn(BusId) -> f64,
    ) -> Loads {
        let (tree, alone) = (self.tree(storm), self.loads(storm));
        let fed = |node: NodeId| fed(tree.nodes[node].bus);
        let own = |&root: &NodeId| {
            if tree.nodes[root].kind == Kind::Unfed { alone[root] } else { fed(root) }
        };
        Loads {
            base: tree.roots.iter().map(own).sum(),
            by_node: tree.nodes.map(|node| alone[node] - fed(node)),
        }
    }

    /// The loads at the [prices](priced_sheds) after `damage`. From now on they help to find damage.
    pub(in crate::solve::tree) fn priced_loads(
        &mut self,
        storm: usize,
        damage: &Damage,
        stop: &Stop,
    ) -> Stoppable<Option<Loads>> {
        let Some(sheds) = priced_sheds(self.evaluator, damage, stop)? else { return Ok(None) };
        let sheds = self.evaluator.study().network.forest().sums_below(&sheds);
        let loads = self.loads_beyond(storm, |bus| sheds[bus.index()]);
        let kept = &mut self.storms[storm].priced;
        kept.truncate(MOST_PRICED - 1);
        kept.insert(0, loads.clone());
        Ok(Some(loads))
    }

    /// For each node, what its subtree is worth under `plan` if each failure costs `price`.
    pub(in crate::solve::tree) fn worth_at_price(
        &mut self,
        storm: usize,
        plan: &Plan,
        price: f64,
    ) -> ByNode<f64> {
        let StormTables { tree, lower, .. } = &mut self.storms[storm];
        lower.set_plan(tree, plan);
        let is_line = |node: NodeId| tree.nodes[node].is_line();
        tree.nodes.map(|node| if is_line(node) { lower.worth_at_price(node, price) } else { 0.0 })
    }

    /// Whether the lower labels show that `plan` allows this shed.
    pub(in crate::solve::tree) fn reaches(&mut self, plan: &Plan, shed: f64) -> bool {
        self.storms.iter_mut().any(|StormTables { tree, lower, .. }| {
            lower.set_plan(tree, plan);
            lower.roots(tree).total(tree.failures) >= shed
        })
    }

    /// Quickly finds bad damage: with as few failures as reach `enough`, or else the worst in sight.
    pub(in crate::solve::tree) fn find_damage(&mut self, plan: &Plan, enough: f64) -> Attack {
        let mut best = Attack::default();
        for StormTables { tree, lower, priced, .. } in &mut self.storms {
            lower.set_plan(tree, plan);
            let (shed, parts) = lower.attack(tree, enough);
            if shed.min(enough) >= best.shed {
                let items = parts.iter().filter_map(|part| tree.nodes[part.node].item());
                best = Attack { damage: items.collect(), shed };
            }
            for attack in priced.iter().map(|loads| loads.attack(tree, lower)) {
                if best.shed < attack.shed.min(enough) {
                    best = attack;
                }
            }
        }
        best
    }

    /// Narrows the worst case of `plan` until its bounds are within `goal`, or `stop` is due.
    pub(in crate::solve::tree) fn prove(
        &mut self,
        plan: &Plan,
        goal: Goal,
        stop: &Stop,
    ) -> Result<WorstCase> {
        let mut worst = WorstCase { attack: self.find_damage(plan, goal.enough), upper: 0.0 };
        for StormTables { tree, lower, upper, proved, .. } in &mut self.storms {
            upper.set_plan(tree, plan);
            let mut proof = Proof {
                tree,
                lower,
                upper,
                evaluator: self.evaluator,
                memory: &mut self.memory,
                stop,
                tolerance: goal.tolerance,
                effort: goal.effort,
                patience: self.patience,
                subtrees: FxHashMap::default(),
            };
            proof.recall(proved);
            let (roots, most) = (&tree.roots, tree.failures);
            if worst.attack.shed < goal.enough {
                unless_stopped(proof.settle(
                    roots,
                    most,
                    goal.floor.max(worst.attack.shed),
                    goal.enough,
                ))?;
            }
            let bracket = proof.bracket(roots, most);
            if bracket.lower > worst.attack.shed && worst.attack.shed < goal.enough {
                worst.attack = Attack {
                    damage: tree.damage(&proof.witness(roots, most)),
                    shed: bracket.lower,
                };
            }
            worst.upper = worst.upper.max(bracket.upper);
            proof.remember(proved);
        }
        worst.upper = worst.upper.min(self.evaluator.total_demand()).max(worst.attack.shed);
        Ok(worst)
    }
}

/// When [`Oracle::prove`] may end: as soon as any one of these holds.
#[derive(Clone, Copy, Debug)]
pub(in crate::solve::tree) struct Goal {
    /// The upper bound exceeds the lower by at most this share.
    pub tolerance: f64,
    /// The upper bound is at most this.
    pub floor: f64,
    /// The lower bound is at least this.
    pub enough: f64,
    /// This much work is done, in steps of about a tenth of a microsecond. It is counted and not
    /// timed, so that every run ends at the same place.
    pub effort: u64,
}

impl Goal {
    pub(in crate::solve::tree) fn within(tolerance: f64) -> Self {
        Self { tolerance, floor: 0.0, enough: f64::INFINITY, effort: u64::MAX }
    }

    /// Only on which side of `shed` the worst case lies.
    pub(in crate::solve::tree) fn to_decide(shed: f64) -> Self {
        Self { floor: shed, enough: shed, ..Self::within(0.0) }
    }
}
