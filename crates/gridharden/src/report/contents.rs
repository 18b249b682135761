//! What a report is made from: results, and the cases that each one shows.

mod intact;

use super::case::{Case, Works};
use super::figures::kwh;
use super::map::{Layout, Map, Shared};
use crate::dispatch::Evaluator;
use crate::error::{Error, Result};
use crate::network::{Damage, Element, Item, LineId};
use crate::result::{
    DamageResult, PlanResult, ProjectResult, Question, Solution, Status, Switching,
};
use crate::solve::routes::routes;
use crate::stop::Stop;
use crate::study::{Isolation, ItemIds, Study};
use crate::wording::quoted;

#[derive(Debug)]
pub(super) struct Contents {
    pub study: Study,
    pub layout: Layout,
    pub solutions: Vec<Solution>,
    pub is_sweep: bool,
    /// The solution that a page opens on.
    pub first: usize,
    /// By solution. The first view of each is its own worst case.
    pub views: Vec<Vec<View>>,
    /// Without repeats: the points of a sweep share their case without a plan.
    pub cases: Vec<Case>,
    /// By solution, in the order of its projects.
    pub projects: Vec<Vec<ProjectFacts>>,
}

/// What the network adds to a result's account of a project.
#[derive(Debug, serde::Serialize)]
pub(super) struct ProjectFacts {
    /// `line`, `section` or `generator`; for a candidate `new_line`, `new_generator` or `new_storage`.
    pub kind: &'static str,
    /// Known only if all its lines have one.
    pub length_km: Option<f64>,
    /// The place of each of its elements in `Network::elements`.
    pub items: Vec<usize>,
}

/// One position of the map's switches.
#[derive(Debug, serde::Serialize)]
pub(super) struct View {
    pub case: usize,
    /// Whether it has the solution's own plan, be that empty.
    pub planned: bool,
    /// The place of its storm in the solution. `None` is the worst of them all.
    pub storm: Option<usize>,
    /// See [`is_settled`].
    pub settled: bool,
}

/// Whether a damage that sheds `shed` may be called the worst case, and not only the worst found.
///
/// The status does not tell: the worst case of a plan that is not proved to be the best may be
/// known exactly, and one that is proved to a wide gap is not.
pub(super) fn is_settled(shed: f64, upper_bound: f64) -> bool {
    upper_bound - shed <= 1e-4 * upper_bound + 1e-6
}

/// `study` with the switching and the isolation that a run may have put in place of its own.
fn as_operated(study: &Study, solutions: &[Solution]) -> Study {
    let mut study = study.clone();
    let switches = solutions.iter().any(|solution| solution.switching.is_some());
    if switches != study.operation.switching {
        study = study.switched(switches);
    }
    let has_dark = |solution: &Solution| {
        let before = solution.without_plan.as_ref();
        !solution.dark_buses.is_empty() || before.is_some_and(|own| !own.dark_buses.is_empty())
    };
    if solutions.iter().any(has_dark) { study.with_isolation(Isolation::Switches) } else { study }
}

/// An old result has no routes.
fn with_routes(study: &Study, solution: &Solution) -> Solution {
    let mut solution = solution.clone();
    if solution.plan.routes.is_empty() {
        solution.plan.routes = routes(study, &solution.plan.projects);
    }
    solution
}

/// The place of `element` in `Network::elements`, by which the page knows it.
pub(super) fn element_index(study: &Study, element: Element) -> usize {
    let network = &study.network;
    match element {
        Element::Line(line) => line.index(),
        Element::Generator(generator) => network.item_index(Item::Generator(generator)),
        Element::Storage(unit) => network.lines().len() + network.generators().len() + unit.index(),
    }
}

impl Contents {
    pub(super) fn new(study: &Study, solutions: &[Solution], is_sweep: bool) -> Result<Self> {
        let last = solutions.len().checked_sub(1);
        let last = last.ok_or_else(|| Error::Input("a report needs at least one result".into()))?;
        let study = &as_operated(study, solutions);
        let failures = study.threat.failures;
        let own = solutions.iter().position(|solution| {
            (solution.budget, solution.line_failures, solution.generator_failures)
                == (study.budget, failures.lines, failures.generators)
        });
        let mut cases = Cases {
            evaluator: Evaluator::new(study),
            ids: ItemIds::new(&study.network),
            cases: Vec::new(),
        };
        Ok(Self {
            views: solutions.iter().map(|solution| cases.views(solution)).collect::<Result<_>>()?,
            projects: solutions
                .iter()
                .map(|solution| cases.projects(&solution.plan))
                .collect::<Result<_>>()?,
            cases: cases.cases,
            study: study.clone(),
            layout: Layout::new(study),
            solutions: solutions.iter().map(|solution| with_routes(study, solution)).collect(),
            is_sweep,
            first: own.unwrap_or(last),
        })
    }

    pub(super) fn map(&self, case: usize, shared: Option<&mut Shared>) -> Map {
        Map::new(&self.study, &self.layout, &self.cases[case], shared)
    }

    /// The worst case of the solution at `index`, and the one without its plan if it has a plan.
    pub(super) fn with_and_without(&self, index: usize) -> (&Case, Option<&Case>) {
        let views = &self.views[index];
        let before = views.iter().find(|view| !view.planned && view.storm.is_none());
        (&self.cases[views[0].case], before.map(|view| &self.cases[view.case]))
    }

    /// Every view, with the solution that it belongs to.
    pub(super) fn all_views(&self) -> impl Iterator<Item = (&Solution, &View)> {
        let pairs = self.solutions.iter().zip(&self.views);
        pairs.flat_map(|(solution, views)| views.iter().map(move |view| (solution, view)))
    }
}

