//! An algebra over one universe, seen with one sort: each shape is a numbered operator.

use crate::algebra::Algebra;
use crate::limit::TooMany;
use crate::scope::Universe;
use crate::term::{Head, Term};
use crate::tree::Tree;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// The shapes of an algebra over a universe.
#[derive(Clone, Debug)]
pub struct Signature {
    pub universe: Universe,
    pub shapes: IndexSet<Term, FxBuildHasher>,
    pub arities: Vec<usize>,
    /// The operator that is `concat`, if a constructor is.
    pub concat: Option<usize>,
}

impl Signature {
    pub fn new(algebra: &Algebra, universe: Universe) -> Result<Signature, TooMany> {
        let shapes: IndexSet<Term, _> = algebra.shapes(&universe)?.into_iter().collect();
        let arities = shapes.iter().map(Term::arity).collect();
        let concat = shapes.iter().position(|shape| algebra.is_concat(shape));
        Ok(Signature { universe, shapes, arities, concat })
    }

    /// `None` if the effect has a part from outside the universe. `Any(i)` becomes a variable.
    pub fn encode(&self, effect: &Term) -> Option<Tree> {
        if let Head::Any(index) = effect.head {
            return Some(Tree::Variable(index));
        }
        let args: Vec<Tree> =
            effect.effects().map(|arg| self.encode(arg)).collect::<Option<_>>()?;
        let shape = if args.is_empty() { effect.clone() } else { effect.shape() };
        Some(Tree::Apply(self.shapes.get_index_of(&shape)?, args))
    }

    pub fn decode(&self, tree: &Tree) -> Term {
        match tree {
            Tree::Variable(index) => Term::any(*index),
            Tree::Apply(operator, args) => self.shapes[*operator]
                .fill(&args.iter().map(|arg| self.decode(arg)).collect::<Vec<_>>()),
        }
    }
}
