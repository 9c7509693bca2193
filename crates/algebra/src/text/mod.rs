//! Text as users write it, and messages about it.

pub(crate) mod diagnostic;
pub(crate) mod prose;
pub(crate) mod source;
