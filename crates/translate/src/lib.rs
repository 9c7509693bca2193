//! The core calculi of Eff, Links and Koka, and their translations into the calculus, after section 6
//! of *Abstracting Effect Systems for Algebraic Effect Handlers*.
//!
//! A program is translated as it is read, with one function for each case. The result keeps the
//! places of the source, so the type checker of the calculus points its errors there.

mod eff;
mod koka;
mod links;
mod phrases;
mod reader;
mod signature;
mod types;

use eacheck_algebra::{Problem, limit};
use eacheck_calculus::{Cursor, Program};
use reader::Reader;

/// A core calculus that translates into the paper's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// Pretnar's, with sets of operations.
    Eff,
    /// That of Hillerström and others, with simple rows.
    Links,
    /// Leijen's, with scoped rows.
    Koka,
}

impl Language {
    #[doc(hidden)]
    pub const ALL: [Language; 3] = [Language::Eff, Language::Links, Language::Koka];

    /// It is also the ending of its files.
    pub fn name(self) -> &'static str {
        match self {
            Language::Eff => "eff",
            Language::Links => "links",
            Language::Koka => "koka",
        }
    }

    /// By its name, in any letter case.
    pub fn named(word: &str) -> Option<Language> {
        Language::ALL.into_iter().find(|language| language.name().eq_ignore_ascii_case(word))
    }

    /// The bundled algebra under which the paper shows its translation to be well typed.
    pub fn algebra(self) -> &'static str {
        match self {
            Language::Eff => "set",
            Language::Links => "simple-row",
            Language::Koka => "scoped-row",
        }
    }
}

/// Reads a program and checks the paper's assumptions. Its types are left to the calculus.
pub fn translate(text: &str, language: Language) -> Result<Program, Vec<Problem>> {
    let grammar = match language {
        Language::Eff => &eff::GRAMMAR,
        Language::Links => &links::GRAMMAR,
        Language::Koka => &koka::GRAMMAR,
    };
    let mut reader = Reader::new(Cursor::new(text)?, grammar);
    limit::with_deep_stack(|| reader.program()).map_err(|problem| vec![problem])
}
