//! Claims for the scope make its programs safe only if their typings keep to the scope. Labels that
//! the rules bring in join it, but types and variables cannot.

use crate::labels::Labels;
use crate::report::{Report, Verdict};
use eacheck_algebra::{Algebra, Kind, Law, Rule};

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

/// Whether proofs of the laws and conditions for any labels speak of the whole language. They give each
/// name one shape and try each shape of the scope. They put values only for variables that effects can
/// be written with, and so for none inside a function type.
pub fn conditions_cover_language(algebra: &Algebra) -> bool {
    let language = &algebra.language;
    let hides_variables = !language.has_variables(Kind::Typ)
        && !language.polymorphic.is_empty()
        && language.has_arguments()
        && algebra.equations().any(|equation| !equation.fragile_variables().is_empty());
    algebra.missing_shapes().is_empty() && !algebra.has_name_of_open_shape() && !hides_variables
}

/// Whether a polymorphic program of a closed scope can come to labels that are not listed, as `Get τ`
/// becomes `Get Bool`. The conditions say nothing of those, so their theorem in Coq asks for
/// `labels_survive`.
pub fn has_unlisted_instances(algebra: &Algebra) -> bool {
    algebra.language.is_closed && algebra.language.has_variables_in_labels()
}
