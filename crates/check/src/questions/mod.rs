//! Single questions about an algebra: `ask` and `run`.

pub(crate) mod ask;
pub(crate) mod execute;
pub(crate) mod retry;
