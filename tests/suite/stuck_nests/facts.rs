//! The equivalences and concatenations of a world's smallest effects.

use super::algebras::Algebra;
use super::rewriting::Rewriter;
use super::rules::term;
use super::terms::Term;
use super::worlds::World;
use itertools::Itertools;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

/// How many effects are rewritten and concatenated in each world.
const BUDGET: usize = 60;

/// Facts about classes of equivalent effects, which are numbered.
pub struct Facts {
    pub empty: usize,
    /// The effect of each label of the world.
    pub singles: Vec<usize>,
    /// For each `e`, the pairs `(a, b)` with `a ⊙ b ~ e`.
    pub splits: HashMap<usize, Vec<(usize, usize)>>,
    /// For each `(a, b)`, the `e` with `a ⊙ b ~ e`.
    pub joins: HashMap<(usize, usize), Vec<usize>>,
}

#[derive(Default)]
struct Table {
    effects: Vec<Term>,
    numbers: HashMap<Term, usize>,
    /// A union-find forest.
    parents: Vec<usize>,
    /// Sizes and numbers of the effects that are not yet visited.
    waiting: BinaryHeap<Reverse<(usize, usize)>>,
    concatenations: Vec<[usize; 3]>,
}

impl Table {
    fn class(&mut self, effect: &Term) -> usize {
        let number = *self.numbers.entry(effect.clone()).or_insert_with(|| {
            let number = self.effects.len();
            self.effects.push(effect.clone());
            self.parents.push(number);
            self.waiting.push(Reverse((effect.size(), number)));
            number
        });
        self.root(number)
    }

    fn root(&mut self, mut number: usize) -> usize {
        while self.parents[number] != number {
            self.parents[number] = self.parents[self.parents[number]];
            number = self.parents[number];
        }
        number
    }

    fn rewrite(&mut self, rewriter: &Rewriter, effect: &Term) {
        for step in rewriter.steps(effect) {
            let (from, to) = (self.class(effect), self.class(&step));
            self.parents[to] = from;
        }
    }

    fn concatenate(&mut self, rewriter: &Rewriter, a: &Term, b: &Term) {
        for whole in rewriter.concatenations(a, b) {
            let fact = [a, b, &whole].map(|effect| self.class(effect));
            self.concatenations.push(fact);
        }
    }

    fn visit(&mut self, rewriter: &Rewriter, effect: &Term) {
        self.rewrite(rewriter, effect);
        for single in &rewriter.singles {
            self.concatenate(rewriter, single, effect);
            self.concatenate(rewriter, effect, single);
        }
        if let Some((a, b)) = effect.parts.iter().filter(|part| part.is_effect()).collect_tuple() {
            self.concatenate(rewriter, a, b);
        }
    }

    fn into_facts(mut self, rewriter: &Rewriter) -> Facts {
        let found = std::mem::take(&mut self.concatenations).into_iter();
        let found = found.map(|fact| fact.map(|number| self.root(number))).unique().collect_vec();
        Facts {
            empty: self.class(&rewriter.empty),
            singles: rewriter.singles.iter().map(|single| self.class(single)).collect(),
            splits: found.iter().map(|&[a, b, whole]| (whole, (a, b))).into_group_map(),
            joins: found.iter().map(|&[a, b, whole]| ((a, b), whole)).into_group_map(),
        }
    }
}

pub fn facts(algebra: &Algebra, world: &World) -> Facts {
    let rewriter = Rewriter::new(algebra, world);
    let mut table = Table::default();
    table.class(&rewriter.empty);
    // The operators may be out of reach of the empty effect, and still link effects that are not.
    for pattern in algebra.operators.iter().map(|[.., pattern]| term(pattern)) {
        for binding in rewriter.extensions(vec![], &pattern.holes()) {
            table.class(&pattern.fill(&binding));
        }
    }
    for _ in 0..BUDGET {
        let Some(Reverse((_, number))) = table.waiting.pop() else { break };
        table.visit(&rewriter, &table.effects[number].clone());
    }
    table.into_facts(&rewriter)
}
