//! Effects, labels and other values of which parts are unknown.

use super::shared::Shared;
use crate::Element;
use eacheck_algebra::{Algebra, Head, Kind, Name, Term};
use indexmap::IndexMap;
use smallvec::SmallVec;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Pattern {
    Unknown(Name),
    Node(Symbol, Shared<Pattern>),
    /// The solver takes a call for one more unknown, and never looks inside.
    Call(Function, Shared<Pattern>),
    /// In a question: whatever may stand here.
    Anything,
}

/// What stands at the root of a value. Values with different roots are different.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    /// Over a name and a list of arguments.
    Label,
    Name(Name),
    /// Over any number of values.
    Arguments,
    Type(Name),
    Constant(Name),
    /// By its key in `[constructors]`.
    Constructor(Name),
    /// A variable of the language, over its kind and its name.
    Variable,
    Kind(Kind),
    /// An element of a model.
    State(Element),
    /// What a partial function gives where it has no value.
    Undefined,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    /// What a node has at this place, from 0.
    Part(usize),
    /// The item of a list that has just one. Any other value stays as it is.
    Only,
    /// `⊙`
    Concat,
    /// `σ`: a substitution for the variables of the language. It is any one, and the same throughout a proof.
    Substituted,
    /// The state of an effect in the model of this number. The model's parameters come first.
    State(usize),
    /// `δ`: what that model makes of the effect.
    Rest(usize),
}

/// Values for some unknowns.
pub type Values = IndexMap<Name, Pattern>;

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
        Label { name: Pattern::unknown(&name), arguments: Pattern::unknown(&arguments) }
    }

    /// The parts of `pattern`, if it is known to be such a label.
    pub fn of(pattern: &Pattern) -> Option<Label> {
        match (pattern.root()?, pattern.inner()) {
            (Symbol::Label, [name, arguments]) => {
                Some(Label { name: name.clone(), arguments: arguments.clone() })
            }
            _ => None,
        }
    }

    pub fn whole(&self) -> Pattern {
        Pattern::node(Symbol::Label, [self.name.clone(), self.arguments.clone()])
    }
}

impl Pattern {
    pub fn unknown(name: &str) -> Pattern {
        Pattern::Unknown(name.into())
    }

    pub fn node(symbol: Symbol, inner: impl IntoIterator<Item = Pattern>) -> Pattern {
        Pattern::Node(symbol, Shared::new(inner.into_iter().collect(), Pattern::size))
    }

    pub fn leaf(symbol: Symbol) -> Pattern {
        Pattern::Node(symbol, Shared::EMPTY)
    }

    /// Any value with this root over `count` parts.
    pub fn rooted(symbol: Symbol, count: usize) -> Pattern {
        Pattern::node(symbol, vec![Pattern::Anything; count])
    }

    pub fn name(name: &Name) -> Pattern {
        Pattern::leaf(Symbol::Name(name.clone()))
    }

    pub fn arguments(items: impl IntoIterator<Item = Pattern>) -> Pattern {
        Pattern::node(Symbol::Arguments, items)
    }

    pub fn variable(kind: Kind, name: Pattern) -> Pattern {
        Pattern::node(Symbol::Variable, [Pattern::leaf(Symbol::Kind(kind)), name])
    }

    pub fn call(function: Function, arguments: impl IntoIterator<Item = Pattern>) -> Pattern {
        Pattern::Call(function, Shared::new(arguments.into_iter().collect(), Pattern::size))
    }

    pub fn concat(left: &Pattern, right: &Pattern) -> Pattern {
        Pattern::call(Function::Concat, [left.clone(), right.clone()])
    }

    pub fn substituted(&self) -> Pattern {
        Pattern::call(Function::Substituted, [self.clone()])
    }

    pub fn part(&self, place: usize) -> Pattern {
        Pattern::call(Function::Part(place), [self.clone()])
    }

    /// A term, with what `open` has for each of its `Any(i)`. A function type is no pattern.
    pub fn of(algebra: &Algebra, term: &Term, open: &[Pattern]) -> Option<Pattern> {
        let inner = term.args.iter().map(|argument| Pattern::of(algebra, argument, open));
        let inner: Vec<Pattern> = inner.collect::<Option<_>>()?;
        let label = |name, inner| Label { name, arguments: Pattern::arguments(inner) }.whole();
        Some(match &term.head {
            Head::Any(index) => open.get(*index)?.clone(),
            Head::Label(name) => label(Pattern::name(name), inner),
            Head::Variable(kind, name) => Pattern::variable(*kind, Pattern::name(name)),
            head => Pattern::node(Symbol::of(algebra, head)?, inner),
        })
    }

    pub fn root(&self) -> Option<&Symbol> {
        if let Pattern::Node(symbol, _) = self { Some(symbol) } else { None }
    }

    /// What is directly under the root of a node.
    pub fn inner(&self) -> &[Pattern] {
        if let Pattern::Node(_, inner) = self { inner } else { &[] }
    }

    /// How many patterns it [mentions](Pattern::mentions).
    pub fn size(&self) -> u32 {
        match self {
            Pattern::Node(_, inner) | Pattern::Call(_, inner) => inner.size().saturating_add(1),
            Pattern::Unknown(_) | Pattern::Anything => 1,
        }
    }

