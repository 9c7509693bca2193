//! Why a walk through the instances of a rule ended early.

use crate::limit::TooMany;

pub(super) enum Stop {
    /// It has what it was looking for.
    Found,
    TooMany,
}

impl From<TooMany> for Stop {
    fn from(_: TooMany) -> Stop {
        Stop::TooMany
    }
}
