//! The best plan, by halving between the lower bound and the plan that leads.
//!
//! Plans are ranked by the damage that quick searches find, and only the leader is proved. If its
//! proof finds worse damage, the ranking is taken up again.

use super::attack::{Goal, Scope};
use super::choices::Choices;
use super::hitting::{HittingSets, Verdict};
use super::oracle::Oracle;
use crate::error::Result;
use crate::solve::monitor::{Found, Monitor, ROUNDING};
use crate::solve::tree::just_above;
use crate::stop::{Stop, Stoppable, unless_stopped};
use crate::study::{Plan, Study};

/// The effort of the first searches for a plan. It grows by [`GROWTH`] whenever it does not do.
const FIRST_EFFORT: u64 = 4_000_000;
const GROWTH: u64 = 4;
/// How often one round may give up on a target before it takes more effort.
const GIVE_UPS: usize = 3;
/// The share of a time limit after which only the leader's proof goes on.
const SEARCH_SHARE: f64 = 0.8;
/// The work, in buses routed, that may go into showing that a project is needless.
const TIDY_EFFORT: usize = 20_000_000;

pub(super) struct PlanSearch<'s, 'a> {
    study: &'s Study,
    oracle: &'s mut Oracle<'a>,
    monitor: &'s Monitor,
    choices: Choices,
    /// No plan within the budget does better.
    lower: f64,
    /// Every plan that has led. All are within the budget.
    plans: Vec<Plan>,
    effort: u64,
    /// What plans are ranked by. Limits count once a proof has shown that they decide.
    scope: Scope,
}

impl<'s, 'a> PlanSearch<'s, 'a> {
    pub(super) fn new(
        study: &'s Study,
        oracle: &'s mut Oracle<'a>,
        monitor: &'s Monitor,
        start: &Found,
    ) -> Self {
        oracle.note_upper(&start.plan, start.upper);
        let (choices, plans) = (Choices::new(oracle), vec![start.plan.clone()]);
        Self {
            study,
            oracle,
            monitor,
            choices,
            lower: 0.0,
            plans,
            effort: FIRST_EFFORT,
            scope: Scope::CutOff,
        }
    }

    /// With `content`, it ends at any plan whose worst case is at most that.
    pub(super) fn run(mut self, content: Option<f64>) -> Result<Found> {
        unless_stopped(match content {
            Some(shed) => self.meet(just_above(shed)),
            None => self.minimise(),
        })?;
        let mut plan = self.best().clone();
        if content.is_none() {
            unless_stopped(self.tidy(&mut plan))?;
        }
        let found = self.oracle.found(&plan);
        Ok(Found { lower: self.lower, ..found })
    }

    /// The plan whose worst known damage sheds the least, and that shed.
    fn leader(&self) -> (Plan, f64) {
        let ranked = self.plans.iter().rev().map(|plan| (plan, self.oracle.lower(plan)));
        let (plan, shed) =
            ranked.min_by(|a, b| a.1.total_cmp(&b.1)).expect("there is a first plan");
        (plan.clone(), shed)
    }

