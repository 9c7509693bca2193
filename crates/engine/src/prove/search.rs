//! Building a case tree. It splits where a call, a premise or a guard is waiting for an answer, and
//! finishes each case with a contradiction or a calculation.

use super::calculate::{calculation, equivalences, is_ready};
use super::calls::{Calls, Wait, wait};
use super::egg::Egg;
use super::language;
use super::plan::{Hint, Plan, Trigger};
use super::sample::Sample;
use crate::fuel::{Budget, GaveUp};
use crate::oracle::Depth;
use eacheck_algebra::{Kind, Name};
use eacheck_evidence::logic::{
    Atom, Axiom, Branch, Calculation, Clause, Goal, Literal, Source, Sources, Step, Unfolding,
};
use eacheck_evidence::symbolic::{Function, Pattern, Values};
use itertools::Itertools;
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

/// The fuel for a step, beside what it evaluates.
const STEP_PRICE: usize = 200;
/// The most splits inside each other, so that a report stays within what JSON readers nest.
const NESTING: usize = 48;

/// Why there is no proof.
#[derive(Clone, Debug)]
pub struct Failure {
    /// The equivalence that was not derived, if it came to one.
    pub equation: Option<Box<[Pattern; 2]>>,
    pub reason: GaveUp,
}

impl Failure {
    /// Whether the search itself ran out. It would do so again with more cases to tell apart.
    pub fn is_out_of_fuel(&self) -> bool {
        self.reason == GaveUp::out_of(Budget::PROOF)
    }
}

impl From<GaveUp> for Failure {
    fn from(reason: GaveUp) -> Failure {
        Failure { equation: None, reason }
    }
}

pub(super) type Found<T> = Result<T, Failure>;

/// Whether a branch needs no more steps, though it is not contradictory. The flag says that the
/// branch is as far as the search can tell a possible one.
pub(super) type Accept<'f> = &'f mut dyn FnMut(&Branch, bool) -> Unfolding<bool>;

pub(super) struct Search<'s, 'a> {
    pub egg: &'s mut Egg<'a>,
    pub goal: &'s Goal,
    pub plan: &'s Plan,
    pub on: &'s [Name],
    pub lemmas: &'s [Clause],
    pub calculations: &'s mut Vec<Calculation>,
    /// What each of those says.
    pub calculated: &'s mut Vec<Clause>,
    pub accept: Accept<'s>,
    /// Whether each label is to be known as a variable or by its name.
    pub needs_names: bool,
    /// The work of the kernel that fuel has been spent for.
    pub paid: usize,
}

struct Node<'w> {
    branch: Branch<'w>,
    waiting: VecDeque<Hint>,
    /// The instances that have been waiting.
    tried: FxHashSet<(Source, Vec<(Name, Pattern)>)>,
    splits: usize,
    nesting: usize,
}

enum Move {
    /// With the literal that is left of the clause, if one is.
    Use(Hint, Option<Literal>),
    Split(Literal),
    /// More is waiting.
    Again,
    Done,
}

impl Node<'_> {
    /// Lets those of `hints` wait that have not yet. False if there is none.
    fn expect(&mut self, hints: impl IntoIterator<Item = Hint>) -> bool {
        for hint in hints {
            let with = hint.with.iter().map(|(name, value)| (name.clone(), value.clone()));
            if self.tried.insert((hint.by.clone(), with.collect())) {
                self.waiting.push_back(hint);
            }
        }
        !self.waiting.is_empty()
    }

    /// The equivalence that was last denied.
    fn goal(&self) -> Option<[Pattern; 2]> {
        self.branch.evaluated().iter().rev().find_map(|literal| match literal {
            (Atom::Equivalent(left, right), false) => Some([left.clone(), right.clone()]),
            _ => None,
        })
    }
}

impl Search<'_, '_> {
    pub fn steps(&mut self, branch: Branch) -> Found<Vec<Step>> {
        let (waiting, splits) = (self.plan.hints.iter().cloned().collect(), self.plan.splits);
        self.finish(Node { branch, waiting, tried: FxHashSet::default(), splits, nesting: NESTING })
    }

    fn finish(&mut self, mut node: Node) -> Found<Vec<Step>> {
        let mut steps = Vec::new();
        while !node.branch.is_contradictory() {
            let work = node.branch.world.work();
            self.egg.fuel.spend(STEP_PRICE + (work - std::mem::replace(&mut self.paid, work)))?;
            match self.next_move(&mut node)? {
                Move::Again => {}
                Move::Done => break,
                Move::Use(Hint { by, with, .. }, literal) => {
                    steps.push(Step::Use { by, with });
                    let Some(literal) = literal else { break };
                    node.branch = node.branch.assuming(literal);
                }
                Move::Split(when) => {
                    let opposite = (when.0.clone(), !when.1);
                    steps.push(self.split(&node, when)?);
                    node.branch = node.branch.assuming(opposite);
                }
            }
        }
        Ok(steps)
    }

