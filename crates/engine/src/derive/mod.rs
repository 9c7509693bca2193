//! Finding a yes: derivations and residuals, in fresh e-graphs under a cap on growth.

mod deriver;
mod knowledge;
mod residuals;
mod steps;
mod stitch;
mod words;

pub use knowledge::Knowledge;
pub(crate) use steps::shortened;

use crate::fuel::{Attempt, Fuel, GaveUp, OrGiveUp};
use crate::query::{Family, Finding, Query, Wanted};
use crate::theory::{Rewrites, read_tree, spell_tree};
use deriver::Deriver;
use eacheck_algebra::{Signature, Tree};
use itertools::Itertools;
pub(crate) use residuals::by_swaps;

/// Lets both effects grow, as trees, until they meet.
pub(crate) fn by_growth(knowledge: &Knowledge, query: &Query, fuel: &mut Fuel) -> Attempt<Finding> {
    let theory = &knowledge.theory;
    if !matches!(query.sought, Family::One(_)) {
        return residuals::by_guessing(knowledge, query, fuel);
    }
    let [left, right] = query.equation(&theory.signature)?.each_ref().map(spell_tree);
    let mut chosen = Rewrites::default();
    let rewrites = match query.rules {
        None => &theory.trees.rewrites,
        Some(rules) => {
            for axiom in theory.axioms.iter().filter(|axiom| rules.contains(&axiom.rule)) {
                chosen.add_equation(&spell_tree(&axiom.left), &spell_tree(&axiom.right));
            }
            &chosen
        }
    };
    let deriver = Deriver { rewrites, ..Deriver::on_trees(theory) };
    if query.wanted != Wanted::Derivation {
        return deriver.derives(&left, &right, fuel).map(|()| Finding::yes());
    }
    let path = deriver.path(&left, &right, fuel)?;
    derived(query, &theory.signature, &path.iter().map(read_tree).collect_vec())
}

/// Lets both effects grow as words, which reach further than trees.
pub(crate) fn by_words(knowledge: &Knowledge, query: &Query, fuel: &mut Fuel) -> Attempt<Finding> {
    let theory = &knowledge.theory;
    let [left, right] = query.equation(&theory.signature)?;
    if query.rules.is_some() {
        return Err(GaveUp::NothingFound);
    }
    let words = knowledge.words(fuel.limits()).or_give_up()?;
    derived(query, &theory.signature, &stitch::path(theory, words, &left, &right, fuel)?)
}

/// The finding that a path of single rule applications gives.
fn derived(query: &Query, signature: &Signature, path: &[Tree]) -> Attempt<Finding> {
    let path = path.iter().map(|tree| signature.decode(tree)).collect_vec();
    shortened(query, &path).map(Finding::Derived).or_give_up()
}
