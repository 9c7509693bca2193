//! An algebra over one universe, ready for the e-graph: labels are filled into the rules, so
//! guards are settled and there is one sort.

mod discard;
mod interpretation;
mod pattern;
mod rewrites;
mod word;

pub(crate) use interpretation::{Interpretation, Prefixing, Tables, reachable};
pub(crate) use pattern::{Cost, Operators, Pattern, read_tree, size_of_cost, spell_tree};
pub(crate) use rewrites::{Branch, Matching, Rewrite, Rewrites};
pub(crate) use word::{Factor, Monoid, Word};

use crate::fuel::{Attempt, GaveUp};
use crate::limits::Limits;
use eacheck_algebra::{Algebra, Signature, Term, TooMany, Tree, Universe, limit};
use pattern::cost_of_weight;

/// An instance of a rule.
#[derive(Clone)]
pub(crate) struct Axiom {
    pub rule: usize,
    pub left: Tree,
    pub right: Tree,
    pub variables: usize,
}

/// One way to spell effects for an e-graph, with the rules in that spelling.
pub(crate) struct Presentation {
    pub operators: Operators,
    pub rewrites: Rewrites,
}

pub(crate) struct Theory {
    pub signature: Signature,
    /// The operator that is the empty effect, if that is a constant.
    pub empty: Option<usize>,
    pub axioms: Vec<Axiom>,
    /// Effects as they are written.
    pub trees: Presentation,
    /// The size of the largest side of a rule, and a little more.
    pub detour: usize,
}

impl Theory {
    /// Fails if the rules have too many instances over `universe`, or a limit is reached.
    pub fn new(algebra: &Algebra, universe: Universe, limits: &Limits) -> Attempt<Theory> {
        let gave_up = |TooMany| limits.reached().map_or(GaveUp::Endless, GaveUp::Stopped);
        let signature = Signature::new(algebra, universe).map_err(gave_up)?;
        let costs =
            signature.templates.iter().map(|template| cost_of_weight(algebra.weight(template)));
        let operators = Operators { arities: signature.arities.clone(), costs: costs.collect() };
        let trees = Presentation { operators, rewrites: Rewrites::default() };
        let empty = signature.templates.get_index_of(&algebra.empty);
        let mut theory = Theory { signature, empty, axioms: Vec::new(), trees, detour: 2 };
        for rule in 0..algebra.rules.len() {
            theory.add_instances(algebra, rule, limits).map_err(gave_up)?;
        }
        Ok(theory)
    }

    fn add_instances(
        &mut self,
        algebra: &Algebra,
        rule: usize,
        limits: &Limits,
    ) -> Result<(), TooMany> {
        let Theory { signature, axioms, trees, detour, .. } = self;
        algebra.each_instance(&algebra.rules[rule].equation, &signature.universe, |instance| {
            if axioms.len() > limit::INSTANCES
                || (axioms.len() % 256 == 255 && limits.check().is_err())
            {
                return Err(TooMany);
            }
            let left = signature.encode(&instance.left).ok_or(TooMany)?;
            let right = signature.encode(&instance.right).ok_or(TooMany)?;
            let sides = [&left, &right].map(spell_tree);
            trees.rewrites.add_equation(&sides[0], &sides[1]);
            *detour =
                sides.iter().fold(*detour, |most, side| most.max(2 + trees.operators.size(side)));
            axioms.push(Axiom { rule, left, right, variables: instance.variables });
            Ok(())
        })
    }

    pub fn universe(&self) -> &Universe {
        &self.signature.universe
    }

    pub fn as_trees(&self) -> Encoding<'_> {
        Encoding { theory: self, words: None }
    }
}

/// The rules of a theory on words.
pub(crate) struct Words {
    pub monoid: Monoid,
    pub presentation: Presentation,
    /// The axioms that the presentation has only in part.
    pub stubborn: Vec<Axiom>,
}

/// The way between effects and the patterns of one presentation.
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
    pub fn spell(self, tree: &Tree) -> Option<Pattern> {
        match self.words {
            Some(Words { monoid, .. }) => monoid.spell(&monoid.word(tree)),
            None => Some(spell_tree(tree)),
        }
    }

    pub fn read(self, pattern: &Pattern) -> Tree {
        match self.words {
            Some(Words { monoid, .. }) => monoid.tree(&Word::read(pattern)),
            None => read_tree(pattern),
        }
    }

    pub fn encode(self, effect: &Term) -> Option<Pattern> {
        self.spell(&self.theory.signature.encode(effect)?)
    }

    pub fn decode(self, pattern: &Pattern) -> Term {
        self.theory.signature.decode(&self.read(pattern))
    }
}
