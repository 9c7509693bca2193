//! The equations that an argument leaves to derive, and checking that a proof derives just those.

use super::context::Context;
use super::data::Lemma;
use crate::derivation::Hypothesis;
use crate::{Refusal, read, require};
use eacheck_algebra::{Algebra, Kind, Language, Term, Tree, Universe};
use indexmap::IndexMap;

/// The most obligations of one proof.
const OBLIGATIONS: usize = 50_000;

/// An equation that the argument needs. Its unknown effects stand for any effects of which the
/// hypotheses are true.
#[derive(Clone, Debug)]
pub struct Obligation {
    /// The step of the argument that needs it, such as `rule swap`.
    pub about: String,
    pub hypotheses: Vec<Hypothesis>,
    pub left: Term,
    pub right: Term,
}

impl Obligation {
    pub(super) fn new(about: &str, left: Term, right: Term) -> Obligation {
        Obligation { about: about.into(), hypotheses: Vec::new(), left, right }
    }

    pub(super) fn of_trees(
        context: &Context,
        about: &str,
        hypotheses: &[[Tree; 2]],
        sides: [Tree; 2],
    ) -> Obligation {
        let decode =
            |sides: &[Tree; 2]| sides.each_ref().map(|side| context.signature.decode(side));
        let [left, right] = decode(&sides);
        Obligation {
            hypotheses: hypotheses.iter().map(decode).collect(),
            ..Obligation::new(about, left, right)
        }
    }
}

/// The obligations of one proof, each with all the steps that need it.
#[derive(Default)]
pub(super) struct Obligations(IndexMap<(Vec<Hypothesis>, Term, Term), Vec<String>>);

impl Obligations {
    pub fn add(&mut self, obligation: Obligation) -> Result<(), Refusal> {
        let Obligation { about, hypotheses, left, right } = obligation;
        if left != right {
            let place = self.position(&hypotheses, &left, &right);
            let place = place
                .unwrap_or_else(|| self.0.insert_full((hypotheses, left, right), Vec::new()).0);
            if !self.0[place].contains(&about) {
                self.0[place].push(about);
            }
        }
        require(self.0.len() <= OBLIGATIONS, || "the proof has too many obligations".into())
    }

    fn position(&self, hypotheses: &[Hypothesis], left: &Term, right: &Term) -> Option<usize> {
        let position = |one: &Term, other: &Term| {
            self.0.get_index_of(&(hypotheses.to_vec(), one.clone(), other.clone()))
        };
        position(left, right).or_else(|| position(right, left))
    }

    pub fn into_iter(self) -> impl Iterator<Item = Obligation> {
        self.0.into_iter().map(|((hypotheses, left, right), mut steps)| Obligation {
            about: steps.swap_remove(0),
            hypotheses,
            left,
            right,
        })
    }

    /// Checks that `lemmas` match them one to one. The effects of each derivation must pass
    /// `is_within`.
    pub fn are_met_by(
        &self,
        lemmas: &[Lemma],
        algebra: &Algebra,
        is_within: impl Fn(&[Term]) -> bool,
    ) -> Result<(), Refusal> {
        let mut is_met = vec![false; self.0.len()];
        for Lemma { about, assuming, derivation } in lemmas {
            let hypothesis = |[left, right]: &[String; 2]| {
                Ok([read(algebra, left, Kind::Eff)?, read(algebra, right, Kind::Eff)?])
            };
            let hypotheses =
                assuming.iter().map(hypothesis).collect::<Result<Vec<_>, Refusal>>()?;
            let effects = derivation.replay(algebra, &hypotheses)?;
            let statement = || format!("{} ~ {}", derivation.from, derivation.to());
            require(is_within(&effects), || {
                format!("the derivation of {} leaves the scope", statement())
            })?;
            let ends = [&effects[0], &effects[effects.len() - 1]];
            let place = self.position(&hypotheses, ends[0], ends[1]);
            // A proof of an earlier release may cover variables that the language lacks.
            if place.is_none() && !ends.iter().all(|end| algebra.language.has(end)) {
                continue;
            }
            let place = place.filter(|&place| self.0[place].contains(about) && !is_met[place]);
            is_met[place.ok_or_else(|| {
                Refusal(format!("{} is no obligation of {about}", statement()))
            })?] = true;
        }
        match self.0.keys().zip(is_met).find(|(_, is_met)| !is_met) {
            Some(((_, left, right), _)) => {
                let (left, right) = (algebra.show(left), algebra.show(right));
                Err(Refusal(format!("the obligation {left} ~ {right} is missing")))
            }
            None => Ok(()),
        }
    }
}

/// Whether a derivation has nothing but what `scope` and its own two ends have.
pub(super) fn stays_in(scope: &Universe, effects: &[Term]) -> bool {
    if effects.iter().all(|effect| scope.covers(effect)) {
        return true;
    }
    let mut scope = scope.clone();
    effects.first().into_iter().chain(effects.last()).for_each(|end| _ = scope.admit(end));
    effects.iter().all(|effect| scope.covers(effect))
}

/// Whether a derivation has nothing but what the language and its own two ends have.
pub(super) fn keeps_to(language: &Language, effects: &[Term]) -> bool {
    let ends = effects.first().into_iter().chain(effects.last()).cloned().collect::<Vec<_>>();
    let language = language.including(&ends);
    effects.iter().all(|effect| language.has(effect))
}
