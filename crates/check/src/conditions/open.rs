//! The smallest question that a condition leaves open, for a user to look into.

use crate::context::doubt::Doubt;
use crate::context::samples::Samples;
use crate::context::session::Session;
use eacheck_algebra::{Condition, Term};
use eacheck_engine::{Budget, Depth};
use eacheck_evidence::Conclusion;
use itertools::Itertools;

/// The largest effects that are asked about.
const SIZE: usize = 2;

/// The first small `⌈L⌉ ⧀ e` that has no answer. Each condition is about such questions.
pub(super) fn smallest_question(session: &Session) -> Option<(Conclusion<Term>, Doubt)> {
    let (algebra, mut oracle) = (session.algebra, session.oracle());
    let mut samples = Samples::new(algebra, &algebra.universe(), session.options.limits)?;
    oracle.refuel(Budget::OPEN_QUESTION);
    for size in 0..=SIZE {
        let effects = samples.of_size(size, &mut |_| true)?;
        for (whole, label) in effects.iter().cartesian_product(&algebra.scope.labels) {
            oracle.fuel().check().ok()?;
            let part = algebra.single(label);
            if let Err(reason) = oracle.residual(&part, whole, Depth::Normal) {
                let question = Conclusion::Subeffect { part, whole: whole.clone() };
                let doubt = Doubt::conclusion(algebra, &question, reason);
                return Some((question, doubt));
            }
        }
    }
    None
}

/// `nonempty` asks only what the empty effect allows.
pub(super) fn bears_on(
    session: &Session,
    question: &Conclusion<Term>,
    condition: Condition,
) -> bool {
    condition != Condition::Nonempty || question.effects().contains(&&session.algebra.empty)
}
