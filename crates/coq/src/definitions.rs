//! The first page: the algebra as inductive definitions, and the statements.

use crate::language::{Exported, Language};
use crate::text::{applied, by_match, comment, filled};
use crate::{concat, rules, theory};
use eacheck_algebra::{Kind, Term};
use itertools::Itertools;
use std::hash::Hash;

const BIND: &str = "Definition bind {A B} (x : option A) (f : A -> option B) := \
    match x with Some a => f a | None => None end.\n";

/// What `Preservation` asks of its two labels.
pub fn unrelated(language: &Language) -> &'static str {
    if language.algebra.scope.sublabels.is_empty() { "L <> M" } else { "sublabel L M = false" }
}

pub fn all(language: &Language) -> Exported<String> {
    let algebra = language.algebra;
    let label = Term::variable(Kind::Lab, 0);
    let single =
        language.open(&algebra.single(&label), &mut |part| (*part == label).then(|| "L".into()))?;
    let monoid = format!(
        "Definition empty : eff := {}.\nDefinition single (L : label) : eff := {single}.\n{BIND}{}",
        language.closed(&algebra.empty)?,
        concat::definition(language)?
    );
    let statements = theory::STATEMENTS.replace("L <> M", unrelated(language));
    let later = [equivalence(language)?, monoid, statements].join("\n");
    let kinds: String =
        language.kinds.keys().map(|&kind| enumeration(language, kind)).try_collect()?;
    let (on_labels, on_effects) = tests(language, &later)?;
    Ok(format!("{kinds}{on_labels}\n{}{on_effects}\n{later}", effects(language)?))
}

/// A constructor, with the user's notation if that is not its name.
fn alternative(name: &str, rest: &str, written: &str) -> String {
    let remark = if name == written { String::new() } else { comment(written) };
    ["|", name, rest, &remark].iter().filter(|piece| !piece.is_empty()).join(" ")
}

fn members(language: &Language, kind: Kind) -> Exported<Vec<String>> {
    let member = |term| Ok(alternative(&language.closed(term)?, "", &language.algebra.show(term)));
    language.universe().of_kind(kind).iter().map(member).collect()
}

fn enumeration(language: &Language, kind: Kind) -> Exported<String> {
    let start = format!("Inductive {} : Set :=", language.type_of(kind));
    Ok(filled([start].into_iter().chain(members(language, kind)?), "  ") + ".\n")
}

fn effects(language: &Language) -> Exported<String> {
    let notation = &language.algebra.notation;
    let constructor = |(index, written)| {
        let kinds = notation.kinds(index).iter().map(|&kind| language.type_of(kind));
        let rest = format!(": {}", kinds.chain(["eff"]).join(" -> "));
        alternative(&language.constructors[index], &rest, written)
    };
    let variables = members(language, Kind::Eff)?;
    let variables = (!variables.is_empty()).then(|| filled(variables, ""));
    let lines = notation.names().enumerate().map(constructor).chain(variables).join("\n");
    Ok(format!("Inductive eff : Set :=\n{lines}.\n"))
}

/// The functions on labels and on effects that `later` uses.
fn tests(language: &Language, later: &str) -> Exported<(String, String)> {
    let mut on_labels = numbering(language, "name", |label| label.head.clone())?;
    on_labels += "Definition same_name (L M : label) : Prop := name L = name M.\n";
    if later.contains("arguments ") {
        on_labels += &numbering(language, "arguments", |label| label.args.clone())?;
    }
    if later.contains("is_named ") {
        let arms = grouped(language, |label| !label.is_variable())?;
        on_labels += &by_match("Definition is_named (L : label) : bool", "L", arms);
    }
    if later.contains("sublabel ") {
        on_labels += &order(language)?;
    }
    let mut on_effects = String::new();
    if later.contains("is_variable ") {
        let variables = language.universe().effect_variables.iter();
        let arms = variables.map(|variable| Ok((language.closed(variable)?, true)));
        let arms: Exported<Vec<_>> = arms.chain([Ok(("_".into(), false))]).collect();
        on_effects += &by_match("Definition is_variable (e : eff) : bool", "e", arms?);
    }
    Ok((on_labels, on_effects))
}

/// The labels that agree in `key`, as patterns.
fn grouped<K: Eq + Hash>(
    language: &Language,
    key: impl Fn(&Term) -> K,
) -> Exported<Vec<(String, K)>> {
    let mut groups = indexmap::IndexMap::<K, Vec<String>>::new();
    for label in language.labels() {
        groups.entry(key(label)).or_default().push(language.closed(label)?);
    }
    Ok(groups.into_iter().map(|(key, labels)| (labels.join(" | "), key)).collect())
}

/// A function that gives two labels the same number just when they agree in `key`.
fn numbering<K: Eq + Hash>(
    language: &Language,
    name: &str,
    key: impl Fn(&Term) -> K,
) -> Exported<String> {
    let arms = grouped(language, key)?.into_iter().map(|(labels, _)| labels).zip(0..);
    Ok(by_match(&format!("Definition {name} (L : label) : nat"), "L", arms))
}

/// `L <: M`
fn order(language: &Language) -> Exported<String> {
    let (labels, order) = (language.labels(), &language.algebra.scope.sublabels);
    let mut arms = Vec::new();
    for label in labels {
        let above = labels.iter().filter(|other| order.is_below(label, other));
        let above: Vec<_> = above.map(|other| language.closed(other)).try_collect()?;
        arms.push((format!("{}, ({})", language.closed(label)?, above.join(" | ")), true));
    }
    arms.extend((labels.len() > 1).then(|| ("_, _".into(), false)));
    Ok(by_match("Definition sublabel (L M : label) : bool", "L, M", arms))
}

fn equivalence(language: &Language) -> Exported<String> {
    let mut lines = vec![
        "Inductive equiv : eff -> eff -> Prop :=".to_owned(),
        "| equiv_refl a : equiv a a".into(),
        "| equiv_sym a b : equiv a b -> equiv b a".into(),
        "| equiv_trans a b c : equiv a b -> equiv b c -> equiv a c".into(),
    ];
    for (index, name) in language.congruences.iter().enumerate() {
        lines.extend(name.iter().map(|name| congruence(language, index, name)));
    }
    for (index, (rule, name)) in language.algebra.rules.iter().zip(&language.rules).enumerate() {
        let written = language.algebra.definition.rules.get(&rule.name).map_or("", String::as_str);
        lines.push(comment(&format!("{}: {written}", rule.name)));
        lines.push(format!("| {name} {}", rules::constructor(language, index)?.signature));
    }
    Ok(lines.join("\n") + ".\n")
}

fn congruence(language: &Language, constructor: usize, name: &str) -> String {
    let kinds = language.algebra.notation.kinds(constructor);
    let side = |letter: char| {
        let name = |(place, &kind)| {
            format!("{}{}", if kind == Kind::Eff { letter } else { 'x' }, place + 1)
        };
        kinds.iter().enumerate().map(name).collect_vec()
    };
    let (left, right) = (side('a'), side('b'));
    let premises = left.iter().zip(&right).filter(|(a, b)| a != b);
    let sides = [&left, &right].map(|args| applied(&language.constructors[constructor], args));
    format!(
        "| {name} {} : {}{}",
        left.iter().chain(&right).unique().join(" "),
        premises.map(|(a, b)| format!("equiv {a} {b} -> ")).join(""),
        applied("equiv", sides)
    )
}
