//! Finding proofs for the kernel. Nothing here is trusted: a wrong guess can only lose a proof.
//!
//! A *method* proposes models and lemmas. One search proves every lemma, by cases, and has egg derive
//! the equations at its leaves.
//!
//! | Modules | Job |
//! |---|---|
//! | `sample`, `egg`, `calculate` | Deriving an equation between patterns. |
//! | `calls`, `plan`, `language`, `search`, `draft` | Proving a lemma. |
//! | `units`, `rows`, `laws` | The methods for the laws. |
//! | `questions`, `tables`, `apart`, `deny` | Models for all labels, and a "no" by one. |
//! | `subject`, `promises`, `roles`, `states`, `conditions` | The methods for the conditions. |

mod apart;
mod calculate;
mod calls;
mod conditions;
mod deny;
mod draft;
mod egg;
mod language;
mod laws;
mod plan;
mod promises;
mod questions;
mod roles;
mod rows;
mod sample;
mod search;
mod states;
mod subject;
mod tables;
mod units;

pub use deny::GroundModel;
pub use search::Failure;

use crate::fuel::Budget;
use crate::limits::Limits;
use conditions::Conditions;
use eacheck_algebra::{Algebra, Condition, Kind, Law};
use eacheck_evidence::logic::{Claim, Proof, unknown};
use eacheck_evidence::symbolic::Pattern;
use egg::Egg;
use questions::Questions;
use std::sync::OnceLock;

/// The most listed labels that tables ask about. Each rule is split by all their pairs.
const LISTED: usize = 12;

/// A proof of `law` in the language of `algebra`.
pub fn prove_law(algebra: &Algebra, law: Law, limits: &Limits) -> Result<Proof, Failure> {
    laws::prove(&mut Egg::new(algebra, limits.fuel(Budget::LAW_PROOF)), law)
}

/// Whether `~` is proved to survive substitution, whatever `⊙` does.
pub fn rules_survive(algebra: &Algebra, limits: &Limits) -> bool {
    laws::rules_survive(&mut Egg::new(algebra, limits.fuel(Budget::PROOF)))
}

/// What the proofs of the conditions in one language have in common.
#[derive(Default)]
pub struct Groundwork {
    of_rules: OnceLock<Conditions>,
    finer: OnceLock<Option<Conditions>>,
}

/// A proof of `condition` in the language of `algebra`. Its tables first ask only what the rules can see of
/// labels. Where the language itself singles some out, they then ask about the listed ones too.
pub fn prove_condition(
    algebra: &Algebra,
    condition: Condition,
    Groundwork { of_rules, finer }: &Groundwork,
    limits: &Limits,
) -> Result<Proof, Failure> {
    let questions = Questions::of_rules(algebra, vec![unknown("L")]);
    let egg = &mut Egg::new(algebra, limits.fuel(Budget::PROOF));
    let of_rules = of_rules.get_or_init(|| Conditions::new(algebra, questions.clone(), limits));
    of_rules.prove(egg, condition).or_else(|why| {
        let new = || Some(Conditions::new(algebra, about_listed(algebra, &questions)?, limits));
        match finer.get_or_init(new) {
            Some(finer) if !why.is_out_of_fuel() => finer.prove(egg, condition).or(Err(why)),
            _ => Err(why),
        }
    })
}

/// The questions of the rules with those about the listed labels, if these can tell anything more.
fn about_listed(algebra: &Algebra, of_rules: &Questions) -> Option<Questions> {
    let (language, mut finer) = (&algebra.language, of_rules.clone());
    let listed =
        language.labels.iter().filter_map(|it| Some((Kind::Lab, Pattern::of(algebra, it, &[])?)));
    // Closing an open scope does not set its labels apart, unless the rules name some.
    let is_narrow =
        algebra.scope.is_closed || (language.is_closed && !of_rules.mentioned.is_empty());
    finer.mention(listed.filter(|_| is_narrow || !language.order.is_empty()));
    (finer.mentioned != of_rules.mentioned && language.labels.len() <= LISTED).then_some(finer)
}

/// A proof of `claim`, which says that `sides` are never equivalent. Its model extends `ground` if it can.
pub fn deny(
    algebra: &Algebra,
    claim: &Claim,
    sides: [Pattern; 2],
    ground: Option<&GroundModel>,
    limits: &Limits,
) -> Result<Proof, Failure> {
    deny::deny(&mut Egg::new(algebra, limits.fuel(Budget::PROOF)), claim, sides, ground)
}
