//! `effect Child <: Parent`: a sublabel has its parent's parameters and operations.

use super::{Parse, Parsed, Parser};
use crate::syntax::{Declaration, Effect};
use crate::types::{function_type, no_effect};
use eacheck_algebra::{Cycle, Kind, Name, Problem, Span, Sublabels, Term};
use itertools::Itertools;

/// One `child <: parent`, with the place of the parent.
pub(super) struct Parentage {
    pub child: Name,
    pub parent: Name,
    pub place: Span,
}

impl Parser<'_> {
    /// The names after `<:`.
    pub(super) fn links(&mut self, child: &Name) -> Parsed<Vec<Parentage>> {
        let mut links = Vec::new();
        while links.is_empty() || self.eat(",") {
            let place = self.place();
            links.push(Parentage { child: child.clone(), parent: self.declared_name()?, place });
        }
        if self.sees("{") {
            return Err(inherits(self.place()));
        }
        Ok(links)
    }

    /// Gives each sublabel the kinds of its parameters. Returns the links that are sound, with
    /// those of a parent before those of its children.
    pub(super) fn inherit_kinds(&mut self, links: Vec<Parentage>) -> Vec<Parentage> {
        let mut order = Sublabels::default();
        let mut sound = Vec::new();
        for link in links {
            match self.add_link(&link, &mut order) {
                Ok(()) => sound.push(link),
                Err(problem) => self.problems.push(problem),
            }
        }
        sound.sort_by_cached_key(|link| order.above(&link.child).len());
        for Parentage { child, parent, .. } in &sound {
            self.labels[child] = self.labels[parent].clone();
        }
        sound
    }

    fn add_link(&self, link: &Parentage, order: &mut Sublabels) -> Parsed<()> {
        let Parentage { child, parent, place } = link;
        if !self.labels.contains_key(parent) {
            return Err(self.undeclared(parent, Kind::Lab, place.clone()));
        }
        let added = if child == parent { Err(Cycle) } else { order.add(child, parent) };
        added.map_err(|Cycle| {
            Problem::new(format!("this puts `{child}` below itself"), place.clone())
        })
    }

    pub(super) fn inherit_operations(
        &mut self,
        links: &[Parentage],
        declarations: &mut [Declaration],
    ) {
        for Parentage { child, parent, place } in links {
            let Some(source) = effect_named(declarations, parent).cloned() else { continue };
            let Some(effect) = effect_named(declarations, child) else { continue };
            let is_first = effect.parents.first() == Some(parent);
            if !is_first && interface(effect) != interface(&source) {
                let message =
                    format!("the parents of `{child}` differ in their parameters or operations");
                let hint = format!(
                    "give `{parent}` the operations of the first parent, with the same types"
                );
                self.problems.push(Problem::new(message, place.clone()).hint(hint));
            }
            if !is_first {
                continue;
            }
            for operation in &source.operations {
                let kinds = operation.binders.iter().map(|binder| binder.kind()).collect();
                self.operations.insert((child.clone(), operation.name.clone()), kinds);
            }
            (effect.parameters, effect.operations) = (source.parameters, source.operations);
        }
    }
}

/// Its name, the kinds of its binders, and its type with the variables numbered.
type OperationType = (Name, Vec<Kind>, Term);

/// The kinds of the parameters and the types of the operations, whatever their order and whatever
/// the variables are called.
fn interface(effect: &Effect) -> (Vec<Kind>, Vec<OperationType>) {
    let kinds = |variables: &[Term]| variables.iter().map(Term::kind).collect();
    let operations = effect.operations.iter().map(|operation| {
        let variables = operation.binders.iter().chain(&effect.parameters).enumerate();
        let written = function_type(&operation.parameter, &operation.result, &no_effect());
        let numbered = variables.fold(written, |type_, (index, variable)| {
            type_.substitute(variable, &Term::any(index))
        });
        (operation.name.clone(), kinds(&operation.binders), numbered)
    });
    (kinds(&effect.parameters), operations.sorted_by_key(|operation| operation.0.clone()).collect())
}

pub(super) fn inherits(place: Span) -> Problem {
    Problem::new("a sublabel has its parent's parameters and operations", place)
        .hint("declare it as `effect Child <: Parent`, with nothing more")
}

fn effect_named<'d>(declarations: &'d mut [Declaration], name: &Name) -> Option<&'d mut Effect> {
    declarations.iter_mut().find_map(|declaration| match declaration {
        Declaration::Effect(effect) if effect.name == *name => Some(effect),
        _ => None,
    })
}
