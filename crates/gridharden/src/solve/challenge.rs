//! A last attempt to refute a proved worst case, by nothing but the plain evaluator.
//!
//! A bound that is too low shows only where it decides the answer. So before a result is called
//! optimal, each single failure and each near neighbour of its worst case is held against its upper
//! bound. No label or table of a method takes part. The effort is bounded, in step with the search.

use std::time::{Duration, Instant};

use super::describe::noise;
use super::monitor::Found;
use crate::dispatch::{Bracket, Evaluator, Operator};
use crate::error::{Error, Result};
use crate::network::{Damage, GeneratorId, Item, Layout, LineId, Network};
use crate::stop::{Halt, Stop, Stoppable, unless_stopped};
use crate::study::{Footprint, Study};

/// Work is counted in buses times periods of closed forms. The least is enough for all damage next
/// to the worst case of a small study, and the most takes about a twentieth of a second.
const LEAST_EFFORT: usize = 5_000;
const MOST_EFFORT: usize = 1_000_000;
/// Between the two, each second of the search earns this much, which takes about a tenth of it.
const EFFORT_PER_SECOND: f64 = 2e6;
/// Work is slower on a network that does not fit the cache. So once the least is done, no further
/// damage is taken up after this share of the search's time.
const SHARE_OF_TIME: f64 = 0.1;
/// The work of splitting the network for one damage.
const SPLIT_WORK: usize = 10;
/// The work of the LP for each bus and period, in the same unit.
const LP_WORK: usize = 100;
/// The same of looking for a better state of the switches.
const SWITCHING_WORK: usize = 100;

struct Challenge<'a> {
    study: &'a Study,
    evaluator: &'a Evaluator,
    operator: Operator<'a>,
    stop: &'a Stop,
    /// A shed above this refutes the result.
    bound: f64,
    /// By bus, the demand and the number of buses of its subtree.
    demand_below: Vec<f64>,
    buses_below: Vec<f64>,
    /// Whether all that stays on a source is served, whatever fails.
    sources_suffice: bool,
    effort: usize,
    /// The effort that is left once the least is done, and the time from which it is not used.
    optional_effort: usize,
    end: Instant,
}

/// Fails if a damage that the plan allows is found to shed more than `upper`. The search for it
/// took `seconds`. That sets how much is tried here, and so can change no result.
pub(super) fn challenge(
    study: &Study,
    evaluator: &Evaluator,
    found: &Found,
    upper: f64,
    seconds: f64,
    stop: &Stop,
) -> Result<()> {
    let network = &study.network;
    let effort = ((EFFORT_PER_SECOND * seconds) as usize).clamp(LEAST_EFFORT, MOST_EFFORT);
    let mut challenge = Challenge {
        study,
        evaluator,
        operator: evaluator.operator(&found.plan),
        stop,
        bound: upper + noise(upper, evaluator.total_demand()),
        demand_below: network.forest().sums_below(evaluator.demands()),
        buses_below: network.forest().sums_below(&vec![1.0; network.buses().len()]),
        sources_suffice: study.has_fixed_tree() && evaluator.sources_suffice(),
        effort,
        optional_effort: effort - LEAST_EFFORT,
        end: Instant::now() + Duration::from_secs_f64(SHARE_OF_TIME * seconds),
    };
    let Some((damage, shed)) = unless_stopped(challenge.run(found))?.flatten() else {
        return Ok(());
    };
    let ids: Vec<_> = damage.items().iter().map(|&item| network.id(item)).collect();
    Err(Error::Solver(format!(
        "the result contradicts its proof: no damage should shed more than {upper}, and {ids:?} \
         sheds at least {shed}. Please report this, with the study"
    )))
}

