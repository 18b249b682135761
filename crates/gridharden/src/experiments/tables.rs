//! The runs so far as Markdown tables, each figure with the paper's after it in brackets.

use std::collections::HashMap;

use super::catalogue::{Experiment, Published, Setting, Subject};
use super::run::ExperimentRun;
use crate::report::figures::{percent, whole};
use crate::solve::Method;
use crate::wording::counted;

/// How the page starts. It also tells one of ours from a user's own file.
pub(super) const HEADING: &str = "# The paper's experiments, rerun by gridharden";
pub(super) const PLOT: &str = "convergence.svg";
const NOT_RUN: &str = "not run";

pub(super) type Runs = HashMap<(Setting, Method), ExperimentRun>;

pub(super) fn page<'a>(experiments: impl Iterator<Item = &'a Experiment>, runs: &Runs) -> String {
    let legend = "The paper's figures are in brackets. Its data are reconstructed, so small \
        differences are to be expected.\nk is the number of line failures. Times are seconds of \
        CPU / wall time on one thread.\nAn unfinished run shows ≥, and the gap that was left.";
    let master = runs.values().next().map(|run| format!(" The master is `{}`.", run.master));
    let master = master.unwrap_or_default();
    let sections = experiments.map(|experiment| section(experiment, runs));
    [format!("{HEADING}\n\n{legend}{master}\n")]
        .into_iter()
        .chain(sections)
        .collect::<Vec<_>>()
        .join("\n")
}

fn section(experiment: &Experiment, runs: &Runs) -> String {
    let rows: Vec<_> =
        experiment.settings().map(|setting| row(experiment, setting, runs)).collect();
    let line = |cells: Vec<&str>| format!("| {} |\n", cells.join(" | "));
    let mut text = format!("## {} (`{}`)\n\n", experiment.title, experiment.name);
    text += &line(rows[0].iter().map(|cell| cell.0.as_str()).collect());
    text += &format!("|{}\n", "---|".repeat(rows[0].len()));
    text.extend(rows.iter().map(|row| line(row.iter().map(|cell| cell.1.as_str()).collect())));
    let is_begun = experiment.settings().any(|at| fastest(experiment, at, runs).is_some());
    match experiment.subject {
        _ if !is_begun => text,
        Subject::Plans => text,
        Subject::Effort | Subject::Iterations => text + &mean_efforts(experiment, runs),
        Subject::Speed => text + &mean_efforts(experiment, runs) + &mean_ratio(experiment, runs),
        Subject::Convergence => format!("{text}\n![The bounds]({PLOT})\n"),
    }
}

/// Of the runs that finished, if any did.
fn fastest<'a>(experiment: &Experiment, at: Setting, runs: &'a Runs) -> Option<&'a ExperimentRun> {
    let found = experiment.methods.iter().filter_map(|&method| runs.get(&(at, method)));
    let is_open = |run: &ExperimentRun| run.open_gap().is_some();
    found.min_by(|a, b| is_open(a).cmp(&is_open(b)).then(a.cpu_seconds.total_cmp(&b.cpu_seconds)))
}

