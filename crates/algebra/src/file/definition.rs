//! An algebra as plain strings, which is how a report carries it.

use super::compile;
use super::document::{Body, ConcatText, Text};
use crate::algebra::Algebra;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::kind::Kind;
use crate::limit;
use crate::scope::Scope;
use crate::source::{Origin, Source};
use crate::term::Term;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// The `[constructors]`, `[algebra]` and `[rules]` of a file, with all that it inherits.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Definition {
    pub constructors: IndexMap<String, String>,
    pub empty: String,
    pub single: String,
    pub concat: ConcatDefinition,
    pub rules: IndexMap<String, String>,
}

/// A constructor's name, or cases.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum ConcatDefinition {
    Constructor(String),
    Cases(Vec<String>),
}

/// The `[scope]` of a file, with its defaults filled in.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ScopeDefinition {
    pub size: usize,
    pub labels: Vec<String>,
    pub effect_variables: usize,
    pub label_variables: usize,
    /// For each of the user's own kinds.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub variables: IndexMap<String, usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sublabels: Vec<String>,
    /// For each name of a label that takes anything but types.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub argument_kinds: IndexMap<String, Vec<String>>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub closed: bool,
}

impl Definition {
    pub(super) fn of(body: &Body) -> Option<Definition> {
        let value = |text: &Text| text.value.clone();
        let rules =
            body.rules.iter().filter_map(|(name, it)| Some((value(name), value(it.as_ref()?))));
        Some(Definition {
            constructors: body.constructors.iter().map(|(k, v)| (value(k), value(v))).collect(),
            empty: value(body.empty.as_ref()?),
            single: value(body.single.as_ref()?),
            concat: match body.concat.as_ref()? {
                ConcatText::Constructor(name) => ConcatDefinition::Constructor(value(name)),
                ConcatText::Cases(cases) => {
                    ConcatDefinition::Cases(cases.iter().map(value).collect())
                }
            },
            rules: rules.collect(),
        })
    }

    /// The algebra that these strings define, checked as a file would be.
    pub fn compile(&self, name: &str, scope: &ScopeDefinition) -> Result<Algebra, Diagnostics> {
        let mut counts =
            scope.variables.values().chain([&scope.effect_variables, &scope.label_variables]);
        if scope.size > limit::SIZE || counts.any(|&count| count > limit::LABELS) {
            return Err(Diagnostic::unplaced("the scope is past the limits").into());
        }
        let text = |value: &String| Text::detached(name, value);
        let body = Body {
            constructors: self.constructors.iter().map(|(k, v)| (text(k), text(v))).collect(),
            empty: Some(text(&self.empty)),
            single: Some(text(&self.single)),
            concat: Some(match &self.concat {
                ConcatDefinition::Constructor(name) => ConcatText::Constructor(text(name)),
                ConcatDefinition::Cases(cases) => {
                    ConcatText::Cases(cases.iter().map(text).collect())
                }
            }),
            rules: self.rules.iter().map(|(k, v)| (text(k), Some(text(v)))).collect(),
            size: Some(scope.size),
            labels: Some(scope.labels.iter().map(text).collect()),
            effect_variables: Some(scope.effect_variables),
            label_variables: Some(scope.label_variables),
            variables: scope.variables.iter().map(|(kind, &count)| (text(kind), count)).collect(),
            sublabels: Some(scope.sublabels.iter().map(text).collect()),
            argument_kinds: Some(scope.argument_kinds.clone()),
            closed: Some(scope.closed),
            is_incomplete: false,
        };
        let mut errors = Diagnostics::default();
        let source = Source::new(Origin::Text(name.into()), "");
        match limit::with_deep_stack(|| compile::algebra(&body, &source, &mut errors)) {
            Some((algebra, _)) if errors.0.is_empty() => {
                Ok(Algebra { name: name.into(), ..algebra })
            }
            _ => Err(errors),
        }
    }
}

impl Algebra {
    pub fn scope_definition(&self) -> ScopeDefinition {
        self.definition_of(&self.scope)
    }

    pub(crate) fn definition_of(&self, scope: &Scope) -> ScopeDefinition {
        let kinds = |label: &Term| {
            let kinds = label.argument_kinds();
            let name =
                label.label_name().filter(|_| kinds.iter().any(|&kind| kind != Kind::Typ))?;
            Some((name.to_string(), kinds.iter().map(Kind::to_string).collect()))
        };
        let variables = scope.own_variables.iter().map(|(kind, &count)| (kind.to_string(), count));
        let sublabels =
            scope.sublabels.direct_pairs().map(|(child, parent)| format!("{child} <: {parent}"));
        ScopeDefinition {
            size: scope.size,
            labels: scope.labels.iter().map(|label| self.show(label)).collect(),
            effect_variables: scope.effect_variables,
            label_variables: scope.label_variables,
            variables: variables.collect(),
            sublabels: sublabels.collect(),
            argument_kinds: scope.labels.iter().filter_map(kinds).collect(),
            closed: scope.is_closed,
        }
    }
}
