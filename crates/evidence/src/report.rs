//! What a check finds. Each verdict holds its own evidence, so none can exist without it.

use crate::counterexample::Counterexample;
use crate::invariant::Invariant;
use crate::labels::Labels;
use crate::program::StuckProgram;
use crate::proof::Proof;
use eacheck_algebra::{
    Algebra, Condition, Definition, LanguageDefinition, Law, Property, ScopeDefinition, Setting,
    Subject, VerdictKind,
};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The version of the JSON formats.
pub const FORMAT: u32 = 1;

/// The verdicts on one algebra. Effects in it are strings in the user's notation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Report {
    pub name: String,
    pub description: Option<String>,
    pub file: String,
    pub algebra: Definition,
    pub scope: ScopeDefinition,
    /// `verify` works it out again, and compares. Earlier releases have none.
    #[serde(default)]
    pub language: Option<LanguageDefinition>,
    /// The labels of `scope` that the file did not list.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub added_labels: Vec<String>,
    /// The largest size whose classes were all listed.
    pub size_reached: usize,
    /// Whether those classes are known to be different from each other.
    pub exact: bool,
    /// The number of classes of each size.
    pub classes: Vec<usize>,
    pub laws: BTreeMap<Law, Verdict>,
    pub conditions: BTreeMap<Condition, Verdict>,
    pub settings: BTreeMap<Setting, Safety>,
    /// The settings that must be safe for exit code 0.
    pub require: Vec<Setting>,
    pub notes: Vec<String>,
}

/// The verdict on a law or a condition.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "verdict", rename_all = "lowercase", deny_unknown_fields)]
pub enum Verdict {
    Proved {
        #[serde(default)]
        labels: Labels,
        proof: Proof,
    },
    Holds {
        size: usize,
    },
    Violated {
        counterexample: Box<Counterexample>,
    },
    Unknown {
        reason: String,
        /// The smallest one that is open, as `ask` takes it.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        question: Option<String>,
    },
}

/// The verdict on a setting.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "verdict", rename_all = "lowercase", deny_unknown_fields)]
pub enum Safety {
    /// Up to a size, or at every size.
    Safe {
        size: Option<usize>,
        #[serde(default)]
        labels: Labels,
        /// The facts of the language that the claim rests on.
        #[serde(default)]
        assumes: Vec<String>,
        /// Without one, the claim rests on the laws and conditions.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        invariant: Option<Box<Invariant>>,
    },
    Unsafe(StuckProgram),
    Uncertified {
        reason: String,
    },
    Unknown {
        reason: String,
    },
}

/// What the verdicts on its needs say about a setting.
#[derive(Clone, Debug, PartialEq)]
pub enum Standing {
    /// Up to a size, or at every size.
    Met(Option<usize>),
    NoAlgebra(Law),
    Violated(Vec<Property>),
    Unknown(Vec<Property>),
    /// Its needs are met, but with sublabels they are known to be enough for `core` only.
    Uncovered,
}

impl Verdict {
    pub fn unknown(reason: impl Into<String>) -> Verdict {
        Verdict::Unknown { reason: reason.into(), question: None }
    }

    pub fn kind(&self) -> VerdictKind {
        match self {
            Verdict::Proved { .. } => VerdictKind::Proved,
            Verdict::Holds { .. } => VerdictKind::Holds,
            Verdict::Violated { .. } => VerdictKind::Violated,
            Verdict::Unknown { .. } => VerdictKind::Unknown,
        }
    }

    pub fn counterexample(&self) -> Option<&Counterexample> {
        match self {
            Verdict::Violated { counterexample } => Some(counterexample),
            _ => None,
        }
    }
}

impl Safety {
    pub fn kind(&self) -> VerdictKind {
        match self {
            Safety::Safe { .. } => VerdictKind::Safe,
            Safety::Unsafe(_) => VerdictKind::Unsafe,
            Safety::Uncertified { .. } => VerdictKind::Uncertified,
            Safety::Unknown { .. } => VerdictKind::Unknown,
        }
    }

    pub fn invariant(&self) -> Option<&Invariant> {
        match self {
            Safety::Safe { invariant, .. } => invariant.as_deref(),
            _ => None,
        }
    }

