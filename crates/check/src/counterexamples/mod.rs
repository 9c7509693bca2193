//! From a suspected violation to its evidence.

pub(crate) mod confirm;
pub(crate) mod refute;
