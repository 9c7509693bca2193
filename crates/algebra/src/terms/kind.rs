//! The paper's three kinds, and those that a user adds.

use indexmap::IndexMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::fmt;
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

    /// The kind that is written so.
    pub fn called(name: &str) -> Kind {
        let of_paper = Kind::ALL.into_iter().find(|kind| kind.to_string() == name);
        of_paper.unwrap_or_else(|| Kind::Own(name.into()))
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

impl Serialize for Kind {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Kind {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Kind, D::Error> {
        String::deserialize(deserializer).map(|name| Kind::called(&name))
    }
}

/// Label names, each with the kinds of its arguments.
pub type LabelKinds = IndexMap<smol_str::SmolStr, Vec<Kind>>;
