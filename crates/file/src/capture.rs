//! Whether a word of a rule is a variable is for the file that wrote the rule to say. A file that
//! extends it may declare other words, so the rule's text is adjusted to mean the same there.

use eacheck_algebra::compile::{self, Body, ConcatText, Patterns, Text};
use eacheck_algebra::{
    Diagnostics, Kind, Name, Notation, Reader, Source, Span, Sublabels, Token, Vocabulary,
    is_variable_name, limit, tokenise,
};
use indexmap::IndexSet;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// The words that look like variables and are declared, each with its kind if it is a label or a type.
type Declared = IndexSet<(Name, Option<Kind>)>;

/// A file of a chain of `extends`, with all that it inherits.
struct Writer {
    source: Arc<Source>,
    notation: Notation,
    vocabulary: Vocabulary,
    declared: Declared,
}

/// The files of a chain, from the first one on.
#[derive(Default)]
pub(crate) struct Writers(Vec<Writer>);

impl Writers {
    /// `body` is what the chain has come to with `source`. Its mistakes are for the last file to report.
    pub fn add(&mut self, source: &Arc<Source>, body: &Body) {
        let errors = &mut Diagnostics::default();
        let notation = compile::notation(body, errors).unwrap_or_default();
        let (_, vocabulary) = compile::scope(body, &notation, errors).unzip();
        let vocabulary = vocabulary.unwrap_or_default();
        let constants = notation.constants().map(|constant| notation.show(&constant).into());
        let symbols = notation.literals().map(Name::from).chain(constants).map(|word| (word, None));
        let names = vocabulary.declared().map(|(word, kind)| (word.clone(), Some(kind)));
        let declared = symbols.chain(names).filter(|(word, _)| is_variable_name(word)).collect();
        self.0.push(Writer { source: source.clone(), notation, vocabulary, declared });
    }

    /// Keeps the names of inherited rules declared, and renames each variable that is declared now.
    pub fn protect(&self, body: &mut Body) {
        let Some(last) = self.0.last() else { return };
        let mut declared = last.declared.clone();
        for text in equations(body) {
            let Some(writer) = self.of(text) else { continue };
            let (_, names) = writer.variables_and_names(&text.value);
            let is_used = |(word, _): &&(Name, _)| names.iter().any(|name| name.text == *word);
            declared.extend(writer.declared.iter().filter(is_used).cloned());
        }
        for text in equations(body) {
            if let Some(writer) = self.of(text) {
                text.value = writer.renamed(&text.value, &declared);
            }
        }
        let kept = declared.split_off(last.declared.len()).into_iter();
        body.names = kept.filter_map(|(word, kind)| Some((word, kind?))).collect();
    }

    fn of(&self, text: &Text) -> Option<&Writer> {
        self.0.iter().find(|writer| Arc::ptr_eq(&writer.source, &text.source))
    }
}

impl Writer {
    /// The words of `text` that look like variables: those that are, and those that are not. A word
    /// that is declared as a label is still a variable where a type belongs, so the text is parsed.
    fn variables_and_names(&self, text: &str) -> (Vec<Token>, Vec<Token>) {
        let places =
            if self.declared.is_empty() { Vec::new() } else { self.places_of_variables(text) };
        let is_variable = |token: &Token| {
            self.declared.iter().all(|(word, _)| *word != token.text)
                || places.iter().any(|place| place.start == token.span.start)
        };
        tokenise(text)
            .into_iter()
            .filter(|token| is_variable_name(&token.text))
            .partition(is_variable)
    }

    /// The text is a rule or a case, and reading it as the other one fails at once.
    fn places_of_variables(&self, text: &str) -> Vec<Span> {
        let (mut places, order) = (Vec::new(), Sublabels::default());
        for is_case in [false, true] {
            let mut vocabulary = self.vocabulary.clone();
            let reader =
                Reader::new(&self.notation, self.vocabulary.labels(), text, limit::RULE_NESTING);
            let mut patterns = Patterns::new(&self.notation, &mut vocabulary, &order, reader);
            patterns.places = Some(&mut places);
            _ = if is_case { patterns.case() } else { patterns.rule() };
        }
        places
    }

    /// `text` with primes after each variable that something new in `declared` could capture.
    fn renamed(&self, text: &str, declared: &Declared) -> String {
        let captors: HashSet<&Name> =
            declared.difference(&self.declared).map(|(word, _)| word).collect();
        let words = tokenise(text).into_iter().map(|token| token.text);
        let mut taken: HashSet<Name> =
            words.chain(declared.iter().map(|it| it.0.clone())).collect();
        let mut fresh: HashMap<Name, Name> = HashMap::new();
        let mut result = text.to_owned();
        let (variables, _) = self.variables_and_names(text);
        for token in variables.iter().rev().filter(|token| captors.contains(&token.text)) {
            let name = fresh.entry(token.text.clone()).or_insert_with(|| {
                let mut name = token.text.clone();
                while !taken.insert(name.clone()) {
                    name = format!("{name}'").into();
                }
                name
            });
            result.replace_range(token.span.clone(), name);
        }
        result
    }
}

fn equations(body: &mut Body) -> impl Iterator<Item = &mut Text> {
    let cases = match &mut body.concat {
        Some(ConcatText::Cases(cases)) => &mut cases[..],
        _ => &mut [],
    };
    let rules = body.rules.iter_mut().filter_map(|(_, rule)| rule.as_mut());
    rules.chain(cases).chain(&mut body.empty).chain(&mut body.single)
}
