//! What a pass of the search for a typing goes by, and what it remembers.

use crate::syntax::Handler;
use eacheck_algebra::{Name, Term};

/// How one pass over the program makes its choices.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Strategy {
    /// A handler has the allowed effect, or else none, and the expected type. Branches concatenate
    /// their effects. This goes first, since saved reports hold only the facts that it asks for.
    Widest,
    /// Each choice is the smallest candidate that works.
    Narrowest,
    /// Makes no choice, and grants the best of all at once: each expression gets a type below every
    /// one it could have, and is allowed an effect above every one. So its success shows nothing,
    /// and its failure shows that no derivation exists.
    Optimistic,
}

/// All that the check of a handler depends on.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Attempt {
    pub handler: *const Handler,
    pub effect: Term,
    pub expected: Option<Term>,
    pub variables: Vec<(Name, Term)>,
}
