//! Proofs of the laws and conditions, and of every "no". There is one method.
//!
//! A proof is a list of lemmas about unknown effects and labels. To prove a lemma is to deny it, and to
//! split that denial into cases until each is contradictory. The proof records every split, and every
//! use of a rule, an axiom, an earlier lemma or the induction hypothesis. The kernel only evaluates.
//! `docs/proofs.md` has examples.

mod axioms;
mod branch;
mod calculation;
mod check;
mod claim;
mod clause;
mod kinds;
mod model;
#[cfg(test)]
mod near_misses;
pub mod statements;
mod step;
mod world;

pub use branch::{Branch, Skeleton, Unfolding, conjuncts};
pub use calculation::{Calculation, Rewrite, is_one_step};
pub use check::{Argument, Lemma, Proof, Sources, have_one_state};
pub use claim::{Claim, Goal};
pub use clause::{
    Atom, Clause, Literal, rule_clause, rule_instance, rule_patterns, unknown, values,
};
pub use model::{Entry, Model, argument, rest_of_argument};
pub use step::{Axiom, Source, Step};
pub use world::World;
