//! Questions about single effects, over whatever labels and variables they mention. Each is put
//! to the procedures in turn, in the order that stands here and nowhere else.

use crate::derive::{self, Knowledge};
use crate::fuel::{Attempt, Budget, Fuel, GaveUp, OrGiveUp};
use crate::limits::Limits;
use crate::model;
use crate::query::{Family, Finding, Query, Wanted};
use crate::workspace::{Workspace, Workspaces};
use eacheck_algebra::{Algebra, Term, Universe};
use eacheck_calculus::{Answer, Effects, Residuals};
use eacheck_evidence::{Conclusion, Derivation, Model};
use std::collections::HashMap;
use std::sync::Arc;

/// How far down the order a question goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Depth {
    /// For a guess that may well be false.
    Glance,
    Normal,
    /// For an equation that is known to hold, or that the user asked about.
    Thorough,
}

#[derive(Clone, Copy)]
enum Procedure {
    CompleteClass,
    Swaps,
    Growth,
    Measures,
    Quotient,
    Words,
}

/// Cheap answers first. Trees give the shortest derivations, and small models the plainest reasons.
const ORDER: [(Depth, Procedure, Budget); 8] = [
    (Depth::Glance, Procedure::CompleteClass, Budget::LONG_DERIVATION),
    (Depth::Glance, Procedure::Swaps, Budget::LONG_DERIVATION),
    (Depth::Glance, Procedure::Growth, Budget::SHORT_DERIVATION),
    (Depth::Normal, Procedure::Measures, Budget::LONG_DERIVATION),
    (Depth::Normal, Procedure::Growth, Budget::DERIVATION),
    (Depth::Normal, Procedure::Quotient, Budget::MODEL_CHECK),
    (Depth::Thorough, Procedure::Words, Budget::LONG_DERIVATION),
    (Depth::Thorough, Procedure::Growth, Budget::LONG_DERIVATION),
];

impl Procedure {
    fn run(self, workspace: &mut Workspace, query: &Query, fuel: &mut Fuel) -> Attempt<Finding> {
        use {Procedure::*, Wanted::*};
        let knowledge = &*workspace.knowledge.clone();
        match (self, query.wanted) {
            (CompleteClass, Answer | Fillers) => workspace.members(fuel).answer(query, fuel),
            (Swaps, Answer | Fillers) => derive::by_swaps(knowledge, query, fuel),
            (Growth, Answer | Fillers | Derivation) => derive::by_growth(knowledge, query, fuel),
            (Words, Answer | Derivation) => derive::by_words(knowledge, query, fuel),
            (Measures, Answer | Fillers | Model) => model::measure(&knowledge.theory, query, fuel),
            (Quotient, Model) => model::quotient(&knowledge.theory, query, fuel),
            _ => Err(GaveUp::NothingFound),
        }
    }
}

/// Answers yes or no, or gives up with a reason, and can produce the evidence.
pub struct Oracle<'a> {
    algebra: &'a Algebra,
    workspaces: Workspaces<'a>,
    derivations: HashMap<(Term, Term, Depth), Attempt<Derivation>>,
    /// What the caller allows for all its questions. A question that has begun is finished.
    fuel: Fuel<'a>,
}

