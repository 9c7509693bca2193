//! Subtyping, and the common supertype of branches.

use super::{Checked, Checker, TypeError, Typing, ill_typed};
use crate::effects::Fact;
use crate::types::{function_type, instantiate, list_type, never};
use eacheck_algebra::{Head, Kind, Span, Term};

impl Checker<'_, '_> {
    /// The facts that show `found <: expected`.
    pub(super) fn subtype(
        &mut self,
        found: &Term,
        expected: &Term,
        place: &Span,
    ) -> Checked<Vec<Fact>> {
        let mut facts = Vec::new();
        if self.st(found, expected, &mut facts, place)? {
            return Ok(facts);
        }
        ill_typed(
            format!(
                "this has the type {}, but {} is expected",
                self.show(found),
                self.show(expected)
            ),
            place,
        )
    }

    /// False if the types differ in more than their effects.
    fn st(&mut self, sub: &Term, sup: &Term, facts: &mut Vec<Fact>, place: &Span) -> Checked<bool> {
        match (&sub.head, &*sub.args, &*sup.args) {
            // ST-Refl
            _ if sub == sup || *sub == never() => Ok(true),
            _ if sub.head != sup.head => Ok(false),
            // ST-Fun
            (Head::Function, [parameter, rest @ ..], [other, others @ ..]) => Ok(self
                .st(other, parameter, facts, place)?
                && self.st_comp(rest, others, facts, place)?),
            // ST-Poly
            (Head::Forall(kind, hint), parts, others) => {
                let fresh = Term::leaf(Head::Variable(*kind, fresh_name(&hint.0, [sub, sup])));
                let open = |parts: &[Term]| {
                    parts.iter().map(|it| instantiate(it, &fresh)).collect::<Vec<_>>()
                };
                self.st_comp(&open(parts), &open(others), facts, place)
            }
            (Head::Type(_), [element], [other]) => self.st(element, other, facts, place),
            _ => Ok(false),
        }
    }

    /// ST-Comp, on a type and an effect.
    fn st_comp(
        &mut self,
        sub: &[Term],
        sup: &[Term],
        facts: &mut Vec<Fact>,
        place: &Span,
    ) -> Checked<bool> {
        let ([type_, effect], [other_type, other_effect]) = (sub, sup) else { return Ok(false) };
        if !self.st(type_, other_type, facts, place)? {
            return Ok(false);
        }
        facts.push(self.subeffect(effect, other_effect, place)?);
        Ok(true)
    }

    /// A supertype of `start` and of all `branches`.
    pub(super) fn join_all(
        &mut self,
        start: Term,
        branches: &[Typing],
    ) -> Checked<(Term, Vec<Fact>)> {
        let (mut joined, mut facts) = (start, Vec::new());
        for branch in branches {
            let (wider, more) = self.join(&joined, &branch.type_, &branch.expr.span)?;
            joined = wider;
            facts.extend(more);
        }
        Ok((joined, facts))
    }

    /// A supertype of both: one of them, or else a type that has the effects of both.
    pub(super) fn join(
        &mut self,
        one: &Term,
        other: &Term,
        place: &Span,
    ) -> Checked<(Term, Vec<Fact>)> {
        let mut failure: Option<TypeError> = None;
        let candidates = [Some(one.clone()), Some(other.clone()), self.blend(one, other)];
        for (attempt, candidate) in candidates.into_iter().enumerate() {
            if attempt == 2 && have_same_form(one, other) {
                self.guess.get_or_insert(place.clone());
            }
            let Some(candidate) = candidate else { break };
            let both = self
                .subtype(other, &candidate, place)
                .and_then(|facts| Ok([facts, self.subtype(one, &candidate, place)?].concat()));
            match both {
                Ok(facts) => return Ok((candidate, facts)),
                Err(error @ TypeError::Undecided(_)) => failure = Some(error),
                Err(error) => failure = failure.or(Some(error)),
            }
        }
        failure.map_or_else(|| ill_typed("these types have no common supertype".into(), place), Err)
    }

    fn blend(&self, one: &Term, other: &Term) -> Option<Term> {
        match (&one.head, &*one.args, &*other.args) {
            _ if one == other || *other == never() => Some(one.clone()),
            _ if *one == never() => Some(other.clone()),
            _ if one.head != other.head => None,
            (Head::Type(_), [element], [another]) => {
                Some(list_type(&self.blend(element, another)?))
            }
            (Head::Function, [parameter, result, effect], [_, other_result, other_effect]) => {
                let both = if effect == other_effect {
                    effect.clone()
                } else {
                    self.algebra.concat(effect, other_effect).ok()??
                };
                Some(function_type(parameter, &self.blend(result, other_result)?, &both))
            }
            _ => None,
        }
    }
}

/// Whether two types differ at most in their effects.
fn have_same_form(one: &Term, other: &Term) -> bool {
    let arguments = || one.args.iter().zip(other.args.iter()).all(|(a, b)| have_same_form(a, b));
    one.kind() == Kind::Eff
        || *one == never()
        || *other == never()
        || (one.head == other.head && arguments())
}

/// A name like `hint` that is not free in the given types.
fn fresh_name(hint: &str, types: [&Term; 2]) -> eacheck_algebra::Name {
    let is_free = |name: &str| {
        let mut parts = types.iter().flat_map(|type_| type_.subterms());
        parts.any(|part| matches!(&part.head, Head::Variable(_, other) if **other == *name))
    };
    let mut name = hint.to_owned();
    while is_free(&name) {
        name.push('\'');
    }
    name.into()
}
