//! The comment at the top: what is claimed, and for which labels.

use crate::text::{filled, inert};
use crate::writer::{Outcome, Writer};
use eacheck_algebra::Subject;
use eacheck_evidence::Report;
use itertools::Itertools;

const ABOUT: &str = "Written by eacheck for Coq 8.16. Safe says that no well-typed program gets stuck. \
    Each theorem is about effects of every size, over all labels of a language. The algebra, the \
    languages, the calculus and the statements come first.";

pub fn header(writer: &Writer, report: &Report, outcomes: &[(Subject, Outcome)]) -> String {
    let title = [Some(&report.name), report.description.as_ref()].into_iter().flatten().join(": ");
    let line = |(subject, outcome): &(Subject, Outcome)| match outcome {
        Outcome::Theorem { name, statement, .. } => {
            format!("Theorem {name} : {statement}. It is about {}.", writer.language_of(*subject))
        }
        Outcome::Remark(why) | Outcome::Omitted(why) => {
            format!("No theorem on {}: {why}.", subject.name())
        }
    };
    let lines = outcomes.iter().map(|outcome| paragraph(&line(outcome))).join("\n   ");
    format!("(* {} *)\n", [paragraph(&title), paragraph(ABOUT), lines].join("\n\n   "))
}

fn paragraph(text: &str) -> String {
    filled(inert(text).split(' '), "   ")
}
