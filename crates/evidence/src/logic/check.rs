//! Checking a proof: first its models, and then its lemmas in order.

use super::branch::{Branch, Skeleton};
use super::calculation::Calculation;
use super::claim::{Claim, Goal};
use super::clause::{Clause, is_value, rule_clause, rule_instance};
use super::model::Model;
use super::step::{Axiom, Source, Step};
use super::world::World;
use crate::Element;
use crate::symbolic::{Pattern, Values};
use crate::{Refusal, require};
use eacheck_algebra::{Algebra, Name, TooMany, limit};
use indexmap::IndexSet;
use itertools::Itertools;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// The work that a step counts for, beside what it evaluates.
const STEP_WORK: usize = 100;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Proof {
    pub models: Vec<Model>,
    pub calculations: Vec<Calculation>,
    pub lemmas: Vec<Lemma>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lemma {
    /// What it says, in words. This is for the reader.
    pub about: String,
    pub claim: Claim,
    /// One for each goal of the claim.
    pub arguments: Vec<Argument>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Argument {
    /// Which goal it is for, if the claim has several. JSON does not keep the order of the rules.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub goal: String,
    /// The unknowns that the induction is on. Its hypothesis is for parts of them, one at least being smaller.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub on: Vec<Name>,
    /// For each clause of the goal, the steps that lead from its denial to a contradiction.
    pub steps: Vec<Vec<Step>>,
}

impl Proof {
    /// Checks that each of `claims` is true of `algebra` in its language.
    pub fn check(&self, algebra: &Algebra, claims: &[Claim]) -> Result<(), Refusal> {
        let is_among = |claim: &Claim| self.lemmas.iter().any(|lemma| lemma.claim == *claim);
        require(claims.iter().all(is_among), || "no lemma says what is to be proved".into())?;
        self.models.iter().try_for_each(|model| model.is_well_formed(algebra))?;
        let world = || World::new(algebra, &self.models);
        self.models.iter().try_for_each(|model| keeps_rules(&world(), model))?;
        let calculations = self.calculations.iter().map(|calculation| calculation.clause(algebra));
        let calculations: Vec<_> = calculations.try_collect()?;
        let (mut clauses, mut earlier) = (Vec::new(), Vec::new());
        for lemma in &self.lemmas {
            earlier.push(clauses.len());
            clauses.extend(lemma.claim.clauses());
        }
        let check = |(lemma, earlier): (&Lemma, usize)| {
            limit::with_deep_stack(|| lemma.check(&world(), &calculations, &clauses[..earlier]))
        };
        let checks = self.lemmas.par_iter().zip(earlier).map(check);
        checks.find_first(Result::is_err).unwrap_or(Ok(()))
    }
}

impl Lemma {
    fn check(
        &self,
        world: &World,
        calculations: &[Clause],
        lemmas: &[Clause],
    ) -> Result<(), Refusal> {
        let mut unused = self.arguments.iter().collect_vec();
        for goal in &self.claim.goals(world.algebra)? {
            let place = unused.iter().position(|argument| argument.goal == goal.about);
            let place = place.ok_or_else(|| Refusal("each goal needs one argument".into()))?;
            let Argument { on, steps, .. } = unused.remove(place);
            let context = |Refusal(why)| Refusal(format!("the lemma `{}`: {why}", self.about));
            Sources { calculations, lemmas, goal, on }.prove(world, steps).map_err(context)?;
        }
        Ok(())
    }
}

/// The clauses that the steps of one argument may use, beside rules and axioms.
#[derive(Clone, Copy)]
pub struct Sources<'a> {
    pub calculations: &'a [Clause],
    pub lemmas: &'a [Clause],
    pub goal: &'a Goal,
    pub on: &'a [Name],
}

/// What is done with a branch at the end of its steps, unless it is contradictory.
type Finish<'f> = &'f dyn Fn(&Branch) -> Result<(), Refusal>;

impl Sources<'_> {
    fn prove(&self, world: &World, steps: &[Vec<Step>]) -> Result<(), Refusal> {
        require(steps.len() == self.goal.clauses.len(), || "each clause needs its steps".into())?;
        let unfinished = |_: &Branch| Err(Refusal("a case ends without a contradiction".into()));
        for (clause, steps) in self.goal.clauses.iter().zip(steps) {
            is_meaningful(clause)?;
            self.follow(Branch::new(world, &clause.denial()), steps, &unfinished)?;
        }
        Ok(())
    }

    fn follow(&self, mut branch: Branch, steps: &[Step], finish: Finish) -> Result<(), Refusal> {
        for step in steps {
            require(branch.world.spend(STEP_WORK), || Refusal::from(TooMany).0)?;
            let clause = match step {
                Step::Use { by, with } => self.instance(&branch, by, with)?,
                Step::Split { when: (atom, truth), then } => {
                    let opposite = Clause(vec![(atom.clone(), !truth)]);
                    is_meaningful(&opposite)?;
                    self.follow(branch.with((atom.clone(), *truth)), then, finish)?;
                    opposite
                }
            };
            let open =
                clause.0.into_iter().filter(|(atom, truth)| branch.answer(atom) != Some(!truth));
            match open.at_most_one().map_err(drop) {
                Ok(None) => return Ok(()),
                Ok(Some(literal)) => branch = branch.assuming(literal),
                Err(()) => {
                    return Err(Refusal("a step uses a clause whose premises are open".into()));
                }
            }
        }
        if branch.is_contradictory() { Ok(()) } else { finish(&branch) }
    }

    /// The clause that a step uses, which is true throughout `branch`.
    pub fn instance(&self, branch: &Branch, by: &Source, with: &Values) -> Result<Clause, Refusal> {
        let algebra = branch.world.algebra;
        let leaves_fixed = self.goal.fixed.iter().all(|name| !with.contains_key(name));
        let clause = match by {
            Source::Rule(name) => (algebra.rules.iter().find(|rule| rule.name == *name))
                .map(|rule| rule_clause(algebra, &rule.equation)),
            Source::Axiom(axiom) => axiom.clause(branch.world),
            Source::Calculation(place) => self.calculations.get(*place).cloned(),
            Source::Lemma(place) => self.lemmas.get(*place).cloned(),
            Source::Given(place) => self.goal.given.get(*place).filter(|_| leaves_fixed).cloned(),
            Source::Induction(place) => (self.goal.clauses.get(*place).cloned())
                .filter(|_| leaves_fixed && self.is_smaller(branch, with)),
        };
        let clause = clause.filter(|_| with.values().all(is_value));
        let clause =
            clause.ok_or_else(|| Refusal("a step uses a clause that it may not".into()))?;
        is_meaningful(&clause).map(|()| clause.at(with))
    }

    fn is_smaller(&self, branch: &Branch, with: &Values) -> bool {
        let both = |name: &Name| {
            let unknown = Pattern::Unknown(name.clone());
            (branch.evaluate(&unknown.at(with)), branch.evaluate(&unknown))
        };
        let pairs = self.on.iter().map(both).collect_vec();
        pairs.iter().all(|(new, old)| old.parts().contains(new))
            && pairs.iter().any(|(new, old)| new != old)
    }
}

