//! The model that a complete class gives: its factors and one element for all else, with the
//! elements merged that no context tells apart.

use super::Found;
use crate::closure::Closure;
use crate::oracle::Inquiry;
use crate::table::View;
use eacheck_algebra::Term;
use eacheck_evidence::{Conclusion, Element, Interpretation, Prefixing, Tables};
use indexmap::IndexSet;
use itertools::Itertools;

/// The most rows of one table before merging.
const ROWS: usize = 1 << 20;
/// The most evaluations that checking the merged model may take.
const EVALUATIONS: usize = 40_000_000;

pub(crate) fn quotient(inquiry: &mut Inquiry, conclusion: &Conclusion<Term>) -> Option<Found> {
    match conclusion {
        Conclusion::Equivalent { left, right } => {
            let models = [(right, left), (left, right)]
                .map(|(center, other)| around(inquiry, center, other, false));
            models.into_iter().flatten().min_by_key(|found| found.elements.len())
        }
        Conclusion::Subeffect { part, whole } => around(inquiry, whole, part, true),
        Conclusion::Defined { .. } => None,
    }
}

/// A model in which the class of `center` is an element by itself, if `other` is not in that
/// class or, with `as_prefix`, is not a subeffect of it.
fn around(inquiry: &mut Inquiry, center: &Term, other: &Term, as_prefix: bool) -> Option<Found> {
    let (algebra, theory) = (inquiry.algebra, &inquiry.workspace.theory);
    let (signature, mut closure) = (&theory.signature, Closure::new(&theory.trees));
    let class = closure.class_of(
        &signature.encode(center)?,
        &theory.trees,
        inquiry.limits,
        inquiry.spent,
    )?;
    let factors = closure.table.factors(class);
    let blocks = coarsest_blocks(
        &tabulate(&factors, factors.overflow() + 1, &signature.arities, |it| it, |it| it)?,
        &signature.arities,
    );
    let members = (0..)
        .zip(&blocks)
        .unique_by(|(_, block)| **block)
        .map(|(element, _)| element)
        .collect_vec();
    let size = members.len() as Element;
    let tables = tabulate(
        &factors,
        size,
        &signature.arities,
        |it| members[it as usize],
        |it| blocks[it as usize],
    )?;
    let evaluations =
        theory.axioms.iter().map(|it| members.len().saturating_pow(it.variables as u32));
    (evaluations.fold(0, usize::saturating_add) <= EVALUATIONS).then_some(())?;

    // The first factor is the center, so its block is 0.
    let (is_apart, relation) = match as_prefix {
        true => (
            Prefixing::new(algebra, signature, other)?
                .relation(&tables)?
                .iter()
                .all(|it| it.1 != 0),
            "starts with",
        ),
        false => (tables.value(&signature.encode(other)?, &[]) != 0, "is"),
    };
    let name =
        |&member: &Element| match blocks[member as usize] == blocks[factors.overflow() as usize] {
            true => "any other".into(),
            false => algebra.show(
                &theory
                    .as_trees()
                    .decode(&factors.table.representative(factors.classes[member as usize])),
            ),
        };
    let reason = format!(
        "the rules, run both ways from {}, come to rest, and nothing that they reach {relation} {} (a model of {size} elements)",
        algebra.show(center),
        algebra.show(other)
    );
    is_apart.then(|| Found { tables, elements: members.iter().map(name).collect(), reason })
}

/// Dense tables for `size` elements, which `into` and `back` relate to those of `view`.
fn tabulate(
    view: &View,
    size: Element,
    arities: &[usize],
    into: impl Fn(Element) -> Element,
    back: impl Fn(Element) -> Element,
) -> Option<Tables> {
    let rows = arities.iter().map(|&arity| (size as usize).saturating_pow(arity as u32));
    (rows.fold(0, usize::saturating_add) <= ROWS).then_some(())?;
    let table = |(operator, &arity): (usize, &usize)| {
        let choices = std::iter::repeat_n((0..size).map(&into).collect_vec(), arity)
            .multi_cartesian_product();
        choices.map(|args| back(view.apply(operator, &args))).collect()
    };
    Some(Tables {
        size: size as usize,
        operations: arities.iter().enumerate().map(table).collect(),
    })
}

/// The block of each element in the coarsest congruence that keeps element 0 alone.
fn coarsest_blocks(tables: &Tables, arities: &[usize]) -> Vec<Element> {
    let mut blocks = (0..tables.size).map(|element| Element::from(element != 0)).collect_vec();
    loop {
        let mut behaviours = blocks.iter().map(|&block| vec![block]).collect_vec();
        for (table, &arity) in tables.operations.iter().zip(arities) {
            for (place, (row, &result)) in
                (0..arity as u32).cartesian_product(table.iter().enumerate())
            {
                behaviours[row / tables.size.pow(place) % tables.size]
                    .push(blocks[result as usize]);
            }
        }
        let mut distinct = IndexSet::new();
        let refined =
            behaviours.into_iter().map(|it| distinct.insert_full(it).0 as Element).collect_vec();
        if refined == blocks {
            return blocks;
        }
        blocks = refined;
    }
}
