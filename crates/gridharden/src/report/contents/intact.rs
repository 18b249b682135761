//! Plans on the network in its normal state, for results that show no one damage.

use super::{Cases, Contents, View};
use crate::dispatch::Evaluator;
use crate::error::Result;
use crate::network::Damage;
use crate::report::case::{Case, Works};
use crate::report::map::Layout;
use crate::result::PlanResult;
use crate::study::{ItemIds, Study};

impl Contents {
    /// One case and one view for each of `plans`, and no solutions.
    ///
    /// The cases harden no lines, because those are drawn by their measures.
    pub(in crate::report) fn intact(study: &Study, plans: &[&PlanResult]) -> Result<Self> {
        let (evaluator, ids) = (Evaluator::new(study), ItemIds::new(&study.network));
        let lookup = Cases { evaluator, ids, cases: Vec::new() };
        let case = |plan: &&PlanResult| {
            let hardened = lookup.items(&[], &plan.generators)?;
            let works = Works { hardened, built: lookup.elements(&plan.built)? };
            let operator = lookup.evaluator.operator(&works.building(study));
            let response = operator.response_by(&Damage::default(), &[], &[]);
            let response = response.expect("the normal state needs no switching");
            Case::new(&lookup.evaluator, works, Damage::default(), response)
        };
        let view = |case| vec![View { case, planned: true, storm: None, settled: true }];
        Ok(Self {
            study: study.clone(),
            layout: Layout::new(study),
            solutions: Vec::new(),
            is_sweep: false,
            first: 0,
            views: (0..plans.len()).map(view).collect(),
            cases: plans.iter().map(case).collect::<Result<_>>()?,
            projects: plans.iter().map(|plan| lookup.projects(plan)).collect::<Result<_>>()?,
        })
    }
}
