//! The guards of a rule as clauses, as far as they survive substitution.
//!
//! A running program has no variables, but its typing was derived with some. So a rule may have been
//! used where `L != M` was true of `ι1` and `Exc`, before `ι1` became `Exc`. Such a guard says
//! something of the values that come up only if they are rigid.

use super::assumed::Assumed;
use super::clause::{Clause, Place};
use crate::symbolic::{Label, Pattern, Patterns, Question};
use eacheck_algebra::{Algebra, Equation, Guard, Sort};

impl<'a> Patterns<'a> {
    /// An equation as a running program uses it, where each label has a name.
    pub(super) fn running(algebra: &'a Algebra, equation: &'a Equation) -> Patterns<'a> {
        let variables = equation.variables.iter().map(|variable| match variable.sort {
            Sort::Label => Label::unknown(&variable.name).whole(),
            _ => Pattern::Unknown(variable.name.clone()),
        });
        Patterns { algebra, equation, variables: variables.collect() }
    }

    /// What the guards say. One that takes a list of arguments for a type says nothing.
    pub(super) fn surviving_guards(&self, assumed: &Assumed) -> Vec<Clause> {
        let guards = self.equation.guards.iter();
        let mut clauses: Vec<_> = guards.flat_map(|it| self.surviving(it, assumed)).collect();
        clauses.retain(|clause| {
            let sides = clause.answers.iter().flat_map(|(question, _)| question.sides());
            sides.flat_map(Pattern::parts).all(|part| !matches!(part, Pattern::Call(..)))
        });
        clauses
    }

    fn surviving(&self, guard: &Guard, assumed: &Assumed) -> Vec<Clause> {
        let questions = self.questions(guard).into_iter();
        match guard {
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
        }
    }

    /// The questions whose answers are all yes if the two sides of `guard` are equal, or ordered.
    fn questions(&self, guard: &Guard) -> Vec<Question> {
        let question = self.guard(guard).0;
        match (guard, question.sides().map(Label::of)) {
            (Guard::Sublabel { order, .. }, [Some(lower), Some(upper)]) => vec![
                Question::below(order, &lower.name, &upper.name),
                Question::Equal(lower.arguments, upper.arguments),
            ],
            _ => vec![question],
        }
    }

    /// The part of a variable's value in which a variable of the language could have stood.
    fn operand(&self, index: usize) -> (Pattern, Place) {
        let (variable, value) = (&self.equation.variables[index], self.variables[index].clone());
        match variable.sort {
            Sort::Label if self.equation.guards.contains(&Guard::NotVariable(index)) => {
                (Label::unknown(&variable.name).arguments, Place::Arguments)
            }
            Sort::Name => (value, Place::Name),
            _ if self.equation.is_list(index) => (value, Place::Arguments),
            sort => (value, Place::Value(sort.kind())),
        }
    }
}
