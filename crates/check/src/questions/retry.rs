//! Other scopes for a question that was left open. A yes over one of them is a yes, so `ask` and `run`
//! confirm what a check found there.

use crate::check::over_final_scope;
use crate::context::session::Options;
use crate::picks::{joined, over_fresh_labels};
use eacheck_algebra::{Algebra, Term, limit};
use eacheck_engine::Limits;
use itertools::Itertools;
use rayon::ThreadPoolBuilder;
use std::iter;

/// The scopes that a check may grow into, for a question on `terms`. The one that it does grow into
/// takes a whole check to find, so it comes last.
pub(crate) fn wider_scopes<'a>(
    algebra: &'a Algebra,
    terms: &'a [Term],
    limits: &'a Limits,
) -> impl Iterator<Item = Algebra> + 'a {
    let may_grow = !algebra.scope.is_closed && !algebra.keeps_to_its_labels();
    let scopes = may_grow.then(|| {
        let first = joined(algebra);
        let fresh = over_fresh_labels(&first).collect_vec();
        iter::once(first)
            .chain(fresh)
            .chain(iter::once_with(|| as_checked(algebra, limits)).flatten())
    });
    let wider =
        scopes.into_iter().flatten().filter(|wide| wide.scope.labels != algebra.scope.labels);
    wider.unique_by(|wide| wide.scope.labels.clone()).map(|wide| wide.declaring(terms))
}

/// On one thread, as all the work on a question is.
fn as_checked(algebra: &Algebra, limits: &Limits) -> Option<Algebra> {
    let thread =
        ThreadPoolBuilder::new().num_threads(1).stack_size(limit::STACK_BYTES).build().ok()?;
    Some(thread.install(|| over_final_scope(algebra, Options::new(limits), |_, _, _| ()).0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use eacheck_algebra::toy::rows;

    fn labels(rule: &str, terms: &[Term]) -> Vec<String> {
        let (algebra, limits) = (rows(&format!("rule = '{rule}'"), "'Exc'"), Limits::default());
        let scopes = wider_scopes(&algebra, terms, &limits);
        scopes.flat_map(|wide| wide.scope_definition().labels).collect()
    }

    #[test]
    fn a_question_gets_more_labels_only_if_the_rules_lead_there_and_its_names_fit() {
        assert!(labels("<L | <M | r>> ~ <M | <L | r>>", &[]).is_empty());
        assert!(labels("<L | r> ~ <M | r>", &[]).contains(&"Exc2".into()));
        let clash = rows("", "'Exc2 Int'").scope.labels;
        assert!(!labels("<L | r> ~ <M | r>", &clash).contains(&"Exc2".into()));
    }
}