impl<'a> Oracle<'a> {
    /// The rules are filled from `universe`, together with what each question mentions.
    pub fn new(algebra: &'a Algebra, universe: Universe, limits: &'a Limits) -> Oracle<'a> {
        let workspaces = Workspaces::new(algebra, universe);
        Oracle { algebra, workspaces, derivations: HashMap::new(), fuel: limits.endless_fuel() }
    }

    /// An oracle for questions about any labels, and not only those of the scope.
    pub fn beyond_scope(algebra: &'a Algebra, limits: &'a Limits) -> Oracle<'a> {
        let mut oracle = Oracle::new(algebra, algebra.wide_universe(), limits);
        oracle.workspaces.follows_rules = true;
        oracle
    }

    /// An oracle over the universe of a theory that is already built.
    pub fn sharing(
        algebra: &'a Algebra,
        knowledge: &Arc<Knowledge>,
        limits: &'a Limits,
    ) -> Oracle<'a> {
        let mut oracle = Oracle::new(algebra, knowledge.universe().clone(), limits);
        oracle.workspaces.remember(knowledge.clone(), false);
        oracle
    }

    pub fn algebra(&self) -> &'a Algebra {
        self.algebra
    }

    pub fn limits(&self) -> &'a Limits {
        self.fuel.limits()
    }

    /// Starts a new budget for the questions to come. It is for the caller to [check](Fuel::check).
    pub fn refuel(&mut self, budget: Budget) {
        self.fuel = self.limits().fuel(budget);
    }

    pub fn fuel(&mut self) -> &mut Fuel<'a> {
        &mut self.fuel
    }

    fn ask(&mut self, query: &Query, depth: Depth) -> Attempt<Finding> {
        let effects = [query.sought.term(), query.target.term()];
        let workspace = self.workspaces.covering(&effects, &mut self.fuel)?;
        let mut reason = GaveUp::NothingFound;
        for (_, procedure, budget) in ORDER.into_iter().take_while(|step| step.0 <= depth) {
            match self.fuel.part(budget, |fuel| procedure.run(workspace, query, fuel)) {
                Ok(finding) => return workspace.trusted(finding),
                Err(stop @ GaveUp::Stopped(_)) => return Err(stop),
                Err(why) => reason = reason.or(why),
            }
        }
        Err(reason)
    }

    /// `part ⊙ x` for any `x`.
    fn prefixed(&mut self, part: &Term, whole: &Term) -> Attempt<Family> {
        Ok(self.workspaces.covering(&[part, whole], &mut self.fuel)?.prefixed(self.algebra, part))
    }

    fn holds(&mut self, sought: Family, whole: &Term, depth: Depth) -> Attempt<bool> {
        let finding = self.ask(&Query::new(self.algebra, sought, whole, Wanted::Answer), depth)?;
        Ok(matches!(finding, Finding::Yes(_) | Finding::Derived(_)))
    }

    /// The smallest effect that is equivalent to this one, if its class is complete. Two such
    /// answers over one universe are equal just when the effects are equivalent.
    pub fn canonical(&mut self, effect: &Term) -> Attempt<Term> {
        let workspace = self.workspaces.covering(&[effect], &mut self.fuel)?;
        self.fuel
            .part(Budget::LONG_DERIVATION, |fuel| workspace.members(fuel).canonical(effect, fuel))
    }

    pub fn equivalent(&mut self, one: &Term, other: &Term, depth: Depth) -> Attempt<bool> {
        if one == other { Ok(true) } else { self.holds(Family::One(one.clone()), other, depth) }
    }

    /// Some effects `c` with `part ⊙ c ~ whole`, smallest first. If there is none, that is certain.
    pub fn residuals(&mut self, part: &Term, whole: &Term, depth: Depth) -> Attempt<Residuals> {
        let query = Query::new(self.algebra, self.prefixed(part, whole)?, whole, Wanted::Fillers);
        match self.ask(&query, depth)? {
            Finding::Yes(residuals) => Ok(residuals),
            _ => Ok(Residuals { found: Vec::new(), is_complete: true }),
        }
    }

    /// Whether some effect that lacks `variable` is equivalent to `effect`.
    pub fn can_lose(&mut self, effect: &Term, variable: &Term) -> Attempt<bool> {
        self.holds(Family::Without(variable.clone()), effect, Depth::Normal)
    }

    /// A chain of rule applications from one effect to the other. Their unknown parts stand for
    /// any effects.
    pub fn derive(&mut self, from: &Term, to: &Term, depth: Depth) -> Attempt<Derivation> {
        let key = (from.clone(), to.clone(), depth);
        if let Some(known) = self.derivations.get(&key) {
            return known.clone();
        }
        let derivation = self.derivation(None, from, to, depth);
        self.derivations.entry(key).or_insert(derivation).clone()
    }

    /// A derivation that uses only the rules at these places.
    pub fn derive_with(&mut self, rules: &[usize], from: &Term, to: &Term) -> Attempt<Derivation> {
        self.derivation(Some(rules), from, to, Depth::Normal)
    }

    fn derivation(
        &mut self,
        rules: Option<&[usize]>,
        from: &Term,
        to: &Term,
        depth: Depth,
    ) -> Attempt<Derivation> {
        let query = Query::new(self.algebra, Family::One(from.clone()), to, Wanted::Derivation);
        let query = Query { rules, ..query };
        if let Some(at_once) = derive::shortened(&query, &[from.clone(), to.clone()]) {
            return Ok(at_once);
        }
        match self.ask(&query, depth)? {
            Finding::Derived(derivation) => Ok(derivation),
            _ => Err(GaveUp::NothingFound),
        }
    }

    /// The smallest model found in which `conclusion` fails, with tables for `universe`.
    pub fn refute(&mut self, conclusion: &Conclusion<Term>, universe: &Universe) -> Attempt<Model> {
        let (sought, whole) = match conclusion {
            Conclusion::Equivalent { left, right } => (Family::One(left.clone()), right),
            Conclusion::Subeffect { part, whole } => (Family::Prefixed(part.clone()), whole),
            Conclusion::Defined { .. } => return Err(GaveUp::NothingFound),
        };
        let query = Query::new(self.algebra, sought, whole, Wanted::Model);
        let members: Vec<&Term> =
            conclusion.effects().into_iter().chain(universe.members()).collect();
        let knowledge = self.workspaces.covering(&members, &mut self.fuel)?.knowledge.clone();
        let mut within = Oracle::sharing(self.algebra, &knowledge, self.limits());
        match within.ask(&query, Depth::Normal)? {
            Finding::Refuted(model) => {
                model::record(model, self.algebra, &knowledge.theory.signature, universe)
                    .or_give_up()
            }
            _ => Err(GaveUp::NothingFound),
        }
    }
}

impl Effects for Oracle<'_> {
    fn subeffect(&mut self, part: &Term, whole: &Term) -> Answer<Term> {
        match Oracle::residuals(self, part, whole, Depth::Normal) {
            Ok(residuals) => residuals.found.into_iter().next().map_or(Answer::No, Answer::Yes),
            Err(_) => Answer::Unknown,
        }
    }

    fn residuals(&mut self, part: &Term, whole: &Term) -> Residuals {
        Oracle::residuals(self, part, whole, Depth::Normal).unwrap_or_default()
    }
}
