//! From a suspected violation to a counterexample: derive its premises, find the rules to blame,
//! and refute its conclusion. A suspicion that fails any of these is no verdict.

use eacheck_algebra::Term;
use eacheck_engine::{Depth, Oracle};
use eacheck_evidence::{Conclusion, Counterexample, Derivation, Witness};
use itertools::Itertools;

pub(crate) fn confirm(
    oracle: &mut Oracle,
    instance: &Witness,
    smallest: bool,
) -> Option<Counterexample> {
    let algebra = oracle.algebra();
    let claims = instance.claims(algebra).ok()?;
    let derive = |(left, right): &(Term, Term)| oracle.derive(left, right, Depth::Thorough).ok();
    let derivations = claims.premises.iter().map(derive).collect::<Option<_>>()?;
    let derivations = with_fewest_rules(oracle, &claims.premises, derivations);
    let universe = claims.check_premises(algebra, &derivations).ok()?;
    let model = match &claims.conclusion {
        None | Some(Conclusion::Defined { .. }) => None,
        Some(conclusion) => Some(oracle.refute(conclusion, &universe).ok()?),
    };
    Some(Counterexample {
        instance: instance.clone(),
        blame: rules_used(oracle, &derivations)
            .iter()
            .map(|&rule| algebra.rules[rule].name.clone())
            .collect(),
        derivations,
        conclusion: claims.conclusion.map(|it| it.map(|effect| algebra.show(effect))),
        model,
        smallest,
    })
}

/// Their places among the algebra's rules.
fn rules_used(oracle: &Oracle, derivations: &[Derivation]) -> Vec<usize> {
    let steps = || derivations.iter().flat_map(|derivation| &derivation.steps);
    oracle
        .algebra()
        .rules
        .iter()
        .positions(|rule| steps().any(|step| step.rule == rule.name))
        .collect()
}

/// Derivations from a set of rules of which none can be left out.
fn with_fewest_rules(
    oracle: &mut Oracle,
    premises: &[(Term, Term)],
    mut derivations: Vec<Derivation>,
) -> Vec<Derivation> {
    for suspect in rules_used(oracle, &derivations) {
        let used = rules_used(oracle, &derivations);
        let others = used.iter().copied().filter(|&rule| rule != suspect).collect_vec();
        let derive = |(left, right): &(Term, Term)| oracle.derive_with(&others, left, right).ok();
        if others.len() < used.len()
            && let Some(without) = premises.iter().map(derive).collect()
        {
            derivations = without;
        }
    }
    derivations
}
