//! An algebra over one universe, ready for the e-graph: labels are filled into the rules, so
//! guards are settled and there is one sort.

use crate::derive::Deriver;
use crate::limits::Limits;
use crate::rewrites::Rewrites;
use crate::table::{Operators, cost_of_weight};
use crate::words::Words;
use eacheck_algebra::{Algebra, Pattern, Signature, Term, TooMany, Universe, limit};
use std::sync::OnceLock;

/// An instance of a rule.
#[derive(Clone)]
pub(crate) struct Axiom {
    pub rule: usize,
    pub left: Pattern,
    pub right: Pattern,
    pub variables: usize,
}

/// One encoding of effects as e-graph terms, with the rules in that encoding.
pub(crate) struct Presentation {
    pub operators: Operators,
    pub rewrites: Rewrites,
}

pub struct Theory {
    pub(crate) signature: Signature,
    pub(crate) axioms: Vec<Axiom>,
    /// Effects as they are written.
    pub(crate) trees: Presentation,
    /// The size of the largest side of a rule, and a little more.
    pub(crate) detour: usize,
    words: OnceLock<Option<Words>>,
}

impl Theory {
    /// Fails if the rules have too many instances over `universe`, or a limit is reached.
    pub fn new(algebra: &Algebra, universe: Universe, limits: &Limits) -> Result<Theory, TooMany> {
        let signature = Signature::new(algebra, universe)?;
        let (mut axioms, mut rewrites) = (Vec::new(), Rewrites::default());
        for (rule, it) in algebra.rules.iter().enumerate() {
            algebra.each_instance(&it.equation, &signature.universe, |instance| {
                if axioms.len() > limit::INSTANCES
                    || (axioms.len() % 256 == 255 && limits.check().is_err())
                {
                    return Err(TooMany);
                }
                let left = signature.encode(&instance.left).ok_or(TooMany)?;
                let right = signature.encode(&instance.right).ok_or(TooMany)?;
                rewrites.add_equation(&left, &right);
                axioms.push(Axiom { rule, left, right, variables: instance.variables });
                Ok(())
            })?;
        }
        let costs =
            signature.shapes.iter().map(|shape| cost_of_weight(algebra.weight(shape))).collect();
        let operators = Operators { arities: signature.arities.clone(), costs };
        let sides = axioms.iter().flat_map(|axiom| [&axiom.left, &axiom.right]);
        let detour = 2 + sides.map(|side| operators.size(side)).max().unwrap_or(0);
        Ok(Theory {
            signature,
            axioms,
            trees: Presentation { operators, rewrites },
            detour,
            words: OnceLock::new(),
        })
    }

    pub fn universe(&self) -> &Universe {
        &self.signature.universe
    }

    pub(crate) fn deriver<'a>(&'a self, rewrites: &'a Rewrites, limits: &'a Limits) -> Deriver<'a> {
        Deriver { operators: &self.trees.operators, rewrites, detour: self.detour, limits }
    }

    /// Effects as words, if `concat` is a constructor that obeys the monoid laws.
    pub(crate) fn words(&self, limits: &Limits) -> Option<&Words> {
        self.words.get_or_init(|| Words::new(self, limits)).as_ref()
    }

    /// The cheapest encoding in which all the rules are present.
    pub(crate) fn faithful(&self, limits: &Limits) -> Encoding<'_> {
        Encoding {
            theory: self,
            words: self.words(limits).filter(|words| words.stubborn.is_empty()),
        }
    }

    pub(crate) fn as_trees(&self) -> Encoding<'_> {
        Encoding { theory: self, words: None }
    }
}

/// The way between effects and the terms of one presentation.
#[derive(Clone, Copy)]
pub(crate) struct Encoding<'a> {
    pub theory: &'a Theory,
    pub words: Option<&'a Words>,
}

impl<'a> Encoding<'a> {
    pub fn presentation(self) -> &'a Presentation {
        self.words.map_or(&self.theory.trees, |words| &words.presentation)
    }

    /// As a word, an effect can have an unknown part only at its end.
    pub fn encode(self, effect: &Term) -> Option<Pattern> {
        let tree = self.theory.signature.encode(effect)?;
        match self.words {
            Some(words) => words.monoid.word(&tree),
            None => Some(tree),
        }
    }

    pub fn tree(self, term: &Pattern) -> Pattern {
        self.words.map_or_else(|| term.clone(), |words| words.monoid.tree(term))
    }

    pub fn decode(self, term: &Pattern) -> Term {
        self.theory.signature.decode(&self.tree(term))
    }
}
