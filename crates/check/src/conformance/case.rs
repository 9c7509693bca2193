//! A decided question, in a form that a program can read without knowing the notation.

use eacheck_algebra::{Algebra, Head, Question, Term};
use serde::Serialize;

/// A question about two effects, with the algebra's answer.
#[derive(Clone, Debug, Serialize)]
pub struct Case {
    /// Which relation it is about.
    pub ask: Ask,
    /// The question in the algebra's notation.
    pub text: String,
    /// What the algebra says.
    pub answer: bool,
    /// The effect on the left.
    pub left: Node,
    /// The effect on the right.
    pub right: Node,
    #[serde(skip)]
    pub(super) question: Question,
}

/// A relation on effects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Ask {
    /// `left ~ right`
    Equivalent,
    /// `left <= right`: some effect `rest` has `left ⊙ rest ~ right`.
    Subeffect,
}

/// An effect, or a part of one.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Node {
    /// A constructor, or a constant of one of the user's kinds.
    Constructor {
        /// Its key in `[constructors]`.
        #[serde(rename = "constructor")]
        name: String,
        /// From the left.
        arguments: Vec<Node>,
    },
    /// A label, such as `Writer Int`.
    Label {
        /// `Writer`
        #[serde(rename = "label")]
        name: String,
        /// `Int`
        arguments: Vec<Node>,
    },
    /// A type, such as `List Int`.
    Type {
        /// `List`
        #[serde(rename = "type")]
        name: String,
        /// `Int`
        arguments: Vec<Node>,
    },
    /// A rigid variable: it equals only itself, and nothing may be put for it.
    Variable {
        /// Such as `ρ1`.
        #[serde(rename = "variable")]
        name: String,
        /// `Eff`, `Lab`, `Typ`, or one of the user's kinds.
        kind: String,
    },
}

impl Case {
    /// `None` if a side has a part that only patterns and programs have.
    pub(super) fn new(algebra: &Algebra, question: Question, answer: bool) -> Option<Case> {
        let (ask, sign) = match question {
            Question::Equivalent(..) => (Ask::Equivalent, "~"),
            Question::Subeffect(..) => (Ask::Subeffect, "<="),
        };
        let [left, right] = question.sides();
        let text = format!("{} {sign} {}", algebra.show(left), algebra.show(right));
        let (left, right) = (Node::of(algebra, left)?, Node::of(algebra, right)?);
        Some(Case { ask, text, answer, left, right, question })
    }
}

impl Node {
    fn of(algebra: &Algebra, term: &Term) -> Option<Node> {
        let arguments = term.args.iter().map(|it| Node::of(algebra, it)).collect::<Option<_>>()?;
        Some(match &term.head {
            Head::Constructor(index) => {
                Node::Constructor { name: algebra.notation.name(*index).into(), arguments }
            }
            Head::Constant(_, name) => Node::Constructor { name: name.to_string(), arguments },
            Head::Label(name) => Node::Label { name: name.to_string(), arguments },
            Head::Type(name) => Node::Type { name: name.to_string(), arguments },
            Head::Variable(kind, name) => {
                Node::Variable { name: name.to_string(), kind: kind.to_string() }
            }
            _ => return None,
        })
    }
}
