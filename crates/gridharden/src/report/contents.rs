//! What a report is made from: results, and the cases that each one shows.

use super::case::Case;
use super::figures::kwh;
use super::map::{Layout, Map};
use crate::dispatch::Evaluator;
use crate::error::{Error, Result};
use crate::network::{Damage, Item};
use crate::result::{DamageResult, ProjectResult, Question, Solution, Status};
use crate::study::{ItemIds, Study};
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
    /// `line`, `section` or `generator`.
    pub kind: &'static str,
    /// Known only if all its lines have one.
    pub length_km: Option<f64>,
    /// The `Network::item_index` of each of its items.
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

impl Contents {
    pub(super) fn new(study: &Study, solutions: &[Solution], is_sweep: bool) -> Result<Self> {
        let last = solutions.len().checked_sub(1);
        let last = last.ok_or_else(|| Error::Input("a report needs at least one result".into()))?;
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
                .map(|solution| cases.projects(solution))
                .collect::<Result<_>>()?,
            cases: cases.cases,
            study: study.clone(),
            layout: Layout::new(&study.network),
            solutions: solutions.to_vec(),
            is_sweep,
            first: own.unwrap_or(last),
        })
    }

    pub(super) fn map(&self, case: usize) -> Map {
        Map::new(&self.study, &self.layout, &self.cases[case])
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
            Question::GivenDamage => "given_damage",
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
        let plan = self.items(&solution.plan.lines, &solution.plan.generators)?;
        // Results of several types hold a worst case, under the same three names.
        macro_rules! worst {
            ($found:expr) => {
                (&$found.worst_case, $found.objective, $found.upper_bound)
            };
        }
        let mut wanted = vec![(true, None, worst!(solution))];
        wanted.extend(solution.without_plan.iter().map(|found| (false, None, worst!(found))));
        for (index, storm) in solution.storms.iter().enumerate() {
            for (planned, found) in [(true, &storm.with_plan), (false, &storm.without_plan)] {
                wanted.extend(found.iter().map(|found| (planned, Some(index), worst!(found))));
            }
        }
        wanted.retain(|&(planned, ..)| planned || !plan.items().is_empty());
        // A run that had no time to dispatch a worst case has only bounds on its shed.
        let is_cut_short =
            |status, impact: Option<_>| status != Status::Optimal && impact.is_none();
        let only_bounded = is_cut_short(solution.status, solution.worst_case_impact)
            || (solution.without_plan.iter())
                .any(|own| is_cut_short(own.status, own.worst_case_impact));
        let view = |(planned, storm, (damage, shed, upper_bound))| {
            let hardened = if planned { plan.clone() } else { Damage::default() };
            let sheds = if only_bounded { [0.0, upper_bound] } else { [shed; 2] };
            let case = self.case(hardened, damage, sheds)?;
            Ok(View { case, planned, storm, settled: is_settled(shed, upper_bound) })
        };
        wanted.into_iter().map(view).collect()
    }

    fn projects(&self, solution: &Solution) -> Result<Vec<ProjectFacts>> {
        let network = &self.evaluator.study().network;
        let facts = |project: &ProjectResult| {
            let items = self.items(&project.items, &[])?;
            let lengths: Vec<_> =
                items.lines().map(|line| network.lines()[line].length_km).collect();
            let kind = match items.items() {
                [Item::Generator(_)] => "generator",
                [only] if network.id(*only) == project.name => "line",
                _ => "section",
            };
            Ok(ProjectFacts {
                kind,
                length_km: if lengths.is_empty() { None } else { lengths.into_iter().sum() },
                items: items.items().iter().map(|&item| network.item_index(item)).collect(),
            })
        };
        solution.plan.projects.iter().map(facts).collect()
    }

    /// The place of a case, whose damage a result says to shed from `least` to `most`.
    fn case(
        &mut self,
        hardened: Damage,
        damage: &DamageResult,
        [least, most]: [f64; 2],
    ) -> Result<usize> {
        let damage = self.items(&damage.lines, &damage.generators)?;
        let same = |case: &Case| case.hardened == hardened && case.damage == damage;
        let index = self.cases.iter().position(same).unwrap_or(self.cases.len());
        if index == self.cases.len() {
            self.cases.push(Case::new(&self.evaluator, hardened, damage)?);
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

    fn mismatch(&self, cause: String) -> Error {
        let name = quoted(self.evaluator.study().name());
        Error::Input(format!(
            "the result does not fit the study {name}: {cause}; give the study that it was computed \
             from, or solve this one again"
        ))
    }
}
