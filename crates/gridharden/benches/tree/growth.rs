//! How much longer `assess` takes with ten times the buses.
//!
//! A command assesses once, in a new process that must get all its memory from the system. When a
//! process repeats that, the allocator keeps the memory of a small study and returns that of a large
//! one. So the two ways give different ratios, and both are shown.

use std::process::Command;

use gridharden::{Study, assess};

use crate::cases::{self, Case};
use crate::{Fallible, Timed, median, middle, options};

pub(crate) const FLAG: &str = "--first-run";
/// Each time is the median of at least this many.
const RUNS: usize = 5;

pub(crate) fn repeated(study: &Study) -> Fallible<Timed> {
    median(RUNS, || assess(study, &[""; 0], &options()))
}

/// Times the `study` of this row, and holds it against that of the row before.
pub(crate) fn against_a_tenth(row: usize, study: &Study) -> Fallible<(Timed, String)> {
    // The smaller study goes first, so that the larger one leaves it nothing to gain or lose.
    let (tenth, own) = (repeated(&loaded(&cases::all()[row - 1])?)?, repeated(study)?);
    let (mut small, mut large) = (Vec::new(), Vec::new());
    for _ in 0..RUNS {
        small.push(in_a_new_process(row - 1)?);
        large.push(in_a_new_process(row)?);
    }
    let (first, again) = (middle(large) / middle(small), own.seconds / tenth.seconds);
    let remark = format!("{first:.1} times as long as a tenth, or {again:.1} times when repeated");
    Ok((own, remark))
}

/// What this program does when it is given [`FLAG`].
pub(crate) fn print_first_run(case: &Case) -> Fallible<()> {
    println!("{}", assess(&loaded(case)?, &[""; 0], &options())?.seconds);
    Ok(())
}

fn in_a_new_process(row: usize) -> Fallible<f64> {
    let output = Command::new(std::env::current_exe()?).args([FLAG, &row.to_string()]).output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    Ok(String::from_utf8(output.stdout)?.trim().parse()?)
}

fn loaded(case: &Case) -> Fallible<Study> {
    let study = case.study.load()?.ok_or("the study's files are not there")?;
    Ok(study.with_line_failures(case.line_failures))
}
