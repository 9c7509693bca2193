//! Exit codes, and the errors that lead to them.

use crate::output;
use eacheck_algebra::{Diagnostic, Diagnostics, VerdictKind};
use eacheck_check::InternalError;
use std::path::PathBuf;
use std::process::ExitCode;

/// With several files, the greatest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Yes,
    Unknown,
    No,
    BadInput,
    Internal,
    /// Ctrl-C ended the command.
    Interrupted,
}

impl Status {
    /// What a verdict means for someone who wants it to be good.
    pub fn of(verdict: VerdictKind) -> Status {
        match verdict {
            VerdictKind::Proved | VerdictKind::Holds | VerdictKind::Safe => Status::Yes,
            VerdictKind::Violated | VerdictKind::Unsafe | VerdictKind::Uncertified => Status::No,
            VerdictKind::Unknown => Status::Unknown,
        }
    }

    pub fn worst(all: impl IntoIterator<Item = Status>) -> Status {
        all.into_iter().max().unwrap_or(Status::Yes)
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> ExitCode {
        ExitCode::from(match status {
            Status::Yes => 0,
            Status::No => 1,
            Status::BadInput => 2,
            Status::Unknown => 3,
            Status::Internal => 70,
            Status::Interrupted => 130,
        })
    }
}

/// Why a command, or its work on one file, has no result.
#[derive(Debug)]
pub enum Failure {
    Input(Diagnostics),
    /// The time was up before this file had been read.
    Late(PathBuf),
    Internal(String),
}

pub type Outcome<T = Status> = Result<T, Failure>;

impl Failure {
    /// Says what went wrong, on standard error.
    pub fn report(self) -> Status {
        let (diagnostics, status) = match self {
            Failure::Input(diagnostics) => (diagnostics, Status::BadInput),
            Failure::Late(path) => {
                let message =
                    format!("the time limit was reached before {} had been read", path.display());
                (Diagnostic::unplaced(message).hint("raise --timeout").into(), Status::Unknown)
            }
            Failure::Internal(error) => {
                let hint = "this is a bug in eacheck, and says nothing about the algebra";
                (Diagnostic::unplaced(error).hint(hint).into(), Status::Internal)
            }
        };
        output::diagnose(&diagnostics);
        status
    }
}

impl From<Diagnostics> for Failure {
    fn from(diagnostics: Diagnostics) -> Failure {
        Failure::Input(diagnostics)
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Failure {
        Failure::Input(diagnostic.into())
    }
}

impl From<InternalError> for Failure {
    fn from(error: InternalError) -> Failure {
        Failure::Internal(error.to_string())
    }
}

impl From<eacheck::Error> for Failure {
    fn from(error: eacheck::Error) -> Failure {
        match error.problems() {
            [] => Failure::Internal(error.to_string()),
            problems => Failure::Input(Diagnostics(
                problems.iter().map(eacheck::Problem::diagnostic).collect(),
            )),
        }
    }
}

/// Reports each failure, so that one bad file does not stop the others.
pub fn successes<T>(outcomes: impl IntoIterator<Item = Outcome<T>>, status: &mut Status) -> Vec<T> {
    let mut report = |failure: Failure| *status = failure.report().max(*status);
    outcomes.into_iter().filter_map(|outcome| outcome.map_err(&mut report).ok()).collect()
}
