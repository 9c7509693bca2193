//! Filling labels and types into equations, so that guards are settled and one sort is left.

use crate::algebra::Algebra;
use crate::equation::{Binding, Equation, Guard, Sort};
use crate::limit;
use crate::scope::Universe;
use crate::term::{Head, Kind, Term};
use itertools::Itertools;

/// An equation in which only effects are left open, as `Any(0)` up to `Any(variables - 1)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Instance {
    pub left: Term,
    pub right: Term,
    pub variables: usize,
}

impl Instance {
    /// The equation with what `binding` has, and with unknown effects for the rest.
    pub(crate) fn of(equation: &Equation, binding: &Binding) -> Instance {
        let mut binding = binding.clone();
        let open = binding.values.iter_mut().filter(|value| value.is_none());
        let variables = open.enumerate().map(|(i, value)| *value = Some(Term::any(i))).count();
        let (left, right) = (binding.apply(&equation.left), binding.apply(&equation.right));
        Instance { left, right, variables }
    }
}

/// There are more instances or shapes than the limit allows.
#[derive(Clone, Copy, Debug)]
pub struct TooMany;

/// Guards may reject nearly every attempt, so attempts are limited as well as instances.
const ATTEMPTS: usize = 20 * limit::INSTANCES;

/// A part of an equation to fill, with what may go there.
type Slot<'a> = (Term, &'a [Term]);

impl Algebra {
    /// Passes each instance of `equation` over `universe` to `visit`, until that gives an error.
    pub fn each_instance(
        &self,
        equation: &Equation,
        universe: &Universe,
        mut visit: impl FnMut(Instance) -> Result<(), TooMany>,
    ) -> Result<(), TooMany> {
        self.each_binding(equation, universe, &mut { ATTEMPTS }, &mut |binding| {
            visit(Instance::of(equation, binding))
        })
    }

    /// The instances of `equation`, if there are at most `most`.
    pub fn instances(
        &self,
        equation: &Equation,
        universe: &Universe,
        most: usize,
    ) -> Result<Vec<Instance>, TooMany> {
        let mut instances = Vec::new();
        self.each_instance(equation, universe, |instance| {
            instances.push(instance);
            if instances.len() > most { Err(TooMany) } else { Ok(()) }
        })?;
        Ok(instances)
    }

    /// How many instances each rule has over the scope, or the first rule past the limit.
    pub(crate) fn count_instances(&self) -> Result<Vec<usize>, usize> {
        let universe = self.universe();
        let (mut total, mut attempts) = (0, ATTEMPTS);
        let mut counts = Vec::new();
        for (index, rule) in self.rules.iter().enumerate() {
            let before = total;
            let mut count = |_: &Binding| {
                total += 1;
                if total > limit::INSTANCES { Err(TooMany) } else { Ok(()) }
            };
            self.each_binding(&rule.equation, &universe, &mut attempts, &mut count)
                .or(Err(index))?;
            counts.push(total - before);
        }
        Ok(counts)
    }

    pub(crate) fn each_binding(
        &self,
        equation: &Equation,
        universe: &Universe,
        attempts: &mut usize,
        visit: &mut dyn FnMut(&Binding) -> Result<(), TooMany>,
    ) -> Result<(), TooMany> {
        let parts = self.open_parts(equation).into_iter();
        let slots = parts.map(|(part, kind)| (part, universe.of_kind(kind))).collect_vec();
        fill(&slots, &equation.guards, &Binding::new(equation), attempts, visit)
    }

    /// The labels and types of an equation, and the effects that must be variables.
    pub(crate) fn open_parts(&self, equation: &Equation) -> Vec<(Term, Kind)> {
        let mut slots = Vec::new();
        for term in equation.left.subterms().chain(equation.right.subterms()) {
            if let Head::Constructor(index) = term.head {
                let args = term.args.iter().zip(self.notation.kinds(index));
                slots.extend(
                    args.filter(|(_, kind)| **kind != Kind::Eff).map(|(t, k)| (t.clone(), *k)),
                );
            }
        }
        for guard in &equation.guards {
            if let Guard::Variable(index) = guard
                && equation.variables[*index].sort == Sort::Effect
            {
                slots.push((Term::any(*index), Kind::Eff));
            }
        }
        slots.into_iter().unique().collect()
    }
}

fn fill(
    slots: &[Slot],
    guards: &[Guard],
    binding: &Binding,
    attempts: &mut usize,
    visit: &mut dyn FnMut(&Binding) -> Result<(), TooMany>,
) -> Result<(), TooMany> {
    // Wide equations make each attempt dearer.
    let price = 1 + (guards.len() + binding.values.len()) / 8;
    *attempts = attempts.checked_sub(price).ok_or(TooMany)?;
    if !binding.may_pass(guards) {
        return Ok(());
    }
    let Some(((pattern, candidates), rest)) = slots.split_first() else { return visit(binding) };
    for candidate in *candidates {
        *attempts = attempts.checked_sub(price).ok_or(TooMany)?;
        let mut extended = binding.clone();
        if extended.matches(pattern, candidate) {
            fill(rest, guards, &extended, attempts, visit)?;
        }
    }
    Ok(())
}
