//! Evidence that no program gets stuck: an invariant of the rules.
//!
//! A closed program can go wrong in one way only. It reaches a call of some label `L` inside a nest
//! of handlers and lifts that does not serve `L`. An invariant gives each effect a value that no rule
//! changes, and from which one can read off that such a nest never allows the call.
//! `docs/proofs.md` has the argument.

mod assumed;
mod clause;
mod goal;
mod guards;
mod model;
#[cfg(test)]
mod near_misses;
mod stack;

pub use assumed::{Assumed, Assumption};
pub use clause::Clause;
pub use goal::{Catch, Demand, Goal, Operator, Parameter, TablesByCase, call, parameters};
pub use model::{FiniteModel, Inclusion, Set, inclusions};
pub use stack::{Features, Piece, Stack};

use crate::symbolic::{Case, Cases};
use crate::{Refusal, require};
use eacheck_algebra::{Algebra, Setting};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// How many evaluations the check of one invariant may take.
pub const MODEL_EVALUATIONS: usize = 50_000_000;

/// A tree of questions about the called label. A leaf without an argument is a label that cannot come up.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Invariant(pub Cases<Option<ForCall>>);

/// The invariant for some called labels.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ForCall {
    /// What no rule changes, if that is familiar. This is for the reader; the tables are the evidence.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub words: Option<String>,
    pub values: Values,
    /// For each goal, the cases in which it is checked.
    pub goals: IndexMap<String, Cases<Leaf>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Values {
    Model(FiniteModel),
    Stack(Stack),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Leaf {
    /// The case settles which entries of the tables apply, and they meet the goal.
    Met,
    Impossible,
}

impl Invariant {
    pub fn has_words(&self) -> bool {
        self.0.leaves().into_iter().flatten().all(|argument| argument.words.is_some())
    }

    /// Checks that no program of `setting` gets stuck, in any language of which `assumptions` are true.
    pub fn check(
        &self,
        algebra: &Algebra,
        setting: Setting,
        assumptions: &[Assumption],
    ) -> Result<(), Refusal> {
        let (assumed, mut budget) = (Assumed::new(algebra, assumptions), MODEL_EVALUATIONS);
        let (goals, of_call) = (Goal::all(assumed, setting), Goal::of_call(assumed, setting));
        let start = Case::new(&algebra.language.order);
        self.0.check(&start, &of_call.unknowns, &mut |case, leaf| match leaf {
            Some(argument) => argument.check(algebra, &goals, case, &mut budget),
            None => is_impossible(&of_call, case),
        })
    }
}

impl ForCall {
    fn check(
        &self,
        algebra: &Algebra,
        goals: &[Goal],
        case: &Case,
        budget: &mut usize,
    ) -> Result<(), Refusal> {
        match &self.values {
            Values::Model(model) => model.is_well_formed(algebra)?,
            Values::Stack(stack) => stack.is_well_formed(algebra)?,
        }
        for goal in goals {
            let about = |Refusal(why)| Refusal(format!("{}: {why}", goal.about));
            let tree = self
                .goals
                .get(&goal.about)
                .ok_or_else(|| about(Refusal("it has no cases".into())))?;
            let mut check_leaf = |case: &Case, leaf: &Leaf| match leaf {
                Leaf::Met => self.values.meet(goal, case, budget),
                Leaf::Impossible => is_impossible(goal, case),
            };
            tree.check(case, &goal.unknowns, &mut check_leaf).map_err(about)?;
        }
        require(self.goals.len() == goals.len(), || {
            "it has cases for a goal that there is not".into()
        })
    }
}

impl Values {
    fn meet(&self, goal: &Goal, case: &Case, budget: &mut usize) -> Result<(), Refusal> {
        match self {
            Values::Model(model) => {
                model.meets(&goal.demand(case, &model.tables)?, goal.setting, budget)
            }
            Values::Stack(stack) => {
                stack.features().meets(&goal.demand(case, &stack.tables)?, goal.setting, budget)
            }
        }
    }
}

fn is_impossible(goal: &Goal, case: &Case) -> Result<(), Refusal> {
    require(goal.is_impossible(case), || "a case is called impossible, and may not be".into())
}
