//! Tests that drive the real binary. They are one program, since each one more has to be linked.

mod bad_input;
mod benefit_case;
mod commands;
mod faults;
mod files;
mod first_study;
mod format;
mod limits;
mod meaning;
mod network_elements;
mod networks;
mod optima;
mod paper;
mod planning;
#[cfg(unix)]
mod portfolio;
mod process;
mod programme;
mod rank;
mod report;
mod sampling;
mod support;
mod sweep;
mod switching;
mod text;
mod ties;
#[cfg(unix)]
mod tutorial;
