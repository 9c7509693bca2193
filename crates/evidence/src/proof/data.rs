//! A proof as a report records it.

use crate::derivation::Derivation;
use crate::interpretation::Element;
use crate::model::Model;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// For a condition, each label that it goes through has an invariant or arguments. A law has a method.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Proof {
    pub invariants: Vec<RoleTable>,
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
    pub(super) fn is_default(&self) -> bool {
        *self == LawMethod::default()
    }
}

/// How each generator stands to one label.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RoleTable {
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

    pub(super) fn try_map<U, E>(&self, change: impl Fn(&T) -> Result<U, E>) -> Result<Shape<U>, E> {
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
