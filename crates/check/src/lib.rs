//! From an algebra to a report: laws, conditions, stuck programs and proofs. Also the other
//! questions that need the engine: `ask`, `run`, the cells of a comparison table, repair, and
//! the cases for a compiler.

mod check;
mod comparison;
mod conditions;
mod conformance;
mod context;
mod counterexamples;
mod covering;
mod laws;
mod picks;
mod picture;
mod questions;
mod repair;
mod reports;
mod settings;
mod stuck;
mod verdicts;

pub use check::{InternalError, check_file};
pub use comparison::{Cell, Row, compare, has_variant};
pub use conformance::{
    Ask, Case, Cases, Conformance, Harm, Node, Sampling, TooLax, TooStrict, cases, judge,
};
pub use context::session::{Options, Progress};
pub use eacheck_engine::{Interrupt, Limits, Stop};
pub use picture::{Picture, PictureNode, pictures};
pub use questions::ask::{Asker, Reply, ask};
pub use questions::execute::{Execution, execute};
pub use repair::{Repair, Repairs, repair};
pub use reports::{Verification, verify_json};
