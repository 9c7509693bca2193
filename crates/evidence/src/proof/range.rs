//! What an argument goes through: all that the scope has, or one representative of each pattern.

use crate::Refusal;
use crate::labels::Labels;
use eacheck_algebra::{Algebra, Equation, Instance, Kind, Symmetry, Term, TooMany, Universe};

/// Each method takes the terms that are already chosen, which a representative is one beside.
#[derive(Clone)]
pub enum Range<'a> {
    Scope(&'a Algebra, Universe),
    Any(Symmetry<'a>),
}

impl<'a> Range<'a> {
    pub fn new(algebra: &'a Algebra, labels: Labels) -> Result<Range<'a>, Refusal> {
        match labels {
            Labels::Scope => Ok(Range::Scope(algebra, algebra.universe())),
            Labels::Any => Symmetry::of(algebra).map(Range::Any).ok_or_else(|| {
                Refusal(
                    "the scope is closed or has sublabels, or the rules see more of labels than which are equal"
                        .into(),
                )
            }),
        }
    }

    /// All that a model has tables for.
    pub fn universe(&self) -> Result<Universe, TooMany> {
        match self {
            Range::Scope(_, universe) => Ok(universe.clone()),
            Range::Any(symmetry) => symmetry.universe(),
        }
    }

    /// Whether the range stands for every label and type of `effect`.
    pub fn covers(&self, effect: &Term) -> bool {
        match self {
            Range::Scope(_, universe) => universe.covers(effect),
            Range::Any(_) => true,
        }
    }

    /// Whether the language has `effect`. It has every representative.
    pub fn has(&self, effect: &Term) -> bool {
        match self {
            Range::Scope(algebra, _) => algebra.language.has(effect),
            Range::Any(_) => true,
        }
    }

    pub fn choices(&self, kind: Kind, beside: &[&Term]) -> Result<Vec<Term>, TooMany> {
        match self {
            Range::Scope(_, universe) => Ok(universe.of_kind(kind).to_vec()),
            Range::Any(symmetry) => symmetry.choices(kind, beside),
        }
    }

    pub fn shapes(&self, beside: &[&Term]) -> Result<Vec<Term>, TooMany> {
        match self {
            Range::Scope(algebra, universe) => algebra.shapes(universe),
            Range::Any(symmetry) => symmetry.shapes(beside),
        }
    }

    pub fn instances(
        &self,
        equation: &Equation,
        beside: &[&Term],
        most: usize,
    ) -> Result<Vec<Instance>, TooMany> {
        match self {
            Range::Scope(algebra, universe) => algebra.instances(equation, universe, most),
            Range::Any(symmetry) => symmetry.instances(equation, beside, most),
        }
    }
}
