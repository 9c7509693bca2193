//! `[scope]`: its labels with the kinds of their arguments, their order, and its variables.

use super::body::{Body, Text};
use super::errors::{all, within_limit};
use crate::labels::scope::Scope;
use crate::limit;
use crate::notation::vocabulary::Vocabulary;
use crate::notation::{Notation, Reader, Word, tokenise};
use crate::terms::kind::{Kind, LabelKinds};
use crate::terms::sublabels::{Cycle, Sublabels};
use crate::terms::term::{Name, Term};
use crate::text::diagnostic::{Diagnostic, Diagnostics, Problem};
use indexmap::IndexMap;
use itertools::Itertools;

const DEFAULT_LABELS: [&str; 4] = ["Exc", "Choice", "Writer Int", "Writer Bool"];

pub fn scope(
    body: &Body,
    notation: &Notation,
    errors: &mut Diagnostics,
) -> Option<(Scope, Vocabulary)> {
    let defaults = DEFAULT_LABELS.map(|label| Text::detached("the default scope", label));
    let texts = body.labels.as_deref().unwrap_or(&defaults);
    errors.keep(within_limit(texts.iter(), limit::LABELS, "labels in scope"))?;
    let mut vocabulary = Vocabulary::new(label_kinds(texts, body, notation));
    vocabulary.inherited = body.names.clone();
    let mut labels = Vec::new();
    let listed = texts.iter().map(|text| {
        let label = label(text, &mut vocabulary, notation)?;
        if labels.contains(&label) {
            return Err(text.error("this label is listed twice"));
        }
        labels.push(label);
        Ok(())
    });
    all(listed, errors)?;
    let mut variables = variables(body, notation, errors)?;
    let scope = Scope {
        labels: errors.keep(with_inner_labels(labels, texts))?,
        size: body.size.unwrap_or(5),
        is_size_named: body.size.is_some(),
        effect_variables: body.effect_variables.unwrap_or(2),
        label_variables: body.label_variables.unwrap_or(1),
        has_type_variables: variables.shift_remove(&Kind::Typ) != Some(0),
        own_variables: variables,
        constants: notation.constants().collect(),
        sublabels: sublabels(body, vocabulary.labels(), errors)?,
        is_closed: body.closed.unwrap_or(false),
    };
    Some((scope, vocabulary))
}

/// A report states the kinds, and in a file they are read off the labels. What one label takes
/// may depend on another, so that is repeated until nothing changes.
fn label_kinds(texts: &[Text], body: &Body, notation: &Notation) -> LabelKinds {
    let mut known = LabelKinds::default();
    for _ in 0..=texts.len() {
        let mut found = LabelKinds::default();
        for text in texts {
            let mut reader = Reader::new(notation, &known, &text.value, limit::RULE_NESTING);
            let Some((name, kinds)) = reader.likely_kinds() else { continue };
            let earlier = found.entry(name).or_insert(kinds.clone());
            // A word is a label only where every label of this name has one.
            for (kind, _) in earlier.iter_mut().zip(kinds).filter(|(_, other)| *other == Kind::Typ)
            {
                *kind = if *kind == Kind::Lab { Kind::Typ } else { *kind };
            }
        }
        if let Some(stated) = &body.argument_kinds {
            for (name, kinds) in &mut found {
                *kinds = stated_kinds(stated.get(&**name), kinds.len(), notation);
            }
        }
        if std::mem::replace(&mut known, found) == known {
            break;
        }
    }
    known
}

fn stated_kinds(names: Option<&Vec<String>>, count: usize, notation: &Notation) -> Vec<Kind> {
    match names {
        Some(names) => names.iter().map(|name| notation.kind(name).unwrap_or(Kind::Typ)).collect(),
        None => vec![Kind::Typ; count],
    }
}

fn label(
    text: &Text,
    vocabulary: &mut Vocabulary,
    notation: &Notation,
) -> Result<Term, Diagnostic> {
    let (labels, plain) = (vocabulary.labels().clone(), Notation::default());
    let kinds = tokenise(&text.value).first().and_then(|name| labels.get(&name.text));
    // Without the notation, a word that it has taken gets an error of its own.
    let has_only_types = kinds.is_none_or(|kinds| kinds.iter().all(|&kind| kind == Kind::Typ));
    let grammar = if has_only_types { &plain } else { notation };
    let mut declare = |word: &Word| vocabulary.declare(word, notation);
    grammar.read(&text.value, Kind::Lab, &labels, &mut declare).map_err(|problem| {
        let hint = "a label is a name and its arguments, like \"Exc\", \"State (Maybe Int)\" or \
                    \"Async {Exc}\"; the first label of a name fixes their kinds";
        let own = problem.hint.filter(|hint| !hint.contains("constructors"));
        text.place(Problem { hint: own.or(Some(hint.into())), ..problem })
    })
}

