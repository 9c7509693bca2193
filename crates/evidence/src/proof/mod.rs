//! Evidence that a property holds at every size. A proof names its arguments, which leave a finite
//! list of equations to derive. The checker makes that list itself, so a proof cannot leave one out.

mod cells;
mod conditions;
mod context;
mod data;
mod induction;
mod laws;
mod obligations;
mod range;
mod recursion;
mod roles;
mod rows;
mod shapes;
mod states;
mod substitution;
mod uniform;

pub use context::Context;
pub use data::{Argument, Cell, LawMethod, Lemma, Proof, Role, RoleTable, Shape};
pub use induction::{Course, Goal, Settled, abstracted};
pub use obligations::Obligation;
pub use range::Range;
pub use roles::CLEAR;
pub use states::States;
pub use substitution::{Substituted, substituted_instances, substitution_universe};

use crate::labels::Labels;
use crate::{Refusal, require};
use eacheck_algebra::{Algebra, Condition, Law, Property, Term};
use induction::Induction;
use obligations::{Obligations, keeps_to, stays_in};

/// What remains to be derived for `law` to hold at every size, or why its argument fails.
pub fn law_obligations(
    algebra: &Algebra,
    law: Law,
    labels: Labels,
    method: LawMethod,
) -> Result<Vec<Obligation>, Refusal> {
    Ok(laws::argued(algebra, law, labels, method)?.obligations.into_iter().collect())
}

/// The inductions by which `method` argues `law` over the scope.
pub fn law_inductions(
    algebra: &Algebra,
    law: Law,
    method: LawMethod,
) -> Result<Vec<Settled>, Refusal> {
    Ok(laws::argued(algebra, law, Labels::Scope, method)?.settled)
}

/// Those by which `first ⊙ x` does not mind a rule over the scope at the root of `x`.
pub fn inductions_behind(algebra: &Algebra, first: &Term) -> Result<Vec<Settled>, Refusal> {
    let mut induction = Induction::new(algebra, Range::new(algebra, Labels::Scope)?);
    induction.rules_behind(first)?;
    Ok(induction.settled)
}

impl Proof {
    /// Checks all of the argument for `condition` but its derivations.
    pub fn fits(&self, context: &Context, condition: Condition) -> Result<(), Refusal> {
        self.needed(context, condition).map(drop)
    }

    fn needed(&self, context: &Context, condition: Condition) -> Result<Obligations, Refusal> {
        let (mut obligations, mut used) = (Obligations::default(), 0);
        for &label in context.subjects() {
            used += context.condition(condition, label, self, &mut obligations)?;
        }
        // δ for `M` shows that the other labels are kept past `M`, so all need one.
        require(
            condition != Condition::Preservation
                || self.marks_all_or_none(context.subjects().len()),
            || "some labels have marked states, and others do not".into(),
        )?;
        self.has_arguments(used).map(|()| obligations)
    }

    fn has_arguments(&self, count: usize) -> Result<(), Refusal> {
        require(count == self.invariants.len() + self.arguments.len(), || {
            "the proof has an argument that it does not need".into()
        })
    }

    fn marks_all_or_none(&self, labels: usize) -> bool {
        let has_marks = |argument: &&Argument| matches!(argument, Argument::States { shapes, .. } if shapes.contains(&Shape::Marked {}));
        [0, labels].contains(&self.arguments.iter().filter(has_marks).count())
    }

    /// Checks the argument and all its derivations.
    pub fn check(
        &self,
        algebra: &Algebra,
        property: Property,
        labels: Labels,
    ) -> Result<(), Refusal> {
        if let Some(second) = &self.over_scope {
            let has_place = (property, labels) == (Property::Law(Law::Substitution), Labels::Any);
            require(has_place, || "it has a second proof that it does not need".into())?;
            second.check(algebra, property, Labels::Scope)?;
        }
        match property {
            Property::Law(law) => {
                self.has_arguments(0)?;
                let scope = algebra.universe();
                // A detour through `Cnt τ1` would relate effects that the conditions take to differ.
                let is_within = |effects: &[Term]| match (law, labels) {
                    (Law::Substitution, Labels::Scope) => stays_in(&scope, effects),
                    _ => keeps_to(&algebra.language, effects),
                };
                let needed = laws::argued(algebra, law, labels, self.method)?.obligations;
                needed.are_met_by(&self.obligations, algebra, is_within)
            }
            Property::Condition(condition) => {
                require(self.method.is_default(), || "that method is for laws".into())?;
                let context = Context::new(algebra, labels)?;
                // The models say nothing of what lies outside their universe.
                let is_within = |effects: &[Term]| stays_in(&context.signature.universe, effects);
                self.needed(&context, condition)?.are_met_by(&self.obligations, algebra, is_within)
            }
        }
    }
}
