//! A finite model as an invariant. If a nest allows an effect, its value is *allowed*. If that nest
//! does not serve the call, the value is *unserved* too. The call's own value is not unserved.

use super::goal::{Catch, Demand, Operator, TablesByCase, entries};
use crate::Element;
use crate::{Refusal, require};
use eacheck_algebra::{Algebra, Setting, TooMany, Tree};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FiniteModel {
    pub elements: Vec<String>,
    /// Each entry has a value for all choices of elements, the last argument running fastest.
    pub tables: TablesByCase<Vec<Element>>,
    /// The same for `⊙`. If that has cases, it may be undefined.
    pub concat: Vec<Option<Element>>,
    pub allowed: Vec<Element>,
    pub unserved: Vec<Element>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Set {
    Allowed,
    Unserved,
}

/// If the effect outside a handler or a lift is in one set, the effect inside is in the other.
#[derive(Clone, Copy, Debug)]
pub struct Inclusion {
    /// A handler has `x` outside and `⌈M⌉ ⊙ x` inside. A lift has them the other way round.
    pub is_lift: bool,
    pub outside: Set,
    pub inside: Set,
}

/// What T-Handling and T-Lift ask of the two sets.
pub fn inclusions(catch: Catch, setting: Setting) -> Vec<Inclusion> {
    use Set::{Allowed, Unserved};
    let handler = |outside, inside| Inclusion { is_lift: false, outside, inside };
    let lift = |outside, inside| Inclusion { is_lift: true, outside, inside };
    let mut all = vec![handler(Allowed, Allowed), lift(Allowed, Allowed)];
    all.extend(match catch {
        Catch::Not => vec![handler(Unserved, Unserved), lift(Unserved, Unserved)],
        // A finite model does not know which handler a lift uncovers, so it assumes the worst.
        Catch::Rightly => vec![lift(Allowed, Unserved)],
        Catch::Wrongly => vec![handler(Allowed, Unserved), lift(Allowed, Unserved)],
    });
    all.retain(|inclusion| setting.has_lifts() || !inclusion.is_lift);
    all
}

type Effect<'a> = Tree<Operator<&'a Vec<Element>>>;

impl FiniteModel {
    fn all(&self) -> std::ops::Range<Element> {
        0..self.elements.len() as Element
    }

    fn has(&self, set: Set, element: Element) -> bool {
        match set {
            Set::Allowed => self.allowed.contains(&element),
            Set::Unserved => self.unserved.contains(&element),
        }
    }

    fn row(&self, arguments: &[Element]) -> usize {
        arguments.iter().fold(0, |row, &argument| row * self.elements.len() + argument as usize)
    }

    fn join(&self, left: Element, right: Element) -> Option<Element> {
        self.concat[self.row(&[left, right])]
    }

    fn value(&self, effect: &Effect, variables: &[Element]) -> Option<Element> {
        let (operator, arguments) = match effect {
            Tree::Variable(index) => return Some(variables[*index]),
            Tree::Apply(operator, arguments) => (operator, arguments),
        };
        let values = arguments.iter().map(|argument| self.value(argument, variables));
        let row = self.row(&values.collect::<Option<Vec<_>>>()?);
        match operator {
            Operator::Concat => self.concat[row],
            Operator::Entry(table) => Some(table[row]),
        }
    }

    /// Its tables are full, and both sets have the subeffects of their members.
    pub(super) fn is_well_formed(&self, algebra: &Algebra) -> Result<(), Refusal> {
        let (size, is_element) = (self.elements.len(), |value| self.all().contains(value));
        let is_full = |(table, arity): (&Vec<Element>, usize)| {
            size.checked_pow(arity as u32) == Some(table.len())
                && table.iter().all(|it| self.all().contains(it))
        };
        require(entries(algebra, &self.tables)?.into_iter().all(is_full), || {
            "a table is not full".into()
        })?;
        let is_partial = !algebra.cases().is_empty();
        let fits = self.concat.iter().all(|value| value.as_ref().map_or(is_partial, is_element));
        require(size > 0 && self.concat.len() == size * size && fits, || {
            "the table of concat is not full".into()
        })?;
        for (set, part, rest) in
            itertools::iproduct!([Set::Allowed, Set::Unserved], self.all(), self.all())
        {
            let has_whole = self.join(part, rest).is_some_and(|whole| self.has(set, whole));
            require(!has_whole || self.has(set, part), || {
                "a set lacks a subeffect of a member".into()
            })?;
        }
        Ok(())
    }

    pub fn meets(
        &self,
        demand: &Demand<&Vec<Element>>,
        setting: Setting,
        budget: &mut usize,
    ) -> Result<(), Refusal> {
        let is_in = |set, effect| self.value(effect, &[]).is_some_and(|value| self.has(set, value));
        match demand {
            Demand::Equation { sides, count } => self.keeps(sides, *count, budget),
            Demand::Empty(empty) => {
                require(is_in(Set::Allowed, empty) && is_in(Set::Unserved, empty), || {
                    "it is not allowed and unserved".into()
                })
            }
            Demand::Call(call) => require(!is_in(Set::Unserved, call), || "it is unserved".into()),
            Demand::Handler(single, catch) => {
                let label =
                    self.value(single, &[]).ok_or_else(|| Refusal("it has no value".into()))?;
                let is_kept = |inclusion| self.includes(label, inclusion);
                require(inclusions(*catch, setting).into_iter().all(is_kept), || {
                    "it leads out of a set".into()
                })
            }
        }
    }

    fn keeps(
        &self,
        [left, right]: &[Effect; 2],
        count: usize,
        budget: &mut usize,
    ) -> Result<(), Refusal> {
        for values in std::iter::repeat_n(self.all(), count).multi_cartesian_product() {
            *budget = budget.checked_sub(left.nodes() + right.nodes()).ok_or(TooMany)?;
            let value = self.value(right, &values);
            require(value.is_none() || self.value(left, &values) == value, || {
                "its two sides have different values".into()
            })?;
        }
        Ok(())
    }

    fn includes(&self, label: Element, Inclusion { is_lift, outside, inside }: Inclusion) -> bool {
        let mut pairs = self.all().filter_map(|rest| Some((rest, self.join(label, rest)?)));
        pairs.all(|(rest, whole)| {
            let (outer, inner) = if is_lift { (whole, rest) } else { (rest, whole) };
            !self.has(outside, outer) || self.has(inside, inner)
        })
    }
}
