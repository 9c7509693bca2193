//! Changing a user's file, and making sure that the result means what was intended.

use crate::meaning::Meaning;
use crate::{AlgebraFile, Resolver, layout};
use eacheck_algebra::{Diagnostic, Source, Subject, VerdictKind, plain_key};
use std::sync::Arc;
use toml_edit::{DocumentMut, Item, Table};

/// A file under edit. Its comments, layout, line ends and encoding stay.
pub struct Editor<'a> {
    file: &'a AlgebraFile,
    document: DocumentMut,
    /// Kept apart from the document, so that each is a check on the other.
    intended: Meaning,
}

impl<'a> Editor<'a> {
    pub fn new(file: &'a AlgebraFile) -> Result<Editor<'a>, Diagnostic> {
        let cannot =
            |error| Diagnostic::unplaced(format!("cannot edit {}: {error}", file.source.origin));
        let document = file.source.text.parse().map_err(cannot)?;
        Ok(Editor { file, document, intended: Meaning::of(file) })
    }

    pub fn set_expectation(&mut self, subject: Subject, verdict: VerdictKind) {
        if self.intended.expect.insert(subject.name(), verdict) != Some(verdict) {
            layout::set(self.table("expect"), subject.name(), verdict.name().into());
        }
    }

    /// Adds, replaces or, with no text, drops a rule.
    pub fn set_rule(&mut self, name: &str, text: Option<&str>) {
        self.intended.set_rule(name, text);
        let mut inherited = self.file.inherited_rules.iter();
        match text {
            Some(text) => layout::set(self.table("rules"), name, text.into()),
            None if inherited.any(|rule| plain_key(rule) == plain_key(name)) => {
                layout::set(self.table("rules"), name, false.into())
            }
            None => {
                let comments = layout::remove(self.table("rules"), name);
                let trailing = layout::written(Some(self.document.trailing()));
                self.document.set_trailing(trailing + &comments);
            }
        }
    }

    pub fn set_name(&mut self, name: &str) {
        self.intended.name = Some(name.into());
        layout::set(self.document.as_item_mut(), "name", name.into());
    }

    pub fn set_extends(&mut self, reference: &str) {
        self.intended.extends = Some(reference.into());
        layout::set(self.document.as_item_mut(), "extends", reference.into());
    }

    /// Sets or, with no reference, removes the link to the variant.
    pub fn set_erasable(&mut self, reference: Option<&str>) {
        self.intended.erasable = reference.map(String::from);
        let root = self.document.as_item_mut();
        if let Some(reference) = reference {
            return layout::set(root, "erasable", reference.into());
        }
        let comments = layout::remove(root, "erasable");
        self.prepend_comments(&comments);
    }

    /// Puts whole lines of comments at the top.
    pub fn prepend_comments(&mut self, comments: &str) {
        let present = layout::written(self.document.decor().prefix());
        self.document.decor_mut().set_prefix(format!("{comments}{present}"));
    }

    fn table(&mut self, name: &str) -> &mut Item {
        let key = layout::key_in(self.document.as_table(), name).unwrap_or(name.into());
        self.document.entry(&key).or_insert(Item::Table(Table::new()))
    }

    /// The edited file, normalised like [`crate::Source::text`].
    pub fn text(&self) -> String {
        self.document.to_string()
    }

    /// The edited file as it should be saved. Lines that did not change keep their bytes.
    pub fn bytes(&self) -> Vec<u8> {
        self.file.source.encode_edited(&self.text())
    }

    /// Loads `saved`, which is [`Editor::bytes`] decoded at their destination. Fails unless it is
    /// the original with just the edits that were asked for.
    pub fn read_back(
        &self,
        saved: &Arc<Source>,
        resolver: &dyn Resolver,
    ) -> Result<AlgebraFile, Diagnostic> {
        let refusal =
            |why: String| Diagnostic::unplaced(format!("{} was not written: {why}", saved.origin));
        let file = AlgebraFile::load(saved, resolver).map_err(|errors| {
            let first = errors.0.first().map_or("", |error| &error.problem.message);
            refusal(format!("it would not load ({first})"))
        })?;
        match self.intended.difference(&Meaning::of(&file)) {
            Some(part) => Err(refusal(format!("it would not have the intended {part}"))),
            None => Ok(file),
        }
    }
}
