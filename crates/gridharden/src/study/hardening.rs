//! What can be bought.

use std::collections::HashMap;

use super::{Purchase, Treatment};
use crate::index::typed_index;
use crate::network::{Element, Item, Network};

typed_index!(ProjectId => Project);

/// What is bought as a whole or not at all: the hardening of a section, a line or a generator, or one
/// candidate.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Project {
    /// The section's name, or the element's id.
    pub name: String,
    /// What it protects: only those that could fail.
    pub items: Vec<Item>,
    pub cost: f64,
    pub effect: Effect,
    /// The one treatment on offer, in a search for a part of a plan.
    pub only: Option<Treatment>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Effect {
    /// Its items do not fail.
    Protect,
    /// This candidate exists, and does not fail.
    Build(Element),
}

impl Project {
    pub(crate) fn builds(&self) -> Option<Element> {
        match self.effect {
            Effect::Build(element) => Some(element),
            Effect::Protect => None,
        }
    }

    /// That of its lines, if it has any and each has one.
    pub(crate) fn length_km(&self, network: &Network) -> Option<f64> {
        let length = |element| match element {
            Element::Line(line) => network.lines()[line].length_km,
            _ => None,
        };
        self.elements().map(length).sum()
    }

    /// What it protects or builds.
    pub(crate) fn elements(&self) -> impl Iterator<Item = Element> + '_ {
        self.items.iter().map(|&item| item.into()).chain(self.builds())
    }
}

/// A set of projects. Sorted, so equal plans compare and hash equal.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Plan(Vec<ProjectId>);

impl Plan {
    pub(crate) fn projects(&self) -> &[ProjectId] {
        &self.0
    }

    pub(crate) fn contains(&self, project: ProjectId) -> bool {
        self.0.binary_search(&project).is_ok()
    }

    /// Each project that is in only one of the two plans, and whether that is this one.
    pub(crate) fn changes_from<'a>(
        &'a self,
        before: &'a Self,
    ) -> impl Iterator<Item = (ProjectId, bool)> + 'a {
        let (mut now, mut before) = (self.0.iter().peekable(), before.0.iter().peekable());
        std::iter::from_fn(move || {
            while now.peek().is_some() && now.peek() == before.peek() {
                now.next();
                before.next();
            }
            let added =
                now.peek().is_some_and(|next| before.peek().is_none_or(|other| next < other));
            (if added { &mut now } else { &mut before }).next().map(|&project| (project, added))
        })
    }

    pub(crate) fn without(&self, project: ProjectId) -> Self {
        Self(self.0.iter().copied().filter(|&other| other != project).collect())
    }
}

impl FromIterator<ProjectId> for Plan {
    fn from_iter<I: IntoIterator<Item = ProjectId>>(projects: I) -> Self {
        let mut projects: Vec<ProjectId> = projects.into_iter().collect();
        projects.sort_unstable();
        projects.dedup();
        Self(projects)
    }
}

/// The projects on offer.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Hardening {
    projects: Vec<Project>,
    /// These two are by `Network::item_index`.
    project_of: Vec<Option<ProjectId>>,
    can_fail: Vec<bool>,
    /// As the study lists them.
    committed: Vec<Element>,
    excluded: Vec<Element>,
    /// The committed candidates.
    built: Vec<Element>,
}

crate::encoding::encode_fields!(Hardening { projects, can_fail, built = Vec::new() }
    except { project_of, committed, excluded });

