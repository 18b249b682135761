//! Projects as the relaxation buys them: bundled, and each after the one that it needs.
//!
//! Neither rule costs the optimum. Two lines in a row with nothing between them fail to the same
//! effect, so hardening one alone is wasted. A project that lies wholly below plain lines of another
//! is wasted without that one.

use crate::network::{BusId, Item};
use crate::solve::tree::attack::ReducedTree;
use crate::study::{Plan, ProjectId, Study};

/// Projects that are bought together.
#[derive(Default)]
pub(super) struct Choice {
    projects: Vec<ProjectId>,
    pub cost: f64,
    /// The choice without which this choice is wasted.
    pub needs: Option<usize>,
    /// The choices next to it, towards the source and away from it.
    above: Vec<usize>,
    below: Vec<usize>,
}

impl Choice {
    /// Whether it lies within a run of what is `bought`, not at an end.
    pub(super) fn is_held(&self, bought: &[bool]) -> bool {
        let any = |choices: &[usize]| choices.iter().any(|&choice| bought[choice]);
        any(&self.below) && (self.above.is_empty() || any(&self.above))
    }
}

pub(super) struct Choices {
    pub all: Vec<Choice>,
    of_project: Vec<usize>,
}

impl Choices {
    pub(super) fn new(study: &Study, trees: &[&ReducedTree]) -> Self {
        let projects = study.hardening.projects();
        let mut leaders: Vec<_> = study.hardening.project_ids().collect();
        for (upper, lower) in lines_in_a_row(study) {
            let same_storms = trees.iter().all(|tree| {
                tree.project_nodes[upper.index()].len() == tree.project_nodes[lower.index()].len()
            });
            if same_storms {
                leaders[lower.index()] = leaders[upper.index()];
            }
        }
        let mut choices = Self { all: Vec::new(), of_project: vec![usize::MAX; projects.len()] };
        for (project, leader) in leaders.iter().enumerate() {
            if choices.of_project[leader.index()] == usize::MAX {
                choices.of_project[leader.index()] = choices.all.len();
                choices.all.push(Choice::default());
            }
            choices.of_project[project] = choices.of_project[leader.index()];
            let choice = &mut choices.all[choices.of_project[project]];
            choice.projects.push(ProjectId::new(project));
            choice.cost += projects[project].cost;
        }
        for leader in leaders {
            let (own, needed) = (choices.of(leader), project_above(trees, leader));
            choices.all[own].needs = needed.map(|needed| choices.of(needed));
        }
        trees.iter().for_each(|tree| choices.join_neighbours(tree));
        choices
    }

    fn join_neighbours(&mut self, tree: &ReducedTree) {
        for node in tree.nodes.iter().filter(|node| node.is_line()) {
            let Some((own, parent)) = node.project.zip(tree.nodes[node.parent].project) else {
                continue;
            };
            let (own, parent) = (self.of(own), self.of(parent));
            if own != parent && !self.all[own].above.contains(&parent) {
                self.all[own].above.push(parent);
                self.all[parent].below.push(own);
            }
        }
    }

    pub(super) fn of(&self, project: ProjectId) -> usize {
        self.of_project[project.index()]
    }

    pub(super) fn plan(&self, chosen: impl IntoIterator<Item = usize>) -> Plan {
        chosen.into_iter().flat_map(|choice| self.all[choice].projects.iter().copied()).collect()
    }
}

/// The one project whose plain lines all of `project` hangs from, in every storm.
pub(super) fn project_above(trees: &[&ReducedTree], project: ProjectId) -> Option<ProjectId> {
    let parents = trees.iter().flat_map(|tree| {
        let nodes = tree.project_nodes[project.index()].iter();
        nodes.map(|&node| &tree.nodes[tree.nodes[node].parent])
    });
    let outside = parents.filter(|parent| parent.project != Some(project));
    let mut above = outside.map(|parent| parent.project.filter(|_| parent.plain));
    let first = above.next()??;
    above.all(|other| other == Some(first)).then_some(first)
}

/// Pairs of one-line projects that meet at a bus where nothing else matters, the upper ones first.
pub(super) fn lines_in_a_row(study: &Study) -> Vec<(ProjectId, ProjectId)> {
    let (network, forest) = (&study.network, study.network.forest());
    let band = |bus: BusId| (network.buses()[bus].voltage_min, network.buses()[bus].voltage_max);
    let is_bare = |id: BusId| {
        let bus = &network.buses()[id];
        (bus.p_kw, bus.q_kvar, bus.capacitor_kvar) == (0.0, 0.0, 0.0)
            && network.generators_at(id).is_empty()
            && network.storage_at(id).is_empty()
            && forest.uplink(id).is_some_and(|up| band(up.parent) == band(id))
    };
    let mut is_stub = vec![false; network.buses().len()];
    for &bus in forest.order().iter().rev() {
        is_stub[bus.index()] = is_bare(bus) && forest.children(bus).all(|c| is_stub[c.index()]);
    }
    let project_at = |bus| {
        let project = study.project_of(Item::Line(forest.uplink(bus)?.line))?;
        (study.hardening.projects()[project].items.len() == 1).then_some(project)
    };
    let pair = |&bus: &BusId| {
        let mut onward = forest.children(bus).filter(|child| !is_stub[child.index()]);
        let next = onward.next().filter(|&next| is_bare(bus) && band(next) == band(bus))?;
        onward.next().is_none().then_some((project_at(bus)?, project_at(next)?))
    };
    forest.order().iter().filter_map(pair).collect()
}
