//! One residual of a long row or union, by swapping neighbours.

use super::deriver::Deriver;
use super::knowledge::Knowledge;
use crate::fuel::{Attempt, Budget, Fuel, GaveUp, OrGiveUp};
use crate::query::{Family, Finding, Query};
use crate::theory::{Pattern, Presentation};
use itertools::Itertools;

/// A residual of an effect that has too many factors to list: each generator of `part` is moved
/// to the front past one neighbour at a time.
pub(crate) fn by_swaps(knowledge: &Knowledge, query: &Query, fuel: &mut Fuel) -> Attempt<Finding> {
    let Family::Filled { form, hole } = &query.sought else { return Err(GaveUp::NothingFound) };
    let encoding = knowledge.faithful(fuel.limits());
    let Presentation { operators, rewrites } = encoding.presentation();
    let deriver = Deriver::new(operators, rewrites, 0);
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
    Ok(Finding::some(vec![encoding.decode(&row(&cells, end))]))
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
