//! For any labels, an argument must treat alike what differs only by a renaming. What it says of a
//! representative then defines it for every label, listed or not.

use super::context::Context;
use super::data::Shape;
use super::range::Range;
use super::states::States;
use crate::model::Tables;
use crate::{Refusal, require};
use eacheck_algebra::{Term, TooMany, Tree};
use itertools::Itertools;

impl Context<'_> {
    /// For each operator, the one that stands for it beside these labels.
    pub fn representatives(&self, labels: &[usize]) -> Option<Vec<usize>> {
        let shapes = &self.signature.shapes;
        let Range::Any(symmetry) = &self.range else { return Some((0..shapes.len()).collect()) };
        let beside = labels.iter().map(|&label| &self.labels()[label]).collect_vec();
        shapes
            .iter()
            .map(|shape| shapes.get_index_of(&symmetry.representative(shape, &beside)?))
            .collect()
    }

    /// For each operator, whether it needs obligations beside `label`. A renaming gives the others'.
    pub(super) fn stands_for_itself(&self, label: usize) -> Result<Vec<bool>, Refusal> {
        let representatives = self.representatives(&[label]).ok_or(TooMany)?;
        Ok(representatives
            .into_iter()
            .enumerate()
            .map(|(operator, first)| operator == first)
            .collect())
    }

    /// The tables in which each operator has that of its representative beside these labels.
    pub fn uniform(&self, tables: &Tables, labels: &[usize]) -> Option<Tables> {
        let operations =
            self.representatives(labels)?.into_iter().map(|first| tables.operations[first].clone());
        Some(Tables { size: tables.size, operations: operations.collect() })
    }

    pub(super) fn is_uniform(&self, tables: &Tables, labels: &[usize]) -> Result<(), Refusal> {
        // Otherwise `concat` could gather more labels than the model has tables for.
        if let Range::Any(_) = self.range {
            for &label in labels {
                if self.prefix(label, &Tree::Variable(0)).is_err() {
                    self.recursion(label)?;
                }
            }
        }
        let is_uniform = self
            .uniform(tables, labels)
            .is_some_and(|uniform| uniform.operations == tables.operations);
        require(is_uniform, || "a model tells labels apart that no rule does".into())
    }
}

impl States<'_> {
    /// Tables, shapes and δ are the same under each renaming that leaves the label alone.
    pub(super) fn is_uniform(&self) -> Result<(), Refusal> {
        let Context { signature, range: Range::Any(symmetry), .. } = self.context else {
            return Ok(());
        };
        self.context.is_uniform(&self.tables, &[self.label])?;
        let label = &self.context.labels()[self.label];
        let unlike = || "δ tells labels apart that no rule does".to_owned();
        for shape in &self.shapes {
            if let Shape::Form { form } = shape {
                require(symmetry.is_fixed(&signature.decode(form), &[label]), unlike)?;
            }
        }
        let representatives =
            self.context.representatives(&[self.label]).ok_or_else(|| Refusal(unlike()))?;
        for ((operator, args), rest) in &self.rests {
            let (shape, rest) = (&signature.shapes[*operator], signature.decode(rest));
            let first = representatives[*operator];
            let expected = self.rests.get(&(first, args.clone()));
            let expected =
                expected.map(|rest| Term::call(&signature.shapes[first], &signature.decode(rest)));
            let renamed = symmetry.representative(&Term::call(shape, &rest), &[label]);
            require(
                symmetry.is_fixed(&rest, &[label, shape])
                    && expected.is_some()
                    && renamed == expected,
                unlike,
            )?;
        }
        Ok(())
    }
}
