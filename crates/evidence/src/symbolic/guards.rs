//! The guards of a rule as clauses, as far as they survive substitution.
//!
//! A running program has no variables, but its typing was derived with some. So a rule may have been
//! used where `L != M` was true of `ι1` and `Exc`, before `ι1` became `Exc`. Such a guard says
//! something of the values that come up only if they are rigid.

use super::assumed::Assumed;
use super::case::Question;
use super::clause::{Clause, Place};
use super::pattern::{Label, Pattern, Patterns};
use crate::Refusal;
use eacheck_algebra::{Guard, Head, Sort, Term};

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
