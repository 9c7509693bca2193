//! The e-graph: list the classes of small effects, and answer `~`, `⧀` and residuals with yes, no
//! or a reason for giving up.
//!
//! An e-graph shows only that effects are equal. They are known to differ in two cases: when
//! every rule has run both ways to a fixed point, so that a class is *complete*; and when a finite
//! model tells them apart. Every budget here counts work, so answers do not depend on load.
//!
//! Each module uses only those before it: `limits`, `fuel`, `theory`, `query`, `graph`, `derive`,
//! `classes`, `model`, `partial`, `invariant`, `workspace`, `oracle`, `prove`.

mod classes;
mod derive;
mod fuel;
mod graph;
mod invariant;
mod limits;
mod model;
mod oracle;
mod partial;
mod prove;
mod query;
mod theory;
mod workspace;

pub use classes::{Classes, Pace, Prefixes, Reach};
pub use derive::Knowledge;
pub use fuel::{Attempt, Budget, Fuel, GaveUp, OrGiveUp};
pub use graph::ClassId;
pub use invariant::{Assuming, find_invariant};
pub use limits::{Interrupt, Limits, Stop};
pub use oracle::{Depth, Oracle};
pub use prove::{
    Failure, GroundModel, Groundwork, deny, prove_condition, prove_law, rules_survive,
};
