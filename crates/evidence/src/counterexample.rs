//! Evidence that a law or condition is violated: an instance whose premises are derived and
//! whose conclusion is refuted.

use crate::derivation::Derivation;
use crate::labels::Labels;
use crate::logic::{self, Claim, statements};
use crate::model::Model;
use crate::statements::{Claims, Conclusion, Witness};
use crate::symbolic::Pattern;
use crate::{Refusal, in_language, require};
use eacheck_algebra::{Algebra, Law, Property, Term, Universe};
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
    /// The model of `proof`, over the scope.
    pub model: Option<Model>,
    /// The labels that may come into a derivation, and still none gives the conclusion.
    #[serde(default)]
    pub labels: Labels,
    /// That the conclusion is false, unless that is plain.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub proof: Option<logic::Proof>,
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
    /// What has to follow "is violated".
    pub fn reach(&self) -> &'static str {
        if self.labels == Labels::Scope { " for the scope's labels" } else { "" }
    }

    pub fn check(&self, algebra: &Algebra, property: Property) -> Result<(), Refusal> {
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
        // The premises must be derived in the language in which the conclusion is false.
        let claimed = self.labels.with_listed_variables(algebra, &universe);
        claims.check_premises(&claimed, &self.derivations)?;
        self.keeps_to_listed_variables(algebra, &universe)?;
        match (&claims.conclusion, &self.model, &self.proof) {
            (None | Some(Conclusion::Defined { .. }), None, None) => Ok(()),
            (Some(conclusion), Some(model), Some(proof)) => {
                conclusion.is_refuted(&claimed, proof)?;
                model.shows(algebra, proof, &universe)
            }
            (Some(_), ..) => Err(Refusal("no model refutes the conclusion".into())),
            (None, ..) => Err(Refusal("the model has nothing to refute".into())),
        }
    }

    /// A claim for the scope has only the scope's variables, but for those that `substitution` is about.
    fn keeps_to_listed_variables(&self, algebra: &Algebra, used: &Universe) -> Result<(), Refusal> {
        let is_bound = self.labels == Labels::Scope
            && self.instance.property() != Property::Law(Law::Substitution);
        let scope = algebra.universe();
        match used.members().flat_map(Term::variables).find(|it| is_bound && !scope.covers(it)) {
            Some(other) => {
                Err(Refusal(format!("the scope has no variable {}", algebra.show(&other))))
            }
            None => Ok(()),
        }
    }
}

impl Conclusion<Term> {
    /// The claim that it is false, and the two effects that are then never equivalent.
    pub fn denial(&self, algebra: &Algebra) -> Option<(Claim, [Pattern; 2])> {
        let pattern = |effect| Pattern::of(algebra, effect, &[]);
        match self {
            Conclusion::Equivalent { left, right } => {
                let (left, right) = (pattern(left)?, pattern(right)?);
                Some((statements::inequivalent(&left, &right), [left, right]))
            }
            Conclusion::Subeffect { part, whole } => {
                let (part, whole) = (pattern(part)?, pattern(whole)?);
                let claim = statements::no_subeffect(&part, &whole);
                Some((claim, [Pattern::concat(&part, &logic::unknown("a")), whole]))
            }
            Conclusion::Defined { .. } => None,
        }
    }

    /// Checks that it is false in the language of `algebra`.
    pub fn is_refuted(&self, algebra: &Algebra, proof: &logic::Proof) -> Result<(), Refusal> {
        self.effects().into_iter().try_for_each(|effect| in_language(algebra, effect))?;
        let (claim, _) =
            self.denial(algebra).ok_or_else(|| Refusal("no model can refute it".into()))?;
        proof.check(algebra, &[claim])
    }
}