/// A rule may bring out a label that another has inside, so that one is in the scope too.
fn with_inner_labels(listed: Vec<Term>, texts: &[Text]) -> Result<Vec<Term>, Diagnostic> {
    let mut labels = listed.clone();
    for (label, text) in listed.iter().zip(texts) {
        for inner in label.subterms().filter(|part| part.kind() == Kind::Lab) {
            if !labels.contains(inner) {
                labels.push(inner.clone());
            }
        }
        if labels.len() > limit::LABELS {
            let most = limit::LABELS;
            return Err(
                text.error(format!("the labels in this one go past the limit of {most} in scope"))
            );
        }
    }
    Ok(labels)
}

/// For each of the user's own kinds, and for `Typ` if the file says so.
fn variables(
    body: &Body,
    notation: &Notation,
    errors: &mut Diagnostics,
) -> Option<IndexMap<Kind, usize>> {
    let mut counts: IndexMap<Kind, usize> = notation.own_kinds().map(|kind| (kind, 1)).collect();
    let stated = body.variables.iter().map(|(name, count)| {
        let hint = match notation.kind(&name.value) {
            Some(kind @ (Kind::Own(_) | Kind::Typ)) => return Ok((kind, *count)),
            Some(_) => "`effect-variables` and `label-variables` count those",
            None => "a kind of your own is given by its constants, as in Pre = \"Presence\"",
        };
        let names = notation.own_kinds().map(|kind| kind.to_string()).collect_vec();
        let message = format!("`{}` is neither `Typ` nor a kind of your own", name.value);
        let problem = Problem::new(message, 0..name.value.len()).hint(hint);
        Err(name.place(problem.suggest(&name.value, names.iter().map(String::as_str))))
    });
    counts.extend(all(stated, errors)?);
    Some(counts)
}

fn sublabels(body: &Body, labels: &LabelKinds, errors: &mut Diagnostics) -> Option<Sublabels> {
    let texts = body.sublabels.as_deref().unwrap_or_default();
    errors.keep(within_limit(texts.iter(), limit::RULES, "sublabels"))?;
    let mut order = Sublabels::default();
    let added = texts.iter().map(|text| {
        add_chain(&text.value, labels, &mut order).map_err(|problem| text.place(problem))
    });
    all(added, errors)?;
    Some(order)
}

/// Reads `A <: B`, or a longer chain.
fn add_chain(text: &str, labels: &LabelKinds, order: &mut Sublabels) -> Result<(), Problem> {
    let plain = Notation::default();
    let mut reader = Reader::new(&plain, labels, text, limit::RULE_NESTING);
    let hint = "write \"FileNotFound <: IOException\": two names, without their arguments";
    let mut child = label_name(&mut reader, labels).map_err(|problem| problem.or_hint(hint))?;
    loop {
        if !reader.eat(&["<", ":"]) {
            return Err(reader.expected("`<:`").hint(hint));
        }
        let parent = label_name(&mut reader, labels).map_err(|problem| problem.or_hint(hint))?;
        if labels[&child] != labels[&parent] {
            let message = format!("`{child}` and `{parent}` take different arguments");
            return Err(Problem::new(message, 0..text.len()).hint("a sublabel has its parent's"));
        }
        order.add(&child, &parent).map_err(|Cycle| {
            Problem::new(format!("`{parent}` is already below `{child}`"), 0..text.len())
                .hint("sublabels cannot form a cycle")
        })?;
        if reader.is_finished() {
            return Ok(());
        }
        child = parent;
    }
}

fn label_name(reader: &mut Reader, labels: &LabelKinds) -> Result<Name, Problem> {
    let (name, place) = reader.name().ok_or_else(|| reader.expected("the name of a label"))?;
    if labels.contains_key(&name) {
        return Ok(name);
    }
    Err(Problem::new(format!("no label of the scope is called `{name}`"), place)
        .hint("add it to the labels of [scope]")
        .suggest(&name, labels.keys().map(|name| &**name)))
}
