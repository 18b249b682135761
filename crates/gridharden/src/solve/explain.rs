//! What a plan is worth, worked out once it is proved: by storm, by project, against ranking, and
//! against a network that nobody switches.
//!
//! Each answer is one more assessment. They share an allowance of time, so that explaining a result
//! never takes much longer than finding it. One that is cut short keeps true bounds and says so.

use std::time::{Duration, Instant};

use super::describe::{Describer, impact, noise};
use super::monitor::Found;
use super::names::{damage_result, plan_result};
use super::planner::Planner;
use super::ranked_plan::ranked_plan;
use crate::dispatch::Evaluator;
use crate::error::{Error, Result};
use crate::result::{Assessment, IfDropped, Question, RankedPlan, Solution, WithoutSwitching};
use crate::stop::{Stop, unless_stopped};
use crate::study::{Plan, Project, Study};

/// Explaining may take as long as the search did, or this long if that is more.
const LEAST_ALLOWANCE: Duration = Duration::from_secs(5);

struct Explainer<'a> {
    describer: &'a Describer<'a>,
    stop: Stop,
}

/// Adds to `solution`, the result for `plan`, all that there is time for.
pub(super) fn explain(
    describer: &Describer,
    tree: &mut Planner,
    plan: &Plan,
    solution: &mut Solution,
) -> Result<()> {
    let explainer = Explainer::new(describer, solution);
    explainer.storms(plan, solution)?;
    if solution.question == Question::BestPlan {
        solution.ranked_plan = explainer.ranked_plan(tree)?;
        hold_against_ranking(solution)?;
    }
    solution.without_switching = explainer.without_switching(tree, plan, solution.question)?;
    explainer.projects(tree, plan, solution)
}

/// Adds only the worst case of each storm.
pub(super) fn by_storm(describer: &Describer, plan: &Plan, solution: &mut Solution) -> Result<()> {
    Explainer::new(describer, solution).storms(plan, solution)
}

/// The ranked plan is within the budget, so it can beat the plan found but never the lower bound.
fn hold_against_ranking(solution: &mut Solution) -> Result<()> {
    let Some(ranked) = &solution.ranked_plan else { return Ok(()) };
    let most = ranked.assessment.upper_bound;
    let beats = |shed: f64| most + noise(shed, solution.demand) < shed;
    if beats(solution.lower_bound) {
        return Err(Error::Solver(format!(
            "the ranked plan sheds at most {most}, below the lower bound of {}. Please report \
             this, with the study",
            solution.lower_bound
        )));
    }
    if beats(solution.objective) {
        solution.warnings.push(
            "the ranked plan is better than the plan found so far; allow more time or a smaller gap"
                .into(),
        );
    }
    Ok(())
}

/// The projects of `to` that do what `plan` does in `from`. The two number their projects apart.
fn carried_over(plan: &Plan, from: &Study, to: &Study) -> Plan {
    let projects = plan.projects().iter().map(|&project| &from.hardening.projects()[project]);
    let project_for = |element| match to.network.is_candidate(element) {
        true => to.hardening.project_building(element),
        false => to.project_of(element.item()?),
    };
    projects.flat_map(Project::elements).filter_map(project_for).collect()
}

impl<'a> Explainer<'a> {
    fn new(describer: &'a Describer<'a>, solution: &Solution) -> Self {
        let mut stop = describer.monitor.grace();
        let end = Instant::now() + Duration::from_secs_f64(solution.seconds).max(LEAST_ALLOWANCE);
        stop.deadline = Some(stop.deadline.map_or(end, |deadline| deadline.min(end)));
        Self { describer, stop }
    }

    fn storms(&self, plan: &Plan, solution: &mut Solution) -> Result<()> {
        let Describer { study, evaluator, .. } = self.describer;
        let stage = self.stop.share(0.5);
        let count = solution.storms.len();
        for (index, result) in solution.storms.iter_mut().enumerate() {
            if stage.is_due() {
                break;
            }
            let stop = stage.turn(count - index);
            let study = &study.in_storm(index);
            let mut tree = Planner::new(study, evaluator, &stop.share(0.5))?;
            result.with_plan = self.assess(study, &mut tree, plan, &stop.share(0.5))?;
            result.without_plan = self.assess(study, &mut tree, &Plan::default(), &stop)?;
        }
        Ok(())
    }

