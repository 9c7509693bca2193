//! Checks the safety conditions of effect algebras for algebraic effect handlers, after the paper
//! *Abstracting Effect Systems for Algebraic Effect Handlers*.
//!
//! The text of an algebra file goes in, and a [`Report`] comes out:
//!
//! ```
//! use eacheck::{Condition, Safety, Setting, Verdict};
//!
//! let report = eacheck::check(
//!     r#"
//!     extends = "multiset"
//!     [rules]
//!     idempotent = "a ⊔ a ~ a"
//!     "#,
//! )?;
//!
//! assert_eq!(report.condition(Condition::Nonempty), Verdict::Proved);
//! assert_eq!(report.condition(Condition::Removal), Verdict::Violated);
//! assert_eq!(report.setting(Setting::Lift), Safety::Unsafe);
//! assert!(report.stuck_program(Setting::Lift).is_some_and(|text| text.contains("lift[Exc]")));
//! # Ok::<(), eacheck::Error>(())
//! ```
//!
//! [`Algebra`] does the rest of what the command does, within the limits that [`Options`] set:
//!
//! ```
//! use eacheck::{Algebra, Answer, Condition, Options};
//!
//! let (sets, options) = (Algebra::bundled("set")?, Options::new().size(3));
//! let counterexample = sets.check(&options)?.counterexample(Condition::Removal);
//! assert!(counterexample.is_some_and(|found| found.blame.contains(&"idempotent".into())));
//! assert!(matches!(sets.ask("{Exc} ∪ {Exc} ~ {Exc}", &options)?, Answer::Yes { .. }));
//! # Ok::<(), eacheck::Error>(())
//! ```

#![warn(missing_docs)]

mod algebra;
mod answer;
mod cancel;
mod conformance;
mod counterexample;
mod error;
mod options;
mod program;
mod progress;
mod repair;
mod report;
mod verification;

// What is hidden from the docs is shared with the binary, and is no part of the API.
#[doc(hidden)]
pub mod journal;
#[doc(hidden)]
pub mod sources;

pub use algebra::Algebra;
pub use answer::Answer;
pub use cancel::Cancel;
pub use conformance::Conformance;
pub use counterexample::{Conclusion, Counterexample, Derivation, Instance, Step};
pub use eacheck_algebra::{Condition, Law, Setting};
pub use eacheck_check::{Ask, Case, Cases, Node};
pub use eacheck_translate::Language;
pub use error::{Error, Place, Problem};
pub use options::Options;
pub use program::{Outcome, Program};
pub use progress::{Progress, Stage};
pub use repair::{Edit, Repair, Repairs};
pub use report::{Labels, Report, Safety, Verdict};
pub use verification::{Refusal, Verification, verify};

/// Checks the algebra that `text` defines, within the default limits on time and memory.
///
/// `extends` may name a bundled algebra, or a path from the current folder. Mistakes come as
/// [`Error::Invalid`]; [`Algebra::parse`] gives them one by one.
pub fn check(text: &str) -> Result<Report, Error> {
    let algebra = Algebra::parse(text).map_err(|error| Error::Invalid(error.to_string()))?;
    algebra.check(&Options::new())
}

#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct Manual;
