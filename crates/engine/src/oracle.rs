//! Questions about single effects, over whatever labels and variables they mention. Each is put
//! to the procedures in turn, in the order that stands here and nowhere else.

use crate::derive::{self, Knowledge};
use crate::fuel::{Attempt, Budget, Fuel, GaveUp, OrGiveUp};
use crate::limits::Limits;
use crate::model;
use crate::query::{Chain, Family, Finding, Hypothesis, Query, Wanted};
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
    /// Lists the whole class of one side.
    CompleteClass(Budget),
    /// Evaluates both sides in the models that were found before.
    KnownModels,
    /// Moves a label to the front, past one neighbour at a time.
    Swaps,
    /// Rewrites both sides under a rising cap.
    Growth,
    /// The same on words, whose steps are then derived on trees.
    Words,
    /// Derives lemmas from the overlaps of rules.
    Lemmas,
    /// Searches for tables of this many elements.
    Tables(usize),
    /// Searches for larger tables, in which `concat` counts.
    Counts,
    /// Makes a model of a complete class.
    Quotient,
}

/// Cheap answers first. Growth gives the shortest derivations, and small tables the plainest reasons.
const ORDER: [(Depth, Procedure, Budget); 20] = [
    (Depth::Glance, Procedure::CompleteClass(Budget::SMALL_CLASS), Budget::LONG_DERIVATION),
    (Depth::Glance, Procedure::KnownModels, Budget::SMALL_MODEL),
    (Depth::Glance, Procedure::Tables(2), Budget::SMALL_MODEL),
    (Depth::Glance, Procedure::Swaps, Budget::LONG_DERIVATION),
    (Depth::Glance, Procedure::Growth, Budget::SHORT_DERIVATION),
    (Depth::Glance, Procedure::Tables(3), Budget::SMALL_MODEL),
    (Depth::Normal, Procedure::CompleteClass(Budget::COMPLETE_CLASS), Budget::LONG_DERIVATION),
    (Depth::Normal, Procedure::Tables(4), Budget::SMALL_MODEL),
    (Depth::Normal, Procedure::Lemmas, Budget::LEMMAS),
    (Depth::Normal, Procedure::Growth, Budget::DERIVATION),
    (Depth::Normal, Procedure::Counts, Budget::SMALL_MODEL),
    (Depth::Normal, Procedure::Quotient, Budget::MODEL_CHECK),
    (Depth::Thorough, Procedure::Words, Budget::LONG_DERIVATION),
    (Depth::Thorough, Procedure::Tables(4), Budget::LARGE_MODEL),
    (Depth::Thorough, Procedure::Tables(5), Budget::LARGE_MODEL),
    (Depth::Thorough, Procedure::Counts, Budget::LARGE_MODEL),
    (Depth::Thorough, Procedure::Tables(6), Budget::LARGE_MODEL),
    (Depth::Thorough, Procedure::Lemmas, Budget::MANY_LEMMAS),
    (Depth::Thorough, Procedure::Tables(8), Budget::LARGE_MODEL),
    (Depth::Thorough, Procedure::Growth, Budget::LONG_DERIVATION),
];

impl Procedure {
    /// A procedure that cannot give what is wanted gives up at once.
    fn run(self, workspace: &mut Workspace, query: &Query, fuel: &mut Fuel) -> Attempt<Finding> {
        use {Procedure::*, Wanted::*};
        let knowledge = &*workspace.knowledge.clone();
        let theory = &knowledge.theory;
        match (self, query.wanted) {
            (CompleteClass(each), Answer | Fillers) => {
                workspace.members(each, fuel).answer(query, fuel)
            }
            (KnownModels, Answer | Fillers | No) => {
                workspace.finder.among_known(theory, query, fuel)
            }
            (Swaps, Answer) => derive::by_swaps(knowledge, query, fuel),
            (Growth, Answer | Fillers | Witness | Derivation) => {
                derive::by_growth(knowledge, query, fuel)
            }
            (Words, Answer | Derivation) => derive::by_words(knowledge, query, fuel),
            (Lemmas, Answer | Fillers | Witness | Derivation) => {
                workspace.library.answer(theory, query, fuel)
            }
            (Tables(size), Answer | Fillers | No | Model) => {
                workspace.finder.of_size(size, theory, query, fuel)
            }
            (Counts, Answer | Fillers | No | Model) => {
                workspace.finder.counting(4, theory, query, fuel)
            }
            (Quotient, Model) => model::quotient(theory, query, fuel),
            _ => Err(GaveUp::NothingFound),
        }
    }
}

