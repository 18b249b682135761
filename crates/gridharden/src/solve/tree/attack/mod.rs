//! The middle level: the worst damage that a plan allows.
//!
//! `reduced` makes a tree with a `node` for each item that can fail. `table` is the dynamic program
//! on that tree, in the arithmetic of `by_count`, and `trace` reads a damage back from it. `proof`
//! and `islands` close the gap between its lower and upper bounds. `separator` and `retreat` turn
//! damage into cuts. The search for a plan reaches all of this through `oracle`.

mod by_count;
#[cfg(test)]
mod example;
mod islands;
mod node;
mod oracle;
mod proof;
mod reduced;
mod retreat;
mod separator;
mod table;
#[cfg(test)]
mod tests;
mod trace;

pub(super) use node::{ByNode, Kind, NodeId};
pub(super) use oracle::{Attack, Goal, Oracle, WorstCase};
pub(super) use reduced::ReducedTree;
pub(super) use retreat::{InChain, Step};
pub(super) use separator::{Cut, Separator, WHOLE};
