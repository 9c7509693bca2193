//! Proofs for every size: guess the arguments, and have egg derive what they need. A wrong guess
//! can only make the proof fail.

mod pairs;
mod roles;
mod states;

use crate::doubt::Doubt;
use crate::session::Session;
use eacheck_algebra::{Condition, Law, Property};
use eacheck_engine::{Budget, Depth, GaveUp, Oracle};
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

/// Each condition is proved label by label. The first label goes ahead, so that an argument that
/// does not work is not tried for all.
pub(crate) fn conditions(session: &Session, wanted: &[Condition]) -> BTreeMap<Condition, Proved> {
    let context = match Context::new(session.algebra) {
        Ok(context) if !context.labels().is_empty() => context,
        _ => return BTreeMap::new(),
    };
    let invariants = roles::invariants(&mut session.oracle());
    let parts_for = |label, wanted: &[Condition]| {
        let mut prover = Prover::new(&context, label, session.oracle());
        wanted.iter().map(|&it| (it, prover.prove(it, invariants.as_deref()))).collect_vec()
    };
    let mut parts = parts_for(0, wanted);
    let hopeful = parts.iter().filter(|(_, part)| part.is_ok()).map(|it| it.0).collect_vec();
    let labels = (1..context.labels().len()).into_par_iter().with_max_len(1);
    parts.par_extend(labels.flat_map_iter(|label| parts_for(label, &hopeful)));
    let by_condition = parts.into_iter().into_group_map().into_iter();
    by_condition
        .map(|(condition, parts)| (condition, assembled(&context, condition, parts)))
        .collect()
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
    rests: states::Rests,
}

impl<'a> Prover<'a> {
    fn new(context: &'a Context<'a>, label: usize, oracle: Oracle<'a>) -> Prover<'a> {
        Prover { context, label, oracle, rests: Default::default() }
    }

    /// Cheap arguments first.
    fn prove(&mut self, condition: Condition, invariants: Option<&[Invariant]>) -> Proved {
        self.oracle.refuel(Budget::PROOF);
        if let Some(proof) = invariants.and_then(|all| self.by_roles(condition, all).ok()) {
            return Ok(proof);
        }
        match condition {
            Condition::Nonempty | Condition::Uniqueness => self.by_pairs(condition),
            Condition::Preservation | Condition::Removal => self
                .by_states(condition, Depth::Glance)
                .or_else(|_| self.by_pairs(condition))
                .or_else(|doubt| self.by_states(condition, Depth::Normal).or(Err(doubt))),
        }
    }

    fn by_roles(&mut self, condition: Condition, invariants: &[Invariant]) -> Proved {
        let all = Proof { invariants: invariants.into(), ..Proof::default() };
        // `uniqueness` reads the invariants of two labels, so either all have one or none has.
        if condition == Condition::Uniqueness {
            let needed = all.needs(self.context.algebra, Property::Condition(condition))?;
            lemmas(&mut self.oracle, needed, Depth::Glance)?;
        }
        let proof = self.discharged(condition, all, Depth::Glance)?;
        Ok(Proof { invariants: vec![invariants[self.label].clone()], ..proof })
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
