//! What is different from the last good save.

use crate::round::Finding;
use std::collections::HashMap;

/// The latest finding for each file. A save with errors has none, and so leaves it as it is.
#[derive(Default)]
pub struct History(HashMap<String, Finding>);

impl History {
    /// Takes in the findings of a round, and gives a line for each difference.
    pub fn compare(&mut self, findings: Vec<Finding>) -> Vec<String> {
        let mut lines = Vec::new();
        if !self.0.is_empty() {
            lines.extend(findings.iter().flat_map(|finding| self.differences(finding)));
            if let Some(finding) = findings.first().filter(|_| lines.is_empty()) {
                lines.push(format!("No {} changed.", finding.kind));
            }
        }
        self.0.extend(findings.into_iter().map(|finding| (finding.file.clone(), finding)));
        lines
    }

    fn differences(&self, Finding { file, entries, .. }: &Finding) -> Vec<String> {
        let Some(before) = self.0.get(file) else {
            return vec![format!("{file} has its first verdicts.")];
        };
        let changed = before.entries.iter().zip(entries).filter(|(old, new)| old != new);
        let line = |((_, old), (subject, new)): (&(_, String), &(&str, String))| {
            format!("{file}: {subject} changed from {old} to {new}.")
        };
        changed.map(line).collect()
    }
}
