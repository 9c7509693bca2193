//! Which labels there are: all those of the language, and the few of the scope.

pub(crate) mod language;
pub(crate) mod scope;
