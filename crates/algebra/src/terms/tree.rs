//! Effects with one sort: numbered operators, applied to effects.

/// An effect as it is written, over the operators of a [`Signature`](crate::Signature).
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Tree<Operator = usize> {
    Variable(usize),
    Apply(Operator, Vec<Tree<Operator>>),
}

impl<Operator: Copy> Tree<Operator> {
    /// An operator on the variables from `first` on.
    pub fn generic(operator: Operator, arity: usize, first: usize) -> Self {
        Tree::Apply(operator, (first..first + arity).map(Tree::Variable).collect())
    }

    /// Replaces each variable.
    pub fn substitute(&self, value: &impl Fn(usize) -> Self) -> Self {
        match self {
            Tree::Variable(index) => value(*index),
            Tree::Apply(operator, args) => {
                Tree::Apply(*operator, args.iter().map(|arg| arg.substitute(value)).collect())
            }
        }
    }

    /// Replaces each operator.
    pub fn map_operators<Other>(&self, change: &impl Fn(Operator) -> Other) -> Tree<Other> {
        match self {
            Tree::Variable(index) => Tree::Variable(*index),
            Tree::Apply(operator, args) => Tree::Apply(
                change(*operator),
                args.iter().map(|arg| arg.map_operators(change)).collect(),
            ),
        }
    }

    /// The arguments of its outermost operator.
    pub fn args(&self) -> &[Self] {
        match self {
            Tree::Variable(_) => &[],
            Tree::Apply(_, args) => args,
        }
    }

    /// This tree and all that are in it, from the left and the outside.
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let tree = stack.pop()?;
            stack.extend(tree.args().iter().rev());
            Some(tree)
        })
    }

    /// The number of its operators and variables.
    pub fn nodes(&self) -> usize {
        1 + self.args().iter().map(Tree::nodes).sum::<usize>()
    }

    /// Its variables, with repetitions.
    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.parts().filter_map(|part| match part {
            Tree::Variable(index) => Some(*index),
            Tree::Apply(..) => None,
        })
    }

    /// Its operators, with repetitions.
    pub fn operators(&self) -> impl Iterator<Item = Operator> {
        self.parts().filter_map(|part| match part {
            Tree::Variable(_) => None,
            Tree::Apply(operator, _) => Some(*operator),
        })
    }
}
