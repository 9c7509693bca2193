//! What the methods of proof share: the state of the work on one label, and deriving obligations.

use crate::doubt::Doubt;
use eacheck_algebra::{Condition, Term, Tree};
use eacheck_engine::{Depth, GaveUp, Oracle};
use eacheck_evidence::{Context, Lemma, Obligation, Proof, RoleTable, Shape};
use std::collections::HashMap;

/// A proof, or where the last attempt at one stopped.
pub(crate) type Proved<T = Proof> = Result<T, Doubt>;

pub(super) fn lemmas(
    oracle: &mut Oracle,
    needed: Vec<Obligation>,
    depth: Depth,
) -> Proved<Vec<Lemma>> {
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

/// For an operator, the shapes of its arguments and that of its result: the rest, or the depth at
/// which none was found.
type Rests = HashMap<(usize, Vec<Shape<Tree>>, Shape<Tree>), Result<Term, Depth>>;

/// Works on the conditions for one label.
pub(super) struct Prover<'a> {
    pub context: &'a Context<'a>,
    pub label: usize,
    pub oracle: Oracle<'a>,
    /// The roles, once they are guessed.
    pub invariant: Option<RoleTable>,
    pub rests: Rests,
}

impl<'a> Prover<'a> {
    pub fn new(context: &'a Context<'a>, label: usize, oracle: Oracle<'a>) -> Prover<'a> {
        Prover { context, label, oracle, invariant: None, rests: Default::default() }
    }

    /// The proof with a derivation for each of its obligations at this label.
    pub fn discharged(&mut self, condition: Condition, proof: Proof, depth: Depth) -> Proved {
        let needed = self.context.obligations(condition, self.label, &proof)?;
        Ok(Proof { obligations: lemmas(&mut self.oracle, needed, depth)?, ..proof })
    }

    pub fn doubt(&self, what: &str, reason: GaveUp) -> Doubt {
        Doubt::new(format!("for {}, {what}", self.context.name(self.label)), reason)
    }
}
