//! What is true of the unknowns in every case that can come up.

use crate::symbolic::{Case, Pattern, Question};
use eacheck_algebra::{Kind, Sublabels};

/// One of these answers is true, or one of the operands is not *rigid*. A value is rigid if no variable
/// of the language could have stood in it before a substitution.
#[derive(Clone, Debug)]
pub struct Clause {
    pub answers: Vec<(Question, bool)>,
    pub(super) operands: Vec<(Pattern, Place)>,
}

/// Where in a value an unknown stands.
#[derive(Clone, Copy, Debug)]
pub(super) enum Place {
    Name,
    /// For all the arguments of a label, or for one of them.
    Arguments,
    Value(Kind),
}

impl Clause {
    pub(super) fn any_of(answers: impl IntoIterator<Item = (Question, bool)>) -> Clause {
        Clause { answers: answers.into_iter().collect(), operands: Vec::new() }
    }

    /// For each pair that `case` knows to be ordered: the two are equal, or `order` lists them.
    pub fn of_order(case: &Case, order: &Sublabels) -> Vec<Clause> {
        let clause = |[lower, upper]: [&Pattern; 2]| {
            let pair = Pattern::arguments([lower.clone(), upper.clone()]);
            let listed = order.pairs().map(|(child, parent)| {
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
