//! Evidence that a law or condition is violated: an instance whose premises are derived and
//! whose conclusion is refuted.

use crate::derivation::Derivation;
use crate::model::Model;
use crate::statements::{Claims, Conclusion, Witness};
use crate::{Refusal, in_language, require};
use eacheck_algebra::{Algebra, Property, Universe};
use itertools::Itertools;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Counterexample {
    pub instance: Witness,
    /// One for each premise.
    pub derivations: Vec<Derivation>,
    /// What the property asks for then, unless the premises alone contradict it.
    pub conclusion: Option<Conclusion<String>>,
    pub model: Option<Model>,
    /// The rules that the derivations use.
    pub blame: Vec<String>,
    /// Whether all smaller instances were decided.
    pub smallest: bool,
}

impl Claims {
    /// Checks one derivation for each premise. Gives the universe that a model must cover: that
    /// of the scope, with whatever else the evidence mentions.
    pub fn check_premises(
        &self,
        algebra: &Algebra,
        derivations: &[Derivation],
    ) -> Result<Universe, Refusal> {
        require(self.premises.len() == derivations.len(), || {
            "each premise needs one derivation".into()
        })?;
        let mut universe = algebra.universe();
        for ((left, right), derivation) in self.premises.iter().zip(derivations) {
            derivation
                .shows(algebra, left, right)?
                .iter()
                .for_each(|effect| _ = universe.admit(effect));
        }
        for effect in self.conclusion.iter().flat_map(Conclusion::effects) {
            in_language(algebra, effect)?;
            universe.admit(effect);
        }
        let shapes = universe.labels.iter().map(|label| (&label.head, label.args.len())).unique();
        require(shapes.map(|(name, _)| name).all_unique(), || {
            "one name has two numbers of arguments".into()
        })?;
        Ok(universe)
    }
}

impl Counterexample {
    pub(crate) fn check(&self, algebra: &Algebra, property: Property) -> Result<(), Refusal> {
        require(self.instance.property() == property, || {
            format!("the instance is not one of {property}")
        })?;
        let claims = self.instance.claims(algebra)?;
        let universe = claims.check_premises(algebra, &self.derivations)?;
        let shown =
            claims.conclusion.as_ref().map(|conclusion| conclusion.map(|term| algebra.show(term)));
        require(shown == self.conclusion, || {
            format!("the conclusion is not what {property} asks for")
        })?;
        let used =
            self.derivations.iter().flat_map(|derivation| &derivation.steps).map(|step| &step.rule);
        require(used.collect::<BTreeSet<_>>() == self.blame.iter().collect(), || {
            "the rules to blame are not those that are used".into()
        })?;
        match (&claims.conclusion, &self.model) {
            (None | Some(Conclusion::Defined { .. }), None) => Ok(()),
            (Some(conclusion), Some(model)) => model.refutes(algebra, universe, conclusion),
            (Some(_), None) => Err(Refusal("no model refutes the conclusion".into())),
            (None, Some(_)) => Err(Refusal("the model has nothing to refute".into())),
        }
    }
}
