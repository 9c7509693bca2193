//! The candidates of a level: each operator on classes whose sizes add up. Classes are combined,
//! never raw terms, of which there are hopelessly more.

use crate::graph::ClassId;
use crate::theory::{Operators, size_of_cost};
use itertools::Itertools;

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
