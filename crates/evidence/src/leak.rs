//! Claims for the scope make its programs safe only if their typings keep to the scope. Labels that
//! the rules bring in join it, but types and variables cannot.

use crate::labels::Labels;
use crate::report::{Report, Verdict};
use eacheck_algebra::{Algebra, Equation, Head, Kind, Law, Rule, Sort, Term};
use itertools::Itertools;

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

/// Whether a polymorphic program of a closed scope can use a rule at labels that are not listed, as it
/// can use `{Get T} ~ {Put T}` at `Get τ` and `Put τ` if the scope has `Get Int` and `Put Bool`. A rule
/// that spells an argument out may likewise meet `Get Bool`, once the program puts `Bool` for `τ`.
pub fn has_unlisted_instances(algebra: &Algebra) -> bool {
    let ties_arguments = |equation: &Equation| {
        let places = algebra.open_parts(equation).into_iter().map(|(place, _)| place);
        let guards = equation.guards.iter().filter_map(|guard| guard.asks_about());
        let places = places.chain(equation.guard_terms().cloned()).collect_vec();
        let variables = places.iter().flat_map(|place| place.pattern_variables().unique());
        let is_argument =
            |&index: &usize| !matches!(equation.variables[index].sort, Sort::Name | Sort::Label);
        let in_labels =
            |&index: &usize| equation.labels().any(|label| label.contains(&Term::any(index)));
        !variables.chain(guards).filter(is_argument).filter(in_labels).all_unique()
    };
    let spells_argument_out = |equation: &Equation| {
        let mut arguments = equation.labels().flat_map(|label| label.args.iter());
        arguments.any(|argument| !matches!(argument.head, Head::Any(_)))
    };
    let language = &algebra.language;
    language.is_closed
        && language.has_variables_in_labels()
        && algebra
            .equations()
            .any(|equation| ties_arguments(equation) || spells_argument_out(equation))
}
