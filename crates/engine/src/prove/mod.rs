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

/// A proof of `condition` in the language of `algebra`. Its tables first ask only what the rules can see of
/// labels. Where the language itself singles some out, they then ask about the listed ones too.
pub fn prove_condition(
    algebra: &Algebra,
    condition: Condition,
    limits: &Limits,
) -> Result<Proof, Failure> {
    let (language, of_rules) =
        (&algebra.language, Questions::of_rules(algebra, vec![unknown("L")]));
    let listed =
        language.labels.iter().filter_map(|it| Some((Kind::Lab, Pattern::of(algebra, it, &[])?)));
    let mut finer = of_rules.clone();
    // Closing an open scope does not set its labels apart, unless the rules name some.
    let is_narrow =
        algebra.scope.is_closed || (language.is_closed && !of_rules.mentioned.is_empty());
    finer.mention(listed.filter(|_| is_narrow || !language.order.is_empty()));
    let is_finer = finer.mentioned != of_rules.mentioned && language.labels.len() <= LISTED;
    let egg = &mut Egg::new(algebra, limits.fuel(Budget::PROOF));
    let mut attempt = |questions| Conditions::new(egg, questions)?.prove(egg, condition);
    attempt(of_rules).or_else(|why| {
        if is_finer && !why.is_out_of_fuel() { attempt(finer).or(Err(why)) } else { Err(why) }
    })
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
