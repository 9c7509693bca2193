//! From the strings that define an algebra to an [`Algebra`](crate::Algebra), or to all their mistakes.

mod algebra;
mod body;
mod constructors;
mod definition;
mod errors;
mod guard;
mod pattern;
mod scope;

pub use algebra::{algebra, count_instances};
pub use body::{Body, ConcatText, Text};
pub use constructors::notation;
pub use pattern::Patterns;
pub use scope::scope;
