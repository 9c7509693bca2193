//! The table `⌈L⌉ ⊙ class`, which is all that the conditions need to know of an e-graph.

use super::Classes;
use crate::graph::{ABSENT, ClassId};
use crate::limits::Limits;
use crate::theory::Pattern;
use crate::theory::Prefixing;
use eacheck_algebra::{Algebra, Term};
use rayon::prelude::*;
use std::borrow::Cow;

/// Labels are numbered as in the theory's universe.
pub struct Prefixes<'a> {
    columns: Vec<Cow<'a, [ClassId]>>,
    is_exact: bool,
}

impl Prefixes<'_> {
    pub fn labels(&self) -> std::ops::Range<usize> {
        0..self.columns.len()
    }

    /// Whether every `e` with `⌈L⌉ ⊙ e` in some class is itself in a class and is listed here,
    /// however large it is.
    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    /// `⌈label⌉ ⊙ rest`, if that is defined and in some class.
    #[inline]
    pub fn apply(&self, label: usize, rest: ClassId) -> Option<ClassId> {
        self.columns[label].get(rest.index()).copied().filter(|&whole| whole != ABSENT)
    }

    /// Each `rest` with `⌈label⌉ ⊙ rest`.
    pub fn pairs(&self, label: usize) -> impl Iterator<Item = (ClassId, ClassId)> {
        (0..)
            .map(ClassId::at)
            .zip(self.columns[label].iter().copied())
            .filter(|&(_, whole)| whole != ABSENT)
    }
}

impl Classes<'_> {
    pub fn prefixes(&self, algebra: &Algebra, limits: &Limits) -> Prefixes<'_> {
        let labels = self.encoding.theory.universe().labels.par_iter();
        let (columns, exact): (_, Vec<bool>) =
            labels.map(|label| self.column(algebra, &algebra.single(label), limits)).unzip();
        Prefixes { columns, is_exact: self.is_exact() && exact.iter().all(|&is_exact| is_exact) }
    }

    fn column(
        &self,
        algebra: &Algebra,
        single: &Term,
        limits: &Limits,
    ) -> (Cow<'_, [ClassId]>, bool) {
        let context = algebra.prefix_context(single, self.encoding.theory.universe());
        let classes = (0..self.total()).into_par_iter().map(ClassId::at);
        // Where the rest is an argument, it is a factor of the whole and so has a class.
        match context
            .and_then(|context| self.encoding.encode(&context))
            .filter(|context| context.variables().next().is_some())
        {
            Some(Pattern::Apply(operator, args)) if args == [Pattern::Variable(0)] => {
                (self.table.column(operator).into(), true)
            }
            Some(context) => (
                classes.map(|rest| self.table.evaluate(&context, rest).unwrap_or(ABSENT)).collect(),
                true,
            ),
            None => {
                let whole = |rest| {
                    limits.check().ok()?;
                    self.class_of(&algebra.concat(single, &self.representative(rest)).ok()??)
                };
                let column: Vec<ClassId> =
                    classes.map(|rest| whole(rest).unwrap_or(ABSENT)).collect();
                let is_exact = self.is_exact()
                    && limits.check().is_ok()
                    && self.is_whole_story(algebra, single, &column);
                (column.into(), is_exact)
            }
        }
    }

    /// Whether following the cases of `concat` over all effects gives no pair that `column` lacks.
    fn is_whole_story(&self, algebra: &Algebra, single: &Term, column: &[ClassId]) -> bool {
        let view = self.table.everything();
        let relation = Prefixing::new(algebra, &self.encoding.theory.signature, single)
            .and_then(|prefixing| prefixing.relation(&view));
        let is_listed = |&(rest, whole): &(u32, u32)| {
            whole == view.overflow() || column.get(rest as usize).copied() == view.class(whole)
        };
        relation.is_some_and(|pairs| pairs.iter().all(is_listed))
    }
}
