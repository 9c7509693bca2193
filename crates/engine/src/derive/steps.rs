//! From the effects on a way to a derivation, with a rule for each step.

use crate::fuel::{Attempt, OrGiveUp};
use crate::query::{Chain, Finding, Link, Query};
use eacheck_algebra::{Signature, Term, Tree};
use itertools::Itertools;
use std::collections::HashMap;

/// How far ahead on a path a single step is looked for.
const SHORTCUT: usize = 48;
/// The fuel for looking ahead from one effect with one rule.
pub(super) const SHORTENING_PRICE: usize = 8 * SHORTCUT;

/// The best way from one place on a path to its end.
#[derive(Clone, Copy)]
struct Onward {
    steps: usize,
    /// The place that the first step leads to, and that of its rule, if it has one.
    first: Option<(usize, Option<usize>)>,
}

/// The finding that a path of single steps gives.
pub(crate) fn derived(query: &Query, signature: &Signature, path: &[Tree]) -> Attempt<Finding> {
    let path = path.iter().map(|tree| signature.decode(tree)).collect_vec();
    shortened(query, &path).map(Finding::Derived).or_give_up()
}

/// The shortest derivation that visits only effects of `path`, in their order.
pub(crate) fn shortened(query: &Query, path: &[Term]) -> Option<Chain> {
    let last_visit: HashMap<&Term, usize> = path.iter().zip(0..).collect();
    let mut onward: Vec<Option<Onward>> = vec![None; path.len()];
    *onward.last_mut()? = Some(Onward { steps: 0, first: None });
    for from in (0..path.len() - 1).rev() {
        onward[from] = onward[last_visit[&path[from]]];
        for to in (from + 1..path.len().min(from + SHORTCUT)).rev() {
            if let Some(Onward { steps, .. }) = onward[to]
                && onward[from].is_none_or(|best| steps + 1 < best.steps)
                && let Some(rule) = rule_between(query, &path[from], &path[to])
            {
                onward[from] = Some(Onward { steps: steps + 1, first: Some((to, rule)) });
            }
        }
    }
    let hops = std::iter::successors(onward[0]?.first, |&(at, _)| onward[at]?.first);
    let links = hops.map(|(to, rule)| Link { rule, to: path[to].clone() });
    Some(Chain { from: path[0].clone(), links: links.collect() })
}

fn rule_between(query: &Query, from: &Term, to: &Term) -> Option<Option<usize>> {
    let mut usable =
        query.algebra.rules.iter().enumerate().filter(|(place, _)| query.may_use(*place));
    let is_assumed =
        |old: &Term, new: &Term| query.hypotheses.iter().any(|[l, r]| l == old && r == new);
    match usable.find(|(_, rule)| rule.equation.rewrites(from, to)) {
        Some((place, _)) => Some(Some(place)),
        None => from.is_one_step_from(to, &is_assumed).then_some(None),
    }
}
