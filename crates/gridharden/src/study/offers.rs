//! What each project can be given where hardening is a matter of degree.

use super::{HARDEN, Objective, Plan, Project, ProjectId, Study};
use crate::error::{Error, Result};
use crate::network::Item;
use crate::wording::quoted;

/// What is done about one project. It gets just one of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Treatment {
    Nothing,
    /// It is built, or hardened so that it cannot fail, at its own cost.
    Whole,
    /// One of the study's measures.
    Measure(usize),
}

/// A plan with its measures: a treatment for each project.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Purchase(pub Vec<Treatment>);

impl Purchase {
    /// Each project of `plan` in whole.
    pub(crate) fn of(study: &Study, plan: &Plan) -> Self {
        let whole = |id| if plan.contains(id) { Treatment::Whole } else { Treatment::Nothing };
        Self(study.hardening.project_ids().map(whole).collect())
    }

    pub(crate) fn bought(&self) -> impl Iterator<Item = (ProjectId, Treatment)> + '_ {
        let all = self.0.iter().enumerate().map(|(index, &own)| (ProjectId::new(index), own));
        all.filter(|&(_, treatment)| treatment != Treatment::Nothing)
    }

    pub(crate) fn plan(&self) -> Plan {
        self.bought().map(|(project, _)| project).collect()
    }

    pub(crate) fn without(&self, project: ProjectId) -> Self {
        let mut rest = self.clone();
        rest.0[project.index()] = Treatment::Nothing;
        rest
    }
}

impl Project {
    pub(crate) fn takes_measures(&self) -> bool {
        matches!(self.items.first(), Some(Item::Line(_)))
    }
}

impl Study {
    /// What the objective lets a plan choose from for `project`, besides nothing.
    pub(crate) fn treatments(&self, project: &Project) -> Vec<Treatment> {
        let count = self.risk.measures.len();
        if let Some(treatment) = project.only {
            return vec![treatment];
        } else if count > 0 && project.takes_measures() && self.objective() == Objective::Expected {
            return (0..count).map(Treatment::Measure).collect();
        }
        vec![Treatment::Whole]
    }

    /// It is an error if a line lacks the length that the measure needs.
    pub(crate) fn cost_of(&self, project: &Project, treatment: Treatment) -> Result<f64> {
        let measure = match treatment {
            Treatment::Nothing => return Ok(0.0),
            Treatment::Whole => return Ok(project.cost),
            Treatment::Measure(index) => &self.risk.measures[index],
        };
        let Some(per_km) = measure.cost_per_km else {
            return Ok(measure.cost_factor * project.cost);
        };
        let length = |&item: &Item| {
            let length = match item {
                Item::Line(line) => self.network.lines()[line].length_km,
                Item::Generator(_) => None,
            };
            length.ok_or_else(|| {
                Error::Input(format!(
                    "line {} has no `length_km`, which the `cost_per_km` of measure {} needs; give \
                     that, list the line in `excluded`, or price the measure by `cost_factor`",
                    quoted(self.network.id(item)),
                    quoted(&measure.name)
                ))
            })
        };
        Ok(per_km * project.items.iter().map(length).sum::<Result<f64>>()?)
    }

    /// The share of faults from `hazard` that `treatment` leaves.
    pub(crate) fn remaining(&self, treatment: Treatment, hazard: &str) -> f64 {
        match treatment {
            Treatment::Nothing => 1.0,
            Treatment::Whole => 0.0,
            Treatment::Measure(index) => self.risk.measures[index].remaining(hazard),
        }
    }

    pub(crate) fn treatment_of(&self, purchase: &Purchase, item: Item) -> Treatment {
        self.project_of(item).map_or(Treatment::Nothing, |project| purchase.0[project.index()])
    }

    pub(crate) fn treatment_name(&self, project: &Project, treatment: Treatment) -> &str {
        match treatment {
            Treatment::Measure(index) => &self.risk.measures[index].name,
            _ if project.builds().is_some() => "build",
            _ => HARDEN,
        }
    }
}
