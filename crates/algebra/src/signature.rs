//! An algebra over one universe, seen with one sort: each shape is a numbered operator.

use crate::algebra::Algebra;
use crate::instance::TooMany;
use crate::scope::Universe;
use crate::term::{Head, Term};
use indexmap::IndexSet;

/// An effect over numbered operators.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Pattern {
    Variable(usize),
    Apply(usize, Vec<Pattern>),
}

impl Pattern {
    /// An operator on the variables from `first` on.
    pub fn generic(operator: usize, arity: usize, first: usize) -> Pattern {
        Pattern::Apply(operator, (first..first + arity).map(Pattern::Variable).collect())
    }

    /// Replaces each variable.
    pub fn substitute(&self, value: &impl Fn(usize) -> Pattern) -> Pattern {
        match self {
            Pattern::Variable(index) => value(*index),
            Pattern::Apply(operator, args) => {
                Pattern::Apply(*operator, args.iter().map(|arg| arg.substitute(value)).collect())
            }
        }
    }

    /// This pattern and all that are in it, from the left and the outside.
    pub fn parts(&self) -> impl Iterator<Item = &Pattern> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let pattern = stack.pop()?;
            if let Pattern::Apply(_, args) = pattern {
                stack.extend(args.iter().rev());
            }
            Some(pattern)
        })
    }

    /// Its variables, with repetitions.
    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.parts().filter_map(|part| match part {
            Pattern::Variable(index) => Some(*index),
            Pattern::Apply(..) => None,
        })
    }

    /// Its operators, with repetitions.
    pub fn operators(&self) -> impl Iterator<Item = usize> {
        self.parts().filter_map(|part| match part {
            Pattern::Variable(_) => None,
            Pattern::Apply(operator, _) => Some(*operator),
        })
    }
}

/// The shapes of an algebra over a universe.
#[derive(Clone, Debug)]
pub struct Signature {
    pub universe: Universe,
    pub shapes: IndexSet<Term>,
    pub arities: Vec<usize>,
    /// The operator that is `concat`, if a constructor is.
    pub concat: Option<usize>,
}

impl Signature {
    pub fn new(algebra: &Algebra, universe: Universe) -> Result<Signature, TooMany> {
        let shapes: IndexSet<Term> = algebra.shapes(&universe)?.into_iter().collect();
        let arities = shapes.iter().map(Term::arity).collect();
        let concat = shapes.iter().position(|shape| algebra.is_concat(shape));
        Ok(Signature { universe, shapes, arities, concat })
    }

    /// `None` if the effect has a part from outside the universe. `Any(i)` becomes a variable.
    pub fn encode(&self, effect: &Term) -> Option<Pattern> {
        if let Head::Any(index) = effect.head {
            return Some(Pattern::Variable(index));
        }
        let args: Vec<Pattern> =
            effect.effects().map(|it| self.encode(it)).collect::<Option<_>>()?;
        let shape = if args.is_empty() { effect.clone() } else { effect.shape() };
        Some(Pattern::Apply(self.shapes.get_index_of(&shape)?, args))
    }

    pub fn decode(&self, pattern: &Pattern) -> Term {
        match pattern {
            Pattern::Variable(index) => Term::any(*index),
            Pattern::Apply(operator, args) => self.shapes[*operator]
                .fill(&args.iter().map(|it| self.decode(it)).collect::<Vec<_>>()),
        }
    }
}
