//! Evidence that a property holds at every size. A proof names its arguments, which leave a finite
//! list of equations to derive. The checker makes that list itself, so a proof cannot leave one out.

mod cells;
mod conditions;
mod context;
mod induction;
mod laws;
mod obligations;
mod range;
mod recursion;
mod roles;
mod rows;
mod shapes;
mod states;
mod uniform;

pub use context::Context;
pub use induction::{Course, Goal, Settled};
pub use laws::{Substituted, substituted_instances, substitution_universe};
pub use obligations::Obligation;
pub use range::Range;
pub use roles::CLEAR;
pub use states::States;

use crate::derivation::Derivation;
use crate::interpretation::Element;
use crate::labels::Labels;
use crate::model::Model;
use crate::{Refusal, require};
use eacheck_algebra::{Algebra, Condition, Law, Property, Term};
use indexmap::IndexMap;
use induction::Induction;
use obligations::{Obligations, keeps_to_kinds, stays_in};
use serde::{Deserialize, Serialize};

/// For a condition, each label that it goes through has an invariant or arguments. A law has a method.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Proof {
    pub invariants: Vec<Invariant>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub arguments: Vec<Argument>,
    #[serde(default, skip_serializing_if = "LawMethod::is_default")]
    pub method: LawMethod,
    pub obligations: Vec<Lemma>,
    /// Beside one of `substitution` for any labels, a second that keeps to the scope.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub over_scope: Option<Box<Proof>>,
}

/// How a law is argued.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum LawMethod {
    /// By induction on its own statement.
    #[default]
    Induction,
    /// By what happens when a row is put in front one cell at a time.
    Rows,
}

impl LawMethod {
    fn is_default(&self) -> bool {
        *self == LawMethod::default()
    }
}

/// How each generator stands to one label.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Invariant {
    pub label: String,
    pub generators: IndexMap<String, Role<String>>,
}

/// What a generator `g` does to a search for the label `L` from the left.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "state", rename_all = "lowercase", deny_unknown_fields)]
pub enum Role<T> {
    /// `⌈L⌉ ⊙ residual ~ g`
    Found {
        residual: T,
    },
    /// `L` commutes with it.
    Clear {},
    /// It has one argument, and `L` moves from there to its front: a cell of a row.
    Passes {},
    Blocked {},
}

/// Why a condition holds for the label `L`, or for `L` beside another label `M`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "by", rename_all = "lowercase", deny_unknown_fields)]
pub enum Argument {
    /// In the model `⌈L⌉ ⊙ x` is never `⌈M⌉ ⊙ y` or, with no `M`, the empty effect.
    Apart { label: String, other: Option<String>, model: Model },
    /// The elements of the model are states, each with a shape.
    States { label: String, model: Model, shapes: Vec<Shape<String>>, cells: Vec<Cell> },
    /// If `⌈L⌉ ⊙ ε1 ~ ⌈M⌉ ⊙ ε2`, then `⌈L⌉ ⊙ rest ~ ε2`.
    Premise { label: String, other: String, rest: String },
}

impl Argument {
    pub fn label(&self) -> &str {
        let (Argument::Apart { label, .. }
        | Argument::States { label, .. }
        | Argument::Premise { label, .. }) = self;
        label
    }

    pub fn other(&self) -> Option<&String> {
        match self {
            Argument::Apart { other, .. } => other.as_ref(),
            Argument::Premise { other, .. } => Some(other),
            Argument::States { .. } => None,
        }
    }
}

/// What is known of every effect `e` in one state.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(tag = "shape", rename_all = "lowercase", deny_unknown_fields)]
pub enum Shape<T> {
    /// Nothing.
    Plain {},
    /// `e ~ ⌈L⌉ ⊙ δ(e)`
    Found {},
    /// Nothing, but it has a δ, and takes the place of found.
    Marked {},
    /// `e ⊙ ⌈L⌉ ~ ⌈L⌉ ⊙ δ(e)`
    Clear {},
    /// `e ~ form`, with `δ(e)` for `ε1`.
    Form { form: T },
}

impl<T> Shape<T> {
    pub fn map<U>(&self, change: impl Fn(&T) -> U) -> Shape<U> {
        let Ok(shape) = self.try_map(|form| Ok::<_, std::convert::Infallible>(change(form)));
        shape
    }

    fn try_map<U, E>(&self, change: impl Fn(&T) -> Result<U, E>) -> Result<Shape<U>, E> {
        Ok(match self {
            Shape::Plain {} => Shape::Plain {},
            Shape::Found {} => Shape::Found {},
            Shape::Marked {} => Shape::Marked {},
            Shape::Clear {} => Shape::Clear {},
            Shape::Form { form } => Shape::Form { form: change(form)? },
        })
    }
}

