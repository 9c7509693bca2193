//! Going on after an error, to find the others.

use super::body::Text;
use crate::text::diagnostic::{Diagnostic, Diagnostics};

pub(super) fn within_limit<'a>(
    mut entries: impl Iterator<Item = &'a Text>,
    most: usize,
    what: &str,
) -> Result<(), Diagnostic> {
    let past = entries.nth(most);
    past.map_or(Ok(()), |text| Err(text.error(format!("this is past the limit of {most} {what}"))))
}

/// Keeps every error of `results`, and gives the values only if there is none.
pub(super) fn all<T>(
    results: impl Iterator<Item = Result<T, Diagnostic>>,
    errors: &mut Diagnostics,
) -> Option<Vec<T>> {
    let kept: Vec<Option<T>> = results.map(|result| errors.keep(result)).collect();
    kept.into_iter().collect()
}
