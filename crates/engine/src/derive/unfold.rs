//! Putting the derivation of each lemma in its place, so that only rules are left.

use super::lemmas::Equation;
use super::overlaps::{Substitution, replaced};
use crate::fuel::{Attempt, Fuel, OrGiveUp};
use crate::theory::Pattern;
use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;
use std::collections::HashMap;
use std::rc::Rc;

pub(super) struct Unfolder<'e> {
    equations: &'e [Equation],
    unfolded: HashMap<usize, Rc<Vec<Pattern>>>,
}

/// One application of an equation.
struct Application<'p> {
    equation: usize,
    is_reversed: bool,
    /// The part that is rewritten.
    part: &'p Pattern,
    values: Substitution<'p>,
}

impl<'e> Unfolder<'e> {
    pub fn new(equations: &'e [Equation]) -> Unfolder<'e> {
        Unfolder { equations, unfolded: HashMap::new() }
    }

    /// Each step of `path` is by one of the first `usable` equations. No term comes twice in the result.
    pub fn unfold(
        &mut self,
        path: &[Pattern],
        usable: usize,
        fuel: &mut Fuel,
    ) -> Attempt<Vec<Pattern>> {
        let mut terms = IndexSet::<_, FxBuildHasher>::from_iter(path.first().cloned());
        for (from, to) in path.iter().tuple_windows().filter(|(from, to)| from != to) {
            for term in self.step(from, to, usable, fuel)? {
                let (place, _) = terms.insert_full(term);
                terms.truncate(place + 1);
            }
        }
        Ok(terms.into_iter().collect())
    }

    /// The terms after `from`, up to `to`.
    fn step(
        &mut self,
        from: &Pattern,
        to: &Pattern,
        usable: usize,
        fuel: &mut Fuel,
    ) -> Attempt<Vec<Pattern>> {
        let found = (0..usable).find_map(|equation| self.application(equation, from, to));
        let Application { equation, is_reversed, part, values } = found.or_give_up()?;
        if self.equations[equation].path.is_empty() {
            return Ok(vec![to.clone()]);
        }
        if !self.unfolded.contains_key(&equation) {
            let path = self.unfold(&self.equations[equation].path, equation, fuel)?;
            self.unfolded.insert(equation, Rc::new(path));
        }
        // A variable that occurs only on the way may stand for anything.
        let any = part.parts().find(|part| part.args().is_empty()).unwrap_or(part);
        let mut terms = Vec::new();
        for term in self.unfolded[&equation].iter() {
            let term = term.substitute(&|index| values.get(index).unwrap_or(any).clone());
            terms.push(replaced(from, part, &term));
            fuel.spend(from.nodes() + term.nodes())?;
        }
        if is_reversed {
            terms.reverse();
        }
        Ok(terms.split_off(1))
    }

    fn application<'p>(
        &self,
        equation: usize,
        from: &'p Pattern,
        to: &'p Pattern,
    ) -> Option<Application<'p>> {
        let [left, right] = &self.equations[equation].sides;
        for (is_reversed, [source, target]) in [(false, [left, right]), (true, [right, left])] {
            let mut values = Substitution::default();
            if values.matches(source, from) && values.matches(target, to) {
                return Some(Application { equation, is_reversed, part: from, values });
            }
        }
        match (from, to) {
            (Pattern::Apply(operator, args), Pattern::Apply(other, others))
                if operator == other =>
            {
                let changed = args.iter().zip(others).filter(|(old, new)| old != new);
                let (old, new) = changed.exactly_one().ok()?;
                self.application(equation, old, new)
            }
            _ => None,
        }
    }
}
