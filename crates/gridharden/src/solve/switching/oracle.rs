//! Finding and proving the worst case of a plan, and remembering the damage that is met on the way.

use rustc_hash::{FxHashMap, FxHashSet};

use super::attack::{AttackSearch, Bounded, Findings, Goal, Scope, first_nodes};
use super::chains::Chains;
use super::faults::{FaultId, Faults};
use super::known::Attack;
use super::levels::Levels;
use super::workspace::Workspace;
use crate::dispatch::Evaluator;
use crate::network::{Damage, Layout};
use crate::solve::monitor::Found;
use crate::stop::{Halt, Stop, Stoppable};
use crate::study::{Plan, ProjectId, Study};

/// A proof that takes longer than a quick search first shows these margins, to have a bound if time ends.
const STAGES: [f64; 2] = [1.0, 0.25];
/// Each further search of the operator for one damage gets this many times the nodes.
const NODE_GROWTH: usize = 10;
/// A difference in kWh that is never worth a search.
const NEGLIGIBLE: f64 = 1e-9;

/// A damage whose shed is still in doubt, and the nodes that the operator's search gets for it next.
struct Unsettled {
    storm: usize,
    damage: Bounded,
    nodes: usize,
}

/// What one search is asked.
#[derive(Clone, Copy)]
pub(super) struct Query<'q> {
    pub plan: &'q Plan,
    pub goal: Goal,
    pub scope: Scope,
    pub stop: &'q Stop,
}

pub(super) struct Oracle<'a> {
    pub study: Study,
    pub evaluator: &'a Evaluator,
    levels: Levels,
    pub storms: Vec<Faults>,
    chains: Vec<Chains>,
    workspaces: Vec<Workspace>,
    /// The projects that build something.
    pub builds: Vec<ProjectId>,
    pub known: Vec<Attack>,
    pub seen: FxHashSet<(usize, Vec<FaultId>, Vec<ProjectId>, u64)>,
    /// For each plan that has one, a shed that no damage exceeds.
    proved: FxHashMap<Plan, f64>,
}

impl<'a> Oracle<'a> {
    pub(super) fn new(study: &Study, evaluator: &'a Evaluator) -> Self {
        let operator = evaluator.operator(&Plan::default());
        let storms: Vec<_> =
            study.footprints().iter().map(|storm| Faults::new(study, &operator, storm)).collect();
        Self {
            study: study.clone(),
            evaluator,
            levels: Levels::new(&operator),
            chains: storms.iter().map(|faults| Chains::new(&operator, faults)).collect(),
            workspaces: storms.iter().map(|_| Workspace::default()).collect(),
            storms,
            builds: study
                .hardening
                .plan_where(|project| project.builds().is_some())
                .projects()
                .to_vec(),
            known: Vec::new(),
            seen: FxHashSet::default(),
            proved: FxHashMap::default(),
        }
    }

    /// The worst case of `plan` is at most this. Buying more never hurts, so a proof for a part of it holds too.
    pub(super) fn upper(&self, plan: &Plan) -> f64 {
        let is_part = |other: &Plan| other.projects().iter().all(|&project| plan.contains(project));
        let bounds =
            self.proved.iter().filter(|(other, _)| is_part(other)).map(|(_, &upper)| upper);
        bounds.fold(self.evaluator.total_demand(), f64::min)
    }

    pub(super) fn note_upper(&mut self, plan: &Plan, upper: f64) {
        let known = self.proved.entry(plan.clone()).or_insert(upper);
        *known = known.min(upper);
    }

    pub(super) fn found(&self, plan: &Plan) -> Found {
        let worst = self.worst_known(plan);
        let damage = worst.map(|attack| self.damage(plan, attack.storm, &attack.faults));
        let lower = worst.map_or(0.0, |attack| attack.shed);
        Found {
            plan: plan.clone(),
            damage: damage.unwrap_or_default(),
            lower,
            upper: self.upper(plan),
        }
    }

    pub(super) fn damage(&self, plan: &Plan, storm: usize, faults: &[FaultId]) -> Damage {
        faults
            .iter()
            .filter_map(|&fault| self.storms[storm].all[fault].cause(&self.study, plan))
            .collect()
    }

    /// Brings the bounds of `plan` within `tolerance`, or its lower bound up to `enough`.
    pub(super) fn prove(
        &mut self,
        plan: &Plan,
        tolerance: f64,
        enough: f64,
        stop: &Stop,
    ) -> Stoppable<()> {
        let goal = Goal { above: -1.0, tolerance, enough };
        let is_done = |oracle: &Self, tolerance: f64| {
            let lower = oracle.lower(plan);
            lower >= enough || oracle.upper(plan) <= lower * (1.0 + tolerance) + NEGLIGIBLE
        };
        self.bound_at_once(plan)?;
        if !is_done(self, tolerance) {
            self.probe(plan, goal, Scope::Everything, stop)?;
        }
        for margin in STAGES.into_iter().filter(|&margin| margin > tolerance) {
            if !is_done(self, margin) {
                let above = self.lower(plan) * (1.0 + margin);
                self.search_all(plan, Goal { above, ..goal }, usize::MAX, stop)?;
            }
        }
        if !is_done(self, tolerance) {
            self.search_all(plan, goal, usize::MAX, stop)?;
        }
        Ok(())
    }

