//! The calls of a branch that do not unfold, and what each is waiting for.

use eacheck_algebra::Kind;
use eacheck_evidence::logic::{Atom, Branch, conjuncts};
use eacheck_evidence::symbolic::{Function, Pattern, Question, Symbol};
use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashSet};

/// In a branch that says of an effect that it has itself as a part, calls unfold without end.
const DEPTH: usize = 32;

/// What would let a call unfold.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Wait {
    /// The answer to a question about labels, or whether another call is defined.
    Answer(Atom),
    /// The value of this call of a model's state.
    State(Pattern),
    /// The root of this effect. There is no end to such splits, so they come last.
    Root(Pattern),
}

#[derive(Default)]
pub(super) struct Calls {
    /// With their arguments evaluated, the inner ones first.
    pub stuck: IndexSet<Pattern, FxBuildHasher>,
    /// Roots for the outer calls first, and all else for the inner ones.
    pub waits: Vec<Wait>,
    seen: FxHashSet<Pattern>,
    /// How many calls are being visited, each from inside the last.
    depth: usize,
}

impl Calls {
    pub fn of(branch: &Branch) -> Calls {
        let mut calls = Calls::default();
        // The goal comes first, so that the splits are about it.
        let is_goal = |literal: &&(Atom, bool)| matches!(literal, (Atom::Equivalent(..), false));
        let goal = branch.evaluated().iter().rev().find(is_goal);
        for (atom, _) in goal.into_iter().chain(branch.literals()) {
            atom.sides().into_iter().for_each(|side| calls.visit(branch, side));
        }
        calls
    }

    fn visit(&mut self, branch: &Branch, pattern: &Pattern) {
        let Pattern::Call(function, inner) = pattern else {
            return pattern.inner().iter().for_each(|part| self.visit(branch, part));
        };
        if self.depth < DEPTH && self.seen.insert(pattern.clone()) {
            self.depth += 1;
            self.visit_call(branch, *function, inner);
            self.depth -= 1;
        }
    }

    fn visit_call(&mut self, branch: &Branch, function: Function, inner: &[Pattern]) {
        let outermost = self.waits.len();
        inner.iter().for_each(|argument| self.visit(branch, argument));
        if let Function::Part(_) = function {
            return;
        }
        let arguments = inner.iter().map(|argument| branch.evaluate(argument)).collect_vec();
        match branch.unfold(function, &arguments) {
            Ok(body) => {
                self.visit(branch, &body);
                if matches!(function, Function::Concat | Function::Rest(_)) {
                    self.waits.extend(wait(branch, &Atom::is_effect(&branch.evaluate(&body))));
                }
            }
            Err(open) => {
                open.iter().flat_map(Atom::sides).for_each(|side| self.visit(branch, side));
                match open.and_then(|atom| wait(branch, &atom)) {
                    Some(root @ Wait::Root(_)) => self.waits.insert(outermost, root),
                    other => self.waits.extend(other),
                }
                let call = Pattern::call(function, arguments);
                self.stuck.insert(call.clone());
                // A lemma may have said what it is.
                self.visit(branch, &branch.evaluate(&call));
            }
        }
    }
}

/// The simplest thing to know towards deciding an evaluated atom.
pub(super) fn wait(branch: &Branch, atom: &Atom) -> Option<Wait> {
    let is_open = |atom: &Atom| branch.answer(atom).is_none();
    match atom {
        Atom::Is(_, value) => {
            let is_partial = |part: &&Pattern| {
                matches!(part, Pattern::Call(Function::Concat | Function::Rest(_), _))
            };
            value.parts().filter(is_partial).map(Atom::is_effect).find(is_open).map(Wait::Answer)
        }
        Atom::Asked(Question::Equal(left, right)) => difference(branch, left, right)
            .filter(|it| !matches!(it, Wait::Answer(atom) if !is_open(atom))),
        Atom::Asked(below) => {
            conjuncts(below).into_iter().map(Atom::Asked).find(is_open).map(Wait::Answer)
        }
        Atom::Equivalent(..) => None,
    }
}

fn difference(branch: &Branch, left: &Pattern, right: &Pattern) -> Option<Wait> {
    match (left.root(), right.root()) {
        _ if left.agrees_with(right) => None,
        (Some(_), Some(_)) => {
            left.inner().iter().zip(right.inner()).find_map(|(l, r)| difference(branch, l, r))
        }
        // The solver forgets an equation like `x = <L | x>`, and would ask again.
        (None, _) if right.mentions().contains(left) => None,
        (_, None) if left.mentions().contains(right) => None,
        (None, None) => Some(Wait::Answer(Atom::equal(left, right))),
        (Some(_), None) => difference(branch, right, left),
        (None, Some(Symbol::State(_))) => {
            let Pattern::Call(Function::State(_), arguments) = left else { return None };
            arguments.last()?.root().is_none().then(|| Wait::State(left.clone()))
        }
        (None, Some(Symbol::Constructor(_) | Symbol::Variable))
            if branch.answer(&Atom::Is(Kind::Eff, left.clone())) == Some(true) =>
        {
            effect_to_split(left).map(Wait::Root)
        }
        (None, Some(root)) => {
            let form = Pattern::rooted(root.clone(), right.inner().len());
            Some(Wait::Answer(Atom::equal(left, &form)))
        }
    }
}

/// Splitting the result of `⊙` or `δ` tells nothing of its arguments, so it is not done.
fn effect_to_split(effect: &Pattern) -> Option<Pattern> {
    match effect {
        Pattern::Call(Function::Substituted, inner) if inner[0].root().is_none() => {
            effect_to_split(&inner[0])
        }
        Pattern::Call(Function::Concat | Function::Rest(_), _) => None,
        _ => Some(effect.clone()),
    }
}

/// `effect` with all but its calls of `⊙` evaluated.
pub(super) fn with_calls_kept(branch: &Branch, effect: &Pattern) -> Pattern {
    effect.replace(&mut |leaf| match leaf {
        Pattern::Call(Function::Concat, inner) => {
            Pattern::call(Function::Concat, inner.iter().map(|it| with_calls_kept(branch, it)))
        }
        _ => branch.evaluate(leaf),
    })
}
