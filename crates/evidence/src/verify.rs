//! Checking a whole report: each piece of evidence, and that the verdicts fit together.

use crate::labels::Labels;
use crate::report::{FORMAT, Report, Safety, Standing, Verdict};
use crate::{Refusal, missing_label, require};
use eacheck_algebra::{
    Algebra, Problem, Property, ScopeDefinition, Setting, Subject, counted, limit,
};

/// What became of one verdict.
#[derive(Clone, Debug)]
pub struct Finding {
    pub subject: Subject,
    pub status: Status,
}

#[derive(Clone, Debug)]
pub enum Status {
    /// Its evidence was replayed, which is said in a few words.
    Checked(String),
    /// It is of a kind that has no evidence, for the given reason.
    NoEvidence(&'static str),
    Refused(Refusal),
}

/// What became of one report in a JSON file.
#[derive(Clone, Debug)]
pub struct Verification {
    pub name: String,
    /// As the report gives it, if it does.
    pub scope: Option<ScopeDefinition>,
    /// A refusal here means that its algebra or its verdicts are malformed.
    pub findings: Result<Vec<Finding>, Refusal>,
}

impl Verification {
    pub fn is_accepted(&self) -> bool {
        self.findings.as_ref().is_ok_and(|all| {
            !all.iter().any(|finding| matches!(finding.status, Status::Refused(_)))
        })
    }
}

/// Checks the output of `eacheck check --format json`.
pub fn verify_json(text: &str) -> Result<Vec<Verification>, Problem> {
    #[derive(serde::Deserialize)]
    struct Document {
        format: u32,
        reports: Vec<serde_json::Map<String, serde_json::Value>>,
    }
    let hint = "verify reads the output of `eacheck check --format json`";
    let Document { format, reports } = serde_json::from_str(text).map_err(|error| {
        let line_start: usize =
            text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let at = line_start + error.column().saturating_sub(1);
        Problem::new(format!("this is not a report: {error}"), at..at + 1).hint(hint)
    })?;
    if format != FORMAT {
        return Err(Problem::new(
            format!("this report is in format {format}, and this release reads format {FORMAT}"),
            0..0,
        ));
    }
    if reports.is_empty() {
        return Err(Problem::new("there is no report in this file", 0..0).hint(hint));
    }
    let verification = |fields: serde_json::Map<_, serde_json::Value>| Verification {
        name: fields.get("name").and_then(|name| name.as_str()).unwrap_or("a report").into(),
        scope: fields.get("scope").and_then(|scope| serde_json::from_value(scope.clone()).ok()),
        findings: findings(fields.into()),
    };
    Ok(reports.into_iter().map(verification).collect())
}

fn findings(report: serde_json::Value) -> Result<Vec<Finding>, Refusal> {
    let report: Report = serde_json::from_value(report)
        .map_err(|error| Refusal(format!("it is malformed: {error}")))?;
    let algebra = report.algebra.compile(&report.name, &report.scope).map_err(|errors| {
        Refusal(format!(
            "its algebra is malformed: {}",
            errors.0.first().map_or("", |error| &error.problem.message)
        ))
    })?;
    let is_consistent = report.size_reached <= report.scope.size
        && report.size_reached == report.classes.len().saturating_sub(1);
    require(is_consistent, || "its sizes do not fit together".into())?;
    Ok(verify(&report, &algebra))
}

/// Checks every verdict of `report`, which must be about `algebra`.
pub fn verify(report: &Report, algebra: &Algebra) -> Vec<Finding> {
    let mut findings = Vec::new();
    for subject in Subject::all() {
        let status = limit::with_deep_stack(|| match subject {
            Subject::Property(property) => verdict(report, algebra, property),
            Subject::Setting(setting) => safety(report, algebra, setting, &findings),
        });
        findings.push(Finding { subject, status: status.unwrap_or_else(Status::Refused) });
    }
    findings
}

fn missing() -> Refusal {
    Refusal("the report has no verdict on it".into())
}

fn verdict(report: &Report, algebra: &Algebra, property: Property) -> Result<Status, Refusal> {
    let is_algebra = !matches!(report.standing(Setting::Core), Standing::NoAlgebra(_));
    match report.verdict(property).ok_or_else(missing)? {
        Verdict::Unknown { .. } => Ok(Status::NoEvidence("it claims nothing")),
        _ if !is_algebra && matches!(property, Property::Condition(_)) => {
            Err(Refusal("a condition has a verdict, although this is no effect algebra".into()))
        }
        Verdict::Holds { size } => {
            is_exercised(algebra, property)?;
            let is_reached = matches!(property, Property::Law(_)) || *size <= report.size_reached;
            require(is_reached, || "the enumeration never reached its bound".into())?;
            require(*size <= report.scope.size, || "its bound is past that of the scope".into())?;
            Ok(Status::NoEvidence("a bounded verdict rests on the enumeration"))
        }
        Verdict::Proved { labels, proof } => {
            is_exercised(algebra, property)?;
            proof.check(algebra, property, *labels)?;
            let obligations = counted(proof.obligations.len(), "obligation");
            Ok(Status::Checked(format!("a proof for {labels}, with {obligations}")))
        }
        Verdict::Violated { counterexample } => {
            counterexample.check(algebra, property)?;
            let steps: usize =
                counterexample.derivations.iter().map(|derivation| derivation.steps.len()).sum();
            let model = counterexample
                .model
                .as_ref()
                .map(|model| format!(" and a model of {} elements", model.elements.len()));
            Ok(Status::Checked(format!(
                "a counterexample with {}{}",
                counted(steps, "step"),
                model.unwrap_or_default()
            )))
        }
    }
}

/// A scope that lacks the labels for a condition makes it true of nothing.
fn is_exercised(algebra: &Algebra, property: Property) -> Result<(), Refusal> {
    match property {
        Property::Condition(condition) => {
            missing_label(algebra, condition).map_or(Ok(()), |why| Err(Refusal(why)))
        }
        Property::Law(_) => Ok(()),
    }
}

fn safety(
    report: &Report,
    algebra: &Algebra,
    setting: Setting,
    earlier: &[Finding],
) -> Result<Status, Refusal> {
    match (report.settings.get(&setting).ok_or_else(missing)?, report.standing(setting)) {
        (
            Safety::Unsafe(program),
            Standing::Violated(_) | Standing::Unknown(_) | Standing::Uncovered,
        ) => {
            program.check(algebra, setting)?;
            Ok(Status::Checked(format!(
                "a stuck program, typed from {}",
                counted(program.facts.len(), "fact")
            )))
        }
        (Safety::Safe { labels, .. }, _) if *labels > report.labels_of_needs(setting) => {
            Err(Refusal("not all that it needs is proved for any labels".into()))
        }
        (Safety::Safe { size: None, labels }, Standing::Met(None)) => {
            let mut refused =
                earlier.iter().filter(|finding| matches!(finding.status, Status::Refused(_)));
            let is_needed = |finding: &Finding| {
                setting.needs().any(|need| finding.subject == Subject::Property(need))
            };
            require(!refused.any(is_needed), || "a proof that it needs is refused".into())?;
            // This is no refusal: an honest report in format 1 may claim it, and be right.
            if report.labels_of_needs(setting) == Labels::Scope && report.leak(algebra).is_some() {
                return Ok(Status::NoEvidence(
                    "a typing may leave the scope that its proofs cover",
                ));
            }
            Ok(Status::Checked(format!("all that it needs is proved for {labels}")))
        }
        (Safety::Safe { size, .. }, Standing::Met(bound)) if *size == bound => {
            Ok(Status::NoEvidence("it rests on a bounded verdict"))
        }
        (Safety::Uncertified { .. }, Standing::Violated(_) | Standing::NoAlgebra(_)) => {
            Ok(Status::NoEvidence("it follows from a violation above"))
        }
        (Safety::Unknown { .. }, Standing::Unknown(_) | Standing::Uncovered) => {
            Ok(Status::NoEvidence("it claims nothing"))
        }
        _ => Err(Refusal("it does not follow from the verdicts on what the setting needs".into())),
    }
}
