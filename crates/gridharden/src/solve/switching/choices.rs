//! What a plan can do about known damage: prevent one of its faults, or build a candidate.

use std::collections::BTreeMap;

use super::known::Attack;
use super::oracle::Oracle;
use crate::study::{Plan, ProjectId};

/// Projects that are only ever of use together, such as all the lines of one block.
pub(super) struct Bundle {
    pub projects: Vec<ProjectId>,
    pub cost: f64,
    /// The choices that need it.
    pub choices: Vec<usize>,
}

pub(super) struct Choices {
    pub bundles: Vec<Bundle>,
    /// For each choice, the bundles that it needs.
    pub needs: Vec<Vec<usize>>,
    /// By storm and fault, the choice that prevents it. An excluded item leaves none.
    preventing: Vec<Vec<Option<usize>>>,
    building: Vec<(ProjectId, usize)>,
}

impl Choices {
    pub(super) fn new(oracle: &Oracle) -> Self {
        let study = &oracle.study;
        let mut numbers: BTreeMap<Vec<ProjectId>, usize> = BTreeMap::new();
        let mut number = |plan: Plan| {
            let next = numbers.len();
            *numbers.entry(plan.projects().to_vec()).or_insert(next)
        };
        let mut preventing = Vec::new();
        for faults in &oracle.storms {
            let needed = faults.all.iter().map(|fault| {
                fault.items.iter().map(|&item| study.project_of(item)).collect::<Option<Plan>>()
            });
            preventing.push(needed.map(|plan| plan.map(&mut number)).collect());
        }
        let building =
            oracle.builds.iter().map(|&project| (project, number(Plan::from_iter([project]))));
        let building = building.collect();

        let mut needed_by: BTreeMap<ProjectId, Vec<usize>> = BTreeMap::new();
        for (projects, &choice) in &numbers {
            projects.iter().for_each(|&project| needed_by.entry(project).or_default().push(choice));
        }
        let mut together: BTreeMap<Vec<usize>, Vec<ProjectId>> = BTreeMap::new();
        for (project, choices) in needed_by {
            together.entry(choices).or_default().push(project);
        }
        let (mut bundles, mut needs) = (Vec::new(), vec![Vec::new(); numbers.len()]);
        for (choices, projects) in together {
            choices.iter().for_each(|&choice| needs[choice].push(bundles.len()));
            let cost = study.hardening.cost(&projects.iter().copied().collect());
            bundles.push(Bundle { projects, cost, choices });
        }
        Self { bundles, needs, preventing, building }
    }

    /// The choices of which a plan needs one, or else `attack` holds against it.
    pub(super) fn against(&self, attack: &Attack) -> Vec<usize> {
        let prevent =
            attack.faults.iter().filter_map(|fault| self.preventing[attack.storm][fault.index()]);
        let build = self.building.iter().filter(|(project, _)| !attack.built.contains(project));
        let mut choices: Vec<_> = prevent.chain(build.map(|&(_, choice)| choice)).collect();
        choices.sort_unstable();
        choices.dedup();
        choices
    }
}
