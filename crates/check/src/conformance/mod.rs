//! Testing a compiler's own comparison of effects, with the algebra as its specification.

mod case;
mod cases;
mod dice;
mod judgement;
mod near_misses;

pub use case::{Ask, Case, Node};
pub use cases::{Cases, Sampling, cases};
pub use judgement::{Conformance, Harm, TooLax, TooStrict, judge};
