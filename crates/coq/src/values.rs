//! Finite models over the scope, cut down to the values that some effect has.

use crate::language::Exported;
use crate::script::Script;
use crate::text::{applied, list};
use eacheck_algebra::TooMany;
use eacheck_evidence::{Element, Interpretation, Tables, reachable};
use indexmap::IndexSet;
use itertools::Itertools;

/// Tables from the evidence, with the operator there for each operator of the scope.
pub struct Factor<'a> {
    pub tables: &'a Tables,
    pub operators: Vec<usize>,
}

/// The product of some models.
pub struct Values<'a> {
    arities: &'a [usize],
    factors: Vec<Factor<'a>>,
    pub elements: IndexSet<Vec<Element>>,
}

impl<'a> Values<'a> {
    pub fn new(arities: &'a [usize], factors: Vec<Factor<'a>>) -> Exported<Values<'a>> {
        let elements = reachable(arities, |operator, args| Some(apply(&factors, operator, args)));
        Ok(Values { arities, elements: elements.ok_or(TooMany)?, factors })
    }

    /// A table with an entry for each operator on each choice of values.
    pub fn table(
        &self,
        entry: &impl Fn(usize, &[&Vec<Element>]) -> Exported<String>,
    ) -> Exported<String> {
        let tables = (0..self.arities.len()).map(|operator| self.rows(operator, &[], entry));
        Ok(rows(tables.try_collect()?))
    }

    fn rows(
        &self,
        operator: usize,
        args: &[&Vec<Element>],
        entry: &impl Fn(usize, &[&Vec<Element>]) -> Exported<String>,
    ) -> Exported<String> {
        if args.len() == self.arities[operator] {
            return Ok(applied("Entry", [entry(operator, args)?]));
        }
        let longer =
            self.elements.iter().map(|next| self.rows(operator, &[args, &[next]].concat(), entry));
        Ok(rows(longer.try_collect()?))
    }
}

fn apply(factors: &[Factor], operator: usize, args: &[&Vec<Element>]) -> Vec<Element> {
    let component = |(place, factor): (usize, &Factor)| {
        let args = args.iter().map(|arg| arg[place]).collect_vec();
        factor.tables.apply(factor.operators[operator], &args)
    };
    factors.iter().enumerate().map(component).collect()
}

/// One entry stands for rows that all have just that.
fn rows(rows: Vec<String>) -> String {
    match rows.iter().all_equal_value() {
        Ok(entry) if entry.starts_with("Entry") => entry.clone(),
        _ => format!("Rows {}", list(rows)),
    }
}

impl Script<'_> {
    pub fn model(&mut self, values: &Values) -> Exported<String> {
        let tables = values.table(&|operator, args| {
            let value = values.elements.get_index_of(&apply(&values.factors, operator, args));
            Ok(value.unwrap_or_default().to_string())
        })?;
        Ok(self.define(
            "model",
            applied("Model", [values.elements.len().saturating_sub(1).to_string(), tables]),
        ))
    }

    pub fn product(&mut self, factors: Vec<Factor>) -> Exported<String> {
        self.model(&Values::new(&self.language.signature.arities, factors)?)
    }
}
