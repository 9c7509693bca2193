//! The steps of a proof, as a report records them.

use super::clause::Literal;
use crate::symbolic::{Pattern, Values};
use eacheck_algebra::{Kind, Name};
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

/// A fact of the language or of a model.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Axiom {
    /// A value of this kind has one of its roots, or is a variable if the language has such.
    Roots(Kind),
    /// A label that is no variable has as many arguments as some shape.
    Shapes,
    /// A label of this listed name has as many arguments as it is listed with.
    ListedName(Name),
    /// A label that is no variable is a listed one, or at least has a listed name.
    Listed,
    /// In a scope, a variable of this kind is one of those that it lists.
    ListedVariable(Kind),
    /// What is below something else is a label, or a name that the order lists.
    Order,
    /// An effect has one of the states of this model.
    States(usize),
    /// Equivalent effects have the same state in this model.
    SameState(usize),
    /// A substitution keeps a value in the language, and of this kind.
    SubstitutionKeeps(Kind),
    /// What a substitution turns into a value of this form had that root, or was a variable.
    SubstitutionRoot(Pattern),
    /// In a language without variables, a substitution leaves each value of this kind alone.
    NoSubstitution(Kind),
}
