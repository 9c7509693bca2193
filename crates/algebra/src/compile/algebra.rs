//! From the strings of a file to an algebra, going on after errors to find the others.

use super::body::{Body, ConcatText, Text};
use super::errors::{all, within_limit};
use super::pattern::Patterns;
use super::{constructors, scope};
use crate::algebra::{Algebra, Concat, Rule};
use crate::definition::{ConcatDefinition, Definition};
use crate::labels::language::Language;
use crate::labels::scope::Scope;
use crate::limit;
use crate::monoid::concat::endless_case;
use crate::notation::vocabulary::Vocabulary;
use crate::notation::{Notation, Reader, Token, tokenise};
use crate::terms::equation::Equation;
use crate::terms::kind::{Kind, LabelKinds};
use crate::terms::term::{Head, Term};
use crate::text::diagnostic::{Diagnostic, Diagnostics, Problem};
use crate::text::source::Source;
use itertools::Itertools;
use std::sync::Arc;

/// `None` means that `errors` has at least one.
pub fn algebra(body: &Body, source: &Arc<Source>, errors: &mut Diagnostics) -> Option<Algebra> {
    if body.is_incomplete {
        return None;
    }
    report_missing(body, source, errors);
    let notation = constructors::notation(body, errors)?;
    let (scope, mut vocabulary) = scope::scope(body, &notation, errors)?;
    let labels = vocabulary.labels().clone();
    let mut parts =
        Parts { notation: &notation, vocabulary: &mut vocabulary, labels, scope: &scope };
    let empty = body.empty.as_ref().and_then(|text| errors.keep(parts.fixed(text, false)));
    let single = body.single.as_ref().and_then(|text| errors.keep(parts.fixed(text, true)));
    let concat = body.concat.as_ref().and_then(|text| parts.concat(text, errors));
    let rules = parts.rules(body, errors);
    let (concat, rules) = (concat?, rules?);
    let equations = rules.iter().map(|rule| &rule.equation).chain(concat.cases());
    Some(Algebra {
        language: Language::new(&scope.labels, &scope, equations),
        name: String::new(),
        description: None,
        empty: empty?,
        single: single?,
        concat,
        rules,
        definition: definition(body)?,
        notation,
        scope,
        vocabulary,
        halt: limit::Halt::default(),
    })
}

fn definition(body: &Body) -> Option<Definition> {
    let value = |text: &Text| text.value.clone();
    let rules =
        body.rules.iter().filter_map(|(name, rule)| Some((value(name), value(rule.as_ref()?))));
    Some(Definition {
        constructors: body.constructors.iter().map(|(k, v)| (value(k), value(v))).collect(),
        empty: value(body.empty.as_ref()?),
        single: value(body.single.as_ref()?),
        concat: match body.concat.as_ref()? {
            ConcatText::Constructor(name) => ConcatDefinition::Constructor(value(name)),
            ConcatText::Cases(cases) => ConcatDefinition::Cases(cases.iter().map(value).collect()),
        },
        rules: rules.collect(),
    })
}

fn report_missing(body: &Body, source: &Arc<Source>, errors: &mut Diagnostics) {
    let parts = [
        (body.constructors.is_empty(), "[constructors]"),
        (body.empty.is_none(), "`empty` in [algebra]"),
        (body.single.is_none(), "`single` in [algebra]"),
        (body.concat.is_none(), "`concat` in [algebra]"),
    ];
    let missing = parts.iter().filter(|(is_missing, _)| *is_missing).map(|part| part.1).join(", ");
    if !missing.is_empty() {
        let header = source.text.find("[algebra]").map_or(0..0, |at| at..at + "[algebra]".len());
        let problem = Problem::new(format!("the file lacks {missing}"), header)
            .hint("`eacheck new FILE` writes a complete file to start from");
        errors.0.push(problem.in_source(source));
    }
}

/// What it takes to read an effect.
struct Parts<'a> {
    notation: &'a Notation,
    vocabulary: &'a mut Vocabulary,
    labels: LabelKinds,
    scope: &'a Scope,
}

