//! One repair, as it is offered.

use eacheck_algebra::{Algebra, Diagnostic, Language};
use eacheck_evidence::Report;
use eacheck_file::{AlgebraFile, Editor};
use itertools::Itertools;

/// An edited algebra, and how it differs from the original.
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

    pub(super) fn edits_between(
        original: &Algebra,
        edited: &Algebra,
    ) -> Vec<(String, Option<String>)> {
        let (old, new) = (&original.definition.rules, &edited.definition.rules);
        let changed =
            old.keys().chain(new.keys()).unique().filter(|&name| old.get(name) != new.get(name));
        changed.map(|name| (name.clone(), new.get(name).cloned())).collect()
    }
}
