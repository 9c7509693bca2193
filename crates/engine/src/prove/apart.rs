//! Showing that two effects are never equivalent: in some model they never have one state.

use super::calls::with_calls_kept;
use super::draft::{Draft, explore};
use super::egg::Egg;
use super::plan::{Hint, Plan, Trigger};
use super::search::Found;
use super::tables::Rows;
use crate::fuel::{Budget, GaveUp};
use crate::model::{Grammar, Problem, Production};
use eacheck_algebra::Kind;
use eacheck_evidence::logic::statements::sorted;
use eacheck_evidence::logic::{
    Atom, Axiom, Branch, Claim, Clause, Literal, Model, Source, World, unknown,
};
use eacheck_evidence::symbolic::{Function, Pattern, Symbol};
use indexmap::IndexSet;
use itertools::Itertools;
use std::ops::RangeInclusive;

/// The most first arguments that one `⊙` may lead to.
const FRONTS: usize = 16;

/// Two effects that are to be kept apart. Their unknowns are the model's parameters, and the effects `a` and `b`.
pub(super) struct Apart<'p> {
    pub rows: &'p Rows,
    pub sides: [Pattern; 2],
}

impl Apart<'_> {
    /// A model of one of these sizes that keeps them apart.
    pub fn model(&self, egg: &mut Egg, sizes: RangeInclusive<usize>) -> Found<Model> {
        let grammars = [self.grammar(egg, &self.sides[0])?.0, self.grammar(egg, &self.sides[1])?.0];
        let (arities, mut reason) = (self.rows.arities(), GaveUp::NothingFound);
        for size in sizes {
            let found = egg.fuel.part(Budget::SMALL_MODEL, |fuel| {
                let mut problem = Problem::new(size, &arities, &[], &self.rows.axioms, fuel)?;
                let apart = problem.apart(&grammars, fuel)?;
                problem.solve(&[apart], fuel)
            });
            match found {
                Ok(tables) => return self.rows.plain_model(egg, &tables, None),
                Err(why) => reason = reason.or(why),
            }
        }
        Err(reason.into())
    }

    /// Adds `model` to the draft. Gives the plan that finds a contradiction where the two are equivalent.
    pub fn plan(&self, draft: &mut Draft, egg: &mut Egg, model: Model) -> Found<Plan> {
        let (number, premises) = (draft.proof.models.len(), model.premises.clone());
        draft.proof.models.push(model);
        let mut fronts = self.grammar(egg, &self.sides[0])?.1;
        fronts.extend(self.grammar(egg, &self.sides[1])?.1);
        let triggers =
            states_in_front(draft, egg, number, &premises, &fronts.into_iter().collect_vec())?;
        let [x, y] = &self.sides;
        let hint = Hint::new(Source::Axiom(Axiom::SameState(number)), [("x", x), ("y", y)]);
        Ok(Plan { splits: 2, ..Plan::by_hints(vec![hint.only_if(&premises)], &triggers) })
    }

    /// The effects that `side` can be, and each first argument of a `⊙` that is a recursion on its second.
    fn grammar(&self, egg: &mut Egg, side: &Pattern) -> Found<(Grammar, IndexSet<Pattern>)> {
        let (world, rows) = (World::new(egg.algebra, &[]), self.rows);
        let (mut fronts, mut productions) = (IndexSet::new(), Vec::new());
        let mut produce = |egg: &mut Egg,
                           fronts: &mut IndexSet<Pattern>,
                           set,
                           call: &Pattern,
                           literals: &[Literal]| {
            explore(egg, &world, literals, &mut |branch, _| {
                let result = match (call, set) {
                    (Pattern::Call(function, inner), 1..) => {
                        let inner = inner.iter().map(|it| branch.evaluate(it)).collect_vec();
                        with_calls_kept(branch, &branch.unfold(*function, &inner)?)
                    }
                    _ => branch.evaluate(call),
                };
                if !result.is_undefined() {
                    let (tree, unknowns) = rows.tree(branch, &result)?;
                    let sets = unknowns
                        .iter()
                        .map(|part| set_of(branch, rows, part, fronts))
                        .collect_vec();
                    productions.push(Production::new(set, &tree, |index| sets[index]));
                }
                Ok(true)
            })
        };
        let known =
            [rows.numbered.premises.clone(), sorted(&[], &["a", "b"]), ground_parts(side)].concat();
        produce(egg, &mut fronts, 0, side, &known)?;
        let mut set = 0;
        while let Some(front) = fronts.get_index(set).cloned() {
            set += 1;
            for row in rows.all.iter().filter(|row| row.is_possible) {
                let known = [&known[..], &row.literals].concat();
                produce(egg, &mut fronts, set, &Pattern::concat(&front, &row.effect), &known)?;
            }
        }
        Ok((Grammar { sets: set + 1, productions }, fronts))
    }
}

