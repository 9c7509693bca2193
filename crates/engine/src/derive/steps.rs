//! From the effects on a way to a derivation, with the name of a rule for each step.

use crate::query::Query;
use eacheck_algebra::{Rule, Term};
use eacheck_evidence::{Derivation, Step};
use itertools::Itertools;
use std::collections::HashMap;

/// How far ahead on a path a single step is looked for.
const SHORTCUT: usize = 48;

/// The best way from one place on a path to its end.
#[derive(Clone, Copy)]
struct Onward<'r> {
    steps: usize,
    /// The place that the first step leads to, and its rule.
    first: Option<(usize, &'r Rule)>,
}

/// The shortest derivation that visits only effects of `path`, in their order.
pub(crate) fn shortened(query: &Query, path: &[Term]) -> Option<Derivation> {
    let (algebra, rules) = (query.algebra, query.usable_rules().collect_vec());
    let last_visit: HashMap<&Term, usize> = path.iter().zip(0..).collect();
    let mut onward: Vec<Option<Onward>> = vec![None; path.len()];
    *onward.last_mut()? = Some(Onward { steps: 0, first: None });
    for from in (0..path.len() - 1).rev() {
        onward[from] = onward[last_visit[&path[from]]];
        for to in (from + 1..path.len().min(from + SHORTCUT)).rev() {
            if let Some(Onward { steps, .. }) = onward[to]
                && onward[from].is_none_or(|best| steps + 1 < best.steps)
                && let Some(rule) =
                    rules.iter().find(|rule| rule.equation.rewrites(&path[from], &path[to]))
            {
                onward[from] = Some(Onward { steps: steps + 1, first: Some((to, rule)) });
            }
        }
    }
    let hops = std::iter::successors(onward[0]?.first, |&(at, _)| onward[at]?.first);
    let steps =
        hops.map(|(to, rule)| Step { rule: rule.name.clone(), to: algebra.show(&path[to]) });
    Some(Derivation { from: algebra.show(&path[0]), steps: steps.collect() })
}
