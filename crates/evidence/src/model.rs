//! Evidence that two effects differ: a finite model of the rules that tells them apart.
//! Equivalent effects have the same value in every model, whatever their size.

use crate::interpretation::{Element, Interpretation, Prefixing};
use crate::statements::Conclusion;
use crate::{Refusal, require};
use eacheck_algebra::{Algebra, Signature, Term, TooMany, Tree, Universe};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use std::collections::HashSet;

/// How many evaluations of rule instances one model may take.
pub const MODEL_EVALUATIONS: usize = 50_000_000;

/// A model as a report records it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Model {
    /// What it shows, in words. This is for the reader; the tables are the evidence.
    pub reason: String,
    pub elements: Vec<String>,
    /// For each shape, its value on all choices of elements, the last argument running fastest.
    pub operations: IndexMap<String, Vec<Element>>,
    /// Whether the words need the tables beside them.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub tabular: bool,
}

/// The tables of a model, by operator.
#[derive(Clone, Debug)]
pub struct Tables {
    pub size: usize,
    pub operations: Vec<Vec<Element>>,
}

impl Interpretation for Tables {
    fn apply(&self, operator: usize, args: &[Element]) -> Element {
        self.operations[operator][args.iter().fold(0, |row, &arg| row * self.size + arg as usize)]
    }
}

impl Tables {
    /// Whether the two sides agree for all values of their variables, if `budget` lasts.
    pub fn satisfies(
        &self,
        left: &Tree,
        right: &Tree,
        variables: usize,
        budget: &mut usize,
    ) -> Result<bool, TooMany> {
        let mut values = vec![0; variables];
        loop {
            *budget = budget.checked_sub(1).ok_or(TooMany)?;
            if self.value(left, &values) != self.value(right, &values) {
                return Ok(false);
            }
            let Some(place) = values.iter().position(|&value| value as usize + 1 < self.size)
            else {
                return Ok(true);
            };
            values[..place].fill(0);
            values[place] += 1;
        }
    }
}

impl Model {
    /// Checks that this is a model of every rule over `universe`, and that `conclusion` fails in it.
    pub fn refutes(
        &self,
        algebra: &Algebra,
        universe: Universe,
        conclusion: &Conclusion<Term>,
    ) -> Result<(), Refusal> {
        let signature = Signature::new(algebra, universe)?;
        let model = self.checked(algebra, &signature)?;
        match conclusion {
            Conclusion::Equivalent { left, right } => {
                require(model.value(left)? != model.value(right)?, || {
                    "the model gives both sides one value".into()
                })
            }
            Conclusion::Subeffect { part, whole } => {
                require(!model.starting_with(part)?.contains(&model.value(whole)?), || {
                    "the subeffect holds in the model".into()
                })
            }
            Conclusion::Defined { .. } => {
                Err(Refusal("an undefined concatenation needs no model".into()))
            }
        }
    }

    /// Checks that this is a model of every rule over `signature`.
    pub(crate) fn checked<'a>(
        &self,
        algebra: &'a Algebra,
        signature: &'a Signature,
    ) -> Result<Checked<'a>, Refusal> {
        let tables = self.tables(algebra, signature)?;
        respects_rules(&tables, algebra, signature)?;
        Ok(Checked { algebra, signature, tables })
    }

    /// Its tables, in the order of `signature`.
    pub fn tables(&self, algebra: &Algebra, signature: &Signature) -> Result<Tables, Refusal> {
        let size = self.elements.len();
        require(size > 0 && self.operations.len() == signature.shapes.len(), || {
            "the model does not have one table for each constructor and label".into()
        })?;
        let table = |shape: &Term| {
            let name = algebra.show(shape);
            let is_total = |table: &&Vec<Element>| {
                Some(table.len()) == size.checked_pow(shape.arity() as u32)
                    && table.iter().all(|&entry| (entry as usize) < size)
            };
            let table = self.operations.get(&name).filter(is_total);
            table.cloned().ok_or_else(|| Refusal(format!("the model has no full table for {name}")))
        };
        Ok(Tables {
            size,
            operations: signature.shapes.iter().map(table).collect::<Result<_, _>>()?,
        })
    }
}

/// Tables that are known to keep the rules.
pub(crate) struct Checked<'a> {
    algebra: &'a Algebra,
    signature: &'a Signature,
    pub tables: Tables,
}

impl Checked<'_> {
    pub fn value(&self, effect: &Term) -> Result<Element, Refusal> {
        match self.signature.encode(effect) {
            Some(tree) if effect.is_concrete() => Ok(self.tables.value(&tree, &[])),
            _ => Err(Refusal(format!("the model has no value for {}", self.algebra.show(effect)))),
        }
    }

    /// The values of `part ⊙ e`, for every effect `e`.
    pub fn starting_with(&self, part: &Term) -> Result<HashSet<Element>, Refusal> {
        let prefixing = Prefixing::new(self.algebra, self.signature, part);
        let relation = prefixing.and_then(|prefixing| prefixing.relation(&self.tables));
        let relation =
            relation.ok_or_else(|| Refusal("concat cannot be followed in the model".into()))?;
        Ok(relation.into_iter().map(|(_, whole)| whole).collect())
    }
}

fn respects_rules(
    tables: &Tables,
    algebra: &Algebra,
    signature: &Signature,
) -> Result<(), Refusal> {
    let mut budget = MODEL_EVALUATIONS;
    for rule in &algebra.rules {
        let mut is_kept = true;
        algebra.each_instance(&rule.equation, &signature.universe, |instance| {
            let sides = signature.encode(&instance.left).zip(signature.encode(&instance.right));
            let (left, right) = sides.ok_or(TooMany)?;
            is_kept &= tables.satisfies(&left, &right, instance.variables, &mut budget)?;
            Ok(())
        })?;
        require(is_kept, || format!("the model breaks rule {}", rule.name))?;
    }
    Ok(())
}
