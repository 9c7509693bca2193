//! The reach of a claim.

use serde::{Deserialize, Serialize};

/// Which labels a claim is about.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Labels {
    #[default]
    Scope,
    /// Any number of names of the scope's shapes, any arguments, and any number of its variables.
    Any,
}

impl std::fmt::Display for Labels {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(match self {
            Labels::Scope => "the scope's labels",
            Labels::Any => "any labels",
        })
    }
}
