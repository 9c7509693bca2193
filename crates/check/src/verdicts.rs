//! The verdicts on the laws and conditions, over one scope.

use crate::conditions::{self, Conditions, Until};
use crate::context::proofs::Proofs;
use crate::context::session::Session;
use eacheck_algebra::{Condition, Law, Property};
use eacheck_engine::Budget;
use eacheck_evidence::{Labels, Verdict};
use rayon::prelude::*;
use std::collections::BTreeMap;

pub(crate) struct Verdicts {
    pub laws: BTreeMap<Law, Verdict>,
    pub conditions: Conditions,
}

impl Verdicts {
    pub fn new(session: &Session, laws: BTreeMap<Law, Verdict>) -> Verdicts {
        Verdicts {
            conditions: conditions::decide(session, &laws, Condition::ALL, Until::Bound),
            laws,
        }
    }

    pub fn all(&self) -> impl Iterator<Item = (Property, &Verdict)> {
        let laws = self.laws.iter().map(|(&law, verdict)| (Property::Law(law), verdict));
        laws.chain(
            self.conditions
                .verdicts
                .iter()
                .map(|(&it, verdict)| (Property::Condition(it), verdict)),
        )
    }

    /// What holds up to a size, and is not proved for any labels, may still be proved for those of the scope.
    pub fn with_proofs_for_scope(mut self, session: &Session) -> Verdicts {
        if !session.options.prove || session.algebra.language.is_closed {
            return self;
        }
        let proofs = Proofs::new(Labels::Scope);
        let laws = self.laws.par_iter_mut().map(|(&law, verdict)| (Property::Law(law), verdict));
        let conditions = self.conditions.verdicts.par_iter_mut();
        laws.chain(conditions.map(|(&it, verdict)| (Property::Condition(it), verdict)))
            .filter(|(_, verdict)| matches!(verdict, Verdict::Holds { .. }))
            .for_each(|(property, verdict)| {
                if let Some(proved) = for_scope(session, &proofs, property) {
                    *verdict = proved;
                }
            });
        self
    }
}

fn for_scope(session: &Session, proofs: &Proofs, property: Property) -> Option<Verdict> {
    let attempt = |property| proofs.of(session.algebra, property, session.options.limits).ok();
    // The scope only adds to the cases of a proof that had too many.
    if session.proved(property).is_err_and(|why| why.is_about(Budget::PROOF)) {
        return None;
    }
    // Each proof of `removal` has one of `preservation` in it.
    let preservation = Property::Condition(Condition::Preservation);
    if property == Property::Condition(Condition::Removal) && session.proved(preservation).is_err()
    {
        attempt(preservation)?;
    }
    attempt(property)
}
