//! Types as terms. Variables bound inside a type are indices, so substitution cannot capture.

use eacheck_algebra::{Algebra, Head, Hint, Kind, Term};

/// The types that need no declaration, beside `List`.
pub const BASE_TYPES: [&str; 5] = ["Unit", "Bool", "Int", "String", "Empty"];

/// The nodes that a type may have. Instantiation can double a type again and again.
pub(crate) const TYPE_NODES: usize = 10_000;

/// A base type or a declared one.
pub fn named_type(name: &str) -> Term {
    Term::leaf(Head::Type(name.into()))
}

/// `parameter -> result ! effect`
pub fn function_type(parameter: &Term, result: &Term, effect: &Term) -> Term {
    Term::new(Head::Function, [parameter, result, effect].map(Term::clone))
}

/// `[]`, which is also what an omitted effect means.
pub fn no_effect() -> Term {
    Term::leaf(Head::Listed)
}

/// `List element`
pub fn list_type(element: &Term) -> Term {
    Term::new(Head::Type("List".into()), [element.clone()])
}

/// The subtype of every type. It has no values, and a name that no program can write: `[]` is a list of it.
pub fn never() -> Term {
    named_type("⊥")
}

/// The type of a list's elements.
pub(crate) fn element_type(list: &Term) -> Option<Term> {
    match (&list.head, &*list.args) {
        (Head::Type(name), [element]) if &**name == "List" => Some(element.clone()),
        _ => (*list == never()).then(never),
    }
}

/// `forall variable ! effect. body`
pub fn forall_type(variable: &Term, body: &Term, effect: &Term) -> Term {
    let Head::Variable(kind, name) = &variable.head else { return body.clone() };
    let bind = |term: &Term, depth| {
        (term == variable).then(|| Term::leaf(Head::Bound(*kind, depth, Hint(name.clone()))))
    };
    let parts = [body, effect].map(|part| under_binders(part, 0, &bind));
    Term::new(Head::Forall(*kind, Hint(name.clone())), parts)
}

/// The body or the effect of a `forall`, with `argument` for its variable.
pub fn instantiate(part: &Term, argument: &Term) -> Term {
    under_binders(part, 0, &|term, depth| match term.head {
        Head::Bound(_, index, _) if index == depth => Some(argument.clone()),
        _ => None,
    })
}

fn under_binders(
    term: &Term,
    depth: usize,
    change: &impl Fn(&Term, usize) -> Option<Term>,
) -> Term {
    let inner = depth + usize::from(matches!(term.head, Head::Forall(..)));
    change(term, depth).unwrap_or_else(|| term.map(|arg| under_binders(arg, inner, change)))
}

/// Why an annotation has no meaning.
pub(crate) enum Meaningless {
    /// The concatenation of these is undefined.
    Undefined(Vec<Term>),
    TooLarge,
}

/// An annotation with each `[…]` evaluated in `algebra`.
pub(crate) fn elaborate(term: &Term, algebra: &Algebra) -> Result<Term, Meaningless> {
    let args: Vec<Term> =
        term.args.iter().map(|arg| elaborate(arg, algebra)).collect::<Result<_, _>>()?;
    if term.head != Head::Listed {
        return Ok(Term::new(term.head.clone(), args));
    }
    let as_effect =
        |item: Term| if item.kind() == Kind::Lab { algebra.single(&item) } else { item };
    let effects: Vec<Term> = args.into_iter().map(as_effect).collect();
    match algebra.concat_all(&effects) {
        Ok(Some(effect)) if effect.fits(TYPE_NODES) => Ok(effect),
        Ok(None) => Err(Meaningless::Undefined(effects)),
        _ => Err(Meaningless::TooLarge),
    }
}

/// What an annotation means in `algebra`, if it has a meaning.
pub fn meaning(annotation: &Term, algebra: &Algebra) -> Option<Term> {
    elaborate(annotation, algebra).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn variable(name: &str) -> Term {
        Term::leaf(Head::Variable(Kind::Typ, name.into()))
    }

    fn pure(parameter: &Term, result: &Term) -> Term {
        function_type(parameter, result, &no_effect())
    }

    fn forall(name: &str, body: &Term) -> Term {
        forall_type(&variable(name), body, &no_effect())
    }

    #[test]
    fn the_name_of_a_bound_variable_does_not_matter_and_its_binder_does() {
        let [a, b] = ["a", "b"].map(variable);
        assert_eq!(forall("a", &pure(&a, &a)), forall("b", &pure(&b, &b)));
        assert_ne!(
            forall("a", &forall("b", &pure(&a, &b))),
            forall("b", &forall("a", &pure(&a, &b)))
        );
    }

    #[test]
    fn instantiation_does_not_capture() {
        let [a, b, c] = ["a", "b", "c"].map(variable);
        let constant = forall("a", &forall("b", &pure(&a, &b)));
        assert_eq!(instantiate(&constant.args[0], &b), forall("c", &pure(&b, &c)));
    }

    #[test]
    fn an_inner_binder_hides_an_outer_one() {
        let (a, int) = (variable("a"), named_type("Int"));
        let inner = forall("a", &a);
        assert_eq!(instantiate(&forall("a", &pure(&a, &inner)).args[0], &int), pure(&int, &inner));
    }
}
