//! Reports, the evidence in them, and the checker that replays it.
//!
//! This is the code that a verdict asks you to trust, together with the crates for algebras and
//! for the calculus. It has no e-graph and it searches for nothing: it only evaluates.

mod counterexample;
mod derivation;
mod exercise;
pub mod invariant;
mod labels;
pub mod logic;
mod model;
#[cfg(test)]
mod near_misses;
mod program;
mod proof;
mod report;
pub mod show;
mod statements;
pub mod symbolic;
mod verify;

pub use counterexample::Counterexample;
pub use derivation::{Derivation, HYPOTHESIS, Step};
pub use exercise::missing_label;
pub use labels::Labels;
pub use model::Model;
pub use program::{RecordedFact, Replay, StuckProgram, dialect};
pub use proof::{Obligation, Proof, ROLE_STATES, Role, RoleTable};
pub use report::{FORMAT, Report, Safety, Standing, Verdict};
pub use statements::{Claims, Conclusion, Witness};
pub use verify::{Finding, Status, verify};

use eacheck_algebra::{Algebra, Exhausted, Kind, Term, TooMany};

/// An element of a finite model.
pub type Element = u32;

/// Why a piece of evidence does not show what it claims.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Refusal(pub String);

impl From<TooMany> for Refusal {
    fn from(_: TooMany) -> Refusal {
        Refusal("there are too many cases to check".into())
    }
}

impl From<Exhausted> for Refusal {
    fn from(_: Exhausted) -> Refusal {
        Refusal("a concatenation is too long to evaluate".into())
    }
}

fn require(holds: bool, why: impl FnOnce() -> String) -> Result<(), Refusal> {
    if holds { Ok(()) } else { Err(Refusal(why())) }
}

fn read(algebra: &Algebra, text: &str, kind: Kind) -> Result<Term, Refusal> {
    let term = algebra.read(text, kind);
    let term =
        term.map_err(|problem| Refusal(format!("cannot read `{text}`: {}", problem.message)))?;
    has_arities(algebra, &term).map(|()| term)
}

/// Checks that each name of the scope has the arguments that it has there, and that all are known.
fn has_arities(algebra: &Algebra, term: &Term) -> Result<(), Refusal> {
    let is_unfit = |part: &&Term| {
        part.kind() == Kind::Lab && !(algebra.is_well_kinded(part) && part.is_concrete())
    };
    match term.subterms().find(is_unfit) {
        Some(label) => Err(Refusal(format!(
            "{} has the wrong number of arguments, or the wrong kinds",
            algebra.show(label)
        ))),
        None => Ok(()),
    }
}

/// Checks that programs may use all that is in `term`.
fn in_language(algebra: &Algebra, term: &Term) -> Result<(), Refusal> {
    match algebra.outside_language(term) {
        Some(why) => Err(Refusal(format!("{} cannot be used, since {why}", algebra.show(term)))),
        None => Ok(()),
    }
}

/// Reads a term of the language that has no unknown effect in it.
fn read_concrete(algebra: &Algebra, text: &str, kind: Kind) -> Result<Term, Refusal> {
    let term = read(algebra, text, kind)?;
    in_language(algebra, &term)?;
    require(term.is_concrete(), || format!("`{text}` is not a particular effect")).map(|()| term)
}
