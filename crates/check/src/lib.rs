//! From an algebra to a [`Report`]: laws, conditions, stuck programs and proofs. Also the other
//! questions that need the engine: `ask`, `run`, the cells of a comparison table, and repair.

mod ask;
mod comparison;
mod conditions;
mod confirm;
mod covering;
mod doubt;
mod execute;
mod invariants;
mod laws;
mod leaks;
mod migrate;
mod overreach;
mod picture;
mod prove;
mod readings;
mod repair;
mod retry;
mod samples;
mod session;
mod settings;
mod stuck;
mod variant;
mod widen;

pub use ask::{Reply, ask};
pub use comparison::{Cell, Row, compare, has_variant};
pub use eacheck_engine::{Limits, Stop};
pub use execute::{Execution, execute};
pub use migrate::verify_json;
pub use picture::{Picture, PictureNode, pictures};
pub use repair::{Repair, Repairs, repair};
pub use session::{Options, Progress};

use eacheck_algebra::{Algebra, AlgebraFile, Condition, Setting, limit};
use eacheck_evidence::{Labels, Report, Status, verify};
use invariants::Invariants;
use itertools::Itertools;
use session::Session;

/// The tool produced evidence that its own checker refuses. This is a bug, and never a verdict.
#[derive(Clone, Debug, thiserror::Error)]
#[error("internal error: the evidence for {subject} was refused: {reason}")]
pub struct InternalError {
    subject: String,
    reason: String,
}

/// Decides every law, condition and setting of a file's algebra.
pub fn check_file(file: &AlgebraFile, options: Options) -> Result<Report, InternalError> {
    let require = file.require.iter().copied().chain([Setting::Core]).sorted().dedup().collect();
    Ok(Report { file: file.source.origin.to_string(), require, ..check(&file.algebra, options)? })
}

/// The evidence goes through the independent checker before it is given out.
fn check(algebra: &Algebra, options: Options) -> Result<Report, InternalError> {
    let (wide, report) = limit::with_deep_stack(|| widened(algebra, options));
    for finding in verify(&report, &wide) {
        if let Status::Refused(refusal) = finding.status {
            return Err(InternalError {
                subject: finding.subject.name().into(),
                reason: refusal.0,
            });
        }
    }
    Ok(report)
}

/// The same for other rules over a scope that has grown from that of `written`.
fn check_edited(
    edited: &Algebra,
    written: &Algebra,
    options: Options,
) -> Result<Report, InternalError> {
    check(readings::unguessed(edited, written).as_ref().unwrap_or(edited), options)
}

/// The report over a scope that has grown until no more labels are known to change it.
fn widened(algebra: &Algebra, options: Options) -> (Algebra, Report) {
    let invariants = invariants::decide(algebra, options);
    let is_general = options.prove && algebra.shapeless_names().is_empty();
    let labels = if is_general { Labels::Any } else { Labels::Scope };
    let (mut wide, mut report) = grown(algebra, labels, &invariants, options);
    if let Some(reading) = readings::dissenting(algebra, &report, options) {
        (wide, report) = grown(&reading, Labels::Scope, &invariants, options);
        report.notes.push(readings::note(algebra));
    }
    overreach::mend(&wide, &mut report, &invariants, options);
    report.added_labels =
        report.scope.labels.iter().skip(algebra.language.labels.len()).cloned().collect();
    report.notes.extend(widen::left_out(algebra, &wide));
    report.notes.extend(settings::notes(&wide, &report));
    (wide, report)
}

fn grown(
    algebra: &Algebra,
    labels: Labels,
    invariants: &Invariants,
    options: Options,
) -> (Algebra, Report) {
    let mut wide = widen::joined(algebra);
    let mut report = unverified(&wide, labels, invariants, options);
    while let Some(wider) = widen::wider(&wide, &report, options) {
        report = unverified(&wider, labels, invariants, options);
        wide = wider;
    }
    (wide, report)
}

fn unverified(
    algebra: &Algebra,
    labels: Labels,
    invariants: &Invariants,
    options: Options,
) -> Report {
    let session = Session { labels, ..Session::new(algebra, options) };
    let laws = laws::decide(&session);
    let conditions = conditions::decide(&session, &laws, Condition::ALL, conditions::Until::Bound);
    let mut report = Report {
        name: algebra.name.clone(),
        description: algebra.description.clone(),
        file: String::new(),
        algebra: algebra.definition.clone(),
        scope: algebra.scope_definition(),
        language: Some(algebra.language.definition()),
        added_labels: Vec::new(),
        size_reached: conditions.classes.len().saturating_sub(1),
        exact: conditions.is_exact,
        classes: conditions.classes,
        laws,
        conditions: conditions.verdicts,
        settings: Default::default(),
        require: vec![Setting::Core],
        notes: algebra.dropping_note().into_iter().collect(),
    };
    leaks::mend(&session, &mut report);
    report.notes.extend(covering::note(&session, &report));
    settings::decide(&session, &mut report, invariants);
    report
}
