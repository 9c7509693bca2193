//! Which candidates can be saturated apart.

use crate::graph::{ClassId, Table};
use crate::theory::{Operators, Rewrite, Rewrites};
use itertools::Itertools;
use std::hash::BuildHasher;

/// What the rules keep of an effect: a hash of how often some operators occur, and a mask of
/// whether others do. Equivalent effects have the same content, so candidates with different
/// contents can be saturated apart. A poor content repeats work, and changes no answer.
#[derive(Clone, Copy, Default, Hash)]
pub(crate) struct Content {
    counted: u32,
    present: u32,
}

/// The contents of operators and of classes.
pub(crate) struct Contents {
    operators: Vec<Content>,
    classes: Vec<Content>,
}

impl Contents {
    pub fn new(operators: &Operators, rewrites: &Rewrites) -> Contents {
        let own = |operator: usize| {
            let hash =
                std::hash::BuildHasherDefault::<std::hash::DefaultHasher>::new().hash_one(operator);
            Content { counted: hash as u32, present: 1 << (operator % 32) }
        };
        let mut contents = (0..operators.arities.len()).map(own).collect_vec();
        let copies_variables = |rewrite: &Rewrite| {
            !rewrite.left.variables().sorted().eq(rewrite.right.variables().sorted())
        };
        if rewrites.all.iter().any(copies_variables) {
            contents.iter_mut().for_each(|content| content.counted = 0);
        }
        for rewrite in &rewrites.all {
            let others = rewrite.right.operators().collect_vec();
            for (count, operator) in rewrite.left.operators().sorted().dedup_with_count() {
                let other_count = others.iter().filter(|&&other| other == operator).count();
                if other_count != count {
                    contents[operator as usize].counted = 0;
                }
                if other_count == 0 {
                    contents[operator as usize].present = 0;
                }
            }
        }
        Contents { operators: contents, classes: Vec::new() }
    }

    pub fn of(&self, operator: u32, args: &[ClassId]) -> Content {
        args.iter().map(|&arg| self.classes[arg.index()]).fold(
            self.operators[operator as usize],
            |sum, part| Content {
                counted: sum.counted.wrapping_add(part.counted),
                present: sum.present | part.present,
            },
        )
    }

    /// Works out the contents of the classes that are new in `table`.
    pub fn update(&mut self, table: &Table) {
        for class in self.classes.len()..table.len() {
            let (operator, args) = table.best(ClassId::at(class));
            self.classes.push(self.of(operator, args));
        }
    }
}
