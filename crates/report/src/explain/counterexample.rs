//! A counterexample in words.

use super::tables;
use crate::block::{Block, Section, Tone, aligned, listed, sentence};
use eacheck_algebra::{Property, Subject};
use eacheck_evidence::{Conclusion, Counterexample, Derivation, Witness};
use itertools::Itertools;

pub(crate) fn violation(
    property: Property,
    counterexample: &Counterexample,
    verbose: bool,
) -> Section {
    let Counterexample { instance, derivations, conclusion, model, blame, smallest } =
        counterexample;
    let mut blocks = vec![Block::Paragraph(opening(instance))];
    blocks.extend(derivations.iter().filter(|it| !it.steps.is_empty()).map(chain));
    blocks.push(Block::Paragraph(consequence(instance, conclusion.as_ref())));
    blocks.extend(model.iter().map(|it| Block::Paragraph(sentence(&format!("but {}", it.reason)))));
    blocks.extend(model.iter().filter(|model| model.tabular).flat_map(tables));
    if !blame.is_empty() {
        blocks.push(Block::Paragraph(format!("Rules to blame: {}.", listed(blame))));
    }
    if !smallest {
        blocks.push(Block::paragraph(
            "This is the smallest one found; not all smaller instances could be decided.",
        ));
    }
    let in_words = model.iter().filter(|model| verbose && !model.tabular);
    blocks.extend(in_words.map(|model| Block::Fold("The model".into(), tables(model))));
    let title = format!("{} is violated", super::name(property));
    Section { title, tone: Tone::Bad, subjects: vec![Subject::Property(property)], blocks }
}

/// The steps of a derivation, one to a line.
pub(crate) fn chain(derivation: &Derivation) -> Block {
    let lefts = std::iter::once(derivation.from.clone()).chain(std::iter::repeat(String::new()));
    let row = |(left, step): (String, &eacheck_evidence::Step)| {
        vec![left, "~".into(), step.to.clone(), format!("  by {}", step.rule)]
    };
    Block::Code(aligned(&lefts.zip(&derivation.steps).map(row).collect_vec()))
}

fn opening(instance: &Witness) -> String {
    use Witness::*;
    match instance {
        LeftUnit { a } | RightUnit { a } => format!("With a = {a}:"),
        Associativity { a, b, c } | LeftCongruence { a, b, c } | RightCongruence { a, b, c } => {
            format!("With a = {a}, b = {b}, c = {c}:")
        }
        SubstitutedEquivalence { variable, .. } => format!("While {variable} is a variable:"),
        SubstitutedConcatenation { a, b, .. } => format!("With a = {a}, b = {b}:"),
        Nonempty { label, .. } => format!("With L = {label}:"),
        Preservation { label, other, effect, residual, .. } => {
            format!("With L = {label}, M = {other}, e = {effect}, e' = {residual}:")
        }
        Removal { label, before, e1, e2 } => {
            let before = before
                .iter()
                .zip(1..)
                .map(|(label, number)| format!("L{number} = {label}, "))
                .join("");
            format!("With L = {label}, {before}e1 = {e1}, e2 = {e2}:")
        }
        Uniqueness { effect, .. } => format!("With e = {effect}:"),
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
    let of_law = |sides: &str| format!("the law compares {sides}, so it asks for {demand}.");
    match instance {
        LeftUnit { .. } => of_law("0 ⊙ a with a"),
        RightUnit { .. } => of_law("a ⊙ 0 with a"),
        Associativity { .. } => of_law("(a ⊙ b) ⊙ c with a ⊙ (b ⊙ c)"),
        LeftCongruence { .. } => of_law("a ⊙ c with b ⊙ c"),
        RightCongruence { .. } => of_law("c ⊙ a with c ⊙ b"),
        SubstitutedEquivalence { variable, value, .. } => {
            format!("so with {value} for {variable} the law asks for {demand}.")
        }
        SubstitutedConcatenation { variable, value, .. } => {
            of_law(&format!("putting {value} for {variable} after a ⊙ b with doing so before"))
        }
        Nonempty { label, .. } => format!("so the empty effect allows {label}."),
        Preservation { label, other, .. } => {
            format!("e allows {label} and starts with {other}, so the condition asks for {demand}.")
        }
        Removal { .. } => format!("so the condition asks for {demand}."),
        Uniqueness { label, other, .. } => {
            format!("so e allows both {label} and {other}, which differ only in their arguments.")
        }
    }
}
