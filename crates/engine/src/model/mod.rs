//! Finding finite models in which a claim fails. Small ones that can be said in words come first.

mod measure;
mod quotient;
mod search;

pub(crate) use quotient::quotient;

use crate::oracle::Inquiry;
use eacheck_algebra::{Algebra, Kind, Signature, Term, Universe};
use eacheck_evidence::{Conclusion, Interpretation, Model, Prefixing, Tables, reachable};
use search::Goal;

/// A model over the signature of a theory.
pub(crate) struct Found {
    tables: Tables,
    elements: Vec<String>,
    reason: String,
}

impl Found {
    /// As evidence, with the tables of the shapes over a universe that may be smaller.
    pub fn record(
        self,
        algebra: &Algebra,
        signature: &Signature,
        universe: &Universe,
    ) -> Option<Model> {
        let table = |shape: Term| {
            Some((
                algebra.show(&shape),
                self.tables.operations[signature.shapes.get_index_of(&shape)?].clone(),
            ))
        };
        let operations =
            algebra.shapes(universe).ok()?.into_iter().map(table).collect::<Option<_>>()?;
        Some(Model { reason: self.reason, elements: self.elements, operations })
    }
}

/// A model that counts or orders generators, and in which `conclusion` fails.
pub(crate) fn measure(inquiry: &mut Inquiry, conclusion: &Conclusion<Term>) -> Option<Found> {
    let (algebra, theory) = (inquiry.algebra, inquiry.workspace.theory.clone());
    let signature = &theory.signature;
    let [one, other] = conclusion.effects()[..] else { return None };
    (one.is_concrete() && other.is_concrete()).then_some(())?;
    let terms = [signature.encode(one)?, signature.encode(other)?];
    let values = |tables: &Tables| terms.each_ref().map(|term| tables.value(term, &[]));
    let differ = |tables: &Tables| values(tables)[0] != values(tables)[1];
    let assignment = if let Conclusion::Subeffect { .. } = conclusion {
        let prefixing = Prefixing::new(algebra, signature, one)?;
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
        search::search(inquiry, &Goal { terms: &all, early: &early, finally: &is_apart })
    } else {
        search::search(inquiry, &Goal { terms: &terms, early: &differ, finally: &|_| true })
    }?;
    let (measure, elements) = assignment.describe(algebra, signature);
    let [first, second] = values(&assignment.tables).map(|value| &elements[value as usize]);
    let (one, other) = (algebra.show(one), algebra.show(other));
    let reason = match conclusion {
        Conclusion::Subeffect { .. } => format!(
            "no rule changes {measure}: that is {second} for {other}, but not for any effect that starts with {one}"
        ),
        _ => {
            format!("no rule changes {measure}: that is {first} for {one} and {second} for {other}")
        }
    };
    Some(Found { tables: assignment.tables, elements, reason })
}

/// Whether no effect without `variable` is equivalent to `effect`, if a model can tell.
pub(crate) fn always_mentions(
    inquiry: &mut Inquiry,
    effect: &Term,
    variable: &Term,
) -> Option<bool> {
    let theory = inquiry.workspace.theory.clone();
    let operator = theory.signature.shapes.get_index_of(variable)?;
    if let Some(class) = inquiry.class_of(effect) {
        let factors = inquiry.workspace.closure.table.factors(class);
        return values_without(operator, &factors.table.operators.arities, &factors)
            .map(|it| !it.contains(&0));
    }
    let terms = [theory.signature.encode(effect)?];
    let is_apart = |tables: &Tables| {
        let values = values_without(operator, &theory.signature.arities, tables);
        values.is_some_and(|it| !it.contains(&tables.value(&terms[0], &[])))
    };
    search::search(
        inquiry,
        &Goal { terms: &terms, early: &|it| it.value(&terms[0], &[]) != 0, finally: &is_apart },
    )
    .map(|_| true)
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
