//! Small effects as terms, for questions that classes cannot answer because the laws are in doubt
//! or two algebras are compared.

use eacheck_algebra::{Algebra, Term, Universe};
use eacheck_engine::{Budget, Limits};
use itertools::Itertools;
use std::rc::Rc;

pub(crate) struct Samples<'a> {
    algebra: &'a Algebra,
    shapes: Vec<Term>,
    levels: Vec<Rc<[Term]>>,
    /// How many terms one size may have.
    most: usize,
}

impl<'a> Samples<'a> {
    pub fn new(algebra: &'a Algebra, universe: &Universe, limits: &Limits) -> Option<Samples<'a>> {
        let most = limits.allows(Budget::SAMPLES);
        Some(Samples { algebra, shapes: algebra.shapes(universe).ok()?, levels: Vec::new(), most })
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
            for shape in &self.shapes {
                let Some(rest) = self.levels.len().checked_sub(self.algebra.weight(shape)) else {
                    continue;
                };
                let least = usize::from(self.algebra.is_concat(shape));
                for args in choices(&self.levels, shape.arity(), rest, least) {
                    (level.len() < self.most).then(|| level.push(shape.fill(&args)))?;
                }
            }
            self.levels.push(level.into_iter().filter(|it| keep(it)).collect());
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
    if count == 0 {
        return Box::new((total == 0).then(Vec::new).into_iter());
    }
    let levels = levels.to_vec();
    let sizes = if count == 1 { total.max(least)..=total } else { least..=total };
    let usable =
        sizes.filter(|&size| levels.get(size).is_some_and(|it| !it.is_empty())).collect_vec();
    Box::new(usable.into_iter().flat_map(move |size| {
        let level = levels[size].clone();
        choices(&levels, count - 1, total - size, least).flat_map(move |earlier| {
            let level = level.clone();
            (0..level.len()).map(move |index| [&earlier[..], &level[index..=index]].concat())
        })
    }))
}
