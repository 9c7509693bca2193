//! The steps of a proof, as a report records them.

use super::axioms::Axiom;
use super::clause::Literal;
use crate::symbolic::Values;
use serde::{Deserialize, Serialize};

/// A list of steps is a case tree. It is finished once its branch is contradictory.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged, deny_unknown_fields)]
pub enum Step {
    /// The steps in `then` finish the case in which the literal is true. From here on it is false.
    Split { when: Literal, then: Vec<Step> },
    /// All literals of this instance of a clause are false, but for one at most. From here on that is true.
    Use {
        by: Source,
        #[serde(default, skip_serializing_if = "Values::is_empty")]
        with: Values,
    },
}

/// Where a clause comes from. Numbers count from 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Source {
    Rule(String),
    Axiom(Axiom),
    Calculation(usize),
    /// Among the clauses of all earlier lemmas.
    Lemma(usize),
    /// Among those that the goal is given.
    Given(usize),
    /// Among those of the goal itself, at smaller values.
    Induction(usize),
}
