//! Condition 4: if `⌈l S⌉ ⧀ e` and `⌈l T⌉ ⧀ e`, then `S = T`.

use super::scan::ConditionScan;
use eacheck_engine::ClassId;
use eacheck_evidence::Witness;
use itertools::Itertools;
use rayon::prelude::*;

pub(super) fn suspects(scan: &ConditionScan) -> Vec<Witness> {
    let share_name =
        |&(one, other): &(usize, usize)| scan.labels[one].head == scan.labels[other].head;
    let namesakes = scan.prefixes.labels().tuple_combinations().filter(share_name).collect_vec();
    let clash = |effect: ClassId| {
        let &(label, other) = namesakes
            .iter()
            .find(|&&(one, other)| scan.is_below(one, effect) && scan.is_below(other, effect))?;
        Some((effect, label, other))
    };
    let all: Vec<_> = (0..scan.classes.total())
        .into_par_iter()
        .map(ClassId::at)
        .with_min_len(4096)
        .filter_map(clash)
        .collect();
    let witness = |(effect, label, other)| Witness::Uniqueness {
        label: scan.label(label),
        other: scan.label(other),
        effect: scan.effect(effect),
        rest: scan.rest(label, effect),
        other_rest: scan.rest(other, effect),
    };
    scan.smallest(all, |&(effect, label, other)| (effect, (label, other)))
        .into_iter()
        .map(witness)
        .collect()
}
