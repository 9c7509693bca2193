//! A model as a reader sees it: with tables for the labels at hand, and perhaps in words.

use crate::logic::{self, Branch, World};
use crate::symbolic::Pattern;
use crate::{Element, Refusal, require};
use eacheck_algebra::{Algebra, Term, Tree, Universe};
use indexmap::IndexMap;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Model {
    /// What it shows, in words.
    pub reason: String,
    pub elements: Vec<String>,
    /// For each template, its value on all choices of elements, the last argument running fastest.
    pub operations: IndexMap<String, Vec<Element>>,
    /// Whether the words need the tables beside them.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub tabular: bool,
}

impl Model {
    /// The tables that the model of `proof` has over `universe`.
    pub fn of(
        algebra: &Algebra,
        proof: &logic::Proof,
        universe: &Universe,
    ) -> Result<Model, Refusal> {
        let model = proof.models.first().ok_or_else(|| Refusal("its proof has no model".into()))?;
        let world = World::new(algebra, &[]);
        let (branch, mut operations) = (Branch::new(&world, &[]), IndexMap::new());
        for template in algebra.templates(universe)? {
            let missing =
                || Refusal(format!("the model has no table for {}", algebra.show(&template)));
            let table = table(&branch, model, &template).ok_or_else(missing)?;
            operations.insert(algebra.show(&template), table);
        }
        let reason = "no rule changes the value of an effect in these tables, and the two never have one value";
        Ok(Model {
            reason: reason.into(),
            elements: model.elements.clone(),
            operations,
            tabular: true,
        })
    }

    /// Checks that these are the tables of the model of `proof`.
    pub fn shows(
        &self,
        algebra: &Algebra,
        proof: &logic::Proof,
        universe: &Universe,
    ) -> Result<(), Refusal> {
        let Model { elements, operations, .. } = Model::of(algebra, proof, universe)?;
        require(elements == self.elements && operations == self.operations, || {
            "the tables that are shown are not those of the model in its proof".into()
        })
    }
}

fn table(branch: &Branch, model: &logic::Model, template: &Term) -> Option<Vec<Element>> {
    let open =
        (0..template.arity()).map(|place| Pattern::unknown(&place.to_string())).collect_vec();
    let effect = Pattern::of(branch.world.algebra, template, &open)?;
    match branch.skeleton(model, &effect, &mut Default::default()) {
        Ok(Tree::Apply(entry, _)) => Some(entry.states.clone()),
        _ => None,
    }
}
