//! One case of a proof: the literals that are assumed in it, and what follows from them at sight.

use super::clause::{Atom, Literal, values};
use super::kinds::Kinds;
use super::model::{Entry, Model, argument, rest_of_argument};
use super::world::World;
use crate::Element;
use crate::symbolic::{Case, Cases, Function, Label, Pattern, Question, Symbol, Values};
use eacheck_algebra::{Concat, Kind, limit};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// How often the literals are gone through after one is added. Stopping early can only lose a proof.
const ROUNDS: usize = 32;
/// A call whose value is larger stays as it is.
const NODES: u32 = 20_000;

pub struct Branch<'a> {
    pub world: &'a World<'a>,
    /// As they were assumed. Each time that more is known, their calls may unfold further.
    literals: Vec<Literal>,
    /// The same, evaluated.
    evaluated: Vec<Literal>,
    case: Case,
    kinds: Kinds,
    is_contradictory: bool,
    /// The calls that were evaluated since the branch last learnt something.
    remembered: RefCell<FxHashMap<Pattern, Pattern>>,
}

/// What a call unfolds to, or the atom that has to be decided first, if there is one.
pub type Unfolding<T = Pattern> = Result<T, Option<Atom>>;

/// An effect with an entry of a model for each of its constructors.
pub type Skeleton<'a> = eacheck_algebra::Tree<&'a Entry>;

