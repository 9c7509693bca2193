//! Reasoning about all labels at once.
//!
//! Nothing here lists labels. A rule is read with its variables as *unknowns*, and a tree of
//! questions about them splits it into *cases*. Both answers to a question are always in the tree,
//! so the cases cover every label. An oversight can lose a proof, and cannot make one.

mod case;
mod equation;
mod pattern;
mod shared;
mod text;
mod tree;

pub use case::{Case, Question};
pub use equation::Patterns;
pub use pattern::{Function, Label, Pattern, Symbol, Values};
pub use tree::{Cases, Unsettled};
