//! Reports of earlier releases. The kernel replays their derivations and stuck programs as they are.
//! It has no checker for their proofs, so each gets new evidence for the same claim.

use crate::check::check;
use crate::context::proofs::Proofs;
use crate::context::session::Options;
use crate::counterexamples::refute::Refutation;
use crate::settings::invariants;
use eacheck_algebra::{Algebra, Kind, Law, Property, Setting, Subject, VerdictKind, limit};
use eacheck_engine::Limits;
use eacheck_evidence::invariant::Assumption;
use eacheck_evidence::{
    Counterexample, Finding, Labels, Report, Safety, Status, Verdict, missing_label, verify,
};
use std::collections::HashMap;

const PROVED: &str = "its proof is an earlier release's, so the claim was proved again";
const EXTENDED: &str = "its derivations were replayed, and its model was checked again";
const DECIDED: &str = "its evidence does not replay, so it was decided again";

pub(super) fn verify_earlier(mut report: Report, mut algebra: Algebra) -> Vec<Finding> {
    // A label that joined the scope brought its shape with it.
    let joined = algebra.scope.labels.get(algebra.language.labels.len()..).unwrap_or_default();
    algebra.language = algebra.language.including(joined);
    let (limits, old) = (Limits::default(), report.clone());
    let done = limit::with_deep_stack(|| renew(&mut report, &algebra, &limits));
    let mut findings = verify(&report, &algebra);
    for Finding { subject, status } in &mut findings {
        if let (Status::Checked(what), Some(done)) = (status, done.get(subject)) {
            *what = format!("{done}: {what}");
        }
    }
    decide_again(&mut findings, &old, algebra, &limits);
    findings
}

/// Puts new evidence into `report` where it is found, and says what was done for each verdict.
fn renew(
    report: &mut Report,
    algebra: &Algebra,
    limits: &Limits,
) -> HashMap<Subject, &'static str> {
    let laws = report.laws.iter_mut().map(|(&law, verdict)| (Property::Law(law), verdict));
    let conditions =
        report.conditions.iter_mut().map(|(&it, verdict)| (Property::Condition(it), verdict));
    let mut done = HashMap::new();
    for (property, verdict) in laws.chain(conditions) {
        let renewed = match verdict {
            Verdict::Proved { labels, .. } => {
                proved(algebra, property, *labels, limits).map(|it| (it, PROVED))
            }
            Verdict::Violated { counterexample } => {
                refuted(algebra, counterexample, limits).map(|it| (it, EXTENDED))
            }
            Verdict::Holds { .. } | Verdict::Unknown { .. } => None,
        };
        if let Some((new, what)) = renewed {
            *verdict = new;
            done.insert(Subject::Property(property), what);
        }
    }
    for &setting in Setting::ALL {
        let is_proved = report.proves_needs(algebra, setting);
        if let Some(safety @ Safety::Safe { invariant: None, .. }) =
            report.settings.get_mut(&setting)
        {
            done.extend(
                renew_safety(safety, algebra, setting, is_proved, limits)
                    .map(|it| (Subject::Setting(setting), it)),
            );
        }
    }
    done
}

fn proved(
    algebra: &Algebra,
    property: Property,
    claimed: Labels,
    limits: &Limits,
) -> Option<Verdict> {
    let enough = [Labels::Any, Labels::Scope].into_iter().filter(|&labels| labels >= claimed);
    enough
        .into_iter()
        .find_map(|labels| Proofs::new(labels).attempt(algebra, property, limits).ok())
}

fn refuted(algebra: &Algebra, old: &Counterexample, limits: &Limits) -> Option<Verdict> {
    let claims = old.instance.claims(algebra).ok()?;
    let universe = claims.check_premises(algebra, &old.derivations).ok()?;
    let (conclusion, model) = claims.conclusion.zip(old.model.clone())?;
    let found = |labels| {
        Refutation::new(algebra, &conclusion, Some(&model), &universe, labels, limits).ok()
    };
    let Refutation { labels, model, proof } = found(Labels::Any).or_else(|| found(old.labels))?;
    let counterexample =
        Counterexample { labels, model: Some(model), proof: Some(proof), ..old.clone() };
    Some(Verdict::Violated { counterexample: counterexample.into() })
}

/// Such a claim did not say what it assumes. If its needs no longer show it, an invariant may.
fn renew_safety(
    safety: &mut Safety,
    algebra: &Algebra,
    setting: Setting,
    is_proved: bool,
    limits: &Limits,
) -> Option<&'static str> {
    let Safety::Safe { size, assumes, .. } = safety else { return None };
    *assumes = Assumption::all_of(&algebra.language).into_iter().map(Assumption::name).collect();
    if is_proved || size.is_some() {
        return None;
    }
    *safety = invariants::safety(algebra, setting, Options::new(limits))?;
    Some(PROVED)
}

/// What is still refused stands if a new check comes to the same verdict.
fn decide_again(findings: &mut [Finding], old: &Report, mut algebra: Algebra, limits: &Limits) {
    let is_refused = |finding: &&mut Finding| matches!(finding.status, Status::Refused(_));
    let mut refused = findings.iter_mut().filter(is_refused).peekable();
    if refused.peek().is_none() {
        return;
    }
    algebra.scope.is_size_named = false;
    let Ok(new) = check(&algebra, Options::new(limits)) else { return };
    for finding in refused {
        if is_confirmed(finding.subject, old, &new) {
            finding.status = Status::Checked(DECIDED.into());
        } else if holds_without_type_variables(finding.subject, old, &algebra, limits) {
            finding.status =
                Status::Checked(format!("{PROVED}, for the scope without type variables"));
        } else if let (Subject::Property(_), VerdictKind::Proved) =
            (finding.subject, old.kind(finding.subject))
        {
            let why = format!(
                "its proof is an earlier release's, and a new check says {}",
                new.kind(finding.subject)
            );
            finding.status = Status::Refused(eacheck_evidence::Refusal(why));
        }
    }
}

/// A bounded verdict has no evidence, so nothing confirms it and it confirms nothing.
fn is_confirmed(subject: Subject, old: &Report, new: &Report) -> bool {
    use VerdictKind::{Proved, Safe, Unsafe, Violated};
    matches!(old.kind(subject), Proved | Violated | Safe | Unsafe)
        && old.kind(subject) == new.kind(subject)
        && new.bound(subject).is_none()
        && old.labels(subject) <= new.labels(subject)
}

/// A claim for the scope did not speak of labels such as `Writer τ1`, unless it was of `substitution`.
fn holds_without_type_variables(
    subject: Subject,
    old: &Report,
    algebra: &Algebra,
    limits: &Limits,
) -> bool {
    let Subject::Property(property) = subject else { return false };
    let mut narrow = algebra.clone();
    narrow.language.polymorphic.retain(|&kind| kind != Kind::Typ);
    let is_shown = |verdict| matches!(verdict, Verdict::Proved { labels, proof } if proof.check(&narrow, property, labels).is_ok());
    matches!(old.verdict(property), Some(Verdict::Proved { labels: Labels::Scope, .. }))
        && property != Property::Law(Law::Substitution)
        && !matches!(property, Property::Condition(it) if missing_label(algebra, it).is_some())
        && Proofs::new(Labels::Scope).attempt(&narrow, property, limits).is_ok_and(is_shown)
}
