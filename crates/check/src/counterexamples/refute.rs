//! Showing that a conclusion is false, whatever labels a derivation goes through.

use eacheck_algebra::{Algebra, Condition, Property, Term, Universe};
use eacheck_engine::{Attempt, Depth, GaveUp, GroundModel, Limits, OrGiveUp, Oracle, deny};
use eacheck_evidence::logic::statements;
use eacheck_evidence::symbolic::Pattern;
use eacheck_evidence::{Conclusion, Labels, Model, logic};
use itertools::Itertools;

/// What a no says of itself if it has no model for all labels.
pub(crate) const SCOPE_ONLY: &str = "this is known for the scope only, with the labels that are written here and those that the rules make of them";

/// What it says if other labels might have helped, and the language has none.
pub(crate) const CLOSED: &str = "the scope is closed, so no other labels count";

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
        let passed = universe.labels.iter().filter(|_| labels == Labels::Scope);
        if !conclusion.effects().into_iter().chain(passed).all(|it| claimed.language.has(it)) {
            return Err(GaveUp::NothingFound);
        }
        let ground = found.and_then(|model| ground(algebra, model, universe));
        let denied = |language| deny(language, &claim, sides.clone(), ground.as_ref(), limits);
        // A rule that tells any two labels apart may leave no finite model for endlessly many variables.
        let narrow = &labels.with_listed_variables(algebra, universe);
        let proof = match denied(claimed) {
            Err(_) if narrow.language != claimed.language => denied(narrow),
            outcome => outcome,
        };
        let proof = proof.map_err(|it| it.reason)?;
        let model = match found.filter(|model| model.shows(algebra, &proof, universe).is_ok()) {
            // The words are about `universe`, and the proof's model goes on where they stop.
            Some(model) if claimed.leads_out_of_scope() || tells_others_apart(algebra, &proof) => {
                Model {
                    reason: format!("as far as these labels go, {}", model.reason),
                    ..model.clone()
                }
            }
            Some(model) => model.clone(),
            None => Model::of(algebra, &proof, universe).ok().or_give_up()?,
        };
        Ok(Refutation { labels, model, proof })
    }
}

/// Whether the rules can bring in labels, and the model of `proof` treats whole families of them alike.
fn tells_others_apart(algebra: &Algebra, proof: &logic::Proof) -> bool {
    let tables = proof.models.iter().flat_map(|model| model.tables.values());
    let mut sides = tables.flat_map(|table| &table.when).flat_map(|(question, _)| question.sides());
    !algebra.keeps_to_its_labels() && sides.any(|it| it.parts().contains(&Pattern::Anything))
}

/// A proof of `nonempty` for the scope's labels and variables, by a model that keeps the empty effect apart
/// from every label.
pub(crate) fn nonempty_in_scope(algebra: &Algebra, limits: &Limits) -> Option<logic::Proof> {
    let universe = algebra.universe();
    let claimed = Labels::Scope.with_listed_variables(algebra, &universe);
    let (part, whole) = (algebra.single(universe.labels.first()?), algebra.empty.clone());
    let mut oracle = Oracle::new(algebra, universe.clone(), limits);
    let model =
        oracle.refute(&Conclusion::Subeffect { part, whole }, &universe, Depth::Normal).ok()?;
    let claim = statements::claims(algebra, Property::Condition(Condition::Nonempty)).pop()?;
    let [label, rest] = ["L", "a"].map(logic::unknown);
    let sides = [statements::in_front(algebra, &label, &rest), statements::empty(algebra)];
    deny(&claimed, &claim, sides, ground(algebra, &model, &universe).as_ref(), limits).ok()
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
