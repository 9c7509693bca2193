//! What can go wrong, and where.

use eacheck_algebra::{Diagnostic, Diagnostics};
use eacheck_check::InternalError;
use std::fmt;

/// Why there is no result.
///
/// ```
/// let error = eacheck::Algebra::parse("extends = 'set'\n[rules]\nodd = 'a ~'").unwrap_err();
/// assert_eq!(error.problems()[0].place().map(|place| place.line), Some(3));
/// ```
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text given to [`check`](crate::check) is no valid algebra file. This lists each mistake
    /// with its place.
    #[error("{0}")]
    Invalid(String),
    /// The check itself failed.
    #[error("{0}")]
    Internal(String),
    /// An algebra, a question, a program, a report or an option has these mistakes.
    #[error("{}", Diagnostics(.0.iter().map(|problem| problem.0.clone()).collect()))]
    Input(Vec<Problem>),
}

impl Error {
    /// The mistakes of [`Error::Input`], and otherwise none.
    pub fn problems(&self) -> &[Problem] {
        match self {
            Error::Input(problems) => problems,
            Error::Invalid(_) | Error::Internal(_) => &[],
        }
    }

    pub(crate) fn input(diagnostics: impl Into<Diagnostics>) -> Error {
        Error::Input(diagnostics.into().0.into_iter().map(Problem).collect())
    }

    pub(crate) fn internal(error: InternalError) -> Error {
        Error::Internal(error.to_string())
    }
}

/// One mistake or warning. It displays with its line, as the command shows it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem(pub(crate) Diagnostic);

impl Problem {
    #[doc(hidden)]
    pub fn diagnostic(&self) -> Diagnostic {
        self.0.clone()
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.0.problem.message
    }

    /// What to do about it.
    pub fn hint(&self) -> Option<&str> {
        self.0.problem.hint.as_deref()
    }

    /// Where it starts, if it is about a place in a text.
    pub fn place(&self) -> Option<Place> {
        let source = self.0.source.as_ref()?;
        let (line, column) = source.position(self.0.problem.span.start);
        Some(Place { file: source.origin.to_string(), line, column })
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.0.render(false))
    }
}

/// A place in a text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The path or the bundled name, or for a string what it is, such as `algebra`.
    pub file: String,
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
}