    fn split(&mut self, node: &Node, when: Literal) -> Found<Step> {
        let nesting = node.nesting.checked_sub(1).ok_or(GaveUp::NothingFound)?;
        let mut inner = Node {
            branch: node.branch.with(when.clone()),
            waiting: node.waiting.clone(),
            tried: node.tried.clone(),
            nesting,
            ..*node
        };
        if !inner.branch.is_contradictory() && inner.branch.answer(&when.0).is_none() {
            return Err(GaveUp::NothingFound.into());
        }
        if let Atom::Equivalent(..) = when.0 {
            inner.waiting.clear();
        }
        Ok(Step::Split { then: self.finish(inner)?, when })
    }

    fn next_move(&mut self, node: &mut Node) -> Found<Move> {
        while let Some(hint) = node.waiting.front() {
            match self.towards(&node.branch, hint) {
                Some(split @ Move::Split(_)) => return Ok(split),
                used => {
                    node.waiting.pop_front();
                    if let Some(used) = used {
                        return Ok(used);
                    }
                }
            }
        }
        match (self.accept)(&node.branch, false) {
            Ok(true) => return Ok(Move::Done),
            Err(Some(open)) => return Ok(Move::Split((open, true))),
            Ok(false) | Err(None) => {}
        }
        let calls = Calls::of(&node.branch);
        let answer = calls
            .waits
            .iter()
            .find_map(|it| if let Wait::Answer(atom) = it { Some(atom) } else { None });
        if let Some(atom) = answer {
            return Ok(Move::Split((atom.clone(), true)));
        }
        // The states of the unknown effects settle those of all that is built of them. That of a `⊙` may
        // follow from a lemma.
        let is_plain = |call: &&Pattern| {
            !call.mentions().any(|it| matches!(it, Pattern::Call(Function::Concat, _)))
        };
        let is_waiting = node.expect(open_state(&node.branch, awaited(&calls).filter(is_plain)))
            || node.expect(self.triggered(&node.branch, &calls))
            || node.expect(self.hypotheses(&node.branch, &calls))
            || node.expect(open_state(
                &node.branch,
                awaited(&calls).chain(undefined(&node.branch, &calls)),
            ));
        if is_waiting { Ok(Move::Again) } else { self.close(node, &calls) }
    }

    /// Nothing is left to unfold or to use, but by splitting an effect.
    fn close(&mut self, node: &mut Node, calls: &Calls) -> Found<Move> {
        let goal = node.goal();
        if self.needs_names && self.expect_names(node, goal.as_ref()) {
            return Ok(Move::Again);
        }
        let mut reason = GaveUp::NothingFound;
        let roots = calls
            .waits
            .iter()
            .filter_map(|it| if let Wait::Root(effect) = it { Some(effect) } else { None });
        // What a substitution puts for a variable is seldom what matters, and each unknown gets its turn.
        let is_put = |part: &Pattern| matches!(part, Pattern::Call(Function::Substituted, _));
        let root = roots.min_by_key(|effect| (effect.mentions().any(is_put), effect.size()));
        match (goal.as_ref().filter(|goal| is_ready(&node.branch, goal)), root) {
            (Some(goal), _) => match self.calculated(&node.branch, goal) {
                Ok(hint) if node.expect([hint.clone()]) => return Ok(Move::Again),
                Ok(_) => {}
                Err(why) => reason = why,
            },
            (None, Some(effect)) if node.splits > 0 => {
                node.splits -= 1;
                node.expect([Hint::axiom(Axiom::Roots(Kind::Eff), effect)]);
                return Ok(Move::Again);
            }
            (None, _) => {}
        }
        self.egg.fuel.check()?;
        let mut useful = language::last_resorts(&node.branch);
        useful.retain(|hint| self.towards(&node.branch, hint).is_some());
        if node.expect(useful) {
            return Ok(Move::Again);
        }
        if (self.accept)(&node.branch, true) == Ok(true) {
            return Ok(Move::Done);
        }
        let sample = Sample::new(&node.branch, goal.iter().flatten());
        Err(Failure {
            equation: goal.map(|sides| sides.map(|it| sample.general(&it)).into()),
            reason,
        })
    }

    /// Asks for the names of the labels, unless a goal that has none follows at a glance without them.
    fn expect_names(&mut self, node: &mut Node, goal: Option<&[Pattern; 2]>) -> bool {
        let (branch, depth) = (&node.branch, self.egg.depth);
        let names = language::for_samples(branch, goal);
        let is_plain = |goal: &&_| {
            !names.is_empty() && !language::has_label(branch, goal) && is_ready(branch, goal)
        };
        self.egg.depth = Depth::Glance;
        let at_once = goal.filter(is_plain).and_then(|goal| self.calculated(branch, goal).ok());
        self.egg.depth = depth;
        at_once.is_some_and(|hint| node.expect([hint])) || node.expect(names)
    }

    fn calculated(&mut self, branch: &Branch, goal: &[Pattern; 2]) -> Result<Hint, GaveUp> {
        let (found, with) = calculation(self.egg, branch, goal, &self.goal.about)?;
        let is_same =
            |known: &Calculation| (&known.from, &known.steps) == (&found.from, &found.steps);
        let place = self.calculations.iter().position(is_same).unwrap_or(self.calculations.len());
        if place == self.calculations.len() {
            self.calculated.push(found.clause(self.egg.algebra).or(Err(GaveUp::NothingFound))?);
            self.calculations.push(found);
        }
        Ok(Hint::at(Source::Calculation(place), with))
    }

