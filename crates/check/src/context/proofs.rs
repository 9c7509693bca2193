//! Proofs for every size. One for the whole language does not depend on the scope.

use super::doubt::Doubt;
use crate::counterexamples::refute::nonempty_in_scope;
use eacheck_algebra::{Algebra, Condition, Property};
use eacheck_engine::{Limits, prove_condition, prove_law};
use eacheck_evidence::{Labels, Proof, Verdict};
use std::collections::HashMap;
use std::sync::OnceLock;

/// The verdict `proved`, or where the attempt stopped.
pub(crate) type Proved = Result<Verdict, Doubt>;

pub(crate) fn one(
    algebra: &Algebra,
    property: Property,
    labels: Labels,
    limits: &Limits,
) -> Proved {
    let claimed = &labels.algebra_for(algebra, Some(property));
    let found = match property {
        Property::Law(law) => prove_law(claimed, law, limits),
        Property::Condition(Condition::Nonempty) if labels == Labels::Scope => {
            prove_condition(claimed, Condition::Nonempty, limits)
                .or_else(|failure| nonempty_in_scope(algebra, limits).ok_or(failure))
        }
        Property::Condition(condition) => prove_condition(claimed, condition, limits),
    };
    let proof = found.map_err(|failure| Doubt::proof(algebra, property, &failure))?;
    Ok(Verdict::Proved { labels, proof: Proof::new(algebra, proof) })
}

/// Each is looked for once.
pub(crate) struct Proofs {
    labels: Labels,
    attempts: HashMap<Property, OnceLock<Proved>>,
}

impl Proofs {
    pub fn new(labels: Labels) -> Proofs {
        Proofs { labels, attempts: Property::all().map(|it| (it, OnceLock::new())).collect() }
    }

    pub fn of(&self, algebra: &Algebra, property: Property, limits: &Limits) -> Proved {
        if property == Property::Condition(Condition::Removal) {
            // Each proof of it has one of `preservation` in it.
            self.of(algebra, Property::Condition(Condition::Preservation), limits)?;
        }
        self.attempts[&property].get_or_init(|| one(algebra, property, self.labels, limits)).clone()
    }
}
