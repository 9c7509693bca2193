//! Replaying the evidence of a report.

use crate::error::Error;
use eacheck_algebra::{Origin, Source, limit};
use eacheck_check as check;
use eacheck_evidence::{self as evidence, Status};
use std::sync::Arc;

/// Checks each derivation, model, proof and stuck program in the JSON of one or more reports.
///
/// It searches only for a report of an earlier release, whose proofs and models it renews.
///
/// ```
/// let json = eacheck::check("extends = 'set'")?.to_json();
/// assert!(eacheck::verify(&json)?.is_accepted());
///
/// let forged = eacheck::verify(&json.replace("a ∪ a ~ a", "a ∪ a ~ a ∪ a"))?;
/// assert!(forged.refusals().iter().any(|refusal| refusal.subject == Some("removal")));
/// # Ok::<(), eacheck::Error>(())
/// ```
pub fn verify(json: &str) -> Result<Verification, Error> {
    let source = Source::new(Origin::Text("report".into()), json);
    limit::with_deep_stack(|| Verification::from_source(&source))
}

/// What became of the reports in one JSON text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verification(Vec<check::Verification>);

/// Evidence that does not show what its verdict claims.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refusal {
    /// The name of the algebra.
    pub report: String,
    /// The law, condition or setting, or `None` if the whole report is malformed.
    pub subject: Option<&'static str>,
    /// What is wrong.
    pub reason: String,
}

impl Verification {
    /// Whether nothing is refused. A bounded verdict has no evidence, and passes as it is.
    pub fn is_accepted(&self) -> bool {
        self.0.iter().all(check::Verification::is_accepted)
    }

    /// All that is refused.
    pub fn refusals(&self) -> Vec<Refusal> {
        let mut refusals = Vec::new();
        for check::Verification { name, findings, .. } in &self.0 {
            let refusal = |subject, why: &evidence::Refusal| Refusal {
                report: name.clone(),
                subject,
                reason: why.0.clone(),
            };
            refusals.extend(findings.as_ref().err().map(|why| refusal(None, why)));
            for finding in findings.iter().flatten() {
                if let Status::Refused(why) = &finding.status {
                    refusals.push(refusal(Some(finding.subject.name()), why));
                }
            }
        }
        refusals
    }

    #[doc(hidden)]
    pub fn from_source(source: &Arc<Source>) -> Result<Verification, Error> {
        check::verify_json(&source.text)
            .map(Verification)
            .map_err(|problem| Error::input(problem.in_source(source)))
    }

    #[doc(hidden)]
    pub fn findings(&self) -> &[check::Verification] {
        &self.0
    }
}
