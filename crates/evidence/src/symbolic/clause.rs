//! What is true of the unknowns in every case that can come up: the guards of a rule, as far as
//! they survive substitution, and the facts of the order.
//!
//! A running program has no variables, but its typing was derived with some. So a rule may have been
//! used where `L != M` was true of `ι1` and `Exc`, before `ι1` became `Exc`. Such a guard says
//! something of the values that come up only if they are *rigid*: no variable could have stood in them.

use super::assumed::{Assumed, Place};
use super::case::{Case, Question};
use super::pattern::{Label, Pattern, Patterns};
use crate::Refusal;
use eacheck_algebra::{Guard, Head, Sort, Term};

/// One of these answers is true, or one of the operands is not rigid.
#[derive(Clone, Debug)]
pub struct Clause {
    pub answers: Vec<(Question, bool)>,
    operands: Vec<(Pattern, Place)>,
}

impl Clause {
    pub(super) fn any_of(answers: impl IntoIterator<Item = (Question, bool)>) -> Clause {
        Clause { answers: answers.into_iter().collect(), operands: Vec::new() }
    }

    pub fn is_false_in(&self, case: &Case, assumed: &Assumed) -> bool {
        let is_false =
            |(question, answer): &(Question, bool)| case.answer(question) == Some(!answer);
        let is_rigid =
            |(value, place): &(Pattern, Place)| assumed.is_rigid(&case.resolve(value), *place);
        self.operands.iter().all(is_rigid) && self.answers.iter().all(is_false)
    }

    /// For each pair that `case` knows to be ordered: the two are equal, or the order lists them.
    pub fn of_order(case: &Case, assumed: &Assumed) -> Vec<Clause> {
        let clause = |[lower, upper]: [&Pattern; 2]| {
            let pair = Pattern::arguments([lower.clone(), upper.clone()]);
            let listed = assumed.algebra.language.order.pairs().map(|(child, parent)| {
                Question::Equal(
                    pair.clone(),
                    Pattern::arguments([child, parent].map(Pattern::name)),
                )
            });
            let equal = Question::Equal(lower.clone(), upper.clone());
            Clause::any_of([equal].into_iter().chain(listed).map(|question| (question, true)))
        };
        case.ordered().map(clause).collect()
    }
}

impl Patterns<'_> {
    /// What the guards say. One that cannot be read as patterns says nothing.
    pub fn guards(&self, assumed: &Assumed) -> Vec<Clause> {
        let guards = self.equation.guards.iter();
        guards.flat_map(|guard| self.guard(guard, assumed).unwrap_or_default()).collect()
    }

    fn guard(&self, guard: &Guard, assumed: &Assumed) -> Result<Vec<Clause>, Refusal> {
        let questions = self.questions(guard)?.into_iter();
        Ok(match guard {
            // What is equal or below stays so.
            Guard::Equal(..) | Guard::Sublabel { is_negated: false, .. } => {
                questions.map(|question| Clause::any_of([(question, true)])).collect()
            }
            Guard::Different(left, right) | Guard::Sublabel { left, right, .. } => {
                let variables = left.pattern_variables().chain(right.pattern_variables());
                let operands = variables.map(|index| self.operand(index)).collect();
                let answers = questions.map(|question| (question, false)).collect();
                vec![Clause { answers, operands }]
            }
            Guard::Variable(index) => {
                let sort = self.equation.variables[*index].sort;
                let is_never = sort != Sort::Arguments && !assumed.has_variables(sort.kind());
                let operands = if is_never { Vec::new() } else { vec![self.operand(*index)] };
                vec![Clause { answers: Vec::new(), operands }]
            }
            Guard::NotVariable(_) => Vec::new(),
        })
    }

    /// The questions whose answers are all yes if the two sides of `guard` are equal, or ordered.
    fn questions(&self, guard: &Guard) -> Result<Vec<Question>, Refusal> {
        let Some(sides @ [left, right]) = guard.sides() else { return Ok(Vec::new()) };
        let is_list =
            |side: &&Term| matches!(side.head, Head::Any(index) if self.equation.is_list(index));
        let operand = |side: &Term| match side.label_name() {
            Some(name) if self.equation.compares_names(guard) => Ok(Pattern::name(name)),
            _ if sides.iter().any(is_list) => self.arguments(std::slice::from_ref(side)),
            _ => self.value(side),
        };
        let order = &self.algebra.language.order;
        Ok(match guard {
            Guard::Sublabel { .. } if self.equation.compares_names(guard) => {
                vec![Question::below(order, &operand(left)?, &operand(right)?)]
            }
            Guard::Sublabel { .. } => {
                let (lower, upper) = (self.label(left)?, self.label(right)?);
                let names = Question::below(order, &lower.name, &upper.name);
                vec![names, Question::Equal(lower.arguments, upper.arguments)]
            }
            _ => vec![Question::Equal(operand(left)?, operand(right)?)],
        })
    }

    /// The part of a variable's value in which a variable of the language could have stood.
    fn operand(&self, index: usize) -> (Pattern, Place) {
        let variable = &self.equation.variables[index];
        match variable.sort {
            Sort::Label if self.equation.guards.contains(&Guard::NotVariable(index)) => {
                (Label::unknown(&variable.name).arguments, Place::Arguments)
            }
            Sort::Name => (self.variable(index), Place::Name),
            _ if self.equation.is_list(index) => (self.variable(index), Place::Arguments),
            sort => (self.variable(index), Place::Value(sort.kind())),
        }
    }
}
