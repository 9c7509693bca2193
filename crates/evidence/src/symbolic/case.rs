//! The solver: what follows from the answers on the way to a leaf of a case tree.
//!
//! It may fail to see a contradiction. It never invents one.

use super::pattern::{Pattern, Symbol};
use eacheck_algebra::Sublabels;
use serde::{Deserialize, Serialize};

/// An equation that would make a value larger than this is forgotten, which is always sound.
const NODES: u32 = 500;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Question {
    /// Are the two the same, for some values in the places of `Anything`?
    Equal(Pattern, Pattern),
    /// Are the two the same, or is the first a name below the second?
    Below(Pattern, Pattern),
}

impl Question {
    /// Without sublabels, a name is below itself only.
    pub fn below(order: &Sublabels, lower: &Pattern, upper: &Pattern) -> Question {
        let question = if order.is_empty() { Question::Equal } else { Question::Below };
        question(lower.clone(), upper.clone())
    }

    pub fn sides(&self) -> [&Pattern; 2] {
        let (Question::Equal(left, right) | Question::Below(left, right)) = self;
        [left, right]
    }

    pub fn map(&self, mut change: impl FnMut(&Pattern) -> Pattern) -> Question {
        match self {
            Question::Equal(left, right) => Question::Equal(change(left), change(right)),
            Question::Below(left, right) => Question::Below(change(left), change(right)),
        }
    }
}

/// What is known of the unknowns. No unknown that has a value occurs anywhere else in it.
#[derive(Clone, Debug)]
pub struct Case {
    order: Sublabels,
    values: Vec<(Pattern, Pattern)>,
    /// The other answers: each no, and each yes to `Below`.
    answers: Vec<(Question, bool)>,
    is_contradictory: bool,
}

impl Case {
    /// The case in which nothing is known.
    pub fn new(order: &Sublabels) -> Case {
        let (values, answers) = Default::default();
        Case { order: order.clone(), values, answers, is_contradictory: false }
    }

    pub fn is_contradictory(&self) -> bool {
        self.is_contradictory
    }

    /// The part of this case in which `question` has this answer.
    pub fn with(&self, question: &Question, answer: bool) -> Case {
        let mut case = self.clone();
        case.assume(question, answer);
        case
    }

    /// Narrows this case to that part.
    pub(crate) fn assume(&mut self, question: &Question, answer: bool) {
        // A no can contradict only what is known. A yes can also make an earlier answer contradictory.
        let first_changed = if answer { 0 } else { self.answers.len() };
        match (question, answer) {
            (Question::Equal(left, right), true) => self.unify(left, right),
            _ => self.answers.push((question.map(|side| self.resolve(side)), answer)),
        }
        let mut changed = self.answers[first_changed..].iter();
        self.is_contradictory = self.is_contradictory || changed.any(|it| self.contradicts(it));
    }

    /// The answer that `question` has throughout this case, if the solver sees one.
    pub fn answer(&self, question: &Question) -> Option<bool> {
        let question = question.map(|side| self.resolve(side));
        match &question {
            Question::Equal(left, right) if left.agrees_with(right) => Some(true),
            Question::Equal(left, right) if left.clashes_with(right) => Some(false),
            Question::Equal(..) => self.rules_out(&question, true).then_some(false),
            Question::Below(..) => {
                [true, false].into_iter().find(|it| self.rules_out(&question, !it))
            }
        }
    }

    /// Whether this answer to a resolved question is contradictory. The values play no more part in that.
    fn rules_out(&self, question: &Question, answer: bool) -> bool {
        let is_it = |known: &Question| match (known, question) {
            (Question::Equal(a, b), Question::Equal(c, d)) if (a, b) == (d, c) => true,
            _ => known == question,
        };
        if self.answers.iter().any(|(known, other)| *other != answer && is_it(known)) {
            return true;
        }
        // A value for an unknown that no answer mentions changes none of them.
        if let (Question::Equal(left, right), true) = (question, answer) {
            let unknown = if left.root().is_some() { right } else { left };
            let mut sides = self.answers.iter().flat_map(|(known, _)| known.sides());
            if unknown.root().is_none() && !sides.any(|side| side.has(unknown)) {
                return self.is_contradictory;
            }
        }
        let (order, answers) = (self.order.clone(), self.answers.clone());
        let mut case = Case { order, values: Vec::new(), answers, ..*self };
        case.assume(question, answer);
        case.is_contradictory
    }

    /// How many answers it holds.
    pub(crate) fn size(&self) -> usize {
        self.values.len() + self.answers.len()
    }

    /// `pattern` with the values that its unknowns are known to have.
    pub fn resolve(&self, pattern: &Pattern) -> Pattern {
        pattern.changed(&mut |leaf| self.value(leaf)).unwrap_or_else(|| pattern.clone())
    }

    /// That of one unknown.
    pub(crate) fn value(&self, unknown: &Pattern) -> Option<Pattern> {
        self.values.iter().find(|known| known.0 == *unknown).map(|known| known.1.clone())
    }

    /// The pairs that are known to be in the order.
    pub fn ordered(&self) -> impl Iterator<Item = [&Pattern; 2]> {
        let is_below = |known: &&(Question, bool)| matches!(known, (Question::Below(..), true));
        self.answers.iter().filter(is_below).map(|(question, _)| question.sides())
    }

