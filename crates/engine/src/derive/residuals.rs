//! The effects `c` with `part ⊙ c ~ whole`, where the class of `whole` cannot be listed.

use super::deriver::Deriver;
use super::knowledge::Knowledge;
use crate::fuel::{Attempt, Budget, Fuel, GaveUp, OrGiveUp};
use crate::graph::{Class, Graph, Growth, Table};
use crate::query::{Family, Finding, Query};
use crate::theory::{Pattern, Presentation};
use eacheck_algebra::Term;
use itertools::Itertools;

/// A residual of an effect that has too many factors to list: each generator of `part` is moved
/// to the front past one neighbour at a time.
pub(crate) fn by_swaps(knowledge: &Knowledge, query: &Query, fuel: &mut Fuel) -> Attempt<Finding> {
    let Family::Filled { form, hole } = &query.sought else { return Err(GaveUp::NothingFound) };
    let encoding = knowledge.faithful(fuel.limits());
    let Presentation { operators, rewrites } = encoding.presentation();
    let deriver = Deriver { operators, rewrites, detour: 0 };
    let form = encoding.encode(form).or_give_up()?;
    let whole = encoding.encode(query.whole()?).or_give_up()?;
    let ((wanted, open_end), (mut cells, end)) = (cells_of(&form), cells_of(&whole));
    if *open_end != Pattern::Variable(*hole) {
        return Err(GaveUp::NothingFound);
    }
    for cell in wanted {
        let place = cells.iter().position(|&other| other == cell).or_give_up()?;
        for &other in cells[..place].iter().unique() {
            let [left, right] =
                [[other, cell], [cell, other]].map(|pair| row(&pair, &Pattern::Variable(0)));
            fuel.part(Budget::SHORT_DERIVATION, |fuel| deriver.derives(&left, &right, fuel))?;
        }
        cells.remove(place);
    }
    Finding::some(vec![encoding.decode(&row(&cells, end))])
}

/// The unary operators at the root of a term, and what is under them.
fn cells_of(mut term: &Pattern) -> (Vec<u32>, &Pattern) {
    let mut cells = Vec::new();
    while let Pattern::Apply(operator, args) = term
        && let [rest] = &args[..]
    {
        cells.push(*operator);
        term = rest;
    }
    (cells, term)
}

fn row(cells: &[u32], end: &Pattern) -> Pattern {
    cells.iter().rev().fold(end.clone(), |rest, &cell| Pattern::Apply(cell, vec![rest]))
}

/// Fillers that show up when the target and some likely members grow under a cap.
pub(super) fn by_guessing(
    knowledge: &Knowledge,
    query: &Query,
    fuel: &mut Fuel,
) -> Attempt<Finding> {
    let (algebra, theory, whole) = (query.algebra, &knowledge.theory, query.whole()?);
    let (encoding, guesses) =
        (knowledge.faithful(fuel.limits()), fuel.limits().allows(Budget::GUESSES));
    let presentation = encoding.presentation();
    let member = |filler: &Term| encoding.encode(&query.sought.member(algebra, filler)?);
    let table = Table::new(&presentation.operators);
    let mut graph = Graph::new(&table);
    let target = graph.add_pattern(&encoding.encode(whole).or_give_up()?, &[]);
    let generators = theory.signature.shapes.iter().filter(|it| it.arity() == 0).take(guesses / 8);
    let is_long = fuel.left() > fuel.limits().allows(Budget::SHORT_DERIVATION);
    let inverses = generators.filter_map(|it| algebra.concat(it, whole).ok()?).filter(|_| is_long);
    let likely = [algebra.empty.clone(), whole.clone()].into_iter().chain(inverses).collect_vec();
    for term in likely.iter().flat_map(|filler| [encoding.encode(filler), member(filler)]).flatten()
    {
        graph.add_pattern(&term, &[]);
    }
    let detour = algebra.size(query.sought.term()) + theory.detour;
    for growth in Growth::rising(algebra.size(whole), detour) {
        let saturation = graph.saturate(&presentation.rewrites, growth, None, fuel);
        let smallest = graph.classes().into_iter().take(guesses);
        let fillers =
            smallest.map(|(_, id)| encoding.decode(&graph.representative(Class::Fresh(id))));
        let fits = |filler: &Term| {
            member(filler).and_then(|it| graph.class_of(&it)) == Some(graph.find(target))
        };
        let found = fillers.chain(likely.iter().cloned()).filter(fits).unique().collect_vec();
        if !found.is_empty() {
            return Finding::some(found);
        }
        saturation?;
    }
    Err(GaveUp::NothingFound)
}
