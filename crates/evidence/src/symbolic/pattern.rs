//! Labels, types and other values without variables of the language, of which parts are unknown.

use crate::Refusal;
use eacheck_algebra::{Algebra, Equation, Head, Name, Sort, Term};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Pattern {
    Unknown(Name),
    Node(Symbol, Vec<Pattern>),
    /// In a question: whatever may stand here.
    Anything,
    /// What stood for `Anything` when the answer was yes. Evidence cannot name it.
    #[serde(skip)]
    Fresh(usize),
}

/// What stands at the root of a value. Values with different roots are different.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Symbol {
    /// Over a name and a list of arguments.
    Label,
    Name(Name),
    Arguments,
    Type(Name),
    Constant(Name),
    /// By its key in `[constructors]`.
    Constructor(Name),
}

/// A label that is no variable, as every label in a running program is.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Label {
    pub name: Pattern,
    pub arguments: Pattern,
}

impl Label {
    /// A label of which nothing is known.
    pub fn unknown(called: &str) -> Label {
        let [name, arguments] = ["name", "arguments"].map(|part| format!("{called}.{part}"));
        Label { name: Pattern::Unknown(name.into()), arguments: Pattern::Unknown(arguments.into()) }
    }

    pub fn whole(&self) -> Pattern {
        Pattern::Node(Symbol::Label, vec![self.name.clone(), self.arguments.clone()])
    }
}

impl Pattern {
    pub fn name(name: &Name) -> Pattern {
        Pattern::Node(Symbol::Name(name.clone()), Vec::new())
    }

    pub fn arguments(items: impl IntoIterator<Item = Pattern>) -> Pattern {
        Pattern::Node(Symbol::Arguments, items.into_iter().collect())
    }

    /// This pattern and all that are in it.
    pub fn parts(&self) -> impl Iterator<Item = &Pattern> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let part = stack.pop()?;
            if let Pattern::Node(_, inner) = part {
                stack.extend(inner.iter().rev());
            }
            Some(part)
        })
    }

    /// Replaces each part that is no node.
    pub fn replace(&self, replacement: &mut impl FnMut(&Pattern) -> Pattern) -> Pattern {
        match self {
            Pattern::Node(symbol, inner) => {
                let inner = inner.iter().map(|part| part.replace(replacement));
                Pattern::Node(symbol.clone(), inner.collect())
            }
            leaf => replacement(leaf),
        }
    }

    /// Whether the two are written alike, where neither has `Anything`.
    pub(super) fn agrees_with(&self, other: &Pattern) -> bool {
        match (self, other) {
            (Pattern::Anything, _) | (_, Pattern::Anything) => true,
            (Pattern::Node(symbol, ours), Pattern::Node(other_symbol, theirs)) => {
                symbol == other_symbol
                    && ours.len() == theirs.len()
                    && ours.iter().zip(theirs).all(|(ours, theirs)| ours.agrees_with(theirs))
            }
            _ => self == other,
        }
    }
}

/// Reads the terms of one equation as patterns, with an unknown for each of its variables.
pub(crate) struct Patterns<'a> {
    pub algebra: &'a Algebra,
    pub equation: &'a Equation,
}

impl Patterns<'_> {
    /// What a variable stands for. One for a label is a name with arguments.
    pub fn variable(&self, index: usize) -> Pattern {
        let variable = &self.equation.variables[index];
        match variable.sort {
            Sort::Label => Label::unknown(&variable.name).whole(),
            _ => Pattern::Unknown(variable.name.clone()),
        }
    }

    pub fn label(&self, label: &Term) -> Result<Label, Refusal> {
        let name = match &label.head {
            Head::Any(index) => return Ok(Label::unknown(&self.equation.variables[*index].name)),
            Head::AnyName(index) => self.variable(*index),
            Head::Label(name) => Pattern::name(name),
            _ => return Err(self.unreadable(label)),
        };
        Ok(Label { name, arguments: self.arguments(&label.args)? })
    }

    pub fn arguments(&self, arguments: &[Term]) -> Result<Pattern, Refusal> {
        match arguments {
            [Term { head: Head::Any(index), .. }] if self.equation.is_list(*index) => {
                Ok(self.variable(*index))
            }
            _ => self.node(Symbol::Arguments, arguments),
        }
    }

    /// One argument of a constructor, a label or a type.
    pub fn value(&self, term: &Term) -> Result<Pattern, Refusal> {
        let symbol = match &term.head {
            Head::Any(index) if !self.equation.is_list(*index) => return Ok(self.variable(*index)),
            Head::Label(_) | Head::AnyName(_) => return Ok(self.label(term)?.whole()),
            head => symbol(self.algebra, head).ok_or_else(|| self.unreadable(term))?,
        };
        self.node(symbol, &term.args)
    }

    fn node(&self, symbol: Symbol, inner: &[Term]) -> Result<Pattern, Refusal> {
        let inner = inner.iter().map(|term| self.value(term));
        Ok(Pattern::Node(symbol, inner.collect::<Result<_, _>>()?))
    }

    fn unreadable(&self, term: &Term) -> Refusal {
        Refusal(format!("{} is no pattern for a value", self.algebra.show(term)))
    }
}

/// The root of a type, a constant or an effect.
pub(super) fn symbol(algebra: &Algebra, head: &Head) -> Option<Symbol> {
    Some(match head {
        Head::Type(name) => Symbol::Type(name.clone()),
        Head::Constant(_, name) => Symbol::Constant(name.clone()),
        Head::Constructor(index) => Symbol::Constructor(algebra.notation.name(*index).into()),
        _ => return None,
    })
}