impl<'a> Branch<'a> {
    pub fn new(world: &'a World<'a>, literals: &[Literal]) -> Branch<'a> {
        let case = Case::new(&world.algebra.language.order);
        let (evaluated, kinds, is_contradictory, remembered) = Default::default();
        let literals = literals.into();
        let mut branch =
            Branch { world, literals, evaluated, case, kinds, is_contradictory, remembered };
        branch.settle();
        branch
    }

    pub fn is_contradictory(&self) -> bool {
        self.is_contradictory || self.case.is_contradictory()
    }

    pub fn literals(&self) -> &[Literal] {
        &self.literals
    }

    pub fn evaluated(&self) -> &[Literal] {
        &self.evaluated
    }

    /// The values that are known to be in the language.
    pub fn members(&self) -> impl Iterator<Item = &(Kind, Pattern)> {
        self.kinds.0.iter()
    }

    /// The part of this branch in which `literal` is true.
    pub fn with(&self, literal: Literal) -> Branch<'a> {
        let branch = Branch {
            literals: self.literals.clone(),
            evaluated: self.evaluated.clone(),
            case: self.case.clone(),
            kinds: self.kinds.clone(),
            remembered: RefCell::default(),
            ..*self
        };
        branch.assuming(literal)
    }

    /// The same, for a branch that is needed no more.
    pub fn assuming(mut self, literal: Literal) -> Branch<'a> {
        self.literals.push(literal);
        self.settle();
        self
    }

    /// Goes round the literals, from the last to the first, until none tells anything new.
    fn settle(&mut self) {
        let mut is_heeded = vec![true; self.evaluated.len()];
        let mut unseen = self.literals.len() - self.evaluated.len();
        self.evaluated.extend_from_slice(&self.literals[self.evaluated.len()..]);
        is_heeded.resize(self.literals.len(), false);
        let places = (0..self.literals.len()).rev();
        for place in places.cycle().take(ROUNDS * self.literals.len()) {
            if unseen == 0 || self.is_contradictory() {
                break;
            }
            let known = (self.case.size(), self.kinds.0.len());
            let (atom, truth) = &self.literals[place];
            let literal = (atom.map(|side| self.evaluate(side)), *truth);
            if !(is_heeded[place] && is_kept(&literal) && literal == self.evaluated[place]) {
                self.heed(&literal);
                (self.evaluated[place], is_heeded[place]) = (literal, true);
            }
            unseen -= 1;
            if known != (self.case.size(), self.kinds.0.len()) {
                self.remembered.get_mut().clear();
                unseen = self.literals.len();
            }
        }
        let is_denied = |(atom, truth): &Literal| !truth && self.is_on_record(atom, true);
        self.is_contradictory |= self.evaluated.iter().any(is_denied);
    }

    /// Takes in an evaluated literal.
    fn heed(&mut self, (atom, truth): &Literal) {
        if let Some(answer) = self.at_sight(atom) {
            return self.is_contradictory |= answer != *truth;
        }
        let is_undefined =
            |call: &Pattern| Question::Equal(call.clone(), Pattern::leaf(Symbol::Undefined));
        match (atom, truth) {
            (Atom::Asked(question), _) => self.record(question, *truth),
            (Atom::Is(kind, value), true) => self.kinds.admit(self.world.algebra, *kind, value),
            (
                Atom::Is(Kind::Eff, call @ Pattern::Call(Function::Concat | Function::Rest(_), _)),
                _,
            ) => self.record(&is_undefined(call), true),
            (Atom::Equivalent(one, other) | Atom::Equivalent(other, one), true)
                if one.is_undefined() =>
            {
                self.record(&is_undefined(other), true)
            }
            (Atom::Is(..) | Atom::Equivalent(..), _) => {}
        }
    }

    fn record(&mut self, question: &Question, answer: bool) {
        let mut open = conjuncts(question);
        open.retain(|part| self.case.answer(part) != Some(true));
        if !answer && open.len() != 1 {
            self.is_contradictory |= open.is_empty();
            open = vec![question.clone()];
        }
        for part in open {
            if answer || self.case.answer(&part).is_none() {
                self.case.assume(&part, answer);
            }
        }
    }

    /// Whether `atom` is true throughout this branch, or false, if that can be seen.
    pub fn answer(&self, atom: &Atom) -> Option<bool> {
        self.answer_evaluated(&atom.map(|side| self.evaluate(side)))
    }

    fn answer_evaluated(&self, atom: &Atom) -> Option<bool> {
        let on_record = || [true, false].into_iter().find(|&truth| self.is_on_record(atom, truth));
        self.at_sight(atom).or_else(on_record)
    }

    fn is_on_record(&self, atom: &Atom, truth: bool) -> bool {
        self.evaluated.iter().filter(|known| known.1 == truth).any(|(known, _)| {
            match (known, atom) {
                (Atom::Equivalent(a, b), Atom::Equivalent(c, d)) if (a, b) == (d, c) => true,
                _ => known == atom,
            }
        })
    }

    fn at_sight(&self, atom: &Atom) -> Option<bool> {
        self.world.spend(self.case.size() / 4);
        match atom {
            Atom::Is(_, value) if value.parts().any(Pattern::is_undefined) => Some(false),
            Atom::Is(kind, value) => {
                self.kinds.has(self.world.algebra, *kind, value).then_some(true)
            }
            Atom::Equivalent(left, right) => (left == right).then_some(true),
            Atom::Asked(equal @ Question::Equal(..)) => self.case.answer(equal),
            Atom::Asked(question) => {
                let answers =
                    conjuncts(question).iter().map(|it| self.case.answer(it)).collect_vec();
                let is_denied = answers.contains(&Some(false));
                (is_denied || !answers.contains(&None)).then_some(!is_denied)
            }
        }
    }

    fn decide(&self, atom: Atom, depth: usize) -> Unfolding<bool> {
        let atom = atom.map(|side| self.evaluate_at(side, depth));
        self.answer_evaluated(&atom).ok_or(Some(atom))
    }

    /// A pattern with the same value throughout this branch, in which calls are unfolded where they can be.
    pub fn evaluate(&self, pattern: &Pattern) -> Pattern {
        self.evaluate_at(pattern, limit::PROGRAM_NESTING)
    }

    /// `depth` is how many more calls may be unfolded inside each other.
    fn evaluate_at(&self, pattern: &Pattern, depth: usize) -> Pattern {
        let changed = pattern.changed(&mut |leaf| match leaf {
            _ if depth == 0 || !self.world.spend(1) => None,
            Pattern::Call(function, inner) => {
                Some(self.evaluate_call(leaf, *function, inner, depth - 1)).filter(|it| it != leaf)
            }
            _ => self.case.value(leaf),
        });
        changed.unwrap_or_else(|| pattern.clone())
    }

    fn evaluate_call(
        &self,
        call: &Pattern,
        function: Function,
        inner: &[Pattern],
        depth: usize,
    ) -> Pattern {
        if let Some(value) = self.remembered.borrow().get(call) {
            return value.clone();
        }
        let inner = inner.iter().map(|it| self.evaluate_at(it, depth)).collect_vec();
        let value = self.value(function, &inner, depth);
        let value = value.unwrap_or_else(|| self.case.resolve(&Pattern::call(function, inner)));
        // A value may have a part twice, so values can grow exponentially.
        let value = if value.size() <= NODES { value } else { call.clone() };
        self.remembered.borrow_mut().insert(call.clone(), value.clone());
        value
    }

    /// `⊙` and `δ` give an effect of the language, or are undefined.
    fn value(&self, function: Function, arguments: &[Pattern], depth: usize) -> Option<Pattern> {
        let body = self.unfold_at(function, arguments, depth).ok()?;
        match function {
            Function::Part(_) | Function::Only | Function::State(_) => Some(body),
            Function::Substituted => Some(self.evaluate_at(&body, depth)),
            Function::Concat | Function::Rest(_) => {
                let value = self.evaluate_at(&body, depth);
                let is_defined = self.at_sight(&Atom::is_effect(&value))?;
                Some(if is_defined { value } else { Pattern::leaf(Symbol::Undefined) })
            }
        }
    }

    /// One step of a call whose arguments are evaluated.
    pub fn unfold(&self, function: Function, arguments: &[Pattern]) -> Unfolding {
        self.unfold_at(function, arguments, limit::PROGRAM_NESTING)
    }

    fn unfold_at(&self, function: Function, arguments: &[Pattern], depth: usize) -> Unfolding {
        match (function, arguments) {
            (Function::Part(place), [whole]) => whole.inner().get(place).cloned().ok_or(None),
            (Function::Only, [list]) => only(list),
            (Function::Substituted, [value]) => substituted(value).ok_or(None),
            (Function::Concat, [left, right]) => self.concat(left, right, depth),
            (Function::State(model) | Function::Rest(model), [parameters @ .., effect]) => {
                match self.decide(Atom::is_effect(effect), 0)? {
                    true => self.in_model(function, model, parameters, effect, depth),
                    false => Ok(Pattern::leaf(Symbol::Undefined)),
                }
            }
            _ => Err(None),
        }
    }

    /// The first case that matches.
    fn concat(&self, left: &Pattern, right: &Pattern, depth: usize) -> Unfolding {
        let are_effects = [left, right].map(|it| self.decide(Atom::is_effect(it), 0));
        if !all(are_effects)? {
            return Ok(Pattern::leaf(Symbol::Undefined));
        }
        if let Concat::Constructor(index) = self.world.algebra.concat {
            let root = Symbol::constructor(self.world.algebra, index);
            return Ok(Pattern::node(root, [left.clone(), right.clone()]));
        }
        let arguments = values([("x", left), ("y", right)]);
        for case in self.world.cases.iter().filter(|case| case.may_match([left, right])) {
            let passes =
                |(test, truth): &Literal| Ok(self.decide(test.at(&arguments), depth)? == *truth);
            if all(case.tests.iter().map(passes))? {
                return Ok(case.result.at(&arguments));
            }
        }
        Ok(Pattern::leaf(Symbol::Undefined))
    }

    fn in_model(
        &self,
        function: Function,
        number: usize,
        parameters: &[Pattern],
        effect: &Pattern,
        depth: usize,
    ) -> Unfolding {
        let model = self.world.models.get(number).ok_or(None)?;
        let (entry, mut values) = self.entry(model, parameters, effect, depth)?;
        let call = |function, effect: &Pattern| {
            Pattern::call(function, parameters.iter().chain([effect]).cloned())
        };
        let state = |inner| self.state(&call(Function::State(number), inner), model, depth);
        let states: Vec<Element> = self.effects_in(effect).map(state).try_collect()?;
        let row = model.row(&states);
        if function == Function::State(number) {
            return Ok(Pattern::leaf(Symbol::State(*entry.states.get(row).ok_or(None)?)));
        }
        for (place, inner) in effect.inner().iter().enumerate() {
            values.insert(rest_of_argument(place), call(function, inner));
        }
        let rest = entry.rests.get(row).and_then(Option::as_ref);
        Ok(rest.map_or(Pattern::leaf(Symbol::Undefined), |rest| rest.at(&values)))
    }

    fn state(&self, call: &Pattern, model: &Model, depth: usize) -> Unfolding<Element> {
        match self.evaluate_at(call, depth) {
            Pattern::Node(Symbol::State(state), _) if (state as usize) < model.elements.len() => {
                Ok(state)
            }
            open => Err(Some(Atom::equal(&open, &Pattern::leaf(Symbol::State(0))))),
        }
    }

    /// The arguments of the constructor at the root of `effect` that are effects.
    fn effects_in<'p>(&self, effect: &'p Pattern) -> impl Iterator<Item = &'p Pattern> {
        let kinds = effect.root().and_then(|root| root.signature(self.world.algebra));
        let arguments = effect.inner().iter().zip(kinds.unwrap_or_default());
        arguments.filter(|(_, kind)| **kind == Kind::Eff).map(|(argument, _)| argument)
    }

    /// The entry for the root of `effect`, and the values of the unknowns of its table.
    fn entry<'m>(
        &self,
        model: &'m Model,
        parameters: &[Pattern],
        effect: &Pattern,
        depth: usize,
    ) -> Unfolding<(&'m Entry, Values)> {
        let table = effect.root().and_then(|root| model.table(root));
        let table = table.filter(|_| parameters.len() == model.parameters.len()).ok_or(None)?;
        let names = model.parameters.iter().cloned().chain((0..).map(argument));
        let values = names.zip(parameters.iter().chain(effect.inner()).cloned()).collect();
        Ok((self.choose(table, &values, depth)?, values))
    }

    fn choose<'m>(
        &self,
        table: &'m Cases<Entry>,
        values: &Values,
        depth: usize,
    ) -> Unfolding<&'m Entry> {
        for (question, yes) in &table.when {
            if self.decide(Atom::Asked(question.map(|side| side.at(values))), depth)? {
                return self.choose(yes, values, depth);
            }
        }
        Ok(&table.otherwise)
    }

    /// An evaluated effect as `model` sees it at its own parameters. `unknowns` numbers the parts without a root.
    pub fn skeleton<'m>(
        &self,
        model: &'m Model,
        effect: &Pattern,
        unknowns: &mut indexmap::IndexSet<Pattern>,
    ) -> Unfolding<Skeleton<'m>> {
        if effect.root().is_none() {
            return Ok(Skeleton::Variable(unknowns.insert_full(effect.clone()).0));
        }
        let parameters = model.parameters.iter().map(|name| Pattern::unknown(name)).collect_vec();
        let (entry, _) = self.entry(model, &parameters, effect, limit::PROGRAM_NESTING)?;
        let inner = self.effects_in(effect).map(|inner| self.skeleton(model, inner, unknowns));
        Ok(Skeleton::Apply(entry, inner.try_collect()?))
    }
}

