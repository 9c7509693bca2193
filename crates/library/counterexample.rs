//! Why a law or a condition is violated. Effects and labels are in the algebra's own notation.

use eacheck_evidence::{self as evidence, Witness};
use std::fmt;

/// An instance of a property whose premises are derived, and whose conclusion is false.
///
/// ```
/// use eacheck::{Condition, Instance};
///
/// let report = eacheck::check("extends = 'set'")?;
/// let counterexample = report.counterexample(Condition::Removal).unwrap();
/// assert!(matches!(&counterexample.instance, Instance::Removal { label, .. } if label == "Exc"));
/// assert!(counterexample.to_string().contains("but not {Exc} ~ {}"));
/// # Ok::<(), eacheck::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counterexample {
    /// The values for the variables of the property.
    pub instance: Instance,
    /// One for each premise.
    pub derivations: Vec<Derivation>,
    /// What the property then asks for, unless the premises alone contradict it.
    pub conclusion: Option<Conclusion>,
    /// Why the conclusion is false, if that takes a model.
    pub reason: Option<String>,
    /// The rules that the derivations use.
    pub blame: Vec<String>,
    /// Whether no instance is smaller.
    pub is_smallest: bool,
}

/// Values for the variables in the statement of a law or a condition.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant says what its fields are")]
pub enum Instance {
    /// `0 ⊙ a` or `a ⊙ 0` is not `a`.
    #[non_exhaustive]
    Unit { a: String },
    /// `(a ⊙ b) ⊙ c` is not `a ⊙ (b ⊙ c)`.
    #[non_exhaustive]
    Associativity { a: String, b: String, c: String },
    /// `a ~ b`, but not once `c` is concatenated to both.
    #[non_exhaustive]
    Congruence { a: String, b: String, c: String },
    /// `a ~ b` or `a ⊙ b` does not survive putting `value` for `variable`.
    #[non_exhaustive]
    Substitution { a: String, b: String, variable: String, value: String },
    /// `⌈label⌉ ⊙ rest ~ 0`
    #[non_exhaustive]
    Nonempty { label: String, rest: String },
    /// `effect` allows `label`, and is `⌈other⌉ ⊙ residual`, but `residual` does not allow `label`.
    #[non_exhaustive]
    Preservation { label: String, other: String, effect: String, residual: String },
    /// `⌈label⌉ ⊙ e1 ~ before ⊙ ⌈label⌉ ⊙ e2`, but not `e1 ~ before ⊙ e2`.
    #[non_exhaustive]
    Removal { label: String, before: Vec<String>, e1: String, e2: String },
    /// `effect` allows both `label` and `other`, which have one name.
    #[non_exhaustive]
    Uniqueness { label: String, other: String, effect: String },
}

/// What a property asks for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Conclusion {
    /// That the two effects are equivalent.
    Equivalent(String, String),
    /// That the first is a subeffect of the second.
    Subeffect(String, String),
    /// That a concatenation, which is undefined, gives this effect.
    Defined(String),
}

/// A chain of equivalent effects.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Derivation {
    /// The first effect.
    pub from: String,
    /// The way on from there.
    pub steps: Vec<Step>,
}

/// One use of a rule, in either direction and at any depth.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The rule's name.
    pub rule: String,
    /// The effect that it gives.
    pub to: String,
}

impl Counterexample {
    pub(crate) fn of(found: &evidence::Counterexample) -> Counterexample {
        let conclusion = found.conclusion.clone().map(|conclusion| match conclusion {
            evidence::Conclusion::Equivalent { left, right } => Conclusion::Equivalent(left, right),
            evidence::Conclusion::Subeffect { part, whole } => Conclusion::Subeffect(part, whole),
            evidence::Conclusion::Defined { expected } => Conclusion::Defined(expected),
        });
        Counterexample {
            instance: Instance::of(found.instance.clone()),
            derivations: found.derivations.iter().map(Derivation::of).collect(),
            conclusion,
            reason: found.model.as_ref().map(|model| model.reason.clone()),
            blame: found.blame.clone(),
            is_smallest: found.smallest,
        }
    }
}

impl Instance {
    fn of(witness: Witness) -> Instance {
        match witness {
            Witness::LeftUnit { a } | Witness::RightUnit { a } => Instance::Unit { a },
            Witness::Associativity { a, b, c } => Instance::Associativity { a, b, c },
            Witness::LeftCongruence { a, b, c } | Witness::RightCongruence { a, b, c } => {
                Instance::Congruence { a, b, c }
            }
            Witness::SubstitutedEquivalence { a, b, variable, value }
            | Witness::SubstitutedConcatenation { a, b, variable, value } => {
                Instance::Substitution { a, b, variable, value }
            }
            Witness::Nonempty { label, rest } => Instance::Nonempty { label, rest },
            Witness::Preservation { label, other, effect, residual, .. } => {
                Instance::Preservation { label, other, effect, residual }
            }
            Witness::Removal { label, before, e1, e2 } => {
                Instance::Removal { label, before, e1, e2 }
            }
            Witness::Uniqueness { label, other, effect, .. } => {
                Instance::Uniqueness { label, other, effect }
            }
        }
    }
}

impl Derivation {
    pub(crate) fn of(found: &evidence::Derivation) -> Derivation {
        let step = |step: &evidence::Step| Step { rule: step.rule.clone(), to: step.to.clone() };
        Derivation { from: found.from.clone(), steps: found.steps.iter().map(step).collect() }
    }
}

impl fmt::Display for Derivation {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.from)?;
        self.steps.iter().try_for_each(|Step { rule, to }| write!(out, "\n  ~ {to}    by {rule}"))
    }
}

impl fmt::Display for Counterexample {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.derivations.iter().try_for_each(|derivation| writeln!(out, "{derivation}"))?;
        match &self.conclusion {
            Some(Conclusion::Equivalent(left, right)) => write!(out, "but not {left} ~ {right}"),
            Some(Conclusion::Subeffect(part, whole)) => write!(out, "but not {part} <= {whole}"),
            Some(Conclusion::Defined(expected)) => {
                write!(out, "but what should be {expected} is undefined")
            }
            None => out.write_str("which the condition forbids"),
        }
    }
}
