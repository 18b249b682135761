//! The middle level: the worst damage that a plan allows.
//!
//! `reduced` makes a tree with a `node` for each item that can fail. `table` is the dynamic program
//! on that tree, in the arithmetic of `by_count`, and `trace` reads a damage back from it. `proof`
//! closes the gap between its lower and upper bounds, by the search in `islands`: a `walk` over `edges`,
//! with the labels of `relief` where limits bind on a source, and with what `memory` has kept.
//! `loads` finds damage there. `separator` and `retreat` turn damage into cuts. The search for a plan
//! reaches all of this through `oracle`.

mod by_count;
mod edges;
#[cfg(test)]
mod example;
mod islands;
mod loads;
mod memory;
mod node;
mod oracle;
mod proof;
mod reduced;
mod relief;
mod retreat;
mod separator;
mod table;
#[cfg(test)]
mod tests;
mod trace;
mod walk;

pub(super) use loads::Loads;
pub(super) use node::{ByNode, Kind, NodeId};
pub(super) use oracle::{Attack, Goal, Oracle, WorstCase};
pub(super) use reduced::ReducedTree;
pub(super) use retreat::{InChain, Step};
pub(super) use separator::{Cut, Separator, WHOLE};
