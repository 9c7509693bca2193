//! An algebra over one universe, seen with one sort: each template is a numbered operator.

use crate::algebra::Algebra;
use crate::labels::scope::Universe;
use crate::limit::TooMany;
use crate::terms::term::{Head, Term};
use crate::terms::tree::Tree;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// The templates of an algebra over a universe.
#[derive(Clone, Debug)]
pub struct Signature {
    pub universe: Universe,
    pub templates: IndexSet<Term, FxBuildHasher>,
    pub arities: Vec<usize>,
    /// The operator that is `concat`, if a constructor is.
    pub concat: Option<usize>,
}

impl Signature {
    pub fn new(algebra: &Algebra, universe: Universe) -> Result<Signature, TooMany> {
        let templates: IndexSet<Term, _> = algebra.templates(&universe)?.into_iter().collect();
        let arities = templates.iter().map(Term::arity).collect();
        let concat = templates.iter().position(|template| algebra.is_concat(template));
        Ok(Signature { universe, templates, arities, concat })
    }

    /// `None` if the effect has a part from outside the universe. `Any(i)` becomes a variable.
    pub fn encode(&self, effect: &Term) -> Option<Tree> {
        if let Head::Any(index) = effect.head {
            return Some(Tree::Variable(index));
        }
        let args: Vec<Tree> =
            effect.effects().map(|arg| self.encode(arg)).collect::<Option<_>>()?;
        let template = if args.is_empty() { effect.clone() } else { effect.template() };
        Some(Tree::Apply(self.templates.get_index_of(&template)?, args))
    }

    pub fn decode(&self, tree: &Tree) -> Term {
        match tree {
            Tree::Variable(index) => Term::any(*index),
            Tree::Apply(operator, args) => self.templates[*operator]
                .fill(&args.iter().map(|arg| self.decode(arg)).collect::<Vec<_>>()),
        }
    }
}