impl Hardening {
    /// Groups what could fail into projects, and adds one for each candidate. No section may be
    /// partly `excluded`.
    pub(crate) fn new(
        network: &Network,
        switching: bool,
        committed: Vec<Element>,
        excluded: Vec<Element>,
    ) -> Self {
        let at_risk =
            |item| network.is_vulnerable(item) || switching && network.is_vulnerable_tie(item);
        let mut can_fail: Vec<bool> = network.items().map(at_risk).collect();
        for item in committed.iter().filter_map(|element| element.item()) {
            can_fail[network.item_index(item)] = false;
        }
        let mut on_offer = can_fail.clone();
        for item in excluded.iter().filter_map(|element| element.item()) {
            on_offer[network.item_index(item)] = false;
        }
        let mut projects: Vec<Project> = Vec::new();
        let mut project_of = vec![None; can_fail.len()];
        let mut sections = HashMap::new();
        for (index, item) in network.items().enumerate().filter(|&(index, _)| on_offer[index]) {
            let section = match item {
                Item::Line(line) => network.lines()[line].section.as_deref(),
                Item::Generator(_) => None,
            };
            let next = projects.len();
            let project = section.map_or(next, |name| *sections.entry(name).or_insert(next));
            if project == next {
                let name = section.unwrap_or(network.id(item)).to_owned();
                projects.push(Project {
                    name,
                    items: Vec::new(),
                    cost: 0.0,
                    effect: Effect::Protect,
                    only: None,
                });
            }
            projects[project].items.push(item);
            projects[project].cost += network.exposure(item).cost;
            project_of[index] = Some(ProjectId::new(project));
        }
        let mut built = Vec::new();
        let is_usable = |element: &Element| switching || !matches!(element, Element::Line(_));
        for element in network.candidates().filter(is_usable) {
            if committed.contains(&element) {
                built.push(element);
            } else if !excluded.contains(&element) {
                let (name, cost) = (network.element_id(element).to_owned(), network.cost(element));
                projects.push(Project {
                    name,
                    items: Vec::new(),
                    cost,
                    effect: Effect::Build(element),
                    only: None,
                });
            }
        }
        Self { projects, project_of, can_fail, committed, excluded, built }
    }

    pub(super) fn with_switching(&self, network: &Network, switching: bool) -> Self {
        Self::new(network, switching, self.committed.clone(), self.excluded.clone())
    }

    /// The same with only the projects of `plan` on offer, numbered anew. All else can still fail.
    pub(super) fn offering(&self, purchase: &Purchase) -> Self {
        let plan = purchase.plan();
        let pinned = |(id, treatment): (ProjectId, Treatment)| Project {
            only: Some(treatment),
            ..self.projects[id].clone()
        };
        let kept = plan.projects();
        let renumbered = |old: ProjectId| kept.binary_search(&old).ok().map(ProjectId::new);
        Self {
            projects: purchase.bought().map(pinned).collect(),
            project_of: self.project_of.iter().map(|own| own.and_then(renumbered)).collect(),
            ..self.clone()
        }
    }

    pub(crate) fn committed_candidates(&self) -> &[Element] {
        &self.built
    }

    /// The project that builds `element`, if one does.
    pub(crate) fn project_building(&self, element: Element) -> Option<ProjectId> {
        self.project_ids().find(|&project| self.projects[project].builds() == Some(element))
    }

    pub(crate) fn projects(&self) -> &[Project] {
        &self.projects
    }

    pub(crate) fn project_ids(&self) -> impl Iterator<Item = ProjectId> + Clone + use<> {
        (0..self.projects.len()).map(ProjectId::new)
    }

    /// The plan of every project that is `wanted`.
    pub(crate) fn plan_where(&self, wanted: impl Fn(&Project) -> bool) -> Plan {
        self.project_ids().filter(|&project| wanted(&self.projects[project])).collect()
    }

    /// The project that hardens the item with this `Network::item_index`, if one does.
    pub(crate) fn project_of(&self, item_index: usize) -> Option<ProjectId> {
        self.project_of[item_index]
    }

    /// Whether that item is vulnerable, in use and not committed.
    pub(crate) fn can_fail(&self, item_index: usize) -> bool {
        self.can_fail[item_index]
    }

    pub(crate) fn cost(&self, plan: &Plan) -> f64 {
        plan.projects().iter().fold(0.0, |sum, &project| sum + self.projects[project].cost)
    }
}
