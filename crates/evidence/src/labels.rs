//! The reach of a claim.

use eacheck_algebra::{Algebra, Law, Property, Term, Universe};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

/// Which labels a claim is about.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Labels {
    /// Those that the scope lists, as if it were closed.
    #[default]
    Scope,
    /// All that the language has.
    Any,
}

impl Labels {
    /// How far the claim reaches. A closed language has only the labels of its scope.
    pub fn within(self, is_closed: bool) -> Labels {
        if is_closed { Labels::Scope } else { self }
    }

    /// `algebra` with the language that a claim for these labels is about. One of `substitution` is also about
    /// the labels that a substitution makes of them.
    pub fn algebra_for(self, algebra: &Algebra, property: Option<Property>) -> Algebra {
        let mut claimed = algebra.clone();
        if self == Labels::Scope {
            claimed.language = algebra.language.closed_over(&algebra.scope.labels);
        }
        if property == Some(Property::Law(Law::Substitution)) {
            claimed.language = claimed.language.with_instances();
        }
        claimed
    }

    /// The same for a condition or a no, which may assume of a scope that it has no variables but those of
    /// `universe`. In a closed language the claim is about programs, and may not.
    pub fn with_listed_variables(self, algebra: &Algebra, universe: &Universe) -> Algebra {
        let mut claimed = self.algebra_for(algebra, None);
        if self == Labels::Scope && !algebra.language.is_closed {
            let variables = universe.members().flat_map(Term::variables).unique();
            claimed.language.variables = Some(variables.collect());
        }
        claimed
    }
}

impl std::fmt::Display for Labels {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(match self {
            Labels::Scope => "the scope's labels",
            Labels::Any => "any labels",
        })
    }
}
