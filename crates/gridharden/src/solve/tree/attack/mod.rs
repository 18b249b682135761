//! The middle level: the worst damage that a plan allows.

mod grid;
mod islands;
mod oracle;
mod proof;
mod retreat;
mod scout;
mod shape;
mod table;
#[cfg(test)]
mod tests;
mod trace;

pub(super) use oracle::{Attack, Goal, Oracle, Worst};
pub(super) use retreat::{Place, Stride};
pub(super) use scout::{Raid, Scout};
pub(super) use shape::{Kind, Shape};
