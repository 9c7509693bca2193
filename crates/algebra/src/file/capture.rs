//! Whether a word of a rule is a variable is for the file that wrote the rule to say. A file that
//! extends it may declare other words, so the rule's text is adjusted to mean the same there.

use super::document::{Body, ConcatText, Text};
use super::{constructors, scope};
use crate::diagnostic::Diagnostics;
use crate::kind::Kind;
use crate::notation::{is_variable_name, tokenise};
use crate::source::Source;
use crate::term::Name;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// The words that look like variables and are none, each with its kind if it is a label or a type.
type Declared = HashMap<Name, Option<Kind>>;

/// What each file of a chain of `extends` declares, with all that it inherits.
#[derive(Default)]
pub(super) struct Writers(Vec<(Arc<Source>, Declared)>);

impl Writers {
    /// `body` is what the chain has come to with the file `source`.
    pub fn add(&mut self, source: &Arc<Source>, body: &Body) {
        self.0.push((source.clone(), declared(body)));
    }

    /// Keeps the names of inherited rules declared, and renames each variable that is declared now.
    pub fn protect(&self, body: &mut Body) {
        let mut last = declared(body);
        let mut kept = Vec::new();
        for text in equations(body) {
            for token in tokenise(&text.value) {
                if let Some(&Some(kind)) = self.of(text).and_then(|own| own.get(&token.text))
                    && !last.contains_key(&token.text)
                {
                    last.insert(token.text.clone(), Some(kind));
                    kept.push((token.text, kind));
                }
            }
        }
        for text in equations(body) {
            if let Some(own) = self.of(text) {
                text.value = renamed(&text.value, own, &last);
            }
        }
        body.names = kept;
    }

    fn of(&self, text: &Text) -> Option<&Declared> {
        let writer = self.0.iter().find(|(source, _)| Arc::ptr_eq(source, &text.source));
        writer.map(|(_, declared)| declared)
    }
}

/// Mistakes are left for the last file of the chain to report.
fn declared(body: &Body) -> Declared {
    let errors = &mut Diagnostics::default();
    let notation = constructors::notation(body, errors).unwrap_or_default();
    let constants = notation.constants().map(|constant| notation.show(&constant).into());
    let mut words: Declared =
        notation.literals().map(Name::from).chain(constants).map(|word| (word, None)).collect();
    if let Some((_, vocabulary)) = scope::scope(body, &notation, errors) {
        words.extend(vocabulary.declared().map(|(word, kind)| (word.clone(), Some(kind))));
    }
    words.retain(|word, _| is_variable_name(word));
    words
}

fn equations(body: &mut Body) -> impl Iterator<Item = &mut Text> {
    let cases = match &mut body.concat {
        Some(ConcatText::Cases(cases)) => &mut cases[..],
        _ => &mut [],
    };
    let rules = body.rules.iter_mut().filter_map(|(_, rule)| rule.as_mut());
    rules.chain(cases).chain(&mut body.empty).chain(&mut body.single)
}

/// `text` with primes after each word that is a variable by `own` and would be none by `last`.
fn renamed(text: &str, own: &Declared, last: &Declared) -> String {
    let tokens = tokenise(text);
    let mut taken: HashSet<Name> = tokens.iter().map(|token| token.text.clone()).collect();
    let mut fresh: HashMap<Name, Name> = HashMap::new();
    let mut result = text.to_owned();
    for token in tokens.iter().rev() {
        if last.contains_key(&token.text) && !own.contains_key(&token.text) {
            let name = fresh.entry(token.text.clone()).or_insert_with(|| {
                let mut name = token.text.clone();
                while last.contains_key(&name) || !taken.insert(name.clone()) {
                    name = format!("{name}'").into();
                }
                name
            });
            result.replace_range(token.span.clone(), name);
        }
    }
    result
}
