//! The master problem: the plan within the budget that does best against the cuts so far.

use super::dispatches::Dispatches;
use super::subproblem::Worst;
use crate::dispatch::{Evaluator, Gated};
use crate::lp::{Column, Program};
use crate::network::{Damage, Item};
use crate::solve::monitor::ROUNDING;
use crate::stop::{Stop, Stoppable};
use crate::study::{Plan, ProjectId, Study};

/// A shed is the demand less what is served, so the solver may be off by this share of the demand.
const DOUBT: f64 = 1e-7;

pub(super) struct Master<'a> {
    pub study: &'a Study,
    /// Its binaries say which projects are bought, in their order.
    pub program: Program,
    /// The objective: at least the shed of every cut, in units of `kwh`.
    pub worst: Column,
    kwh: f64,
    demand: f64,
    /// The least shed of a damage that every plan has been made to prevent.
    ceiling: f64,
    pub dispatches: Dispatches<'a>,
}

pub(super) struct Proposal {
    /// A plan that has not been tried, unless the search was stopped or no such plan can be better.
    pub plan: Option<Plan>,
    /// No plan within the budget has a lesser worst case.
    pub bound: f64,
}

impl<'a> Master<'a> {
    pub(super) fn new(evaluator: &'a Evaluator, gated: &'a Gated, stop: &Stop) -> Stoppable<Self> {
        let study = evaluator.study();
        let dispatches = Dispatches::new(evaluator, gated, stop)?;
        let mut program = Program::default();
        let worst = program.add_column(1.0, 0.0, f64::INFINITY);
        let (limit, mut shares) = (study.spending_limit(), Vec::new());
        for project in study.hardening.projects() {
            let bought = program.add_binary();
            if project.cost > limit {
                program.set_bounds(bought, 0.0, 0.0);
            } else if project.cost > 0.0 {
                // As shares of the budget, costs are the same size in any unit.
                shares.push((bought, project.cost / limit));
            }
        }
        program.add_row(f64::NEG_INFINITY, 1.0, shares);
        Ok(Self {
            study,
            program,
            worst,
            kwh: gated.kwh,
            demand: evaluator.total_demand(),
            ceiling: f64::INFINITY,
            dispatches,
        })
    }

    /// The column that is 1 if `item` is hardened, or none if it cannot be.
    pub(super) fn hardened(&self, item: Item) -> Option<Column> {
        self.study.project_of(item).map(|project| self.program.binaries[project.index()])
    }

    /// Solves to within `gap`. Each of `tried` has had its cut, and `lower` is the bound so far.
    pub(super) fn solve(
        &mut self,
        tried: &[Worst],
        mut lower: f64,
        gap: f64,
        stop: &Stop,
    ) -> Stoppable<Proposal> {
        let hardening = &self.study.hardening;
        let projects = || hardening.project_ids();
        let leader = tried.iter().min_by(|a, b| a.shed.total_cmp(&b.shed));
        let mut start = leader.map(|leader| leader.plan.clone()).unwrap_or_default();
        loop {
            let binaries: Vec<_> = projects().map(|id| start.contains(id)).collect();
            let outcome = self.whole(tried, lower).minimise(&binaries, gap, stop)?;
            let bound = self.trusted(outcome.bound * self.kwh, gap).min(self.ceiling).max(lower);
            lower = bound;
            let Some(values) = outcome.values.filter(|_| outcome.finished) else {
                return Ok(Proposal { plan: None, bound });
            };
            let bought = |id: &ProjectId| values[self.program.binaries[id.index()].index()] > 0.5;
            let plan: Plan = projects().filter(bought).collect();
            let allowed = values[self.worst.index()] * self.kwh * (1.0 + gap + ROUNDING);
            if hardening.cost(&plan) > self.study.spending_limit() {
                self.rule_out_overspending(&plan);
            } else if self.dispatches.refine(&values, allowed, stop)? {
                start = plan;
            } else if let Some(known) = tried.iter().find(|known| known.plan == plan) {
                // If the bounds are still apart, that is the solver's tolerance. Look elsewhere.
                let terms = self.preventers(&known.damage, 1.0);
                self.program.add_row(1.0, f64::INFINITY, terms);
                self.ceiling = self.ceiling.min(known.shed);
                return Ok(Proposal { plan: None, bound });
            } else {
                return Ok(Proposal { plan: Some(plan), bound });
            }
        }
    }

    /// What of the solver's bound is sure, where its error might not be lost in the gap.
    ///
    /// The bounds then meet another way: plans have to prevent known damage, until none is left.
    fn trusted(&self, bound: f64, gap: f64) -> f64 {
        let doubt = DOUBT * self.demand;
        if doubt > gap * bound { bound - doubt } else { bound }
    }

    /// The program with its dispatches, and with rows that the cuts imply for whole plans but not for
    /// fractions of them: a plan that leaves a known damage possible sheds at least as much.
    fn whole(&self, tried: &[Worst], lower: f64) -> Program {
        let mut program = self.program.clone();
        self.dispatches.add_to(&mut program, self.worst);
        for known in tried.iter().filter(|known| known.shed > lower) {
            let terms = self.preventers(&known.damage, (lower - known.shed) / self.kwh);
            program.add_floor(self.worst, known.shed / self.kwh, terms);
        }
        program.set_bounds(self.worst, lower / self.kwh, f64::INFINITY);
        program
    }

    /// A term with this coefficient for each project that hardens part of `damage`.
    fn preventers(&self, damage: &Damage, coefficient: f64) -> Vec<(Column, f64)> {
        let projects: Plan =
            damage.items().iter().filter_map(|&i| self.study.project_of(i)).collect();
        let term = |id: &ProjectId| (self.program.binaries[id.index()], coefficient);
        projects.projects().iter().map(term).collect()
    }

    /// The solver lets a row be broken by a millionth. Rules out a least part of `plan` that does so.
    fn rule_out_overspending(&mut self, plan: &Plan) {
        let (hardening, limit) = (&self.study.hardening, self.study.spending_limit());
        let part = plan.projects().iter().fold(plan.clone(), |part, &project| {
            Some(part.without(project)).filter(|rest| hardening.cost(rest) > limit).unwrap_or(part)
        });
        let terms: Vec<_> =
            part.projects().iter().map(|id| (self.program.binaries[id.index()], 1.0)).collect();
        self.program.add_row(f64::NEG_INFINITY, terms.len() as f64 - 1.0, terms);
    }
}
