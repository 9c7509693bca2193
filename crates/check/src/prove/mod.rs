//! Proofs for every size: guess the arguments, and have egg derive what they need. A wrong guess
//! can only make the proof fail.

mod deletion;
mod pairs;
mod roles;
mod states;

use crate::doubt::Doubt;
use crate::session::Session;
use eacheck_algebra::{Condition, Law, Property};
use eacheck_engine::{Budget, Depth, GaveUp, OrGiveUp, Oracle};
use eacheck_evidence::{Context, Invariant, Lemma, Obligation, Proof};
use itertools::Itertools;
use rayon::prelude::*;
use std::collections::BTreeMap;

/// A proof, or where the last attempt at one stopped.
pub(crate) type Proved<T = Proof> = Result<T, Doubt>;

pub(crate) fn law(oracle: &mut Oracle, law: Law) -> Proved {
    oracle.refuel(Budget::PROOF);
    let needed = Proof::default().needs(oracle.algebra(), Property::Law(law))?;
    Ok(Proof { obligations: lemmas(oracle, needed, Depth::Normal)?, ..Proof::default() })
}

/// Each condition is proved by one method for all labels, the cheapest first.
pub(crate) fn conditions(session: &Session, wanted: &[Condition]) -> BTreeMap<Condition, Proved> {
    let context = match Context::new(session.algebra) {
        Ok(context) if !wanted.is_empty() => context,
        _ => return BTreeMap::new(),
    };
    let labels = 0..context.labels().len();
    let mut provers =
        labels.map(|label| Prover::new(&context, label, session.oracle())).collect_vec();
    let mut proofs = BTreeMap::new();
    for &condition in wanted {
        let proof = match proofs.get(&Condition::Preservation) {
            // Each argument for `removal` has one for `preservation` in it.
            Some(failure @ Err(_)) if condition == Condition::Removal => Proved::clone(failure),
            _ => by_any_method(&context, &mut provers, condition),
        };
        proofs.insert(condition, proof);
    }
    proofs
}

#[derive(Clone, Copy, PartialEq)]
enum Method {
    Roles,
    Deletion,
    States(Depth),
    Pairs,
}

/// If all fail, the doubt is that of the pairs, which is the nearest to the condition itself.
fn by_any_method(context: &Context, provers: &mut [Prover], condition: Condition) -> Proved {
    use Method::*;
    let methods = match condition {
        Condition::Nonempty | Condition::Uniqueness => &[Roles, Pairs][..],
        Condition::Preservation => {
            &[Roles, States(Depth::Glance), Deletion, Pairs, States(Depth::Normal)]
        }
        Condition::Removal => {
            &[Roles, Deletion, States(Depth::Glance), Pairs, States(Depth::Normal)]
        }
    };
    provers.iter_mut().for_each(|prover| prover.oracle.refuel(Budget::PROOF));
    let mut doubt = Doubt::from(GaveUp::NothingFound);
    for &method in methods {
        match by_method(context, provers, condition, method) {
            Ok(proof) => return Ok(proof),
            Err(why) if method == Pairs => doubt = why,
            Err(_) => {}
        }
    }
    Err(doubt)
}

/// The first label goes ahead, so that a method that does not work is not tried for all.
fn by_method(
    context: &Context,
    provers: &mut [Prover],
    condition: Condition,
    method: Method,
) -> Proved {
    let invariants = match method {
        Method::Roles => {
            provers.par_iter_mut().map(Prover::invariant).collect::<Option<_>>().or_give_up()?
        }
        _ => Vec::new(),
    };
    let by_roles = Proof { invariants, ..Proof::default() };
    let part = |prover: &mut Prover| match method {
        Method::Roles => prover.by_roles(condition, &by_roles),
        Method::Deletion => prover.by_deletion(condition),
        Method::States(depth) => prover.by_states(condition, depth),
        Method::Pairs => prover.by_pairs(condition),
    };
    let (first, others) = provers.split_first_mut().or_give_up()?;
    let mut parts = vec![Ok(part(first)?)];
    parts.par_extend(others.par_iter_mut().with_max_len(1).map(part));
    assembled(context, condition, parts)
}

/// One proof from those for each label, with each obligation once.
fn assembled(context: &Context, condition: Condition, parts: Vec<Proved>) -> Proved {
    let mut proof = Proof::default();
    for part in parts {
        let Proof { invariants, arguments, obligations } = part?;
        proof.invariants.extend(invariants);
        proof.arguments.extend(arguments);
        proof.obligations.extend(obligations);
    }
    let statement = |lemma: &Lemma| {
        let mut ends = [lemma.derivation.from.clone(), lemma.derivation.to().into()];
        ends.sort();
        (lemma.assuming.clone(), ends)
    };
    proof.obligations = proof.obligations.into_iter().unique_by(statement).collect();
    proof.needs(context.algebra, Property::Condition(condition))?;
    Ok(proof)
}

fn lemmas(oracle: &mut Oracle, needed: Vec<Obligation>, depth: Depth) -> Proved<Vec<Lemma>> {
    let algebra = oracle.algebra();
    let lemma = |obligation: Obligation| {
        let Obligation { about, hypotheses, left, right } = &obligation;
        let derivation = oracle
            .fuel()
            .check()
            .and_then(|()| oracle.derive_assuming(hypotheses, left, right, depth));
        let derivation =
            derivation.map_err(|reason| Doubt::obligation(algebra, &obligation, reason))?;
        let assuming =
            hypotheses.iter().map(|sides| sides.each_ref().map(|side| algebra.show(side)));
        Ok(Lemma { about: about.clone(), assuming: assuming.collect(), derivation })
    };
    needed.into_iter().map(lemma).collect()
}

/// Works on the conditions for one label.
struct Prover<'a> {
    context: &'a Context<'a>,
    label: usize,
    oracle: Oracle<'a>,
    /// The roles, once they are guessed.
    invariant: Option<Invariant>,
    rests: states::Rests,
}

impl<'a> Prover<'a> {
    fn new(context: &'a Context<'a>, label: usize, oracle: Oracle<'a>) -> Prover<'a> {
        Prover { context, label, oracle, invariant: None, rests: Default::default() }
    }

    /// The proof with a derivation for each of its obligations at this label.
    fn discharged(&mut self, condition: Condition, proof: Proof, depth: Depth) -> Proved {
        let needed = self.context.obligations(condition, self.label, &proof)?;
        Ok(Proof { obligations: lemmas(&mut self.oracle, needed, depth)?, ..proof })
    }

    fn doubt(&self, what: &str, reason: GaveUp) -> Doubt {
        Doubt::new(format!("for {}, {what}", self.context.name(self.label)), reason)
    }
}
