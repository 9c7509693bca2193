//! The common supertype of branches. An algebra need not have a least one.

use super::strategy::Strategy;
use super::subtype::fresh_name;
use super::{Checked, Checker, Typing, bounded};
use crate::effects::Fact;
use crate::types::{forall_type, function_type, instantiate, never};
use eacheck_algebra::{Head, Span, Term};

/// What is sought of two types or effects: one above both, or below, without certain variables.
#[derive(Clone, Copy)]
struct Sought<'s> {
    is_above: bool,
    without: &'s [Term],
}

impl Sought<'_> {
    fn admits(self, term: &Term) -> bool {
        !self.without.iter().any(|variable| term.contains(variable))
    }
}

impl Checker<'_, '_> {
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

    /// A supertype of both: one of them, which then is the least, or else a blend.
    pub(super) fn join(
        &mut self,
        one: &Term,
        other: &Term,
        place: &Span,
    ) -> Checked<(Term, Vec<Fact>)> {
        let mut error = match self.subtype(other, one, place) {
            Ok(facts) => return Ok((one.clone(), facts)),
            Err(error) => error,
        };
        match self.subtype(one, other, place) {
            Ok(facts) => return Ok((other.clone(), facts)),
            Err(second) => error = error.or(second),
        }
        let Some(blend) = self.blend(one, other, &[]) else { return Err(error) };
        self.above(blend, [other, one], place).map_err(|third| error.or(third))
    }

    /// Shows that a blend is a supertype of `types`. An optimistic one does not claim to be.
    pub(super) fn above<const N: usize>(
        &mut self,
        blend: Term,
        types: [&Term; N],
        place: &Span,
    ) -> Checked<(Term, Vec<Fact>)> {
        let (blend, mut facts) = (bounded(blend, place)?, Vec::new());
        if self.strategy != Strategy::Optimistic {
            for type_ in types {
                facts.extend(self.subtype(type_, &blend, place)?);
            }
        }
        Ok((blend, facts))
    }

    /// A candidate for a supertype of both, with their form and with effects chosen place by place.
    pub(super) fn blend(&mut self, one: &Term, other: &Term, without: &[Term]) -> Option<Term> {
        self.common_type(one, other, Sought { is_above: true, without })
    }

    fn common_type(&mut self, one: &Term, other: &Term, sought: Sought) -> Option<Term> {
        match (&one.head, &*one.args, &*other.args) {
            _ if one == other && sought.admits(one) => Some(one.clone()),
            _ if !sought.is_above && self.strategy == Strategy::Widest => {
                Some(one.clone()).filter(|effect| sought.admits(effect))
            }
            // Parameter types are written, so ⊥ is met only on the way up.
            _ if *one == never() => self.common_type(other, other, sought),
            _ if *other == never() => self.common_type(one, one, sought),
            _ if one.head != other.head => None,
            (Head::Type(_), parts, others) if parts.len() == others.len() => {
                let pairs = parts.iter().zip(others);
                let args = pairs.map(|(part, other)| self.common_type(part, other, sought));
                Some(Term { head: one.head.clone(), args: args.collect::<Option<_>>()? })
            }
            (Head::Function, [a1, b1, e1], [a2, b2, e2]) => Some(function_type(
                &self.common_type(a1, a2, Sought { is_above: !sought.is_above, ..sought })?,
                &self.common_type(b1, b2, sought)?,
                &self.common_effect(e1, e2, sought)?,
            )),
            (Head::Forall(kind, hint), [a1, e1], [a2, e2]) => {
                let taken = [one, other].into_iter().chain(sought.without).collect::<Vec<_>>();
                let fresh = Term::leaf(Head::Variable(*kind, fresh_name(&hint.0, &taken)));
                let [a1, e1, a2, e2] = [a1, e1, a2, e2].map(|part| instantiate(part, &fresh));
                let body = self.common_type(&a1, &a2, sought)?;
                Some(forall_type(&fresh, &body, &self.common_effect(&e1, &e2, sought)?))
            }
            _ => None,
        }
    }

    fn common_effect(&mut self, one: &Term, other: &Term, sought: Sought) -> Option<Term> {
        match self.strategy {
            _ if one == other && sought.admits(one) => Some(one.clone()),
            Strategy::Widest => {
                self.algebra.concat(one, other).ok()?.filter(|effect| sought.admits(effect))
            }
            Strategy::Narrowest => self.nearest_effect(one, other, sought),
            // Whatever bounds both bounds each, so either will do. The farther one says more.
            Strategy::Optimistic => {
                let is_farther =
                    self.bounds(other, one, sought) && !self.bounds(one, other, sought);
                Some(if is_farther { other } else { one }.clone())
            }
        }
    }

    /// One of the two, or the smallest selection above both, or the largest below both.
    fn nearest_effect(&mut self, one: &Term, other: &Term, sought: Sought) -> Option<Term> {
        let selections = match sought.is_above {
            true => [self.selections(&[one, other]), self.selections(&[other, one])].concat(),
            false => self.selections(&[one]).into_iter().rev().collect(),
        };
        let mut candidates = [one.clone(), other.clone()].into_iter().chain(selections);
        candidates.find(|candidate| {
            sought.admits(candidate)
                && self.bounds(candidate, one, sought)
                && self.bounds(candidate, other, sought)
        })
    }

    /// Whether `bound` is known to be on the sought side of `effect`.
    fn bounds(&mut self, bound: &Term, effect: &Term, sought: Sought) -> bool {
        let (part, whole) = if sought.is_above { (effect, bound) } else { (bound, effect) };
        part == whole || self.subeffect(part, whole, &(0..0)).is_ok()
    }
}
