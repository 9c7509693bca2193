//! Warnings about equations that mean less over the scope than they seem to.

use crate::slips::slip;
use eacheck_algebra::compile::{Body, ConcatText};
use eacheck_algebra::{Algebra, Diagnostic, Equation, Guard, Head, Kind, Sort, Term};

/// `counts` has the number of instances of each rule.
pub(crate) fn scope_warnings(
    algebra: &Algebra,
    body: &Body,
    counts: Vec<usize>,
) -> Vec<Diagnostic> {
    let cases = match &body.concat {
        Some(ConcatText::Cases(cases)) => &cases[..],
        _ => &[],
    };
    let places = body.rules.iter().map(|(name, _)| name).chain(cases);
    let counts = counts.into_iter().chain(std::iter::repeat(1));
    let mut equations = itertools::izip!(places, algebra.equations(), counts);
    let mut warnings = Vec::new();
    for (place, equation, count) in equations.clone() {
        if let Some(message) = beyond_scope(algebra, &place.value, equation, count) {
            let hint = "add the labels or variables that it needs to [scope]";
            warnings.push(place.error(message).hint(hint).into_warning());
        }
        if let Some(name) = label_read_as_type(algebra, equation) {
            let message = format!("`{name}` is read as a type here, and not as the label");
            let hint =
                "only a name that [scope] lists can take a label; write it in place of a variable";
            warnings.push(place.error(message).hint(hint).into_warning());
        }
    }
    let rules = body.rules.iter().filter_map(|(_, text)| text.as_ref()).zip(&algebra.rules);
    warnings.extend(rules.filter_map(|(text, rule)| slip(algebra, &rule.equation, text)));
    if algebra.scope.sublabels.is_empty()
        && let Some((place, ..)) = equations.find(|(_, equation, _)| equation.compares_by_order())
    {
        let message = "the scope has no sublabels, so `<:` only says that two labels are the same";
        let hint = "add to [scope]: sublabels = [\"FileNotFound <: IOException\"]";
        warnings.push(place.error(message).hint(hint).into_warning());
    }
    warnings
}

/// What an equation with `count` instances needs that the scope will never have.
fn beyond_scope(
    algebra: &Algebra,
    name: &str,
    equation: &Equation,
    count: usize,
) -> Option<String> {
    // Labels join an open scope as the rules need them, and variables do not.
    if !algebra.scope.is_closed && !lacks_variables(algebra, equation) {
        return None;
    }
    if count == 0 {
        return Some(format!(
            "rule {name} has no instance in the scope, so the conditions leave it out"
        ));
    }
    let is_absent = |part: &Term| !algebra.scope.labels.iter().any(|label| label.contains(part));
    let foreign = algebra.show(&algebra.foreign_to_scope(equation).into_iter().find(is_absent)?);
    Some(format!(
        "this speaks of `{foreign}`, which is not in the scope, so the verdicts do not cover it"
    ))
}

/// In `l Exc` nothing says that a label is meant, though the scope has labels that take one.
fn label_read_as_type<'a>(algebra: &Algebra, equation: &'a Equation) -> Option<&'a str> {
    let takes_label = algebra.scope.label_shapes().concat().contains(&Kind::Lab);
    let is_only_label = |name: &str| {
        algebra.vocabulary.is_declared(name, Kind::Lab)
            && !algebra.vocabulary.is_declared(name, Kind::Typ)
    };
    equation.terms().flat_map(Term::subterms).find_map(|part| match &part.head {
        Head::Type(name) if takes_label && is_only_label(name) => Some(&**name),
        _ => None,
    })
}

/// Whether a guard asks for a kind of variable that the scope does not have.
fn lacks_variables(algebra: &Algebra, equation: &Equation) -> bool {
    equation.guards.iter().any(|guard| match guard {
        Guard::Variable(index) => match equation.variables[*index].sort {
            Sort::Name | Sort::Arguments => true,
            sort => !algebra.language.has_variables(sort.kind()),
        },
        _ => false,
    })
}
