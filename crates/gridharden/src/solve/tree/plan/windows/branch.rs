//! One branch of the search: sieved until that stalls, and then searched for its best plan.

use super::domain::Domain;
use super::fronts::{Room, best_plan};
use super::graph::Graph;
use super::layout::Layout;
use super::sieve::Sieve;
use super::tables::{Cell, Shed};
use super::units::MONEY;
use crate::stop::{Stop, Stoppable};

/// The most that the staircases of one branch should take.
const MOST_BYTES: usize = 256 << 20;
/// With fewer steps a staircase rules out too little, and with more a split is cheaper.
const FEWEST_STEPS: usize = 16;
const MOST_STEPS: usize = 100;
const ROOM: Room = Room { exact: 256, few: 64 };
/// The sieve has stalled when two passes raise the least cost by less than this share of what is
/// then left of the budget.
const STALL: f64 = 0.3;

/// How hard a branch is tried before it is split. No bound depends on this for its truth.
#[derive(Clone, Copy, Debug)]
pub(super) struct Effort {
    /// The steps of a staircase, once the first passes have cleared the way with fewer.
    pub steps: usize,
    pub room: Room,
}

impl Effort {
    /// The usual effort, or less if memory is short. `None` if the layout is too large for any.
    pub(super) fn for_layout(layout: &Layout) -> Option<Self> {
        let places =
            Graph::new(layout, &Domain::full(layout)).map_or(1, |graph| graph.places.len());
        let steps = MOST_BYTES / (places * layout.shape.cells * size_of::<Cell>());
        (steps >= FEWEST_STEPS).then_some(Self { steps: steps.min(MOST_STEPS), room: ROOM })
    }
}

/// What is known of a branch that may have plans under the target.
pub(super) struct Tried {
    /// The best plan found: its worst case in the layout, and its marks.
    pub plan: Option<(Shed, Domain)>,
    /// Whether no plan under the target is better.
    pub is_proved: bool,
    /// The plans that may be under the target, and a shed that they all reach.
    pub rest: Domain,
    pub bound: Shed,
}

/// `None` if no plan of the domain is under the target.
pub(super) fn try_branch(
    layout: &Layout,
    domain: &Domain,
    target: Shed,
    effort: Effort,
    stop: &Stop,
) -> Stoppable<Option<Tried>> {
    let Some(graph) = Graph::new(layout, domain) else { return Ok(None) };
    let mut sieve = Sieve::new(&graph, target, stop);
    let (mut steps, mut before) = (effort.steps.div_ceil(4), None);
    let bound = loop {
        let Some((cost, shed)) = sieve.pass_inside(steps)?.filter(|least| least.1 < target) else {
            return Ok(None);
        };
        let is_last = steps == effort.steps;
        steps = effort.steps.min(2 * steps);
        sieve.pass_outside(steps)?;
        let gain = before.replace(cost).map_or(f64::INFINITY, |before| (cost - before) as f64);
        if is_last && gain <= STALL * (MONEY - cost) as f64 {
            break shed;
        }
    };
    let best = best_plan(&sieve, effort.room)?;
    let plan = best.plan.map(|(shed, marks)| (shed, domain.only(layout, marks)));
    let bound = if best.is_proved { plan.as_ref().map(|plan| plan.0) } else { Some(bound) };
    let rest = domain.only(layout, sieve.marks());
    Ok(bound.map(|bound| Tried { plan, is_proved: best.is_proved, rest, bound }))
}
