//! A second simple checker, for algebras with more constructors. It merges all small trees by every
//! rule at every place, and tries every model with two elements. So it can only ever refute.

use itertools::{Itertools, iproduct};
use std::collections::HashMap;
use std::fmt;

/// How many nodes a tree may have on the way.
const NODES: usize = 7;
const LABELS: [&str; 2] = ["Writer Int", "Writer Bool"];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Tree {
    Variable(usize),
    Apply(Operator, Vec<Tree>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Empty,
    First,
    Second,
    Wrap,
    Join,
    Meet,
}

use Operator::*;

/// The right side has no variable that the left side lacks.
pub type Rule = [Tree; 2];

impl Operator {
    pub fn of<const N: usize>(self, args: [&Tree; N]) -> Tree {
        Tree::Apply(self, args.map(Tree::clone).into())
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Tree::Variable(index) => out.write_str(["a", "b", "c"][*index]),
            Tree::Apply(Empty, _) => out.write_str("{}"),
            Tree::Apply(First, _) => write!(out, "{{{}}}", LABELS[0]),
            Tree::Apply(Second, _) => write!(out, "{{{}}}", LABELS[1]),
            Tree::Apply(Wrap, args) => write!(out, "wrap({})", args[0]),
            Tree::Apply(Join, args) => write!(out, "({} ⊔ {})", args[0], args[1]),
            Tree::Apply(Meet, args) => write!(out, "({} ⊓ {})", args[0], args[1]),
        }
    }
}

impl Tree {
    fn binds<'t>(&self, tree: &'t Tree, values: &mut [Option<&'t Tree>; 3]) -> bool {
        match (self, tree) {
            (Tree::Variable(index), _) => *values[*index].get_or_insert(tree) == tree,
            (Tree::Apply(one, patterns), Tree::Apply(other, args)) => {
                one == other
                    && patterns.iter().zip(args).all(|(pattern, arg)| pattern.binds(arg, values))
            }
            _ => false,
        }
    }

    fn filled(&self, values: &[Option<&Tree>; 3]) -> Tree {
        match self {
            Tree::Variable(index) => values[*index].unwrap().clone(),
            Tree::Apply(operator, args) => {
                Tree::Apply(*operator, args.iter().map(|arg| arg.filled(values)).collect())
            }
        }
    }

    /// All that one rule makes of it, from left to right.
    fn steps(&self, rules: &[Rule]) -> Vec<Tree> {
        let mut results = Vec::new();
        for [left, right] in rules {
            let mut values = [None; 3];
            if left.binds(self, &mut values) {
                results.push(right.filled(&values));
            }
        }
        let Tree::Apply(operator, args) = self else { return results };
        for (place, arg) in args.iter().enumerate() {
            for changed in arg.steps(rules) {
                let mut args = args.clone();
                args[place] = changed;
                results.push(Tree::Apply(*operator, args));
            }
        }
        results
    }

    /// The bits of `model` are the tables, one after the other. Those of `values` are the variables.
    fn value(&self, model: u32, values: u32) -> u32 {
        match self {
            Tree::Variable(index) => values >> index & 1,
            Tree::Apply(operator, args) => {
                let row = args.iter().fold(0, |row, arg| 2 * row + arg.value(model, values));
                model >> ([0, 1, 2, 3, 5, 9][*operator as usize] + row) & 1
            }
        }
    }
}

fn trees() -> Vec<Tree> {
    let mut by_nodes = vec![vec![], [Empty, First, Second].map(|leaf| leaf.of([])).into()];
    for nodes in 2..=NODES {
        let mut level = by_nodes[nodes - 1].iter().map(|arg| Wrap.of([arg])).collect_vec();
        for left in 1..nodes - 1 {
            let pairs = iproduct!([Join, Meet], &by_nodes[left], &by_nodes[nodes - 1 - left]);
            level.extend(pairs.map(|(operator, left, right)| operator.of([left, right])));
        }
        by_nodes.push(level);
    }
    by_nodes.concat()
}

/// Groups of trees that are equivalent. The first has the empty effect.
fn classes(rules: &[Rule]) -> Vec<Vec<Tree>> {
    let trees = trees();
    let places: HashMap<&Tree, usize> = trees.iter().zip(0..).collect();
    let mut parents = (0..trees.len()).collect_vec();
    let root = |parents: &[usize], mut place: usize| {
        while parents[place] != place {
            place = parents[place];
        }
        place
    };
    for (place, tree) in trees.iter().enumerate() {
        for other in tree.steps(rules).iter().filter_map(|next| places.get(next)) {
            let (one, other) = (root(&parents, place), root(&parents, *other));
            parents[one.max(other)] = one.min(other);
        }
    }
    let rooted =
        trees.iter().enumerate().map(|(place, tree)| (root(&parents, place), tree.clone()));
    rooted
        .into_group_map()
        .into_iter()
        .sorted_by_key(|class| class.0)
        .map(|class| class.1)
        .collect()
}

/// The conditions that are certainly false under these rules.
pub fn refuted(rules: &[Rule]) -> Vec<&'static str> {
    let keeps = |model, [left, right]: &Rule| {
        (0..8).all(|values| left.value(model, values) == right.value(model, values))
    };
    let models =
        (0..1 << 13).filter(|&model| rules.iter().all(|rule| keeps(model, rule))).collect_vec();
    let mut refuted = Vec::new();
    for (number, class) in classes(rules).iter().enumerate() {
        let [first, second] = [First, Second].map(|label| rests(class, label));
        if number == 0 && first.len() + second.len() > 0 {
            refuted.push("nonempty");
        }
        if !first.is_empty() && !second.is_empty() {
            refuted.push("uniqueness");
        }
        for (label, own, others) in [(First, &first, &second), (Second, &second, &first)] {
            if own.is_empty() {
                continue;
            }
            let prefixed = Join.of([&label.of([]), &Tree::Variable(0)]);
            let lacks = |model, rest: &Tree| {
                (0..2).all(|values| prefixed.value(model, values) != rest.value(model, 0))
            };
            if iproduct!(&models, others).any(|(&model, rest)| lacks(model, rest)) {
                refuted.push("preservation");
            }
            if models
                .iter()
                .any(|&model| !own.iter().map(|member| member.value(model, 0)).all_equal())
            {
                refuted.push("removal");
            }
        }
    }
    refuted.into_iter().unique().collect()
}

/// What follows `label` in the members that start with it.
fn rests(class: &[Tree], label: Operator) -> Vec<&Tree> {
    let split = class.iter().filter_map(|member| match member {
        Tree::Apply(Join, args) if args[0] == label.of([]) => Some(&args[1]),
        _ => None,
    });
    split.collect()
}
