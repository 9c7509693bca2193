//! Reading an algebra back from the strings that a report carries.

use super::algebra::{algebra, count_instances};
use super::body::{Body, ConcatText, Text};
use crate::algebra::Algebra;
use crate::definition::{ConcatDefinition, Definition, ScopeDefinition};
use crate::limit;
use crate::terms::kind::Kind;
use crate::text::diagnostic::{Diagnostic, Diagnostics};
use crate::text::source::{Origin, Source};

impl Definition {
    /// The algebra that these strings define, checked as a file would be.
    pub fn compile(&self, name: &str, scope: &ScopeDefinition) -> Result<Algebra, Diagnostics> {
        let (algebra, body) = self.read(name, scope)?;
        count_instances(&algebra, &body)?;
        Ok(algebra)
    }

    /// The same, however many instances the rules have.
    pub(crate) fn read(
        &self,
        name: &str,
        scope: &ScopeDefinition,
    ) -> Result<(Algebra, Body), Diagnostics> {
        let mut counts =
            scope.variables.values().chain([&scope.effect_variables, &scope.label_variables]);
        if scope.size > limit::SIZE || counts.any(|&count| count > limit::LABELS) {
            return Err(Diagnostic::unplaced("the scope is past the limits").into());
        }
        let text = |value: &String| Text::detached(name, value);
        let name_and_kind =
            |(name, kind): &(String, String)| Some((name.as_str().into(), Kind::named(kind)?));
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
            names: scope.names.iter().filter_map(name_and_kind).collect(),
            is_incomplete: false,
        };
        let mut errors = Diagnostics::default();
        let source = Source::new(Origin::Text(name.into()), "");
        match limit::with_deep_stack(|| algebra(&body, &source, &mut errors)) {
            Some(algebra) if errors.0.is_empty() => {
                Ok((Algebra { name: name.into(), ..algebra }, body))
            }
            _ => Err(errors),
        }
    }
}
