//! The mildest changes of rules that make a setting safe.

mod edits;
mod rank;
mod search;
pub(crate) mod variant;

use crate::check::{InternalError, check, unverified};
use crate::context::session::{Options, Session};
use crate::covering;
use eacheck_algebra::{Algebra, Diagnostic, Language, Setting, Subject, limit};
use eacheck_calculus::Answer;
use eacheck_evidence::{Labels, Report, Safety, Verdict};
use eacheck_file::{AlgebraFile, Editor};
use itertools::Itertools;
use rayon::prelude::*;
use search::{Assessment, Candidate, RepairSearch, assess};
use variant::{Objection, is_variant};

const SHOWN: usize = 3;

/// A safe algebra, and how it differs from the original.
#[derive(Clone, Debug)]
pub struct Repair {
    /// The new text of each rule that changes, or none if it is dropped.
    pub edits: Vec<(String, Option<String>)>,
    pub report: Report,
    pub language: Language,
    /// How many of the original's pairs of equivalent small effects it keeps.
    pub kept: usize,
    pub gives_up: Option<(String, String)>,
}

impl Repair {
    /// `file` with these edits.
    pub fn applied_to<'a>(&self, file: &'a AlgebraFile) -> Result<Editor<'a>, Diagnostic> {
        let mut editor = Editor::new(file)?;
        self.edits.iter().for_each(|(name, rule)| editor.set_rule(name, rule.as_deref()));
        Ok(editor)
    }
}

/// The outcome of a search for repairs.
#[derive(Clone, Debug)]
pub enum Repairs {
    AlreadySafe {
        is_scope_only: bool,
    },
    /// Best first, out of `pairs` equivalences between effects up to `size`.
    Found {
        best: Vec<Repair>,
        pairs: usize,
        size: usize,
        /// Why the scope, and not a rule, may be what needs to change.
        note: Option<String>,
    },
    NoneFound {
        checked: usize,
    },
    Unknown {
        reason: String,
    },
}

pub fn repair(
    written: &Algebra,
    setting: Setting,
    options: Options,
) -> Result<Repairs, InternalError> {
    let quiet = Options { progress: &|_| {}, ..options };
    limit::with_deep_stack(|| {
        // Candidates are judged over the scope, so it must have the labels that show the fault.
        let (algebra, report) = &unverified(written, quiet);
        match assess(algebra, setting, quiet) {
            Assessment::Safe(_) => {
                let labels = report.labels(Subject::Setting(setting));
                return Ok(Repairs::AlreadySafe { is_scope_only: labels == Some(Labels::Scope) });
            }
            Assessment::Unknown(reason) => return Ok(Repairs::Unknown { reason }),
            Assessment::Blames(..) => {}
        }
        let search = RepairSearch::run(algebra, setting, SHOWN, options, &|_| Answer::Yes(()));
        let (Some(yardstick), false) = (&search.yardstick, search.safe.is_empty()) else {
            return Ok(match options.limits.reached() {
                Some(stop) => Repairs::Unknown { reason: stop.to_string() },
                None => Repairs::NoneFound { checked: search.checked },
            });
        };
        // What is shown is what a check of the edited file says, and that has its own scope.
        let described = |(candidate, _): &(Candidate, _)| {
            let edited = candidate.algebra.in_scope_of(written)?;
            Some(check(&edited, quiet).map(|report| Repair {
                edits: edits_between(algebra, &candidate.algebra),
                report,
                language: edited.language.clone(),
                kept: candidate.partition.pairs(),
                gives_up: yardstick.given_up(
                    &candidate.algebra,
                    &candidate.partition,
                    options.limits,
                ),
            }))
        };
        let all: Vec<Repair> =
            search.safe.par_iter().filter_map(described).collect::<Result<_, _>>()?;
        let (best, others): (Vec<_>, Vec<_>) = all.into_iter().partition(|repair| {
            matches!(repair.report.settings.get(&setting), Some(Safety::Safe { .. }))
        });
        if best.is_empty() {
            return Ok(Repairs::Unknown { reason: why_unconfirmed(&others, setting) });
        }
        let note = covering::note(&Session::new(algebra, quiet), report);
        Ok(Repairs::Found { best, pairs: yardstick.original.pairs(), size: yardstick.size, note })
    })
}

fn why_unconfirmed(repairs: &[Repair], setting: Setting) -> String {
    let doubt = |repair: &Repair| {
        setting.needs().find_map(|need| match repair.report.verdict(need)? {
            Verdict::Unknown { reason } => Some(format!("; {need} is unknown: {reason}")),
            _ => None,
        })
    };
    let doubt = repairs.iter().find_map(doubt).unwrap_or_default();
    format!("a full check confirmed none of the repairs that were found{doubt}")
}

/// A variant that is safe under erasure: its edits in words, and how far it is safe.
pub(crate) fn erasable_variant(algebra: &Algebra, options: Options) -> Answer<(String, Safety)> {
    let admits = |variant: &Algebra| match is_variant(algebra, variant, options.limits) {
        Ok(()) => Answer::Yes(()),
        Err(Objection::Differs(_)) => Answer::No,
        Err(Objection::Undecided) => Answer::Unknown,
    };
    let search = RepairSearch::run(algebra, Setting::Erasure, 1, options, &admits);
    let Some((found, _)) = search.safe.first() else {
        return if search.has_doubts || options.limits.reached().is_some() {
            Answer::Unknown
        } else {
            Answer::No
        };
    };
    let report = check(&found.algebra, options).ok();
    let Some(safety @ Safety::Safe { .. }) =
        report.and_then(|mut report| report.settings.remove(&Setting::Erasure))
    else {
        return Answer::Unknown;
    };
    let in_words = |(name, text): (String, Option<String>)| {
        text.map_or(format!("without {name}"), |rule| format!("{name} = \"{rule}\""))
    };
    Answer::Yes((
        edits_between(algebra, &found.algebra).into_iter().map(in_words).join(", "),
        safety,
    ))
}

fn edits_between(original: &Algebra, edited: &Algebra) -> Vec<(String, Option<String>)> {
    let (old, new) = (&original.definition.rules, &edited.definition.rules);
    let changed =
        old.keys().chain(new.keys()).unique().filter(|&name| old.get(name) != new.get(name));
    changed.map(|name| (name.clone(), new.get(name).cloned())).collect()
}
