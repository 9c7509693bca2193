//! From a suspected violation to a counterexample: derive its premises, find the rules to blame,
//! and refute its conclusion. A suspicion that fails any of these is no verdict.

use super::refute::Refutation;
use eacheck_algebra::{Term, Universe};
use eacheck_engine::{Attempt, Depth, OrGiveUp, Oracle};
use eacheck_evidence::{Conclusion, Counterexample, Derivation, Labels, Model, Witness};
use itertools::Itertools;

/// The fuel for a model that cannot be extended to other labels. The next most likely cannot either.
const FAILED_EXTENSION_PRICE: usize = 3_000_000;

/// `depth` is how hard to look for the model.
pub(crate) fn confirm(
    oracle: &mut Oracle,
    instance: &Witness,
    smallest: bool,
    depth: Depth,
) -> Attempt<Counterexample> {
    let algebra = oracle.algebra();
    let claims = instance.claims(algebra).ok().or_give_up()?;
    // The model is what may be missing, so it is looked for first.
    let mut universe = algebra.universe();
    let effects = claims.premises.iter().flat_map(|(left, right)| [left, right]);
    effects
        .chain(claims.conclusion.iter().flat_map(Conclusion::effects))
        .for_each(|effect| _ = universe.admit(effect));
    let refute = |oracle: &mut Oracle, universe: &Universe| match &claims.conclusion {
        None | Some(Conclusion::Defined { .. }) => Ok(None),
        Some(conclusion) => oracle.refute(conclusion, universe, depth).map(Some),
    };
    let model = refute(oracle, &universe)?;
    let derive = |(left, right): &(Term, Term)| oracle.derive(left, right, Depth::Thorough);
    let derivations = claims.premises.iter().map(derive).collect::<Attempt<_>>()?;
    let derivations = with_fewest_rules(oracle, &claims.premises, derivations);
    // A derivation may pass through labels that the instance does not have.
    let passed = claims.check_premises(algebra, &derivations).ok().or_give_up()?;
    let model = match passed.members().count() == universe.members().count() {
        true => model,
        false => refute(oracle, &passed)?,
    };
    let refutation = claims
        .conclusion
        .as_ref()
        .zip(model)
        .map(|(conclusion, model)| extended(oracle, conclusion, &model, &passed));
    if let Some(Err(_)) = refutation {
        oracle.fuel().charge(FAILED_EXTENSION_PRICE);
    }
    let (labels, model, proof) = match refutation.transpose()? {
        Some(Refutation { labels, model, proof }) => (labels, Some(model), Some(proof)),
        None => (Labels::Any, None, None),
    };
    Ok(Counterexample {
        instance: instance.clone(),
        blame: (rules_used(oracle, &derivations).into_iter())
            .map(|place| &algebra.rules[place])
            .sorted_by_key(|rule| algebra.is_monoid_law(&rule.equation))
            .map(|rule| rule.name.clone())
            .collect(),
        derivations,
        conclusion: claims
            .conclusion
            .map(|conclusion| conclusion.map(|effect| algebra.show(effect))),
        model,
        labels,
        proof,
        smallest,
    })
}

/// For all labels, or else for the scope, if the rules let that be a language of its own.
fn extended(
    oracle: &Oracle,
    conclusion: &Conclusion<Term>,
    model: &Model,
    universe: &Universe,
) -> Attempt<Refutation> {
    let algebra = oracle.algebra();
    let refutation = |labels| {
        Refutation::new(algebra, conclusion, Some(model), universe, labels, oracle.limits())
    };
    refutation(Labels::Any).or_else(|reason| {
        match algebra.language.is_closed || algebra.leads_out_of_scope() {
            true => Err(reason),
            false => refutation(Labels::Scope),
        }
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
