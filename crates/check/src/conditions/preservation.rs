//! Condition 2: if `⌈L⌉ ⧀ e`, `⌈M⌉ ⊙ e' ~ e` and not `L <: M`, then `⌈L⌉ ⧀ e'`.

use super::scan::ConditionScan;
use eacheck_evidence::Witness;
use rayon::prelude::*;

pub(super) fn suspects(scan: &ConditionScan) -> Vec<Witness> {
    let lost_past = |other: usize| {
        let order = &scan.algebra.scope.sublabels;
        let is_caught = |&label: &usize| order.is_below(&scan.labels[label], &scan.labels[other]);
        let caught: u64 = scan.prefixes.labels().filter(is_caught).map(|label| 1 << label).sum();
        let losses = scan.prefixes.pairs(other).filter_map(move |(residual, effect)| {
            let lost = scan.below(effect) & !scan.below(residual) & !caught;
            (lost != 0).then_some((effect, lost, residual))
        });
        losses.flat_map(move |(effect, lost, residual)| {
            let labels = scan.prefixes.labels().filter(move |label| lost >> label & 1 == 1);
            labels.map(move |label| (effect, label, other, residual))
        })
    };
    let all: Vec<_> = scan.prefixes.labels().into_par_iter().flat_map_iter(lost_past).collect();
    let smallest = scan.smallest(all, |&(effect, label, other, residual)| {
        (effect, (scan.classes.size(residual), label, other))
    });
    let witness = |(effect, label, other, residual)| Witness::Preservation {
        label: scan.label(label),
        other: scan.label(other),
        effect: scan.effect(effect),
        rest: scan.rest(label, effect),
        residual: scan.effect(residual),
    };
    smallest.into_iter().map(witness).collect()
}
