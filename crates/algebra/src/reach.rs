//! Labels beyond the scope: those that the rules name, and those that they lead to.

use crate::algebra::Algebra;
use crate::concat::Concat;
use crate::equation::{Binding, Equation, variables_in};
use crate::scope::Universe;
use crate::term::{Head, Kind, Term};
use itertools::Itertools;

/// How many labels and types the rules may add before they are taken to add endlessly many.
const ADDITIONS: usize = 32;

impl Algebra {
    /// The rules, and then the cases of `concat`.
    pub fn equations(&self) -> impl Iterator<Item = &Equation> {
        let cases = match &self.concat {
            Concat::Cases(cases) => &cases[..],
            Concat::Constructor(_) => &[],
        };
        self.rules.iter().map(|rule| &rule.equation).chain(cases)
    }

    /// The labels and types that an equation names, and that the scope lacks.
    pub(crate) fn foreign_to_scope(&self, equation: &Equation) -> Vec<Term> {
        let scope = self.universe();
        // A guard on names holds a label without its arguments.
        let is_bare_name = |term: &Term| {
            term.args.is_empty() && scope.labels.iter().any(|it| it.head == term.head)
        };
        let parts = [&equation.left, &equation.right]
            .into_iter()
            .chain(equation.guard_terms())
            .flat_map(Term::subterms);
        let named = parts.filter(|it| it.kind() != Kind::Eff && variables_in(it).next().is_none());
        named.filter(|it| !scope.covers(it) && !is_bare_name(it)).unique().cloned().collect()
    }

    /// The scope's universe, with all that the rules and cases name.
    pub fn wide_universe(&self) -> Universe {
        let mut universe = self.universe();
        self.equations()
            .flat_map(|it| self.foreign_to_scope(it))
            .for_each(|term| _ = universe.admit(&term));
        universe
    }

    /// Adds the labels that a rule can make of those in `universe`, as `{State T} ~ {Get T}` does.
    /// False if that did not come to an end.
    pub fn close_under_rules(&self, universe: &mut Universe) -> bool {
        let most = universe.members().count() + ADDITIONS;
        let directions = self
            .rules
            .iter()
            .map(|it| &it.equation)
            .flat_map(|it| [(it, &it.left, &it.right), (it, &it.right, &it.left)]);
        loop {
            let made =
                directions.clone().map(|(rule, from, to)| self.made_by(rule, from, to, universe));
            let Some(made) = made.collect::<Option<Vec<_>>>() else { return false };
            let new =
                made.into_iter().flatten().filter(|it| !universe.covers(it)).unique().collect_vec();
            if new.is_empty() || universe.members().count() > most {
                return new.is_empty();
            }
            new.iter().take(ADDITIONS).for_each(|term| _ = universe.admit(term));
        }
    }

    /// The labels and types that rewriting `from` into `to` can bring in.
    fn made_by(
        &self,
        rule: &Equation,
        from: &Term,
        to: &Term,
        universe: &Universe,
    ) -> Option<Vec<Term>> {
        let is_built = |it: &&Term| {
            matches!(it.head, Head::Label(_) | Head::AnyName(_) | Head::Type(_))
                && !from.contains(it)
        };
        let built = to
            .subterms()
            .filter(|it| it.kind() == Kind::Eff)
            .flat_map(|it| it.args.iter())
            .filter(is_built)
            .collect_vec();
        let mut made = Vec::new();
        let source = Equation { left: from.clone(), right: from.clone(), ..rule.clone() };
        let mut visit = |binding: &Binding| {
            made.extend(
                built.iter().flat_map(|pattern| instances_of(&binding.apply(pattern), universe)),
            );
            Ok(())
        };
        if !built.is_empty() {
            self.each_binding(&source, universe, &mut 1_000_000, &mut visit).ok()?;
        }
        Some(made)
    }
}

/// What a pattern stands for once its source side is matched. One with arguments left open is
/// filled only if no label of its name is there to stand for it.
fn instances_of(pattern: &Term, universe: &Universe) -> Vec<Term> {
    let namesake = universe.labels.iter().find(|label| label.head == pattern.head);
    let is_open = variables_in(pattern).next().is_some();
    let filled = |type_: &Term| {
        pattern.replace(&mut |it| matches!(it.head, Head::Any(_)).then(|| type_.clone()))
    };
    match namesake {
        _ if matches!(pattern.head, Head::AnyName(_)) => vec![],
        Some(other) if is_open || other.args.len() != pattern.args.len() => vec![],
        _ if is_open => universe.types.iter().take(2).map(filled).collect(),
        _ => vec![pattern.clone()],
    }
}
