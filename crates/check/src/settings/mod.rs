//! Whether any program of a setting gets stuck.

pub(crate) mod invariants;
mod searches;
mod verdict;

pub(crate) use searches::{Searches, is_refuted_at_a_glance};
pub(crate) use verdict::{UNCOVERED, decide, notes};
