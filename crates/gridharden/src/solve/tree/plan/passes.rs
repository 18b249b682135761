//! The order in which the ways of searching for a plan are tried.
//!
//! Where voltage or ratings bind, one plan's proof can take longer than the whole search. So a first
//! pass only screens plans: it spends a fixed effort on each proof, and ranks plans by the damage
//! that it finds. That gives a good plan and a lower bound early. A second pass, if the gap is still
//! open, proves each better plan in full.

use super::hitting::{LITTLE_WORK, MOST_WORK};
use super::repair::RoundAndRepair;
use super::search::{Candidate, Pass, PlanSearch};
use crate::solve::tree::labels::has_microgrids;
use crate::stop::Stoppable;

impl PlanSearch<'_, '_> {
    pub(super) fn close_gap(&mut self) -> Stoppable<()> {
        let limit = self.study.spending_limit();
        let everything = self.study.hardening.plan_where(|project| project.cost <= limit);
        if self.is_affordable(&everything) {
            let shed = self.confirm(&everything)?;
            self.raise_lower_bound(shed);
            return self.confirm(&self.incumbent.clone()).map(drop);
        }
        let unavoidable = self.oracle.find_damage(&everything, f64::INFINITY);
        self.raise_lower_bound(unavoidable.shed);

        let plan = self.incumbent.clone();
        self.pass = Pass::Screening(Candidate { plan, shed_to_beat: f64::INFINITY });
        self.screen()?;
        let candidate = self.leading_plan().clone();

        self.pass = Pass::Proving;
        self.confirm(&candidate)?;
        self.confirm(&self.incumbent.clone())?;
        if !self.is_closed() {
            self.hit_known_damage()?;
        }
        if !has_microgrids(self.study) {
            self.solve_priced_frontiers()?;
        } else if !self.is_closed() && self.has_windows() {
            self.search_windows()?;
        }
        if self.is_closed() { Ok(()) } else { self.branch_and_cut(&RoundAndRepair) }
    }

    fn screen(&mut self) -> Stoppable<()> {
        let has_microgrids = has_microgrids(self.study);
        if !self.is_closed() && !has_microgrids {
            self.solve_frontiers()?;
        }
        let has_windows = has_microgrids && self.has_windows();
        let work = if has_windows { LITTLE_WORK } else { MOST_WORK };
        if self.is_closed() || self.hit_labelled_damage(work)? {
            return Ok(());
        }
        // Cuts know nothing of limits, so where those have prices, they would only hold up the proof.
        if !has_microgrids && self.solve_priced_frontiers()? {
            return Ok(());
        }
        if !self.is_closed() && has_microgrids {
            self.grow_first_plan()?;
            self.solve_frontiers()?;
        }
        if self.is_closed() || has_windows && self.search_windows()? {
            return Ok(());
        }
        self.branch_and_cut(&RoundAndRepair)
    }
}
