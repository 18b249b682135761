//! Two other ways to choose measures. Each gives its plan as `ID=MEASURE`.

use std::collections::HashMap;

use gridharden::{ItemKind, Line, Options, Study, rank};
use highs::{RowProblem, Sense};

use super::{FAILURES_PER_KM, MEASURES};
use crate::{Fallible, TIME_LIMIT};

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
    let lines: Vec<Line> = study.lines().filter(|line| line.closed).collect();
    let mut at: HashMap<&str, Vec<(&Line, &str)>> = HashMap::new();
    for line in &lines {
        at.entry(&line.from).or_default().push((line, &line.to));
        at.entry(&line.to).or_default().push((line, &line.from));
    }
    let loads: HashMap<_, _> =
        study.buses().map(|bus| (bus.id, bus.weight * bus.p_kw.max(0.0))).collect();
    let mut problem = RowProblem::default();
    // This column carries the whole load, so that the gap is a share of the shed.
    let one = problem.add_column(loads.values().sum(), 1.0..=1.0);
    let source = study.buses().find(|bus| bus.source).ok_or("no source")?.id;
    let (mut waiting, mut choices) = (vec![(source.as_str(), "", one)], Vec::new());
    while let Some((bus, arrival, above)) = waiting.pop() {
        for &(line, next) in at[bus].iter().filter(|own| own.0.id != arrival) {
            let fed = problem.add_column(-loads[next], 0.0..=1.0);
            let km = line.length_km.filter(|_| line.vulnerable).unwrap_or(0.0);
            let (mut inflow, mut outflow) = (vec![(above, -1.0)], vec![(fed, -1.0)]);
            let mut just_one = Vec::new();
            for (name, per_km, effectiveness) in
                [("", 0.0, 0.0)].into_iter().chain(MEASURES.into_iter().filter(|_| km > 0.0))
            {
                let (flow, chosen) = (
                    problem.add_column(0.0, 0.0..=1.0),
                    problem.add_integer_column(0.0, 0.0..=1.0),
                );
                problem.add_row(..=0.0, [(flow, 1.0), (chosen, -1.0)]);
                inflow.push((flow, 1.0));
                outflow.push((flow, (-FAILURES_PER_KM * km * (1.0 - effectiveness)).exp()));
                just_one.push((chosen, 1.0));
                choices.push((chosen, per_km * km, &line.id, name));
            }
            problem.add_row(0.0..=0.0, inflow);
            problem.add_row(0.0..=0.0, outflow);
            problem.add_row(1.0..=1.0, just_one);
            waiting.push((next, line.id.as_str(), fed));
        }
    }
    choices.retain(|own| !own.3.is_empty());
    problem.add_row(..=study.budget(), choices.iter().map(|own| (own.0, own.1)));
    let mut model = problem.optimise(Sense::Minimise);
    model.set_option("mip_rel_gap", gap);
    model.set_option("time_limit", TIME_LIMIT.as_secs_f64());
    let solution = model.solve().get_solution();
    let bought = choices.iter().filter(|own| solution[own.0] > 0.5);
    Ok(bought.map(|(_, _, id, name)| format!("{id}={name}")).collect())
}
