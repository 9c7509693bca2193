//! The four conditions, label by label. A label has its [states](super::states), or else an
//! argument for each other label that the condition sets beside it.

use super::context::Context;
use super::data::{Argument, Proof};
use super::states::States;
use super::{Obligation, Obligations};
use crate::model::Model;
use crate::{Refusal, require};
use eacheck_algebra::{Condition, Tree};
use itertools::Itertools;

impl Context<'_> {
    /// Adds what `proof` leaves to derive for `condition` at one label. Gives the number of its
    /// invariants and arguments that were used for that.
    pub(super) fn condition(
        &self,
        condition: Condition,
        label: usize,
        proof: &Proof,
        obligations: &mut Obligations,
    ) -> Result<usize, Refusal> {
        let states = self.states(label, proof, obligations)?;
        let own = self.own_arguments(label, proof);
        let pairs = match (condition, &states) {
            (Condition::Nonempty, Some(states)) => return states.nonempty().map(|()| 1),
            (Condition::Preservation, Some(states)) if states.has_marks() => {
                return states.removal(obligations).map(|()| 1);
            }
            (Condition::Preservation, Some(states)) => {
                return states.preservation(condition).map(|()| 1);
            }
            (Condition::Removal, Some(states)) => {
                self.respects_equivalence(label, obligations)?;
                return states.removal(obligations).map(|()| 1);
            }
            (Condition::Nonempty, None) => return self.nonempty(label, &own).map(|()| 1),
            (Condition::Preservation | Condition::Removal, None) => self.beside(condition, label),
            (Condition::Uniqueness, _) => self.namesakes(label),
        };
        let mut used = usize::from(states.is_some());
        for other in pairs {
            match (&states, condition) {
                (Some(states), _) => {
                    let theirs = self.states_in(other, proof)?;
                    states.uniqueness(&theirs.ok_or_else(|| self.lacks(label, other))?)?;
                }
                (None, _) => {
                    self.pair(condition, label, other, &own, obligations)?;
                    used += 1;
                }
            }
        }
        if condition == Condition::Removal {
            obligations.add(self.cancellation(label)?)?;
        }
        Ok(used)
    }

    fn own_arguments<'p>(&self, label: usize, proof: &'p Proof) -> Vec<&'p Argument> {
        let name = self.name(label);
        proof.arguments.iter().filter(|argument| argument.label() == name).collect()
    }

    /// The states that `proof` gives this label, if it gives any.
    pub fn states_in(&self, label: usize, proof: &Proof) -> Result<Option<States<'_>>, Refusal> {
        self.states(label, proof, &mut Obligations::default())
    }

    /// The same, checked to be a model, with what their shapes leave to derive.
    fn states(
        &self,
        label: usize,
        proof: &Proof,
        obligations: &mut Obligations,
    ) -> Result<Option<States<'_>>, Refusal> {
        let name = self.name(label);
        let invariant = proof.invariants.iter().find(|invariant| invariant.label == name);
        let states = match (invariant, &self.own_arguments(label, proof)[..]) {
            (Some(invariant), _) => States::of_roles(self, label, invariant, obligations)?,
            (None, [Argument::States { model, shapes, cells, .. }]) => {
                States::of_cells(self, label, (model, shapes, cells), obligations)?
            }
            (None, _) => return Ok(None),
        };
        states.is_model()?;
        states.is_uniform().map(|()| Some(states))
    }

    /// In some model, `⌈L⌉ ⊙ x` never has the value of the empty effect.
    fn nonempty(&self, label: usize, own: &[&Argument]) -> Result<(), Refusal> {
        let [Argument::Apart { other: None, model, .. }] = own else {
            return Err(Refusal(format!("there is no argument for {}", self.name(label))));
        };
        let model = model.checked(self.algebra, &self.signature)?;
        self.is_uniform(&model.tables, &[label])?;
        let starting = model.starting_with(&self.algebra.single(&self.labels()[label]))?;
        require(!starting.contains(&model.value(&self.algebra.empty)?), || {
            format!("in its model, the empty effect allows {}", self.name(label))
        })
    }

    /// What a condition says of `⌈L⌉ ⊙ x ~ ⌈M⌉ ⊙ y`: that never happens, or the conclusion follows.
    fn pair(
        &self,
        condition: Condition,
        label: usize,
        other: usize,
        own: &[&Argument],
        obligations: &mut Obligations,
    ) -> Result<(), Refusal> {
        let name = self.name(other);
        match own.iter().find(|argument| argument.other() == Some(&name)) {
            Some(Argument::Apart { model, .. }) => self.apart(label, other, model),
            Some(Argument::Premise { rest, .. }) if condition != Condition::Uniqueness => {
                let [keeps, exchanges] =
                    self.exchange(label, other, &self.read(rest, |index| index < 2)?)?;
                obligations.add(keeps)?;
                if condition == Condition::Removal { obligations.add(exchanges) } else { Ok(()) }
            }
            _ => Err(self.lacks(label, other)),
        }
    }

    fn lacks(&self, label: usize, other: usize) -> Refusal {
        Refusal(format!(
            "there is no argument for {} beside {}",
            self.name(label),
            self.name(other)
        ))
    }

    /// In `model`, no effect starts with both labels.
    fn apart(&self, label: usize, other: usize, model: &Model) -> Result<(), Refusal> {
        let model = model.checked(self.algebra, &self.signature)?;
        self.is_uniform(&model.tables, &[label, other])?;
        let [ours, theirs] = [label, other]
            .map(|place| model.starting_with(&self.algebra.single(&self.labels()[place])));
        require(ours?.is_disjoint(&theirs?), || {
            format!(
                "in its model, an effect starts with both {} and {}",
                self.name(label),
                self.name(other)
            )
        })
    }

    /// From `⌈L⌉ ⊙ ε1 ~ ⌈M⌉ ⊙ ε2`: that `⌈L⌉ ⊙ rest ~ ε2`, and that `⌈M⌉ ⊙ rest ~ ε1`.
    pub fn exchange(
        &self,
        label: usize,
        other: usize,
        rest: &Tree,
    ) -> Result<[Obligation; 2], Refusal> {
        let [first, second] = [0, 1].map(Tree::Variable);
        let premise = [[self.prefix(label, &first)?, self.prefix(other, &second)?]];
        let sides = [[self.prefix(label, rest)?, second], [self.prefix(other, rest)?, first]];
        Ok(sides.map(|sides| Obligation::of_trees(self, "two labels in front", &premise, sides)))
    }

    /// From `⌈L⌉ ⊙ ε1 ~ ⌈L⌉ ⊙ ε2`, that `ε1 ~ ε2`.
    pub fn cancellation(&self, label: usize) -> Result<Obligation, Refusal> {
        let sides = [0, 1].map(Tree::Variable);
        let premise = [[self.prefix(label, &sides[0])?, self.prefix(label, &sides[1])?]];
        Ok(Obligation::of_trees(self, "cancelling a label", &premise, sides))
    }

    /// What `proof` leaves to derive for `condition` at one label.
    pub fn obligations(
        &self,
        condition: Condition,
        label: usize,
        proof: &Proof,
    ) -> Result<Vec<Obligation>, Refusal> {
        let mut obligations = Obligations::default();
        self.condition(condition, label, proof, &mut obligations)?;
        Ok(obligations.into_iter().collect_vec())
    }
}
