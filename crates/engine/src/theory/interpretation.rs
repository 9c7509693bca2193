//! Finite interpretations of a signature, and what can be computed in any of them.

use eacheck_algebra::{Algebra, Head, Signature, Term, TooMany, Tree};
use eacheck_evidence::Element;
use indexmap::IndexSet;
use itertools::Itertools;
use std::hash::Hash;

/// A value for each operator on each choice of values.
pub trait Interpretation {
    fn apply(&self, operator: usize, args: &[Element]) -> Element;

    fn value(&self, pattern: &Tree, variables: &[Element]) -> Element {
        let value = |arg| self.value(arg, variables);
        match pattern {
            Tree::Variable(index) => variables[*index],
            Tree::Apply(operator, args) => match &args[..] {
                [only] => self.apply(*operator, &[value(only)]),
                [left, right] => self.apply(*operator, &[value(left), value(right)]),
                _ => self.apply(*operator, &args.iter().map(value).collect::<Vec<_>>()),
            },
        }
    }
}

/// The tables of a model, by operator.
#[derive(Clone, Debug)]
pub struct Tables {
    pub size: usize,
    pub operations: Vec<Vec<Element>>,
}

impl Interpretation for Tables {
    fn apply(&self, operator: usize, args: &[Element]) -> Element {
        self.operations[operator][args.iter().fold(0, |row, &arg| row * self.size + arg as usize)]
    }
}

impl Tables {
    /// Whether the two sides agree for all values of their variables, if `budget` lasts.
    pub fn satisfies(
        &self,
        left: &Tree,
        right: &Tree,
        variables: usize,
        budget: &mut usize,
    ) -> Result<bool, TooMany> {
        let mut values = vec![0; variables];
        loop {
            *budget = budget.checked_sub(1).ok_or(TooMany)?;
            if self.value(left, &values) != self.value(right, &values) {
                return Ok(false);
            }
            let Some(place) = values.iter().position(|&value| value as usize + 1 < self.size)
            else {
                return Ok(true);
            };
            values[..place].fill(0);
            values[place] += 1;
        }
    }
}

/// How many applications [`reachable`] may try.
const APPLICATIONS: usize = 5_000_000;

/// The states that some effect has: the least set that is closed under `apply`. An operator for
/// which `apply` has no answer is left out. `None` if the set is too large to list.
pub fn reachable<S: Hash + Eq>(
    arities: &[usize],
    mut apply: impl FnMut(usize, &[&S]) -> Option<S>,
) -> Option<IndexSet<S>> {
    let constants = arities.iter().positions(|&arity| arity == 0);
    let mut states: IndexSet<S> = constants.filter_map(|operator| apply(operator, &[])).collect();
    let mut budget = APPLICATIONS;
    let mut newest = 0;
    while newest < states.len() {
        for (operator, &arity) in arities.iter().enumerate() {
            // Each choice of arguments is tried once, when the last of them is the newest.
            for first in 0..arity {
                let choices = (0..arity).map(|place| match place.cmp(&first) {
                    std::cmp::Ordering::Less => 0..newest,
                    std::cmp::Ordering::Equal => newest..newest + 1,
                    std::cmp::Ordering::Greater => 0..newest + 1,
                });
                for choice in choices.multi_cartesian_product() {
                    budget = budget.checked_sub(1)?;
                    let state =
                        apply(operator, &choice.iter().map(|&place| &states[place]).collect_vec());
                    states.extend(state);
                }
            }
        }
        newest += 1;
    }
    Some(states)
}

/// `left ⊙ e` as a recursion on the form of `e`, which lets an interpretation speak of every `e`.
pub struct Prefixing<'a> {
    pub arities: &'a [usize],
    /// For each first argument that the recursion meets and each operator, the result if it is defined.
    pub results: Vec<Vec<Option<Joined>>>,
}

/// What a first argument and an operator concatenate to. Each variable of `tree` stands for one of `parts`.
pub struct Joined {
    pub tree: Tree,
    pub parts: IndexSet<Part>,
}

/// The operator's argument at `place`, perhaps with one of the first arguments concatenated in front.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Part {
    pub front: Option<usize>,
    pub place: usize,
}

const UNDEFINED: Element = Element::MAX;
const FIRST_ARGUMENTS: usize = 256;

impl<'a> Prefixing<'a> {
    /// `None` if the cases of `concat` look deeper into their second argument than its root.
    pub fn new(algebra: &Algebra, signature: &'a Signature, left: &Term) -> Option<Prefixing<'a>> {
        let mut lefts = IndexSet::from([left.clone()]);
        let mut results = Vec::new();
        while let Some(left) = lefts.get_index(results.len()).cloned() {
            if !left.is_concrete() || lefts.len() > FIRST_ARGUMENTS {
                return None;
            }
            let result = |template: &Term| {
                let Some(result) = algebra.concat(&left, template).ok()? else { return Some(None) };
                let mut parts = IndexSet::new();
                let result = result.replace(&mut |term| {
                    let part = match (&term.head, &*term.args) {
                        (Head::Concat, [left, Term { head: Head::Any(place), .. }]) => {
                            Part { front: Some(lefts.insert_full(left.clone()).0), place: *place }
                        }
                        (Head::Any(place), _) => Part { front: None, place: *place },
                        _ => return None,
                    };
                    Some(Term::any(parts.insert_full(part).0))
                });
                Some(Some(Joined { tree: signature.encode(&result)?, parts }))
            };
            results.push(signature.templates.iter().map(result).collect::<Option<_>>()?);
        }
        Some(Prefixing { arities: &signature.arities, results })
    }

    /// The values of `e` and of `left ⊙ e`, for every effect `e` for which that is defined.
    pub fn relation(&self, model: &impl Interpretation) -> Option<Vec<(Element, Element)>> {
        let states = reachable(self.arities, |operator, args: &[&Vec<Element>]| {
            let value = |Joined { tree, parts }: &Joined| {
                let of_part = |part: &Part| args[part.place][part.front.map_or(0, |it| it + 1)];
                let variables = parts.iter().map(of_part).collect_vec();
                (!variables.contains(&UNDEFINED)).then(|| model.value(tree, &variables))
            };
            let own = model.apply(operator, &args.iter().map(|state| state[0]).collect_vec());
            let results =
                self.results.iter().map(|results| results[operator].as_ref().and_then(value));
            Some(std::iter::once(own).chain(results.map(|it| it.unwrap_or(UNDEFINED))).collect())
        })?;
        Some(
            states
                .iter()
                .filter(|state| state[1] != UNDEFINED)
                .map(|state| (state[0], state[1]))
                .collect(),
        )
    }
}
