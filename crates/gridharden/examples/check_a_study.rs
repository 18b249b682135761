//! Checks the study file that is named on the command line, and lists its faults for an editor.

use std::process::ExitCode;

use gridharden::{Fault, Position, Study};

fn main() -> ExitCode {
    let Some(path) = std::env::args_os().nth(1) else {
        eprintln!("usage: check_a_study STUDY.toml");
        return ExitCode::FAILURE;
    };
    match Study::load(path) {
        Ok(study) => {
            let load_kw: f64 = study.buses().map(|bus| bus.p_kw).sum();
            println!("{}: {} lines and {load_kw:.0} kW", study.name(), study.lines().len());
            ExitCode::SUCCESS
        }
        Err(error) => {
            error.faults().into_iter().for_each(print_fault);
            ExitCode::FAILURE
        }
    }
}

/// As `file:line: message`, from which an editor can jump to the fault.
fn print_fault(Fault { place, message, .. }: Fault) {
    let Some(place) = place else { return eprintln!("{message}") };
    match place.position {
        Position::Line(number) | Position::Row(number) => {
            eprintln!("{}:{number}: {message}", place.file);
        }
        _ => eprintln!("{}: {message}", place.file),
    }
}
