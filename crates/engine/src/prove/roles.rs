//! Guessing the three states that sets, multisets and rows have. An effect is read from the left: it is
//! *found*, *blocked* or *clear*, after its first generator that is not clear.

use super::egg::Egg;
use super::promises::{Promise, Promised};
use super::sample::Sample;
use super::search::Found;
use super::subject::{Front, Subject};
use super::tables::Row;
use crate::fuel::{GaveUp, OrGiveUp};
use crate::oracle::{Depth, Oracle};
use crate::theory::{Tables, reachable};
use eacheck_algebra::{Concat, Term};
use eacheck_evidence::logic::statements::single;
use eacheck_evidence::logic::{Branch, Entry, World, rest_of_argument, unknown};
use eacheck_evidence::symbolic::{Pattern, Symbol};
use eacheck_evidence::{Element, ROLE_STATES};
use itertools::Itertools;

const CLEAR: Element = 0;
const FOUND: Element = 1;
const BLOCKED: Element = 2;

/// The fuel for guessing a role, beside its questions.
const ROLE_PRICE: usize = 1_000;
/// A generator with more effects in it has too large a table.
const ARITY: usize = 6;

/// What a generator does to a search for `L` from the left.
enum Role {
    /// `⌈L⌉ ⊙ residual` is the generator.
    Found {
        residual: Pattern,
    },
    /// `L` commutes with it.
    Clear,
    /// The search goes on in its arguments, as it does in `concat` and in a cell of a row.
    Passes,
    Blocked,
}

pub(super) fn guess(egg: &mut Egg, subject: &Subject, front: &Front) -> Found<Promised> {
    let rows = &subject.rows;
    if !front.is_context || rows.arities().iter().any(|&arity| arity > ARITY) {
        return Err(GaveUp::NothingFound.into());
    }
    let roles: Vec<Role> = rows.all.iter().map(|row| role(egg, row)).try_collect()?;
    let apply = |row: usize, states: &[&Element]| {
        rows.all[row]
            .is_possible
            .then(|| state(&roles[row], &states.iter().map(|it| **it).collect_vec()))
    };
    // A rule need not keep a state that no effect has.
    let states = reachable(&rows.arities(), apply).or_give_up()?.into_iter().sorted().collect_vec();
    let entry = |(row, role): (&Row, &Role)| {
        let choices =
            std::iter::repeat_n(states.clone(), row.places.len()).multi_cartesian_product();
        let cell = |choice: Vec<Element>| {
            let number = states.iter().position(|&it| it == state(role, &choice)).unwrap_or(0);
            (number as Element, rest(row, role, &choice))
        };
        let (states, rests) = choices.map(cell).unzip();
        Entry { states, rests }.tidied()
    };
    let entries = rows.all.iter().zip(&roles).map(entry).collect_vec();
    let operations = entries.iter().map(|entry| entry.states.clone()).collect();
    rows.are_kept_by(egg, &Tables { size: states.len(), operations }).then_some(()).or_give_up()?;
    let has_concat = egg.algebra.cases().is_empty();
    let promise = |&state: &Element| match state {
        FOUND => Promise::Found,
        CLEAR if has_concat => Promise::Commutes,
        _ => Promise::Plain,
    };
    let elements = states.iter().map(|&state| ROLE_STATES[state as usize].into()).collect();
    Ok(Promised {
        model: rows.model(egg, elements, &entries)?,
        promises: states.iter().map(promise).collect(),
    })
}

fn state(role: &Role, arguments: &[Element]) -> Element {
    match role {
        Role::Found { .. } => FOUND,
        Role::Clear => CLEAR,
        Role::Passes => arguments.iter().copied().find(|&it| it != CLEAR).unwrap_or(CLEAR),
        Role::Blocked => BLOCKED,
    }
}

/// δ puts the residual of the first found generator in its place.
fn rest(row: &Row, role: &Role, arguments: &[Element]) -> Option<Pattern> {
    if let Role::Found { residual } = role {
        return Some(residual.clone());
    }
    let first =
        arguments.iter().position(|&it| it == FOUND).filter(|_| state(role, arguments) == FOUND)?;
    Some(row.with_rests_at(&[first]))
}

impl Row {
    /// Its effect, with δ of each of these effects in it for that effect.
    pub(super) fn with_rests_at(&self, effects: &[usize]) -> Pattern {
        let changed = |(place, argument): (usize, &Pattern)| match effects
            .iter()
            .any(|&it| self.places[it] == place)
        {
            true => Pattern::Unknown(rest_of_argument(place)),
            false => argument.clone(),
        };
        let root = self.effect.root().cloned().unwrap_or(Symbol::Undefined);
        Pattern::node(root, self.effect.inner().iter().enumerate().map(changed))
    }
}

fn role(egg: &mut Egg, row: &Row) -> Found<Role> {
    egg.fuel.spend(ROLE_PRICE)?;
    let (algebra, world) = (egg.algebra, World::new(egg.algebra, &[]));
    let branch = Branch::new(&world, &row.literals);
    let effects = [&single(algebra, &unknown("L")), &row.effect].map(|it| branch.evaluate(it));
    let sample = Sample::new(&branch, &effects);
    let [single, generator] = effects.each_ref().map(|it| sample.particular(it));
    let (single, generator) = single.zip(generator).or_give_up()?;
    if !row.is_possible || algebra.is_concat(&generator) {
        return Ok(Role::Passes);
    }
    Ok(egg.ask(&sample.order(), &[&single, &generator], |oracle| {
        let residual = oracle.residual(&single, &generator, Depth::Glance).ok().flatten();
        Ok(match residual.and_then(|residual| sample.pattern(&residual)) {
            Some(residual) => Role::Found { residual },
            None => other_role(oracle, &single, &generator),
        })
    })?)
}

fn other_role(oracle: &mut Oracle, single: &Term, generator: &Term) -> Role {
    let algebra = oracle.algebra();
    let mut agree = |left: &Term, right: &Term| match (algebra.reduce(left), algebra.reduce(right))
    {
        (Ok(Some(left)), Ok(Some(right))) => {
            oracle.equivalent(&left, &right, Depth::Glance) == Ok(true)
        }
        _ => false,
    };
    let has_concat = matches!(algebra.concat, Concat::Constructor(_));
    let in_front = Term::call(single, generator);
    let around = |rest: Term| generator.template().fill(&[rest]);
    if let Ok(rest) = generator.effects().exactly_one()
        && agree(&around(Term::call(single, rest)), &in_front)
        && (!has_concat || agree(generator, &Term::call(&around(algebra.empty.clone()), rest)))
    {
        return Role::Passes;
    }
    if has_concat && agree(&Term::call(generator, single), &in_front) {
        Role::Clear
    } else {
        Role::Blocked
    }
}
