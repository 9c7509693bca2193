//! The states of one label. Roles are states too, in which `L` commutes with each clear effect.

use crate::language::Exported;
use crate::restriction::View;
use crate::script::Script;
use crate::text::{applied, list};
use crate::values::Values;
use eacheck_algebra::{Term, Tree};
use eacheck_evidence::{CLEAR, Context, Element, Interpretation, Role, RoleTable, Shape, States};
use itertools::Itertools;

/// `⌈L⌉ ⊙ x` and `x ⊙ y`, as contexts. No shape uses one that the algebra lacks.
struct Notation {
    front: Term,
    join: Option<Term>,
}

impl Notation {
    fn front(&self, effect: &Term) -> Term {
        self.front.fill(std::slice::from_ref(effect))
    }

    fn join(&self, left: &Term, right: &Term) -> Term {
        self.join.as_ref().map_or(left.clone(), |join| join.fill(&[left.clone(), right.clone()]))
    }

    /// `e ⊙ (⌈L⌉ ⊙ z) ~ ⌈L⌉ ⊙ (e ⊙ z)`, backwards.
    fn commutes(&self, effect: &Term, z: &Term) -> [Term; 2] {
        [self.front(&self.join(effect, z)), self.join(effect, &self.front(z))]
    }

    /// The way by which `a ⊙ b` commutes, if both do.
    fn one_after_another(&self, a: &Term, b: &Term, z: &Term) -> Vec<Term> {
        let (whole, [inner, inner_passed]) = (self.join(a, b), self.commutes(b, z));
        let [start, finish] = self.commutes(&whole, z);
        let regrouped = self.front(&self.join(a, &self.join(b, z)));
        vec![start, regrouped, self.join(a, &inner), self.join(a, &inner_passed), finish]
    }
}

/// The states that a proof gives one label of the scope.
pub struct Subject<'a> {
    pub context: &'a Context<'a>,
    pub label: &'a Term,
    pub view: &'a View,
    pub states: &'a States<'a>,
    pub roles: Option<&'a RoleTable>,
}

impl Script<'_> {
    pub fn states(&mut self, subject: &Subject) -> Exported<String> {
        let (language, Subject { states, view, .. }) = (self.language, subject);
        let notation = Notation {
            front: language.context(subject.label).unwrap_or(Term::any(0)),
            join: language.signature.concat.map(|join| language.signature.shapes[join].clone()),
        };
        let values = Values::new(&language.signature.arities, vec![view.factor(&states.tables)])?;
        let elements = || values.elements.iter().map(|element| element[0]);
        let single = language.algebra.single(subject.label);
        let shapes = elements().map(|state| subject.claim(&notation, state, &single));
        let shapes: Vec<_> =
            shapes.map(|[left, right]| language.equation(&left, Some(&right))).try_collect()?;
        let rests = values.table(&|operator, args| {
            let rest = subject.rest(operator, args);
            rest.map_or(Ok("Undefined".into()), |rest| language.tree(&rest))
        })?;
        let waypoints = values.table(&|operator, args| {
            let shape = &language.signature.shapes[operator];
            let through = subject.waypoints(&notation, operator, shape, args);
            through.iter().map(|effect| language.tree(effect)).process_results(|trees| list(trees))
        })?;
        let fields = [
            self.model(&values)?,
            list(shapes),
            list(elements().positions(|state| states.finds(state))),
            list(elements().positions(|state| states.shapes[state as usize].has_rest())),
            rests,
            waypoints,
        ];
        Ok(self.define("states", applied("States", fields)))
    }
}

impl Subject<'_> {
    /// What the shape of `state` says of an effect, its δ and any other effect.
    fn claim(&self, notation: &Notation, state: Element, single: &Term) -> [Term; 2] {
        let [effect, delta, other] = [0, 1, 2].map(Term::any);
        match &self.states.shapes[state as usize] {
            _ if self.roles.is_some() && state == CLEAR => notation.commutes(&effect, &other),
            Shape::Plain {} | Shape::Marked {} => [effect.clone(), effect],
            Shape::Found {} => [notation.front(&delta), effect],
            Shape::Clear {} => [notation.front(&delta), notation.join(&effect, single)],
            Shape::Form { form } => {
                [self.view.back.apply(&self.decode(form)).fill(&[delta]), effect]
            }
        }
    }

    fn decode(&self, tree: &Tree) -> Term {
        self.context.signature.decode(tree)
    }

    fn rest(&self, operator: usize, args: &[&Vec<Element>]) -> Option<Term> {
        let (theirs, back) = &self.view.operators[operator];
        let rest = self.states.rests.get(&(*theirs, args.iter().map(|arg| arg[0]).collect()))?;
        Some(back.apply(&self.decode(rest)))
    }

    /// Roles leave some cells to associativity: these effects lie on the way through one.
    fn waypoints(
        &self,
        notation: &Notation,
        operator: usize,
        shape: &Term,
        args: &[&Vec<Element>],
    ) -> Vec<Term> {
        let (Some(roles), algebra) = (self.roles, self.context.algebra) else { return Vec::new() };
        let (theirs, states) =
            (self.view.operators[operator].0, args.iter().map(|arg| arg[0]).collect_vec());
        let role = roles.generators.get(&algebra.show(&self.context.signature.shapes[theirs]));
        let ([a, b], z) = ([0, 1].map(Term::any), Term::any(2 * args.len()));
        match (role, &states[..]) {
            (None, [CLEAR, CLEAR]) => notation.one_after_another(&a, &b, &z),
            (None, [CLEAR, _]) if self.states.finds(self.states.tables.apply(theirs, &states)) => {
                notation.commutes(&a, &Term::any(3)).into()
            }
            (Some(Role::Passes {}), [CLEAR]) => notation.one_after_another(
                &shape.fill(std::slice::from_ref(&algebra.empty)),
                &a,
                &z,
            ),
            _ => Vec::new(),
        }
    }
}
