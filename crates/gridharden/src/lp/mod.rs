//! Linear programs: as plain data, and in the solver. No other module knows that it is HiGHS.
//! `tableau` is for programs that are solved sooner than HiGHS starts.

mod dual;
mod mixed;
mod program;
mod retry;
mod solver;
mod tableau;
#[cfg(test)]
mod tests;

pub(crate) use program::{Column, Constraint, Program, Row, Variable};
pub(crate) use solver::{Point, Solver};
pub(crate) use tableau::Tableau;
