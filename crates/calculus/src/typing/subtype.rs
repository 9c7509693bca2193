//! Subtyping.

use super::{Checked, Checker, ill_typed};
use crate::effects::Fact;
use crate::types::{instantiate, never};
use eacheck_algebra::{Head, Span, Term};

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
                let fresh = Term::leaf(Head::Variable(*kind, fresh_name(&hint.0, &[sub, sup])));
                let open = |parts: &[Term]| {
                    parts.iter().map(|part| instantiate(part, &fresh)).collect::<Vec<_>>()
                };
                self.st_comp(&open(parts), &open(others), facts, place)
            }
            (Head::Type(_), parts, others) if parts.len() == others.len() => {
                for (part, other) in parts.iter().zip(others) {
                    if !self.st(part, other, facts, place)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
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
}

/// A name like `hint` that is not free in the given types.
pub(super) fn fresh_name(hint: &str, types: &[&Term]) -> eacheck_algebra::Name {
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