impl Shape<String> {
    /// What to call a state of this shape.
    pub fn name(&self) -> String {
        match self {
            Shape::Plain {} => "other".into(),
            Shape::Found {} => "found".into(),
            Shape::Marked {} => "marked".into(),
            Shape::Clear {} => "clear".into(),
            Shape::Form { form } => format!("like {form}"),
        }
    }
}

/// δ of an operator on `n` arguments in the given states. In `rest`, `ε1` to `εn` are the
/// arguments, and the next `n` are their δ.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cell {
    pub operator: String,
    pub states: Vec<Element>,
    pub rest: String,
}

/// An obligation with its derivation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lemma {
    pub about: String,
    /// The equations that a step by `hypothesis` may use.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub assuming: Vec<[String; 2]>,
    pub derivation: Derivation,
}

/// What remains to be derived for `law` to hold at every size, or why its argument fails.
pub fn law_obligations(
    algebra: &Algebra,
    law: Law,
    labels: Labels,
    method: LawMethod,
) -> Result<Vec<Obligation>, Refusal> {
    Ok(laws::argued(algebra, law, labels, method)?.obligations.into_iter().collect())
}

/// The inductions by which `method` argues `law` over the scope.
pub fn law_inductions(
    algebra: &Algebra,
    law: Law,
    method: LawMethod,
) -> Result<Vec<Settled>, Refusal> {
    Ok(laws::argued(algebra, law, Labels::Scope, method)?.settled)
}

/// Those by which `first ⊙ x` does not mind a rule over the scope at the root of `x`.
pub fn inductions_behind(algebra: &Algebra, first: &Term) -> Result<Vec<Settled>, Refusal> {
    let mut induction = Induction::new(algebra, Range::new(algebra, Labels::Scope)?);
    induction.rules_behind(first)?;
    Ok(induction.settled)
}

impl Proof {
    /// Checks all of the argument for `condition` but its derivations.
    pub fn fits(&self, context: &Context, condition: Condition) -> Result<(), Refusal> {
        self.needed(context, condition).map(drop)
    }

    fn needed(&self, context: &Context, condition: Condition) -> Result<Obligations, Refusal> {
        let (mut obligations, mut used) = (Obligations::default(), 0);
        for &label in context.subjects() {
            used += context.condition(condition, label, self, &mut obligations)?;
        }
        // δ for `M` shows that the other labels are kept past `M`, so all need one.
        require(
            condition != Condition::Preservation
                || self.marks_all_or_none(context.subjects().len()),
            || "some labels have marked states, and others do not".into(),
        )?;
        self.has_arguments(used).map(|()| obligations)
    }

    fn has_arguments(&self, count: usize) -> Result<(), Refusal> {
        require(count == self.invariants.len() + self.arguments.len(), || {
            "the proof has an argument that it does not need".into()
        })
    }

    fn marks_all_or_none(&self, labels: usize) -> bool {
        let has_marks = |argument: &&Argument| matches!(argument, Argument::States { shapes, .. } if shapes.contains(&Shape::Marked {}));
        [0, labels].contains(&self.arguments.iter().filter(has_marks).count())
    }

    /// Checks the argument and all its derivations.
    pub fn check(
        &self,
        algebra: &Algebra,
        property: Property,
        labels: Labels,
    ) -> Result<(), Refusal> {
        if let Some(second) = &self.over_scope {
            let has_place = (property, labels) == (Property::Law(Law::Substitution), Labels::Any);
            require(has_place, || "it has a second proof that it does not need".into())?;
            second.check(algebra, property, Labels::Scope)?;
        }
        match property {
            Property::Law(law) => {
                self.has_arguments(0)?;
                let scope = algebra.universe();
                // A detour through `Cnt τ1` would relate effects that the conditions take to differ.
                let is_within = |effects: &[Term]| match (law, labels) {
                    (Law::Substitution, Labels::Scope) => stays_in(&scope, effects),
                    (Law::Substitution, Labels::Any) => keeps_to_kinds(&scope, effects),
                    _ => true,
                };
                let needed = laws::argued(algebra, law, labels, self.method)?.obligations;
                needed.are_met_by(&self.obligations, algebra, is_within)
            }
            Property::Condition(condition) => {
                require(self.method.is_default(), || "that method is for laws".into())?;
                let context = Context::new(algebra, labels)?;
                // The models say nothing of what lies outside their universe.
                let is_within = |effects: &[Term]| stays_in(&context.signature.universe, effects);
                self.needed(&context, condition)?.are_met_by(&self.obligations, algebra, is_within)
            }
        }
    }
}
