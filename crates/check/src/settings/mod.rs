//! Whether any program of a setting gets stuck.

pub(crate) mod invariants;
mod verdict;

pub(crate) use verdict::{UNCOVERED, decide, notes};
