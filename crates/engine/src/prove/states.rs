//! Guessing any other states. The SAT solver proposes tables, and each cell whose result has a promise needs
//! a rest. Egg looks for it, and a cell that has none is forbidden before the solver is asked again.

use super::egg::Egg;
use super::promises::{Promise, Promised};
use super::search::Found;
use super::subject::{Front, Subject, witness};
use crate::fuel::{Attempt, Budget, GaveUp, OrGiveUp};
use crate::model::Problem;
use crate::oracle::Depth;
use crate::theory::{Interpretation, Tables, reachable};
use eacheck_algebra::{Algebra, Kind, Tree};
use eacheck_evidence::Element;
use eacheck_evidence::logic::statements::empty;
use eacheck_evidence::logic::{Atom, Entry, Literal, argument, rest_of_argument, unknown};
use eacheck_evidence::symbolic::{Pattern, Symbol};
use itertools::Itertools;
use std::collections::HashMap;

/// A row on arguments in these states, with its result.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Cell {
    row: usize,
    arguments: Vec<Element>,
    result: Element,
}

/// What δ does with a constructor other than `concat` that has marked arguments.
#[derive(Clone, Copy)]
pub(super) enum Deletes {
    /// It goes into each of them.
    InEach,
    /// It keeps only the first of them.
    AllButFirst,
}

/// For a row, the promises of its arguments and that of its result: the rest, or the depth at which none was found.
type Rests = HashMap<(usize, Vec<Promise>, Promise), Result<Pattern, Depth>>;

pub(super) struct Guesser<'s> {
    subject: &'s Subject,
    front: &'s Front,
    rests: Rests,
}

/// The lists of promises that are tried, fewest first. The first state of each is that of the empty effect.
pub(super) fn choices_of_promises(algebra: &Algebra, front: &Front) -> Vec<Vec<Promise>> {
    use Promise::{Clear, Found, Plain};
    let nothing = || Promise::Form(empty(algebra));
    let mut choices = vec![
        vec![Found],
        vec![Plain, Found],
        vec![Clear, Found],
        vec![Clear, Found, Plain],
        vec![nothing(), Found, Plain],
        vec![nothing(), Found, Clear, Plain],
    ];
    // A constructor may hide a label that another brings out again.
    for wrapper in
        (0..algebra.notation.len()).filter(|&it| algebra.notation.kinds(it) == [Kind::Eff])
    {
        let wrapped = || {
            Promise::Form(Pattern::node(
                Symbol::constructor(algebra, wrapper),
                [front.form.clone()],
            ))
        };
        choices.extend([vec![Plain, Found, wrapped()], vec![nothing(), Found, wrapped(), Plain]]);
    }
    choices.retain(|promises| {
        front.is_context && (algebra.cases().is_empty() || !promises.contains(&Clear))
    });
    choices
}

