//! The answer with no cleverness: every damage and state of the switches by the LP, and every plan.

use std::collections::HashMap;

use super::{States, assert_close, noise};
use crate::network::{Damage, Element, Island, Item};
use crate::result::{Solution, Status};
use crate::study::{Plan, ProjectId, Study};

pub(crate) struct Enumeration {
    study: Study,
    /// Every damage that some storm can do, the worst first, if nothing is built.
    pub sheds: Vec<(Damage, f64)>,
    /// The same for each set of candidates that can exist.
    by_built: HashMap<Vec<Element>, Vec<(Damage, f64)>>,
    /// Every island that such damage leaves, with its shed.
    pub islands: Vec<(Island, f64)>,
}

/// Every subset of at most `most` items.
fn subsets<T: Copy>(items: &[T], most: usize) -> Vec<Vec<T>> {
    items.iter().fold(vec![Vec::new()], |mut sets, &item| {
        let grown: Vec<_> = sets
            .iter()
            .filter(|set| set.len() < most)
            .map(|set| [&set[..], &[item]].concat())
            .collect();
        sets.extend(grown);
        sets
    })
}

impl Enumeration {
    /// Every damage that some storm can do.
    pub(crate) fn damages(study: &Study) -> Vec<Damage> {
        let network = &study.network;
        let mut damages: Vec<Damage> = Vec::new();
        for footprint in study.footprints() {
            let exposed =
                network.items().filter(|&item| footprint.exposed[network.item_index(item)]);
            let (lines, generators): (Vec<_>, Vec<_>) =
                exposed.partition(|item| matches!(item, Item::Line(_)));
            for lines in subsets(&lines, footprint.failures.lines) {
                for generators in subsets(&generators, footprint.failures.generators) {
                    damages.push(lines.iter().copied().chain(generators).collect());
                }
            }
        }
        damages
    }

    pub(crate) fn new(study: &Study) -> Self {
        let damages = Self::damages(study);
        let (mut states, mut by_built) = (States::new(study), HashMap::new());
        let builds = study.hardening.plan_where(|project| project.builds().is_some());
        for projects in subsets(builds.projects(), usize::MAX) {
            let built = study.built(&projects.into_iter().collect());
            let shed = |damage: &Damage| (damage.clone(), states.best(damage, &built).0);
            let mut sheds: Vec<_> = damages.iter().map(shed).collect();
            sheds.sort_by(|a, b| b.1.total_cmp(&a.1));
            by_built.insert(built, sheds);
        }
        let sheds = by_built[&study.built(&Plan::default())].clone();
        Self { study: study.clone(), sheds, by_built, islands: states.islands }
    }

    fn sheds_under(&self, plan: &Plan) -> &[(Damage, f64)] {
        &self.by_built[&self.study.built(plan)]
    }

    /// The shed of `damage`, if some storm can do it.
    pub(crate) fn shed(&self, damage: &Damage) -> Option<f64> {
        self.sheds.iter().find(|known| known.0 == *damage).map(|known| known.1)
    }

    pub(crate) fn allows(&self, plan: &Plan, damage: &Damage) -> bool {
        !damage
            .items()
            .iter()
            .any(|&item| self.study.project_of(item).is_some_and(|p| plan.contains(p)))
    }

    pub(crate) fn worst_case(&self, plan: &Plan) -> f64 {
        self.sheds_under(plan)
            .iter()
            .find(|(damage, _)| self.allows(plan, damage))
            .expect("no damage is always allowed")
            .1
    }

    /// Every plan that costs at most `budget`.
    pub(crate) fn plans(&self, budget: f64) -> Vec<Plan> {
        let hardening = &self.study.hardening;
        (0..hardening.projects().len()).fold(vec![Plan::default()], |mut plans, project| {
            let grown = plans.iter().map(|plan| {
                plan.projects().iter().copied().chain([ProjectId::new(project)]).collect()
            });
            let grown: Vec<Plan> =
                grown.filter(|plan| hardening.cost(plan) <= budget + 1e-9).collect();
            plans.extend(grown);
            plans
        })
    }

    pub(crate) fn optimum(&self, budget: f64) -> f64 {
        self.plans(budget).iter().map(|plan| self.worst_case(plan)).fold(f64::INFINITY, f64::min)
    }

    fn items(&self, lines: &[String], generators: &[String]) -> Damage {
        lines.iter().chain(generators).map(|id| self.study.find_item(id).unwrap()).collect()
    }

    pub(crate) fn plan_of(&self, solution: &Solution) -> Plan {
        let items = self.items(&solution.plan.lines, &solution.plan.generators);
        let hardened = items.items().iter().map(|&item| self.study.project_of(item).unwrap());
        let built = self.study.find_bought(&solution.plan.built).unwrap().into_iter();
        hardened
            .chain(built.map(|new| self.study.hardening.project_building(new).unwrap()))
            .collect()
    }

    /// Checks all that a result of `solve` claims, whatever its status.
    pub(crate) fn assert_true(&self, solution: &Solution, context: &str) {
        let (plan, optimum) = (self.plan_of(solution), self.optimum(solution.budget));
        assert!(
            self.study.hardening.cost(&plan) <= solution.budget + 1e-9,
            "{context}: over budget"
        );
        assert!(
            solution.lower_bound <= optimum + noise(optimum),
            "{context}: lower bound above {optimum}: {solution:?}"
        );
        let worst = self.worst_case(&plan);
        assert!(
            solution.upper_bound >= worst - noise(worst),
            "{context}: upper bound below {worst}: {solution:?}"
        );
        let damage = self.items(&solution.worst_case.lines, &solution.worst_case.generators);
        let known = self
            .sheds_under(&plan)
            .iter()
            .find(|known| known.0 == damage && self.allows(&plan, &damage));
        assert_close(solution.objective, known.expect("the plan allows its worst case").1, context);
        for iteration in &solution.iterations {
            let slack = noise(optimum);
            assert!(
                iteration.lower_bound <= optimum + slack
                    && iteration.upper_bound >= optimum - slack,
                "{context}: {iteration:?}"
            );
        }
    }

    /// Checks a result of `solve` that was run to a gap of 1e-8 or less.
    pub(crate) fn assert_optimal(&self, solution: &Solution, context: &str) {
        self.assert_true(solution, context);
        assert_eq!(solution.status, Status::Optimal, "{context}");
        assert_close(solution.objective, self.optimum(solution.budget), context);
    }
}
