//! Putting a question about samples to egg.

use super::sample::Sample;
use crate::fuel::{Attempt, Budget, Fuel};
use crate::oracle::{Depth, Oracle};
use crate::query::{Chain, Hypothesis};
use eacheck_algebra::{Algebra, Name, Sublabels, Term, Universe};
use eacheck_evidence::logic::{Branch, Literal, World};
use eacheck_evidence::symbolic::Pattern;
use itertools::Itertools;
use std::collections::HashMap;

/// The most labels that are added for a detour.
const DETOUR: usize = 6;

/// An equation with its hypotheses, and the order on its names.
type Equation = (Vec<Hypothesis>, [Term; 2], Vec<(Name, Name)>);

/// What one proof has spent and learnt.
pub(super) struct Egg<'a> {
    pub algebra: &'a Algebra,
    pub fuel: Fuel<'a>,
    /// How hard each question is tried.
    pub depth: Depth,
    /// One for each universe, since a derivation may use whatever its universe has.
    oracles: Vec<(Universe, Oracle<'a>)>,
    derived: HashMap<Equation, (Depth, Attempt<Chain>)>,
}

impl<'a> Egg<'a> {
    pub fn new(algebra: &'a Algebra, fuel: Fuel<'a>) -> Egg<'a> {
        Egg { algebra, fuel, depth: Depth::Normal, oracles: Vec::new(), derived: HashMap::new() }
    }

    /// One for work that several proofs share, so that it does not matter which of them asks first.
    pub fn afresh(&self, budget: Budget) -> Egg<'a> {
        Egg::new(self.algebra, self.fuel.limits().fuel(budget))
    }

    /// Puts `question` to an oracle that knows these effects, and the labels that the rules lead to.
    pub fn ask<T>(
        &mut self,
        order: &Sublabels,
        effects: &[&Term],
        question: impl FnOnce(&mut Oracle) -> Attempt<T>,
    ) -> Attempt<T> {
        self.fuel.check()?;
        let (universe, limits) = (self.algebra.universe_around(effects), self.fuel.limits());
        let paid = |oracle: &mut Oracle| {
            oracle.refuel(Budget::PROOF);
            let answer = question(oracle);
            (answer, limits.allows(Budget::PROOF) - oracle.fuel().left())
        };
        let (answer, price) = if *order == self.algebra.language.order {
            let place = self.oracles.iter().position(|(known, _)| *known == universe);
            let place = place.unwrap_or_else(|| {
                self.oracles
                    .push((universe.clone(), Oracle::brief(self.algebra, universe, limits)));
                self.oracles.len() - 1
            });
            paid(&mut self.oracles[place].1)
        } else {
            paid(&mut Oracle::brief(&self.algebra.with_sublabels(order), universe, limits))
        };
        self.fuel.charge(price);
        answer
    }

    /// More labels, if a rule can bring in any that pass its guards.
    fn labels_for_detours(&self) -> Option<Vec<Term>> {
        let algebra = self.algebra;
        let has_guards = algebra.rules.iter().any(|rule| !rule.equation.guards.is_empty());
        (has_guards && !algebra.keeps_to_its_labels()).then(|| {
            let all = [algebra.scope.labels.clone(), algebra.fresh_labels(2)].concat();
            all.into_iter().filter(|label| algebra.language.has(label)).take(DETOUR).collect()
        })
    }

    /// Whether the two sides are derived from `hypotheses`, where `literals` are true.
    pub fn derives(
        &mut self,
        literals: &[Literal],
        hypotheses: &[[Pattern; 2]],
        sides: &[Pattern; 2],
    ) -> bool {
        let world = World::new(self.algebra, &[]);
        let branch = Branch::new(&world, literals);
        let sampled = Sample::of_equations(&branch, hypotheses, sides);
        sampled.is_some_and(|(sample, hypotheses, sides)| {
            self.derive(&sample, hypotheses, sides).is_ok()
        })
    }

    pub fn derive(
        &mut self,
        sample: &Sample,
        hypotheses: Vec<Hypothesis>,
        sides: [Term; 2],
    ) -> Attempt<Chain> {
        let (order, depth) = (sample.order(), self.depth);
        let equation = (hypotheses, sides, order.pairs().cloned().collect());
        if let Some((tried, known)) = self.derived.get(&equation)
            && (known.is_ok() || *tried >= depth)
        {
            return known.clone();
        }
        let (hypotheses, sides @ [from, to], _) = &equation;
        let effects = hypotheses.iter().flatten().chain(sides).collect_vec();
        let question = |oracle: &mut Oracle| oracle.chain(hypotheses, from, to, depth);
        let chain = self.ask(&order, &effects, question).or_else(|reason| {
            let more = self.labels_for_detours().filter(|_| depth > Depth::Glance).ok_or(reason)?;
            self.ask(&order, &effects.iter().copied().chain(&more).collect_vec(), question)
        });
        self.derived.insert(equation, (depth, chain.clone()));
        chain
    }
}
