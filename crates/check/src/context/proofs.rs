//! Proofs for every size. One for the whole language does not depend on the scope, so it is looked for once.

use super::doubt::Doubt;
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
        Property::Condition(condition) => prove_condition(claimed, condition, limits),
    };
    let proof = found.map_err(|failure| Doubt::proof(algebra, property, &failure))?;
    Ok(Verdict::Proved { labels, proof: Proof::new(algebra, proof) })
}

/// The labels of a claim about the whole language. A closed one has only those of the scope.
pub(crate) fn of_language(algebra: &Algebra) -> Labels {
    if algebra.language.is_closed { Labels::Scope } else { Labels::Any }
}

pub(crate) struct Proofs(HashMap<Property, OnceLock<Proved>>);

impl Proofs {
    pub fn new() -> Proofs {
        Proofs(Property::all().map(|property| (property, OnceLock::new())).collect())
    }

    pub fn for_language(&self, algebra: &Algebra, property: Property, limits: &Limits) -> Proved {
        if property == Property::Condition(Condition::Removal) {
            // Each proof of it has one of `preservation` in it.
            self.for_language(algebra, Property::Condition(Condition::Preservation), limits)?;
        }
        self.0[&property]
            .get_or_init(|| one(algebra, property, of_language(algebra), limits))
            .clone()
    }
}
