//! Condition 3: if `⌈L⌉ ⊙ e1 ~ ⌈L1⌉ ⊙ … ⊙ ⌈Ln⌉ ⊙ ⌈L⌉ ⊙ e2` and no `Li` is `L`, then
//! `e1 ~ ⌈L1⌉ ⊙ … ⊙ ⌈Ln⌉ ⊙ e2`.
//!
//! Instead of listing `L1 … Ln`, start from the pairs `(⌈L⌉ ⊙ e2, e2)` and close them under
//! putting another label in front of both. The condition fails where a class that starts with `L`
//! has two partners.

use super::scan::ConditionScan;
use eacheck_engine::ClassId;
use eacheck_evidence::Witness;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

/// An effect with `L` in it, and the same effect without.
#[derive(Clone, Copy)]
struct Pair {
    with: ClassId,
    /// `None` is an effect that is in no listed class, or is undefined.
    without: Option<ClassId>,
    /// The label in front, and the pair behind it.
    origin: Option<(u8, u32)>,
}

/// `None` if there are too many pairs to go through.
pub(super) fn suspects(scan: &ConditionScan) -> Option<Vec<Witness>> {
    let by_label = scan.prefixes.labels().into_par_iter().map(|label| suspects_for(scan, label));
    let all = by_label.collect::<Option<Vec<_>>>()?.into_iter().flatten();
    Some(
        scan.smallest(all, |(effect, rank, _)| (*effect, *rank))
            .into_iter()
            .map(|(.., witness)| witness)
            .collect(),
    )
}

/// The class that a suspect is about, what to rank it by, and the suspect.
type Ranked = (ClassId, [usize; 3], Witness);

fn suspects_for(scan: &ConditionScan, label: usize) -> Option<Vec<Ranked>> {
    let Removals { pairs, clashes, .. } = close(scan, label)?;
    let origins = |pair: Pair| {
        std::iter::successors(Some(pair), |later| Some(pairs[later.origin?.1 as usize]))
    };
    let size = |pair: Pair| pair.without.map(|class| scan.classes.size(class));
    let ranked = |(start, other): (Pair, Pair)| {
        let is_reversed = other.origin.is_none() && size(other) > size(start);
        let (start, other) = if is_reversed { (other, start) } else { (start, other) };
        let before: Vec<String> =
            origins(other).filter_map(|step| Some(scan.label(step.origin?.0.into()))).collect();
        let (e1, e2) = (scan.effect(start.without?), scan.effect(origins(other).last()?.without?));
        Some((
            start.with,
            [before.len(), size(start)? + size(other).unwrap_or(0), label],
            Witness::Removal { label: scan.label(label), before, e1, e2 },
        ))
    };
    let smallest = scan
        .smallest(clashes, |&(start, other)| (start.with, (origins(other).count(), size(other))));
    Some(smallest.into_iter().filter_map(ranked).collect())
}

/// All pairs, and each clash of a starting pair with another for the same class.
fn close(scan: &ConditionScan, label: usize) -> Option<Removals> {
    let mut removals = Removals { first: vec![0; scan.classes.total()], ..Removals::default() };
    for (rest, whole) in scan.prefixes.pairs(label) {
        removals.insert(Pair { with: whole, without: Some(rest), origin: None });
    }
    let mut next = 0;
    while let Some(&pair) = removals.pairs.get(next) {
        let is_stopped = next % 65_536 == 65_535 && scan.limits.check().is_err();
        if is_stopped || removals.others.len() > 4 * removals.first.len() + 100_000 {
            return None;
        }
        for other in scan.prefixes.labels().filter(|&other| other != label) {
            if let Some(with) = scan.prefixes.apply(other, pair.with) {
                let without = pair.without.and_then(|rest| scan.prefixes.apply(other, rest));
                removals.insert(Pair { with, without, origin: Some((other as u8, next as u32)) });
            }
        }
        next += 1;
    }
    Some(removals)
}

#[derive(Default)]
struct Removals {
    pairs: Vec<Pair>,
    /// For each class, one more than the place of its first pair. Most classes have no other.
    first: Vec<u32>,
    others: FxHashSet<(ClassId, Option<ClassId>)>,
    clashes: Vec<(Pair, Pair)>,
}

impl Removals {
    fn insert(&mut self, pair: Pair) {
        match self.first[pair.with.index()].checked_sub(1).map(|place| self.pairs[place as usize]) {
            None => self.first[pair.with.index()] = self.pairs.len() as u32 + 1,
            Some(first)
                if first.without == pair.without
                    || !self.others.insert((pair.with, pair.without)) =>
            {
                return;
            }
            Some(first) => self.clashes.extend(first.origin.is_none().then_some((first, pair))),
        }
        self.pairs.push(pair);
    }
}
