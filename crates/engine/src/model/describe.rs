//! A model in words, and as evidence.

use super::familiar::Actions;
use super::grammar::Grammar;
use crate::limits::Limits;
use crate::query::{Described, Family, Query};
use crate::theory::Tables;
use crate::theory::Theory;
use eacheck_algebra::{Algebra, Head, Kind, Signature, Term, Universe};
use eacheck_evidence::Model;
use itertools::Itertools;

/// As evidence, with the tables of the templates over a universe that may be smaller.
pub(crate) fn record(
    model: Described,
    algebra: &Algebra,
    signature: &Signature,
    universe: &Universe,
    limits: &Limits,
) -> Option<Model> {
    let Described { tables, elements, reason, is_tabular } = model;
    let table = |template: Term| {
        limits.check().ok()?;
        let operator = signature.templates.get_index_of(&template)?;
        Some((algebra.show(&template), tables.operations[operator].clone()))
    };
    let operations =
        algebra.templates(universe).ok()?.into_iter().map(table).collect::<Option<_>>()?;
    Some(Model { reason, elements, operations, tabular: is_tabular })
}

/// A familiar model in words, and any other by its tables.
pub(super) fn describe(
    theory: &Theory,
    query: &Query,
    grammars: &[Grammar; 2],
    model: Result<Actions, &Tables>,
) -> Described {
    let words = model.as_ref().ok().and_then(|it| it.describe(query, &theory.signature));
    let tables = model.map_or_else(Tables::clone, |actions| actions.tables(&theory.signature));
    let is_tabular = words.is_none();
    let (what, elements) = words.unwrap_or_else(|| {
        let numbers = (0..tables.size).map(|element| element.to_string()).collect();
        ("the value of an effect in these tables".into(), numbers)
    });
    let side = |(family, grammar): (&Family, &Grammar)| {
        let values = grammar.values(&tables).into_iter().zip(&elements);
        let values = values.filter(|(is_taken, _)| *is_taken).map(|(_, name)| name).join(" or ");
        let effects = in_words(query.algebra, family);
        match &*values {
            "yes" => format!("{effects} has it"),
            "no" => format!("{effects} lacks it"),
            _ => format!("for {effects} it is {values}"),
        }
    };
    let sides = [&query.sought, &query.target].into_iter().zip(grammars).map(side).join(", and ");
    let reason = format!("no rule changes {what}: {sides}");
    Described { tables, elements, reason, is_tabular }
}

fn in_words(algebra: &Algebra, family: &Family) -> String {
    let term = algebra.show(family.term());
    match family {
        Family::One(_) => term,
        Family::Filled { form, hole } => {
            let dots = Term::leaf(Head::Variable(Kind::Eff, "…".into()));
            format!("every effect {}", algebra.show(&form.substitute(&Term::any(*hole), &dots)))
        }
        Family::Prefixed(_) => format!("every effect that starts with {term}"),
        Family::Without(_) => format!("every effect without {term}"),
    }
}