    fn instance(&self, branch: &Branch, hint: &Hint) -> Option<Clause> {
        let Search { goal, on, lemmas, .. } = *self;
        let sources = Sources { calculations: self.calculated, lemmas, goal, on };
        sources.instance(branch, &hint.by, &hint.with).ok()
    }

    /// The next move towards using `hint`, or none if it is of no use in this branch.
    fn towards(&self, branch: &Branch, hint: &Hint) -> Option<Move> {
        for (atom, truth) in &hint.only_if {
            match branch.answer(atom) {
                None => return Some(Move::Split((atom.clone(), *truth))),
                answer => (answer == Some(*truth)).then_some(())?,
            }
        }
        let (mut open, mut has_conclusion) = (Vec::new(), false);
        for (atom, truth) in self.instance(branch, hint)?.0 {
            has_conclusion |= truth && matches!(atom, Atom::Equivalent(..));
            match branch.answer(&atom) {
                None => open.push((atom, truth)),
                answer => (answer != Some(truth)).then_some(())?,
            }
        }
        // An equivalence is never assumed to be false, except as a goal. Coq can then follow.
        let is_conclusion = |literal: &Literal| matches!(literal, (Atom::Equivalent(..), true));
        let is_premise =
            |literal: &Literal| has_conclusion || matches!(literal.0, Atom::Equivalent(..));
        let Some((atom, truth)) =
            open.iter().find(|it| !is_conclusion(it) && (open.len() > 1 || is_premise(it)))
        else {
            return Some(Move::Use(hint.clone(), open.pop()));
        };
        match (atom, wait(branch, &atom.map(|side| branch.evaluate(side)))) {
            (Atom::Is(..), Some(Wait::Answer(is_defined))) => {
                Some(Move::Split((is_defined, false)))
            }
            (Atom::Is(..), _) => None,
            _ => Some(Move::Split((atom.clone(), *truth))),
        }
    }

    fn triggered(&self, branch: &Branch, calls: &Calls) -> Vec<Hint> {
        let known = equivalences(branch);
        let pairs = calls.stuck.iter().cartesian_product(&self.plan.triggers);
        let hints = pairs.flat_map(|(call, trigger): (_, &Trigger)| trigger.hints(call, &known));
        hints.chain(language::for_substitutions(branch, calls)).collect()
    }

    /// The instances of the induction hypothesis that speak of a call of the branch.
    fn hypotheses(&self, branch: &Branch, calls: &Calls) -> Vec<Hint> {
        let parts = |name: &Name| {
            let whole = branch.evaluate(&Pattern::Unknown(name.clone()));
            let inner = whole.parts().skip(1).filter(|part| part.root().is_none());
            let effects = inner.filter(|part| branch.answer(&Atom::is_effect(part)) == Some(true));
            let nodes = whole.parts().skip(1).filter(|part| is_constructor(branch, part));
            [Pattern::Unknown(name.clone())]
                .into_iter()
                .chain(effects.chain(nodes).cloned())
                .collect_vec()
        };
        let is_stuck = |part: &Pattern| {
            let Pattern::Call(function, inner) = part else { return false };
            calls
                .stuck
                .contains(&Pattern::call(*function, inner.iter().map(|it| branch.evaluate(it))))
        };
        let mut hints = Vec::new();
        // The first choice is that of the goal itself.
        for smaller in self.on.iter().map(parts).multi_cartesian_product().skip(1) {
            let with: Values = self.on.iter().cloned().zip(smaller).collect();
            for (place, clause) in self.goal.clauses.iter().enumerate() {
                if clause.at(&with).patterns().flat_map(Pattern::parts).any(is_stuck) {
                    hints.push(Hint::at(Source::Induction(place), with.clone()));
                }
            }
        }
        hints
    }
}

fn is_constructor(branch: &Branch, part: &Pattern) -> bool {
    part.root().is_some_and(|root| root.signature(branch.world.algebra).is_some())
}

fn awaited(calls: &Calls) -> impl Iterator<Item = &Pattern> {
    calls.waits.iter().filter_map(|it| if let Wait::State(call) = it { Some(call) } else { None })
}

/// The calls that a lemma has taken to be undefined.
fn undefined<'c>(branch: &Branch, calls: &'c Calls) -> impl Iterator<Item = &'c Pattern> {
    calls.stuck.iter().filter(|call| branch.evaluate(call).is_undefined())
}

/// The axiom that lists the states that the first of these calls may have.
fn open_state<'c>(branch: &Branch, mut calls: impl Iterator<Item = &'c Pattern>) -> Option<Hint> {
    calls.find_map(|call| {
        let Pattern::Call(Function::State(number), arguments) = call else { return None };
        let names =
            branch.world.models.get(*number)?.parameters.iter().cloned().chain(["x".into()]);
        Some(Hint::at(
            Source::Axiom(Axiom::States(*number)),
            names.zip(arguments.iter().cloned()).collect(),
        ))
    })
}