/// Whether the solver keeps all that a literal says, so that heeding it again would tell nothing.
fn is_kept(literal: &Literal) -> bool {
    matches!(literal, (Atom::Asked(Question::Equal(..)), _) | (Atom::Is(..), true))
}

/// False if one is, even if others are open.
fn all(answers: impl IntoIterator<Item = Unfolding<bool>>) -> Unfolding<bool> {
    let mut outcome = Ok(true);
    for answer in answers {
        match answer {
            Ok(false) => return Ok(false),
            _ => outcome = outcome.and(answer),
        }
    }
    outcome
}

/// Questions whose answers are all yes just when that to `question` is.
pub fn conjuncts(question: &Question) -> Vec<Question> {
    let Question::Below(lower, upper) = question else { return vec![question.clone()] };
    match (Label::of(lower), Label::of(upper)) {
        (Some(lower), Some(upper)) => vec![
            Question::Below(lower.name, upper.name),
            Question::Equal(lower.arguments, upper.arguments),
        ],
        _ if [lower, upper].iter().any(|side| side.root() == Some(&Symbol::Variable)) => {
            vec![Question::Equal(lower.clone(), upper.clone())]
        }
        _ => vec![question.clone()],
    }
}

fn only(list: &Pattern) -> Unfolding {
    match (list.root(), list.inner()) {
        (Some(Symbol::Arguments), [item]) => Ok(item.clone()),
        (Some(_), _) => Ok(list.clone()),
        (None, _) => Err(Some(Atom::equal(list, &Pattern::rooted(Symbol::Arguments, 1)))),
    }
}

/// A substitution changes variables only, and a name has none in it.
fn substituted(value: &Pattern) -> Option<Pattern> {
    match (value.root()?, value.inner()) {
        (Symbol::Variable, _) => None,
        (Symbol::Label, [name, arguments]) => {
            Some(Label { name: name.clone(), arguments: arguments.substituted() }.whole())
        }
        (root, inner) => Some(Pattern::node(root.clone(), inner.iter().map(Pattern::substituted))),
    }
}
