//! The model that a complete class gives: its factors and one element for all else, with the
//! elements merged that no context tells apart.

use super::grammar::Grammar;
use crate::classes::Closure;
use crate::fuel::{Attempt, Budget, Fuel, GaveUp, OrGiveUp};
use crate::graph::View;
use crate::query::{Described, Family, Finding, Query};
use crate::theory::Theory;
use crate::theory::{Interpretation, Prefixing, Tables};
use eacheck_algebra::{Algebra, Signature, Term};
use eacheck_evidence::Element;
use indexmap::IndexSet;
use itertools::Itertools;

pub(crate) fn quotient(theory: &Theory, query: &Query, fuel: &mut Fuel) -> Attempt<Finding> {
    let (algebra, whole) = (query.algebra, query.whole()?);
    let mut around = |center, other: Family| around(algebra, theory, center, &other, fuel);
    let model = match &query.sought {
        Family::One(effect) => {
            let one = around(whole, query.sought.clone());
            match (one, around(effect, query.target.clone())) {
                (Ok(one), Ok(other)) => {
                    std::cmp::min_by_key(one, other, |model| model.elements.len())
                }
                (one, other) => one.or(other)?,
            }
        }
        family => around(whole, family.clone())?,
    };
    Ok(Finding::Refuted(model))
}

/// A model in which the class of `center` is an element by itself, if no member of `others` is in
/// that class.
fn around(
    algebra: &Algebra,
    theory: &Theory,
    center: &Term,
    others: &Family,
    fuel: &mut Fuel,
) -> Attempt<Described> {
    let (signature, mut closure) = (&theory.signature, Closure::new(&theory.trees));
    let class = closure.class_of(
        &theory.as_trees().encode(center).or_give_up()?,
        &theory.trees,
        Budget::COMPLETE_CLASS,
        fuel,
    )?;
    let factors = closure.table.factors(class);
    let arities = &signature.arities;
    let unmerged = tabulate(
        &factors,
        factors.overflow() + 1,
        arities,
        |element| element,
        |element| element,
        fuel,
    )?;
    let blocks = coarsest_blocks(&unmerged, arities);
    let firsts = (0..).zip(&blocks).unique_by(|(_, block)| **block);
    let members = firsts.map(|(element, _)| element).collect_vec();
    let size = members.len() as Element;
    let (into, back) = (|block| members[block as usize], |element| blocks[element as usize]);
    let tables = tabulate(&factors, size, arities, into, back, fuel)?;
    // What is found must be cheap enough for the checker of evidence, at any effort.
    let evaluations =
        theory.axioms.iter().map(|axiom| members.len().saturating_pow(axiom.variables as u32));
    if evaluations.fold(0, usize::saturating_add) > eacheck_evidence::invariant::MODEL_EVALUATIONS {
        return Err(GaveUp::NothingFound);
    }

    let relation = kept_apart(algebra, signature, &tables, others)?;
    let name = |&member: &Element| {
        if blocks[member as usize] == blocks[factors.overflow() as usize] {
            return "any other".into();
        }
        let smallest = factors.table.representative(factors.classes[member as usize]);
        algebra.show(&theory.as_trees().decode(&smallest))
    };
    let reason = format!(
        "the rules, run both ways from {}, come to rest, and nothing that they reach {relation} {} (a model of {size} elements)",
        algebra.show(center),
        algebra.show(others.term())
    );
    Ok(Described {
        tables,
        elements: members.iter().map(name).collect(),
        reason,
        is_tabular: false,
    })
}

/// How the center would relate to one of `others`, in words, if the tables show that it does not.
/// The center is the first factor, so its value is 0.
fn kept_apart(
    algebra: &Algebra,
    signature: &Signature,
    tables: &Tables,
    others: &Family,
) -> Attempt<&'static str> {
    let (is_apart, relation) = match others {
        Family::One(other) => {
            (tables.value(&signature.encode(other).or_give_up()?, &[]) != 0, "is")
        }
        Family::Filled { .. } => {
            let grammar = Grammar::of(others, algebra, signature).or_give_up()?;
            (!grammar.values(tables)[0], "has the form")
        }
        Family::Prefixed(part) => {
            let relation = Prefixing::new(algebra, signature, part)
                .and_then(|prefixing| prefixing.relation(tables));
            (relation.or_give_up()?.iter().all(|pair| pair.1 != 0), "starts with")
        }
        Family::Without(_) => return Err(GaveUp::NothingFound),
    };
    if is_apart { Ok(relation) } else { Err(GaveUp::NothingFound) }
}

/// Dense tables for `size` elements, which `into` and `back` relate to those of `view`.
fn tabulate(
    view: &View,
    size: Element,
    arities: &[usize],
    into: impl Fn(Element) -> Element,
    back: impl Fn(Element) -> Element,
    fuel: &Fuel,
) -> Attempt<Tables> {
    let rows = arities.iter().map(|&arity| (size as usize).saturating_pow(arity as u32));
    if rows.fold(0, usize::saturating_add) > fuel.limits().allows(Budget::TABLE_ROWS) {
        return Err(GaveUp::out_of(Budget::TABLE_ROWS));
    }
    let table = |(operator, &arity): (usize, &usize)| {
        let choices = std::iter::repeat_n((0..size).map(&into).collect_vec(), arity)
            .multi_cartesian_product();
        choices.map(|args| back(view.apply(operator, &args))).collect()
    };
    Ok(Tables { size: size as usize, operations: arities.iter().enumerate().map(table).collect() })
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
        let refined = behaviours
            .into_iter()
            .map(|behaviour| distinct.insert_full(behaviour).0 as Element)
            .collect_vec();
        if refined == blocks {
            return blocks;
        }
        blocks = refined;
    }
}
