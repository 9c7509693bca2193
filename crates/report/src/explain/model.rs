//! A model as small tables.

use crate::block::Block;
use eacheck_evidence::{Element, Model};
use indexmap::IndexMap;
use itertools::Itertools;

/// A table with more entries than this is only counted. JSON has them all.
const ENTRIES: usize = 256;

/// The constants by their values, then a table for each operator. Those with one table share it.
pub(crate) fn tables(model: &Model) -> Vec<Block> {
    let mut shared: IndexMap<&[Element], Vec<&str>> = IndexMap::new();
    for (operator, table) in &model.operations {
        shared.entry(table).or_default().push(operator);
    }
    let name = |element: Element| model.elements.get(element as usize).cloned().unwrap_or_default();
    let (constants, others): (Vec<_>, Vec<_>) =
        shared.into_iter().partition(|(table, _)| table.len() == 1);
    let values = constants.iter().sorted().map(|(table, constants)| {
        format!("{} is the value of {}.", name(table[0]), constants.join(", "))
    });
    let tables = others.iter().flat_map(|(table, operators)| {
        let alike = (operators.len() > 1)
            .then(|| Block::Paragraph(format!("So too for {}.", operators[1..].join(", "))));
        std::iter::once(operation(model, operators[0], table)).chain(alike)
    });
    std::iter::once(Block::Items(values.collect())).chain(tables).collect()
}

/// A column for each value of the last argument, and a row for each choice of the others.
fn operation(model: &Model, operator: &str, table: &[Element]) -> Block {
    let size = model.elements.len();
    if table.len() > ENTRIES || size < 2 {
        return Block::Paragraph(format!("The table of {operator} has {} entries.", table.len()));
    }
    let earlier = table.len().ilog(size).saturating_sub(1) as usize;
    let choices = std::iter::repeat_n(&model.elements, earlier).multi_cartesian_product();
    let row = |(choice, values): (Vec<&String>, &[Element])| {
        let heading = if choice.is_empty() { "gives".into() } else { choice.iter().join(", ") };
        let values = values.iter().filter_map(|&value| model.elements.get(value as usize).cloned());
        std::iter::once(heading).chain(values).collect()
    };
    let head = std::iter::once(operator.to_owned()).chain(model.elements.iter().cloned()).collect();
    Block::Table(std::iter::once(head).chain(choices.zip(table.chunks(size)).map(row)).collect())
}
