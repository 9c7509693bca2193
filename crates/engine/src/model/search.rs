//! Backtracking over the actions of operators in each small monoid.

use super::measure::{Action, Assignment, Measure};
use crate::fuel::{Budget, Fuel};
use crate::theory::{Axiom, Theory, spell_tree};
use eacheck_algebra::Tree;
use eacheck_evidence::{Element, Tables};
use itertools::Itertools;

const OPERATORS: usize = 5_000;
const TABLE_ROWS: usize = 70_000;
const LARGEST_COUNT: usize = 66;

/// What a model must do.
pub(super) struct Goal<'g> {
    pub terms: &'g [Tree],
    /// A test that needs only the operators of `terms`.
    pub early: &'g dyn Fn(&Tables) -> bool,
    pub finally: &'g dyn Fn(&Tables) -> bool,
}

pub(super) fn search(theory: &Theory, goal: &Goal, fuel: &mut Fuel) -> Option<Assignment> {
    let limits = fuel.limits();
    let arities = &theory.signature.arities;
    (arities.len() <= OPERATORS).then_some(())?;
    let first =
        theory.signature.concat.into_iter().chain(telling_last(goal.terms)).unique().collect_vec();
    let order = first.iter().copied().chain(0..arities.len()).unique().collect_vec();
    let due = due_axioms(theory, &order);
    let sizes = goal.terms.iter().map(|term| theory.trees.operators.size(&spell_tree(term)));
    let most = sizes.fold(theory.detour - 1, usize::max).min(LARGEST_COUNT) as Element;
    let widest = arities.iter().copied().max().unwrap_or(0) as u32;
    let is_small = |it: &Measure| {
        (it.size() as usize).checked_pow(widest).is_some_and(|rows| rows <= TABLE_ROWS)
    };
    Measure::all(most).into_iter().filter(is_small).take_while(|_| limits.check().is_ok()).find_map(
        |measure| {
            let size = measure.size() as usize;
            let tables = Tables { size, operations: vec![Vec::new(); arities.len()] };
            let assignment =
                Assignment { measure, actions: vec![Action::Before(0); arities.len()], tables };
            let budget =
                limits.allows(Budget::MEASURE) + 10 * size * theory.axioms.len() + 2 * size.pow(3);
            let mut search = Search {
                theory,
                goal,
                order: &order,
                first: first.len(),
                due: &due,
                assignment,
                budget,
            };
            let is_found = search.assign(0) == Some(true);
            fuel.charge(budget - search.budget);
            is_found.then_some(search.assignment)
        },
    )
}

/// The operators of the terms. Backtracking varies the last ones first, so those come last that
/// the first term has more or fewer of than the second.
fn telling_last(terms: &[Tree]) -> impl Iterator<Item = usize> {
    let counts =
        [0, 1].map(|place| terms.get(place).into_iter().flat_map(Tree::operators).counts());
    terms.iter().flat_map(Tree::operators).unique().sorted_by_key(|operator| {
        let [first, second] = counts.each_ref().map(|it| it.get(operator));
        (first > second, first != second)
    })
}

/// For each place in `order`, the axioms whose last operator stands there.
fn due_axioms<'t>(theory: &'t Theory, order: &[usize]) -> Vec<Vec<&'t Axiom>> {
    let mut places = vec![0; order.len()];
    order.iter().enumerate().for_each(|(place, &operator)| places[operator] = place);
    let mut due = vec![Vec::new(); order.len()];
    for axiom in &theory.axioms {
        let operators = axiom.left.operators().chain(axiom.right.operators());
        due[operators.map(|operator| places[operator]).max().unwrap_or(0)].push(axiom);
    }
    due
}

struct Search<'s> {
    theory: &'s Theory,
    goal: &'s Goal<'s>,
    order: &'s [usize],
    /// How many operators the goal's early test needs.
    first: usize,
    due: &'s [Vec<&'s Axiom>],
    assignment: Assignment,
    budget: usize,
}

impl Search<'_> {
    /// Whether the operators from `place` on can be given actions. `None` is out of budget.
    fn assign(&mut self, place: usize) -> Option<bool> {
        if place == self.first && !(self.goal.early)(&self.assignment.tables) {
            return Some(false);
        }
        let Some(&operator) = self.order.get(place) else {
            self.budget = self.budget.checked_sub(20 * self.order.len())?;
            return Some((self.goal.finally)(&self.assignment.tables));
        };
        let (measure, arity) = (self.assignment.measure, self.theory.signature.arities[operator]);
        let choices = if Some(operator) == self.theory.signature.concat { 1 } else { usize::MAX };
        for action in measure.actions(arity).into_iter().take(choices) {
            let table = measure.table(action, arity);
            self.budget = self.budget.checked_sub(4 + table.len())?;
            self.assignment.actions[operator] = action;
            self.assignment.tables.operations[operator] = table;
            if self.keeps_axioms(place)? && self.assign(place + 1)? {
                return Some(true);
            }
        }
        Some(false)
    }

    fn keeps_axioms(&mut self, place: usize) -> Option<bool> {
        for axiom in &self.due[place] {
            if !self.assignment.tables.satisfies(
                &axiom.left,
                &axiom.right,
                axiom.variables,
                &mut self.budget,
            )? {
                return Some(false);
            }
        }
        Some(true)
    }
}
