//! Filling labels and types into equations, so that guards are settled and one sort is left.

use crate::algebra::Algebra;
use crate::labels::scope::Universe;
use crate::limit::{self, TooMany};
use crate::terms::equation::{Binding, Equation, Guard};
use crate::terms::kind::Kind;
use crate::terms::term::{Head, Term};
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
        let mut variables = binding.unknowns();
        for value in binding.values.iter_mut().filter(|value| value.is_none()) {
            *value = Some(Term::any(variables));
            variables += 1;
        }
        let (left, right) = (binding.apply(&equation.left), binding.apply(&equation.right));
        Instance { left, right, variables }
    }
}

impl Binding<'_> {
    /// How many unknown effects its values have.
    fn unknowns(&self) -> usize {
        let arguments = self.values.iter().flatten().flat_map(|value| value.args.iter());
        arguments.filter(|argument| matches!(argument.head, Head::Any(_))).count()
    }
}

/// Guards may reject nearly every attempt, so attempts are limited as well as instances.
const ATTEMPTS: usize = 20 * limit::INSTANCES;

/// How many attempts pass before it is asked again whether the run is over.
const BETWEEN_CHECKS: usize = 1_024;

/// A part of an equation to fill, with what may go there.
type Slot<'a> = (Term, &'a [Term]);

impl Algebra {
    /// Passes each instance of `equation` over `universe` to `visit`, until that gives an error.
    pub fn each_instance<E: From<TooMany>>(
        &self,
        equation: &Equation,
        universe: &Universe,
        mut visit: impl FnMut(Instance) -> Result<(), E>,
    ) -> Result<(), E> {
        let is_split = |guard: &Guard| matches!(guard, Guard::NotVariable(index) if equation.is_effect(*index));
        let mut templates = Vec::new();
        if equation.guards.iter().any(is_split) {
            templates = self.templates(universe)?;
            templates.retain(|template| !template.is_variable());
        }
        self.each_binding(equation, universe, &mut { ATTEMPTS }, &mut |binding| {
            each_split(equation, binding, &templates, &mut visit)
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

    pub(crate) fn each_binding<E: From<TooMany>>(
        &self,
        equation: &Equation,
        universe: &Universe,
        attempts: &mut usize,
        visit: &mut dyn FnMut(&Binding) -> Result<(), E>,
    ) -> Result<(), E> {
        let parts = self.open_parts(equation).into_iter();
        let slots = parts.map(|(part, kind)| (part, universe.of_kind(kind))).collect_vec();
        // Wide equations make each attempt dearer.
        let price = 1 + (equation.guards.len() + equation.variables.len()) / 8;
        let mut attempt = || {
            *attempts = attempts.checked_sub(price).ok_or(TooMany)?;
            if *attempts % BETWEEN_CHECKS < price { self.halt.check() } else { Ok(()) }
        };
        self.halt.check()?;
        fill(&slots, &equation.guards, &Binding::new(equation), &mut attempt, visit)
    }

    /// The labels and types of an equation, and the effects that must be variables.
    pub fn open_parts(&self, equation: &Equation) -> Vec<(Term, Kind)> {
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
                && equation.is_effect(*index)
            {
                slots.push((Term::any(*index), Kind::Eff));
            }
        }
        slots.into_iter().unique().collect()
    }
}

/// An effect that must be no variable goes through `templates`, with unknown effects inside.
fn each_split<E: From<TooMany>>(
    equation: &Equation,
    binding: &Binding,
    templates: &[Term],
    visit: &mut dyn FnMut(Instance) -> Result<(), E>,
) -> Result<(), E> {
    let open = equation.guards.iter().find_map(|guard| match guard {
        Guard::NotVariable(index) if binding.values[*index].is_none() => Some(*index),
        _ => None,
    });
    let Some(index) = open else { return visit(Instance::of(equation, binding)) };
    let used = binding.unknowns();
    templates.iter().try_for_each(|template| {
        let mut binding = binding.clone();
        let inside = (used..used + template.arity()).map(Term::any).collect_vec();
        binding.values[index] = Some(template.fill(&inside));
        each_split(equation, &binding, templates, visit)
    })
}

fn fill<E: From<TooMany>>(
    slots: &[Slot],
    guards: &[Guard],
    binding: &Binding,
    attempt: &mut impl FnMut() -> Result<(), TooMany>,
    visit: &mut dyn FnMut(&Binding) -> Result<(), E>,
) -> Result<(), E> {
    attempt()?;
    if !binding.may_pass(guards) {
        return Ok(());
    }
    let Some(((pattern, candidates), rest)) = slots.split_first() else { return visit(binding) };
    for candidate in *candidates {
        attempt()?;
        let mut extended = binding.clone();
        if extended.matches(pattern, candidate) {
            fill(rest, guards, &extended, attempt, visit)?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use crate::toy::rows;

    fn instances(rule: &str, most: usize) -> Option<Vec<String>> {
        let algebra = rows(&format!("rule = '{rule}'"), "'Exc', 'Put Int', 'Put Bool'");
        let all = algebra.instances(&algebra.rules[0].equation, &algebra.universe(), most).ok()?;
        Some(all.iter().map(|instance| algebra.show(&instance.left)).collect())
    }

    #[test]
    fn guards_choose_among_the_labels_and_effects_stay_open() {
        assert_eq!(
            instances("<l S | <l T | r>> ~ r if S != T", 9).unwrap(),
            ["<Put Int | <Put Bool | ε1>>", "<Put Bool | <Put Int | ε1>>"]
        );
    }

    #[test]
    fn a_label_on_one_side_goes_through_the_scope_and_a_foreign_one_has_no_instance() {
        assert_eq!(instances("<Exc | r> ~ <L | r>", 9).unwrap().len(), 3);
        assert!(instances("<Put T | r> ~ <Fetch T | r>", 9).unwrap().is_empty());
    }

    #[test]
    fn an_effect_that_is_no_variable_goes_through_the_templates() {
        let found = instances("<Exc | r> ~ r if not variable(r)", 9).unwrap();
        assert_eq!(found[..2], ["<Exc | <>>", "<Exc | <Exc | ε1>>"]);
        assert_eq!(found.len(), 4);
    }

    #[test]
    fn too_many_is_an_error_and_no_shorter_list() {
        assert_eq!(instances("<L | <M | r>> ~ r", 9).map(|all| all.len()), Some(9));
        assert_eq!(instances("<L | <M | r>> ~ r", 8), None);
    }
}
