//! The two ways to split a domain into smaller ones.

use super::domain::{Domain, Mark};
use super::layout::Layout;
use super::tables::Money;

/// A generator is cheap for what depends on it, so its decision counts this many times over.
const GENERATOR_WEIGHT: f64 = 4.0;

/// Two smaller domains that hold all plans of `domain` between them, unless it has only one plan.
///
/// It halves the decision that is open the widest: in money, weighted by what depends on it.
pub(super) fn halves(layout: &Layout, domain: &Domain) -> Option<[Domain; 2]> {
    let open = decisions(layout).into_iter().filter_map(|Decision { mut ways, weight }| {
        ways.retain(|way| domain.has(way.0));
        let [first, .., last] = ways[..] else { return None };
        Some(((last.1 - first.1) as f64 * weight, (first.1 + last.1) / 2, ways))
    });
    let (_, middle, ways) = open.max_by(|a, b| a.0.total_cmp(&b.0))?;
    let at = ways.partition_point(|way| way.1 <= middle).min(ways.len() - 1);
    Some([&ways[at..], &ways[..at]].map(|dropped| domain.without(dropped.iter().map(|way| way.0))))
}

/// Domains that hold all plans of `domain` between them, but for those that have all of `marks`.
///
/// Each lacks one of the marks, and has no other way to make the decisions of the marks before it.
pub(super) fn all_but(layout: &Layout, domain: &Domain, marks: &[Mark]) -> Vec<Domain> {
    let (decisions, mut rest) = (decisions(layout), domain.clone());
    let part = |&mark: &Mark| {
        let part = rest.without([mark]);
        let own = decisions.iter().filter(|decision| decision.ways.iter().any(|way| way.0 == mark));
        let ways = own.flat_map(|decision| &decision.ways).map(|way| way.0);
        rest = rest.without(ways.filter(|&way| way != mark));
        part
    };
    marks.iter().map(part).collect()
}

/// Marks of which a plan has at most one.
struct Decision {
    /// Each with what the plan then spends on this decision, in rising order.
    ways: Vec<(Mark, Money)>,
    weight: f64,
}

/// How far to harden: each chain from either end, each run of pieces, and each generator.
fn decisions(layout: &Layout) -> Vec<Decision> {
    let decision = |steps: &mut dyn Iterator<Item = (Mark, Option<Money>)>, all: Mark, weight| {
        let (mut ways, mut spent) = (Vec::new(), 0);
        for (mark, cost) in steps {
            ways.push((mark, spent));
            spent += cost.unwrap_or(0);
        }
        ways.push((all, spent));
        Decision { ways, weight }
    };
    // The root is taken so that the trunk does not hide every smaller decision.
    let weight = |size: usize| (size as f64).sqrt().sqrt();
    let mut decisions = Vec::new();
    for (index, chain) in layout.chains.iter().enumerate() {
        let (links, weight) = (chain.links.clone(), weight(chain.size));
        let mut tops = links.clone().rev().map(|at| (Mark::Top(at), layout.links[at].cost));
        let mut bottoms = links.map(|at| (Mark::Bottom(at), layout.links[at].cost));
        decisions.push(decision(&mut tops, Mark::Whole(index), weight));
        decisions.push(decision(&mut bottoms, Mark::Whole(index), weight));
    }
    // The pieces that end at one position lie one below another, down to the last before it.
    let mut runs = vec![Vec::new(); layout.pieces.len()];
    layout.pieces.iter().enumerate().for_each(|(at, piece)| runs[piece.after - 1].push(at));
    let all = layout.chains.last().map_or(1, |sources| sources.size);
    for (last, run) in runs.iter().enumerate().filter(|run| !run.1.is_empty()) {
        let is_generator = layout.pieces[last].failure.generators > 0;
        let weight = if is_generator { GENERATOR_WEIGHT * weight(all) } else { weight(run.len()) };
        let mut steps = run.iter().map(|&at| (Mark::Leave(at), layout.pieces[at].cost));
        decisions.push(decision(&mut steps, Mark::Harden(last), weight));
    }
    decisions
}
