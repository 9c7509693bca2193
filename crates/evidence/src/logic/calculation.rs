//! A derivation between patterns. It holds wherever the guards of its rules do.

use super::clause::{Atom, Clause, Literal, is_value, rule_instance};
use crate::symbolic::{Pattern, Values};
use crate::{Refusal, require};
use eacheck_algebra::{Algebra, Kind};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Calculation {
    /// The goal that first needed it. This is for the reader.
    pub about: String,
    pub from: Pattern,
    pub steps: Vec<Rewrite>,
}

/// One step, in either direction and at any depth.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged, deny_unknown_fields)]
pub enum Rewrite {
    ByRule {
        rule: String,
        with: Values,
        to: Pattern,
    },
    /// By an equivalence that the calculation assumes.
    ByHypothesis {
        hypothesis: [Pattern; 2],
        to: Pattern,
    },
}

impl Rewrite {
    pub fn to(&self) -> &Pattern {
        let (Rewrite::ByRule { to, .. } | Rewrite::ByHypothesis { to, .. }) = self;
        to
    }

    /// What the step assumes, and the two effects that it puts for each other.
    fn instance(&self, algebra: &Algebra) -> Result<(Vec<Literal>, [Pattern; 2]), Refusal> {
        match self {
            Rewrite::ByHypothesis { hypothesis: sides @ [left, right], .. } => {
                Ok((vec![(Atom::equivalent(left, right), true)], sides.clone()))
            }
            Rewrite::ByRule { rule: name, with, .. } => {
                let rule = algebra.rules.iter().find(|rule| rule.name == *name);
                let rule = rule.ok_or_else(|| Refusal(format!("there is no rule {name}")))?;
                let (premises, sides) = rule_instance(algebra, &rule.equation);
                let premises = premises.iter().map(|(atom, truth)| (atom.at(with), *truth));
                Ok((premises.collect(), sides.map(|side| side.at(with))))
            }
        }
    }
}

impl Calculation {
    pub fn to(&self) -> &Pattern {
        self.steps.last().map_or(&self.from, Rewrite::to)
    }

    /// Its two ends are equivalent, if each effect on the way is in the language and each step applies.
    pub fn clause(&self, algebra: &Algebra) -> Result<Clause, Refusal> {
        let effects = [&self.from].into_iter().chain(self.steps.iter().map(Rewrite::to));
        require(effects.clone().all(is_value), || "a calculation has a gap".into())?;
        let mut premises = effects.clone().map(|it| (Atom::is_effect(it), true)).collect_vec();
        for (from, step) in effects.zip(&self.steps) {
            let (assumed, sides) = step.instance(algebra)?;
            require(is_one_step(algebra, [from, step.to()], &sides), || {
                format!("no step of that kind turns {from} into {}", step.to())
            })?;
            premises.extend(assumed);
        }
        let premises = premises.iter().flat_map(|it| by_parts(algebra, it)).unique().collect_vec();
        Ok(Clause::new(&premises, [Atom::equivalent(&self.from, self.to())]))
    }
}

/// An effect is in the language just when the arguments of its constructor are.
fn by_parts(algebra: &Algebra, literal: &Literal) -> Vec<Literal> {
    let (Atom::Is(Kind::Eff, effect), true) = literal else { return vec![literal.clone()] };
    let kinds = effect.root().and_then(|root| root.signature(algebra));
    let Some(kinds) = kinds.filter(|kinds| kinds.len() == effect.inner().len()) else {
        return vec![literal.clone()];
    };
    let parts = kinds.iter().zip(effect.inner()).map(|(&kind, part)| Atom::Is(kind, part.clone()));
    parts.flat_map(|atom| by_parts(algebra, &(atom, true))).collect()
}

/// Whether the two effects differ in one place for an effect, where one has each of the `sides`.
pub fn is_one_step(algebra: &Algebra, [from, to]: [&Pattern; 2], sides: &[Pattern; 2]) -> bool {
    if [[from, to], [to, from]].contains(&sides.each_ref()) {
        return true;
    }
    let is_alike = from.root() == to.root() && from.inner().len() == to.inner().len();
    let kinds = from.root().filter(|_| is_alike).and_then(|root| root.signature(algebra));
    let changed =
        from.inner().iter().zip(to.inner()).enumerate().filter(|(_, (old, new))| old != new);
    changed.exactly_one().is_ok_and(|(place, (old, new))| {
        kinds.is_some_and(|kinds| kinds.get(place) == Some(&Kind::Eff))
            && is_one_step(algebra, [old, new], sides)
    })
}
