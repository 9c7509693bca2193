//! Where a typing can leave the scope, no setting may be safe by claims for the scope alone.

use crate::laws;
use crate::session::Session;
use eacheck_algebra::{Condition, Law, Property, Setting, Subject};
use eacheck_evidence::{Labels, Leak, Report, Standing, Verdict};

/// Closes the [`Leak`] of a report with a second proof, or else withdraws the claims that it affects.
pub(crate) fn mend(session: &Session, report: &mut Report) {
    if !Property::all().any(|property| is_narrow(report, property)) {
        return;
    }
    if let Some(Leak::Substitution) = report.leak(session.algebra) {
        prove_over_scope(session, report);
    }
    let Some(leak) = report.leak(session.algebra) else { return };
    let withdrawn = Verdict::Unknown { reason: reason(leak) };
    for &condition in Condition::ALL {
        if is_narrow(report, Property::Condition(condition)) {
            report.conditions.insert(condition, withdrawn.clone());
        }
    }
    // A law is true of the scope all the same, so it goes only if a setting would rest on it.
    for &law in Law::ALL {
        let is_met = matches!(report.standing(Setting::Core), Standing::Met(_));
        if is_met && is_narrow(report, Property::Law(law)) {
            report.laws.insert(law, withdrawn.clone());
        }
    }
}

/// Whether the report claims it for the scope only.
pub(crate) fn is_narrow(report: &Report, property: Property) -> bool {
    report.labels(Subject::Property(property)) == Some(Labels::Scope)
}

fn prove_over_scope(session: &Session, report: &mut Report) {
    let narrow =
        Session { labels: Labels::Scope, knowledge: session.knowledge.clone(), ..*session };
    if let Verdict::Proved { proof: second, .. } = laws::verdict(&narrow, Law::Substitution)
        && let Some(Verdict::Proved { proof, .. }) = report.laws.get_mut(&Law::Substitution)
    {
        proof.over_scope = Some(Box::new(second));
    }
}

fn reason(leak: Leak) -> String {
    match leak {
        Leak::Type(rule) => format!(
            "it holds for the scope's types, but rule {} brings in others; list labels in [scope] that take them",
            rule.name
        ),
        Leak::Substitution => "it holds over the scope, but the rules survive substitution only through more; add variables or labels to [scope]".into(),
    }
}
