//! `[constructors]`: the notation for effects, and the constants of the user's own kinds.

use super::body::{Body, Text};
use super::errors::{all, within_limit};
use crate::limit;
use crate::notation::{Constructor, Notation, is_reserved_name, spelling, tokenise};
use crate::terms::kind::Kind;
use crate::terms::term::Name;
use crate::text::diagnostic::{Diagnostic, Diagnostics, Problem};
use itertools::Itertools;

type Entry = (Text, Text);

/// The entries that build effects, in the order of the notation.
pub(super) fn of_effects(body: &Body) -> Vec<&Entry> {
    body.constructors.iter().filter(|(_, kind)| own_kind(&kind.value).is_none()).collect()
}

/// The kind that an entry like `Pre = "Presence"` gives a constant.
fn own_kind(text: &str) -> Option<Kind> {
    let name = text.trim();
    let is_name = name.starts_with(char::is_uppercase) && name.chars().all(char::is_alphabetic);
    (is_name && Kind::named(name).is_none()).then(|| Kind::Own(name.into()))
}

pub fn notation(body: &Body, errors: &mut Diagnostics) -> Option<Notation> {
    let names = || body.constructors.iter().map(|(name, _)| name);
    errors.keep(within_limit(names(), limit::CONSTRUCTORS, "constructors"))?;
    let constants = constants(body);
    let kinds = constants.iter().map(|(_, kind)| *kind).unique().collect_vec();
    let entries = of_effects(body);
    let constructors = entries.iter().map(|(name, kind)| constructor(name, kind, &kinds));
    let constructors = all(constructors, errors)?;
    let plain = Notation::new(constructors.clone(), Default::default());
    let constants = constants.iter().map(|&(entry, kind)| constant(entry, kind, &plain, body));
    let notation = Notation::new(constructors, all(constants, errors)?.into_iter().collect());
    if let Some(name) = names().duplicates_by(|name| spelling(&name.value)).next() {
        let error = name.error("this constructor is declared twice").hint("spaces do not matter");
        errors.0.push(error);
        return None;
    }
    if let Some((index, text)) = notation.ambiguity() {
        let message = format!("this notation is ambiguous: `{text}` has another reading");
        errors.0.push(entries[index].0.error(message).hint("use another symbol or brackets"));
        return None;
    }
    Some(notation).filter(|notation| notation.len() > 0)
}

/// The first spelling of a kind stands for the others.
fn constants(body: &Body) -> Vec<(&Entry, Kind)> {
    let mut constants: Vec<(&Entry, Kind)> = Vec::new();
    for entry in &body.constructors {
        let Some(kind) = own_kind(&entry.1.value) else { continue };
        let earlier = constants.iter().find(|(_, other)| other.is_called(&kind.to_string()));
        constants.push((entry, earlier.map_or(kind, |(_, other)| *other)));
    }
    constants
}

fn constant(
    (name, written): &Entry,
    kind: Kind,
    notation: &Notation,
    body: &Body,
) -> Result<(Name, Kind), Diagnostic> {
    let is_taken = (0..notation.len()).any(|index| notation.kinds(index).contains(&kind));
    let siblings = body.constructors.iter().filter(|(_, other)| kind.is_called(other.value.trim()));
    let is_in_label = |(sibling, _): &Entry| {
        let words = body.labels.iter().flatten().flat_map(|label| tokenise(&label.value));
        words.into_iter().any(|word| *word.text == *sibling.value.trim())
    };
    if !is_taken && !siblings.into_iter().any(is_in_label) {
        let problem = Problem::new(format!("unknown kind `{kind}`"), 0..written.value.len()).hint(
            "an effect has the kind `Eff`; a kind of your own needs a constructor that takes it",
        );
        return Err(written.place(problem));
    }
    match &tokenise(&name.value)[..] {
        [word] if notation.declares(&word.text) => {
            Err(name.error(format!("`{}` is part of a constructor already", word.text)))
        }
        [word]
            if is_reserved_name(&word.text) || kind.numbers(&word.text) || &*word.text == "and" =>
        {
            Err(name.error(format!("`{}` is reserved", word.text)).hint("choose another name"))
        }
        [word] if word.is_word() => Ok((word.text.clone(), kind)),
        _ => Err(name
            .error(format!("a constant of kind {kind} is one word"))
            .hint("it takes no arguments and has no symbols, like Pre or Abs")),
    }
}

fn constructor(name: &Text, kind: &Text, own: &[Kind]) -> Result<Constructor, Diagnostic> {
    let kinds = argument_kinds(&kind.value, own).map_err(|problem| kind.place(problem))?;
    let constructor =
        Constructor::new(&name.value, kinds).map_err(|problem| name.place(problem))?;
    let is_reserved = |word: &&Name| {
        is_reserved_name(word) || &***word == "concat" || own.iter().any(|kind| kind.numbers(word))
    };
    let reserved = constructor.literals().find(is_reserved);
    match reserved {
        Some(word) if &**word != "concat" || name.value.trim() != "concat" => {
            Err(name.error(format!("`{word}` is reserved")).hint("choose another name"))
        }
        _ if spelling(&name.value) == "_~_" => Err(name.error("`~` is reserved for rules")),
        _ => Ok(constructor),
    }
}

/// Reads `Eff` or `K, … -> Eff`.
fn argument_kinds(text: &str, own: &[Kind]) -> Result<Vec<Kind>, Problem> {
    let hint = "a kind is `Eff` or like `Lab, Eff -> Eff`, with arguments among Lab, Eff, Typ and \
                the kinds that you give constants, as in Pre = \"Presence\"";
    let error = |message: String| Problem::new(message, 0..text.len()).hint(hint);
    let plain = text.replace(['→', '⟶'], "->").replace(['×', '*'], ",").replace(['(', ')'], " ");
    let (arguments, result) =
        plain.rsplit_once("->").map_or((None, &*plain), |(left, right)| (Some(left), right));
    if arguments.is_some_and(|arguments| arguments.contains("->")) {
        return Err(error("a kind has one arrow; separate the arguments with commas".into()));
    }
    let kind = |name: &str| {
        let name = name.trim();
        let place = text.find(name).map_or(0..text.len(), |at| at..at + name.len());
        let kind = Kind::ALL.iter().chain(own).copied().find(|kind| kind.is_called(name));
        kind.ok_or_else(|| Problem::new(format!("unknown kind `{name}`"), place).hint(hint))
    };
    let kinds: Vec<Kind> =
        arguments.iter().flat_map(|arguments| arguments.split(',')).map(kind).try_collect()?;
    if kind(result)? != Kind::Eff {
        return Err(error("a constructor builds an effect, so its kind ends in `Eff`".into()));
    }
    if kinds.len() > limit::ARGUMENTS {
        return Err(error(format!("this is past the limit of {} arguments", limit::ARGUMENTS)));
    }
    Ok(kinds)
}
