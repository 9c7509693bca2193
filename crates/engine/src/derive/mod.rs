//! Finding a yes: derivations and residuals, in fresh e-graphs under a cap on growth.

mod deriver;
mod fillers;
mod knowledge;
mod lemmas;
mod library;
mod overlaps;
mod steps;
mod stitch;
mod swaps;
mod unfold;
mod words;

pub use knowledge::Knowledge;
pub(crate) use library::Library;
pub(crate) use steps::{derived, shortened};
pub(crate) use swaps::by_swaps;

use crate::fuel::{Attempt, Fuel, OrGiveUp};
use crate::query::{Family, Finding, Query, Wanted};
use crate::theory::{Rewrites, read_tree, spell_tree};
use deriver::Deriver;
use itertools::Itertools;

/// Lets the effects grow by the rules until they meet.
pub(crate) fn by_growth(knowledge: &Knowledge, query: &Query, fuel: &mut Fuel) -> Attempt<Finding> {
    let theory = &knowledge.theory;
    let hypotheses = query.spelt_hypotheses(&theory.signature)?;
    let mut deriver = Deriver { hypotheses: &hypotheses, ..Deriver::on_trees(theory) };
    if !matches!(query.sought, Family::One(_)) {
        // Words have no place for an effect of which nothing is known.
        let is_concrete = query.wanted != Wanted::Witness;
        let encoding =
            if is_concrete { knowledge.faithful(fuel.limits()) } else { theory.as_trees() };
        let presentation = encoding.presentation();
        (deriver.operators, deriver.rewrites) = (&presentation.operators, &presentation.rewrites);
        return fillers::fillers(query, encoding, deriver, fuel).map(Finding::some);
    }
    let mut chosen = Rewrites::default();
    if query.rules.is_some() {
        for axiom in theory.axioms.iter().filter(|axiom| query.may_use(axiom.rule)) {
            chosen.add_equation(&spell_tree(&axiom.left), &spell_tree(&axiom.right));
        }
        deriver.rewrites = &chosen;
    }
    let [left, right] = query.equation(&theory.signature)?.each_ref().map(spell_tree);
    if query.wanted != Wanted::Derivation {
        return deriver.derives(&left, &right, fuel).map(|()| Finding::yes());
    }
    let path = deriver.path(&left, &right, fuel)?;
    fuel.charge(path.len() * query.algebra.rules.len() * steps::SHORTENING_PRICE);
    derived(query, &theory.signature, &path.iter().map(read_tree).collect_vec())
}

/// Lets both effects grow as words, which reach further than trees.
pub(crate) fn by_words(knowledge: &Knowledge, query: &Query, fuel: &mut Fuel) -> Attempt<Finding> {
    let theory = &knowledge.theory;
    let [left, right] = query.equation(&theory.signature)?;
    let words = knowledge.words(fuel.limits()).filter(|_| query.rules.is_none()).or_give_up()?;
    derived(query, &theory.signature, &stitch::path(theory, words, &left, &right, fuel)?)
}
