//! The model of a counterexample covers the scope. A derivation that leaves the scope and comes back
//! could make its conclusion true after all.

use crate::invariants::Invariants;
use crate::session::{Options, Session};
use crate::settings;
use eacheck_algebra::{Algebra, Condition, Property, Setting, listed};
use eacheck_engine::{Depth, Oracle};
use eacheck_evidence::{Conclusion, Counterexample, Report, Standing, Verdict};
use itertools::Itertools;

/// A counterexample that is not known to stand for any labels is one for the language of the scope's
/// labels, and a note says so. If the rules lead out of the scope there is no such language, and it goes.
pub(crate) fn mend(
    algebra: &Algebra,
    report: &mut Report,
    invariants: &Invariants,
    options: Options,
) {
    let is_in_doubt = |verdict: &Verdict| {
        verdict
            .counterexample()
            .is_some_and(|counterexample| !stands(algebra, counterexample, options))
    };
    let in_doubt = report.verdicts().filter(|(_, verdict)| is_in_doubt(verdict));
    let in_doubt = in_doubt.map(|(property, _)| property).collect_vec();
    if in_doubt.is_empty() {
        return;
    }
    if algebra.leads_out_of_scope() {
        withdraw(&in_doubt, report);
        settings::after_withdrawal(algebra, report, invariants);
    } else {
        report.notes.push(format!(
            "the violation of {} is known for the scope only, since a variable on one side of a rule can bring in other labels or types",
            listed(&in_doubt)
        ));
    }
}

fn stands(algebra: &Algebra, counterexample: &Counterexample, options: Options) -> bool {
    let claims = counterexample.instance.claims(algebra);
    let Some(conclusion) = claims.ok().and_then(|claims| claims.conclusion) else { return true };
    // A derivation has both of its ends, so it is enough that one of them keeps to the scope.
    let stays = match &conclusion {
        Conclusion::Equivalent { left, right } => {
            algebra.stays_in_scope(left) || algebra.stays_in_scope(right)
        }
        Conclusion::Subeffect { whole, .. } => algebra.stays_in_scope(whole),
        Conclusion::Defined { .. } => true,
    };
    let fails_beyond = |oracle: &mut Oracle| {
        Oracle::beyond_scope(algebra, oracle.limits()).fails(&conclusion, Depth::Normal).ok()
    };
    algebra.is_sealed() || stays || Session::new(algebra, options).finishing(fails_beyond).is_some()
}

fn withdraw(properties: &[Property], report: &mut Report) {
    let unknown = |reason: &str| Verdict::Unknown { reason: reason.into() };
    let is_algebra =
        |report: &Report| !matches!(report.standing(Setting::Core), Standing::NoAlgebra(_));
    let was_algebra = is_algebra(report);
    let withdrawn = unknown(
        "it fails over the scope, but the rules lead to labels or types beyond it, which may mend that",
    );
    for &property in properties {
        match property {
            Property::Law(law) => report.laws.insert(law, withdrawn.clone()),
            Property::Condition(condition) => {
                report.conditions.insert(condition, withdrawn.clone())
            }
        };
    }
    if is_algebra(report) && !was_algebra {
        let open = unknown("it is unknown whether this is an effect algebra");
        report.conditions.extend(Condition::ALL.iter().map(|&condition| (condition, open.clone())));
    }
}
