//! What the conditions read: `⌈L⌉ ⊙ class`, and which labels are below each class.

use eacheck_algebra::{Algebra, Term};
use eacheck_engine::{Budget, ClassId, Classes, Limits, Prefixes};
use itertools::Itertools;
use std::sync::OnceLock;

pub(super) struct ConditionScan<'a> {
    pub algebra: &'a Algebra,
    pub classes: &'a Classes<'a>,
    pub prefixes: Prefixes<'a>,
    pub labels: Vec<Term>,
    pub limits: &'a Limits,
    /// Made on demand, so that `removal`, which does not need it, can start at once.
    below: OnceLock<Vec<u64>>,
}

impl<'a> ConditionScan<'a> {
    pub fn new(
        algebra: &'a Algebra,
        classes: &'a Classes,
        limits: &'a Limits,
    ) -> ConditionScan<'a> {
        let (prefixes, labels) = (classes.prefixes(algebra, limits), algebra.universe().labels);
        ConditionScan { algebra, classes, prefixes, labels, limits, below: OnceLock::new() }
    }

    /// A bit for each label with `⌈L⌉ ⧀ class`.
    pub fn below(&self, class: ClassId) -> u64 {
        let all = || {
            let mut below = vec![0; self.classes.total()];
            for label in self.prefixes.labels() {
                self.prefixes
                    .pairs(label)
                    .for_each(|(_, whole)| below[whole.index()] |= 1 << label);
            }
            below
        };
        self.below.get_or_init(all)[class.index()]
    }

    pub fn is_below(&self, label: usize, class: ClassId) -> bool {
        self.below(class) >> label & 1 == 1
    }

    /// The smallest `rest` with `⌈label⌉ ⊙ rest ~ whole`, for a label that is below it.
    pub fn rest(&self, label: usize, whole: ClassId) -> String {
        let rests = self.prefixes.pairs(label).filter(|pair| pair.1 == whole).map(|pair| pair.0);
        self.effect(rests.min_by(|&one, &other| self.classes.compare(one, other)).unwrap_or(whole))
    }

    pub fn effect(&self, class: ClassId) -> String {
        self.algebra.show(&self.classes.representative(class))
    }

    pub fn label(&self, label: usize) -> String {
        self.algebra.show(&self.labels[label])
    }

    /// The smallest suspects within the bound. `key` gives the class that the premise is about,
    /// and what to prefer among classes of one size.
    pub fn smallest<T, K: Ord>(
        &self,
        suspects: impl IntoIterator<Item = T>,
        key: impl Fn(&T) -> (ClassId, K),
    ) -> Vec<T> {
        let order = |one: &T, other: &T| {
            let ((one, first), (other, second)) = (key(one), key(other));
            let by_size = (self.classes.size(one), first).cmp(&(self.classes.size(other), second));
            by_size.then_with(|| self.classes.compare(one, other))
        };
        suspects
            .into_iter()
            .filter(|suspect| self.classes.is_listed(key(suspect).0))
            .k_smallest_by(self.limits.allows(Budget::SUSPECTS), order)
            .collect()
    }
}
