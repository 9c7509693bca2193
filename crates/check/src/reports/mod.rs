//! Reading saved reports, for the kernel to check.

mod json;
mod migrate;

use eacheck_algebra::{Algebra, Problem, ScopeDefinition};
use eacheck_evidence::{FORMAT, Finding, Refusal, Report, Status, verify};
use json::UniqueKeys;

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

/// Checks the output of `eacheck check --format json`, from this release or an earlier one.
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
    let findings = read(fields.into()).and_then(|(report, algebra)| match report.language {
        None if !has_assumptions => Ok(migrate::verify_earlier(report, algebra)),
        _ if algebra.scope.labels.iter().all(|label| algebra.language.has(label)) => {
            Ok(verify(&report, &algebra))
        }
        _ => Err(Refusal("it adds a label that its language does not have".into())),
    });
    Verification { name, scope, findings }
}

fn read(report: serde_json::Value) -> Result<(Report, Algebra), Refusal> {
    let report: Report = serde_json::from_value(report)
        .map_err(|error| Refusal(format!("it is malformed: {error}")))?;
    let algebra = report.algebra.compile(&report.name, &report.scope).map_err(|errors| {
        let message = errors.0.first().map_or("", |error| &error.problem.message);
        Refusal(format!("its algebra is malformed: {message}"))
    })?;
    let (labels, added) = (&report.scope.labels, &report.added_labels);
    let algebra = algebra.listing(labels.len().saturating_sub(added.len()));
    let has_sizes = report.size_reached <= report.scope.size
        && report.size_reached == report.classes.len().saturating_sub(1);
    let has_labels = labels.ends_with(added) && (added.is_empty() || !report.scope.closed);
    let has_language = report.language.iter().all(|it| *it == algebra.language.definition());
    match (has_sizes, has_labels, has_language) {
        (false, ..) => Err(Refusal("its sizes do not fit together".into())),
        (_, false, _) => Err(Refusal("its added labels do not fit its scope".into())),
        (.., false) => {
            Err(Refusal("its language is not the one that its algebra and scope give".into()))
        }
        _ => Ok((report, algebra)),
    }
}
