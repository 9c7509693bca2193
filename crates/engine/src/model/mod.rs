//! Finding finite models in which a claim fails. Small ones that can be said in words come first.

mod measure;
mod quotient;
mod search;

pub(crate) use quotient::quotient;

use crate::fuel::{Attempt, Fuel, GaveUp, OrGiveUp};
use crate::query::{Described, Family, Finding, Query};
use crate::theory::Theory;
use eacheck_algebra::{Algebra, Kind, Signature, Term, Universe};
use eacheck_evidence::{Interpretation, Model, Prefixing, Tables, reachable};
use search::Goal;

/// As evidence, with the tables of the shapes over a universe that may be smaller.
pub(crate) fn record(
    model: Described,
    algebra: &Algebra,
    signature: &Signature,
    universe: &Universe,
) -> Option<Model> {
    let table = |shape: Term| {
        let operator = signature.shapes.get_index_of(&shape)?;
        Some((algebra.show(&shape), model.tables.operations[operator].clone()))
    };
    let operations =
        algebra.shapes(universe).ok()?.into_iter().map(table).collect::<Option<_>>()?;
    Some(Model { reason: model.reason, elements: model.elements, operations })
}

/// A model that counts or orders generators, and that keeps the two sides of the query apart.
pub(crate) fn measure(theory: &Theory, query: &Query, fuel: &mut Fuel) -> Attempt<Finding> {
    let (algebra, signature, other) = (query.algebra, &theory.signature, query.whole()?);
    let one = &match &query.sought {
        Family::Without(variable) => return always_mentions(theory, other, variable, fuel),
        Family::Filled { form, .. } => form.fill(std::slice::from_ref(&algebra.empty)),
        family => family.term().clone(),
    };
    if !one.is_concrete() || !other.is_concrete() {
        return Err(GaveUp::NothingFound);
    }
    let terms = [signature.encode(one).or_give_up()?, signature.encode(other).or_give_up()?];
    let values = |tables: &Tables| terms.each_ref().map(|term| tables.value(term, &[]));
    let differ = |tables: &Tables| values(tables)[0] != values(tables)[1];
    let assignment = if !matches!(query.sought, Family::One(_)) {
        let prefixing = Prefixing::new(algebra, signature, one).or_give_up()?;
        let is_apart = |tables: &Tables| {
            prefixing
                .relation(tables)
                .is_some_and(|it| it.iter().all(|&(_, whole)| whole != values(tables)[1]))
        };
        // The parts of the whole are the likeliest residuals, and rule out most actions early.
        let parts = other.subterms().filter(|it| it.kind() == Kind::Eff);
        let rests = parts
            .flat_map(|it| [it.clone(), it.shape().fill(&vec![algebra.empty.clone(); it.arity()])]);
        let joined = rests
            .chain([algebra.empty.clone()])
            .filter_map(|it| signature.encode(&algebra.concat(one, &it).ok()??));
        let all = [&terms[..], &joined.take(64).collect::<Vec<_>>()].concat();
        let early = |tables: &Tables| {
            differ(tables) && all[2..].iter().all(|it| tables.value(it, &[]) != values(tables)[1])
        };
        search::search(theory, &Goal { terms: &all, early: &early, finally: &is_apart }, fuel)
    } else {
        search::search(theory, &Goal { terms: &terms, early: &differ, finally: &|_| true }, fuel)
    }
    .or_give_up()?;
    let (measure, elements) = assignment.describe(algebra, signature);
    let [first, second] = values(&assignment.tables).map(|value| &elements[value as usize]);
    let (one, other) = (algebra.show(one), algebra.show(other));
    let reason = match query.sought {
        Family::Filled { .. } | Family::Prefixed(_) => format!(
            "no rule changes {measure}: that is {second} for {other}, but not for any effect that starts with {one}"
        ),
        _ => {
            format!("no rule changes {measure}: that is {first} for {one} and {second} for {other}")
        }
    };
    Ok(Finding::Refuted(Described { tables: assignment.tables, elements, reason }))
}

/// A model in which no effect without `variable` has the value of `effect`.
fn always_mentions(
    theory: &Theory,
    effect: &Term,
    variable: &Term,
    fuel: &mut Fuel,
) -> Attempt<Finding> {
    let operator = theory.signature.shapes.get_index_of(variable).or_give_up()?;
    let terms = [theory.signature.encode(effect).or_give_up()?];
    let is_apart = |tables: &Tables| {
        let values = values_without(operator, &theory.signature.arities, tables);
        values.is_some_and(|it| !it.contains(&tables.value(&terms[0], &[])))
    };
    let goal =
        Goal { terms: &terms, early: &|it| it.value(&terms[0], &[]) != 0, finally: &is_apart };
    search::search(theory, &goal, fuel).map(|_| Finding::No).or_give_up()
}

/// The values of the effects in which `unused` does not occur.
fn values_without(
    unused: usize,
    arities: &[usize],
    model: &impl Interpretation,
) -> Option<indexmap::IndexSet<u32>> {
    reachable(arities, |operator, args: &[&u32]| {
        (operator != unused)
            .then(|| model.apply(operator, &args.iter().map(|it| **it).collect::<Vec<_>>()))
    })
}
