//! From the suspects of one scan to what they show about a condition.

use super::scan::ConditionScan;
use super::{nonempty, preservation, removal, uniqueness};
use crate::context::doubt::Doubt;
use crate::context::session::Session;
use crate::counterexamples::confirm::confirm;
use eacheck_algebra::{Condition, Term};
use eacheck_engine::{Attempt, Budget, Depth, GaveUp, Oracle};
use eacheck_evidence::{Conclusion, Counterexample, Witness};

pub(super) enum Judgement {
    Violated(Box<Counterexample>),
    /// Every instance was decided, and none fails.
    Clean,
    /// An instance could not be decided.
    Doubted(Doubt),
    /// No instance that was seen fails, but there may be others.
    Inconclusive,
}

/// `depth` is how hard to try the first suspect that resists.
pub(super) fn judge(
    session: &Session,
    scan: &ConditionScan,
    condition: Condition,
    depth: Depth,
) -> Judgement {
    let suspects = match condition {
        Condition::Nonempty => Some(nonempty::suspects(scan)),
        Condition::Preservation => Some(preservation::suspects(scan)),
        Condition::Removal => removal::suspects(scan),
        Condition::Uniqueness => Some(uniqueness::suspects(scan)),
    };
    let is_exact = scan.prefixes.is_exact();
    match suspects {
        Some(suspects) if suspects.is_empty() && is_exact => Judgement::Clean,
        Some(suspects) if !suspects.is_empty() => {
            let judged =
                session.finishing(|oracle| match among(oracle, &suspects, is_exact, depth) {
                    Judgement::Doubted(_) | Judgement::Inconclusive
                        if oracle.limits().reached().is_some() =>
                    {
                        None
                    }
                    judgement => Some(judgement),
                });
            judged.unwrap_or(Judgement::Inconclusive)
        }
        _ => Judgement::Inconclusive,
    }
}

/// Where classes are not exact, most suspects are only equivalences that have not been derived
/// yet. So a small model of a failed conclusion is looked for first, among all of them.
fn among(oracle: &mut Oracle, suspects: &[Witness], is_exact: bool, depth: Depth) -> Judgement {
    let algebra = oracle.algebra();
    oracle.refuel(if depth == Depth::Glance {
        Budget::GLANCE_AT_SUSPECTS
    } else {
        Budget::CONFIRMATION
    });
    let mut resisting = Vec::new();
    for (place, suspect) in suspects.iter().enumerate() {
        let Ok(claims) = suspect.claims(algebra) else { continue };
        if oracle.fuel().check().is_err() {
            break;
        }
        let is_likely = is_exact
            || claims.conclusion.iter().all(|conclusion| fails_at_a_glance(oracle, conclusion));
        match is_likely.then(|| confirm(oracle, suspect, place == 0 && is_exact, Depth::Normal)) {
            Some(Ok(counterexample)) => return Judgement::Violated(Box::new(counterexample)),
            _ => resisting.extend(claims.conclusion.map(|conclusion| (suspect, conclusion))),
        }
    }
    if depth == Depth::Glance {
        return Judgement::Inconclusive;
    }
    oracle.refuel(Budget::CONFIRMATION);
    let mut judgement = Judgement::Inconclusive;
    for (suspect, conclusion) in resisting {
        if oracle.fuel().check().is_err() {
            break;
        }
        let reason = match holds(oracle, &conclusion) {
            Ok(true) => continue,
            Ok(false) => GaveUp::NothingFound,
            Err(reason) => reason,
        };
        match confirm(oracle, suspect, false, depth) {
            Ok(counterexample) => return Judgement::Violated(Box::new(counterexample)),
            Err(later) if matches!(judgement, Judgement::Inconclusive) => {
                judgement =
                    Judgement::Doubted(Doubt::conclusion(algebra, &conclusion, reason.or(later)));
            }
            Err(_) => {}
        }
    }
    judgement
}

fn fails_at_a_glance(oracle: &mut Oracle, conclusion: &Conclusion<Term>) -> bool {
    matches!(conclusion, Conclusion::Defined { .. })
        || oracle.fails(conclusion, Depth::Glance).is_ok()
}

fn holds(oracle: &mut Oracle, conclusion: &Conclusion<Term>) -> Attempt<bool> {
    match conclusion {
        Conclusion::Equivalent { left, right } => oracle.equivalent(left, right, Depth::Normal),
        Conclusion::Subeffect { part, whole } => {
            Ok(oracle.residual(part, whole, Depth::Normal)?.is_some())
        }
        Conclusion::Defined { .. } => Ok(false),
    }
}