impl Challenge<'_> {
    fn run(&mut self, found: &Found) -> Stoppable<Option<(Damage, f64)>> {
        let footprints = self.study.footprints();
        let allows = |items: &[Item]| {
            !items.iter().any(|&item| self.study.hardens(&found.plan, item))
                && footprints.iter().any(|footprint| can_break(self.study, footprint, items))
        };
        let singles = self.singles(&allows);
        let neighbours = neighbours(&self.study.network, found.damage.items(), &singles);
        let mut neighbours = neighbours.filter(|damage| allows(damage.items()));
        let mut singles = singles.iter().map(|&item| Damage::from_iter([item]));
        // They take turns, so that neither kind uses up the effort of the other.
        loop {
            let turn = [singles.next(), neighbours.next()];
            let is_late = self.effort < self.optional_effort && Instant::now() > self.end;
            if is_late || turn.iter().all(Option::is_none) {
                return Ok(None);
            }
            for damage in turn.into_iter().flatten() {
                if let Some(shed) = self.excess(&damage)? {
                    return Ok(Some((damage, shed)));
                }
            }
        }
    }

    /// The demand that `item` cuts off from its source.
    fn behind(&self, item: Item) -> f64 {
        let Item::Line(line) = item else { return 0.0 };
        self.study.network.lower_end(line).map_or(0.0, |bus| self.demand_below[bus.index()])
    }

    /// The single failures that the demand behind them does not rule out, the largest first.
    fn singles(&self, allows: &impl Fn(&[Item]) -> bool) -> Vec<Item> {
        let network = &self.study.network;
        let adrift = network.feeders().iter().filter(|feeder| feeder.source.is_none());
        let adrift: f64 = adrift.map(|feeder| self.demand_below[feeder.head.index()]).sum();
        let mut items: Vec<_> = network.items().map(|item| (self.behind(item), item)).collect();
        items.retain(|&(behind, item)| {
            (!self.sources_suffice || adrift + behind > self.bound) && allows(&[item])
        });
        items.sort_by(|a, b| b.0.total_cmp(&a.0));
        items.into_iter().map(|(_, item)| item).collect()
    }

    /// What `damage` sheds at least, if that is above the bound. It does no more than that takes,
    /// and passes over a damage that would take more effort than is left.
    fn excess(&mut self, damage: &Damage) -> Stoppable<Option<f64>> {
        let (network, operation) = (&self.study.network, &self.study.operation);
        self.effort = self.effort.checked_sub(SPLIT_WORK).ok_or(Halt::Stopped)?;
        let outage = self.operator.outage(damage);
        let layout = self.operator.restored(&outage, &Layout::default());
        let split = network.split(&layout);
        let served = |index: usize| self.sources_suffice && split.parts[index].is_fed();
        let demands = split.sums(&self.demand_below).into_iter().enumerate();
        let mut sheds: Vec<Bracket> = demands
            .map(|(index, demand)| Bracket {
                lower: 0.0,
                upper: if served(index) { 0.0 } else { demand.max(0.0) },
            })
            .collect();
        let (sizes, cells) =
            (split.sums(&self.buses_below), operation.scenarios.len() * operation.periods());
        for by_lp in [false, true] {
            let width = |index: usize| sheds[index].upper - sheds[index].lower;
            let mut open: Vec<usize> = (0..sheds.len()).filter(|&at| width(at) > 0.0).collect();
            open.sort_by(|&a, &b| width(b).total_cmp(&width(a)));
            for index in open {
                if sheds.iter().map(|shed| shed.upper).sum::<f64>() <= self.bound {
                    return Ok(None);
                }
                let work = cells * sizes[index] as usize * if by_lp { LP_WORK } else { 1 };
                let Some(left) = self.effort.checked_sub(work) else { return Ok(None) };
                self.effort = left;
                self.stop.check()?;
                sheds[index] = if by_lp {
                    Bracket::exactly(self.evaluator.part_shed(&split.parts[index], self.stop)?)
                } else {
                    self.evaluator.part_bracket(&split.parts[index])
                };
            }
        }
        let mut least: f64 = sheds.iter().map(|shed| shed.lower).sum();
        if least > self.bound && !outage.free.is_empty() {
            // That was one state of the switches, and another may do better.
            let work = SWITCHING_WORK * cells * network.buses().len();
            let Some(left) = self.effort.checked_sub(work) else { return Ok(None) };
            self.effort = left;
            least = self.operator.bracket(&outage, layout, self.bound, 1, self.stop)?.lower;
        }
        Ok((least > self.bound).then_some(least))
    }
}

