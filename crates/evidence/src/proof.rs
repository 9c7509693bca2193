//! A proof as a report records it: what the kernel checks, and its outline in the user's notation.

use crate::derivation::{Derivation, HYPOTHESIS, Step};
use crate::labels::Labels;
use crate::logic::{self, Calculation, Rewrite, statements};
use crate::symbolic::Pattern;
use crate::{Refusal, require, show};
use eacheck_algebra::{Algebra, Property};
use indexmap::IndexMap;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

/// What the states of a model are called if it reads an effect from the left, as for sets and rows.
pub const ROLE_STATES: [&str; 3] = ["clear", "found", "blocked"];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Proof {
    /// One for each model that has only the [`ROLE_STATES`].
    pub invariants: Vec<RoleTable>,
    /// One for each calculation that uses a rule.
    pub obligations: Vec<Obligation>,
    #[serde(flatten)]
    pub kernel: logic::Proof,
}

/// How each generator stands to one label.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RoleTable {
    pub label: String,
    pub generators: IndexMap<String, Role>,
}

/// What a generator `g` does to a search for the label `L` from the left.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "state", rename_all = "lowercase", deny_unknown_fields)]
pub enum Role {
    /// `⌈L⌉ ⊙ residual ~ g`
    Found {
        residual: String,
    },
    /// `L` commutes with it.
    Clear {},
    /// The search goes on in its argument, as in a cell of a row.
    Passes {},
    Blocked {},
}

/// An equation that a proof needs, with its derivation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Obligation {
    pub about: String,
    /// The equations that a step by `hypothesis` may use.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub assuming: Vec<[String; 2]>,
    pub derivation: Derivation,
}

impl Proof {
    pub fn new(algebra: &Algebra, kernel: logic::Proof) -> Proof {
        let invariants = kernel.models.iter().filter_map(|model| roles(algebra, model)).collect();
        let uses_rule =
            |it: &&Calculation| it.steps.iter().any(|step| matches!(step, Rewrite::ByRule { .. }));
        let obligations =
            kernel.calculations.iter().filter(uses_rule).map(|it| obligation(algebra, it));
        Proof { invariants, obligations: obligations.collect(), kernel }
    }

    pub fn check(
        &self,
        algebra: &Algebra,
        property: Property,
        labels: Labels,
    ) -> Result<(), Refusal> {
        let claimed = match property {
            Property::Law(_) => labels.algebra_for(algebra, Some(property)),
            Property::Condition(_) => labels.with_listed_variables(algebra, &algebra.universe()),
        };
        self.kernel.check(&claimed, &statements::claims(&claimed, property))?;
        require(*self == Proof::new(algebra, self.kernel.clone()), || {
            "its invariants and obligations are not those of its lemmas".into()
        })
    }
}

fn obligation(algebra: &Algebra, Calculation { about, from, steps }: &Calculation) -> Obligation {
    let (mut assuming, shown) = (Vec::new(), |effect: &Pattern| show::pattern(algebra, effect));
    let step = |rewrite: &Rewrite| match rewrite {
        Rewrite::ByRule { rule, to, .. } => Step { rule: rule.clone(), to: shown(to) },
        Rewrite::ByHypothesis { hypothesis, to } => {
            assuming.push(hypothesis.each_ref().map(shown));
            Step { rule: HYPOTHESIS.into(), to: shown(to) }
        }
    };
    let derivation = Derivation { from: shown(from), steps: steps.iter().map(step).collect() };
    Obligation {
        about: about.clone(),
        assuming: assuming.into_iter().unique().collect(),
        derivation,
    }
}

fn roles(algebra: &Algebra, model: &logic::Model) -> Option<RoleTable> {
    let [clear, found, _] = ROLE_STATES;
    let has_roles = model.elements.iter().all(|state| ROLE_STATES.contains(&&**state));
    let role = |show::Row { effect, entry, names, .. }| {
        let state = entry
            .states
            .iter()
            .all_equal_value()
            .ok()
            .and_then(|&it| model.elements.get(it as usize));
        let role = match (state, entry.rests.first()) {
            (Some(state), Some(Some(rest))) if state == found => {
                Role::Found { residual: show::pattern(algebra, &rest.at(&names)) }
            }
            (Some(state), _) if state == clear => Role::Clear {},
            (Some(_), _) => Role::Blocked {},
            (None, _) => Role::Passes {},
        };
        (effect, role)
    };
    let generators = show::rows(algebra, model).into_iter().filter(|row| !row.is_concat).map(role);
    let label = format!("L{}", show::case(algebra, &model.premises));
    has_roles.then(|| RoleTable { label, generators: generators.collect() })
}
