//! What all ways of searching for a plan share: the incumbent, both bounds, and the threshold.
//!
//! The *incumbent* is the plan with the least proved upper bound on its worst case. The *threshold*
//! is the shed that another plan must stay under to be worth finding. Each way of searching either
//! finds such a plan, which lowers the threshold, or shows that there is none, which raises the
//! lower bound. The search is closed when the two meet.

use super::choices::project_above;
use crate::error::Result;
use crate::network::Damage;
use crate::solve::monitor::{Found, Monitor};
use crate::solve::tree::attack::{Attack, Goal, Oracle, WorstCase};
use crate::stop::{Stoppable, unless_stopped};
use crate::study::{Plan, ProjectId, Study};

/// The effort that screening spends on the proof of one plan: about a tenth of a second.
const SCREENING_EFFORT: u64 = 1_500_000;
/// The kWh by which the bounds of a finished proof may differ beyond its tolerance, since each of
/// its subtrees leaves a negligible difference open.
const PROOF_ROUNDING: f64 = 1e-8;

/// What a search is asked for.
#[derive(Clone, Copy)]
pub(in crate::solve::tree) enum Aim {
    /// The plan whose worst case is least.
    Least,
    /// Any plan whose worst case is at most this shed.
    AtMost(f64),
}

/// How thoroughly plans are judged.
pub(super) enum Pass {
    /// Each proof gets a fixed effort, and plans are ranked by the worst damage found for them.
    Screening(Candidate),
    /// Each plan is proved in full.
    Proving,
}

/// The plan that leads by the damage found so far. Its worst case is not proved.
pub(super) struct Candidate {
    pub plan: Plan,
    /// Another plan takes the lead if no damage is found for it that sheds this much.
    pub shed_to_beat: f64,
}

pub(in crate::solve::tree) struct PlanSearch<'a, 'o> {
    pub(super) study: &'a Study,
    pub(super) oracle: &'a mut Oracle<'o>,
    pub(super) monitor: &'a Monitor,
    aim: Aim,
    pub(super) pass: Pass,
    pub(super) incumbent: Plan,
    /// The incumbent's worst case.
    worst: WorstCase,
    /// No plan within the budget has a smaller worst case.
    pub(super) lower: f64,
}

/// A shed that differs from `shed` only by rounding.
pub(in crate::solve) fn just_above(shed: f64) -> f64 {
    const SHARE: f64 = 1e-9;
    const KWH: f64 = 1e-7;
    shed * (1.0 + SHARE) + KWH
}

impl<'a, 'o> PlanSearch<'a, 'o> {
    /// Starts from a plan within the budget, and what is known of its worst case.
    pub(in crate::solve::tree) fn new(
        study: &'a Study,
        oracle: &'a mut Oracle<'o>,
        monitor: &'a Monitor,
        start: &Found,
        aim: Aim,
    ) -> Self {
        let attack = Attack { damage: start.damage.clone(), shed: start.lower };
        Self {
            study,
            oracle,
            monitor,
            aim,
            pass: Pass::Proving,
            incumbent: start.plan.clone(),
            worst: WorstCase { attack, upper: start.upper },
            lower: 0.0,
        }
    }

    pub(in crate::solve::tree) fn run(mut self) -> Result<Found> {
        unless_stopped(self.close_gap())?;
        self.trim()?;
        let WorstCase { attack, upper } = self.worst;
        Ok(Found { plan: self.incumbent, damage: attack.damage, lower: self.lower, upper })
    }

    pub(super) fn is_affordable(&self, plan: &Plan) -> bool {
        self.study.hardening.cost(plan) <= self.study.spending_limit()
    }

    /// A plan that allows damage with this shed or more is not worth finding. Within a pass, the
    /// threshold never rises.
    pub(super) fn threshold(&self) -> f64 {
        let WorstCase { attack, upper } = &self.worst;
        let threshold = match self.aim {
            Aim::AtMost(shed) if *upper <= just_above(just_above(shed)) => 0.0,
            Aim::AtMost(shed) => just_above(shed),
            Aim::Least => self.monitor.sufficient_lower_bound(*upper).min(attack.shed),
        };
        threshold.min(self.shed_to_beat())
    }

    /// The threshold of a search that is content with a wider gap.
    pub(super) fn threshold_at(&self, gap: f64) -> f64 {
        let gap = match self.aim {
            Aim::Least => gap,
            Aim::AtMost(_) => 0.0,
        };
        self.threshold().min(self.shed_to_beat().min(self.worst.upper) * (1.0 - gap))
    }

    fn shed_to_beat(&self) -> f64 {
        match &self.pass {
            Pass::Screening(candidate) => candidate.shed_to_beat,
            Pass::Proving => f64::INFINITY,
        }
    }

    /// Whether screening has little left to gain, beside what a proof of its candidate could.
    pub(super) fn proof_lags(&self) -> bool {
        const TIMES: f64 = 10.0;
        self.worst.upper - self.shed_to_beat() > TIMES * (self.shed_to_beat() - self.lower)
    }

    /// The incumbent's worst damage, once plans are proved in full.
    pub(super) fn proved_damage(&self) -> Option<&Damage> {
        matches!(self.pass, Pass::Proving).then_some(&self.worst.attack.damage)
    }