/// Each cell, after the heading of its column.
fn row(experiment: &Experiment, setting: Setting, runs: &Runs) -> Vec<(String, String)> {
    let (subject, published) = (experiment.subject, Published::of(setting));
    let run = |method| runs.get(&(setting, method));
    let mut cells = Vec::new();
    let mut add = |heading: &str, ours: Option<String>, theirs: Option<String>| {
        let theirs = theirs.map(|theirs| format!(" ({theirs})")).unwrap_or_default();
        cells.push((heading.to_owned(), ours.unwrap_or(NOT_RUN.into()) + &theirs));
    };
    add("k", Some(setting.line_failures.to_string()), None);
    add("Budget", Some(setting.budget.to_string()), None);
    let comparable = subject != Subject::Iterations;
    let best = fastest(experiment, setting, runs);
    if subject == Subject::Speed {
        let milliseconds = |run: &ExperimentRun| {
            format!("{:.2} / {:.2}", run.tree_cpu_seconds * 1e3, run.tree_seconds * 1e3)
        };
        add("Study", Some(setting.example.into()), None);
        add("Fastest", best.map(|run| format!("`{}`", run.solution.method)), None);
        add("Time", best.map(time), None);
        add("`tree`, ms", best.map(milliseconds), None);
        add("CPU ratio", best.map(|run| format!("{}{}", at_least(run), whole(ratio(run)))), None);
        return cells;
    }
    add("Shed", best.map(shed), comparable.then(|| format!("{:.1} %", published.percent)));
    if subject == Subject::Plans {
        add("Plan", best.map(plan), Some(published.plan.clone()));
    }
    for &method in experiment.methods {
        let (their_iterations, their_seconds) = published.effort(method);
        let their_time = their_seconds.filter(|_| comparable).map(|seconds| match seconds {
            f64::INFINITY => "over 12 h".into(),
            _ => format!("{seconds:.1}"),
        });
        let heading = format!("`{}` iterations", method.name());
        add(&heading, run(method).map(iterations), their_iterations.map(|n| n.to_string()));
        add("Time", run(method).map(time), their_time);
    }
    cells
}

fn at_least(run: &ExperimentRun) -> &'static str {
    if run.open_gap().is_some() { "≥ " } else { "" }
}

fn shed(run: &ExperimentRun) -> String {
    let solution = &run.solution;
    let [lower, upper] =
        [solution.lower_bound, solution.upper_bound].map(|bound| percent(bound, solution.demand));
    if run.open_gap().is_some() { format!("{lower} to {upper}") } else { upper }
}

fn plan(run: &ExperimentRun) -> String {
    let plan = &run.solution.plan;
    let ids = [plan.lines.as_slice(), &plan.generators].concat();
    if ids.is_empty() { "nothing".into() } else { ids.join(", ") }
}

fn iterations(run: &ExperimentRun) -> String {
    let gap = run.open_gap().map(|gap| format!(", gap {gap}")).unwrap_or_default();
    format!("{}{}{gap}", at_least(run), run.solution.iterations.len())
}

fn time(run: &ExperimentRun) -> String {
    format!("{}{:.2} / {:.2}", at_least(run), run.cpu_seconds, run.solution.seconds)
}

fn ratio(run: &ExperimentRun) -> f64 {
    run.cpu_seconds / run.tree_cpu_seconds
}

/// The geometric mean of a figure over `runs`, with ≥ if one of them did not finish.
fn mean(
    runs: &[&ExperimentRun],
    of: fn(&ExperimentRun) -> f64,
    shown: fn(f64) -> String,
) -> String {
    let mean = (runs.iter().map(|run| of(run).ln()).sum::<f64>() / runs.len() as f64).exp();
    let bound = runs.iter().map(|run| at_least(run)).max().unwrap_or_default();
    format!("{bound}{}", shown(mean))
}

fn mean_efforts(experiment: &Experiment, runs: &Runs) -> String {
    let mut text =
        "\n| Geometric mean | Settings | Iterations | CPU seconds |\n|---|---|---|---|\n"
            .to_owned();
    for &method in experiment.methods {
        let own: Vec<_> = experiment.settings().filter_map(|at| runs.get(&(at, method))).collect();
        if !own.is_empty() {
            let iterations = mean(&own, |run| run.solution.iterations.len() as f64, whole);
            let seconds = mean(&own, |run| run.cpu_seconds, |seconds| format!("{seconds:.2}"));
            text +=
                &format!("| `{}` | {} | {iterations} | {seconds} |\n", method.name(), own.len());
        }
    }
    text
}

fn mean_ratio(experiment: &Experiment, runs: &Runs) -> String {
    let runs: Vec<_> =
        experiment.settings().filter_map(|at| fastest(experiment, at, runs)).collect();
    let settings = counted(runs.len(), "setting", "settings");
    format!("\nThe geometric mean of the ratio over {settings} is {}.\n", mean(&runs, ratio, whole))
}
