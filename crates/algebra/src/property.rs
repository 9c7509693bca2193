//! The names of what is checked: laws, conditions and settings.

use serde::{Deserialize, Serialize};
use std::fmt;
use unicode_normalization::UnicodeNormalization;

macro_rules! vocabulary {
    ($(#[$doc:meta])* $name:ident { $($(#[$about:meta])* $variant:ident = $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[derive(Serialize, Deserialize)]
        pub enum $name {
            $($(#[$about])* #[serde(rename = $text)] $variant,)*
        }

        impl $name {
            /// Every one, in the order of a report.
            pub const ALL: &'static [$name] = &[$($name::$variant),*];

            /// The name used in files, flags and reports.
            pub fn name(self) -> &'static str {
                match self {
                    $($name::$variant => $text,)*
                }
            }

            /// Reads a name in any letter case, with `_` for `-`.
            pub fn named(name: &str) -> Option<$name> {
                let name = plain_key(name);
                Self::ALL.iter().copied().find(|member| member.name() == name)
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.pad(self.name())
            }
        }
    };
}

/// The spelling under which keys and names are compared.
pub fn plain_key(key: &str) -> String {
    key.trim().nfkc().collect::<String>().to_lowercase().replace('_', "-")
}

vocabulary! {
    /// What makes a file an effect algebra.
    Law {
        /// `a ⊙ 0 ~ a` and `0 ⊙ a ~ a`.
        Unit = "unit",
        /// `(a ⊙ b) ⊙ c ~ a ⊙ (b ⊙ c)`, or neither is defined.
        Associativity = "associativity",
        /// `⊙` respects `~`.
        Congruence = "congruence",
        /// `~` and `⊙` survive substitution.
        Substitution = "substitution",
    }
}

vocabulary! {
    /// The paper's safety conditions.
    Condition {
        /// The empty effect allows no label.
        Nonempty = "nonempty",
        /// Handling one label keeps the others.
        Preservation = "preservation",
        /// Taking a label out has one result.
        Removal = "removal",
        /// An effect allows one instance of a label's name.
        Uniqueness = "uniqueness",
    }
}

vocabulary! {
    /// A language to be made safe.
    Setting {
        /// Deep or shallow handlers.
        Core = "core",
        /// With lift coercions.
        Lift = "lift",
        /// Handlers are found by label name alone.
        Erasure = "erasure",
        /// With lift coercions and erasure.
        LiftErasure = "lift-erasure",
    }
}

vocabulary! {
    /// A verdict without its evidence, as `[expect]` names it.
    VerdictKind {
        Proved = "proved",
        Holds = "holds",
        Violated = "violated",
        Safe = "safe",
        Unsafe = "unsafe",
        Uncertified = "uncertified",
        Unknown = "unknown",
    }
}

impl VerdictKind {
    /// Whether `actual` meets this expectation: it is the same verdict, or a better one.
    pub fn is_met_by(self, actual: VerdictKind) -> bool {
        use VerdictKind::*;
        self == actual
            || matches!(
                (self, actual),
                (Holds, Proved) | (Unknown | Uncertified, Holds | Proved | Safe)
            )
    }
}

impl Law {
    /// Without these three the file is no effect algebra, and the conditions mean nothing.
    pub const MONOID: [Law; 3] = [Law::Unit, Law::Associativity, Law::Congruence];
}

impl Condition {
    /// Its number in the paper.
    pub fn number(self) -> usize {
        self as usize + 1
    }
}

impl Setting {
    /// Whether programs may use lift coercions.
    pub fn has_lifts(self) -> bool {
        matches!(self, Setting::Lift | Setting::LiftErasure)
    }

    /// Whether handlers are found by label name alone.
    pub fn is_erased(self) -> bool {
        matches!(self, Setting::Erasure | Setting::LiftErasure)
    }

    /// The laws and conditions that make it safe.
    #[doc(hidden)]
    pub fn needs(self) -> impl Iterator<Item = Property> {
        Property::all().filter(move |property| match property {
            Property::Condition(Condition::Removal) => self.has_lifts(),
            Property::Condition(Condition::Uniqueness) => self.is_erased(),
            _ => true,
        })
    }
}

/// A law or a condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Property {
    Law(Law),
    Condition(Condition),
}

impl Property {
    pub fn all() -> impl Iterator<Item = Property> {
        let laws = Law::ALL.iter().copied().map(Property::Law);
        laws.chain(Condition::ALL.iter().copied().map(Property::Condition))
    }

    pub fn name(self) -> &'static str {
        match self {
            Property::Law(law) => law.name(),
            Property::Condition(condition) => condition.name(),
        }
    }
}

impl fmt::Display for Property {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(self.name())
    }
}

/// Anything that gets a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    Property(Property),
    Setting(Setting),
}

impl Subject {
    pub fn all() -> impl Iterator<Item = Subject> {
        let settings = Setting::ALL.iter().copied().map(Subject::Setting);
        Property::all().map(Subject::Property).chain(settings)
    }

    pub fn name(self) -> &'static str {
        match self {
            Subject::Property(property) => property.name(),
            Subject::Setting(setting) => setting.name(),
        }
    }

    /// The verdicts it can get.
    pub fn verdicts(self) -> [VerdictKind; 4] {
        use VerdictKind::*;
        match self {
            Subject::Property(_) => [Proved, Holds, Violated, Unknown],
            Subject::Setting(_) => [Safe, Unsafe, Uncertified, Unknown],
        }
    }
}
