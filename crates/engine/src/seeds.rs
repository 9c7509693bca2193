//! The candidates of a level: each operator on classes whose sizes add up. Classes are combined,
//! never raw terms, of which there are hopelessly more.

use crate::rewrites::{Rewrite, Rewrites};
use crate::table::{ClassId, Operators, Table, size_of_cost};
use itertools::Itertools;
use std::hash::BuildHasher;

/// The candidates of one size, given the classes of each smaller size.
pub(crate) struct Seeds<'a> {
    pub operators: &'a Operators,
    pub by_size: &'a [Vec<ClassId>],
    pub size: usize,
    /// The constructor that is `concat`. By the unit law an empty argument gives nothing new.
    pub concat: Option<usize>,
}

impl Seeds<'_> {
    /// `ways[k][n]` is the number of choices of `k` arguments with total size `n`.
    fn ways(&self, operator: usize) -> Option<(usize, Vec<Vec<u64>>)> {
        let (arity, is_concat) = (self.operators.arities[operator], Some(operator) == self.concat);
        let total = self.size.checked_sub(size_of_cost(self.operators.costs[operator]));
        let total = total.filter(|_| arity > 0 || !is_concat)?;
        let mut ways = vec![(0..=total).map(|size| u64::from(size == 0)).collect_vec()];
        for arguments in 0..arity {
            let with_one_more = |total: usize| {
                let count = |size| {
                    (self.classes(operator, size).len() as u64)
                        .saturating_mul(ways[arguments][total - size])
                };
                (0..=total).map(count).fold(0, u64::saturating_add)
            };
            ways.push((0..=total).map(with_one_more).collect());
        }
        Some((total, ways))
    }

    fn classes(&self, operator: usize, size: usize) -> &[ClassId] {
        let is_useful = size > 0 || Some(operator) != self.concat;
        self.by_size.get(size).filter(|_| is_useful).map_or(&[], Vec::as_slice)
    }

    pub fn count(&self) -> u64 {
        let all = (0..self.operators.arities.len()).filter_map(|operator| self.ways(operator));
        all.map(|(total, ways)| ways[ways.len() - 1][total]).fold(0, u64::saturating_add)
    }

    pub fn each(
        &self,
        operators: impl Iterator<Item = usize>,
        visit: &mut impl FnMut(u32, &[ClassId]),
    ) {
        for operator in operators {
            if let Some((total, ways)) = self.ways(operator) {
                self.choose(operator, &ways, total, &mut Vec::new(), visit);
            }
        }
    }

    fn choose(
        &self,
        operator: usize,
        ways: &[Vec<u64>],
        total: usize,
        args: &mut Vec<ClassId>,
        visit: &mut impl FnMut(u32, &[ClassId]),
    ) {
        let [.., later, _] = ways else {
            return if total == 0 {
                visit(operator as u32, args)
            };
        };
        for size in (0..=total).filter(|size| later[total - size] > 0) {
            for &class in self.classes(operator, size) {
                args.push(class);
                self.choose(operator, &ways[..ways.len() - 1], total - size, args, visit);
                args.pop();
            }
        }
    }
}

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
        let copies_variables =
            |it: &Rewrite| !it.left.variables().sorted().eq(it.right.variables().sorted());
        if rewrites.all.iter().any(copies_variables) {
            contents.iter_mut().for_each(|content| content.counted = 0);
        }
        for rewrite in &rewrites.all {
            let others = rewrite.right.operators().collect_vec();
            for (count, operator) in rewrite.left.operators().sorted().dedup_with_count() {
                let other_count = others.iter().filter(|&&it| it == operator).count();
                if other_count != count {
                    contents[operator].counted = 0;
                }
                if other_count == 0 {
                    contents[operator].present = 0;
                }
            }
        }
        Contents { operators: contents, classes: Vec::new() }
    }

    pub fn of(&self, operator: u32, args: &[ClassId]) -> Content {
        args.iter().map(|&arg| self.classes[arg as usize]).fold(
            self.operators[operator as usize],
            |sum, it| Content {
                counted: sum.counted.wrapping_add(it.counted),
                present: sum.present | it.present,
            },
        )
    }

    /// Works out the contents of the classes that are new in `table`.
    pub fn update(&mut self, table: &Table) {
        for class in self.classes.len()..table.len() {
            let (operator, args) = table.best(class as ClassId);
            self.classes.push(self.of(operator, args));
        }
    }
}