    fn ranked_plan(&self, tree: &mut Planner) -> Result<Option<RankedPlan>> {
        let Describer { study, evaluator, .. } = self.describer;
        let stage = self.stop.share(0.6);
        let Some(plan) = unless_stopped(ranked_plan(study, evaluator, &stage))? else {
            return Ok(None);
        };
        let assessment = self.assess(study, tree, &plan, &stage)?;
        Ok(assessment.map(|assessment| RankedPlan { plan: plan_result(study, &plan), assessment }))
    }

    fn without_switching(
        &self,
        tree: &mut Planner,
        plan: &Plan,
        question: Question,
    ) -> Result<Option<WithoutSwitching>> {
        let study = self.describer.study;
        let can_switch = study.network.lines().iter().any(|line| line.operable);
        if !(study.operation.switching && can_switch) || self.stop.is_due() {
            return Ok(None);
        }
        let stage = self.stop.share(0.6);
        let monitor = &self.describer.monitor.aside(stage.share(0.7));
        let fixed = &study.clone().switched(false);
        let evaluator = &Evaluator::new(fixed);
        let mut planner = Planner::new(fixed, evaluator, &monitor.stage(0.3))?;
        let own = carried_over(plan, study, fixed);
        let found = if question == Question::BestPlan {
            // Where the plan in hand is as good as any, it is the one to compare with.
            let start = planner.assess(&own, monitor.tolerance(), &monitor.stage(0.4))?;
            planner.solve(fixed, &start, monitor)?
        } else {
            planner.assess(&own, monitor.tolerance(), monitor.stop())?
        };
        let describer = Describer { study: fixed, evaluator, monitor };
        let Some(assessment) = self.described(&describer, question, &found, monitor.stop())? else {
            return Ok(None);
        };
        let if_switched = match question {
            Question::BestPlan => {
                self.assess(study, tree, &carried_over(&found.plan, fixed, study), &stage)?
            }
            _ => None,
        };
        Ok(Some(WithoutSwitching {
            plan: plan_result(fixed, &found.plan),
            assessment,
            if_switched,
        }))
    }

    fn projects(&self, tree: &mut Planner, plan: &Plan, solution: &mut Solution) -> Result<()> {
        let count = plan.projects().len();
        let results = plan.projects().iter().zip(&mut solution.plan.projects);
        for (index, (&project, result)) in results.enumerate() {
            let stop = self.stop.turn(count - index);
            result.if_dropped = self
                .assess(self.describer.study, tree, &plan.without(project), &stop)?
                .map(|found| IfDropped {
                    rise: (found.objective - solution.objective).max(0.0),
                    assessment: found,
                });
        }
        Ok(())
    }

    /// The worst case of `plan` as far as it is known at `stop`; `None` once all time is spent.
    fn assess(
        &self,
        study: &Study,
        tree: &mut Planner,
        plan: &Plan,
        stop: &Stop,
    ) -> Result<Option<Assessment>> {
        if self.stop.is_due() {
            return Ok(None);
        }
        let Describer { evaluator, monitor, .. } = *self.describer;
        let found = tree.assess(plan, monitor.tolerance(), stop)?;
        self.described(&Describer { study, evaluator, monitor }, Question::GivenPlan, &found, stop)
    }

    /// What was `found` by `stop`, with its damage evaluated; `None` if there is no time for that.
    fn described(
        &self,
        describer: &Describer,
        question: Question,
        found: &Found,
        stop: &Stop,
    ) -> Result<Option<Assessment>> {
        let Describer { study, evaluator, .. } = *describer;
        let loss = evaluator.operator(&found.plan).loss(&found.damage, &self.stop);
        let Some(loss) = unless_stopped(loss)? else { return Ok(None) };
        let bounds = describer.bounds(question, found, loss.shed, stop)?;
        Ok(Some(Assessment {
            status: bounds.status,
            objective: loss.shed,
            upper_bound: bounds.upper,
            worst_case: damage_result(&study.network, &found.damage),
            worst_case_impact: impact(study, loss),
        }))
    }
}
