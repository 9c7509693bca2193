//! From the effects on a way to a derivation, with the name of a rule for each step.

use crate::fuel::{Attempt, OrGiveUp};
use crate::query::{Finding, Query};
use eacheck_algebra::{Signature, Term, Tree};
use eacheck_evidence::{Derivation, HYPOTHESIS, Step, follows_from};
use itertools::Itertools;
use std::collections::HashMap;

/// How far ahead on a path a single step is looked for.
const SHORTCUT: usize = 48;

/// The best way from one place on a path to its end.
#[derive(Clone, Copy)]
struct Onward<'r> {
    steps: usize,
    /// The place that the first step leads to, and the name of its rule.
    first: Option<(usize, &'r str)>,
}

/// The finding that a path of single steps gives.
pub(crate) fn derived(query: &Query, signature: &Signature, path: &[Tree]) -> Attempt<Finding> {
    let path = path.iter().map(|tree| signature.decode(tree)).collect_vec();
    shortened(query, &path).map(Finding::Derived).or_give_up()
}

/// The shortest derivation that visits only effects of `path`, in their order.
pub(crate) fn shortened(query: &Query, path: &[Term]) -> Option<Derivation> {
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
    let steps =
        hops.map(|(to, rule)| Step { rule: rule.into(), to: query.algebra.show(&path[to]) });
    Some(Derivation { from: query.algebra.show(&path[0]), steps: steps.collect() })
}

fn rule_between<'q>(query: &Query<'q>, from: &Term, to: &Term) -> Option<&'q str> {
    let rules = query.algebra.rules.iter().enumerate();
    let mut usable = rules.filter(|(place, _)| query.may_use(*place)).map(|(_, rule)| rule);
    match usable.find(|rule| rule.equation.rewrites(from, to)) {
        Some(rule) => Some(&rule.name),
        None => follows_from(query.hypotheses, from, to).then_some(HYPOTHESIS),
    }
}
