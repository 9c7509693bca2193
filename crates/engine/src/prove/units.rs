//! The unit laws, as lemmas for the proofs of the other laws.

use super::draft::Draft;
use super::egg::Egg;
use super::plan::{Plan, Trigger};
use super::search::Found;
use eacheck_algebra::{Law, MonoidLaw};
use eacheck_evidence::logic::statements::{empty, monoid, sorted};
use eacheck_evidence::logic::{Atom, Claim, Clause, unknown};
use eacheck_evidence::symbolic::Pattern;

/// Those that can be proved, each with no rule applied if that is true.
pub(super) fn units(draft: &mut Draft, egg: &mut Egg, law: Law) -> Found<Vec<Trigger>> {
    let (algebra, plan, mut triggers) = (egg.algebra, Plan::by_induction(&[]), Vec::new());
    if law == Law::Unit || algebra.cases().is_empty() {
        return Ok(triggers);
    }
    for (law, about) in [(MonoidLaw::RightUnit, "right unit"), (MonoidLaw::LeftUnit, "left unit")] {
        let [joined, a] = law.sides(&empty(algebra), |_| unknown("a"), Pattern::concat);
        let exact =
            Claim::Clauses(vec![Clause::new(&sorted(&[], &["a"]), [Atom::equal(&joined, &a)])]);
        let proved = [exact, monoid(algebra, law)]
            .into_iter()
            .find_map(|claim| draft.lemma(egg, about, claim, &plan).ok());
        triggers.extend(proved.map(|by| Trigger::new(by, &joined)));
    }
    Ok(triggers)
}
