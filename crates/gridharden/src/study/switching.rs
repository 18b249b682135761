//! What the operator may switch, what a fault takes out, and what exists only if it is built.

use std::str::FromStr;
use std::sync::Arc;

use super::{Operation, Plan, Project, Study};
use crate::error::{Error, Result};
use crate::network::{Element, Item, LineId};
use crate::wording::{listed, quoted};

/// What a failed line takes out with it. It parses from `line` or `switches`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Isolation {
    /// Nothing: every line can be parted from the network on its own.
    #[default]
    Line,
    /// Everything up to the nearest switches.
    Switches,
}

impl Isolation {
    /// Its name in a study file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Line => "line",
            Self::Switches => "switches",
        }
    }
}

impl FromStr for Isolation {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let found = [Self::Line, Self::Switches].into_iter().find(|kind| kind.name() == text);
        found.ok_or_else(|| {
            Error::Input(format!("the isolation is {text:?}; give \"line\" or \"switches\""))
        })
    }
}

impl Study {
    /// The same study, in which the operator does or does not open and close lines after damage.
    ///
    /// # Errors
    ///
    /// If it has a candidate line and no switching, or a tie whose cost needs a missing length.
    pub fn with_switching(self, switching: bool) -> Result<Self> {
        let study = self.switched(switching);
        let lines = study.network.lines().iter();
        let candidates: Vec<_> = lines.filter(|line| line.candidate).collect();
        if !switching && !candidates.is_empty() {
            return Err(Error::Input(format!(
                "a candidate line ({}) is of no use without switching; allow switching, or take \
                 the line out of the study",
                listed(candidates.iter().map(|line| quoted(&line.id)), 5)
            )));
        }
        let on_offer = study.hardening.projects().iter().flat_map(|project| project.elements());
        let lacking: Vec<_> = on_offer
            .filter_map(|element| match element {
                Element::Line(line) => Some(&study.network.lines()[line]),
                _ => None,
            })
            .filter(|line| line.exposure.lacks_length())
            .collect();
        if !lacking.is_empty() {
            return Err(Error::Input(format!(
                "with switching, a tie can be hardened or built, and `line_cost_per_km` needs its \
                 `length_km` ({}); give that or a `cost`, or set `vulnerable` to false",
                listed(lacking.iter().map(|line| quoted(&line.id)), 5)
            )));
        }
        Ok(study)
    }

    /// The same without its checks. Without switching, candidate lines are not on offer.
    pub(crate) fn switched(mut self, switching: bool) -> Self {
        self.hardening = Arc::new(self.hardening.with_switching(&self.network, switching));
        self.operation = Arc::new(Operation { switching, ..Operation::clone(&self.operation) });
        self
    }

    /// The same study with another rule for what a failed line takes out.
    #[must_use]
    pub fn with_isolation(mut self, isolation: Isolation) -> Self {
        self.operation = Arc::new(Operation { isolation, ..Operation::clone(&self.operation) });
        self
    }

    /// Whether the operator may set `line` either way, if it exists and works.
    ///
    /// Parallel lines with their switches at opposite ends lie inside one block, and are left closed
    /// where faults darken blocks.
    pub(crate) fn is_operable(&self, line: LineId) -> bool {
        let parts_blocks = || self.network.switched_ends(line).contains(&true);
        self.operation.switching
            && self.network.lines()[line].operable
            && (self.operation.isolation == Isolation::Line || parts_blocks())
    }

    /// Whether damage takes just its own items out of one fixed tree, whatever the plan.
    pub(crate) fn has_fixed_tree(&self) -> bool {
        self.operation.isolation == Isolation::Line
            && !(self.operation.switching && self.network.lines().iter().any(|line| line.operable))
            && self.network.candidates().next().is_none()
    }

    /// The candidates that exist under `plan`, committed ones too, in order.
    pub(crate) fn built(&self, plan: &Plan) -> Vec<Element> {
        let projects = plan.projects().iter().map(|&project| &self.hardening.projects()[project]);
        let mut built: Vec<_> = projects.filter_map(Project::builds).collect();
        built.extend(self.hardening.committed_candidates());
        built.sort_unstable();
        built
    }

    /// Whether `item` could fail if it were neither committed nor hardened.
    pub(crate) fn is_vulnerable(&self, item: Item) -> bool {
        self.network.is_vulnerable(item)
            || self.operation.switching && self.network.is_vulnerable_tie(item)
    }
}