impl Parts<'_> {
    fn patterns(&mut self, text: &Text) -> Patterns<'_> {
        let reader = Reader::new(self.notation, &self.labels, &text.value, limit::RULE_NESTING);
        Patterns::new(self.notation, self.vocabulary, &self.scope.sublabels, reader)
    }

    /// Another word for `if` is read as a name, so the error that it causes may come later.
    fn placed(&self, problem: Problem, text: &Text) -> Diagnostic {
        let is_slip = |token: &Token| {
            ["when", "whenever", "where", "provided"].contains(&&*token.text)
                && !self.notation.declares(&token.text)
                && token.span.start <= problem.span.start
        };
        text.place(match tokenise(&text.value).into_iter().find(is_slip) {
            Some(Token { text, span }) => {
                Problem::new(format!("a guard starts with `if`, and not with `{text}`"), span)
                    .hint("write `if` here, as in `… if L != M`")
            }
            None => problem,
        })
    }

    fn fixed(&mut self, text: &Text, has_label: bool) -> Result<Term, Diagnostic> {
        let effect = self.patterns(text).fixed(has_label).map_err(|problem| text.place(problem))?;
        if in_labels(&effect).any(|part| part.head == Head::Any(0)) {
            return Err(text.error("the label of `single` cannot stand inside another label"));
        }
        self.stays_in_scope(&effect, text).map(|()| effect)
    }

    /// `empty`, `single` and `concat` must not lead out of the effects that are checked.
    fn stays_in_scope(&self, effect: &Term, text: &Text) -> Result<(), Diagnostic> {
        let universe = self.scope.universe();
        let parts = effect
            .subterms()
            .filter(|part| part.kind() == Kind::Eff)
            .flat_map(|part| part.args.iter());
        let mut named =
            parts.filter(|arg| arg.kind() != Kind::Eff && arg.pattern_variables().next().is_none());
        match named.find(|part| !universe.of_kind(part.kind()).contains(part)) {
            Some(part) => Err(text
                .error(format!("`{}` is not in the scope", self.notation.show(part)))
                .hint("add it to the labels of [scope]")),
            None => Ok(()),
        }
    }

    fn concat(&mut self, text: &ConcatText, errors: &mut Diagnostics) -> Option<Concat> {
        let texts = match text {
            ConcatText::Constructor(name) => return errors.keep(self.concat_constructor(name)),
            ConcatText::Cases(texts) => texts,
        };
        errors.keep(within_limit(texts.iter(), limit::RULES, "cases"))?;
        let case = |text: &Text| {
            let case = self.patterns(text).case().map_err(|problem| self.placed(problem, text))?;
            keeps_effects_out_of_labels(&case, text)?;
            self.stays_in_scope(&case.right, text).map(|()| case)
        };
        let cases: Vec<Equation> = all(texts.iter().map(case), errors)?;
        if let Some(index) = endless_case(&cases) {
            errors.0.push(texts[index].error("this case of concat might not terminate").hint(
                "call concat on a smaller argument, as in concat(<L | a>, b) = <L | concat(a, b)>",
            ));
            return None;
        }
        Some(Concat::Cases(cases))
    }

    fn concat_constructor(&self, name: &Text) -> Result<Concat, Diagnostic> {
        let is_binary = |&index: &usize| self.notation.kinds(index) == [Kind::Eff; 2];
        if let Some(index) = self.notation.position(&name.value).filter(is_binary) {
            return Ok(Concat::Constructor(index));
        }
        let binary = self.notation.names().enumerate().find(|(index, _)| is_binary(index));
        let hint = match binary {
            Some((_, name)) => format!("write concat = \"{name}\", or give a list of cases"),
            None => "declare one, or give a list of cases like [\"concat(<>, b) = b\", …]".into(),
        };
        let message = format!("`{}` is not a constructor of kind Eff, Eff -> Eff", name.value);
        Err(name.error(message).hint(hint))
    }

    fn rules(&mut self, body: &Body, errors: &mut Diagnostics) -> Option<Vec<Rule>> {
        errors.keep(within_limit(
            body.rules.iter().map(|(name, _)| name),
            limit::RULES,
            "rules",
        ))?;
        let rule = |(name, text): (&Text, &Text)| {
            let equation =
                self.patterns(text).rule().map_err(|problem| self.placed(problem, text))?;
            Ok(Rule { name: name.value.clone(), equation })
        };
        all(
            body.rules.iter().filter_map(|(name, text)| Some((name, text.as_ref()?))).map(rule),
            errors,
        )
    }
}

/// All that is in the arguments of the labels of `effect`.
fn in_labels(effect: &Term) -> impl Iterator<Item = &Term> {
    let labels = effect.subterms().filter(|part| part.kind() == Kind::Lab);
    labels.flat_map(|label| label.args.iter()).flat_map(Term::subterms)
}

/// Labels are compared as written, so `⊙` could not respect `~` if it put its argument into one.
fn keeps_effects_out_of_labels(case: &Equation, text: &Text) -> Result<(), Diagnostic> {
    let is_moved = |part: &Term| match part.head {
        Head::Any(index) => case.is_effect(index) && !in_labels(&case.left).contains(part),
        _ => part.head == Head::Concat,
    };
    if in_labels(&case.right).chain(case.guard_terms().flat_map(in_labels)).any(is_moved) {
        return Err(text.error("this case puts an argument of concat inside a label").hint(
            "labels are equal only if they are written the same; use a constructor instead",
        ));
    }
    Ok(())
}

/// The number of instances of each rule. Too many are refused.
pub fn count_instances(algebra: &Algebra, body: &Body) -> Result<Vec<usize>, Diagnostic> {
    let too_many = |text: &Text, what: &str| {
        let message = format!("the {what} go past the limit of 1,000,000 instances over the scope");
        text.error(message).hint("use fewer labels in [scope], or fewer label variables here")
    };
    if algebra.templates(&algebra.universe()).is_err() {
        let labels = |&index: &usize| {
            algebra.notation.kinds(index).iter().filter(|kind| **kind != Kind::Eff).count()
        };
        let widest = (0..algebra.notation.len()).max_by_key(labels).unwrap_or(0);
        return Err(too_many(&constructors::of_effects(body)[widest].0, "constructors"));
    }
    algebra.count_instances().map_err(|index| too_many(&body.rules[index].0, "rules"))
}
