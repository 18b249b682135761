//! Finding and proving the worst case of a plan, and remembering the damage that is met on the way.

use rustc_hash::{FxHashMap, FxHashSet};

use super::attack::{AttackSearch, Goal, Workspace};
use super::faults::{FaultId, Faults};
use super::levels::Levels;
use crate::dispatch::Evaluator;
use crate::network::{Damage, Layout};
use crate::solve::monitor::Found;
use crate::stop::{Halt, Stop, Stoppable};
use crate::study::{Plan, ProjectId, Study};

/// The work, in buses routed, of a search that only looks for damage. It takes a few milliseconds.
const QUICK: u64 = 100_000;
/// How many known damages are mended to fit a plan before damage is searched for from nothing.
const MENDED: usize = 6;
/// A proof that takes longer than a quick search first shows these margins, to have a bound if time ends.
const STAGES: [f64; 2] = [1.0, 0.25];
/// A difference in kWh that is never worth a search.
const NEGLIGIBLE: f64 = 1e-9;

/// A damage that sheds at least `shed` under every plan that allows it and builds no more than `built`.
#[derive(Clone, Debug)]
pub(super) struct Attack {
    pub storm: usize,
    /// Both are in order.
    pub faults: Vec<FaultId>,
    pub built: Vec<ProjectId>,
    pub shed: f64,
}