    /// The plan with the least upper bound.
    fn best(&self) -> &Plan {
        let ranked = self
            .plans
            .iter()
            .map(|plan| (plan, [self.oracle.upper(plan), self.oracle.lower(plan)]));
        let order = |a: &[f64; 2], b: &[f64; 2]| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1]));
        ranked.min_by(|a, b| order(&a.1, &b.1)).expect("there is a first plan").0
    }

    /// Notes the bounds, and says whether they have met.
    fn is_closed(&self) -> bool {
        let upper = self.oracle.upper(self.best());
        self.monitor.record(self.lower, upper);
        self.lower >= self.monitor.sufficient_lower_bound(upper)
    }

    fn minimise(&mut self) -> Stoppable<()> {
        let (tolerance, stop) = (self.monitor.tolerance(), self.monitor.stop());
        let mut stage = self.monitor.stage(SEARCH_SHARE);
        while !self.is_closed() {
            let ranked = unless_stopped(self.rank_plans(&stage))?;
            let (leader, shed) = self.leader();
            // Once time is short, the leader gets its bound even if it turns out to be no leader.
            let mut worse = just_above(shed * (1.0 + tolerance));
            if ranked.is_none() {
                (stage, worse) = (stop.clone(), f64::INFINITY);
            }
            stop.check()?;
            self.oracle.prove(&leader, tolerance, worse, stop)?;
            self.widen_scope(&leader);
        }
        Ok(())
    }

    fn widen_scope(&mut self, proved: &Plan) {
        if self.oracle.limits_decide(proved) {
            self.scope = Scope::Everything;
        }
    }

    /// The lower bound that would close the gap if the leader's worst known damage were its worst.
    fn sufficient(&self) -> f64 {
        let shed = self.leader().1;
        self.monitor
            .sufficient_lower_bound(shed * (1.0 + self.monitor.tolerance()) + ROUNDING)
            .min(shed)
    }

    /// Goes on until no plan can beat the leader by the damage that is known.
    fn rank_plans(&mut self, stop: &Stop) -> Stoppable<()> {
        let goal = Goal { above: -1.0, tolerance: self.monitor.tolerance(), enough: f64::INFINITY };
        self.oracle.probe(&self.leader().0, goal, self.scope, stop)?;
        while self.lower < self.sufficient() {
            // First for better plans, above the targets that were too hard. A refuted target is
            // mostly close to the optimum, so the next one is just below the leader.
            let (mut hard, mut halve) = (Vec::new(), self.lower < 0.5 * self.sufficient());
            while self.lower < self.sufficient() && hard.len() < GIVE_UPS {
                let high = self.sufficient();
                let low =
                    hard.iter().copied().filter(|&target| target < high).fold(self.lower, f64::max);
                let target = if halve { (low + high) / 2.0 } else { high };
                halve = match self.try_target(target, stop)? {
                    Verdict::Refuted(_) => false,
                    Verdict::Plan(_) => true,
                    Verdict::GaveUp => {
                        hard.push(target);
                        true
                    }
                };
            }
            // Then for a better bound, below them.
            let mut high = hard.into_iter().fold(self.sufficient(), f64::min);
            for _ in 0..GIVE_UPS {
                let target = (self.lower + high) / 2.0;
                if self.lower < target
                    && !matches!(self.try_target(target, stop)?, Verdict::Refuted(_))
                {
                    high = target;
                }
            }
            if self.lower < self.sufficient() {
                self.effort = self.effort.saturating_mul(GROWTH);
            }
        }
        Ok(())
    }

    fn try_target(&mut self, target: f64, stop: &Stop) -> Stoppable<Verdict> {
        let sets = HittingSets::new(self.oracle, &self.choices, target, self.scope, stop);
        let verdict = sets.run(self.study.spending_limit(), self.effort)?;
        match &verdict {
            Verdict::Refuted(shed) => self.lower = self.lower.max(*shed),
            Verdict::Plan(plan) => {
                self.plans.retain(|other| other != plan);
                self.plans.push(plan.clone());
                self.oracle.bound_at_once(plan)?;
                let goal = Goal {
                    above: -1.0,
                    tolerance: self.monitor.tolerance(),
                    enough: f64::INFINITY,
                };
                self.oracle.probe(plan, goal, self.scope, stop)?;
            }
            Verdict::GaveUp => return Ok(verdict),
        }
        self.is_closed();
        Ok(verdict)
    }

    /// Finds a plan whose worst case is at most `target`, or raises the lower bound to it.
    fn meet(&mut self, target: f64) -> Stoppable<()> {
        let stop = self.monitor.stop();
        self.effort = u64::MAX;
        while self.oracle.upper(self.best()) > target && self.lower < target {
            if let Verdict::Plan(plan) = self.try_target(target, stop)? {
                let goal = Goal { above: target, tolerance: 0.0, enough: target };
                self.oracle.search_all(&plan, goal, usize::MAX, stop)?;
                self.widen_scope(&plan);
            }
        }
        Ok(())
    }

    /// Drops from `plan` each bundle without which its worst case is no worse, the dearest first.
    fn tidy(&mut self, plan: &mut Plan) -> Stoppable<()> {
        let stop = self.monitor.stop();
        let upper = self.oracle.upper(plan);
        let sufficient = |upper: f64| self.lower >= self.monitor.sufficient_lower_bound(upper);
        let shed = just_above(self.oracle.lower(plan));
        let mut bundles: Vec<_> = self
            .choices
            .bundles
            .iter()
            .filter(|bundle| plan.contains(bundle.projects[0]))
            .collect();
        bundles.sort_by(|a, b| b.cost.total_cmp(&a.cost));
        for bundle in bundles.into_iter().filter(|_| sufficient(upper)) {
            let kept = plan.projects().iter().filter(|project| !bundle.projects.contains(project));
            let smaller: Plan = kept.copied().collect();
            let goal = Goal { above: shed.max(upper), tolerance: 0.0, enough: shed };
            if self.oracle.lower(&smaller) < shed {
                self.oracle.probe(&smaller, goal, self.scope, stop)?;
            }
            if self.oracle.lower(&smaller) < shed
                && self.oracle.search_all(&smaller, goal, TIDY_EFFORT, stop)?
                && sufficient(self.oracle.upper(&smaller))
            {
                *plan = smaller;
            }
        }
        Ok(())
    }
}
