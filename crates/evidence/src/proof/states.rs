//! The argument by states. Fix a label `L`, and a finite model of the rules in which `⌈L⌉ ⊙ x` is
//! always *found*. If each found effect `e` is `⌈L⌉ ⊙ δ(e)`, then `⌈L⌉ ⧀ e` just when `e` is found,
//! and each condition is a finite check. `docs/proofs.md` has the argument in full.

use super::Obligations;
use super::context::Context;
use super::data::Shape;
use super::shapes::Shaped;
use crate::interpretation::{Element, Interpretation, reachable};
use crate::model::Tables;
use crate::{Refusal, require};
use eacheck_algebra::{Condition, TooMany, Tree};
use itertools::Itertools;
use std::collections::HashMap;

/// A rest may use an argument twice, so δ can grow exponentially.
const DELTA_NODES: usize = 10_000;

/// The states for one label.
pub struct States<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) label: usize,
    pub tables: Tables,
    /// By state.
    pub shapes: Vec<Shape<Tree>>,
    /// δ of an operator on `n` arguments in given states. Variable `i` is argument `i`, and
    /// variable `n + i` is its δ.
    pub rests: HashMap<(usize, Vec<Element>), Tree>,
    /// Whether δ of a variable is written with the variable's own number, as it can be if no
    /// state is clear.
    pub(super) reuses_variables: bool,
    /// The states that some effect has.
    reachable: Vec<Element>,
    /// `⌈L⌉ ⊙ x`, for the shapes that speak of it.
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
        let own = match context.prefix(label, &Tree::Variable(0)) {
            Err(_) if claim_nothing(&shapes) => Tree::Variable(0),
            own => own?,
        };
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

    pub(super) fn state(&self, tree: &Tree, states: &[Element]) -> Element {
        self.tables.value(tree, states)
    }

    pub fn finds(&self, state: Element) -> bool {
        matches!(self.shapes[state as usize], Shape::Found {} | Shape::Marked {})
    }

    pub(super) fn is_found(&self, tree: &Tree, states: &[Element]) -> bool {
        self.finds(self.state(tree, states))
    }

    pub(super) fn claims_nothing(&self) -> bool {
        claim_nothing(&self.shapes)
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
        let is_found = self.fronts(self.label)?.iter().all(|&(_, whole)| self.finds(whole));
        self.require(is_found, "the label itself is not found")
    }

    pub(super) fn nonempty(&self) -> Result<(), Refusal> {
        self.require(!self.is_found(&self.context.empty, &[]), "the empty effect is found")
    }

    /// If `⌈M⌉ ⊙ e` is found, then `e` is, for each `M` that `condition` speaks of.
    pub(super) fn preservation(&self, condition: Condition) -> Result<(), Refusal> {
        for other in self.context.beside(condition, self.label) {
            let is_kept = |&(rest, whole): &_| self.finds(rest) || !self.finds(whole);
            self.require(self.fronts(other)?.iter().all(is_kept), "another label is found")?;
        }
        Ok(())
    }

    /// δ respects `~`, takes `⌈L⌉` off the front, and passes other labels. Applied to both sides
    /// of the premise, it gives the conclusion.
    pub(super) fn removal(&self, obligations: &mut Obligations) -> Result<(), Refusal> {
        self.preservation(Condition::Removal)?;
        for instance in self.context.instances(self.label) {
            let ([left, right], about) = (&instance.sides, format!("rule {}", instance.rule));
            for states in self.assignments(instance.variables) {
                if self.shapes[self.state(left, &states) as usize].has_rest() {
                    let sides = [self.delta(left, &states)?, self.delta(right, &states)?];
                    obligations.add(self.variables(&states).obligation(&about, sides))?;
                }
            }
        }
        for label in self.context.others(self.label).chain([self.label]).sorted() {
            self.in_front(label, obligations)?;
        }
        Ok(())
    }

    /// Where `⌈label⌉ ⊙ x` is found, its δ is `x` for `L`, and else `⌈label⌉ ⊙ δ(x)`.
    fn in_front(&self, label: usize, obligations: &mut Obligations) -> Result<(), Refusal> {
        let effect = Tree::Variable(0);
        let Ok(prefixed) = self.context.prefix(label, &effect) else {
            return self.in_front_by_induction(label, obligations);
        };
        for state in self.assignments(1) {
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
        let is_clash =
            |&(ours, theirs): &(Element, Element)| self.finds(ours) && other.finds(theirs);
        let is_unique = !pairs.ok_or(TooMany)?.iter().any(is_clash);
        self.require(is_unique, "an effect also finds another label of the name")
    }

    /// Whether δ only deletes, and no state is known to allow `L`.
    pub fn has_marks(&self) -> bool {
        self.shapes.contains(&Shape::Marked {})
    }

    fn variables(&self, states: &[Element]) -> Shaped<'_> {
        let shapes = states.iter().map(|&state| &self.shapes[state as usize]).collect();
        let offset = if self.reuses_variables { 0 } else { states.len() };
        Shaped { context: self.context, own: &self.own, shapes, offset }
    }

    /// δ of a tree whose shape has one.
    pub(super) fn delta(&self, tree: &Tree, states: &[Element]) -> Result<Tree, Refusal> {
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

fn claim_nothing(shapes: &[Shape<Tree>]) -> bool {
    shapes.iter().all(|shape| matches!(shape, Shape::Plain {} | Shape::Marked {}))
}