    pub fn is_undefined(&self) -> bool {
        matches!(self, Pattern::Node(Symbol::Undefined, _))
    }

    /// This pattern and all that are in it, but not the arguments of its calls.
    pub fn parts(&self) -> impl Iterator<Item = &Pattern> {
        self.walk(Pattern::inner)
    }

    pub fn has(&self, part: &Pattern) -> bool {
        self == part || self.inner().iter().any(|inner| inner.has(part))
    }

    /// Its parts with the arguments of its calls.
    pub fn mentions(&self) -> impl Iterator<Item = &Pattern> {
        self.walk(|part| if let Pattern::Call(_, inner) = part { inner } else { part.inner() })
    }

    fn walk(&self, inner: fn(&Pattern) -> &[Pattern]) -> impl Iterator<Item = &Pattern> {
        let mut stack = SmallVec::<[&Pattern; 16]>::from_elem(self, 1);
        std::iter::from_fn(move || {
            stack.pop().inspect(|part| stack.extend(inner(part).iter().rev()))
        })
    }

    /// The names of all unknowns that it mentions, with repetitions.
    pub fn unknowns(&self) -> impl Iterator<Item = &Name> {
        self.mentions().filter_map(|part| match part {
            Pattern::Unknown(name) => Some(name),
            _ => None,
        })
    }

    /// Replaces each part that is no node.
    pub fn replace(&self, replacement: &mut impl FnMut(&Pattern) -> Pattern) -> Pattern {
        self.changed(&mut |leaf| Some(replacement(leaf)).filter(|new| new != leaf))
            .unwrap_or_else(|| self.clone())
    }

    /// The same, with `None` for no change. What stays the same is shared, and so is quick to compare.
    pub(crate) fn changed(
        &self,
        change: &mut impl FnMut(&Pattern) -> Option<Pattern>,
    ) -> Option<Pattern> {
        let Pattern::Node(symbol, inner) = self else { return change(self) };
        let mut new: Option<Arc<[Pattern]>> = None;
        for (place, part) in inner.iter().enumerate() {
            if let Some(part) = part.changed(change) {
                Arc::make_mut(new.get_or_insert_with(|| inner[..].into()))[place] = part;
            }
        }
        Some(Pattern::Node(symbol.clone(), Shared::new(new?, Pattern::size)))
    }

    /// Puts each value for its unknown, inside calls too.
    pub fn at(&self, values: &Values) -> Pattern {
        self.replace(&mut |leaf| match leaf {
            Pattern::Unknown(name) => values.get(name).unwrap_or(leaf).clone(),
            Pattern::Call(function, inner) => {
                Pattern::call(*function, inner.iter().map(|argument| argument.at(values)))
            }
            _ => leaf.clone(),
        })
    }

    /// What `whole` must be if it matches this pattern: its own parts stand for each `Anything`.
    pub(super) fn matched_by(&self, whole: &Pattern) -> Pattern {
        let part = |(place, inner): (usize, &Pattern)| inner.matched_by(&whole.part(place));
        match self {
            Pattern::Anything => whole.clone(),
            Pattern::Node(symbol, inner) if self.parts().any(|it| *it == Pattern::Anything) => {
                Pattern::node(symbol.clone(), inner.iter().enumerate().map(part))
            }
            _ => self.clone(),
        }
    }

    /// Whether the two are written alike, where neither has `Anything`.
    pub fn agrees_with(&self, other: &Pattern) -> bool {
        self.is_like(other, &|one, other| one == other)
    }

    /// Whether the two have different roots in some place.
    pub fn clashes_with(&self, other: &Pattern) -> bool {
        !self.is_like(other, &|_, _| true)
    }

    fn is_like(&self, other: &Pattern, leaves: &impl Fn(&Pattern, &Pattern) -> bool) -> bool {
        match (self, other) {
            (Pattern::Anything, _) | (_, Pattern::Anything) => true,
            (Pattern::Node(symbol, ours), Pattern::Node(other_symbol, theirs)) => {
                symbol == other_symbol
                    && ours.len() == theirs.len()
                    && ours.iter().zip(&**theirs).all(|(ours, theirs)| ours.is_like(theirs, leaves))
            }
            _ => leaves(self, other),
        }
    }
}

impl Symbol {
    /// The root of a type, a constant or an effect.
    pub fn of(algebra: &Algebra, head: &Head) -> Option<Symbol> {
        Some(match head {
            Head::Type(name) => Symbol::Type(name.clone()),
            Head::Constant(_, name) => Symbol::Constant(name.clone()),
            Head::Constructor(index) => Symbol::constructor(algebra, *index),
            _ => return None,
        })
    }

    pub fn constructor(algebra: &Algebra, index: usize) -> Symbol {
        Symbol::Constructor(algebra.notation.name(index).into())
    }

    /// The kinds of the arguments, if this is a constructor of `algebra`.
    pub fn signature<'a>(&self, algebra: &'a Algebra) -> Option<&'a [Kind]> {
        let Symbol::Constructor(name) = self else { return None };
        let index = algebra.notation.names().position(|other| other == &**name)?;
        Some(algebra.notation.kinds(index))
    }
}
