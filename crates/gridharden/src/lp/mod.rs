//! Linear programs: as plain data, and in the solver. No other module knows that it is HiGHS.

mod dual;
mod mixed;
mod program;
mod retry;
mod solver;
#[cfg(test)]
mod tests;

pub(crate) use program::{Column, Constraint, Program, Row, Variable};
pub(crate) use solver::{Point, Solver};
