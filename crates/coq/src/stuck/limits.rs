//! What a stuck program must be like to have a translation.

use crate::printer::Printer;
use crate::text::Exported;
use eacheck_algebra::{Head, Kind, Language, Term};
use eacheck_calculus::{Effect, Operation, meaning};
use eacheck_evidence::Refusal;

/// What the one operation of a label sends and receives.
pub fn signature(printer: &Printer, effect: &Effect) -> Exported<[Term; 2]> {
    match &effect.operations[..] {
        [Operation { binders, parameter, result, .. }] if binders.is_empty() => {
            Ok([annotation(printer, parameter)?, annotation(printer, result)?])
        }
        _ => refuse("has a label without just one monomorphic operation"),
    }
}

pub fn annotation(printer: &Printer, term: &Term) -> Exported<Term> {
    meaning(term, printer.algebra).map_or_else(|| refuse("has an undefined effect"), Ok)
}

/// What `test_parts` tests in Coq, but for whether the variables are bound.
pub fn is_kinded(printer: &Printer, language: &Language, term: &Term) -> bool {
    let has_arguments = |part: &Term| match part.head {
        Head::Constructor(index) => part.argument_kinds() == printer.algebra.notation.kinds(index),
        Head::Type(_) => part.args.iter().all(|argument| argument.kind() == Kind::Typ),
        Head::Forall(..) => false,
        _ => true,
    };
    language.has(term) && term.subterms().all(has_arguments)
}

pub fn refuse<T>(why: &str) -> Exported<T> {
    Err(Refusal(format!("its program {why}")))
}

pub fn require(holds: bool, otherwise: &str) -> Exported<()> {
    if holds { Ok(()) } else { refuse(otherwise) }
}
