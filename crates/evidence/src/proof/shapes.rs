//! What the shape of a state says of an effect, as equations between trees.

use super::Obligation;
use super::context::Context;
use super::data::Shape;
use crate::Refusal;
use eacheck_algebra::Tree;
use itertools::Itertools;

impl Shape<Tree> {
    /// Whether the effects of this shape have a δ.
    pub fn has_rest(&self) -> bool {
        match self {
            Shape::Plain {} => false,
            Shape::Found {} | Shape::Marked {} | Shape::Clear {} => true,
            Shape::Form { form } => form.variables().next().is_some(),
        }
    }
}

/// Variables of which only their shapes are known.
pub(super) struct Shaped<'a> {
    pub context: &'a Context<'a>,
    /// `⌈L⌉ ⊙ x`
    pub own: &'a Tree,
    pub shapes: Vec<&'a Shape<Tree>>,
    /// What is added to the number of a variable to give that of its δ.
    pub offset: usize,
}

impl Shaped<'_> {
    pub fn rest(&self, variable: usize) -> Tree {
        Tree::Variable(self.offset + variable)
    }

    /// What a shape says of `effect`, whose δ is `rest`: these two are equivalent.
    fn claim(&self, shape: &Shape<Tree>, effect: &Tree, rest: &Tree) -> [Tree; 2] {
        let in_front = self.own.substitute(&|_| rest.clone());
        match (shape, self.own.args().first()) {
            (Shape::Found {}, _) => [in_front, effect.clone()],
            (Shape::Form { form }, _) => [form.substitute(&|_| rest.clone()), effect.clone()],
            (Shape::Clear {}, Some(single)) => {
                [in_front, self.context.join(effect, single).unwrap_or(effect.clone())]
            }
            _ => [effect.clone(), effect.clone()],
        }
    }

    fn claim_of(&self, variable: usize) -> [Tree; 2] {
        self.claim(self.shapes[variable], &Tree::Variable(variable), &self.rest(variable))
    }

    /// The tree with each variable written in the form that its shape gives it.
    pub fn expanded(&self, tree: &Tree) -> Tree {
        tree.substitute(&|variable| match self.shapes.get(variable) {
            None | Some(Shape::Clear {}) => Tree::Variable(variable),
            Some(_) => self.claim_of(variable)[0].clone(),
        })
    }

    /// What is known of a clear variable is a hypothesis.
    pub fn obligation(&self, about: &str, sides: [Tree; 2]) -> Obligation {
        let clear = self.shapes.iter().positions(|shape| **shape == Shape::Clear {});
        let hypotheses = clear.map(|variable| self.claim_of(variable)).collect_vec();
        Obligation::of_trees(self.context, about, &hypotheses, sides)
    }
}

impl Context<'_> {
    /// That an operator on arguments of these shapes has the shape `result`, with `rest` for its δ.
    /// The rest is on the left, and the operator on the right.
    pub fn cell(
        &self,
        label: usize,
        operator: usize,
        args: &[Shape<Tree>],
        result: &Shape<Tree>,
        rest: &Tree,
    ) -> Result<Obligation, Refusal> {
        let own = &self.prefix(label, &Tree::Variable(0))?;
        let shaped =
            Shaped { context: self, own, shapes: args.iter().collect(), offset: args.len() };
        let effect = shaped.expanded(&Tree::generic(operator, args.len(), 0));
        Ok(shaped.obligation(
            "the shape of a state",
            shaped.claim(result, &effect, &shaped.expanded(rest)),
        ))
    }
}
