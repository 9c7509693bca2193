//! Showing that a conclusion is false, whatever labels a derivation goes through.

use eacheck_algebra::{Algebra, Term, Universe};
use eacheck_engine::{Attempt, GaveUp, GroundModel, Limits, OrGiveUp, deny};
use eacheck_evidence::logic::statements;
use eacheck_evidence::symbolic::Pattern;
use eacheck_evidence::{Conclusion, Labels, Model, logic};

/// What a no says of itself if it has no model for all labels.
pub(crate) const SCOPE_ONLY: &str = "this is known for the scope only, with the labels that are written here and those that the rules make of them";

pub(crate) struct Refutation {
    pub labels: Labels,
    /// What a reader sees of the model in `proof`.
    pub model: Model,
    pub proof: logic::Proof,
}

impl Refutation {
    /// One for `labels`, which extends the model that the search has `found` over `universe` if it can.
    pub fn new(
        algebra: &Algebra,
        conclusion: &Conclusion<Term>,
        found: Option<&Model>,
        universe: &Universe,
        labels: Labels,
        limits: &Limits,
    ) -> Attempt<Refutation> {
        let claimed = &labels.algebra_for(algebra, None);
        let (claim, sides) = conclusion.denial(algebra).or_give_up()?;
        if !conclusion.effects().into_iter().all(|effect| claimed.language.has(effect)) {
            return Err(GaveUp::NothingFound);
        }
        let ground = found.and_then(|model| ground(algebra, model, universe));
        let proof =
            deny(claimed, &claim, sides, ground.as_ref(), limits).map_err(|it| it.reason)?;
        let model = match found.filter(|model| model.shows(algebra, &proof, universe).is_ok()) {
            // The words are about `universe`, and the proof's model goes on where they stop.
            Some(model) if claimed.leads_out_of_scope() => Model {
                reason: format!("as far as these labels go, {}", model.reason),
                ..model.clone()
            },
            Some(model) => model.clone(),
            None => Model::of(algebra, &proof, universe).ok().or_give_up()?,
        };
        Ok(Refutation { labels, model, proof })
    }
}

/// The tables of `model`, if they are full.
fn ground<'m>(algebra: &Algebra, model: &'m Model, universe: &Universe) -> Option<GroundModel<'m>> {
    let size = model.elements.len();
    let table = |template: Term| {
        let table = model.operations.get(&algebra.show(&template))?;
        let is_full = size.checked_pow(template.arity() as u32) == Some(table.len());
        (is_full && table.iter().all(|&it| (it as usize) < size)).then_some((template, &table[..]))
    };
    let tables = algebra.templates(universe).ok()?.into_iter().map(table).collect::<Option<_>>()?;
    Some(GroundModel { elements: &model.elements, tables })
}

/// Whether a model for all labels shows that no effect starts with both of `parts`.
pub(crate) fn are_apart(algebra: &Algebra, parts: [&Term; 2], limits: &Limits) -> bool {
    let [Some(one), Some(other)] = parts.map(|part| Pattern::of(algebra, part, &[])) else {
        return false;
    };
    let (claim, sides) = statements::apart(&one, &other);
    deny(algebra, &claim, sides, None, limits)
        .is_ok_and(|proof| proof.check(algebra, &[claim]).is_ok())
}