    /// The upper bound that needs no branching.
    pub(super) fn bound_at_once(&mut self, plan: &Plan) -> Stoppable<()> {
        let goal = Goal { above: f64::INFINITY, tolerance: 0.0, enough: f64::INFINITY };
        self.search_all(plan, goal, usize::MAX, &Stop::default()).map(drop)
    }

    /// Searches all damage within `effort`, and says whether it got through it. With no limit on the
    /// effort, it meets `goal`.
    pub(super) fn search_all(
        &mut self,
        plan: &Plan,
        goal: Goal,
        effort: usize,
        stop: &Stop,
    ) -> Stoppable<bool> {
        self.search_storms(Query { plan, goal, scope: Scope::Everything, stop }, effort)
    }

    pub(super) fn search_storms(&mut self, query: Query, effort: usize) -> Stoppable<bool> {
        let (mut left, mut ceiling, mut unsettled) = (effort, 0.0_f64, Vec::new());
        let nodes = NODE_GROWTH * first_nodes(&self.study.network).max(1);
        for storm in 0..self.storms.len() {
            let Some(findings) = self.search(query, storm, &[], &mut left)? else {
                return Ok(false);
            };
            ceiling = ceiling.max(findings.ceiling);
            unsettled.extend(findings.unsettled.into_iter().map(|damage| Unsettled {
                storm,
                damage,
                nodes,
            }));
        }
        if query.scope == Scope::CutOff {
            return Ok(true);
        }
        self.settle(query, ceiling, unsettled, effort == usize::MAX)
    }

    /// Notes the bound on all damage. If it `may_search`, it lowers that by the operator's search for
    /// the highest of the `unsettled`, with more nodes each time. Says whether none matters any more.
    fn settle(
        &mut self,
        query: Query,
        mut ceiling: f64,
        mut unsettled: Vec<Unsettled>,
        may_search: bool,
    ) -> Stoppable<bool> {
        let operator = self.evaluator.operator(query.plan);
        loop {
            unsettled.sort_by(|a, b| a.damage.shed.total_cmp(&b.damage.shed));
            let highest = unsettled.last().map_or(0.0, |last| last.damage.shed);
            self.note_upper(query.plan, ceiling.max(highest));
            let above = self.threshold(query);
            let Some(Unsettled { storm, damage, nodes }) =
                unsettled.pop().filter(|_| highest > above)
            else {
                return Ok(true);
            };
            if !may_search || self.lower(query.plan) >= query.goal.enough {
                return Ok(false);
            }
            let outage = operator.outage(&self.damage(query.plan, storm, &damage.faults));
            let layout = operator.restored(&outage, &Layout::default());
            let shed = operator.bracket(&outage, layout, above, nodes, query.stop)?;
            if shed.lower > self.lower(query.plan) {
                let found = Bounded { faults: damage.faults.clone(), shed: shed.lower };
                self.learn(query, storm, found);
            }
            if shed.upper <= shed.lower.max(above) {
                ceiling = ceiling.max(shed.upper);
            } else {
                let damage = Bounded { shed: shed.upper.min(damage.shed), ..damage };
                unsettled.push(Unsettled {
                    storm,
                    damage,
                    nodes: nodes.saturating_mul(NODE_GROWTH),
                });
            }
        }
    }

    /// The shed up to which damage does not matter, given what is known.
    fn threshold(&self, query: Query) -> f64 {
        let known = self.lower(query.plan) * (1.0 + query.goal.tolerance) + NEGLIGIBLE / 2.0;
        query.goal.above.max(known)
    }

    /// Searches the damage that has `start`, and learns what is worse. `None` if it did not end.
    pub(super) fn search(
        &mut self,
        query: Query,
        storm: usize,
        start: &[FaultId],
        effort: &mut usize,
    ) -> Stoppable<Option<Findings>> {
        let Query { plan, goal, scope, stop } = query;
        let goal = Goal { above: self.threshold(query), ..goal };
        let faults = &self.storms[storm];
        let operator = self.evaluator.operator(plan);
        let mut search = AttackSearch {
            operator: &operator,
            faults,
            chains: &self.chains[storm],
            levels: &self.levels,
            workspace: &mut self.workspaces[storm],
            stop,
            effort,
            goal,
            scope,
            open: faults.all.iter().map(|fault| fault.cause(&self.study, plan).is_some()).collect(),
            recent: Vec::new(),
            failed: Vec::new(),
            waiting: Vec::new(),
            findings: Findings::default(),
        };
        let outcome = search.run(start);
        let mut findings = search.findings;
        for damage in std::mem::take(&mut findings.worse) {
            self.learn(query, storm, damage);
        }
        match outcome {
            Ok(()) => Ok(Some(findings)),
            Err(Halt::Stopped) => stop.check().map(|()| None),
            Err(failure) => Err(failure),
        }
    }
}
