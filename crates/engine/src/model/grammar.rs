//! A family of effects as a grammar, so that a finite model can speak of all its members at once.

use crate::query::Family;
use crate::theory::{Interpretation, Prefixing, Tables};
use eacheck_algebra::{Algebra, Signature, Tree};
use eacheck_evidence::Element;
use indexmap::IndexSet;
use itertools::Itertools;

/// Sets of effects, of which the first holds every member of the family. It may hold more.
pub(crate) struct Grammar {
    pub sets: usize,
    pub productions: Vec<Production>,
}

/// `set` holds `tree`, with each variable taken from its source.
pub(crate) struct Production {
    pub set: usize,
    pub tree: Tree,
    /// For each variable, the set that it comes from, or none for any effect.
    pub sources: Vec<Option<usize>>,
}

impl Production {
    pub fn new(set: usize, tree: &Tree, source: impl Fn(usize) -> Option<usize>) -> Production {
        let variables: IndexSet<usize> = tree.variables().collect();
        let renumber = |old| Tree::Variable(variables.get_index_of(&old).unwrap_or_default());
        let sources = variables.iter().map(|&index| source(index)).collect();
        Production { set, tree: tree.substitute(&renumber), sources }
    }

    /// Each choice of elements for its variables.
    pub fn assignments(&self, size: usize) -> impl Iterator<Item = Vec<Element>> + use<> {
        std::iter::repeat_n(0..size as Element, self.sources.len()).multi_cartesian_product()
    }
}

impl Grammar {
    pub fn of(family: &Family, algebra: &Algebra, signature: &Signature) -> Option<Grammar> {
        match family {
            Family::One(form) | Family::Filled { form, .. } => {
                Some(Grammar::instances(&signature.encode(form)?))
            }
            Family::Prefixed(part) => {
                Some(Grammar::prefixed(&Prefixing::new(algebra, signature, part)?))
            }
            Family::Without(variable) => {
                let unused = signature.templates.get_index_of(variable)?;
                let others = signature.arities.iter().enumerate().filter(|entry| entry.0 != unused);
                let production = |(operator, &arity): (usize, &usize)| {
                    Production::new(0, &Tree::generic(operator, arity, 0), |_| Some(0))
                };
                Some(Grammar { sets: 1, productions: others.map(production).collect() })
            }
        }
    }

    pub fn instances(tree: &Tree) -> Grammar {
        Grammar { sets: 1, productions: vec![Production::new(0, tree, |_| None)] }
    }

    /// One set for each first argument that the cases of `concat` meet.
    fn prefixed(prefixing: &Prefixing) -> Grammar {
        let mut productions = Vec::new();
        for (set, results) in prefixing.results.iter().enumerate() {
            for result in results.iter().flatten() {
                productions
                    .push(Production::new(set, &result.tree, |index| result.parts[index].front));
            }
        }
        Grammar { sets: prefixing.results.len(), productions }
    }

    /// The evaluations that one pass over it takes.
    pub fn price(&self, size: usize) -> usize {
        let price = |production: &Production| {
            size.saturating_pow(production.sources.len() as u32)
                .saturating_mul(production.tree.nodes())
        };
        self.productions.iter().map(price).fold(0, usize::saturating_add)
    }

    /// For each element, whether some effect of the first set has that value.
    pub fn values(&self, tables: &Tables) -> Vec<bool> {
        let mut sets = vec![vec![false; tables.size]; self.sets];
        loop {
            let mut has_grown = false;
            for production in &self.productions {
                for values in production.assignments(tables.size) {
                    let mut sources = production.sources.iter().zip(&values);
                    if sources
                        .all(|(source, &value)| source.is_none_or(|set| sets[set][value as usize]))
                    {
                        let value = tables.value(&production.tree, &values) as usize;
                        has_grown |= !std::mem::replace(&mut sets[production.set][value], true);
                    }
                }
            }
            let is_recursive = self
                .productions
                .iter()
                .any(|production| production.sources.iter().any(Option::is_some));
            if !has_grown || !is_recursive {
                return sets.swap_remove(0);
            }
        }
    }

    /// Its operators, with repetitions.
    pub fn operators(&self) -> impl Iterator<Item = usize> {
        self.productions.iter().flat_map(|production| production.tree.operators())
    }
}
