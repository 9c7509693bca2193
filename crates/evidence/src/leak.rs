//! Claims for the scope make its programs safe only if their typings keep to the scope. Labels that
//! the rules bring in join it, but types and variables cannot.

use crate::labels::Labels;
use crate::report::{Report, Verdict};
use eacheck_algebra::{Algebra, Law, Rule};

/// A way for a program over the scope to use effects of which claims for the scope say nothing.
#[derive(Clone, Copy, Debug)]
pub enum Leak<'a> {
    /// This rule brings another type into a constructor.
    Type(&'a Rule),
    /// `substitution` is proved for any labels, by derivations that the scope may have no room for.
    Substitution,
}

impl Report {
    /// What keeps its claims for the scope from making a setting safe, if anything does.
    pub fn leak<'a>(&self, algebra: &'a Algebra) -> Option<Leak<'a>> {
        if let Some(rule) = algebra.rule_with_foreign_type() {
            return Some(Leak::Type(rule));
        }
        match self.laws.get(&Law::Substitution)? {
            Verdict::Proved { labels: Labels::Any, proof }
                if !proof.obligations.is_empty() && proof.over_scope.is_none() =>
            {
                Some(Leak::Substitution)
            }
            _ => None,
        }
    }
}
