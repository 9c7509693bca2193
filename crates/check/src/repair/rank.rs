//! How many of an algebra's equivalences a weaker algebra keeps, counted on small effects.

use crate::context::samples::Samples;
use eacheck_algebra::{Algebra, Term};
use eacheck_engine::{Classes, Depth, Knowledge, Limits, Oracle, Reach};
use itertools::Itertools;

/// About how many effects are compared.
const EFFECTS: usize = 3_000;

/// The effects to count on, smallest first, and how the original groups them.
pub(super) struct Yardstick {
    effects: Vec<Term>,
    pub size: usize,
    pub original: Partition,
}

/// For each effect, the first one that it is known to be equivalent to.
#[derive(Clone, PartialEq)]
pub(super) struct Partition(Vec<usize>);

impl Partition {
    /// The number of pairs of equivalent effects.
    pub fn pairs(&self) -> usize {
        self.0.iter().counts().values().map(|count| count * (count - 1) / 2).sum()
    }

    /// Whether it has every equivalence that `other` has.
    pub fn includes(&self, other: &Partition) -> bool {
        other.0.iter().enumerate().all(|(effect, &first)| self.0[effect] == self.0[first])
    }
}

impl Yardstick {
    /// Every effect of size 2 or less, and the concatenations of a few generators.
    pub fn new(algebra: &Algebra, limits: &Limits) -> Option<Yardstick> {
        let mut samples = Samples::new(algebra, &algebra.universe(), limits)?;
        let levels = (0..=2).map_while(|size| samples.of_size(size, &mut |_| true)).collect_vec();
        let generators = levels.get(1)?;
        let sides =
            algebra.rules.iter().flat_map(|rule| [&rule.equation.left, &rule.equation.right]);
        let wanted = sides
            .map(|side| side.subterms().filter(|part| part.args.is_empty()).count())
            .fold(3, usize::max);
        let size = (3..=wanted)
            .take_while(|&length| generators.len().saturating_pow(length as u32) <= EFFECTS)
            .last()
            .unwrap_or(2);
        let words = (3..=size).flat_map(|length| {
            std::iter::repeat_n(generators.iter().cloned(), length).multi_cartesian_product()
        });
        let small = levels.iter().flat_map(|level| level.iter().take(EFFECTS).cloned());
        let effects = small
            .chain(words.filter_map(|word| algebra.concat_all(&word).ok()?))
            .unique()
            .collect_vec();
        let mut yardstick =
            Yardstick { original: Partition(vec![0; effects.len()]), effects, size };
        yardstick.original = yardstick.partition(algebra, limits)?;
        Some(yardstick)
    }

    /// The equivalences of the original that `algebra` has too.
    pub fn partition(&self, algebra: &Algebra, limits: &Limits) -> Option<Partition> {
        let knowledge = Knowledge::new(algebra, algebra.universe(), limits).ok()?;
        let classes = Classes::sketch(&knowledge, self.size, Reach::Bound, limits);
        let mut firsts = std::collections::HashMap::new();
        let first = |(place, effect)| match classes.class_of(effect) {
            Some(class) => *firsts.entry((class, self.original.0[place])).or_insert(place),
            None => place,
        };
        Some(Partition(self.effects.iter().enumerate().map(first).collect()))
    }

    /// A smallest equivalence of the original that certainly fails in `algebra`.
    pub fn given_up(
        &self,
        algebra: &Algebra,
        partition: &Partition,
        limits: &Limits,
    ) -> Option<(String, String)> {
        let mut oracle = Oracle::new(algebra, algebra.universe(), limits);
        let lost = self
            .original
            .0
            .iter()
            .enumerate()
            .filter(|&(place, &first)| partition.0[place] != partition.0[first]);
        let mut pairs =
            lost.take(50).map(|(place, &first)| (&self.effects[place], &self.effects[first]));
        let (one, other) =
            pairs.find(|(one, other)| oracle.equivalent(one, other, Depth::Normal) == Ok(false))?;
        Some((algebra.show(one), algebra.show(other)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_partition_counts_its_pairs_and_includes_the_finer_ones() {
        let [coarse, fine, across] =
            [[0, 0, 0, 3], [0, 0, 2, 3], [0, 1, 2, 2]].map(|firsts| Partition(firsts.into()));
        assert_eq!([&coarse, &fine, &across].map(Partition::pairs), [3, 1, 1]);
        assert!(coarse.includes(&fine) && !fine.includes(&coarse) && !coarse.includes(&across));
    }
}