/// That the first argument of `side` is in the language.
fn ground_parts(side: &Pattern) -> Vec<Literal> {
    let Pattern::Call(_, inner) = side else { return Vec::new() };
    vec![(Atom::is_effect(&inner[0]), true)]
}

/// The set of a grammar that an unknown part comes from, unless it may be any effect.
fn set_of(
    branch: &Branch,
    rows: &Rows,
    part: &Pattern,
    fronts: &mut IndexSet<Pattern>,
) -> Option<usize> {
    let Pattern::Call(Function::Concat, inner) = part else { return None };
    let known = fronts.iter().position(|front| branch.evaluate(front) == inner[0]);
    let is_fixed = inner[0].unknowns().all(|name| rows.numbered.parameters.contains(name));
    let new =
        || (is_fixed && fronts.len() < FRONTS).then(|| fronts.insert_full(inner[0].clone()).0);
    known.or_else(new).map(|place| place + 1)
}

/// A lemma that lists the states that `x` and each `front ⊙ x` can have together. The list starts empty,
/// and each case in which the induction fails adds to it.
pub(super) fn states_in_front(
    draft: &mut Draft,
    egg: &mut Egg,
    model: usize,
    premises: &[Literal],
    fronts: &[Pattern],
) -> Found<Vec<Trigger>> {
    let x = unknown("x");
    let calls = fronts.iter().map(|front| Pattern::concat(front, &x)).collect_vec();
    let state = |effect| draft.proof.models[model].call(Function::State(model), effect);
    let tuple = Pattern::arguments([&x].into_iter().chain(&calls).map(state));
    let in_language = fronts.iter().chain([&x]).map(|it| (Atom::is_effect(it), true));
    let premises = premises.iter().cloned().chain(in_language).collect_vec();
    let plan = Plan { splits: 1, ..Plan::by_induction(&[]) };
    let plan = plan.starting_with(vec![Hint::axiom(Axiom::Roots(Kind::Eff), &x)]);
    let mut listed: IndexSet<Pattern> = IndexSet::new();
    while !fronts.is_empty() {
        let clause =
            Clause::new(&premises, listed.iter().map(|states| Atom::equal(&tuple, states)));
        // Even an empty list has to speak of the calls, or no split would be made for them.
        let never = Pattern::leaf(Symbol::Undefined);
        let clause = if listed.is_empty() {
            Clause::new(&premises, [Atom::equal(&tuple, &never)])
        } else {
            clause
        };
        let (count, mut longer) = (listed.len(), draft.clone());
        let mut note = |branch: &Branch, _| {
            let states = branch.evaluate(&tuple);
            let is_new = states.inner().iter().all(|state| state.root().is_some());
            listed.extend(is_new.then_some(states));
            Ok(is_new)
        };
        let about = "the states of an effect with something in front";
        let by = longer.lemma_by(
            egg,
            about,
            Claim::Clauses(vec![clause]),
            &|_, _| plan.clone(),
            &mut note,
        )?;
        if listed.len() == count {
            *draft = longer;
            return Ok(calls.iter().map(|call| Trigger::new(by.clone(), call)).collect());
        }
    }
    Ok(Vec::new())
}
