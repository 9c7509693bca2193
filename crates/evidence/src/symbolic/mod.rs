//! Reasoning about all labels at once.
//!
//! Nothing here lists labels. A rule is read with its variables as *unknowns*, and a tree of
//! questions about them splits it into *cases*. Both answers to a question are always in the tree,
//! so the cases cover every label. An oversight can lose a proof, and cannot make one.

mod assumed;
mod case;
mod clause;
mod guards;
mod pattern;
mod tree;

pub use assumed::{Assumed, Assumption};
pub use case::{Case, Question};
pub use clause::Clause;
pub use pattern::{Label, Pattern, Symbol};
pub use tree::{Cases, Unsettled};

pub(crate) use pattern::Patterns;