fn is_meaningful(clause: &Clause) -> Result<(), Refusal> {
    require(clause.0.iter().all(|(atom, _)| atom.is_meaningful()), || "a literal has a gap".into())
}

/// In each case, the two sides of each rule have one state, whatever states its variables have.
fn keeps_rules(world: &World, model: &Model) -> Result<(), Refusal> {
    let sources = Sources { calculations: &[], lemmas: &[], goal: &Goal::default(), on: &[] };
    for rule in &world.algebra.rules {
        let broken = || Refusal(format!("the model breaks rule {}", rule.name));
        let steps = model.rules.get(&rule.name).map_or(&[][..], Vec::as_slice);
        require(!uses_same_state(steps), || "a model is taken to keep the rules".into())?;
        let (premises, sides) = rule_instance(world.algebra, &rule.equation);
        let finish = |branch: &Branch| {
            let mut unknowns = IndexSet::new();
            let mut skeleton = |side| branch.skeleton(model, &branch.evaluate(side), &mut unknowns);
            let sides = skeleton(&sides[0]).and_then(|left| Ok([left, skeleton(&sides[1])?]));
            let sides = sides.map_err(|_| broken())?;
            require(have_one_state(world, model, &sides, unknowns.len())?, || broken().0)
        };
        let branch = Branch::new(world, &[&model.premises[..], &premises].concat());
        sources.follow(branch, steps, &finish)?;
    }
    Ok(())
}

fn uses_same_state(steps: &[Step]) -> bool {
    steps.iter().any(|step| match step {
        Step::Split { then, .. } => uses_same_state(then),
        Step::Use { by, .. } => matches!(by, Source::Axiom(Axiom::SameState(_))),
    })
}

/// Whether the two sides agree for all states of their `count` variables.
pub fn have_one_state(
    world: &World,
    model: &Model,
    [left, right]: &[Skeleton; 2],
    count: usize,
) -> Result<bool, TooMany> {
    let size = model.elements.len();
    if !world.spend(size.saturating_pow(count as u32).saturating_mul(2)) {
        return Err(TooMany);
    }
    let mut choices = std::iter::repeat_n(0..size as Element, count).multi_cartesian_product();
    Ok(choices.all(|states| state(left, size, &states) == state(right, size, &states)))
}

fn state(effect: &Skeleton, size: usize, variables: &[Element]) -> Element {
    match effect {
        Skeleton::Variable(index) => variables[*index],
        Skeleton::Apply(entry, inner) => {
            let states = inner.iter().map(|inner| state(inner, size, variables) as usize);
            entry.states.get(states.fold(0, |row, state| row * size + state)).copied().unwrap_or(0)
        }
    }
}
