//! Rules and constructors with the labels of a universe filled in, as the e-graphs need them.

pub(crate) mod instance;
pub(crate) mod signature;
pub(crate) mod sizes;