pub(super) struct Oracle<'a> {
    pub study: Study,
    evaluator: &'a Evaluator,
    levels: Levels,
    pub storms: Vec<Faults>,
    workspaces: Vec<Workspace>,
    /// The projects that build something.
    pub builds: Vec<ProjectId>,
    pub known: Vec<Attack>,
    seen: FxHashSet<(usize, Vec<FaultId>, Vec<ProjectId>, u64)>,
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
            levels: Levels::new(study),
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

    fn is_open(&self, plan: &Plan, storm: usize, fault: FaultId) -> bool {
        self.storms[storm].all[fault].cause(&self.study, plan).is_some()
    }

    /// The worst known damage that holds against `plan`.
    fn worst_known(&self, plan: &Plan) -> Option<&Attack> {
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

    /// It is at most this. Buying more never hurts, so a proof for a part of it holds too.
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

    fn damage(&self, plan: &Plan, storm: usize, faults: &[FaultId]) -> Damage {
        faults
            .iter()
            .filter_map(|&fault| self.storms[storm].all[fault].cause(&self.study, plan))
            .collect()
    }

    /// Raises [`Self::lower`] of `plan` by quick searches, but no further than `enough`. Where one of
    /// them is complete, it also lowers [`Self::upper`].
    pub(super) fn probe(&mut self, plan: &Plan, goal: Goal, stop: &Stop) -> Stoppable<()> {
        let mut starts = Vec::new();
        for attack in self.known.iter().rev().filter(|attack| attack.shed > goal.above) {
            let mut open = attack.faults.clone();
            open.retain(|&fault| self.is_open(plan, attack.storm, fault));
            let start = (attack.storm, open);
            if !start.1.is_empty()
                && start.1.len() + 2 >= attack.faults.len()
                && !starts.contains(&start)
            {
                starts.push(start);
            }
            if starts.len() == MENDED {
                break;
            }
        }
        for (storm, start) in starts {
            self.search(plan, storm, &start, goal, &mut { QUICK }, stop)?;
            if self.lower(plan) >= goal.enough {
                return Ok(());
            }
        }
        if !self.search_all(plan, goal, QUICK, stop)? {
            self.improve(plan, goal, stop)?;
        }
        Ok(())
    }

    /// Searches again around the worst known damage, without each one and each two of its faults.
    fn improve(&mut self, plan: &Plan, goal: Goal, stop: &Stop) -> Stoppable<()> {
        'again: while let Some(worst) =
            self.worst_known(plan).cloned().filter(|worst| worst.shed < goal.enough)
        {
            let count = worst.faults.len();
            let pairs = (0..count).flat_map(|a| (0..a).map(move |b| [a, b]));
            for dropped in (0..count).map(|a| [a, a]).chain(pairs) {
                let kept = (0..count).filter(|index| !dropped.contains(index));
                let start: Vec<_> = kept.map(|index| worst.faults[index]).collect();
                self.search(plan, worst.storm, &start, goal, &mut { QUICK }, stop)?;
                if self.lower(plan) > worst.shed {
                    continue 'again;
                }
            }
            break;
        }
        Ok(())
    }

    /// Brings the bounds of `plan` within `tolerance`, or its lower bound up to `enough`.
    pub(super) fn prove(
        &mut self,
        plan: &Plan,
        tolerance: f64,
        enough: f64,
        stop: &Stop,
    ) -> Stoppable<()> {
        let goal = |tolerance| Goal { above: -1.0, tolerance, enough };
        let is_done = |oracle: &Self, tolerance: f64| {
            let lower = oracle.lower(plan);
            lower >= enough || oracle.upper(plan) <= lower * (1.0 + tolerance) + NEGLIGIBLE
        };
        self.bound_at_once(plan)?;
        if !is_done(self, tolerance) {
            self.probe(plan, goal(tolerance), stop)?;
        }
        for margin in STAGES.into_iter().filter(|&margin| margin > tolerance) {
            if !is_done(self, margin) {
                let above = self.lower(plan) * (1.0 + margin);
                self.search_all(plan, Goal { above, ..goal(tolerance) }, u64::MAX, stop)?;
            }
        }
        if !is_done(self, tolerance) {
            self.search_all(plan, goal(tolerance), u64::MAX, stop)?;
        }
        Ok(())
    }

    /// The upper bound that needs no branching.
    pub(super) fn bound_at_once(&mut self, plan: &Plan) -> Stoppable<()> {
        let goal = Goal { above: f64::INFINITY, tolerance: 0.0, enough: f64::INFINITY };
        self.search_all(plan, goal, u64::MAX, &Stop::default()).map(drop)
    }

    /// Searches every storm within `effort`, and says whether it got through them all.
    pub(super) fn search_all(
        &mut self,
        plan: &Plan,
        goal: Goal,
        mut effort: u64,
        stop: &Stop,
    ) -> Stoppable<bool> {
        let mut upper = 0.0_f64;
        for storm in 0..self.storms.len() {
            let Some(ceiling) = self.search(plan, storm, &[], goal, &mut effort, stop)? else {
                return Ok(false);
            };
            upper = upper.max(ceiling);
        }
        self.note_upper(plan, upper);
        Ok(true)
    }

    /// Learns the worse damage that it finds. If it ends, gives a bound on all that has `start`.
    fn search(
        &mut self,
        plan: &Plan,
        storm: usize,
        start: &[FaultId],
        mut goal: Goal,
        effort: &mut u64,
        stop: &Stop,
    ) -> Stoppable<Option<f64>> {
        goal.above = goal.above.max(self.lower(plan) * (1.0 + goal.tolerance) + NEGLIGIBLE / 2.0);
        let faults = &self.storms[storm];
        let operator = self.evaluator.operator(plan);
        let mut search = AttackSearch {
            operator: &operator,
            faults,
            levels: &self.levels,
            workspace: &mut self.workspaces[storm],
            stop,
            effort,
            goal,
            causes: faults.all.iter().map(|fault| fault.cause(&self.study, plan)).collect(),
            failed: Vec::new(),
            found: Vec::new(),
            ceiling: 0.0,
        };
        let outcome = search.run(start);
        let AttackSearch { found, ceiling, .. } = search;
        for (faults, shed) in found {
            self.learn(plan, storm, faults, shed, goal.enough);
        }
        match outcome {
            Ok(()) => Ok(Some(ceiling)),
            Err(Halt::Stopped) => stop.check().map(|()| None),
            Err(failure) => Err(failure),
        }
    }

    /// Keeps a damage in a form that holds against as many plans as it can: with the fewest faults
    /// and the most candidates built. It does so for its own shed, and for a shed of just `enough`.
    fn learn(
        &mut self,
        plan: &Plan,
        storm: usize,
        mut faults: Vec<FaultId>,
        shed: f64,
        enough: f64,
    ) {
        faults.sort_unstable();
        let built = self.builds.iter().copied().filter(|&project| plan.contains(project)).collect();
        let mut attack = Attack { storm, faults, built, shed };
        for least in [shed, enough].into_iter().filter(|&least| least <= shed) {
            let weaken = |attack: &mut Attack, change: &dyn Fn(&mut Attack)| {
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
