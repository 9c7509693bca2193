//! What an e-graph holds. A [`Tree`] and a [`Word`](super::Word) are each spelt as a pattern in
//! their own way, and the e-graph does not know which it was given.

use eacheck_algebra::Tree;

/// A term of an e-graph, or a side of a rewrite.
pub(crate) type Pattern = Tree<u32>;

/// A tree is spelt as it is.
pub(crate) fn spell_tree(tree: &Tree) -> Pattern {
    tree.map_operators(&|operator| operator as u32)
}

pub(crate) fn read_tree(pattern: &Pattern) -> Tree {
    pattern.map_operators(&|operator| operator as usize)
}

/// The size of a term in the high half and its number of nodes in the low half. Counting nodes
/// keeps the cheapest term of a class finite although `concat` adds no size.
pub(crate) type Cost = u32;

pub(crate) fn cost_of_weight(weight: usize) -> Cost {
    (weight as Cost) << 16 | 1
}

pub(crate) fn size_of_cost(cost: Cost) -> usize {
    (cost >> 16) as usize
}

/// The operators of one encoding. Any beyond them is a constant about which nothing is known.
#[derive(Clone, Default)]
pub(crate) struct Operators {
    pub arities: Vec<usize>,
    pub costs: Vec<Cost>,
}

impl Operators {
    pub fn arity(&self, operator: u32) -> usize {
        self.arities.get(operator as usize).copied().unwrap_or(0)
    }

    pub fn cost(&self, operator: u32) -> Cost {
        self.costs.get(operator as usize).copied().unwrap_or(cost_of_weight(1))
    }

    pub fn size(&self, pattern: &Pattern) -> usize {
        pattern.operators().map(|operator| size_of_cost(self.cost(operator))).sum()
    }

    /// A constant that no rule mentions. What holds of it holds of any effect.
    pub fn unknown(&self, index: usize) -> Pattern {
        Pattern::Apply((self.arities.len() + index) as u32, vec![])
    }

    /// These operators, and the first `count` such constants as operators like any other.
    pub fn with_unknowns(&self, count: usize) -> Operators {
        let mut operators = self.clone();
        operators.arities.resize(self.arities.len() + count, 0);
        operators.costs.resize(self.costs.len() + count, cost_of_weight(1));
        operators
    }

    /// The pattern with such a constant for each variable.
    pub fn frozen(&self, pattern: &Pattern) -> Pattern {
        pattern.substitute(&|index| self.unknown(index))
    }

    /// The inverse of [`Operators::frozen`].
    pub fn thawed(&self, term: &Pattern) -> Pattern {
        let Pattern::Apply(operator, args) = term else { return term.clone() };
        match (*operator as usize).checked_sub(self.arities.len()) {
            Some(index) => Pattern::Variable(index),
            None => Pattern::Apply(*operator, args.iter().map(|arg| self.thawed(arg)).collect()),
        }
    }

    /// Splits a run of operators, each followed by its arguments.
    pub fn nodes<'a>(&'a self, mut words: &'a [u32]) -> impl Iterator<Item = (u32, &'a [u32])> {
        std::iter::from_fn(move || {
            let (&operator, rest) = words.split_first()?;
            let (args, rest) = rest.split_at(self.arity(operator));
            words = rest;
            Some((operator, args))
        })
    }
}
