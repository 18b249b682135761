//! The best of the plans that a sieve has left.
//!
//! One more pass from the leaves carries the true tables of partial plans. It drops those that the
//! outside staircase rules out, and those that a cheaper one beats in every entry. If too many are
//! left at some place, it goes on with a few that look good, and its plan is no longer proved the best.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock};

use multiversion::multiversion;

use super::domain::Mark;
use super::graph::{Action, Side};
use super::mesh::{Inflow, Mesh};
use super::sieve::Sieve;
use super::tables::{Cell, Money, Shed, Tables, is_at_most};
use crate::stop::Stoppable;

/// How many partial plans a place may hold.
#[derive(Clone, Copy, Debug)]
pub(super) struct Room {
    /// While none has been given up.
    pub exact: usize,
    /// After that.
    pub few: usize,
}

pub(super) struct Best {
    /// The worst case of a plan, and its marks.
    pub plan: Option<(Shed, Vec<Mark>)>,
    /// Whether no plan under the target is better, or if there is no plan, that none is under it.
    pub is_proved: bool,
}

/// How a partial plan came about: its last edge, and its positions at the places before that.
#[derive(Clone, Copy)]
struct Step {
    edge: usize,
    made_from: [usize; 2],
}

struct Candidate {
    cost: Money,
    strain: f64,
    inflow: usize,
    made_from: [usize; 2],
}

/// The partial plans at one place.
struct Front {
    tables: Tables,
    /// Whether none was given up, here or on the way here.
    is_proved: bool,
}

/// The `sieve` has made a pass from the sources last.
pub(super) fn best_plan(sieve: &Sieve, room: Room) -> Stoppable<Best> {
    let (graph, always_fed) = (sieve.graph, sieve.always_fed());
    let end = graph.places.len() - 1;
    // A front is handed to the places after it, and so is freed once the last of those is done.
    let handed: Vec<_> =
        (0..=end).map(|_| Mutex::new(BTreeMap::<usize, Arc<Front>>::new())).collect();
    let handed = |place: usize| handed[place].lock().expect("nothing panics under this lock");
    let (steps, last): (Vec<_>, _) =
        ((0..=end).map(|_| OnceLock::new()).collect(), OnceLock::new());
    sieve.for_each_place(Side::Inside, room.few, |(): &mut (), place| {
        let before = std::mem::take(&mut *handed(place));
        let mut is_proved = before.values().all(|front| front.is_proved);
        let (tables, made) = if before.is_empty() {
            (Tables::of_nothing(graph.shape), Vec::new())
        } else {
            let opposite = Some(&sieve.stairs[place]);
            // Once nothing can be proved, a plan over the target is better than none.
            let target = if is_proved { sieve.target } else { Shed::MAX };
            let mesh = Mesh { graph, side: Side::Inside, opposite, target };
            let inflows = sieve.inflows(place, |from| &before[&from].tables);
            front(mesh, &inflows, always_fed[place], room, &mut is_proved)
        };
        steps[place].get_or_init(|| made);
        let front = Arc::new(Front { tables, is_proved });
        for next in sieve.places_after(place) {
            handed(next).insert(place, Arc::clone(&front));
        }
        if place == end {
            last.get_or_init(|| front);
        }
    })?;
    let steps: Vec<_> = steps.into_iter().filter_map(OnceLock::into_inner).collect();
    let Front { tables, is_proved } = &**last.get().expect("every place was visited");
    let shed = |at: usize| (graph.shape.worst_when_fed(tables.table(graph.shape, at)), at);
    let plan = (0..tables.costs.len()).map(shed).min().map(|(shed, at)| {
        let (mut waiting, mut path) = (vec![(end, at)], Vec::new());
        while let Some((place, at)) = waiting.pop() {
            let Some(&Step { edge, made_from }) = steps[place].get(at) else { continue };
            path.push(edge);
            waiting.push((graph.edges[edge].from, made_from[0]));
            if let Action::Join(other) = graph.edges[edge].action {
                waiting.push((other, made_from[1]));
            }
        }
        (shed, graph.marks(path))
    });
    Ok(Best { plan, is_proved: *is_proved })
}

/// The partial plans that `inflows` bring to one place.
#[multiversion(targets("x86_64+avx2"))]
fn front(
    mesh: Mesh,
    inflows: &[Inflow],
    only_fed: bool,
    room: Room,
    is_proved: &mut bool,
) -> (Tables, Vec<Step>) {
    let (graph, shape) = (mesh.graph, mesh.graph.shape);
    let (mut table, mut candidates) = (vec![Cell::default(); shape.cells], Vec::new());
    for (index, &inflow) in inflows.iter().enumerate() {
        mesh.pour(
            inflow,
            0..inflow.beside_costs().len(),
            &mut table,
            #[inline(always)]
            |passed| {
                let strain = shape.strain(passed.table, passed.opposite);
                let (cost, made_from) = (passed.cost, passed.made_from);
                candidates.push(Candidate { cost, strain, inflow: index, made_from });
            },
        );
    }
    candidates.sort_by(|a, b| a.cost.cmp(&b.cost).then(a.strain.total_cmp(&b.strain)));
    loop {
        if !*is_proved {
            thin(&mut candidates, room.few);
        }
        let (mut front, mut steps) = (Tables::default(), Vec::new());
        for &Candidate { cost, inflow, made_from, .. } in &candidates {
            let Inflow { edge, from, beside } = inflows[inflow];
            let beside = beside.map_or(&[][..], |tables| tables.table(shape, made_from[1]));
            let from = from.table(shape, made_from[0]);
            graph.cross(&graph.edges[edge], Side::Inside, from, beside, &mut table);
            if only_fed {
                shape.keep_only_fed(&mut table);
            }
            let mut is_beaten = false;
            for cheaper in (0..steps.len()).rev() {
                is_beaten = is_at_most(front.table(shape, cheaper), &table);
                if is_beaten {
                    break;
                }
            }
            if !is_beaten {
                front.push(cost, &table);
                steps.push(Step { edge, made_from });
            }
            if *is_proved && steps.len() > room.exact {
                break;
            }
        }
        if !*is_proved || steps.len() <= room.exact {
            return (front, steps);
        }
        *is_proved = false;
    }
}

/// Keeps the least strained candidate in each of `most` ranges of cost.
fn thin(candidates: &mut Vec<Candidate>, most: usize) {
    if candidates.len() <= most {
        return;
    }
    let least = candidates[0].cost;
    let span = (candidates[candidates.len() - 1].cost - least) / most as Money + 1;
    candidates.dedup_by(|later, kept| {
        let is_in_range = (later.cost - least) / span == (kept.cost - least) / span;
        if is_in_range && later.strain < kept.strain {
            std::mem::swap(later, kept);
        }
        is_in_range
    });
}
