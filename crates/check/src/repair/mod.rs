//! The mildest changes of rules that make a setting safe.

mod assess;
mod edits;
mod offer;
mod rank;
mod search;
pub(crate) mod variant;

pub use offer::Repair;

use crate::check::{InternalError, unverified};
use crate::context::session::{Options, Session};
use crate::covering;
use assess::{Assessment, assess};
use eacheck_algebra::{Algebra, Setting, Subject, VerdictKind, limit};
use eacheck_calculus::Answer;
use eacheck_engine::Stop;
use eacheck_evidence::{Labels, Report, Safety};
use itertools::Itertools;
use search::{RepairSearch, Task};
use variant::{Objection, is_variant};

const SHOWN: usize = 3;

/// The outcome of a search for repairs.
#[derive(Clone, Debug)]
pub enum Repairs {
    AlreadySafe {
        is_scope_only: bool,
    },
    /// Best first, out of `pairs` equivalences between effects up to `size`.
    Found {
        best: Vec<Repair>,
        /// Whether they are safe. Otherwise they are only rid of the stuck program.
        is_proved: bool,
        pairs: usize,
        size: usize,
        /// What ended the search before it had tried all.
        stop: Option<Stop>,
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
        let (original, report) = &unverified(written, quiet);
        if let Some(outcome) = without_search(original, report, setting, quiet) {
            return Ok(outcome);
        }
        let stuck = report.settings.get(&setting).and_then(Safety::stuck_program);
        let admits = &|_: &Algebra| Answer::Yes(());
        let task = Task { written, original, setting, stuck, wanted: SHOWN, admits };
        let search = RepairSearch::run(task, options)?;
        let note = covering::note(&Session::new(original, quiet), report);
        Ok(outcome(search, task, note, options.limits.reached()))
    })
}

/// The outcome, if there is nothing to repair or no rule to blame.
fn without_search(
    algebra: &Algebra,
    report: &Report,
    setting: Setting,
    options: Options,
) -> Option<Repairs> {
    let subject = Subject::Setting(setting);
    let is_scope_only = report.labels(subject) == Some(Labels::Scope);
    match report.kind(subject) {
        VerdictKind::Safe => Some(Repairs::AlreadySafe { is_scope_only }),
        VerdictKind::Unknown => match assess(algebra, setting, None, options) {
            Assessment::Safe => {
                Some(Repairs::Unknown { reason: "nothing that it needs is violated".into() })
            }
            Assessment::Unknown(reason) => Some(Repairs::Unknown { reason }),
            Assessment::Blames { .. } => None,
        },
        _ => None,
    }
}

fn outcome(search: RepairSearch, task: Task, note: Option<String>, stop: Option<Stop>) -> Repairs {
    let (pairs, size) = search.yardstick.map_or((0, 0), |it| (it.original.pairs(), it.size));
    let had_safe = !search.safe.is_empty();
    let all = search.safe.into_iter().chain(search.unproved).filter_map(|it| it.repair);
    let kind = |repair: &Repair| repair.report.kind(Subject::Setting(task.setting));
    let (mut best, others): (Vec<_>, Vec<_>) = all.partition(|it| kind(it) == VerdictKind::Safe);
    let is_proved = !best.is_empty();
    if !is_proved && task.stuck.is_some() {
        best.extend(others.into_iter().filter(|it| kind(it) != VerdictKind::Unsafe));
    }
    best.truncate(task.wanted);
    match stop {
        _ if !best.is_empty() => Repairs::Found { best, is_proved, pairs, size, stop, note },
        Some(stop) => Repairs::Unknown { reason: stop.to_string() },
        None if had_safe => Repairs::Unknown {
            reason: "a full check confirmed none of the repairs that were found".into(),
        },
        None => Repairs::NoneFound { checked: search.checked },
    }
}

/// A variant that is safe under erasure: its edits in words, and how far it is safe.
pub(crate) fn erasable_variant(algebra: &Algebra, options: Options) -> Answer<(String, Safety)> {
    let admits = &|variant: &Algebra| match is_variant(algebra, variant, options.limits) {
        Ok(()) => Answer::Yes(()),
        Err(Objection::Differs(_)) => Answer::No,
        Err(Objection::Undecided) => Answer::Unknown,
    };
    let setting = Setting::Erasure;
    let task =
        Task { written: algebra, original: algebra, setting, stuck: None, wanted: 1, admits };
    let Ok(search) = RepairSearch::run(task, options) else { return Answer::Unknown };
    let Some(found) = search.safe.into_iter().next() else {
        let has_doubts = search.has_doubts || options.limits.reached().is_some();
        return if has_doubts { Answer::Unknown } else { Answer::No };
    };
    let Some(Repair { edits, mut report, .. }) = found.repair else { return Answer::Unknown };
    let in_words = |(name, text): (String, Option<String>)| {
        text.map_or(format!("without {name}"), |rule| format!("{name} = \"{rule}\""))
    };
    match report.settings.remove(&setting) {
        Some(safety @ Safety::Safe { .. }) => {
            Answer::Yes((edits.into_iter().map(in_words).join(", "), safety))
        }
        _ => Answer::Unknown,
    }
}
