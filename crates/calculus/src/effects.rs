//! The questions that the type checker asks about effects.

pub use eacheck_algebra::Answer;
use eacheck_algebra::Term;

/// Effects `c` with `a ⊙ c ~ b`, for given `a` and `b`.
#[derive(Clone, Debug, Default)]
pub struct Residuals {
    pub found: Vec<Term>,
    /// Whether every residual is equivalent to one that was found.
    pub is_complete: bool,
}

/// `part ⊙ rest ~ whole`, which shows `part ⧀ whole`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fact {
    pub part: Term,
    pub rest: Term,
    pub whole: Term,
}

/// Knowledge of an algebra's equivalence.
pub trait Effects {
    /// Whether `part ⧀ whole`, with a residual if so.
    fn subeffect(&mut self, part: &Term, whole: &Term) -> Answer<Term>;

    /// All the ways to take `part` off the front of `whole`.
    fn residuals(&mut self, part: &Term, whole: &Term) -> Residuals;

    /// Whether it is known that no effect has both of these in front.
    fn are_apart(&mut self, _: &Term, _: &Term) -> bool {
        false
    }

    /// What the type checker's own budget is multiplied by.
    fn effort(&self) -> usize {
        1
    }
}
