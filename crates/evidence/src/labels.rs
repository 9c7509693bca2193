//! The reach of a claim.

use eacheck_algebra::{Algebra, Law, Property};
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
}

impl std::fmt::Display for Labels {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(match self {
            Labels::Scope => "the scope's labels",
            Labels::Any => "any labels",
        })
    }
}
