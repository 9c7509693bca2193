//! Building the case tree of a goal. It is split only where a table or a refutation needs that.

use crate::fuel::{Attempt, Fuel, GaveUp};
use eacheck_evidence::invariant::MODEL_EVALUATIONS;
use eacheck_evidence::invariant::{Clause, Demand, Goal, Leaf, TablesByCase, Values};
use eacheck_evidence::symbolic::{Case, Cases, Question, Unsettled};

/// The fuel for looking at one case.
pub(super) const CASE_PRICE: usize = 200;
/// The most answers "yes" on the way to a leaf, so that a report stays within what JSON readers nest.
const DEPTH: usize = 24;

/// The cases in which `values` meet `goal`.
pub(super) fn proof(
    goal: &Goal,
    case: &Case,
    values: &Values,
    fuel: &mut Fuel,
) -> Attempt<Cases<Leaf>> {
    let (setting, budget) = (goal.setting, &mut { MODEL_EVALUATIONS });
    let tree = match values {
        Values::Model(model) => split(goal, case, &model.tables, fuel, &mut |demand, _| {
            model.meets(demand, setting, budget).is_ok()
        }),
        Values::Stack(stack) => split(goal, case, &stack.tables, fuel, &mut |demand, _| {
            stack.features().meets(demand, setting, budget).is_ok()
        }),
    }?;
    if depth(&tree) > DEPTH { Err(GaveUp::NothingFound) } else { Ok(tree) }
}

fn depth(tree: &Cases<Leaf>) -> usize {
    tree.when.iter().map(|(_, yes)| 1 + depth(yes)).max().unwrap_or(0)
}

/// Splits `case` until `tables` have an entry for each constructor of `goal`. `is_met` is asked about
/// each demand. If it says no and the case cannot be refuted, it is asked again, as a last resort.
pub(super) fn split<'t, T>(
    goal: &Goal,
    case: &Case,
    tables: &'t TablesByCase<T>,
    fuel: &mut Fuel,
    is_met: &mut dyn FnMut(&Demand<&'t T>, bool) -> bool,
) -> Attempt<Cases<Leaf>> {
    fuel.spend(CASE_PRICE)?;
    match goal.demand(case, tables) {
        Ok(demand) if is_met(&demand, false) => Ok(Cases::leaf(Leaf::Met)),
        Ok(demand) => match refutation(goal, case, fuel)? {
            Some(tree) => Ok(tree),
            None if is_met(&demand, true) => Ok(Cases::leaf(Leaf::Met)),
            None => Err(GaveUp::NothingFound),
        },
        Err(Unsettled::Open(question)) => {
            let [yes, no] = parts(case, &question)?;
            let yes = split(goal, &yes, tables, fuel, is_met)?;
            Ok(Cases::split(question, yes, split(goal, &no, tables, fuel, is_met)?))
        }
        Err(Unsettled::Refused(_)) => Err(GaveUp::NothingFound),
    }
}

/// The two parts of a case. The solver forgets an equation like `x = List x`, and would ask again.
fn parts(case: &Case, question: &Question) -> Attempt<[Case; 2]> {
    let yes = case.with(question, true);
    if yes.answer(question).is_none() {
        return Err(GaveUp::NothingFound);
    }
    Ok([yes, case.with(question, false)])
}

/// A tree that shows `case` impossible by the guards and the language, if there is one.
pub(super) fn refutation(
    goal: &Goal,
    case: &Case,
    fuel: &mut Fuel,
) -> Attempt<Option<Cases<Leaf>>> {
    let clauses = goal.clauses(case);
    fuel.spend(CASE_PRICE + 10 * clauses.iter().map(|it| it.answers.len()).sum::<usize>())?;
    if goal.is_impossible(case) {
        return Ok(Some(Cases::leaf(Leaf::Impossible)));
    }
    let Some((question, answer)) = clauses.iter().find_map(|clause| open_answer(clause, case))
    else {
        return Ok(None);
    };
    // The answer that satisfies the clause is the likelier to be possible, which ends the search.
    let Ok([yes, no]) = parts(case, question) else { return Ok(None) };
    let [first, second] = if *answer { [yes, no] } else { [no, yes] };
    let Some(first) = refutation(goal, &first, fuel)? else { return Ok(None) };
    let Some(second) = refutation(goal, &second, fuel)? else { return Ok(None) };
    let [yes, no] = if *answer { [first, second] } else { [second, first] };
    Ok(Some(Cases::split(question.clone(), yes, no)))
}

/// An answer that would make `clause` true, unless it is true already.
fn open_answer<'c>(clause: &'c Clause, case: &Case) -> Option<&'c (Question, bool)> {
    let mut open = None;
    for literal @ (question, answer) in &clause.answers {
        match case.answer(question) {
            Some(known) if known == *answer => return None,
            Some(_) => {}
            None => open = open.or(Some(literal)),
        }
    }
    open
}
