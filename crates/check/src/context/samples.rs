//! Small effects as terms, for questions that classes cannot answer because the laws are in doubt
//! or two algebras are compared.

use eacheck_algebra::{Algebra, Term, Universe, splits};
use eacheck_engine::{Budget, Limits};
use itertools::Itertools;
use std::rc::Rc;

pub(crate) struct Samples<'a> {
    algebra: &'a Algebra,
    templates: Vec<Term>,
    levels: Vec<Rc<[Term]>>,
    /// How many terms one size may have.
    most: usize,
}

impl<'a> Samples<'a> {
    pub fn new(algebra: &'a Algebra, universe: &Universe, limits: &Limits) -> Option<Samples<'a>> {
        let most = limits.allows(Budget::SAMPLES);
        Some(Samples {
            algebra,
            templates: algebra.templates(universe).ok()?,
            levels: Vec::new(),
            most,
        })
    }

    /// The effects of one size, or `None` if there are too many. One that `keep` turns down is
    /// left out, and so are the larger ones that would be made of it. The empty effect is never an
    /// argument of a `concat` constructor.
    pub fn of_size(
        &mut self,
        size: usize,
        keep: &mut dyn FnMut(&Term) -> bool,
    ) -> Option<Rc<[Term]>> {
        while self.levels.len() <= size {
            let mut level = Vec::new();
            for template in &self.templates {
                let Some(rest) = self.levels.len().checked_sub(self.algebra.weight(template))
                else {
                    continue;
                };
                let least = usize::from(self.algebra.is_concat(template));
                for args in choices(&self.levels, template.arity(), rest, least) {
                    if level.len() == self.most {
                        return None;
                    }
                    level.push(template.fill(&args));
                }
            }
            self.levels.push(level.into_iter().filter(|effect| keep(effect)).collect());
        }
        Some(self.levels[size].clone())
    }

    /// All ways to choose `count` effects whose sizes add up to `total` and are at most `most`.
    pub fn tuples(
        &mut self,
        count: usize,
        total: usize,
        most: usize,
        keep: &mut dyn FnMut(&Term) -> bool,
    ) -> Option<Choices> {
        self.of_size(total.min(most), keep)?;
        Some(choices(&self.levels[..=total.min(most)], count, total, 0))
    }
}

pub(crate) type Choices = Box<dyn Iterator<Item = Vec<Term>>>;

/// `count` terms from `levels`, each of size `least` or more, with sizes that add up to `total`.
fn choices(levels: &[Rc<[Term]>], count: usize, total: usize, least: usize) -> Choices {
    let usable = (least..levels.len()).filter(|&size| !levels[size].is_empty()).collect();
    let levels = levels.to_vec();
    Box::new(splits(count, total, usable).flat_map(move |sizes| {
        let terms = |&size: &usize| {
            let level = levels[size].clone();
            (0..level.len()).map(move |index| level[index].clone())
        };
        // The last term is the smallest first, so that a counterexample ends simply.
        sizes.iter().rev().map(terms).multi_cartesian_product()
    }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use eacheck_algebra::toy::{rows, unions};

    fn counts(algebra: &Algebra, keep: &mut dyn FnMut(&Term) -> bool) -> Vec<usize> {
        let mut samples = Samples::new(algebra, &algebra.universe(), &Limits::default()).unwrap();
        (0..=4).map(|size| samples.of_size(size, keep).unwrap().len()).collect()
    }

    #[test]
    fn rows_are_words_and_unions_are_trees_without_the_empty_effect() {
        assert_eq!(counts(&rows("", "'A', 'B'"), &mut |_| true), [1, 2, 4, 8, 16]);
        assert_eq!(counts(&unions("", "'A'"), &mut |_| true), [1, 1, 1, 2, 5]);
    }

    #[test]
    fn nothing_is_built_on_an_effect_that_is_turned_down() {
        let algebra = rows("", "'A', 'B'");
        let mut keep = |effect: &Term| algebra.show(effect) != "<B | <>>";
        assert_eq!(counts(&algebra, &mut keep), [1, 1, 2, 4, 8]);
    }
}
