//! Guessing the role of each generator, for the three states that sets, multisets and rows have.

use eacheck_algebra::{Concat, Kind, Term};
use eacheck_engine::{Budget, Depth, Oracle};
use eacheck_evidence::{Invariant, Role};
use itertools::Itertools;

/// Guessing a role costs about as much as visiting this many e-nodes, beside its questions.
const ROLE_PRICE: usize = 1_000;

/// For each label of the scope, what each generator seems to do to it.
pub(super) fn invariants(oracle: &mut Oracle) -> Option<Vec<Invariant>> {
    let algebra = oracle.algebra();
    oracle.refuel(Budget::PROOF);
    let universe = algebra.universe();
    let generators = algebra
        .shapes(&universe)
        .ok()?
        .into_iter()
        .filter(|it| !algebra.is_concat(it))
        .collect_vec();
    oracle.fuel().spend(ROLE_PRICE * generators.len() * universe.labels.len()).ok()?;
    let invariant = |label: &Term| {
        let single = algebra.single(label);
        let entry = |shape| {
            oracle
                .fuel()
                .check()
                .is_ok()
                .then(|| (algebra.show(shape), role(oracle, &single, shape)))
        };
        Some(Invariant {
            label: algebra.show(label),
            generators: generators.iter().map(entry).collect::<Option<_>>()?,
        })
    };
    universe.labels.iter().map(invariant).collect()
}

fn role(oracle: &mut Oracle, single: &Term, shape: &Term) -> Role<String> {
    let algebra = oracle.algebra();
    // Effect variables stand in for the arguments, since the oracle knows most about concrete effects.
    let arguments =
        (1..=shape.arity()).map(|number| Term::variable(Kind::Eff, number)).collect_vec();
    let generator = shape.fill(&arguments);
    if let Ok(Some(residual)) = oracle.residual(single, &generator, Depth::Glance) {
        let residual = residual.substitute_all(&arguments, &shape.effects().cloned().collect_vec());
        return Role::Found { residual: algebra.show(&residual) };
    }
    let mut agree = |left: Term, right: Term| match (algebra.reduce(&left), algebra.reduce(&right))
    {
        (Ok(Some(left)), Ok(Some(right))) => {
            oracle.equivalent(&left, &right, Depth::Glance) == Ok(true)
        }
        _ => false,
    };
    let has_concat = matches!(algebra.concat, Concat::Constructor(_));
    let in_front = Term::call(single, &generator);
    if let [rest] = &arguments[..]
        && agree(shape.fill(&[Term::call(single, rest)]), in_front.clone())
        && (!has_concat
            || agree(
                generator.clone(),
                Term::call(&shape.fill(std::slice::from_ref(&algebra.empty)), rest),
            ))
    {
        return Role::Passes {};
    }
    if has_concat && agree(Term::call(&generator, single), in_front) {
        Role::Clear {}
    } else {
        Role::Blocked {}
    }
}
