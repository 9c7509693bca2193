//! Reports of earlier releases. Their evidence may use more than the language has, or cover less. Such
//! a verdict is decided again, and accepted if the kernel accepts new evidence for the same claim.

use crate::check;
use crate::session::Options;
use eacheck_algebra::{Algebra, Problem, Subject, VerdictKind};
use eacheck_engine::Limits;
use eacheck_evidence::{Finding, Report, Safety, Status, Verification};

/// Checks the output of `eacheck check --format json`, from this release or an earlier one.
pub fn verify_json(text: &str) -> Result<Vec<Verification>, Problem> {
    let mut all = eacheck_evidence::verify_json(text)?;
    for Verification { findings, earlier, .. } in &mut all {
        if let (Ok(findings), Some((report, algebra))) = (findings, earlier.take()) {
            decide_again(findings, &report, algebra);
        }
    }
    Ok(all)
}

fn decide_again(findings: &mut [Finding], old: &Report, mut algebra: Algebra) {
    let is_refused = |finding: &&mut Finding| matches!(finding.status, Status::Refused(_));
    let mut refused = findings.iter_mut().filter(is_refused).peekable();
    if refused.peek().is_none() {
        return;
    }
    algebra.scope.is_size_named = false;
    let Ok(new) = check(&algebra, Options::new(&Limits::default())) else { return };
    for finding in refused.filter(|finding| is_confirmed(finding.subject, old, &new)) {
        let assumed = match finding.subject {
            Subject::Setting(setting) => new.settings.get(&setting).map(Safety::assumes),
            Subject::Property(_) => None,
        };
        let assumed = assumed.filter(|all| !all.is_empty());
        let assuming = assumed.map(|all| format!(", assuming {}", all.join(", ")));
        finding.status = Status::Checked(format!(
            "its evidence does not replay, so it was decided again{}",
            assuming.unwrap_or_default()
        ));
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
