//! Searching for tables that keep two families of effects apart, size by size.

use super::describe::describe;
use super::familiar::{Action, Actions, Measure};
use super::grammar::Grammar;
use super::sat::Problem;
use crate::fuel::{Attempt, Budget, Fuel, GaveUp, OrGiveUp};
use crate::query::{Finding, Query, Wanted};
use crate::theory::Tables;
use crate::theory::{Theory, spell_tree};
use batsat::Lit;
use eacheck_evidence::Element;
use itertools::Itertools;
use std::collections::HashMap;

/// The models that one solver looks among.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Frame {
    /// All of this size.
    Free(usize),
    /// Those in which `concat` counts. They can be far larger for the same work.
    Counting(Measure),
}

/// The solvers and the models of one theory.
#[derive(Default)]
pub(crate) struct Finder {
    problems: HashMap<Frame, Problem>,
    /// The fuel that was too little to set each of these up.
    too_large: HashMap<Frame, (usize, GaveUp)>,
    /// The latest last.
    known: Vec<Tables>,
}

impl Finder {
    /// Tries the models that earlier queries led to.
    pub fn among_known(&self, theory: &Theory, query: &Query, fuel: &mut Fuel) -> Attempt<Finding> {
        let [one, other] = grammars(theory, query)?;
        fuel.charge(500);
        for tables in self.known.iter().rev().take(fuel.limits().allows(Budget::KNOWN_MODELS)) {
            fuel.spend(one.price(tables.size).saturating_add(other.price(tables.size)))?;
            if !one.values(tables).into_iter().zip(other.values(tables)).contains(&(true, true)) {
                return Ok(Finding::No);
            }
        }
        Err(GaveUp::NothingFound)
    }

    pub fn of_size(
        &mut self,
        size: usize,
        theory: &Theory,
        query: &Query,
        fuel: &mut Fuel,
    ) -> Attempt<Finding> {
        self.search(Frame::Free(size), theory, query, fuel)
    }

    /// Tries each count of more than `least` elements that the query or a rule could reach.
    pub fn counting(
        &mut self,
        least: usize,
        theory: &Theory,
        query: &Query,
        fuel: &mut Fuel,
    ) -> Attempt<Finding> {
        theory.signature.concat.or_give_up()?;
        let sides = grammars(theory, query)?.into_iter().flat_map(|grammar| grammar.productions);
        let sizes = sides.map(|side| theory.trees.operators.size(&spell_tree(&side.tree)));
        for size in least + 1..=sizes.fold(theory.detour - 2, usize::max) + 1 {
            for measure in Measure::of_size(size) {
                match self.search(Frame::Counting(measure), theory, query, fuel) {
                    Err(GaveUp::NothingFound) => {}
                    outcome => return outcome,
                }
            }
        }
        Err(GaveUp::NothingFound)
    }

    fn problem(&mut self, frame: Frame, theory: &Theory, fuel: &mut Fuel) -> Attempt<&mut Problem> {
        if let Some(&(tried, reason)) = self.too_large.get(&frame)
            && fuel.left() <= tried
        {
            return Err(reason);
        }
        if self.problems.get(&frame).is_none_or(Problem::is_cluttered) {
            let (size, concat) = match frame {
                Frame::Free(size) => (size, None),
                Frame::Counting(measure) => {
                    (measure.size(), Some(measure.table(Action::Before(0), 2)))
                }
            };
            // Elements can be renumbered, so the empty effect may as well be the first.
            let empty = theory.empty.map(|operator| (operator, vec![0]));
            let given = empty.into_iter().chain(theory.signature.concat.zip(concat)).collect_vec();
            let tried = fuel.left();
            let problem =
                Problem::new(size, &theory.signature.arities, &given, &theory.axioms, fuel);
            let problem =
                problem.inspect_err(|&reason| _ = self.too_large.insert(frame, (tried, reason)))?;
            self.problems.insert(frame, problem);
        }
        self.problems.get_mut(&frame).or_give_up()
    }

