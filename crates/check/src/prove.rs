//! Proofs for every size: guess the invariants, and have egg derive what the argument needs. A
//! wrong guess can only make the proof fail.

use eacheck_algebra::{Concat, Kind, Property, Term};
use eacheck_calculus::Effects;
use eacheck_engine::{Budget, Depth, Oracle};
use eacheck_evidence::{Invariant, Lemma, Obligation, Proof, Role, obligations};
use itertools::Itertools;

/// Labels times generators.
const ROLES: usize = 20_000;

pub(crate) fn prove(
    oracle: &mut Oracle,
    property: Property,
    invariants: &[Invariant],
) -> Option<Proof> {
    oracle.refuel(Budget::PROOF);
    let needed = obligations(oracle.algebra(), property, invariants).ok()?;
    let lemma = |Obligation { about, left, right }| {
        oracle.fuel().check().ok()?;
        Some(Lemma { about, derivation: oracle.derive(&left, &right, Depth::Normal).ok()? })
    };
    Some(Proof {
        invariants: invariants.into(),
        obligations: needed.into_iter().map(lemma).collect::<Option<_>>()?,
    })
}

/// For each label of the scope, what each generator seems to do to it.
pub(crate) fn invariants(oracle: &mut Oracle) -> Option<Vec<Invariant>> {
    let algebra = oracle.algebra();
    oracle.refuel(Budget::PROOF);
    let universe = algebra.universe();
    let generators = algebra
        .shapes(&universe)
        .ok()?
        .into_iter()
        .filter(|it| !algebra.is_concat(it))
        .collect_vec();
    (generators.len() * universe.labels.len() <= ROLES).then_some(())?;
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
    if let Some(residual) = oracle.subeffect(single, &generator).yes() {
        let residual = residual.substitute_all(&arguments, &shape.effects().cloned().collect_vec());
        return Role::Found { residual: algebra.show(&residual) };
    }
    let mut agree = |left: Term, right: Term| match (algebra.reduce(&left), algebra.reduce(&right))
    {
        (Ok(Some(left)), Ok(Some(right))) => {
            oracle.equivalent(&left, &right, Depth::Normal) == Ok(true)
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
