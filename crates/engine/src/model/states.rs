//! Searching for the states of a proof: a model in which one element stands for "found".

use super::finder::{Finder, Frame};
use crate::fuel::{Attempt, Fuel, OrGiveUp};
use crate::theory::Theory;
use eacheck_algebra::Tree;
use eacheck_evidence::{Element, Tables};

/// One entry of a table.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    pub operator: usize,
    pub args: Vec<Element>,
    pub result: Element,
}

/// What the states for a label `L` must do. The empty effect has state 0.
pub struct Demand<'d> {
    pub size: usize,
    pub found: Element,
    /// `⌈L⌉ ⊙ x`, which is always found.
    pub own: &'d Tree,
    /// `⌈M⌉ ⊙ x` for the other labels, which is found only if `x` is.
    pub others: &'d [Tree],
    pub forbidden: &'d [Entry],
}

impl Finder {
    pub(crate) fn states(
        &mut self,
        theory: &Theory,
        demand: &Demand,
        fuel: &mut Fuel,
    ) -> Attempt<Tables> {
        let Demand { size, found, own, others, forbidden } = *demand;
        theory.empty.or_give_up()?;
        let problem = self.problem(Frame::Free(size), theory, fuel)?;
        let switch = problem.switch();
        for state in 0..size as Element {
            let value = problem.value(own, &[state]);
            problem.rule_out(switch, value, |element| element != found);
            for other in others.iter().filter(|_| state != found) {
                let value = problem.value(other, &[state]);
                problem.rule_out(switch, value, |element| element == found);
            }
        }
        for Entry { operator, args, result } in forbidden {
            let cell = problem.cell(*operator, args.iter().copied());
            problem.rule_out(switch, cell, |element| element == *result);
        }
        let tables = problem.solve(&[switch], fuel);
        problem.clause([!switch]);
        tables
    }
}
