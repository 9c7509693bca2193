//! The argument by states. Fix a label `L`, and a finite model of the rules in which `⌈L⌉ ⊙ x` is
//! always *found*. If each found effect `e` is `⌈L⌉ ⊙ δ(e)`, then `⌈L⌉ ⧀ e` just when `e` is found,
//! and each condition is a finite check. `docs/proofs.md` has the argument in full.

use super::context::Context;
use super::shapes::Shaped;
use super::{Obligations, Shape};
use crate::interpretation::{Element, Interpretation, reachable};
use crate::model::Tables;
use crate::{Refusal, require};
use eacheck_algebra::{TooMany, Tree};
use itertools::Itertools;
use std::collections::HashMap;

/// A rest may use an argument twice, so δ can grow exponentially.
const DELTA_NODES: usize = 10_000;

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
        context.has_room_for(label, &reachable)?;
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

    fn shape(&self, tree: &Tree, states: &[Element]) -> &Shape<Tree> {
        &self.shapes[self.tables.value(tree, states) as usize]
    }

    fn is_found(&self, tree: &Tree, states: &[Element]) -> bool {
        matches!(self.shape(tree, states), Shape::Found {} | Shape::Marked {})
    }

    fn require(&self, holds: bool, why: &str) -> Result<(), Refusal> {
        require(holds, || format!("for {}, {why}", self.context.name(self.label)))
    }

    /// Equivalent effects have the same state, and `⌈L⌉ ⊙ x` is found. So `⌈L⌉ ⧀ e` implies found.
    pub(super) fn is_model(&self) -> Result<(), Refusal> {
        for instance in self.context.instances(self.label) {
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
        for instance in self.context.instances(self.label) {
            let ([left, right], about) = (&instance.sides, format!("rule {}", instance.rule));
            for states in self.assignments(instance.variables) {
                if self.shape(left, &states).has_rest() {
                    let sides = [self.delta(left, &states)?, self.delta(right, &states)?];
                    obligations.add(self.variables(&states).obligation(&about, sides))?;
                }
            }
        }
        let effect = Tree::Variable(0);
        for (label, state) in self
            .context
            .others(self.label)
            .chain([self.label])
            .sorted()
            .cartesian_product(self.assignments(1).collect_vec())
        {
            let prefixed = self.context.prefix(label, &effect)?;
            if self.is_found(&prefixed, &state) {
                let expected = match label == self.label {
                    true => self.variables(&state).expanded(&effect),
                    false => self.context.prefix(label, &self.delta(&effect, &state)?)?,
                };
                let sides = [self.delta(&prefixed, &state)?, expected];
                obligations.add(self.variables(&state).obligation("a label in front", sides))?;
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

    /// Whether δ only deletes, and no state is known to allow `L`.
    pub(super) fn has_marks(&self) -> bool {
        self.shapes.contains(&Shape::Marked {})
    }

    fn variables(&self, states: &[Element]) -> Shaped<'_> {
        let shapes = states.iter().map(|&state| &self.shapes[state as usize]).collect();
        let offset = if self.reuses_variables { 0 } else { states.len() };
        Shaped { context: self.context, own: &self.own, shapes, offset }
    }

    /// δ of a tree whose shape has one.
    fn delta(&self, tree: &Tree, states: &[Element]) -> Result<Tree, Refusal> {
        let (operator, args) = match tree {
            Tree::Variable(index) => return Ok(self.variables(states).rest(*index)),
            Tree::Apply(operator, args) => (*operator, args),
        };
        let key = (operator, args.iter().map(|arg| self.tables.value(arg, states)).collect());
        let rest = self.rests.get(&key).ok_or_else(|| Refusal("a cell has no rest".into()))?;
        let value = |index: usize| match index.checked_sub(args.len()) {
            None => Ok(self.variables(states).expanded(&args[index])),
            Some(place) => self.delta(&args[place], states),
        };
        let values = rest.variables().unique().map(|index| Ok((index, value(index)?)));
        let values = values.collect::<Result<HashMap<_, _>, Refusal>>()?;
        let delta = rest.substitute(&|index| values[&index].clone());
        require(delta.nodes() <= DELTA_NODES, || Refusal::from(TooMany).0).map(|()| delta)
    }
}
