//! Whether any program of a setting gets stuck.

pub(crate) mod invariants;
mod searches;
mod verdict;

pub(crate) use searches::Searches;
pub(crate) use verdict::{UNCOVERED, decide, notes};
