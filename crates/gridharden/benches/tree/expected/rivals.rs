//! Two other ways to choose measures. Each gives its plan as `ID=MEASURE`.

use std::collections::HashMap;

use gridharden::{ItemKind, Options, Study, rank};
use highs::RowProblem;

use super::{FAILURES_PER_KM, MEASURES};
use crate::Fallible;
use crate::milp::{Branch, branches, minimised};

/// The usual practice: each line's measures and their upgrades are ranked by what they save of that
/// line's own yearly loss for each unit of cost, and bought from the top while money lasts.
pub(super) fn ranked_list(study: &Study) -> Fallible<Vec<String>> {
    let lengths: HashMap<_, _> =
        study.lines().map(|line| (line.id, line.length_km.unwrap_or(0.0))).collect();
    let ranking = rank(study, &Options::default())?;
    let lines =
        ranking.items.iter().filter(|own| own.kind == ItemKind::Line && own.importance > 0.0);
    let mut steps = Vec::new();
    for item in lines {
        let mut before = (None, 0.0, 0.0);
        for (name, per_km, effectiveness) in MEASURES.into_iter().rev() {
            let cost = (per_km - before.1) * lengths[&item.id];
            steps.push((
                item.importance * (effectiveness - before.2) / cost,
                cost,
                &item.id,
                before.0,
                name,
            ));
            before = (Some(name), per_km, effectiveness);
        }
    }
    steps.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut plan, mut left) = (HashMap::new(), study.budget());
    for (_, cost, id, before, name) in steps {
        if cost <= left && plan.get(id).copied() == before {
            plan.insert(id, name);
            left -= cost;
        }
    }
    Ok(plan.iter().map(|(id, name)| format!("{id}={name}")).collect())
}

/// The chance that a bus is fed flows down the tree, through just one of each line's measures.
/// It knows one storm, and no units or ties.
pub(super) fn plain_milp(study: &Study, gap: f64) -> Fallible<Vec<String>> {
    let (branches, mut problem) = (branches(study), RowProblem::default());
    // This column carries the whole load, so that the gap is a share of the shed.
    let one = problem.add_column(branches.iter().map(|branch| branch.load).sum(), 1.0..=1.0);
    let (mut feeds, mut choices) = (Vec::new(), Vec::new());
    for Branch { line, above, load } in &branches {
        let above = above.map_or(one, |above| feeds[above]);
        let fed = problem.add_column(-load, 0.0..=1.0);
        let km = line.length_km.filter(|_| line.vulnerable).unwrap_or(0.0);
        let (mut inflow, mut outflow) = (vec![(above, -1.0)], vec![(fed, -1.0)]);
        let mut just_one = Vec::new();
        for (name, per_km, effectiveness) in
            [("", 0.0, 0.0)].into_iter().chain(MEASURES.into_iter().filter(|_| km > 0.0))
        {
            let (flow, chosen) =
                (problem.add_column(0.0, 0.0..=1.0), problem.add_integer_column(0.0, 0.0..=1.0));
            problem.add_row(..=0.0, [(flow, 1.0), (chosen, -1.0)]);
            inflow.push((flow, 1.0));
            outflow.push((flow, (-FAILURES_PER_KM * km * (1.0 - effectiveness)).exp()));
            just_one.push((chosen, 1.0));
            choices.push((chosen, per_km * km, &line.id, name));
        }
        problem.add_row(0.0..=0.0, inflow);
        problem.add_row(0.0..=0.0, outflow);
        problem.add_row(1.0..=1.0, just_one);
        feeds.push(fed);
    }
    choices.retain(|own| !own.3.is_empty());
    problem.add_row(..=study.budget(), choices.iter().map(|own| (own.0, own.1)));
    let solution = minimised(problem, gap).solve().get_solution();
    let bought = choices.iter().filter(|own| solution[own.0] > 0.5);
    Ok(bought.map(|(_, _, id, name)| format!("{id}={name}")).collect())
}
