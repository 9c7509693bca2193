//! One check, from an algebra to a report that the kernel has accepted.

use crate::context::proofs::Proofs;
use crate::context::session::Options;
use crate::context::session::Session;
use crate::covering;
use crate::laws;
use crate::picks;
use crate::settings::invariants::{self, Invariants};
use crate::settings::{self, Searches};
use crate::verdicts::Verdicts;
use eacheck_algebra::{Algebra, Halt, Setting, limit};
use eacheck_evidence::{Report, Status, verify};
use eacheck_file::AlgebraFile;
use itertools::Itertools;
use std::sync::{Arc, OnceLock};

/// The tool produced evidence that its own checker refuses. This is a bug, and never a verdict.
#[derive(Clone, Debug, thiserror::Error)]
#[error("internal error: the evidence for {subject} was refused: {reason}")]
pub struct InternalError {
    pub(crate) subject: String,
    pub(crate) reason: String,
}

/// Decides every law, condition and setting of a file's algebra.
pub fn check_file(file: &AlgebraFile, options: Options) -> Result<Report, InternalError> {
    let require = file.require.iter().copied().chain([Setting::Core]).sorted().dedup().collect();
    Ok(Report { file: file.source.origin.to_string(), require, ..check(&file.algebra, options)? })
}

/// The evidence goes through the independent checker before it is given out.
pub(crate) fn check(algebra: &Algebra, options: Options) -> Result<Report, InternalError> {
    let (wide, report) = limit::with_deep_stack(|| unverified(algebra, options));
    for finding in verify(&report, &wide.with_halt(Halt::default())) {
        if let Status::Refused(refusal) = finding.status {
            return Err(InternalError {
                subject: finding.subject.name().into(),
                reason: refusal.0,
            });
        }
    }
    Ok(report)
}

/// The report, and the algebra with the scope that it is over.
pub(crate) fn unverified(algebra: &Algebra, options: Options) -> (Algebra, Report) {
    over_final_scope(algebra, options, completed)
}

/// The algebra with the scope that its check ends with, and what `finish` makes of the verdicts there.
pub(crate) fn over_final_scope<T>(
    algebra: &Algebra,
    options: Options,
    finish: impl FnOnce(&Session, Verdicts, &Invariants) -> T,
) -> (Algebra, T) {
    let algebra = &options.limits.heeded_by(algebra);
    let (mut wide, thrifty) = (picks::joined(algebra), options.limits.thrifty());
    let (mut shared, mut may_guess_again) = (None, true);
    loop {
        let mut session = Session::new(&wide, options);
        let Shared { proofs, is_refuted, invariants } =
            shared.get_or_insert_with(|| Shared::new(&session));
        session.proofs = proofs.clone();
        // The conditions of an algebra that is already refuted matter little.
        if *is_refuted {
            session.options.limits = &thrifty;
        }
        let laws = laws::decide(&session);
        let (invariants, verdicts) = rayon::join(
            || invariants.get_or_init(|| invariants::decide(algebra, &session)),
            || Verdicts::new(&session, laws),
        );
        let has_invariants = Setting::ALL.iter().all(|it| invariants.contains_key(it));
        let other_guess = std::mem::take(&mut may_guess_again)
            .then(|| picks::with_other_shapes(&session, &verdicts))
            .flatten();
        let Some(wider) = other_guess.or_else(|| picks::wider(&session, &verdicts, has_invariants))
        else {
            let outcome = finish(&session, verdicts, invariants);
            return (wide, outcome);
        };
        wide = wider;
    }
}

/// What stays true however the scope grows.
struct Shared {
    proofs: Arc<Proofs>,
    /// Whether a very short program gets stuck with handlers alone.
    is_refuted: bool,
    invariants: OnceLock<Invariants>,
}

impl Shared {
    fn new(session: &Session) -> Shared {
        let is_refuted = invariants::is_refuted_at_a_glance(session, Setting::Core);
        let invariants = if is_refuted { Invariants::new().into() } else { OnceLock::new() };
        Shared { proofs: session.proofs.clone(), is_refuted, invariants }
    }
}

/// The report on the final scope.
fn completed(session: &Session, verdicts: Verdicts, invariants: &Invariants) -> Report {
    let mut report = report(session, verdicts.with_proofs_for_scope(session));
    let searches = Searches::new(session, &report, invariants);
    report.laws.extend(searches.against_substitution(session, &report));
    report.settings = settings::decide(session, &report, invariants, &searches);
    report.notes.extend(covering::note(session, &report));
    report.notes.extend(picks::left_out(session.algebra));
    report.notes.extend(settings::notes(session.algebra, &report));
    report
}

/// A report that has yet to get its settings.
fn report(session: &Session, Verdicts { laws, conditions }: Verdicts) -> Report {
    let (algebra, scope) = (session.algebra, session.algebra.scope_definition());
    Report {
        name: algebra.name.clone(),
        description: algebra.description.clone(),
        file: String::new(),
        algebra: algebra.definition.clone(),
        added_labels: scope.labels.iter().skip(algebra.language.labels.len()).cloned().collect(),
        scope,
        language: Some(algebra.language.definition()),
        size_reached: conditions.classes.len().saturating_sub(1),
        exact: conditions.is_exact,
        classes: conditions.classes,
        laws,
        conditions: conditions.verdicts,
        settings: Default::default(),
        require: vec![Setting::Core],
        notes: algebra.dropping_note().into_iter().collect(),
    }
}
