//! The candidates of a level: each operator on classes whose sizes add up. Classes are combined,
//! never raw terms, of which there are hopelessly more.

use crate::theory::{Operators, size_of_cost};
use eacheck_algebra::splits;
use itertools::Itertools;

/// The fuel for listing a candidate.
pub(super) const SEED_PRICE: usize = 40;

/// The candidates of one size, given the classes of each smaller size.
pub(crate) struct Seeds<'a, Class> {
    pub operators: &'a Operators,
    pub by_size: &'a [Vec<Class>],
    pub size: usize,
    /// The constructor that is `concat`. By the unit law an empty argument gives nothing new.
    pub concat: Option<usize>,
}

impl<Class: Copy> Seeds<'_, Class> {
    /// The sizes that the arguments of `operator` can have.
    fn argument_sizes(&self, operator: usize) -> Box<dyn Iterator<Item = Vec<usize>>> {
        let (arity, is_concat) = (self.operators.arities[operator], Some(operator) == self.concat);
        let total = self.size.checked_sub(size_of_cost(self.operators.costs[operator]));
        let Some(total) = total.filter(|_| arity > 0 || !is_concat) else {
            return Box::new(std::iter::empty());
        };
        let sizes = self.by_size.iter().positions(|classes| !classes.is_empty());
        splits(arity, total, sizes.filter(|&size| size > 0 || !is_concat).collect())
    }

    pub fn count(&self) -> u64 {
        let choices = |sizes: Vec<usize>| {
            sizes.iter().map(|&size| self.by_size[size].len() as u64).fold(1, u64::saturating_mul)
        };
        let all =
            (0..self.operators.arities.len()).flat_map(|operator| self.argument_sizes(operator));
        all.map(choices).fold(0, u64::saturating_add)
    }

    pub fn each(
        &self,
        operators: impl Iterator<Item = usize>,
        visit: &mut impl FnMut(u32, &[Class]),
    ) {
        for operator in operators {
            for sizes in self.argument_sizes(operator) {
                self.choose(&sizes, &mut Vec::new(), &mut |args| visit(operator as u32, args));
            }
        }
    }

    fn choose(&self, sizes: &[usize], args: &mut Vec<Class>, visit: &mut impl FnMut(&[Class])) {
        let Some((&size, later)) = sizes.split_first() else { return visit(args) };
        for &class in &self.by_size[size] {
            args.push(class);
            self.choose(later, args, visit);
            args.pop();
        }
    }
}
