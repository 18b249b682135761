//! Damage that follows the plan: the first unhardened items of a ranked list, up to a count.
//!
//! This is the paper's set OU(x, θ) once all ties are broken. One unit of flow walks down the list,
//! and its state is how many items have failed. It can pass an item by only as far as that is
//! hardened, and fail it only as far as it is not. For a whole plan the walk is unique, so this
//! needs neither a big-M nor a further binary.

use super::milp::Milp;
use crate::lp::Column;
use crate::network::Item;
use crate::study::Study;

/// Adds the walk, and returns each item that it can reach with the column that says it fails.
pub(super) fn add(master: &mut Milp, ranked: &[Item], count: usize) -> Vec<(Item, Column)> {
    let mut failures = Vec::new();
    // By the number failed so far, the columns that bring flow to the next item.
    let mut arriving = vec![Vec::new(); count];
    if let Some(first) = arriving.first_mut() {
        first.push(master.program.add_column(0.0, 1.0, 1.0));
    }
    for (&item, unavoidable) in ranked.iter().zip(unavoidable_failures(master.study, ranked)) {
        if arriving.iter().all(Vec::is_empty) {
            break;
        }
        let (hardened, program) = (master.hardened(item), &mut master.program);
        let failed = program.add_column(0.0, 0.0, 1.0);
        let (mut fails, mut passes) = (vec![(failed, -1.0)], Vec::new());
        let mut leaving = vec![Vec::new(); count + 1];
        for (so_far, inflow) in arriving.iter().enumerate().filter(|state| !state.1.is_empty()) {
            let mut balance: Vec<_> = inflow.iter().map(|&column| (column, -1.0)).collect();
            let mut add_step = |next: usize, steps: &mut Vec<_>| {
                let step = program.add_column(0.0, 0.0, 1.0);
                leaving[next].push(step);
                steps.push((step, 1.0));
                balance.push((step, 1.0));
            };
            add_step(so_far + 1, &mut fails);
            if hardened.is_some() && so_far >= unavoidable {
                add_step(so_far, &mut passes);
            }
            program.add_row(0.0, 0.0, balance);
        }
        program.add_row(0.0, 0.0, fails);
        if let Some(hardened) = hardened {
            program.add_row(f64::NEG_INFINITY, 1.0, vec![(failed, 1.0), (hardened, 1.0)]);
            passes.push((hardened, -1.0));
            program.add_row(f64::NEG_INFINITY, 0.0, passes);
        }
        failures.push((item, failed));
        leaving.truncate(count);
        arriving = leaving;
    }
    failures
}

/// For each item, how many up to and including it stay unhardened at least, within the budget.
fn unavoidable_failures(study: &Study, ranked: &[Item]) -> impl Iterator<Item = usize> {
    // Spreading a project's cost over its items may round up.
    let limit = study.spending_limit() * (1.0 + 1e-9);
    let mut cheapest: Vec<f64> = Vec::new();
    ranked.iter().enumerate().map(move |(index, &item)| {
        if let Some(project) = study.project_of(item).map(|id| &study.hardening.projects()[id]) {
            let cost = project.cost / project.items.len() as f64;
            cheapest.insert(cheapest.partition_point(|&other| other < cost), cost);
            if cheapest.iter().sum::<f64>() > limit {
                cheapest.pop();
            }
        }
        index + 1 - cheapest.len()
    })
}
