//! The reports of expected loss and of simulated storms. They show no one damage, but the plan's
//! measures on the intact network, over the hazard that it faces.

mod curve;
mod examples;
mod files;
mod geojson;
mod hazard;
mod page;
mod rows;
mod tables;
#[cfg(test)]
mod tests;
mod text;

pub(super) use curve::curve;
use hazard::Hazard;
pub(super) use rows::money_label;
pub(super) use tables::SAMPLE;
pub(super) use text::{names_by_measure, summary};

use super::contents::{Contents, mismatch};
use super::map::{Layer, Look, Map, Shared};
use crate::error::{Error, Result};
use crate::network::LineId;
use crate::result::{Assumption, PlanResult, ProjectResult, Simulation, Solution};
use crate::study::{HARDEN, Objective, StormFaults, Study};
use crate::wording::quoted;

/// What such a report is made from.
#[derive(Debug)]
pub(super) struct Filing {
    /// For a simulation it has no solutions.
    pub contents: Contents,
    simulation: Option<Simulation>,
    storms: Vec<StormFaults>,
    /// The map opens on the first.
    hazards: Vec<Hazard>,
}

impl Filing {
    /// `solutions` is not empty.
    pub(super) fn new(study: &Study, solutions: &[Solution], is_sweep: bool) -> Result<Self> {
        if solutions.iter().any(|solution| solution.yearly.is_none()) {
            return Err(Error::Input(
                "these results mix the worst case with expected loss; make a report for each objective"
                    .into(),
            ));
        }
        let study = &study.clone().with_objective(Objective::Expected);
        let plans: Vec<_> = solutions.iter().map(|solution| &solution.plan).collect();
        let own = solutions.iter().position(|solution| solution.budget == study.budget);
        let contents = Contents {
            solutions: solutions.to_vec(),
            is_sweep,
            first: own.unwrap_or(solutions.len() - 1),
            ..Contents::intact(study, &plans)?
        };
        let storms = study.storm_faults()?;
        let mut hazards = Hazard::of_storms(study, &storms);
        hazards.extend(Hazard::of_everyday_faults(study));
        let causes = solutions[0].yearly.as_ref().map_or(&[][..], |yearly| &yearly.causes);
        let loss = |hazard: &Hazard| {
            let cause = causes.iter().find(|cause| cause.name == hazard.name);
            cause.map_or(0.0, |cause| cause.without_plan.shed)
        };
        // An intensity says more of the place than a rate does.
        hazards
            .sort_by(|a, b| b.is_intensity.cmp(&a.is_intensity).then(loss(b).total_cmp(&loss(a))));
        Self { contents, simulation: None, storms, hazards }.checked()
    }

    pub(super) fn of_simulation(study: &Study, simulation: &Simulation) -> Result<Self> {
        let storms = match &simulation.storm {
            Some(name) => {
                let storm = study.threat.storms.iter().find(|storm| storm.name == *name);
                let unknown = || mismatch(study, format!("there is no storm {}", quoted(name)));
                vec![study.faults_in(storm.ok_or_else(unknown)?)?]
            }
            None => study.any_storm()?.into_iter().map(|(_, storm)| storm).collect(),
        };
        let contents = Contents::intact(study, &[&simulation.plan])?;
        let mut hazards = Hazard::of_storms(study, &storms);
        hazards.sort_by_key(|hazard| !hazard.is_intensity);
        Self { contents, simulation: Some(simulation.clone()), storms, hazards }.checked()
    }

    fn checked(self) -> Result<Self> {
        for index in 0..self.contents.cases.len() {
            for (project, facts) in
                self.plan(index).projects.iter().zip(&self.contents.projects[index])
            {
                if matches!(facts.kind, "line" | "section") && self.place_of(project).is_none() {
                    let cause = format!("there is no measure {}", quoted(measure(project)));
                    return Err(mismatch(&self.contents.study, cause));
                }
            }
        }
        Ok(self)
    }

    fn plan(&self, index: usize) -> &PlanResult {
        self.simulation
            .as_ref()
            .map_or_else(|| &self.contents.solutions[index].plan, |own| &own.plan)
    }

    fn assumptions(&self, index: usize) -> &[Assumption] {
        match &self.simulation {
            Some(simulation) => &simulation.assumptions,
            None => &self.contents.solutions[index].assumptions,
        }
    }

    fn is_weighted(&self) -> bool {
        self.contents.study.network.buses().iter().any(|bus| bus.p_kw > 0.0 && bus.weight != 1.0)
    }

    /// The study's measures for lines. The place of each picks its look, in every plan alike.
    fn measures(&self) -> impl Iterator<Item = &str> {
        let listed = self.contents.study.risk.measures.iter();
        listed.map(|measure| measure.name.as_str()).chain([HARDEN])
    }

    fn place_of(&self, project: &ProjectResult) -> Option<usize> {
        self.measures().position(|name| name == measure(project))
    }

    /// By the place of an element in `Network::elements`, the project of a plan that it is part of.
    fn projects_by_element(&self, index: usize) -> Vec<Option<&ProjectResult>> {
        let network = &self.contents.study.network;
        let mut found = vec![None; network.items().count() + network.storage().len()];
        for (project, facts) in self.plan(index).projects.iter().zip(&self.contents.projects[index])
        {
            facts.items.iter().for_each(|&element| found[element] = Some(project));
        }
        found
    }

    /// The map of a plan, over `hazard`.
    fn map(&self, index: usize, hazard: &Layer, shared: Option<&mut Shared>) -> Map {
        let Contents { study, layout, .. } = &self.contents;
        let projects = self.projects_by_element(index);
        let class_of = |line: LineId| {
            let project = projects[line.index()].filter(|_| !study.network.lines()[line].candidate);
            self.place_of(project?)
        };
        let classes = self.measures().enumerate();
        let classes = classes.map(|(place, name)| (Look::measure(place), capitalised(name)));
        let measures = Layer::new(&study.network, layout, classes.collect(), class_of);
        self.contents.map(index, shared).between(hazard, &measures)
    }

    /// The same with a legend, to stand alone.
    fn figure(&self, index: usize, hazard: Option<&Hazard>) -> String {
        let layer = hazard.map(|hazard| {
            let mut layer = hazard.layer(&self.contents);
            if let Some((_, first)) = layer.keys.first_mut() {
                *first = format!("{}: {first}", hazard.title());
            }
            layer
        });
        let title = format!("Map of {}", self.contents.study.name());
        self.map(index, &layer.unwrap_or_default(), None).figure(&title)
    }

    pub(super) fn map_svg(&self) -> String {
        self.figure(self.contents.first, self.hazards.first())
    }
}

/// The name of the measure of a project that builds nothing.
fn measure(project: &ProjectResult) -> &str {
    project.measure.as_deref().unwrap_or(HARDEN)
}

/// The same for any project of `plan`.
fn work<'a>(plan: &PlanResult, project: &'a ProjectResult) -> &'a str {
    if project.items.iter().any(|id| plan.built.contains(id)) { "build" } else { measure(project) }
}

fn capitalised(words: &str) -> String {
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
