//! Evidence that a property holds at every size. The argument is fixed for each property, and
//! leaves a finite list of equations to derive. The checker makes that list itself, so a proof
//! cannot leave one out.

mod conditions;
mod induction;
mod laws;

pub use laws::{Substituted, substituted_instances, substitution_universe};

use crate::derivation::Derivation;
use crate::{Refusal, require};
use eacheck_algebra::{Algebra, Property, Term};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Proof {
    /// For a condition, one for each label of the scope. For a law, none.
    pub invariants: Vec<Invariant>,
    pub obligations: Vec<Lemma>,
}

/// How each generator stands to one label.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Invariant {
    pub label: String,
    pub generators: IndexMap<String, Role<String>>,
}

/// What a generator `g` does to a search for the label `L` from the left.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "state", rename_all = "lowercase", deny_unknown_fields)]
pub enum Role<T> {
    /// `⌈L⌉ ⊙ residual ~ g`
    Found {
        residual: T,
    },
    /// `L` commutes with it.
    Clear {},
    /// It has one argument, and `L` moves from there to its front: a cell of a row.
    Passes {},
    Blocked {},
}

/// An obligation with its derivation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lemma {
    pub about: String,
    pub derivation: Derivation,
}

/// An equation that the argument needs. Its unknown effects stand for any effects.
#[derive(Clone, Debug)]
pub struct Obligation {
    /// The step of the argument that needs it, such as `rule swap`.
    pub about: String,
    pub left: Term,
    pub right: Term,
}

/// The obligations of one proof, each with all the steps that need it.
#[derive(Default)]
struct Obligations(IndexMap<(Term, Term), Vec<String>>);

const OBLIGATIONS: usize = 50_000;

impl Obligations {
    fn add(&mut self, about: &str, left: Term, right: Term) -> Result<(), Refusal> {
        if left != right {
            let place = self.position(&left, &right);
            let place = place.unwrap_or_else(|| self.0.insert_full((left, right), Vec::new()).0);
            if !self.0[place].iter().any(|earlier| earlier == about) {
                self.0[place].push(about.into());
            }
        }
        require(self.0.len() <= OBLIGATIONS, || "the proof has too many obligations".into())
    }

    fn position(&self, left: &Term, right: &Term) -> Option<usize> {
        let position =
            |one: &Term, other: &Term| self.0.get_index_of(&(one.clone(), other.clone()));
        position(left, right).or_else(|| position(right, left))
    }

    fn of(
        algebra: &Algebra,
        property: Property,
        invariants: &[Invariant],
    ) -> Result<Obligations, Refusal> {
        match property {
            Property::Law(_) if !invariants.is_empty() => {
                Err(Refusal("a law has no invariant".into()))
            }
            Property::Law(law) => laws::obligations(algebra, law),
            Property::Condition(condition) => {
                conditions::obligations(algebra, condition, invariants)
            }
        }
    }
}

/// What remains to be derived for `property` to hold at every size, or why the argument fails.
pub fn obligations(
    algebra: &Algebra,
    property: Property,
    invariants: &[Invariant],
) -> Result<Vec<Obligation>, Refusal> {
    let all = Obligations::of(algebra, property, invariants)?.0.into_iter();
    Ok(all
        .map(|((left, right), mut steps)| Obligation { about: steps.swap_remove(0), left, right })
        .collect())
}

impl Proof {
    pub(crate) fn check(&self, algebra: &Algebra, property: Property) -> Result<(), Refusal> {
        let needed = Obligations::of(algebra, property, &self.invariants)?;
        let mut is_met = vec![false; needed.0.len()];
        let universe = algebra.universe();
        for Lemma { about, derivation } in &self.obligations {
            let effects = derivation.replay(algebra)?;
            let statement = || format!("{} ~ {}", derivation.from, derivation.to());
            // The invariant is a model over the scope, and says nothing of other labels.
            let stays_in_scope =
                self.invariants.is_empty() || effects.iter().all(|it| universe.covers(it));
            require(stays_in_scope, || {
                format!("the derivation of {} leaves the scope", statement())
            })?;
            let place = needed.position(&effects[0], &effects[effects.len() - 1]);
            let place = place.filter(|&it| needed.0[it].contains(about) && !is_met[it]);
            is_met[place.ok_or_else(|| {
                Refusal(format!("{} is no obligation of {about}", statement()))
            })?] = true;
        }
        match needed.0.keys().zip(is_met).find(|(_, is_met)| !is_met) {
            Some(((left, right), _)) => Err(Refusal(format!(
                "the obligation {} ~ {} is missing",
                algebra.show(left),
                algebra.show(right)
            ))),
            None => Ok(()),
        }
    }
}
