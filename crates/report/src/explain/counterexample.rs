//! A counterexample in words.

use super::model::tables;
use crate::block::{Block, Section, Tone, listed, sentence};
use eacheck_algebra::{Algebra, Condition, Law, MonoidLaw, Property, Subject};
use eacheck_evidence::{Conclusion, Counterexample, Labels, Witness};
use itertools::Itertools;

pub(crate) fn violation(
    algebra: &Algebra,
    property: Property,
    counterexample: &Counterexample,
    verbose: bool,
) -> Section {
    let Counterexample { instance, derivations, conclusion, model, smallest, .. } = counterexample;
    let chains = derivations
        .iter()
        .filter(|steps| !steps.steps.is_empty())
        .cloned()
        .map(Block::Chain)
        .collect_vec();
    let opening = match chains.is_empty() {
        true => format!("Take {}.", values(algebra, instance)),
        false => format!("With {}, the rules give:", values(algebra, instance)),
    };
    let mut blocks = vec![Block::advice(demand(algebra, property)), Block::Paragraph(opening)];
    blocks.extend(chains);
    blocks.push(Block::Paragraph(consequence(instance, conclusion.as_ref())));
    if let Some(model) = model {
        blocks.push(Block::Paragraph(sentence(&format!("but {}", model.reason))));
        blocks.extend(if model.tabular { tables(model) } else { Vec::new() });
    }
    if counterexample.labels == Labels::Scope {
        blocks.push(Block::paragraph(
            "This is known for the scope only: a derivation through other labels or variables may give what is asked for.",
        ));
    }
    blocks.push(Block::advice(blame(algebra, counterexample)));
    if !smallest {
        blocks.push(Block::advice(
            "This is the smallest one found; not all smaller instances could be decided.",
        ));
    }
    let in_words = model.iter().filter(|model| verbose && !model.tabular);
    blocks.extend(in_words.map(|model| Block::Fold("The model".into(), tables(model))));
    let title = format!("{} is violated{}", super::words::name(property), counterexample.reach());
    Section { title, tone: Tone::Bad, subjects: vec![Subject::Property(property)], blocks }
}

/// What a property asks and why, for a reader who does not have the paper at hand.
fn demand(algebra: &Algebra, property: Property) -> String {
    let (what, why) = match property {
        Property::Law(Law::Unit) => (
            "joining (⊙) the empty effect 0 to an effect changes nothing",
            "pure code must fit anywhere",
        ),
        Property::Law(Law::Associativity) => (
            "it does not matter how three effects are grouped when they are joined (⊙)",
            "subeffecting must be transitive",
        ),
        Property::Law(Law::Congruence) => (
            "equivalent effects stay equivalent when another is joined (⊙) to them",
            "a handler must treat them alike",
        ),
        Property::Law(Law::Substitution) => (
            "what is true of a variable stays true of whatever is put for it",
            "polymorphic code must stay well typed",
        ),
        Property::Condition(Condition::Nonempty) => {
            ("the empty effect allows no label L", "a whole program has no handler around it")
        }
        Property::Condition(Condition::Preservation) if !algebra.scope.sublabels.is_empty() => (
            "taking a label M off the front of e, to leave e', keeps each label L that is not below M",
            "a handler for M catches only its sublabels",
        ),
        Property::Condition(Condition::Preservation) => (
            "taking a label M off the front of e, to leave e', keeps each other label L",
            "a handler for M must not make L vanish",
        ),
        Property::Condition(Condition::Removal) => (
            "taking the first L out of equivalent effects leaves equivalent effects",
            "a lift skips one handler",
        ),
        Property::Condition(Condition::Uniqueness) => (
            "an effect e allows a label's name at one list of arguments only",
            "type erasure finds handlers by name alone",
        ),
    };
    format!("It asks that {what}, since {why}.")
}

/// Where to make a change. No algebra can give up a monoid law, so those are only mentioned.
fn blame(algebra: &Algebra, counterexample: &Counterexample) -> String {
    let is_law = |name: &&String| {
        algebra
            .rules
            .iter()
            .any(|rule| rule.name == **name && algebra.is_monoid_law(&rule.equation))
    };
    let (laws, rules): (Vec<_>, Vec<_>) = counterexample.blame.iter().partition(is_law);
    let beside = match laws[..] {
        [] => String::new(),
        [law] => format!(" (with {law}, a monoid law that must stay)"),
        _ => format!(" (with {}, monoid laws that must stay)", listed(laws)),
    };
    match rules[..] {
        [] => without_blame(algebra, &counterexample.instance),
        [rule] => format!("Rule to blame: {rule}{beside}."),
        _ => format!("Rules to blame: {}{beside}.", listed(rules)),
    }
}

