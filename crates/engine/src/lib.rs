//! The e-graph: list the classes of small effects, and answer `~`, `⧀` and residuals with yes, no
//! or unknown.
//!
//! An e-graph shows only that effects are equal. They are known to differ in two cases: when
//! every rule has run both ways to a fixed point, so that a class is *complete*; and when a finite
//! model tells them apart. Every budget here counts work, so answers do not depend on load.

mod classes;
mod closure;
mod derive;
mod graph;
mod limits;
mod model;
mod oracle;
mod prefixes;
mod residuals;
mod rewrites;
mod seeds;
mod sketch;
mod stitch;
mod table;
mod theory;
mod words;

pub use classes::{Classes, Halt};
pub use derive::Effort;
pub use limits::{Limits, Stop};
pub use oracle::Oracle;
pub use prefixes::Prefixes;
pub use sketch::Reach;
pub use table::ClassId;
pub use theory::Theory;
