//! Whether a program keeps to the language of an algebra, so that the verdicts cover it.

use crate::syntax::{Form, Program};
use crate::types::elaborate;
use eacheck_algebra::{Algebra, Head, Kind, Term};

impl Program {
    /// What it uses and the language of `algebra` lacks, as a clause.
    pub fn outside_language(&self, algebra: &Algebra) -> Option<String> {
        let (own, order) = (self.sublabels(), &algebra.language.order);
        if let Some((child, parent)) = own.pairs().find(|(low, high)| !order.orders(low, high)) {
            return Some(format!("the scope does not have the sublabel {child} <: {parent}"));
        }
        // A declaration lets the rules pass through its label, even if the body never uses it.
        if let Some(effect) =
            self.effects().find(|it| !algebra.language.takes(&it.name, &it.label()))
        {
            return Some(format!(
                "no label of the language has the name and shape of {}",
                algebra.show(&effect.label())
            ));
        }
        self.terms(algebra).iter().find_map(|term| algebra.outside_language(term))
    }

    /// The types, labels and effects of its body, and a variable of each kind that it abstracts over.
    /// The parameters of a declaration are no polymorphism, so they are left out.
    pub fn terms(&self, algebra: &Algebra) -> Vec<Term> {
        let mut terms = Vec::new();
        for operation in self.effects().flat_map(|effect| &effect.operations) {
            let parts = operation.parameter.subterms().chain(operation.result.subterms());
            terms.extend(parts.filter_map(bound_kind).map(|kind| Term::variable(kind, 1)));
            terms.extend(operation.binders.iter().cloned());
        }
        let mut stack = vec![&self.body];
        while let Some(expr) = stack.pop() {
            let written = expr.form.annotations().into_iter();
            terms.extend(written.filter_map(|term| elaborate(term, algebra).ok()));
            stack.extend(expr.form.children());
        }
        terms
    }
}

fn bound_kind(type_: &Term) -> Option<Kind> {
    match type_.head {
        Head::Forall(kind, _) => Some(kind),
        _ => None,
    }
}

impl Form {
    fn annotations(&self) -> Vec<&Term> {
        match self {
            Form::Function(function) => {
                let result = function.recursion.iter().map(|(_, result)| result);
                result.chain([&function.parameter_type, &function.effect]).collect()
            }
            Form::Forall { variable, effect, .. } => vec![variable, effect],
            Form::Handle { handler, .. } => vec![&handler.label],
            Form::Instantiate(_, term)
            | Form::Narrow(_, term)
            | Form::Operation { label: term, .. }
            | Form::Lift { label: term, .. } => vec![term],
            _ => Vec::new(),
        }
    }
}
