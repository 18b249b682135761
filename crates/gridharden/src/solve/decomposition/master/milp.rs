//! The master problem as the paper states it: one MILP, with a copy of the dispatch for each cut.

use super::dispatches::{Dispatches, Failed};
use super::{DOUBT, MasterProblem, Proposal, leader, reply};
use crate::dispatch::{Evaluator, Gated};
use crate::lp::{Column, Program};
use crate::network::{Damage, Item};
use crate::solve::decomposition::cuts::Cut;
use crate::solve::decomposition::prices::Tangent;
use crate::solve::decomposition::subproblem::Worst;
use crate::solve::monitor::ROUNDING;
use crate::stop::{Stop, Stoppable};
use crate::study::{Plan, ProjectId, Study};

pub(super) struct Milp<'a> {
    pub study: &'a Study,
    /// Its binaries say which projects are bought, in their order.
    pub program: Program,
    /// The objective: at least the shed of every cut, in units of `kwh`.
    worst: Column,
    kwh: f64,
    demand: f64,
    /// The least shed of a damage that every plan has been made to prevent.
    ceiling: f64,
    /// Not with dual cuts, on which HiGHS's presolve has been seen to give a wrong optimum.
    presolve: bool,
    dispatches: Dispatches<'a>,
}

impl<'a> Milp<'a> {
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
            presolve: true,
            dispatches,
        })
    }

    /// The column that is 1 if `item` is hardened, or none if it cannot be.
    pub(super) fn hardened(&self, item: Item) -> Option<Column> {
        self.study.project_of(item).map(|project| self.program.binaries[project.index()])
    }

    /// The column that is 1 if `item` is not hardened.
    fn unless_hardened(&mut self, item: Item) -> Column {
        let failed = self.program.add_column(0.0, 0.0, 1.0);
        let terms = [failed].into_iter().chain(self.hardened(item)).map(|column| (column, 1.0));
        self.program.add_row(1.0, 1.0, terms.collect());
        failed
    }

    /// The sum of the `k` largest of some values is the least of `k·τ + Σ max(0, value − τ)` over τ ≥ 0,
    /// which the master finds as it minimises. Here a value is an item's slope, or 0 if it is hardened.
    fn add_dual(&mut self, lists: Vec<(Vec<Item>, usize)>, tangent: &Tangent) {
        let mut terms = Vec::new();
        for (items, most) in lists {
            let threshold = self.program.add_column(0.0, 0.0, f64::INFINITY);
            terms.push((threshold, most as f64));
            for item in items {
                let slope = tangent.slopes[&item];
                let excess = self.program.add_column(0.0, 0.0, f64::INFINITY);
                terms.push((excess, 1.0));
                let mut row = vec![(excess, 1.0), (threshold, 1.0)];
                row.extend(self.hardened(item).map(|hardened| (hardened, slope)));
                self.program.add_row(slope, f64::INFINITY, row);
            }
        }
        self.program.add_floor(self.worst, tangent.constant, terms);
        self.presolve = false;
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

impl MasterProblem for Milp<'_> {
    fn add(&mut self, cut: Cut) {
        if let Some(tangent) = &cut.tangent {
            return self.add_dual(cut.lists, tangent);
        }
        let mut failed = Failed::new();
        for (items, count) in cut.lists {
            if count == items.len() {
                failed.extend(items.into_iter().map(|item| (item, self.unless_hardened(item))));
            } else {
                failed.extend(reply::add(self, &items, count));
            }
        }
        self.dispatches.add(failed);
    }

    fn solve(
        &mut self,
        tried: &[Worst],
        mut lower: f64,
        gap: f64,
        stop: &Stop,
    ) -> Stoppable<Proposal> {
        let hardening = &self.study.hardening;
        let projects = || hardening.project_ids();
        let mut start = leader(tried);
        loop {
            let binaries: Vec<_> = projects().map(|id| start.contains(id)).collect();
            let outcome = self.whole(tried, lower).minimise(&binaries, gap, self.presolve, stop)?;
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
}
