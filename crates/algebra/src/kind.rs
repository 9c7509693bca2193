//! The paper's three kinds, and those that a user adds.

use indexmap::IndexMap;
use std::fmt;
use std::sync::Arc;
use symbol_table::GlobalSymbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Typ,
    Lab,
    Eff,
    /// One that an algebra gives by its constants, such as `Presence`.
    Own(GlobalSymbol),
}

impl Kind {
    /// The paper's.
    pub const ALL: [Kind; 3] = [Kind::Typ, Kind::Lab, Kind::Eff];

    /// Reads one of the paper's kinds in any letter case.
    pub fn named(name: &str) -> Option<Kind> {
        Kind::ALL.into_iter().find(|kind| kind.is_called(name))
    }

    pub fn is_called(self, name: &str) -> bool {
        self.to_string().to_lowercase() == name.to_lowercase()
    }

    /// What a term of this kind is called in a sentence.
    pub fn noun(self) -> String {
        match self {
            Kind::Typ => "a type".into(),
            Kind::Lab => "a label".into(),
            Kind::Eff => "an effect".into(),
            Kind::Own(name) => format!("a value of kind {name}"),
        }
    }

    /// What it is called to abstract over it.
    pub fn polymorphism(self) -> String {
        match self {
            Kind::Typ => "type polymorphism".into(),
            Kind::Lab => "label polymorphism".into(),
            Kind::Eff => "effect polymorphism".into(),
            Kind::Own(name) => format!("{name} polymorphism"),
        }
    }

    /// What its variables are called, before their numbers: the paper's letter, or else its name.
    pub(crate) fn stem(self) -> String {
        match self {
            Kind::Typ => "τ".into(),
            Kind::Lab => "ι".into(),
            Kind::Eff => "ρ".into(),
            Kind::Own(name) => name.as_str().to_lowercase(),
        }
    }

    /// Whether `word` is one of its variables, such as `ρ1` or `presence2`.
    pub(crate) fn numbers(self, word: &str) -> bool {
        word.strip_prefix(&self.stem()).is_some_and(|number| number.parse::<usize>().is_ok())
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Kind::Own(name) => out.write_str(name.as_str()),
            _ => fmt::Debug::fmt(self, out),
        }
    }
}

/// Label names, each with the kinds of its arguments.
pub type LabelKinds = IndexMap<Arc<str>, Vec<Kind>>;
