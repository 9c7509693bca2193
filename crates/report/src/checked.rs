//! What the formats are given.

use eacheck_algebra::Algebra;
use eacheck_check::Picture;
use eacheck_evidence::Report;

/// A report with what it takes to present it.
#[derive(Clone, Debug)]
pub struct Checked {
    pub algebra: Algebra,
    pub report: Report,
    /// What the paths of its stuck programs start with, if they were saved.
    pub saved_as: Option<String>,
    /// Only HTML shows them.
    pub pictures: Vec<Picture>,
}

impl Checked {
    pub fn new(algebra: Algebra, report: Report) -> Checked {
        let algebra = report.widened(&algebra).unwrap_or(algebra);
        Checked { algebra, report, saved_as: None, pictures: Vec::new() }
    }
}
