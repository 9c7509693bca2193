//! A model as small tables.

use crate::block::Block;
use eacheck_evidence::show::CASE;
use eacheck_evidence::{Element, Model};
use indexmap::IndexMap;
use itertools::Itertools;

/// A table with more entries than this is only counted. JSON has them all.
const ENTRIES: usize = 256;

/// What a table has where an operator is undefined.
pub(super) const UNDEFINED: Element = Element::MAX;

pub(crate) fn tables(model: &Model) -> Vec<Block> {
    operations(&model.elements, &model.operations.clone().into_iter().collect_vec())
}

/// The constants by their values, then a table for each operator. Those with one table share it.
pub(super) fn operations(elements: &[String], all: &[(String, Vec<Element>)]) -> Vec<Block> {
    let mut shared: IndexMap<&[Element], Vec<&str>> = IndexMap::new();
    for (operator, table) in all {
        shared.entry(table).or_default().push(operator);
    }
    let (constants, others): (Vec<_>, Vec<_>) =
        shared.into_iter().partition(|(table, _)| table.len() == 1);
    let values = constants.iter().sorted().map(|(table, constants)| {
        format!(
            "{} is the value of {}.",
            name(elements, table[0]),
            constants.join(separator(constants))
        )
    });
    let tables = others.iter().flat_map(|(table, operators)| {
        let alike = (operators.len() > 1).then(|| {
            Block::Paragraph(format!("So too for {}.", operators[1..].join(separator(operators))))
        });
        // A long heading would push the columns apart.
        let (operator, case) = operators[0].split_once(CASE).unwrap_or((operators[0], ""));
        let case = (!case.is_empty()).then(|| Block::Paragraph(format!("With {case}:")));
        case.into_iter().chain([operation(elements, operator, table)]).chain(alike)
    });
    std::iter::once(Block::Items(values.collect())).chain(tables).collect()
}

fn name(elements: &[String], element: Element) -> String {
    elements.get(element as usize).map_or("-".into(), String::clone)
}

/// A case may have commas of its own.
fn separator(operators: &[&str]) -> &'static str {
    if operators.iter().any(|operator| operator.contains(CASE)) { "; " } else { ", " }
}

/// A column for each value of the last argument, and a row for each choice of the others.
fn operation(elements: &[String], operator: &str, table: &[Element]) -> Block {
    let size = elements.len();
    if table.len() > ENTRIES || size < 2 {
        return Block::Paragraph(format!("The table of {operator} has {} entries.", table.len()));
    }
    let earlier = table.len().ilog(size).saturating_sub(1) as usize;
    let choices = std::iter::repeat_n(elements, earlier).multi_cartesian_product();
    let row = |(choice, values): (Vec<&String>, &[Element])| {
        let heading = if choice.is_empty() { "gives".into() } else { choice.iter().join(", ") };
        let values = values.iter().map(|&value| name(elements, value));
        std::iter::once(heading).chain(values).collect()
    };
    let head = std::iter::once(operator.to_owned()).chain(elements.iter().cloned()).collect();
    Block::Table(std::iter::once(head).chain(choices.zip(table.chunks(size)).map(row)).collect())
}
