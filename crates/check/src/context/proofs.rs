//! Proofs for every size. One for the whole language does not depend on the scope.

use super::doubt::Doubt;
use crate::counterexamples::refute::nonempty_in_scope;
use eacheck_algebra::{Algebra, Condition, Property};
use eacheck_engine::{Groundwork, Limits, prove_condition, prove_law};
use eacheck_evidence::{Labels, Proof, Verdict};
use std::collections::HashMap;
use std::sync::OnceLock;

/// The verdict `proved`, or where the attempt stopped.
pub(crate) type Proved = Result<Verdict, Doubt>;

/// Each is looked for once.
pub(crate) struct Proofs {
    labels: Labels,
    groundwork: Groundwork,
    attempts: HashMap<Property, OnceLock<Proved>>,
}

impl Proofs {
    pub fn new(labels: Labels) -> Proofs {
        Proofs {
            labels,
            groundwork: Groundwork::default(),
            attempts: Property::all().map(|it| (it, OnceLock::new())).collect(),
        }
    }

    pub fn of(&self, algebra: &Algebra, property: Property, limits: &Limits) -> Proved {
        self.attempts[&property].get_or_init(|| self.attempt(algebra, property, limits)).clone()
    }

    pub fn attempt(&self, algebra: &Algebra, property: Property, limits: &Limits) -> Proved {
        let (labels, claimed) = (self.labels, &self.labels.algebra_for(algebra, Some(property)));
        let found = match property {
            Property::Law(law) => prove_law(claimed, law, limits),
            Property::Condition(it) => prove_condition(claimed, it, &self.groundwork, limits),
        };
        let found = found.or_else(|failure| match (property, labels) {
            (Property::Condition(Condition::Nonempty), Labels::Scope) => {
                nonempty_in_scope(algebra, limits).ok_or(failure)
            }
            _ => Err(failure),
        });
        let proof = found.map_err(|failure| Doubt::proof(algebra, property, &failure))?;
        Ok(Verdict::Proved { labels, proof: Proof::new(algebra, proof) })
    }
}
