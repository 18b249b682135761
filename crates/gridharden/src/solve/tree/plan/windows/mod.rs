//! The best plan for a long feeder with microgrids, by dynamic programming over money.
//!
//! `units` turns the lower labels into whole numbers, and `layout` the tree into chains and pieces.
//! A `domain` is a set of plans, and its `graph` has a path for each. The `sieve` strikes out edges:
//! it keeps `stairs` of those `tables` of damage that pass the `mesh`. Then `fronts` finds the best
//! path that is left. That is the work on one `branch`. The `search` goes on with the `splits` of
//! those that stay open, or with those of `sections` that a path pays for only in part.

mod branch;
mod domain;
mod fronts;
mod graph;
mod layout;
mod mesh;
mod search;
mod sections;
mod sieve;
mod splits;
mod stairs;
mod tables;
#[cfg(test)]
mod tests;
mod units;
