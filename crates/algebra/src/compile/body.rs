//! The strings that define an algebra, each with its place.

use crate::terms::kind::Kind;
use crate::terms::term::Name;
use crate::text::diagnostic::{Diagnostic, Problem, Span};
use crate::text::source::{Origin, Source};
use indexmap::IndexMap;
use std::sync::Arc;

/// A string, and where it is written.
#[derive(Clone, Debug)]
pub struct Text {
    pub value: String,
    pub source: Arc<Source>,
    pub span: Span,
}

impl Text {
    /// A string that comes from no file.
    pub fn detached(what: &str, value: &str) -> Text {
        let source = Source::new(Origin::Text(what.into()), value);
        Text { value: value.into(), span: 0..source.text.len(), source }
    }

    /// Places a problem whose span is within the string. Escapes blur it to the whole string.
    pub fn place(&self, problem: Problem) -> Diagnostic {
        let written = self.source.text.get(self.span.clone()).unwrap_or_default();
        match written.find(&self.value) {
            Some(offset) => problem.shifted(self.span.start + offset),
            None => Problem { span: self.span.clone(), ..problem },
        }
        .in_source(&self.source)
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        self.place(Problem::new(message, 0..self.value.len()))
    }
}

#[derive(Clone, Debug)]
pub enum ConcatText {
    Constructor(Text),
    Cases(Vec<Text>),
}

/// The part of a file that `extends` passes on.
#[derive(Clone, Debug, Default)]
pub struct Body {
    pub constructors: Vec<(Text, Text)>,
    pub empty: Option<Text>,
    pub single: Option<Text>,
    pub concat: Option<ConcatText>,
    /// A rule without a text is `rule = false`.
    pub rules: Vec<(Text, Option<Text>)>,
    pub size: Option<usize>,
    pub labels: Option<Vec<Text>>,
    pub effect_variables: Option<usize>,
    pub label_variables: Option<usize>,
    /// How many variables the user's own kinds have. A later entry wins.
    pub variables: Vec<(Text, usize)>,
    pub sublabels: Option<Vec<Text>>,
    pub closed: Option<bool>,
    /// What a report says that its labels take. In a file the labels show it.
    pub argument_kinds: Option<IndexMap<String, Vec<String>>>,
    /// The labels and types of inherited rules that look like variables, and that `labels` lacks.
    pub names: Vec<(Name, Kind)>,
    /// An error hid a declaration, so that further errors would only be its echoes.
    pub is_incomplete: bool,
}
