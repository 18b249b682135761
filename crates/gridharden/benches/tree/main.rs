//! Times the methods and prints Markdown tables: `make bench`, or `make bench ONLY=large`.
//!
//! Each row runs in a process of its own, so that its peak memory is its own.

mod cases;
mod expected;
mod growth;
mod milp;
mod studies;

use std::process::Command;
use std::time::{Duration, Instant};

use cases::{Case, Job};
use gridharden::{Method, Options, Solution, Status, Study, Sweep, solve, sweep};

type Fallible<T> = Result<T, Box<dyn std::error::Error>>;

const GAP: f64 = 1e-4;
const TIME_LIMIT: Duration = Duration::from_secs(60);
/// A quick row is run again for this long, and its median counts.
const REPEAT_FOR: Duration = Duration::from_millis(500);
/// One thread and two take turns this many times, and the median of their ratios counts.
const PAIRS: usize = 7;

fn main() -> Fallible<()> {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let cases = cases::all();
    if let [flag, row] = words.as_slice()
        && let Ok(row) = row.parse::<usize>()
    {
        return match flag.as_str() {
            "--row" => measure(row, &cases[row]),
            "--expected-row" => expected::measure(row),
            growth::FLAG => growth::print_first_run(&cases[row]),
            _ => Err(format!("{flag} is not a flag of the benchmark").into()),
        };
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

fn options() -> Options {
    Options::default().gap(GAP).time_limit(TIME_LIMIT).explain(false)
}

fn measure(row: usize, case: &Case) -> Fallible<()> {
    let (name, lines) = (case.study.name(), case.line_failures);
    let print = |budget: &str, result: &str, seconds, peak: &str| {
        println!("| {name} | {lines} | {budget} | {result} | {} | {peak} |", duration(seconds));
    };
    let Some(study) = case.study.load()? else {
        println!("| {name} | {lines} | | skipped: its files are not there | | |");
        return Ok(());
    };
    let study = study.with_line_failures(lines);
    let options = options();
    let solved = |budget, options: &Options| {
        let study = study.clone().with_budget(budget)?;
        median(1, || solve(&study, options))
    };
    // A row's peak memory is read before a rival can raise it.
    let (budget, own, peak, remark) = match case.job {
        Job::Solve(budget) => (budget.to_string(), solved(budget, &options)?, peak_mb(), None),
        Job::Race(budget) => {
            let (own, peak) = (solved(budget, &options)?, peak_mb());
            let rival = milp::beside(&study.with_budget(budget)?, &own.solution, own.seconds)?;
            (budget.to_string(), own, peak, Some(format!("the plain MILP: {rival}")))
        }
        Job::Threads(budget) => {
            let (own, remark) = against_one_thread(&study.with_budget(budget)?, &options)?;
            (budget.to_string(), own, peak_mb(), Some(remark))
        }
        Job::Methods(budget) => {
            let by = |method| solved(budget, &options.clone().method(method));
            let (own, peak) = (by(Method::PccgEnhanced)?, peak_mb());
            let ratio = own.seconds / by(Method::Ccg)?.seconds;
            (budget.to_string(), own, peak, Some(format!("{ratio:.2} of the time of `ccg`")))
        }
        Job::Assess => ("no plan".into(), growth::repeated(&study)?, peak_mb(), None),
        Job::Growth => {
            let (own, remark) = growth::against_a_tenth(row, &study)?;
            ("no plan".into(), own, peak_mb(), Some(remark))
        }
        Job::Sweep(last, step) => {
            let budgets: Vec<f64> = (0..=last).step_by(step).map(f64::from).collect();
            let (result, seconds) = against_separate_solves(&study, &budgets, &options)?;
            print(&format!("0..{last}:{step}"), &result, seconds, &peak_mb());
            return Ok(());
        }
    };
    let result: Vec<_> = [outcome(&own.solution)].into_iter().chain(remark).collect();
    print(&budget, &result.join("; "), own.seconds, &peak);
    Ok(())
}

/// The result of a first run, and the median time of all runs.
struct Timed {
    solution: Solution,
    seconds: f64,
}

fn median(least_runs: usize, run: impl Fn() -> gridharden::Result<Solution>) -> Fallible<Timed> {
    let (start, solution) = (Instant::now(), run()?);
    let mut seconds = vec![solution.seconds];
    while seconds.len() < least_runs || start.elapsed() < REPEAT_FOR {
        seconds.push(run()?.seconds);
    }
    Ok(Timed { solution, seconds: middle(seconds) })
}

fn middle(mut seconds: Vec<f64>) -> f64 {
    seconds.sort_by(f64::total_cmp);
    seconds[seconds.len() / 2]
}

/// The runs on two threads, and how they compare with those on one. Fails if the plans differ.
fn against_one_thread(study: &Study, options: &Options) -> Fallible<(Timed, String)> {
    let on = |threads| solve(study, &options.clone().threads(threads));
    let (solution, mut seconds, mut ratios) = (on(2)?, Vec::new(), Vec::new());
    for _ in 0..PAIRS {
        let (one, two) = (on(1)?, on(2)?);
        if one.plan != solution.plan || two.plan != solution.plan {
            return Err("one thread and two give different plans".into());
        }
        seconds.push(two.seconds);
        ratios.push(one.seconds / two.seconds);
    }
    let remark = format!("one thread takes {:.2} times as long", middle(ratios));
    Ok((Timed { solution, seconds: middle(seconds) }, remark))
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