/// `worst` with one failure less, one moved to the next line, or one of `others` added.
fn neighbours<'a>(
    network: &'a Network,
    worst: &'a [Item],
    others: &'a [Item],
) -> impl Iterator<Item = Damage> + 'a {
    let generators = (0..network.generators().len()).map(GeneratorId::new).map(Item::Generator);
    let mut changed: Vec<Damage> = Vec::new();
    for &item in worst {
        let rest = || worst.iter().copied().filter(move |&other| other != item);
        changed.push(rest().collect());
        let moved: Vec<Item> = match item {
            Item::Line(line) => next_to(network, line).map(Item::Line).collect(),
            Item::Generator(_) => generators.clone().collect(),
        };
        let moved = moved.into_iter().filter(|other| !worst.contains(other));
        changed.extend(moved.map(|other| rest().chain([other]).collect()));
    }
    let added = generators.chain(others.iter().copied());
    let added = added.filter(|other| !worst.is_empty() && !worst.contains(other));
    changed.into_iter().chain(added.map(|other| worst.iter().copied().chain([other]).collect()))
}

fn next_to(network: &Network, line: LineId) -> impl Iterator<Item = LineId> + '_ {
    let ends = [network.lines()[line].from, network.lines()[line].to];
    ends.into_iter().flat_map(|bus| network.lines_at(bus)).map(|&(next, _)| next)
}

fn can_break(study: &Study, footprint: &Footprint, items: &[Item]) -> bool {
    let lines = items.iter().filter(|item| matches!(item, Item::Line(_))).count();
    lines <= footprint.failures.lines
        && items.len() - lines <= footprint.failures.generators
        && items.iter().all(|&item| footprint.exposed[study.network.item_index(item)])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::Plan;
    use crate::testing::{Enumeration, Feeder, seeds};

    /// Whether the challenge refutes that `damage`, which sheds `shed`, is the worst case.
    fn refutes(study: &Study, damage: &Damage, shed: f64) -> bool {
        let found =
            Found { plan: Plan::default(), damage: damage.clone(), lower: shed, upper: shed };
        challenge(study, &Evaluator::new(study), &found, shed, 1e4, &Stop::default()).is_err()
    }

    #[test]
    fn a_true_worst_case_stands_and_a_near_miss_is_refuted() {
        let mut refuted = [0, 0];
        for seed in seeds(120) {
            let study = Feeder::new(seed).study();
            let sheds = Enumeration::new(&study).sheds;
            let (worst, most) = &sheds[0];
            assert!(!refutes(&study, worst, *most), "{seed}");
            let below = |shed: f64| shed * (1.0 - 1e-4) - 1e-3;
            if let Some((_, shed)) = sheds.iter().find(|(damage, _)| damage.items().len() == 1)
                && *shed > 1.0
            {
                assert!(refutes(&study, &Damage::default(), below(*shed)), "{seed}");
                refuted[0] += 1;
            }
            // The worst case has one generator more than the damage that was called the worst.
            if let Some(generator) = worst.generators().next()
                && worst.items().len() > 1
                && *most > 1.0
            {
                let rest = worst.items().iter().filter(|&&item| item != Item::Generator(generator));
                assert!(refutes(&study, &rest.copied().collect(), below(*most)), "{seed}");
                refuted[1] += 1;
            }
        }
        assert!(refuted.iter().all(|&count| count > 10), "{refuted:?}");
    }
}