impl View {
    /// Its name in tables.
    pub(super) fn name(&self, solution: &Solution) -> &'static str {
        match solution.question {
            Question::GivenDamage if self.planned => "given_damage",
            _ if self.planned => "with_plan",
            _ => "without_plan",
        }
    }
}

/// Turns the ids of a result back into cases.
struct Cases<'a> {
    evaluator: Evaluator,
    ids: ItemIds<'a>,
    cases: Vec<Case>,
}

impl Cases<'_> {
    fn views(&mut self, solution: &Solution) -> Result<Vec<View>> {
        let plan = Works {
            hardened: self.items(&solution.plan.lines, &solution.plan.generators)?,
            built: self.elements(&solution.plan.built)?,
        };
        // Results of several types hold a worst case, under the same three names.
        macro_rules! worst {
            ($found:expr) => {
                (&$found.worst_case, $found.objective, $found.upper_bound)
            };
        }
        let mut wanted = vec![(true, None, worst!(solution), solution.switching.as_ref())];
        wanted.extend(
            solution
                .without_plan
                .iter()
                .map(|found| (false, None, worst!(found), found.switching.as_ref())),
        );
        for (index, storm) in solution.storms.iter().enumerate() {
            for (planned, found) in [(true, &storm.with_plan), (false, &storm.without_plan)] {
                wanted
                    .extend(found.iter().map(|found| (planned, Some(index), worst!(found), None)));
            }
        }
        wanted.retain(|&(planned, ..)| planned || !plan.is_empty());
        // A run that had no time to dispatch a worst case has only bounds on its shed.
        let is_cut_short =
            |status, impact: Option<_>| status != Status::Optimal && impact.is_none();
        let only_bounded = is_cut_short(solution.status, solution.worst_case_impact)
            || (solution.without_plan.iter())
                .any(|own| is_cut_short(own.status, own.worst_case_impact));
        let view = |(planned, storm, (damage, shed, upper_bound), switching)| {
            let works = if planned { plan.clone() } else { Works::default() };
            let sheds = if only_bounded { [0.0, upper_bound] } else { [shed; 2] };
            let case = self.case(works, damage, switching, sheds)?;
            Ok(View { case, planned, storm, settled: is_settled(shed, upper_bound) })
        };
        wanted.into_iter().map(view).collect()
    }

    fn projects(&self, plan: &PlanResult) -> Result<Vec<ProjectFacts>> {
        let study = self.evaluator.study();
        let network = &study.network;
        let facts = |project: &ProjectResult| {
            let elements = self.elements(&project.items)?;
            let lengths = elements.iter().filter_map(|&element| match element {
                Element::Line(line) => Some(network.lines()[line].length_km),
                _ => None,
            });
            let lengths: Vec<_> = lengths.collect();
            let is_new = elements.iter().any(|&element| network.is_candidate(element));
            let kind = match elements[..] {
                [Element::Storage(_)] => "new_storage",
                [Element::Generator(_)] if is_new => "new_generator",
                [Element::Generator(_)] => "generator",
                [_] if is_new => "new_line",
                [only] if network.element_id(only) == project.name => "line",
                _ => "section",
            };
            Ok(ProjectFacts {
                kind,
                length_km: if lengths.is_empty() { None } else { lengths.into_iter().sum() },
                items: elements.iter().map(|&element| element_index(study, element)).collect(),
            })
        };
        plan.projects.iter().map(facts).collect()
    }

    /// The place of a case, whose damage a result says to shed from `least` to `most`.
    /// Where the result does not say how the operator switches, that is worked out again.
    fn case(
        &mut self,
        works: Works,
        damage: &DamageResult,
        switching: Option<&Switching>,
        [least, most]: [f64; 2],
    ) -> Result<usize> {
        let damage = self.items(&damage.lines, &damage.generators)?;
        let same = |case: &Case| case.works == works && case.damage == damage;
        let index = self.cases.iter().position(same).unwrap_or(self.cases.len());
        if index == self.cases.len() {
            let operator = self.evaluator.operator(&works.building(self.evaluator.study()));
            let response = match switching {
                Some(Switching { open, close }) => operator
                    .response_by(&damage, &self.lines(open)?, &self.lines(close)?)
                    .ok_or_else(|| self.mismatch("its switching is not possible there".into()))?,
                None => operator.response(&damage, &Stop::default())?,
            };
            self.cases.push(Case::new(&self.evaluator, works, damage, response)?);
        }
        let found = self.cases[index].shed();
        let shed = found.max(least).min(most);
        if (found - shed).abs() > 1e-5 * shed + 1e-7 * self.evaluator.total_demand() {
            return Err(self.mismatch(format!(
                "its damage sheds {} kWh, not {}",
                kwh(found),
                kwh(shed)
            )));
        }
        Ok(index)
    }

    fn items(&self, lines: &[String], generators: &[String]) -> Result<Damage> {
        let item =
            |id: &String| self.ids.get(id).ok_or_else(|| self.mismatch(self.ids.unknown(id)));
        lines.iter().chain(generators).map(item).collect()
    }

    fn lines(&self, ids: &[String]) -> Result<Vec<LineId>> {
        Ok(self.items(ids, &[])?.lines().collect())
    }

    fn elements(&self, ids: &[String]) -> Result<Vec<Element>> {
        let element =
            |id: &String| self.ids.element(id).ok_or_else(|| self.mismatch(self.ids.unknown(id)));
        ids.iter().map(element).collect()
    }

    fn mismatch(&self, cause: String) -> Error {
        mismatch(self.evaluator.study(), cause)
    }
}

pub(super) fn mismatch(study: &Study, cause: String) -> Error {
    let name = quoted(study.name());
    Error::Input(format!(
        "the result does not fit the study {name}: {cause}; give the study that it was computed \
         from, or solve this one again"
    ))
}