    /// The plan to improve on.
    pub(super) fn leading_plan(&self) -> &Plan {
        match &self.pass {
            Pass::Screening(candidate) => &candidate.plan,
            Pass::Proving => &self.incumbent,
        }
    }

    pub(super) fn is_closed(&self) -> bool {
        self.lower >= self.threshold()
    }

    pub(super) fn raise_lower_bound(&mut self, lower: f64) {
        self.lower = self.lower.max(lower);
        self.monitor.record(self.lower, self.worst.upper);
    }

    /// Lets `plan` take the lead if it is affordable and better.
    pub(super) fn offer(&mut self, plan: &Plan) -> Stoppable<()> {
        if self.is_affordable(plan) { self.judge(plan).map(drop) } else { Ok(()) }
    }

    /// Lets an affordable `plan` take the lead if it is better. Either way, returns damage that the
    /// plan allows and that reaches the threshold as it then stands.
    pub(super) fn judge(&mut self, plan: &Plan) -> Stoppable<Attack> {
        let enough = self.threshold();
        let attack = self.oracle.find_damage(plan, enough);
        if attack.shed >= enough {
            return Ok(attack);
        }
        let effort = match self.pass {
            Pass::Screening(_) => SCREENING_EFFORT,
            Pass::Proving => u64::MAX,
        };
        let worst =
            self.oracle.prove(plan, Goal { effort, ..self.goal(enough) }, self.monitor.stop())?;
        let attack = worst.attack.clone();
        if attack.shed < enough {
            self.update_incumbent(plan, worst);
            if let Pass::Screening(candidate) = &mut self.pass {
                let shed_to_beat = match self.aim {
                    Aim::Least => attack.shed,
                    // Any plan that meets the aim will do, so the first in sight ends the pass.
                    Aim::AtMost(_) => 0.0,
                };
                *candidate = Candidate { plan: plan.clone(), shed_to_beat };
            }
        }
        self.monitor.stop().check()?;
        Ok(attack)
    }

    /// Proves `plan` in full, or as far as shows that it is no better. Returns a shed that it allows.
    pub(super) fn confirm(&mut self, plan: &Plan) -> Stoppable<f64> {
        let WorstCase { attack, upper } = &self.worst;
        let is_incumbent = *plan == self.incumbent;
        let is_proved = match self.aim {
            Aim::AtMost(shed) => attack.shed >= just_above(shed) || self.threshold() == 0.0,
            Aim::Least => *upper <= attack.shed * (1.0 + self.monitor.tolerance()) + PROOF_ROUNDING,
        };
        if is_incumbent && is_proved {
            return Ok(attack.shed);
        }
        let enough = match self.aim {
            Aim::AtMost(shed) => just_above(shed),
            Aim::Least if is_incumbent => f64::INFINITY,
            Aim::Least => *upper,
        };
        let mut worst = self.oracle.prove(plan, self.goal(enough), self.monitor.stop())?;
        let shed = worst.attack.shed;
        if is_incumbent {
            // The new proof replaces the old proof, and keeps the better upper bound of the two.
            worst.upper = worst.upper.min(self.worst.upper).max(shed);
            self.worst.upper = f64::INFINITY;
        }
        self.update_incumbent(plan, worst);
        self.monitor.stop().check()?;
        Ok(shed)
    }

    fn goal(&self, enough: f64) -> Goal {
        match self.aim {
            Aim::AtMost(_) => Goal::to_decide(enough),
            Aim::Least => Goal { enough, ..Goal::within(self.monitor.tolerance()) },
        }
    }

    fn update_incumbent(&mut self, plan: &Plan, worst: WorstCase) {
        if worst.upper < self.worst.upper {
            (self.incumbent, self.worst) = (plan.clone(), worst);
            self.monitor.record(self.lower, self.worst.upper);
        }
    }

    /// Drops every project that the worst case does not depend on, the dearest first.
    ///
    /// One round is enough: a project that is needed stays needed when others go.
    fn trim(&mut self) -> Result<()> {
        let stop = self.monitor.grace();
        let floor = match self.aim {
            Aim::AtMost(_) if self.threshold() > 0.0 => return Ok(()),
            Aim::AtMost(shed) => just_above(shed),
            Aim::Least => just_above(self.worst.upper),
        };
        let goal = Goal::to_decide(floor);
        let mut projects = self.incumbent.projects().to_vec();
        let cost = |project: &ProjectId| self.study.hardening.projects()[*project].cost;
        projects.sort_by(|a, b| cost(b).total_cmp(&cost(a)));
        let mut needed = vec![false; self.study.hardening.projects().len()];
        for project in projects {
            if needed[project.index()] || stop.is_due() {
                continue;
            }
            let plan = self.incumbent.without(project);
            if self.oracle.reaches(&plan, floor) {
                // It is of use only with the projects that it hangs from, so they are needed too.
                let (trees, mut next) = (self.oracle.trees(), Some(project));
                while let Some(project) = next.filter(|project| !needed[project.index()]) {
                    needed[project.index()] = true;
                    next = project_above(&trees, project);
                }
                continue;
            }
            let worst = self.oracle.prove(&plan, goal, &stop)?;
            if worst.upper <= floor {
                self.incumbent = plan;
                if worst.attack.shed > self.worst.attack.shed {
                    self.worst.attack = worst.attack;
                }
                self.worst.upper = self.worst.upper.max(worst.upper);
            }
        }
        Ok(())
    }
}
