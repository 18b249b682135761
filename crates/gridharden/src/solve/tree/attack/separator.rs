//! The separator: it finds cuts that a fractional plan violates.
//!
//! Every labelled damage whose total reaches the target gives a valid cut (see `retreat`). The cut
//! is most likely to be violated if the plan has bought little of the damage's items. So the
//! attacker pays a *toll* for each item, in proportion to the share of it that is bought, and the
//! dynamic program finds the damage with the largest total less tolls.
//!
//! The best toll is the highest at which that damage still reaches the target. The separator looks
//! for it by bisection, starting from the toll that served last time, and keeps every cut on the way.

use super::reduced::ReducedTree;
use super::retreat::{Retreats, Step};
use super::table::Table;
use crate::study::ProjectId;

/// A share this near to 0 or to 1 is taken for that number. The LP solver is no more exact.
pub(in crate::solve::tree) const WHOLE: f64 = 1e-6;

/// How many tolls are tried in one call. Each takes a pass of the dynamic program.
const TOLLS_TRIED: usize = 5;
/// The toll on a wholly bought item, as a share of the target: where the first call starts, and
/// the range that later calls start in. These affect only how soon good cuts are found.
const FIRST_TOLL: f64 = 0.2;
const LEAST_TOLL: f64 = 1e-3;
const MOST_TOLL: f64 = 10.0;
/// The toll moves by this factor until the best toll is bracketed, and then by its square roots.
const TOLL_FACTOR: f64 = 3.0;

/// What a plan must do to stop one damage from reaching a target: harden so far along the retreats
/// that their losses add up to the slack.
pub(in crate::solve::tree) struct Cut {
    /// How far above the target the damage's shed is at least.
    pub slack: f64,
    pub retreats: Vec<Vec<Step>>,
}

/// The separator of one storm. It has its own copy of the lower table, to put tolls in.
pub(in crate::solve::tree) struct Separator {
    table: Table,
    /// The last toll at which some damage reached the target.
    toll: f64,
}

impl Separator {
    pub(super) fn new(table: Table) -> Self {
        Self { table, toll: FIRST_TOLL }
    }

    /// Damage that a whole plan allows and that reaches `target`, with every way that it can
    /// retreat. Those ways may cross, so the result can guide a repair but is not a valid cut.
    pub(in crate::solve::tree) fn ways_to_stop(
        &mut self,
        tree: &ReducedTree,
        is_bought: impl Fn(ProjectId) -> bool,
        target: f64,
    ) -> Option<Cut> {
        self.table.set_tolls(tree, |project| if is_bought(project) { f64::INFINITY } else { 0.0 });
        let (shed, damage) = self.table.attack(tree, target);
        let slack = shed - target;
        (slack >= 0.0).then(|| Cut {
            slack,
            retreats: Retreats::new(tree, &self.table, &damage, slack).all(),
        })
    }

    /// Cuts for `target`, found at various tolls. If `share` is a whole plan that allows any
    /// damage whose labels reach the target, there is at least one.
    pub(in crate::solve::tree) fn cuts(
        &mut self,
        tree: &ReducedTree,
        share: impl Fn(ProjectId) -> f64,
        target: f64,
    ) -> Vec<Cut> {
        let (mut cuts, mut seen) = (Vec::new(), Vec::new());
        let (mut toll, mut factor, mut reached_before) = (self.toll, TOLL_FACTOR, None);
        for attempt in 0..=TOLLS_TRIED {
            // If every toll was too high, a last attempt has none.
            let is_last_resort = attempt == TOLLS_TRIED;
            if is_last_resort && !cuts.is_empty() {
                break;
            }
            let price = if is_last_resort { 0.0 } else { toll * target };
            self.table.set_tolls(tree, |project| match share(project) {
                share if share > 1.0 - WHOLE => f64::INFINITY,
                share if share < WHOLE => 0.0,
                share => price * share,
            });
            let mut reached = false;
            // The fewest failures that reach the target, and the worst that all of them can do.
            for enough in [target, f64::INFINITY] {
                let (net, damage) = self.table.attack(tree, enough);
                let tolls: f64 = damage.iter().map(|part| self.table.toll(part.node)).sum();
                let slack = net + tolls - target;
                reached |= slack >= 0.0;
                if slack >= 0.0 && !seen.contains(&damage) {
                    let retreats = Retreats::new(tree, &self.table, &damage, slack).choose(&share);
                    cuts.push(Cut { slack, retreats });
                    seen.push(damage);
                }
            }
            if reached && !is_last_resort {
                self.toll = toll.clamp(LEAST_TOLL, MOST_TOLL);
            }
            let has_turned = reached_before.replace(reached) == Some(!reached);
            if has_turned || factor < TOLL_FACTOR {
                factor = factor.sqrt();
            }
            toll = if reached { toll * factor } else { toll / factor };
        }
        cuts
    }
}
