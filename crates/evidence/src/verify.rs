//! Checking a whole report: each piece of evidence, and that the verdicts fit together.

use crate::invariant::Assumption;
use crate::json::UniqueKeys;
use crate::labels::Labels;
use crate::leak::{conditions_cover_language, has_unlisted_instances};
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
    /// The report and its algebra, if an earlier release wrote it.
    pub earlier: Option<(Report, Algebra)>,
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
    let document = serde_json::from_str(text).and_then(|UniqueKeys| serde_json::from_str(text));
    let Document { format, reports } = document.map_err(|error| {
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
    Ok(reports.into_iter().map(verification).collect())
}

fn verification(fields: serde_json::Map<String, serde_json::Value>) -> Verification {
    let name = fields.get("name").and_then(|name| name.as_str()).unwrap_or("a report").into();
    let scope = fields.get("scope").and_then(|scope| serde_json::from_value(scope.clone()).ok());
    let settings = fields.get("settings").and_then(|settings| settings.as_object());
    let has_assumptions =
        settings.is_some_and(|all| all.values().any(|it| it.get("assumes").is_some()));
    let read = read(fields.into());
    let findings =
        read.as_ref().map(|(report, algebra)| verify(report, algebra)).map_err(Refusal::clone);
    let earlier = read.ok().filter(|(report, _)| report.language.is_none() && !has_assumptions);
    Verification { name, scope, findings, earlier }
}

fn read(report: serde_json::Value) -> Result<(Report, Algebra), Refusal> {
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
    let (labels, added) = (&report.scope.labels, &report.added_labels);
    require(labels.ends_with(added) && (added.is_empty() || !report.scope.closed), || {
        "its added labels do not fit its scope".into()
    })?;
    let listed = labels.len() - added.len();
    let mut algebra = algebra.listing(listed);
    if report.language.is_none() {
        // In earlier releases, a label that joined the scope brought its shape with it.
        let joined = algebra.scope.labels.get(listed..).unwrap_or_default();
        algebra.language = algebra.language.including(joined);
    }
    let language = algebra.language.definition();
    require(report.language.as_ref().is_none_or(|stated| *stated == language), || {
        "its language is not the one that its algebra and scope give".into()
    })?;
    Ok((report, algebra))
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
        (Safety::Uncertified { .. }, Standing::Violated(_) | Standing::NoAlgebra(_)) => {
            Ok(Status::NoEvidence("it follows from a violation above"))
        }
        (_, Standing::NoAlgebra(_)) => Err(does_not_follow()),
        (Safety::Unknown { .. }, Standing::Unknown(_) | Standing::Uncovered | Standing::Met(_)) => {
            Ok(Status::NoEvidence("it claims nothing"))
        }
        (
            Safety::Unsafe(program),
            Standing::Violated(_) | Standing::Unknown(_) | Standing::Uncovered,
        ) => {
            program.check(algebra, setting)?;
            let facts = counted(program.facts.len(), "fact");
            Ok(Status::Checked(format!("a stuck program, typed from {facts}")))
        }
        (
            Safety::Safe { size: None, labels: Labels::Any, assumes, invariant: Some(invariant) },
            _,
        ) => {
            invariant.check(algebra, setting, &Assumption::read(assumes, &algebra.language)?)?;
            Ok(Status::Checked("an invariant, for every program".into()))
        }
        (Safety::Safe { labels, .. }, _) if *labels > report.labels_of_needs(setting) => {
            Err(Refusal("not all that it needs is proved for any labels".into()))
        }
        (Safety::Safe { size, labels, assumes, invariant: None }, Standing::Met(bound))
            if *size == bound =>
        {
            // A report of an earlier release has no `assumes`.
            let assumed = Assumption::read(assumes, &algebra.language)?;
            require(
                (report.language.is_none() && assumed.is_empty())
                    || assumed == Assumption::all_of(&algebra.language),
                || "the conditions assume more of the language than it says".into(),
            )?;
            match size {
                Some(_) => Ok(Status::NoEvidence("it rests on a bounded verdict")),
                None => by_its_needs(report, algebra, setting, *labels, earlier),
            }
        }
        _ => Err(does_not_follow()),
    }
}

fn does_not_follow() -> Refusal {
    Refusal("it does not follow from the verdicts on what the setting needs".into())
}

/// A setting whose laws and conditions are all called proved.
fn by_its_needs(
    report: &Report,
    algebra: &Algebra,
    setting: Setting,
    labels: Labels,
    earlier: &[Finding],
) -> Result<Status, Refusal> {
    let mut refused = earlier.iter().filter(|finding| matches!(finding.status, Status::Refused(_)));
    let is_needed =
        |finding: &Finding| setting.needs().any(|need| finding.subject == Subject::Property(need));
    require(!refused.any(is_needed), || "a proof that it needs is refused".into())?;
    require(labels == Labels::Scope || conditions_cover_language(algebra), || {
        "its proofs leave out some labels of the language".into()
    })?;
    // This is no refusal: an honest report in format 1 may claim it, and be right.
    let leaks = report.leak(algebra).is_some() || has_unlisted_instances(algebra);
    if report.labels_of_needs(setting) == Labels::Scope && leaks {
        return Ok(Status::NoEvidence("a typing may leave the scope that its proofs cover"));
    }
    Ok(Status::Checked(format!("all that it needs is proved for {labels}")))
}
