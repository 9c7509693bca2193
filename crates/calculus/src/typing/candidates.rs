//! The effects that a search tries. They come from the text alone, and not from the algebra's
//! answers, so that a replay with only the recorded facts tries the same ones.

use super::{Checker, Goal};
use crate::syntax::{Expr, Form, Handler};
use crate::types::elaborate;
use eacheck_algebra::{Head, Kind, Term};
use itertools::Itertools;

/// The most candidates from one source.
const CANDIDATES: usize = 64;

impl Checker<'_, '_> {
    /// What a handler's effect might be, other than the allowed one. The smallest are first.
    pub(super) fn handler_effects(&self, body: &Expr, handler: &Handler, goal: Goal) -> Vec<Term> {
        let clauses = handler.clauses.iter().map(|clause| &clause.body);
        let written = annotations([body, &handler.on_return.1].into_iter().chain(clauses));
        let written = written.into_iter().filter_map(|effect| elaborate(effect, self.algebra).ok());
        let context =
            goal.expected.into_iter().chain(self.variables.iter().map(|binding| &binding.1));
        let nearby: Vec<Term> = written.chain(context.cloned()).collect();
        let nearby = nearby.iter().flat_map(latent_effects);
        let nearby = nearby.filter(|effect| is_in_scope_with(effect, goal.allowed)).unique();
        let all = self.selections(&[goal.allowed]).into_iter();
        let all =
            all.chain(nearby.take(CANDIDATES).cloned()).filter(|effect| effect != goal.allowed);
        all.unique().sorted_by_key(|effect| self.algebra.size(effect)).collect()
    }

    /// The concatenations of some of the labels and variables in `effects`, from none to all.
    pub(super) fn selections(&self, effects: &[&Term]) -> Vec<Term> {
        let atoms: Vec<Term> = effects.iter().flat_map(|effect| self.atoms(effect)).collect();
        let some = atoms.iter().cloned().powerset().take(CANDIDATES).chain([atoms.clone()]);
        let concatenated = |atoms| elaborate(&Term::new(Head::Listed, atoms), self.algebra).ok();
        some.filter_map(concatenated).unique().collect()
    }

    /// The labels, variables and constants of an effect, from the left.
    fn atoms(&self, effect: &Term) -> Vec<Term> {
        match effect.kind() {
            Kind::Typ | Kind::Own(_) => vec![],
            Kind::Eff if *effect == self.algebra.empty => vec![],
            Kind::Eff
                if effect.args.iter().any(|arg| matches!(arg.kind(), Kind::Lab | Kind::Eff)) =>
            {
                effect.args.iter().flat_map(|arg| self.atoms(arg)).collect()
            }
            Kind::Eff | Kind::Lab => vec![effect.clone()],
        }
    }
}

/// The types and effects that are written in these expressions.
fn annotations<'a>(exprs: impl Iterator<Item = &'a Expr>) -> Vec<&'a Term> {
    let (mut found, mut stack) = (Vec::new(), exprs.collect_vec());
    while let Some(expr) = stack.pop() {
        match &*expr.form {
            Form::Function(function) => found.extend([&function.effect, &function.parameter_type]),
            Form::Forall { effect, .. } | Form::Narrow(_, effect) => found.push(effect),
            Form::Instantiate(_, argument) => found.push(argument),
            _ => {}
        }
        stack.extend(expr.form.children());
    }
    found
}

/// The outermost effects in a term.
fn latent_effects(term: &Term) -> Vec<&Term> {
    match term.kind() {
        Kind::Eff => vec![term],
        _ => term.args.iter().flat_map(latent_effects).collect(),
    }
}

/// Whether `effect` is sure to be well formed wherever `other` is.
fn is_in_scope_with(effect: &Term, other: &Term) -> bool {
    effect.subterms().all(|part| match part.head {
        Head::Variable(..) => other.contains(part),
        Head::Bound(..) => false,
        _ => true,
    })
}
