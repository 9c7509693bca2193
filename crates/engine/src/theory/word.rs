//! Effects as words. As a tree, the class of a union holds every way to split it. Under the
//! monoid laws it is enough to keep the nodes `generator ⊙ class`: each generator is spelt as an
//! operator with the rest of the word as its last argument, and the empty effect ends the word.

use super::pattern::Pattern;
use super::rewrites::Rewrites;
use eacheck_algebra::{MonoidLaw, Tree};
use itertools::Itertools;

/// An effect up to the monoid laws: what it concatenates, in order.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Word(pub Vec<Factor>);

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Factor {
    /// An operator that is neither `concat` nor the empty effect, with its arguments.
    Generator(usize, Vec<Word>),
    Variable(usize),
}

impl Word {
    /// The word that [`Monoid::spell`] spells so.
    pub fn read(mut pattern: &Pattern) -> Word {
        let mut factors = Vec::new();
        while let Pattern::Apply(operator, args) = pattern
            && let Some((rest, args)) = args.split_last()
        {
            factors
                .push(Factor::Generator(*operator as usize, args.iter().map(Word::read).collect()));
            pattern = rest;
        }
        if let Pattern::Variable(index) = pattern {
            factors.push(Factor::Variable(*index));
        }
        Word(factors)
    }

    /// The variables that something follows. With `is_open`, something follows the whole word.
    pub fn inner_variables(&self, is_open: bool) -> Vec<usize> {
        let within = |(place, factor): (usize, &Factor)| match factor {
            Factor::Variable(index) if is_open || place + 1 < self.0.len() => vec![*index],
            Factor::Variable(_) => vec![],
            Factor::Generator(_, args) => {
                args.iter().flat_map(|arg| arg.inner_variables(false)).collect()
            }
        };
        self.0.iter().enumerate().flat_map(within).collect()
    }
}

/// The operators of the empty effect and of `concat`.
#[derive(Clone, Copy)]
pub(crate) struct Monoid {
    pub empty: usize,
    pub concat: usize,
}

impl Monoid {
    pub fn empty(self) -> Tree {
        Tree::Apply(self.empty, vec![])
    }

    pub fn join(self, left: Tree, right: Tree) -> Tree {
        Tree::Apply(self.concat, vec![left, right])
    }

    /// Right unit, left unit, associativity.
    pub fn laws(self) -> [(Tree, Tree); 3] {
        let join = |left: &Tree, right: &Tree| self.join(left.clone(), right.clone());
        let laws = [MonoidLaw::RightUnit, MonoidLaw::LeftUnit, MonoidLaw::Associativity];
        laws.map(|law| law.sides(&self.empty(), Tree::Variable, join).into())
    }

    pub fn word(self, tree: &Tree) -> Word {
        let mut factors = Vec::new();
        self.collect_factors(tree, &mut factors);
        Word(factors)
    }

    fn collect_factors(self, tree: &Tree, factors: &mut Vec<Factor>) {
        match tree {
            Tree::Variable(index) => factors.push(Factor::Variable(*index)),
            Tree::Apply(operator, args) if [self.concat, self.empty].contains(operator) => {
                args.iter().for_each(|arg| self.collect_factors(arg, factors));
            }
            Tree::Apply(operator, args) => {
                let args = args.iter().map(|arg| self.word(arg)).collect();
                factors.push(Factor::Generator(*operator, args));
            }
        }
    }

    /// Grouped to the left, which prints without parentheses.
    pub fn tree(self, word: &Word) -> Tree {
        let factors = word.0.iter().map(|factor| factor.tree(|arg| self.tree(arg)));
        factors.reduce(|left, right| self.join(left, right)).unwrap_or(self.empty())
    }

    /// `f1 ⊙ (f2 ⊙ (… ⊙ end))`, with the arguments of the factors grouped in the same way.
    pub fn comb(self, factors: &[Factor], end: Tree) -> Tree {
        let factors =
            factors.iter().map(|factor| factor.tree(|arg| self.comb(&arg.0, self.empty())));
        factors.rev().fold(end, |rest, factor| self.join(factor, rest))
    }

    /// `None` if a variable is not at the end of its word.
    pub fn spell(self, word: &Word) -> Option<Pattern> {
        match word.0.split_last() {
            Some((Factor::Variable(index), before)) => {
                self.spell_before(before, Pattern::Variable(*index))
            }
            _ => self.spell_before(&word.0, Pattern::Apply(self.empty as u32, vec![])),
        }
    }

    fn spell_before(self, factors: &[Factor], end: Pattern) -> Option<Pattern> {
        factors.iter().rev().try_fold(end, |rest, factor| {
            let Factor::Generator(operator, args) = factor else { return None };
            let args = args.iter().map(|arg| self.spell(arg)).chain([Some(rest)]);
            Some(Pattern::Apply(*operator as u32, args.collect::<Option<_>>()?))
        })
    }

    /// Adds `left ~ right` in front of any rest, if they have no inner variable.
    pub fn add_equation(self, rewrites: &mut Rewrites, left: &Tree, right: &Tree) {
        let sides = [left, right]
            .map(|side| self.spell_before(&self.word(side).0, Pattern::Variable(usize::MAX)));
        if let Some((left, right)) = sides.iter().flatten().collect_tuple() {
            rewrites.add_equation(left, right);
        }
    }
}

impl Factor {
    fn tree(&self, argument: impl Fn(&Word) -> Tree) -> Tree {
        match self {
            Factor::Variable(index) => Tree::Variable(*index),
            Factor::Generator(operator, args) => {
                Tree::Apply(*operator, args.iter().map(argument).collect())
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MONOID: Monoid = Monoid { empty: 0, concat: 1 };

    fn label(operator: usize) -> Tree {
        Tree::Apply(operator, vec![])
    }

    #[test]
    fn grouping_and_units_do_not_show_in_a_word() {
        let left =
            MONOID.join(MONOID.join(label(2), MONOID.empty()), MONOID.join(label(3), label(4)));
        let right = MONOID.join(MONOID.join(label(2), label(3)), label(4));
        assert_eq!(MONOID.word(&left), MONOID.word(&right));
        assert_eq!(MONOID.tree(&MONOID.word(&left)), right);
    }

    #[test]
    fn a_variable_can_be_spelt_only_at_the_end() {
        let word = MONOID.word(&MONOID.join(label(2), Tree::Variable(0)));
        assert_eq!(MONOID.spell(&word).as_ref().map(Word::read), Some(word));
        let word = MONOID.word(&MONOID.join(Tree::Variable(0), label(2)));
        assert_eq!((MONOID.spell(&word), word.inner_variables(false)), (None, vec![0]));
    }
}
