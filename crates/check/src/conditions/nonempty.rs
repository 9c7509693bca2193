//! Condition 1: never `⌈L⌉ ⧀ 0`.

use super::scan::ConditionScan;
use eacheck_evidence::Witness;

pub(super) fn suspects(scan: &ConditionScan) -> Vec<Witness> {
    let Some(empty) = scan.classes.class_of(&scan.algebra.empty) else { return vec![] };
    let below = scan.prefixes.labels().filter(|&label| scan.is_below(label, empty));
    below
        .map(|label| Witness::Nonempty { label: scan.label(label), rest: scan.rest(label, empty) })
        .collect()
}
