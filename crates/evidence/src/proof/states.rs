//! The argument by states. Fix a label `L`, and a finite model of the rules in which `⌈L⌉ ⊙ x` is
//! always *found*. If each found effect `e` is `⌈L⌉ ⊙ δ(e)`, then `⌈L⌉ ⧀ e` just when `e` is found,
//! and each condition is a finite check. `docs/proofs.md` has the argument in full.

use super::context::Context;
use super::{Obligation, Obligations, Shape};
use crate::interpretation::{Element, Interpretation, reachable};
use crate::model::Tables;
use crate::{Refusal, require};
use eacheck_algebra::{TooMany, Tree};
use itertools::Itertools;
use std::collections::HashMap;

/// The states for one label.
pub struct States<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) label: usize,
    pub(super) tables: Tables,
    /// By state.
    pub(super) shapes: Vec<Shape<Tree>>,
    /// δ of an operator on `n` arguments in given states. Variable `i` is argument `i`, and
    /// variable `n + i` is its δ.
    pub(super) rests: HashMap<(usize, Vec<Element>), Tree>,
    /// Whether δ of a variable is written with the variable's own number, as it can be if no
    /// state is clear.
    pub(super) reuses_variables: bool,
    /// The states that some effect has.
    reachable: Vec<Element>,
    /// `⌈L⌉ ⊙ x`
    own: Tree,
}

impl Shape<Tree> {
    /// Whether the effects of this shape have a δ.
    pub(super) fn has_rest(&self) -> bool {
        match self {
            Shape::Plain {} => false,
            Shape::Found {} | Shape::Clear {} => true,
            Shape::Form { form } => form.variables().next().is_some(),
        }
    }
}