    fn unify(&mut self, left: &Pattern, right: &Pattern) {
        match (self.resolve(left), self.resolve(right)) {
            (Pattern::Anything, _) | (_, Pattern::Anything) => {}
            (Pattern::Node(symbol, ours), Pattern::Node(other, theirs)) => {
                if symbol != other || ours.len() != theirs.len() {
                    self.is_contradictory = true;
                    return;
                }
                ours.iter().zip(&*theirs).for_each(|(ours, theirs)| self.unify(ours, theirs));
            }
            (value @ Pattern::Node(..), unknown) | (unknown, value) => {
                self.bind(&unknown, &self.resolve(&value.matched_by(&unknown)))
            }
        }
    }

    /// An equation such as `x = List x` is forgotten too.
    fn bind(&mut self, unknown: &Pattern, value: &Pattern) {
        if value.has(unknown) {
            return;
        }
        let put = |pattern: &Pattern| {
            pattern.changed(&mut |leaf| (leaf == unknown).then(|| value.clone()))
        };
        let changed =
            self.values.iter().enumerate().filter_map(|(at, old)| Some((at, put(&old.1)?)));
        let changed: Vec<_> = changed.collect();
        if value.size() > NODES || changed.iter().any(|(_, new)| new.size() > NODES) {
            return;
        }
        changed.into_iter().for_each(|(at, new)| self.values[at].1 = new);
        self.values.push((unknown.clone(), value.clone()));
        for (Question::Equal(left, right) | Question::Below(left, right), _) in &mut self.answers {
            for side in [left, right] {
                if let Some(new) = put(side) {
                    *side = new;
                }
            }
        }
    }

    fn contradicts(&self, (question, answer): &(Question, bool)) -> bool {
        match (question, answer) {
            (Question::Equal(left, right), _) => left.agrees_with(right),
            (Question::Below(lower, upper), false) => self.above(lower).contains(upper),
            (Question::Below(Pattern::Node(Symbol::Name(child), _), _), true) => {
                self.above(question.sides()[0]).iter().any(|upper| {
                    matches!(upper, Pattern::Node(Symbol::Name(parent), _) if !self.order.orders(child, parent))
                })
            }
            (Question::Below(..), true) => false,
        }
    }

    /// All that `lower` is known to be below, since the order is reflexive and transitive.
    fn above(&self, lower: &Pattern) -> Vec<Pattern> {
        let (mut found, mut next) = (vec![lower.clone()], 0);
        while let Some(name) = found.get(next).cloned() {
            let assumed = self.ordered().filter(|pair| *pair[0] == name).map(|it| it[1].clone());
            let is_child = |child| matches!(&name, Pattern::Node(Symbol::Name(it), none) if it == child && none.is_empty());
            let listed = self.order.pairs().filter(|(child, _)| is_child(child));
            for upper in assumed.chain(listed.map(|(_, parent)| Pattern::name(parent))) {
                if !found.contains(&upper) {
                    found.push(upper);
                }
            }
            next += 1;
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pattern(text: &str) -> Pattern {
        match text.split_once(' ') {
            Some((root, inner)) => {
                Pattern::node(Symbol::Type(root.into()), inner.split(',').map(pattern))
            }
            None if text == "_" => Pattern::Anything,
            None if text.starts_with(char::is_uppercase) => Pattern::name(&text.into()),
            None => Pattern::Unknown(text.into()),
        }
    }

    /// `a = b` or `a < b`, perhaps after `not`.
    fn literal(text: &str) -> (Question, bool) {
        let positive = text.trim_start_matches("not ");
        let question = match (positive.split_once(" = "), positive.split_once(" < ")) {
            (Some((left, right)), _) => Question::Equal(pattern(left), pattern(right)),
            (_, below) => {
                below.map(|(left, right)| Question::Below(pattern(left), pattern(right))).unwrap()
            }
        };
        (question, positive == text)
    }

    /// The answer to `question` after the answers `known`, where `A` is below `B`.
    fn answer(known: &[&str], question: &str) -> Option<bool> {
        let mut order = Sublabels::default();
        order.add(&"A".into(), &"B".into()).unwrap();
        let with = |case: Case, (question, answer)| case.with(&question, answer);
        known
            .iter()
            .map(|text| literal(text))
            .fold(Case::new(&order), with)
            .answer(&literal(question).0)
    }

    #[test]
    fn equalities_unify_and_inequalities_wait_for_them() {
        assert_eq!(answer(&["List x = List y", "y = A"], "x = A"), Some(true));
        assert_eq!(answer(&["x = A"], "x = B"), Some(false));
        assert_eq!(answer(&["not x = y", "x = z"], "z = y"), Some(false));
        assert_eq!(answer(&["not x = y", "not y = z"], "x = z"), None);
        assert_eq!(answer(&["not Pair x,y = Pair A,B"], "x = A"), None);
    }

    #[test]
    fn each_anything_is_a_value_of_its_own() {
        assert_eq!(answer(&["x = List _", "y = List _"], "x = y"), None);
        assert_eq!(answer(&["x = Pair _,_"], "x = Pair A,B"), None);
        assert_eq!(answer(&["not x = List _"], "x = List y"), Some(false));
        assert_eq!(answer(&["not x = List y"], "x = List _"), None);
    }

    #[test]
    fn the_order_is_reflexive_and_transitive_and_no_more() {
        assert_eq!(answer(&["x < A", "B < y"], "x < y"), Some(true));
        assert_eq!(answer(&["B < x"], "x < A"), Some(false));
        assert_eq!(answer(&["not x < y"], "x = y"), Some(false));
        assert_eq!(answer(&["x < y"], "y < x"), None);
        assert_eq!(answer(&["x < B"], "x < A"), None);
    }

    #[test]
    fn an_equation_without_a_solution_is_forgotten() {
        assert_eq!(answer(&["x = List x"], "x = A"), None);
    }
}
