//! A label in front, where `⌈K⌉ ⊙ x` is no context around `x` but a recursion on it, as when `⊙`
//! looks for a clash or grows a row at its end. At each generator it is undefined, or built from the
//! arguments and `⌈K⌉ ⊙` of them.
//!
//! Shapes with a claim, and *premise*, need a context, so only *apart* and marks apply. The states of
//! `x` and `⌈K⌉ ⊙ x` are found together, and the two obligations on a label in front are shown by
//! induction on `x`, wherever the left side is defined. For `removal`, each rule is also checked
//! behind `⌈K⌉ ⊙`, which then respects `~`.

use super::context::Context;
use super::induction::{Induction, abstracted, calls};
use super::states::States;
use super::{Obligation, Obligations};
use crate::interpretation::{Element, Prefixing};
use crate::{Refusal, require};
use eacheck_algebra::{Term, TooMany, Tree};
use itertools::Itertools;

impl Context<'_> {
    /// `⌈label⌉ ⊙ x`, if each of its cases calls only `⌈label⌉ ⊙` again. It then gathers no labels.
    pub(super) fn recursion(&self, label: usize) -> Result<Prefixing<'_>, Refusal> {
        let single = self.algebra.single(&self.labels()[label]);
        let prefixing = Prefixing::new(self.algebra, &self.signature, &single);
        prefixing.filter(|prefixing| prefixing.results.len() == 1).ok_or_else(|| {
            Refusal(format!("{} is not put in front of every effect in one way", self.name(label)))
        })
    }

    /// `⌈label⌉ ⊙ x` respects `~`, as a context does by itself.
    pub(super) fn respects_equivalence(
        &self,
        label: usize,
        obligations: &mut Obligations,
    ) -> Result<(), Refusal> {
        if self.prefix(label, &Tree::Variable(0)).is_ok() {
            return Ok(());
        }
        self.recursion(label)?;
        let mut induction = Induction::new(self.algebra, self.range.clone());
        induction.rules_behind(&self.algebra.single(&self.labels()[label]))?;
        induction.obligations.into_iter().try_for_each(|obligation| obligations.add(obligation))
    }
}

impl States<'_> {
    /// The states of `x` and of `⌈label⌉ ⊙ x`, for every `x` for which that is defined.
    pub(super) fn fronts(&self, label: usize) -> Result<Vec<(Element, Element)>, Refusal> {
        match self.context.prefix(label, &Tree::Variable(0)) {
            Ok(prefix) => Ok(self
                .assignments(1)
                .map(|state| (state[0], self.state(&prefix, &state)))
                .collect()),
            Err(_) => Ok(self.context.recursion(label)?.relation(&self.tables).ok_or(TooMany)?),
        }
    }

    /// Where `⌈label⌉ ⊙ x` is defined and marked, its δ is `x` for `L`, and else `⌈label⌉ ⊙ δ(x)`.
    pub(super) fn in_front_by_induction(
        &self,
        label: usize,
        obligations: &mut Obligations,
    ) -> Result<(), Refusal> {
        require(self.claims_nothing(), || "only marks can follow a recursion".into())?;
        let (recursion, fronts) = (self.context.recursion(label)?, self.fronts(label)?);
        let unused = self.assignments(1).map(|state| (state[0], state[0])).collect_vec();
        let representatives = self.context.representatives(&[self.label, label]).ok_or(TooMany)?;
        for operator in representatives.into_iter().unique() {
            let Some(result) = &recursion.results[0][operator] else { continue };
            let arity = self.context.signature.arities[operator];
            let is_called = |place: usize| result.variables().contains(&(arity + place));
            let choices = (0..arity).map(|place| if is_called(place) { &fronts } else { &unused });
            for pairs in choices.multi_cartesian_product() {
                let states = pairs.iter().map(|pair| pair.0).chain(pairs.iter().map(|pair| pair.1));
                let states = states.collect_vec();
                if self.is_found(result, &states) {
                    obligations.add(self.induction_step(label, operator, result, &states)?)?;
                }
            }
        }
        Ok(())
    }

    /// The case of one operator. With `n` arguments, `states` has theirs and then those of their
    /// `n` calls, and the δ of all these are numbered from `2n` on.
    fn induction_step(
        &self,
        label: usize,
        operator: usize,
        result: &Tree,
        states: &[Element],
    ) -> Result<Obligation, Refusal> {
        let Context { algebra, signature, .. } = self.context;
        let (arity, is_own) = (signature.arities[operator], label == self.label);
        let single = algebra.single(&self.context.labels()[label]);
        let in_front = |effect: &Term| Term::call(&single, effect);
        // The hypothesis says what the δ of each call is.
        let value = |index: usize| match index / arity {
            1 => in_front(&Term::any(index % arity)),
            3 if is_own => Term::any(index % arity),
            3 => in_front(&Term::any(index - arity)),
            _ => Term::any(index),
        };
        let values = (0..4 * arity).map(value).collect_vec();
        let delta = |tree| Ok::<_, Refusal>(signature.decode(&self.delta(tree, states)?));
        let effect = Tree::generic(operator, arity, 0);
        let expected = match is_own {
            true => Some(signature.decode(&effect)),
            false => algebra.reduce(&in_front(&delta(&effect)?))?,
        };
        let mut defined = Vec::new();
        for call in result.variables().filter(|&index| index >= arity) {
            defined.push(&values[call]);
            if self.is_found(&Tree::Variable(call), states) {
                defined.push(&values[2 * arity + call]);
            }
        }
        let expected =
            expected.filter(|term| calls(term).iter().all(|call| defined.contains(call)));
        let expected = expected.ok_or_else(|| Refusal("δ may leave ⊙ undefined".into()))?;
        let (left, right) = abstracted(&delta(result)?.fill(&values), &expected);
        Ok(Obligation::new("a label in front", left, right))
    }
}
