//! The plain MILP of the worst case on HiGHS, and what it shares with the MILP of expected loss.
//!
//! It is for wires alone: one storm, no units, no ties and no limit that binds. A failed line `v`
//! then sheds the load `W(v)` below it, and the storm picks at most `k` subtrees that do not
//! overlap. Its linear program has a whole optimum, since no failure below a line that can fail is
//! worse than that line's own. So it can be replaced by its dual, which has a price `τ` for a failure
//! and a value `s(v)` for each subtree. With a binary `x(v)` for hardening each line:
//!
//! ```text
//! minimise   k·τ + Σ s(v) over the topmost lines
//! such that  τ + s(v) ≥ W(v)·(1 − x(v))        s(v) ≥ Σ s(child of v)        τ, s ≥ 0
//!            Σ cost(v)·x(v) ≤ budget           x(v) ≤ x(parent of v)
//! ```
//!
//! The last rows lose no optimum, and HiGHS does better with them. Lines that cannot fail or that
//! feed no load are left out.

use std::collections::HashMap;
use std::time::Instant;

use gridharden::{Line, Solution, Study, assess};
use highs::{Col, HighsModelStatus, Model, RowProblem, Sense};

use crate::{Fallible, GAP, TIME_LIMIT, duration, options};

/// HiGHS keeps to its rows within about this share.
const ROUNDING: f64 = 1e-6;

/// A line that a source feeds.
pub(crate) struct Branch {
    pub line: Line,
    /// The place of the branch that feeds it, which is an earlier one.
    pub above: Option<usize>,
    /// The weighted kW at its far end.
    pub load: f64,
}

pub(crate) fn branches(study: &Study) -> Vec<Branch> {
    let lines: Vec<Line> = study.lines().filter(|line| line.closed).collect();
    let mut at: HashMap<&str, Vec<(&Line, &str)>> = HashMap::new();
    for line in &lines {
        at.entry(&line.from).or_default().push((line, &line.to));
        at.entry(&line.to).or_default().push((line, &line.from));
    }
    let loads: HashMap<_, _> =
        study.buses().map(|bus| (bus.id, bus.weight * bus.p_kw.max(0.0))).collect();
    let sources: Vec<_> = study.buses().filter(|bus| bus.source).map(|bus| bus.id).collect();
    let mut waiting: Vec<_> = sources.iter().map(|bus| (bus.as_str(), "", None)).collect();
    let mut branches = Vec::new();
    while let Some((bus, arrival, above)) = waiting.pop() {
        for &(line, next) in at[bus].iter().filter(|own| own.0.id != arrival) {
            waiting.push((next, line.id.as_str(), Some(branches.len())));
            branches.push(Branch { line: line.clone(), above, load: loads[next] });
        }
    }
    branches
}

/// With the time limit of every row.
pub(crate) fn minimised(problem: RowProblem, gap: f64) -> Model {
    let mut model = problem.optimise(Sense::Minimise);
    model.set_option("mip_rel_gap", gap);
    model.set_option("time_limit", TIME_LIMIT.as_secs_f64());
    model
}

/// Says how the MILP does beside `ours`, which took `seconds`.
///
/// Fails if their bounds contradict, or if the MILP's plan is worse in our model than in its own.
pub(crate) fn beside(study: &Study, ours: &Solution, seconds: f64) -> Fallible<String> {
    let start = Instant::now();
    let (problem, binaries) = worst_case(study);
    let solved = minimised(problem, GAP).solve();
    let time = start.elapsed().as_secs_f64();
    let upper = solved.objective_value();
    let lower = solved.double_info_value(c"mip_dual_bound").map_err(|_| "HiGHS has no bound")?;
    if lower > ours.upper_bound * (1.0 + ROUNDING) || upper < ours.lower_bound * (1.0 - ROUNDING) {
        let (least, most) = (ours.lower_bound, ours.upper_bound);
        return Err(format!("the MILP proves {lower} to {upper}, and we {least} to {most}").into());
    }
    let values = solved.get_solution();
    let plan: Vec<_> =
        binaries.iter().filter(|own| values[own.0] > 0.5).map(|own| &own.1).collect();
    let shed = assess(study, &plan, &options())?.objective;
    if shed > upper * (1.0 + ROUNDING) || shed < ours.lower_bound * (1.0 - ROUNDING) {
        return Err(format!("the MILP's plan sheds {shed}, and it says {upper}").into());
    }
    let (time, ratio) = (duration(time), time / seconds);
    match solved.status() {
        HighsModelStatus::Optimal => {
            Ok(format!("{shed:.2}, optimal in {time}, {ratio:.0} times as long"))
        }
        HighsModelStatus::ReachedTimeLimit => {
            let gap = 100.0 * (1.0 - lower / shed);
            Ok(format!("{shed:.2}, gap {gap:.1} % after {time}, over {ratio:.0} times as long"))
        }
        status => Err(format!("the MILP ended with {status:?}").into()),
    }
}

/// With each binary and the id of its line. The study must have one period of one hour.
fn worst_case(study: &Study) -> (RowProblem, Vec<(Col, String)>) {
    let branches = branches(study);
    let mut below: Vec<f64> = branches.iter().map(|branch| branch.load).collect();
    for (place, branch) in branches.iter().enumerate().rev() {
        if let Some(above) = branch.above {
            below[above] += below[place];
        }
    }
    let mut problem = RowProblem::default();
    let price = problem.add_column(study.line_failures() as f64, 0.0..);
    // For each line that counts: its binary with itself, and its row `s(v) ≥ Σ s(child of v)`.
    let (mut hardened, mut sums) = (Vec::new(), Vec::<Vec<_>>::new());
    // For each branch, the nearest of those lines at or above it.
    let mut nearest: Vec<Option<usize>> = Vec::new();
    for (branch, &load) in branches.iter().zip(&below) {
        let parent = branch.above.and_then(|above| nearest[above]);
        if !branch.line.vulnerable || load == 0.0 {
            nearest.push(parent);
            continue;
        }
        nearest.push(Some(hardened.len()));
        let binary = problem.add_integer_column(0.0, 0.0..=1.0);
        let value = problem.add_column(if parent.is_none() { 1.0 } else { 0.0 }, 0.0..);
        problem.add_row(load.., [(price, 1.0), (value, 1.0), (binary, load)]);
        hardened.push((binary, &branch.line));
        sums.push(vec![(value, 1.0)]);
        if let Some(parent) = parent {
            problem.add_row(..=0.0, [(binary, 1.0), (hardened[parent].0, -1.0)]);
            sums[parent].push((value, -1.0));
        }
    }
    for sum in sums.into_iter().filter(|sum| sum.len() > 1) {
        problem.add_row(0.0.., sum);
    }
    let costs = hardened.iter().map(|&(binary, line)| (binary, line.cost.unwrap_or_default()));
    problem.add_row(..=study.budget(), costs);
    (problem, hardened.iter().map(|&(binary, line)| (binary, line.id.clone())).collect())
}