impl<'s> Guesser<'s> {
    pub fn new(subject: &'s Subject, front: &'s Front) -> Guesser<'s> {
        Guesser { subject, front, rests: Rests::new() }
    }

    /// States of these promises, in which a label `M` makes nothing found if it is in this `relation` to `L`.
    pub fn with_promises(
        &mut self,
        egg: &mut Egg,
        promises: &[Promise],
        relation: &[Literal],
    ) -> Found<Promised> {
        let (mut problem, mut forbidden) = (self.problem(egg, promises, relation)?, Vec::new());
        loop {
            let (tables, cells) = self.propose(egg, &mut problem, promises, &forbidden)?;
            let with_rest = |cell: Cell| {
                self.rest(egg, promises, &cell).map(|rest| (cell.clone(), rest)).ok_or(cell)
            };
            match cells.into_iter().map(with_rest).collect() {
                Ok(rests) => return self.promised(egg, promises, &tables, &rests),
                Err(cell) => forbidden.push(cell),
            }
        }
    }

    /// States in which as few effects as can be are marked, and δ deletes an `L` from those.
    pub fn with_marks(&mut self, egg: &mut Egg, size: usize, deletes: Deletes) -> Found<Promised> {
        let with = |marked| [vec![Promise::Plain, marked], vec![Promise::Plain; size - 2]].concat();
        let (promises, differ) =
            (with(Promise::Marked), (Atom::equal(&unknown("L"), &unknown("M")), false));
        let mut problem = self.problem(egg, &promises, &[differ])?;
        let (mut forbidden, mut needed) = (Vec::new(), Vec::new());
        let mut found = self.propose(egg, &mut problem, &promises, &forbidden)?;
        while let Some(cell) = found.1.iter().find(|cell| !needed.contains(*cell)).cloned() {
            forbidden.push(cell);
            match self.propose(egg, &mut problem, &promises, &forbidden) {
                Ok(fewer) => found = fewer,
                Err(GaveUp::NothingFound) => needed.extend(forbidden.pop()),
                Err(reason) => return Err(reason.into()),
            }
        }
        let as_found = with(Promise::Found);
        let with_rest =
            |cell: Cell| Some((cell.clone(), self.deleted(egg, &as_found, &cell, deletes)?));
        let rests = found.1.into_iter().map(with_rest).collect::<Option<_>>().or_give_up()?;
        self.promised(egg, &promises, &found.0, &rests)
    }

    /// The rules hold, the empty effect has state 0, `⌈L⌉ ⊙ x` is found, and `⌈M⌉ ⊙ x` only if `x` is.
    fn problem(&self, egg: &mut Egg, promises: &[Promise], relation: &[Literal]) -> Found<Problem> {
        let (algebra, Guesser { subject, front, .. }) = (egg.algebra, self);
        let [l, m, x] = ["L", "M", "x"].map(unknown);
        let found = promises
            .iter()
            .position(|it| matches!(it, Promise::Found | Promise::Marked))
            .or_give_up()? as Element;
        let trees = |relation: &[Literal], effect: &Pattern| -> Found<Vec<Tree>> {
            subject
                .beside(algebra, relation)
                .iter()
                .map(|case| subject.tree(algebra, case, effect))
                .collect()
        };
        let mut problem = egg.fuel.part(Budget::SMALL_MODEL, |fuel| {
            Problem::new(promises.len(), &subject.rows.arities(), &[], &subject.rows.axioms, fuel)
        })?;
        let always = problem.switch();
        problem.clause([always]);
        for empty in trees(&[], &empty(algebra))? {
            let value = problem.value(&empty, &[]);
            problem.rule_out(always, value, |element| element != 0);
        }
        let own = trees(&[(Atom::equal(&l, &m), true)], &front.at(&m, &x))?;
        let others = trees(relation, &front.at(&m, &x))?;
        for state in 0..promises.len() as Element {
            for (tree, is_own) in
                own.iter().map(|it| (it, true)).chain(others.iter().map(|it| (it, false)))
            {
                let value = problem.value(tree, &[state]);
                problem.rule_out(always, value, |it| {
                    if is_own { it != found } else { it == found && state != found }
                });
            }
        }
        Ok(problem)
    }

    /// Tables from the solver, with those cells of some effect whose results have a promise.
    fn propose(
        &self,
        egg: &mut Egg,
        problem: &mut Problem,
        promises: &[Promise],
        forbidden: &[Cell],
    ) -> Attempt<(Tables, Vec<Cell>)> {
        egg.fuel.spend(1_000)?;
        let (rows, switch) = (&self.subject.rows, problem.switch());
        for Cell { row, arguments, result } in forbidden {
            let cell = problem.cell(*row, arguments.iter().copied());
            problem.rule_out(switch, cell, |element| element == *result);
        }
        let tables = egg.fuel.part(Budget::SMALL_MODEL, |fuel| problem.solve(&[switch], fuel));
        problem.clause([!switch]);
        let tables = tables?;
        let apply = |row: usize, states: &[&Element]| {
            rows.all[row]
                .is_possible
                .then(|| tables.apply(row, &states.iter().map(|it| **it).collect_vec()))
        };
        let states =
            reachable(&rows.arities(), apply).or_give_up()?.into_iter().sorted().collect_vec();
        let mut cells = Vec::new();
        for row in rows.all.iter().positions(|row| row.is_possible) {
            let choices = std::iter::repeat_n(states.clone(), rows.all[row].places.len())
                .multi_cartesian_product();
            cells.extend(choices.map(|arguments| Cell {
                row,
                result: tables.apply(row, &arguments),
                arguments,
            }));
        }
        cells.retain(|cell| promises[cell.result as usize] != Promise::Plain);
        Ok((tables, cells))
    }

    /// A rest with which the result of `cell` has its promise, given that the arguments have theirs.
    fn rest(&mut self, egg: &mut Egg, promises: &[Promise], cell: &Cell) -> Option<Pattern> {
        let promise = |state: &Element| promises[*state as usize].clone();
        let key =
            (cell.row, cell.arguments.iter().map(promise).collect_vec(), promise(&cell.result));
        if self
            .rests
            .get(&key)
            .is_none_or(|known| known.as_ref().is_err_and(|tried| *tried < egg.depth))
        {
            let rest = self.search(egg, key.0, &key.1, &key.2).ok_or(egg.depth);
            self.rests.insert(key.clone(), rest);
        }
        self.rests[&key].clone().ok()
    }

    fn search(
        &self,
        egg: &mut Egg,
        row: usize,
        promises: &[Promise],
        result: &Promise,
    ) -> Option<Pattern> {
        let (algebra, row) = (egg.algebra, &self.subject.rows.all[row]);
        let (mut literals, mut hypotheses) = (row.literals.clone(), Vec::new());
        for (&place, promise) in row.places.iter().zip(promises) {
            let [effect, rest] = [argument(place), rest_of_argument(place)].map(Pattern::Unknown);
            literals.push((Atom::is_effect(&rest), true));
            match promise.claim(algebra, self.front, &effect, &rest) {
                Some([form, same]) if same == effect => {
                    literals.push((Atom::equal(&effect, &form), true))
                }
                claim => hypotheses.extend(claim),
            }
        }
        let (w, nothing) = (unknown("w"), empty(algebra));
        literals.push((Atom::is_effect(&w), true));
        let [form, whole] = result.claim(algebra, self.front, &row.effect, &w)?;
        if result.has_rest() {
            return witness(egg, &literals, &hypotheses, &[form, whole]).ok();
        }
        egg.derives(&literals, &hypotheses, &[form, whole]).then_some(nothing)
    }

    /// A constructor that is marked by itself must allow `L`, and loses it.
    fn deleted(
        &mut self,
        egg: &mut Egg,
        as_found: &[Promise],
        cell: &Cell,
        deletes: Deletes,
    ) -> Option<Pattern> {
        let row = &self.subject.rows.all[cell.row];
        let marked = cell.arguments.iter().positions(|&state| state == cell.result).collect_vec();
        let is_concat = matches!(egg.algebra.concat, eacheck_algebra::Concat::Constructor(index) if row.effect.root() == Some(&Symbol::constructor(egg.algebra, index)));
        match (&marked[..], deletes) {
            // Where a label in front is no context, a cell of a row is taken to be just the label.
            ([], _) if !self.front.is_context => {
                row.places.first().map(|&it| Pattern::Unknown(argument(it)))
            }
            ([], _) => self.rest(egg, as_found, cell),
            ([first, ..], _) if is_concat => Some(row.with_rests_at(&[*first])),
            ([first, ..], Deletes::AllButFirst) => {
                Some(Pattern::Unknown(rest_of_argument(row.places[*first])))
            }
            (all, Deletes::InEach) => Some(row.with_rests_at(all)),
        }
    }

    /// The model on the states that some effect has.
    fn promised(
        &self,
        egg: &mut Egg,
        promises: &[Promise],
        tables: &Tables,
        rests: &HashMap<Cell, Pattern>,
    ) -> Found<Promised> {
        let rows = &self.subject.rows;
        let apply = |row: usize, states: &[&Element]| {
            rows.all[row]
                .is_possible
                .then(|| tables.apply(row, &states.iter().map(|it| **it).collect_vec()))
        };
        let states =
            reachable(&rows.arities(), apply).or_give_up()?.into_iter().sorted().collect_vec();
        let entry = |(row, arity): (usize, usize)| {
            let cell = |arguments: Vec<Element>| {
                let result = tables.apply(row, &arguments);
                let rest = rests
                    .get(&Cell { row, arguments, result })
                    .filter(|_| promises[result as usize].has_rest());
                (states.iter().position(|&it| it == result).unwrap_or(0) as Element, rest.cloned())
            };
            let (states, rests) = std::iter::repeat_n(states.clone(), arity)
                .multi_cartesian_product()
                .map(cell)
                .unzip();
            Entry { states, rests }.tidied()
        };
        let entries = rows.arities().into_iter().enumerate().map(entry).collect_vec();
        let promises = states.iter().map(|&state| promises[state as usize].clone()).collect_vec();
        let name = |(state, promise): (usize, &Promise)| {
            let earlier =
                promises[..state].iter().filter(|other| name(other) == name(promise)).count();
            name(promise).to_owned() + &"'".repeat(earlier)
        };
        let elements = promises.iter().enumerate().map(name).collect();
        Ok(Promised { model: rows.model(egg, elements, &entries)?, promises })
    }
}

fn name(promise: &Promise) -> &'static str {
    match promise {
        Promise::Plain => "other",
        Promise::Found => "found",
        Promise::Marked => "marked",
        Promise::Commutes | Promise::Clear => "passable",
        Promise::Form(_) if promise.has_rest() => "hidden",
        Promise::Form(_) => "empty",
    }
}