    fn search(
        &mut self,
        frame: Frame,
        theory: &Theory,
        query: &Query,
        fuel: &mut Fuel,
    ) -> Attempt<Finding> {
        let grammars = grammars(theory, query)?;
        let problem = self.problem(frame, theory, fuel)?;
        let apart = problem.apart(&grammars, fuel)?;
        let mut switches = vec![apart];
        if let Frame::Free(_) = frame {
            switches.push(constants_in_order(problem, theory, &grammars));
        }
        let found = problem.solve(&switches, fuel).map(|tables| {
            if query.wanted != Wanted::Model {
                return (tables, Finding::No);
            }
            let order = telling_last(theory, &grammars);
            let familiar = Measure::of_size(tables.size).find_map(|measure| {
                let read = |fuel: &mut Fuel| {
                    plainest_actions(problem, apart, measure, theory, &order, fuel)
                };
                fuel.part(Budget::FAMILIAR_MODEL, read).ok()
            });
            let described = describe(theory, query, &grammars, familiar.ok_or(&tables));
            (tables, Finding::Refuted(described))
        });
        switches.into_iter().for_each(|switch| problem.clause([!switch]));
        let (tables, finding) = found?;
        self.known.push(tables);
        Ok(finding)
    }
}

fn grammars(theory: &Theory, query: &Query) -> Attempt<[Grammar; 2]> {
    let [one, other] = [&query.sought, &query.target]
        .map(|family| Grammar::of(family, query.algebra, &theory.signature).or_give_up());
    Ok([one?, other?])
}

/// A switch under which the goal's constants take new elements in order, as they always can.
fn constants_in_order(problem: &mut Problem, theory: &Theory, grammars: &[Grammar; 2]) -> Lit {
    let switch = problem.switch();
    let is_constant = |&operator: &usize| {
        theory.signature.arities[operator] == 0 && Some(operator) != theory.empty
    };
    let constants = grammars.iter().flat_map(Grammar::operators).filter(is_constant).unique();
    for (constant, newest) in constants.zip(1 as Element..) {
        let cell = problem.cell(constant, []);
        problem.rule_out(switch, cell, |element| element > newest);
    }
    switch
}

/// All operators. `concat` is first, and those that one side has more of than the other are last.
fn telling_last(theory: &Theory, grammars: &[Grammar; 2]) -> Vec<usize> {
    let counts = grammars.each_ref().map(|grammar| grammar.operators().counts());
    let rank = |operator: &usize| {
        let [first, second] = counts.each_ref().map(|counts| counts.get(operator));
        let is_concat = Some(*operator) == theory.signature.concat;
        (!is_concat, first.or(second).is_some(), first > second, first != second)
    };
    (0..theory.signature.arities.len()).sorted_by_key(rank).collect()
}

/// Gives each operator in turn the least conspicuous action that still leaves a model.
fn plainest_actions(
    problem: &mut Problem,
    apart: Lit,
    measure: Measure,
    theory: &Theory,
    order: &[usize],
    fuel: &mut Fuel,
) -> Attempt<Actions> {
    let arities = &theory.signature.arities;
    let (mut switches, mut actions) = (vec![apart], vec![Action::Before(0); arities.len()]);
    for &operator in order {
        let choices = if Some(operator) == theory.signature.concat { 1 } else { usize::MAX };
        let mut is_possible = |action: &Action| {
            switches
                .push(problem.table_switch(operator, &measure.table(*action, arities[operator])));
            problem.solve(&switches, fuel).inspect_err(|_| _ = switches.pop()).is_ok()
        };
        let mut candidates = measure.actions(arities[operator]).into_iter().take(choices);
        actions[operator] = candidates.find(&mut is_possible).or_give_up()?;
    }
    // Words that name no generator would say nothing.
    let has_worth = |action: &Action| {
        matches!(action, Action::Before(1..) | Action::After(1..) | Action::Only(1..))
    };
    if actions.iter().any(has_worth) {
        Ok(Actions { measure, actions })
    } else {
        Err(GaveUp::NothingFound)
    }
}