impl<'a> States<'a> {
    pub fn new(
        context: &'a Context,
        label: usize,
        tables: Tables,
        shapes: Vec<Shape<Tree>>,
    ) -> Result<States<'a>, Refusal> {
        require(shapes.len() == tables.size, || "each state needs one shape".into())?;
        require(context.signature.concat.is_some() || !shapes.contains(&Shape::Clear {}), || {
            "a state can be clear only if concat is a constructor".into()
        })?;
        let apply = |operator, args: &[&Element]| {
            Some(tables.apply(operator, &args.iter().map(|arg| **arg).collect_vec()))
        };
        let reachable = reachable(&context.signature.arities, apply).ok_or(TooMany)?;
        let reachable = reachable.into_iter().sorted().collect_vec();
        context.has_room_for(&reachable)?;
        let own = context.prefix(label, &Tree::Variable(0))?;
        let rests = HashMap::new();
        Ok(States {
            context,
            label,
            tables,
            shapes,
            rests,
            reuses_variables: false,
            reachable,
            own,
        })
    }

    pub(super) fn assignments(
        &self,
        variables: usize,
    ) -> impl Iterator<Item = Vec<Element>> + use<> {
        std::iter::repeat_n(self.reachable.clone(), variables).multi_cartesian_product()
    }

    pub(super) fn shape(&self, tree: &Tree, states: &[Element]) -> &Shape<Tree> {
        &self.shapes[self.tables.value(tree, states) as usize]
    }

    fn is_found(&self, tree: &Tree, states: &[Element]) -> bool {
        *self.shape(tree, states) == Shape::Found {}
    }

    fn require(&self, holds: bool, why: &str) -> Result<(), Refusal> {
        require(holds, || format!("for {}, {why}", self.context.name(self.label)))
    }

    /// Equivalent effects have the same state, and `⌈L⌉ ⊙ x` is found. So `⌈L⌉ ⧀ e` implies found.
    pub(super) fn is_model(&self) -> Result<(), Refusal> {
        for instance in &self.context.instances {
            let is_kept = self.assignments(instance.variables).all(|states| {
                instance.sides.iter().map(|side| self.tables.value(side, &states)).all_equal()
            });
            if !is_kept {
                return self.require(false, &format!("rule {} changes the state", instance.rule));
            }
        }
        let is_found = self.assignments(1).all(|states| self.is_found(&self.own, &states));
        self.require(is_found, "the label itself is not found")
    }

    pub(super) fn nonempty(&self) -> Result<(), Refusal> {
        self.require(!self.is_found(&self.context.empty, &[]), "the empty effect is found")
    }

    /// If `⌈M⌉ ⊙ e` is found, then `e` is.
    pub(super) fn preservation(&self) -> Result<(), Refusal> {
        let effect = Tree::Variable(0);
        for other in self.context.others(self.label) {
            let prefixed = self.context.prefix(other, &effect)?;
            let is_preserved = self
                .assignments(1)
                .all(|state| self.is_found(&effect, &state) || !self.is_found(&prefixed, &state));
            self.require(is_preserved, "another label is found")?;
        }
        Ok(())
    }

    /// δ respects `~`, takes `⌈L⌉` off the front, and passes other labels. Applied to both sides
    /// of the premise, it gives the conclusion.
    pub(super) fn removal(&self, obligations: &mut Obligations) -> Result<(), Refusal> {
        self.preservation()?;
        for instance in &self.context.instances {
            let ([left, right], about) = (&instance.sides, format!("rule {}", instance.rule));
            for states in self.assignments(instance.variables) {
                if self.shape(left, &states).has_rest() {
                    let sides = [self.delta(left, &states)?, self.delta(right, &states)?];
                    obligations.add(self.obligation(&about, &states, sides))?;
                }
            }
        }
        let effect = Tree::Variable(0);
        for (label, state) in
            (0..self.context.labels().len()).cartesian_product(self.assignments(1).collect_vec())
        {
            let prefixed = self.context.prefix(label, &effect)?;
            if self.is_found(&prefixed, &state) {
                let expected = match label == self.label {
                    true => self.expanded(&effect, &state),
                    false => self.context.prefix(label, &self.delta(&effect, &state)?)?,
                };
                let sides = [self.delta(&prefixed, &state)?, expected];
                obligations.add(self.obligation("a label in front", &state, sides))?;
            }
        }
        Ok(())
    }

    /// No effect is found for this label and for that of `other`.
    pub(super) fn uniqueness(&self, other: &States) -> Result<(), Refusal> {
        let pairs =
            reachable(&self.context.signature.arities, |operator, args: &[&(Element, Element)]| {
                let (ours, theirs): (Vec<_>, Vec<_>) = args.iter().copied().copied().unzip();
                Some((self.tables.apply(operator, &ours), other.tables.apply(operator, &theirs)))
            });
        let effect = Tree::Variable(0);
        let is_clash = |&(ours, theirs): &(Element, Element)| {
            self.is_found(&effect, &[ours]) && other.is_found(&effect, &[theirs])
        };
        let is_unique = !pairs.ok_or(TooMany)?.iter().any(is_clash);
        self.require(is_unique, "an effect also finds another label of the name")
    }

    /// What a shape says of `effect`, whose δ is `rest`: the two are equivalent.
    pub(super) fn claim(&self, shape: &Shape<Tree>, effect: &Tree, rest: &Tree) -> [Tree; 2] {
        let in_front = |of: &Tree| self.own.substitute(&|_| of.clone());
        match shape {
            Shape::Plain {} => [effect.clone(), effect.clone()],
            Shape::Found {} => [in_front(rest), effect.clone()],
            Shape::Form { form } => [form.substitute(&|_| rest.clone()), effect.clone()],
            Shape::Clear {} => {
                let followed = self.context.join(effect, &self.own.args()[0]);
                [in_front(rest), followed.unwrap_or(effect.clone())]
            }
        }
    }

    fn rest_of_variable(&self, index: usize, states: &[Element]) -> Tree {
        Tree::Variable(if self.reuses_variables { index } else { states.len() + index })
    }

    /// The tree with each variable written in the form that its state gives it.
    pub(super) fn expanded(&self, tree: &Tree, states: &[Element]) -> Tree {
        tree.substitute(&|index| {
            let variable = Tree::Variable(index);
            match self.shape(&variable, states) {
                Shape::Clear {} => variable,
                shape => {
                    self.claim(shape, &variable, &self.rest_of_variable(index, states))[0].clone()
                }
            }
        })
    }

    /// δ of a tree whose shape has one.
    fn delta(&self, tree: &Tree, states: &[Element]) -> Result<Tree, Refusal> {
        let (operator, args) = match tree {
            Tree::Variable(index) => return Ok(self.rest_of_variable(*index, states)),
            Tree::Apply(operator, args) => (*operator, args),
        };
        let key = (operator, args.iter().map(|arg| self.tables.value(arg, states)).collect());
        let rest = self.rests.get(&key).ok_or_else(|| Refusal("a cell has no rest".into()))?;
        let value = |index: usize| match index.checked_sub(args.len()) {
            None => Ok(self.expanded(&args[index], states)),
            Some(place) => self.delta(&args[place], states),
        };
        let values = rest.variables().unique().map(|index| Ok((index, value(index)?)));
        let values = values.collect::<Result<HashMap<_, _>, Refusal>>()?;
        Ok(rest.substitute(&|index| values[&index].clone()))
    }

    /// An equation between trees whose variables have `states`. What is known of a clear variable
    /// is a hypothesis.
    pub(super) fn obligation(
        &self,
        about: &str,
        states: &[Element],
        sides: [Tree; 2],
    ) -> Obligation {
        let hypothesis = |index| {
            let variable = Tree::Variable(index);
            let shape = Some(self.shape(&variable, states)).filter(|it| **it == Shape::Clear {})?;
            Some(self.claim(shape, &variable, &self.rest_of_variable(index, states)))
        };
        let hypotheses = (0..states.len()).filter_map(hypothesis).collect_vec();
        Obligation::of_trees(self.context, about, &hypotheses, sides)
    }
}
