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
//! assert!(report.stuck_program(Setting::Lift).is_some_and(|it| it.contains("lift[Exc]")));
//! # Ok::<(), eacheck::Error>(())
//! ```

// Shared with the binary, and no part of the API.
#[doc(hidden)]
pub mod journal;
#[doc(hidden)]
pub mod sources;

pub use eacheck_algebra::{Condition, Law, Setting};

use eacheck_algebra::{
    AlgebraFile, Diagnostics, Expected, Origin, Property, Source, Subject, limit,
};
use eacheck_check::{Limits, Options};
use eacheck_report::{Checked, Format};
use std::fmt;

/// Checks the algebra that `text` defines, within the default limits on time and memory.
///
/// `extends` may name a bundled algebra, or a path from the current folder.
pub fn check(text: &str) -> Result<Report, Error> {
    let invalid = |errors: Diagnostics| Error::Invalid(errors.to_string());
    let source = Source::decode(Origin::Text("algebra".into()), text.as_bytes())
        .map_err(|it| invalid(it.into()))?;
    let file = AlgebraFile::load(&source, &sources::Files).map_err(invalid)?;
    let pool = rayon::ThreadPoolBuilder::new().stack_size(limit::STACK_BYTES).build();
    let pool = pool.map_err(|error| Error::Internal(error.to_string()))?;
    let report =
        pool.install(|| eacheck_check::check_file(&file, Options::new(&Limits::default())));
    let report = report.map_err(|error| Error::Internal(error.to_string()))?;
    Ok(Report(Checked::new(file.algebra, report)))
}

/// Why there is no report.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text is no valid algebra file. This lists each mistake with its place.
    #[error("{0}")]
    Invalid(String),
    /// The check itself failed.
    #[error("{0}")]
    Internal(String),
}

/// The verdict on a law or a condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// True for effects of every size, over any labels or the scope's. The report says which.
    Proved,
    /// True up to the size bound.
    Holds,
    /// There is a counterexample.
    Violated,
    /// None of these could be established.
    Unknown,
}

/// The verdict on a setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Safety {
    /// All that it needs holds or is proved.
    Safe,
    /// A well-typed program gets stuck.
    Unsafe,
    /// Something that it needs is violated, but no stuck program was found.
    Uncertified,
    /// Something that it needs is unknown.
    Unknown,
}

/// The verdicts on one algebra. It displays as the text report.
#[derive(Clone, Debug)]
pub struct Report(Checked);

impl Report {
    /// The verdict on a law.
    pub fn law(&self, law: Law) -> Verdict {
        self.verdict(Property::Law(law))
    }

    /// The verdict on a condition.
    pub fn condition(&self, condition: Condition) -> Verdict {
        self.verdict(Property::Condition(condition))
    }

    fn verdict(&self, property: Property) -> Verdict {
        match self.0.report.kind(Subject::Property(property)) {
            Expected::Proved => Verdict::Proved,
            Expected::Holds => Verdict::Holds,
            Expected::Violated => Verdict::Violated,
            _ => Verdict::Unknown,
        }
    }

    /// The verdict on a setting.
    pub fn setting(&self, setting: Setting) -> Safety {
        match self.0.report.kind(Subject::Setting(setting)) {
            Expected::Safe => Safety::Safe,
            Expected::Unsafe => Safety::Unsafe,
            Expected::Uncertified => Safety::Uncertified,
            _ => Safety::Unknown,
        }
    }

    /// The source text of the program that makes a setting unsafe.
    pub fn stuck_program(&self, setting: Setting) -> Option<&str> {
        Some(&self.0.report.settings.get(&setting)?.stuck_program()?.program)
    }

    /// The report with all its evidence, as `eacheck check --format json` prints it.
    pub fn to_json(&self) -> String {
        eacheck_report::reports(std::slice::from_ref(&self.0), Format::Json, false)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let styled = eacheck_report::reports(std::slice::from_ref(&self.0), Format::Text, false);
        anstream::adapter::strip_str(&styled).fmt(out)
    }
}
