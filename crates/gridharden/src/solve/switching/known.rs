//! The damage that is known, and the plans that it holds against.

use super::attack::Bounded;
use super::faults::FaultId;
use super::oracle::{Oracle, Query};
use crate::network::Layout;
use crate::solve::tree::just_above;
use crate::study::{Plan, ProjectId};

/// A damage that sheds at least `shed` under every plan that allows it and builds no more than `built`.
#[derive(Clone, Debug)]
pub(super) struct Attack {
    pub storm: usize,
    /// Both are in order.
    pub faults: Vec<FaultId>,
    pub built: Vec<ProjectId>,
    pub shed: f64,
}

impl Oracle<'_> {
    pub(super) fn is_open(&self, plan: &Plan, storm: usize, fault: FaultId) -> bool {
        self.storms[storm].all[fault].cause(&self.study, plan).is_some()
    }

    /// The worst known damage that holds against `plan`.
    pub(super) fn worst_known(&self, plan: &Plan) -> Option<&Attack> {
        let built: Vec<_> = self.builds.iter().filter(|&&project| plan.contains(project)).collect();
        let mut worst: Option<&Attack> = None;
        for attack in &self.known {
            if worst.is_none_or(|worst| attack.shed > worst.shed)
                && built.iter().all(|project| attack.built.contains(project))
                && attack.faults.iter().all(|&fault| self.is_open(plan, attack.storm, fault))
            {
                worst = Some(attack);
            }
        }
        worst
    }

    /// The worst case of `plan` is at least this.
    pub(super) fn lower(&self, plan: &Plan) -> f64 {
        self.worst_known(plan).map_or(0.0, |attack| attack.shed)
    }

    /// Whether the worst known damage of `plan` sheds more than it cuts off.
    pub(super) fn limits_decide(&self, plan: &Plan) -> bool {
        self.worst_known(plan).is_some_and(|worst| just_above(self.floor(plan, worst)) < worst.shed)
    }

    /// Keeps a damage in a form that holds against as many plans as it can: with the fewest faults
    /// and the most candidates built. It does so for its own shed, and for a shed of just `enough`.
    pub(super) fn learn(&mut self, query: Query, storm: usize, damage: Bounded) {
        let (plan, enough) = (query.plan, query.goal.enough);
        let Bounded { mut faults, shed } = damage;
        faults.sort_unstable();
        let built = self.builds.iter().copied().filter(|&project| plan.contains(project)).collect();
        let mut attack = Attack { storm, faults, built, shed };
        for least in [shed, enough].into_iter().filter(|&least| least <= shed) {
            let weaken = |attack: &mut Attack, change: &dyn Fn(&mut Attack)| {
                if query.stop.is_due() {
                    return;
                }
                let mut other = attack.clone();
                change(&mut other);
                other.shed = self.floor(plan, &other).min(attack.shed);
                if other.shed >= least {
                    *attack = other;
                }
            };
            for fault in attack.faults.clone() {
                weaken(&mut attack, &|other| other.faults.retain(|&own| own != fault));
            }
            for &project in self.builds.iter().filter(|&&project| !plan.contains(project)) {
                weaken(&mut attack, &|other| {
                    if let Err(at) = other.built.binary_search(&project) {
                        other.built.insert(at, project);
                    }
                });
            }
            if self.seen.insert((
                storm,
                attack.faults.clone(),
                attack.built.clone(),
                attack.shed.to_bits(),
            )) {
                self.known.push(attack.clone());
            }
        }
    }

    /// What the faults of `attack` shed at least, with all of its candidates built.
    fn floor(&self, plan: &Plan, attack: &Attack) -> f64 {
        let operator = self.evaluator.operator(&attack.built.iter().copied().collect());
        let outage = operator.outage(&self.damage(plan, attack.storm, &attack.faults));
        operator.floor(&operator.restored(&outage, &Layout::default()))
    }
}
