//! Moves the taps of regulators until each holds its voltage or is at the end of its range.

use std::collections::{HashMap, VecDeque};

use num_complex::Complex64;

use crate::dispatch::ac::{Grid, Role, Tie};

const ROUNDS: usize = 30;
const TOLERANCE: f64 = 1e-5;
/// Newton's last step while the taps still move, which leaves about its square.
const ROUGH: f64 = 1e-3;
/// The shares of the load by which a feeder is approached that needs its taps to carry it all.
const RAMP: [f64; 5] = [0.4, 0.6, 0.8, 0.9, 1.0];

/// The ties between two buses, whose taps move together.
#[derive(Default)]
pub(super) struct Bank {
    pub ties: Vec<usize>,
    pub controls: Vec<Control>,
    pub range: f64,
}

/// Holds `bus` at `voltage`, as seen behind the `compensator`. All is in per unit.
pub(super) struct Control {
    pub bus: usize,
    pub voltage: f64,
    pub compensator: Complex64,
}

/// Tells whether the power flow has a solution, and leaves a rough one.
pub(super) fn solve(grid: &mut Grid, banks: &[Bank]) -> bool {
    if banks.is_empty() {
        return grid.solve(ROUGH);
    }
    let (voltages, outwards) = (grid.voltages.clone(), outwards(grid));
    let ratios: Vec<_> = grid.ties.iter().map(|tie| tie.ratio).collect();
    if settle(grid, banks, &outwards) {
        return true;
    }
    grid.voltages = voltages;
    grid.ties.iter_mut().zip(ratios).for_each(|(tie, ratio)| tie.ratio = ratio);
    let loads: Vec<_> = grid.nodes.iter().map(|node| node.load).collect();
    RAMP.into_iter().all(|share| {
        grid.nodes.iter_mut().zip(&loads).for_each(|(node, load)| node.load = load * share);
        settle(grid, banks, &outwards)
    })
}

/// Each node that a source reaches, after the node that it is reached from.
fn outwards(grid: &Grid) -> Vec<[usize; 2]> {
    let mut neighbours = vec![Vec::new(); grid.nodes.len()];
    for &Tie { ends: [from, to], .. } in &grid.ties {
        neighbours[from].push(to);
        neighbours[to].push(from);
    }
    let mut seen: Vec<_> = grid.nodes.iter().map(|n| matches!(n.role, Role::Source(_))).collect();
    let mut queue: VecDeque<_> = (0..seen.len()).filter(|&node| seen[node]).collect();
    let mut steps = Vec::new();
    while let Some(near) = queue.pop_front() {
        for &far in &neighbours[near] {
            if !std::mem::replace(&mut seen[far], true) {
                steps.push([near, far]);
                queue.push_back(far);
            }
        }
    }
    steps
}

/// A tap lifts all that lies beyond it. So banks move in order from the source, and each allows
/// for those before it: else regulators in series would all make up for the same drop.
fn settle(grid: &mut Grid, banks: &[Bank], outwards: &[[usize; 2]]) -> bool {
    let sorted = |[a, b]: [usize; 2]| [a.min(b), a.max(b)];
    let by_ends = banks.iter().enumerate().map(|(at, b)| (sorted(grid.ties[b.ties[0]].ends), at));
    let by_ends: HashMap<_, _> = by_ends.collect();
    for _ in 0..ROUNDS {
        if !grid.solve(ROUGH) {
            return false;
        }
        let (mut lifts, mut moves) = (vec![1.0; grid.nodes.len()], vec![None; banks.len()]);
        for &[near, far] in outwards {
            lifts[far] = lifts[near];
            if let Some(&at) = by_ends.get(&sorted([near, far])) {
                let factor = *moves[at].insert(banks[at].wanted(grid, lifts[near]));
                lifts[far] *= if banks[at].bus() == far { factor } else { factor.recip() };
            }
        }
        // Those that are left close a loop.
        let factor = |(bank, factor): (&Bank, Option<f64>)| {
            factor.unwrap_or_else(|| bank.wanted(grid, lifts[bank.bus()]))
        };
        let factors: Vec<_> = banks.iter().zip(moves).map(factor).collect();
        if factors.iter().all(|factor| (factor - 1.0).abs() < TOLERANCE) {
            break;
        }
        for (bank, factor) in banks.iter().zip(factors) {
            for &tie in &bank.ties {
                let tie = &mut grid.ties[tie];
                tie.ratio *= if tie.ends[1] == bank.bus() { factor } else { factor.recip() };
            }
        }
        grid.voltages.iter_mut().zip(lifts).for_each(|(voltage, lift)| *voltage *= lift);
    }
    true
}

impl Bank {
    /// The bus that it holds.
    fn bus(&self) -> usize {
        self.controls[0].bus
    }

    /// The factor on that voltage which its controls ask for on average, after a `lift` by others.
    fn wanted(&self, grid: &Grid, lift: f64) -> f64 {
        let (bus, first) = (self.bus(), &grid.ties[self.ties[0]]);
        let side = |tie: &Tie| usize::from(tie.ends[1] == bus);
        let ties = self.ties.iter().map(|&tie| &grid.ties[tie]);
        let current: Complex64 = ties.map(|tie| -grid.currents(tie)[side(tie)]).sum();
        let (count, voltage) = (self.controls.len() as f64, grid.voltages[bus] * lift);
        let wanted = self.controls.iter().map(|control| {
            control.voltage / (voltage - control.compensator * current / lift / count).norm()
        });
        let tap = if side(first) == 1 { first.ratio.norm() } else { first.ratio.norm().recip() };
        let wanted = (tap * wanted.sum::<f64>() / count).clamp(1.0 - self.range, 1.0 + self.range);
        if voltage == Complex64::ZERO { 1.0 } else { wanted / tap }
    }
}
