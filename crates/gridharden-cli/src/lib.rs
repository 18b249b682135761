//! The `gridharden` command as a function, so that other front ends can offer it too.
//!
//! It parses arguments, calls the library and prints. Each command has a file in `commands`.

mod amount;
mod arguments;
mod commands;
mod destinations;
mod failure;
mod interrupt;
mod lists;
mod progress;
mod terminal;

use std::ffi::OsString;

use clap::Parser;

use commands::Cli;
use failure::{BAD_INPUT, Failure, INTERRUPTED, SUCCESS};

/// Runs one command line, whose first item is the program's name, and returns its exit status.
///
/// That is 0 with a result, 2 for bad input, 1 for any other failure and 130 after Ctrl-C.
pub fn run(args: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> u8 {
    interrupt::reset();
    let outcome = match Cli::try_parse_from(args) {
        Ok(cli) => cli.run(),
        Err(usage) if usage.use_stderr() => {
            // There is nowhere left to say that standard error failed.
            let _ = usage.print();
            return BAD_INPUT;
        }
        Err(help) => help.print().map_err(Failure::from),
    };
    match outcome {
        Ok(()) if interrupt::happened() => INTERRUPTED,
        Ok(()) => SUCCESS,
        Err(failure) => failure.report(),
    }
}