fn answer(
    workspace: &mut Workspace,
    query: &Query,
    depth: Depth,
    fuel: &mut Fuel,
) -> Attempt<Finding> {
    let mut reason = GaveUp::NothingFound;
    for (_, procedure, budget) in ORDER.into_iter().take_while(|step| step.0 <= depth) {
        match fuel.part(budget, |fuel| procedure.run(workspace, query, fuel)) {
            Ok(finding) => return Ok(finding),
            Err(stop @ GaveUp::Stopped(_)) => return Err(stop),
            Err(why) => reason = reason.or(why),
        }
    }
    Err(reason)
}

/// Answers yes or no, or gives up with a reason, and can produce the evidence.
pub struct Oracle<'a> {
    algebra: &'a Algebra,
    workspaces: Workspaces<'a>,
    derivations: HashMap<(Vec<Hypothesis>, Term, Term), Chain>,
    /// How far the type checker's questions go.
    depth: Depth,
    /// What the caller allows for all its questions. A question that has begun is finished.
    fuel: Fuel<'a>,
}

impl<'a> Oracle<'a> {
    /// The rules are filled from `universe`, together with what each question mentions.
    pub fn new(algebra: &'a Algebra, universe: Universe, limits: &'a Limits) -> Oracle<'a> {
        let workspaces = Workspaces::new(algebra, universe);
        let (derivations, fuel) = (HashMap::new(), limits.endless_fuel());
        Oracle { algebra, workspaces, derivations, depth: Depth::Normal, fuel }
    }

    /// An oracle whose universes also have the labels that the rules name and lead to. A no is still one
    /// over some labels only.
    pub fn beyond_scope(algebra: &'a Algebra, limits: &'a Limits) -> Oracle<'a> {
        let mut oracle = Oracle::new(algebra, algebra.wide_universe(), limits);
        oracle.workspaces.follows_rules = true;
        oracle
    }

    /// An oracle for a few questions about small effects.
    pub(crate) fn brief(
        algebra: &'a Algebra,
        universe: Universe,
        limits: &'a Limits,
    ) -> Oracle<'a> {
        let mut oracle = Oracle::new(algebra, universe, limits);
        oracle.workspaces.keeps_trees = true;
        oracle
    }

    /// An oracle over the universe of a theory that is already built.
    pub fn sharing(
        algebra: &'a Algebra,
        knowledge: &Arc<Knowledge>,
        limits: &'a Limits,
    ) -> Oracle<'a> {
        let mut oracle = Oracle::new(algebra, knowledge.universe().clone(), limits);
        oracle.workspaces.remember(knowledge.clone());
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

    /// Sets how far the type checker's questions go.
    pub fn set_depth(&mut self, depth: Depth) {
        self.depth = depth;
    }

    pub fn fuel(&mut self) -> &mut Fuel<'a> {
        &mut self.fuel
    }

    fn ask(&mut self, query: &Query, depth: Depth) -> Attempt<Finding> {
        let effects: Vec<&Term> = query.terms().collect();
        let workspace = self.workspaces.covering(&effects, &mut self.fuel)?;
        answer(workspace, query, depth, &mut self.fuel)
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
        let each =
            if self.depth == Depth::Glance { Budget::SMALL_CLASS } else { Budget::COMPLETE_CLASS };
        self.fuel.part(Budget::LONG_DERIVATION, |fuel| {
            workspace.members(each, fuel).canonical(effect, fuel)
        })
    }

    pub fn equivalent(&mut self, one: &Term, other: &Term, depth: Depth) -> Attempt<bool> {
        if one == other { Ok(true) } else { self.holds(Family::One(one.clone()), other, depth) }
    }

    /// An effect `c` with `part ⊙ c ~ whole`, or the certainty that there is none.
    pub fn residual(&mut self, part: &Term, whole: &Term, depth: Depth) -> Attempt<Option<Term>> {
        Ok(self.fillers(part, whole, Wanted::Answer, depth)?.found.into_iter().next())
    }

    /// Some such effects, smallest first.
    pub fn residuals(&mut self, part: &Term, whole: &Term, depth: Depth) -> Attempt<Residuals> {
        let several = self.fillers(part, whole, Wanted::Fillers, depth.min(Depth::Normal));
        several.or_else(|_| self.fillers(part, whole, Wanted::Answer, depth))
    }

    fn fillers(
        &mut self,
        part: &Term,
        whole: &Term,
        wanted: Wanted,
        depth: Depth,
    ) -> Attempt<Residuals> {
        let query = Query::new(self.algebra, self.prefixed(part, whole)?, whole, wanted);
        match self.ask(&query, depth)? {
            Finding::Yes(residuals) => Ok(residuals),
            _ => Ok(Residuals { found: Vec::new(), is_complete: true }),
        }
    }

    /// Whether some effect that lacks `variable` is equivalent to `effect`.
    pub fn can_lose(&mut self, effect: &Term, variable: &Term) -> Attempt<bool> {
        self.holds(Family::Without(variable.clone()), effect, Depth::Normal)
    }

    /// Effects for `Any(hole)` with which `form ~ whole` can be derived from `hypotheses`.
    pub(crate) fn witnesses(
        &mut self,
        hypotheses: &[Hypothesis],
        form: &Term,
        hole: usize,
        whole: &Term,
        depth: Depth,
    ) -> Attempt<Vec<Term>> {
        let sought = Family::Filled { form: form.clone(), hole };
        let query = Query::new(self.algebra, sought, whole, Wanted::Witness);
        match self.ask(&Query { hypotheses, ..query }, depth)? {
            Finding::Yes(residuals) => Ok(residuals.found),
            _ => Err(GaveUp::NothingFound),
        }
    }

    /// A chain of rule applications from one effect to the other. Their unknown parts stand for
    /// any effects.
    pub fn derive(&mut self, from: &Term, to: &Term, depth: Depth) -> Attempt<Derivation> {
        self.chain(&[], from, to, depth)?.written(self.algebra).or_give_up()
    }

    /// The same, where a step may also be one of the hypotheses.
    pub(crate) fn chain(
        &mut self,
        hypotheses: &[Hypothesis],
        from: &Term,
        to: &Term,
        depth: Depth,
    ) -> Attempt<Chain> {
        let key = (hypotheses.to_vec(), from.clone(), to.clone());
        if let Some(known) = self.derivations.get(&key) {
            return Ok(known.clone());
        }
        let query = Query::new(self.algebra, Family::One(from.clone()), to, Wanted::Derivation);
        let derivation = self.derivation(&Query { hypotheses, ..query }, depth)?;
        Ok(self.derivations.entry(key).or_insert(derivation).clone())
    }

    /// A derivation that uses only the rules at these places.
    pub fn derive_with(&mut self, rules: &[usize], from: &Term, to: &Term) -> Attempt<Derivation> {
        let query = Query::new(self.algebra, Family::One(from.clone()), to, Wanted::Derivation);
        self.derivation(&Query { rules: Some(rules), ..query }, Depth::Glance)?
            .written(self.algebra)
            .or_give_up()
    }

    fn derivation(&mut self, query: &Query, depth: Depth) -> Attempt<Chain> {
        let ends = [query.sought.term().clone(), query.whole()?.clone()];
        if let Some(at_once) = derive::shortened(query, &ends) {
            return Ok(at_once);
        }
        match self.ask(query, depth)? {
            Finding::Derived(derivation) => Ok(derivation),
            _ => Err(GaveUp::NothingFound),
        }
    }

    fn denial(&mut self, conclusion: &Conclusion<Term>, wanted: Wanted) -> Attempt<Query<'a>> {
        let (sought, whole) = match conclusion {
            Conclusion::Equivalent { left, right } => (Family::One(left.clone()), right),
            Conclusion::Subeffect { part, whole } => (self.prefixed(part, whole)?, whole),
            Conclusion::Defined { .. } => return Err(GaveUp::NothingFound),
        };
        Ok(Query::new(self.algebra, sought, whole, wanted))
    }

    /// Succeeds if `conclusion` fails in a model. No derivation is looked for.
    pub fn fails(&mut self, conclusion: &Conclusion<Term>, depth: Depth) -> Attempt<()> {
        let query = self.denial(conclusion, Wanted::No)?;
        self.ask(&query, depth).map(drop)
    }

    /// The smallest model found in which `conclusion` fails, with tables for `universe`.
    pub fn refute(
        &mut self,
        conclusion: &Conclusion<Term>,
        universe: &Universe,
        depth: Depth,
    ) -> Attempt<Model> {
        let query = self.denial(conclusion, Wanted::Model)?;
        self.model(&query, universe, depth)
    }

    fn model(&mut self, query: &Query, universe: &Universe, depth: Depth) -> Attempt<Model> {
        let effects: Vec<&Term> = query.terms().chain(universe.members()).collect();
        let workspace = self.workspaces.covering(&effects, &mut self.fuel)?;
        match answer(workspace, query, depth, &mut self.fuel)? {
            Finding::Refuted(model) => model::record(
                model,
                self.algebra,
                &workspace.knowledge.theory.signature,
                universe,
                self.fuel.limits(),
            )
            .or_give_up(),
            _ => Err(GaveUp::NothingFound),
        }
    }
}

impl Effects for Oracle<'_> {
    fn subeffect(&mut self, part: &Term, whole: &Term) -> Answer<Term> {
        match self.residual(part, whole, self.depth) {
            Ok(rest) => rest.map_or(Answer::No, Answer::Yes),
            Err(_) => Answer::Unknown,
        }
    }

    fn residuals(&mut self, part: &Term, whole: &Term) -> Residuals {
        Oracle::residuals(self, part, whole, self.depth).unwrap_or_default()
    }

    fn effort(&self) -> usize {
        self.limits().effort()
    }
}