fn without_blame(algebra: &Algebra, instance: &Witness) -> String {
    let wanted = match instance {
        Witness::Associativity { .. } => MonoidLaw::Associativity,
        Witness::RightUnit { .. } => MonoidLaw::RightUnit,
        Witness::LeftUnit { .. } => MonoidLaw::LeftUnit,
        _ => return "No rule that could be dropped is to blame: look at `empty`, `single` and `concat`.".into(),
    };
    match algebra.monoid_rule(wanted) {
        Some(rule) => {
            let (name, rule) = (wanted.rule_name(), algebra.notation.show_rule(&rule));
            format!("To mend it, add to [rules]: {name} = \"{rule}\"")
        }
        None => "To mend it, add or change a case of `concat`.".into(),
    }
}

fn values(algebra: &Algebra, instance: &Witness) -> String {
    use Witness::*;
    let variable_in = |variable: &str| match algebra.notation.kind_of_variable(variable) {
        Some(kind) => format!("{variable} standing for {}", kind.noun()),
        None => variable.into(),
    };
    match instance {
        LeftUnit { a } | RightUnit { a } => format!("a = {a}"),
        Associativity { a, b, c } | LeftCongruence { a, b, c } | RightCongruence { a, b, c } => {
            format!("a = {a}, b = {b}, c = {c}")
        }
        SubstitutedEquivalence { variable, .. } => variable_in(variable),
        SubstitutedConcatenation { a, b, variable, .. } => {
            format!("a = {a}, b = {b}, and {}", variable_in(variable))
        }
        Nonempty { label, .. } => format!("L = {label}"),
        Preservation { label, other, effect, residual, .. } => {
            format!("L = {label}, M = {other}, e = {effect}, e' = {residual}")
        }
        Removal { label, before, e1, e2 } => {
            let numbered = before.iter().zip(1..);
            let before = numbered.map(|(label, number)| format!("L{number} = {label}, ")).join("");
            format!("L = {label}, {before}e1 = {e1}, e2 = {e2}")
        }
        Uniqueness { effect, .. } => format!("e = {effect}"),
    }
}

fn consequence(instance: &Witness, conclusion: Option<&Conclusion<String>>) -> String {
    use Witness::*;
    let demand = match conclusion {
        Some(Conclusion::Equivalent { left, right }) => format!("{left} ~ {right}"),
        Some(Conclusion::Subeffect { part, whole }) => {
            format!("{part} to be a subeffect of {whole}")
        }
        Some(Conclusion::Defined { expected }) => {
            format!("both to be {expected}, but one of them is undefined")
        }
        None => String::new(),
    };
    let of_law = |sides: &str| format!("The law compares {sides}, so it asks for {demand}.");
    match instance {
        LeftUnit { .. } => of_law("0 ⊙ a with a"),
        RightUnit { .. } => of_law("a ⊙ 0 with a"),
        Associativity { .. } => of_law("(a ⊙ b) ⊙ c with a ⊙ (b ⊙ c)"),
        LeftCongruence { .. } => of_law("a ⊙ c with b ⊙ c"),
        RightCongruence { .. } => of_law("c ⊙ a with c ⊙ b"),
        SubstitutedEquivalence { variable, value, .. } => {
            format!("So with {value} for {variable} the law asks for {demand}.")
        }
        SubstitutedConcatenation { variable, value, .. } => {
            of_law(&format!("putting {value} for {variable} after a ⊙ b with doing so before"))
        }
        Nonempty { label, .. } => format!("So the empty effect allows {label}."),
        Preservation { label, other, .. } => {
            format!(
                "So e allows {label} and starts with {other}, and the condition asks for {demand}."
            )
        }
        Removal { .. } => format!("So the condition asks for {demand}."),
        Uniqueness { label, other, .. } => {
            format!("So e allows both {label} and {other}, which differ only in their arguments.")
        }
    }
}
