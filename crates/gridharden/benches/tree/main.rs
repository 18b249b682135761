//! Times the methods and prints Markdown tables: `make bench`, or `make bench ONLY=large`.
//!
//! Each row runs in a process of its own, so that its peak memory is its own.

mod cases;
mod expected;
mod studies;

use std::process::Command;
use std::time::{Duration, Instant};

use cases::{Case, Job};
use gridharden::{Method, Options, Solution, Status, Study, Sweep, assess, solve, sweep};

type Fallible<T> = Result<T, Box<dyn std::error::Error>>;

const TIME_LIMIT: Duration = Duration::from_secs(60);
/// A quick row is run again for this long, and its median counts.
const REPEAT_FOR: Duration = Duration::from_millis(500);

fn main() -> Fallible<()> {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let cases = cases::all();
    if let [flag, row] = words.as_slice()
        && flag == "--row"
    {
        return measure(&cases[row.parse::<usize>()?]);
    }
    if let [flag, row] = words.as_slice()
        && flag == "--expected-row"
    {
        return expected::measure(row.parse()?);
    }
    let wanted = |case: &Case| words.is_empty() || words.iter().any(|word| word == case.group);
    let mut group = "";
    for (row, case) in cases.iter().enumerate().filter(|(_, case)| wanted(case)) {
        if std::mem::replace(&mut group, case.group) != case.group {
            println!("\n{group}\n\n| Study | Lines failing | Budget | Result | Time | Peak MB |");
            println!("|---|--:|--:|---|--:|--:|");
        }
        let mut child = Command::new(std::env::current_exe()?);
        if !child.args(["--row", &row.to_string()]).status()?.success() {
            return Err(format!("{} failed", case.study.name()).into());
        }
    }
    if words.is_empty() || words.iter().any(|word| word == "expected") {
        expected::table()?;
    }
    Ok(())
}

fn measure(case: &Case) -> Fallible<()> {
    let (name, lines) = (case.study.name(), case.line_failures);
    let Some(study) = case.study.load()? else {
        println!("| {name} | {lines} | | skipped: its files are not there | | |");
        return Ok(());
    };
    let study = study.with_line_failures(lines);
    let options = Options::default().time_limit(TIME_LIMIT).explain(false);
    let (budget, (result, seconds)) = match case.job {
        Job::Solve(budget) => {
            let study = study.with_budget(budget)?;
            (budget.to_string(), median(|| solve(&study, &options))?)
        }
        Job::Methods(budget) => {
            let study = study.with_budget(budget)?;
            let by = |method| median(|| solve(&study, &options.clone().method(method)));
            let ((result, seconds), (_, basic)) = (by(Method::PccgEnhanced)?, by(Method::Ccg)?);
            let result = format!("{result}; {:.2} of the time of `ccg`", seconds / basic);
            (budget.to_string(), (result, seconds))
        }
        Job::Assess => ("no plan".into(), median(|| assess(&study, &[""; 0], &options))?),
        Job::Sweep(last, step) => {
            let budgets: Vec<f64> = (0..=last).step_by(step).map(f64::from).collect();
            (format!("0..{last}:{step}"), against_separate_solves(&study, &budgets, &options)?)
        }
    };
    println!("| {name} | {lines} | {budget} | {result} | {} | {} |", duration(seconds), peak_mb());
    Ok(())
}

fn median(run: impl Fn() -> gridharden::Result<Solution>) -> Fallible<(String, f64)> {
    let (start, first) = (Instant::now(), run()?);
    let mut seconds = vec![first.seconds];
    while start.elapsed() < REPEAT_FOR {
        seconds.push(run()?.seconds);
    }
    seconds.sort_by(f64::total_cmp);
    Ok((outcome(&first), seconds[seconds.len() / 2]))
}

fn outcome(solution: &Solution) -> String {
    let gap = |lower: f64, upper: f64| 100.0 * (1.0 - lower / upper);
    let mut text = format!("{:.2}, ", solution.objective);
    text += &match solution.status {
        Status::Optimal => "optimal".to_owned(),
        _ => format!("gap {:.1} %", gap(solution.lower_bound, solution.upper_bound)),
    };
    let near = solution.iterations.iter().find(|at| gap(at.lower_bound, at.upper_bound) <= 1.0);
    if let Some(near) = near.filter(|_| solution.seconds > 5.0) {
        text += &format!("; 1 % after {}", duration(near.seconds));
    }
    text
}

fn against_separate_solves(
    study: &Study,
    budgets: &[f64],
    options: &Options,
) -> Fallible<(String, f64)> {
    let start = Instant::now();
    for &budget in budgets {
        solve(&study.clone().with_budget(budget)?, options)?;
    }
    let (separate, start) = (start.elapsed().as_secs_f64(), Instant::now());
    sweep(study, &Sweep::default().budgets(budgets.iter().copied()), options)?;
    let together = start.elapsed().as_secs_f64();
    Ok((format!("{:.2} of the separate solves' time", together / separate), together))
}

fn duration(seconds: f64) -> String {
    if seconds < 1.0 { format!("{:.1} ms", seconds * 1e3) } else { format!("{seconds:.1} s") }
}

/// Only Linux says.
fn peak_mb() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    let kilobytes = line.and_then(|line| line.trim_end_matches("kB").trim().parse::<u64>().ok());
    kilobytes.map_or(String::new(), |kilobytes| kilobytes.div_ceil(1024).to_string())
}