    pub fn assumes(&self) -> &[String] {
        match self {
            Safety::Safe { assumes, .. } => assumes,
            _ => &[],
        }
    }

    pub fn stuck_program(&self) -> Option<&StuckProgram> {
        match self {
            Safety::Unsafe(program) => Some(program),
            _ => None,
        }
    }
}

impl Report {
    pub fn verdict(&self, property: Property) -> Option<&Verdict> {
        match property {
            Property::Law(law) => self.laws.get(&law),
            Property::Condition(condition) => self.conditions.get(&condition),
        }
    }

    /// The laws and conditions with their verdicts, in order.
    pub fn verdicts(&self) -> impl Iterator<Item = (Property, &Verdict)> {
        Property::all().filter_map(|property| Some((property, self.verdict(property)?)))
    }

    /// A verdict without its evidence.
    pub fn kind(&self, subject: Subject) -> VerdictKind {
        let kind = match subject {
            Subject::Property(property) => self.verdict(property).map(Verdict::kind),
            Subject::Setting(setting) => self.settings.get(&setting).map(Safety::kind),
        };
        kind.unwrap_or(VerdictKind::Unknown)
    }

    /// The size up to which a bounded verdict is known.
    pub fn bound(&self, subject: Subject) -> Option<usize> {
        match subject {
            Subject::Property(property) => match self.verdict(property)? {
                Verdict::Holds { size } => Some(*size),
                _ => None,
            },
            Subject::Setting(setting) => match self.settings.get(&setting)? {
                Safety::Safe { size, .. } => *size,
                _ => None,
            },
        }
    }

    /// The algebra that was checked, with the scope of this report, if labels were added to it.
    pub fn widened(&self, algebra: &Algebra) -> Option<Algebra> {
        if self.added_labels.is_empty() { None } else { algebra.in_scope(&self.scope) }
    }

    /// The labels that a verdict covers, if it is about labels.
    pub fn labels(&self, subject: Subject) -> Option<Labels> {
        match subject {
            Subject::Property(property) => match self.verdict(property)? {
                Verdict::Proved { labels, .. } => Some(*labels),
                Verdict::Holds { .. } => Some(Labels::Scope),
                Verdict::Violated { counterexample } => Some(counterexample.labels),
                Verdict::Unknown { .. } => None,
            },
            Subject::Setting(setting) => match self.settings.get(&setting)? {
                Safety::Safe { labels, .. } => Some(*labels),
                _ => None,
            },
        }
    }

    /// Whether the needs of a setting are all proved in the language of `algebra`. They then make every
    /// program of it safe, unless a polymorphic one can come to labels that the language lacks.
    pub fn proves_needs(&self, algebra: &Algebra, setting: Setting) -> bool {
        let is_proved = |need| match self.verdict(need) {
            Some(Verdict::Proved { labels, .. }) => {
                labels.algebra_for(algebra, Some(need)).language == algebra.language
            }
            _ => false,
        };
        setting.needs().all(is_proved) && algebra.language.survives_substitution()
    }

    fn has_sublabels(&self) -> bool {
        !self.scope.sublabels.is_empty()
    }

    pub fn standing(&self, setting: Setting) -> Standing {
        let is = |property, kind| self.kind(Subject::Property(property)) == kind;
        let needs_that_are =
            |kind| setting.needs().filter(|&need| is(need, kind)).collect::<Vec<_>>();
        let (violated, unknown) =
            (needs_that_are(VerdictKind::Violated), needs_that_are(VerdictKind::Unknown));
        let bound = |property| self.bound(Subject::Property(property));
        match Law::MONOID.into_iter().find(|&law| is(Property::Law(law), VerdictKind::Violated)) {
            Some(law) => Standing::NoAlgebra(law),
            None if !violated.is_empty() => Standing::Violated(violated),
            None if !unknown.is_empty() => Standing::Unknown(unknown),
            None if setting != Setting::Core && self.has_sublabels() => Standing::Uncovered,
            None => Standing::Met(setting.needs().filter_map(bound).min()),
        }
    }
}
