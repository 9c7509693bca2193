//! One tree for effects, labels and types, and for the patterns that stand for them.

use super::kind::Kind;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// An identifier. A short one is held in place, since proofs copy and compare names all the time.
pub type Name = smol_str::SmolStr;

/// The name of a bound variable. It serves printing only, so all hints are equal.
#[derive(Clone, Debug, Eq)]
pub struct Hint(pub Name);

impl PartialEq for Hint {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Hash for Hint {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

/// What stands at the root of a term.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    /// One of the user's constructors, by its position in the notation.
    Constructor(usize),
    /// A named label, applied to its arguments.
    Label(Name),
    /// A named type, applied to its arguments.
    Type(Name),
    /// A constant of one of the user's own kinds.
    Constant(Kind, Name),
    /// A variable of the checked language, such as `ρ1`.
    Variable(Kind, Name),
    /// A variable of a pattern. Outside a pattern it is an effect of which nothing is known.
    Any(usize),
    /// The pattern `l S`: a label whose name is a pattern variable.
    AnyName(usize),
    /// What the `S` of `l S` stands for, unless that is exactly one argument.
    Arguments,
    /// A concatenation that has not been evaluated.
    Concat,
    /// `[L, r]` in a program: the concatenation of its arguments, in any algebra.
    Listed,
    /// A function type: parameter, result, effect.
    Function,
    /// A polymorphic type: body, effect.
    Forall(Kind, Hint),
    /// The variable of an enclosing [`Head::Forall`], as a de Bruijn index.
    Bound(Kind, usize, Hint),
}

/// An effect, a label or a type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    pub head: Head,
    pub args: Arc<[Term]>,
}

impl Term {
    pub fn new(head: Head, args: impl IntoIterator<Item = Term>) -> Term {
        Term { head, args: args.into_iter().collect() }
    }

    pub fn leaf(head: Head) -> Term {
        Term { head, args: Arc::default() }
    }

    pub fn any(index: usize) -> Term {
        Term::leaf(Head::Any(index))
    }

    /// The variable `ρn`, `ιn` or `τn`.
    pub fn variable(kind: Kind, number: usize) -> Term {
        Term::leaf(Head::Variable(kind, format!("{}{number}", kind.stem()).into()))
    }

    /// The call `left ⊙ right`, not yet evaluated.
    pub fn call(left: &Term, right: &Term) -> Term {
        Term::new(Head::Concat, [left.clone(), right.clone()])
    }

    /// The kind of a term in which only effects are left open.
    pub fn kind(&self) -> Kind {
        match self.head {
            Head::Constructor(_) | Head::Any(_) | Head::Concat | Head::Listed => Kind::Eff,
            Head::Label(_) | Head::AnyName(_) => Kind::Lab,
            Head::Type(_) | Head::Arguments | Head::Function | Head::Forall(..) => Kind::Typ,
            Head::Constant(kind, _) | Head::Variable(kind, _) | Head::Bound(kind, ..) => kind,
        }
    }

    pub fn is_variable(&self) -> bool {
        matches!(self.head, Head::Variable(..))
    }

    /// The name of a named label.
    pub fn label_name(&self) -> Option<&Name> {
        match &self.head {
            Head::Label(name) => Some(name),
            _ => None,
        }
    }

    /// The arguments that are effects.
    pub fn effects(&self) -> impl Iterator<Item = &Term> {
        self.args.iter().filter(|arg| arg.kind() == Kind::Eff)
    }

    /// This term and all that are in it, from the left and the outside.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let term = stack.pop()?;
            stack.extend(term.args.iter().rev());
            Some(term)
        })
    }

    /// This effect and those that it is built from, but not those in the arguments of its labels.
    pub fn parts(&self) -> Vec<&Term> {
        std::iter::once(self).chain(self.effects().flat_map(Term::parts)).collect()
    }

    /// The kinds of its arguments, if none of them is open.
    pub fn argument_kinds(&self) -> Vec<Kind> {
        self.args.iter().map(Term::kind).collect()
    }

    /// Whether the tree has at most `nodes` nodes. Safe on terms that sharing made huge.
    pub fn fits(&self, nodes: usize) -> bool {
        self.subterms().nth(nodes).is_none()
    }

    pub fn contains(&self, other: &Term) -> bool {
        self == other || self.args.iter().any(|arg| arg.contains(other))
    }

    /// Whether the two effects differ in one place, where `relates` holds of them one way or the other.
    pub fn is_one_step_from(&self, other: &Term, relates: &impl Fn(&Term, &Term) -> bool) -> bool {
        if relates(self, other) || relates(other, self) {
            return true;
        }
        let mut changed = self.args.iter().zip(other.args.iter()).filter(|(old, new)| old != new);
        match (changed.next(), changed.next()) {
            (Some((old, new)), None) if self.head == other.head && old.kind() == Kind::Eff => {
                old.is_one_step_from(new, relates)
            }
            _ => false,
        }
    }

    /// Whether nothing in it is unknown or unevaluated.
    pub fn is_concrete(&self) -> bool {
        !matches!(self.head, Head::Any(_) | Head::Concat) && self.args.iter().all(Term::is_concrete)
    }

    /// Whether an unevaluated concatenation is left in it.
    pub fn has_call(&self) -> bool {
        self.head == Head::Concat || self.args.iter().any(Term::has_call)
    }

    /// The variables of the checked language in it, each once.
    pub fn variables(&self) -> Vec<Term> {
        use itertools::Itertools;
        self.subterms().filter(|term| term.is_variable()).unique().cloned().collect()
    }

    /// The variables of a pattern, with repetitions.
    pub fn pattern_variables(&self) -> impl Iterator<Item = usize> {
        self.subterms().filter_map(|term| match term.head {
            Head::Any(index) | Head::AnyName(index) => Some(index),
            _ => None,
        })
    }

    /// The same head over changed arguments.
    pub fn map(&self, change: impl FnMut(&Term) -> Term) -> Term {
        if self.args.is_empty() {
            return self.clone();
        }
        Term::new(self.head.clone(), self.args.iter().map(change))
    }

    /// Replaces the outermost subterms for which `replacement` has an answer.
    pub fn replace(&self, replacement: &mut impl FnMut(&Term) -> Option<Term>) -> Term {
        replacement(self).unwrap_or_else(|| self.map(|arg| arg.replace(replacement)))
    }

    /// Puts `value` wherever `variable` stands.
    pub fn substitute(&self, variable: &Term, value: &Term) -> Term {
        self.replace(&mut |term| (term == variable).then(|| value.clone()))
    }

    /// Puts each value for its variable, all at once.
    pub fn substitute_all(&self, variables: &[Term], values: &[Term]) -> Term {
        self.replace(&mut |term| {
            values.get(variables.iter().position(|variable| variable == term)?).cloned()
        })
    }

    /// Puts `values[i]` for each `Any(i)`.
    pub fn fill(&self, values: &[Term]) -> Term {
        self.replace(&mut |term| match term.head {
            Head::Any(index) => values.get(index).cloned(),
            _ => None,
        })
    }

    /// The outermost operation of an effect, with its labels and types: its effect arguments
    /// give way to `Any(0)`, `Any(1)` and so on. Templates are the operators of a one-sorted algebra.
    pub fn template(&self) -> Term {
        let mut next = 0..;
        self.map(|arg| match arg.kind() {
            Kind::Eff => Term::any(next.next().unwrap_or_default()),
            _ => arg.clone(),
        })
    }

    /// The number of effect arguments.
    pub fn arity(&self) -> usize {
        self.effects().count()
    }
}
