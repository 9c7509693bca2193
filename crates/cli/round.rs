//! One pass of a command over its inputs: what stops it, and what it found.

use eacheck::Cancel;
use eacheck_algebra::{Origin, Subject};
use eacheck_report::Checked;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// What a round found about one file.
pub struct Finding {
    pub file: String,
    /// What the entries are, in the singular.
    pub kind: &'static str,
    /// Each subject, with its verdict or outcome.
    pub entries: Vec<(&'static str, String)>,
}

pub struct Round {
    /// For all its work, from the reading of the first file on.
    pub deadline: Option<Instant>,
    stop: Cancel,
    is_watched: bool,
    findings: Mutex<Vec<Finding>>,
}

impl Round {
    /// The round of a command that runs once. Its time starts now.
    pub fn only(timeout: Duration) -> Round {
        let (deadline, stop, findings) =
            (Instant::now().checked_add(timeout), Cancel::new(), Mutex::default());
        Round { deadline, stop, is_watched: false, findings }
    }

    pub fn watched(timeout: Duration) -> Round {
        Round { is_watched: true, ..Round::only(timeout) }
    }

    /// The flag that stops the work. From here on, Ctrl-C asks for what was finished.
    pub fn arm(&self) -> &Cancel {
        if !self.is_watched {
            let stop = self.stop.clone();
            on_ctrl_c(move || stop.cancel());
        }
        &self.stop
    }

    pub fn cancel(&self) {
        self.stop.cancel();
    }

    pub fn is_interrupted(&self) -> bool {
        self.stop.is_cancelled()
    }

    /// Whether Ctrl-C was pressed, or the time is up.
    pub fn is_over(&self) -> bool {
        self.is_interrupted() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Whether nobody wants even a partial result.
    pub fn is_abandoned(&self) -> bool {
        self.is_watched && self.is_interrupted()
    }

    pub fn note_verdicts(&self, Checked { report, .. }: &Checked) {
        let verdict = |subject: Subject| (subject.name(), report.kind(subject).name().into());
        let entries = Subject::all().map(verdict).collect();
        self.note(Finding { file: report.file.clone(), kind: "verdict", entries });
    }

    pub fn note_outcome(&self, program: &Origin, outcome: String) {
        let entries = vec![("outcome", outcome)];
        self.note(Finding { file: program.to_string(), kind: "outcome", entries });
    }

    fn note(&self, finding: Finding) {
        self.findings.lock().unwrap_or_else(PoisonError::into_inner).push(finding);
    }

    pub fn take_findings(&self) -> Vec<Finding> {
        std::mem::take(&mut self.findings.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

/// The first Ctrl-C calls `first`, and the second ends the process.
pub fn on_ctrl_c(first: impl FnOnce() + Send + 'static) {
    let mut first = Some(first);
    _ = ctrlc::set_handler(move || match first.take() {
        Some(first) => first(),
        None => std::process::exit(130),
    });
}
