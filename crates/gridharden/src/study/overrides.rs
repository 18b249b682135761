//! Changes that one run makes to each of its studies.

use serde::{Deserialize, Serialize};

use super::{Isolation, Objective, Study};
use crate::error::Result;

/// What to take instead of the studies' own values. By default that is nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[must_use]
pub struct Overrides {
    switching: Option<bool>,
    isolation: Option<Isolation>,
    objective: Option<Objective>,
}

impl Overrides {
    /// Whether the operator opens and closes lines after damage.
    pub fn switching(mut self, switching: bool) -> Self {
        self.switching = Some(switching);
        self
    }

    /// What a failed line takes out.
    pub fn isolation(mut self, isolation: Isolation) -> Self {
        self.isolation = Some(isolation);
        self
    }

    /// What the best plan has the least of.
    pub fn objective(mut self, objective: Objective) -> Self {
        self.objective = Some(objective);
        self
    }

    /// `study` with these changes. It fails as [`Study::with_switching`] does.
    pub fn applied_to(&self, study: Study) -> Result<Study> {
        let study = self.switching.into_iter().try_fold(study, Study::with_switching)?;
        let study = self.objective.into_iter().fold(study, Study::with_objective);
        Ok(self.isolation.into_iter().fold(study, Study::with_isolation))
    }
}
