//! `⊙` by cases, and the laws that it should obey.

pub(crate) mod concat;
pub(crate) mod laws;
